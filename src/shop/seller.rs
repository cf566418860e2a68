//! Sellers other than the shop itself, and their listings.

use std::sync::Arc;

use super::attributes::{Given, Owner};
use super::listing::Lot;
use super::names::{Names, folded};
use super::{
    CheckedListing, Discount, Listing, Measure, Offer, Origin, SellerTerm, SellerTerms, Sellers,
    Shop, Step, limits,
};
use crate::error::{Diagnostic, Fault};
use crate::text::quoted;

/// A seller to add to a [`Shop`], with its listings. Amounts are in minor units.
///
/// ```
/// use shopilp::{Instance, Listing, Options, Seller, Shop};
///
/// let mut shop = Shop::new();
/// let north = Seller::new("north").shipping(400).listing(Listing::new("dune", 750).stock(1));
/// shop.add_seller(north.listing(Listing::new("emma", 300)))?;
/// shop.add_seller(Seller::new("south").shipping(350).listing(Listing::new("emma", 200)))?;
///
/// let plan = Instance::new(shop, [("dune", 1), ("emma", 2)])?.solve(&Options::new())?.plan.unwrap();
/// assert_eq!((plan.price, &*plan.parcels[0].seller), (1750, "north"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Seller {
    name: String,
    terms: Vec<(SellerTerm, i64)>,
    steps: Vec<Step>,
    listings: Vec<Listing>,
    offers: Vec<Offer>,
    discounts: Vec<Discount>,
    attributes: Given,
}

impl Seller {
    /// A seller with free shipping and no listings.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            terms: Vec::new(),
            steps: Vec::new(),
            listings: Vec::new(),
            offers: Vec::new(),
            discounts: Vec::new(),
            attributes: Vec::new(),
        }
    }

    /// It charges `amount` once, if anything is bought from it.
    pub fn shipping(self, amount: i64) -> Self {
        self.with(SellerTerm::Shipping, amount)
    }

    /// It charges no shipping once the goods reach `amount`.
    pub fn free_from(self, amount: i64) -> Self {
        self.with(SellerTerm::FreeFrom, amount)
    }

    /// The goods must reach `amount`, or nothing is bought from it.
    pub fn min_order(self, amount: i64) -> Self {
        self.with(SellerTerm::MinOrder, amount)
    }

    /// From the step on, it charges that step's shipping instead.
    pub fn step(mut self, step: Step) -> Self {
        self.steps.push(step);
        self
    }

    /// Adds a listing. A seller may list a product several times.
    pub fn listing(mut self, listing: Listing) -> Self {
        self.listings.push(listing);
        self
    }

    /// Adds an offer with a price and fixed items. It is a part of the parcel, and draws on no
    /// listing's stock.
    ///
    /// ```
    /// use shopilp::{Discount, Instance, Listing, Offer, Options, Seller, Shop};
    ///
    /// let north = Seller::new("north")
    ///     .listing(Listing::new("owl", 250))
    ///     .offer(Offer::for_price("three-owls", 600).item("owl", 3))
    ///     .discount(Discount::percent_off("north-10", 10).spend(800));
    /// let mut shop = Shop::new();
    /// shop.add_seller(north)?;
    /// let plan = Instance::new(shop, [("owl", 4)])?.solve(&Options::new())?.plan.unwrap();
    /// assert_eq!((plan.parcels[0].goods, plan.price), (850, 765));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn offer(mut self, offer: Offer) -> Self {
        self.offers.push(offer);
        self
    }

    /// Adds a discount on the parcel's goods. It can't be scoped, or have conditions.
    pub fn discount(mut self, discount: Discount) -> Self {
        self.discounts.push(discount);
        self
    }

    /// Gives it an attribute for rules to use: a number such as `4.5`, or a text.
    pub fn attribute(mut self, name: impl Into<String>, value: impl ToString) -> Self {
        self.attributes.push((name.into(), value.to_string()));
        self
    }

    fn with(mut self, term: SellerTerm, amount: i64) -> Self {
        self.terms.retain(|known| known.0 != term);
        self.terms.push((term, amount));
        self
    }
}

impl Shop {
    /// Adds a seller. Add the products that have a regular price first. Fails on a repeated name
    /// or beyond a limit, and then adds nothing.
    pub fn add_seller(&mut self, seller: Seller) -> Result<(), Diagnostic> {
        self.check_new_seller(&seller.name)?;
        for &(term, amount) in &seller.terms {
            limits::AMOUNT.check(amount, term.key())?;
        }
        Owner::Seller.check_all(&seller.attributes)?;
        let listings = &seller.listings;
        limits::LISTINGS
            .check(self.sellers.listings.len() + listings.len(), "the number of listings")?;
        let mut unknown = Names::default();
        let mut terms = SellerTerms::default();
        seller.steps.iter().try_for_each(|&step| terms.add_step(step))?;
        for listing in listings {
            listing.checked()?;
            Owner::Listing.check_all(&listing.attributes)?;
        }
        let in_offers = seller.offers.iter().flat_map(|offer| &offer.items).map(|(name, _)| name);
        for product in listings.iter().map(|listing| &listing.product).chain(in_offers) {
            if self.knows_product(product) {
                self.product(product)?;
            } else if !unknown.knows(product) {
                self.check_new_product(product, unknown.len())?;
                unknown.push(product.clone());
            }
        }
        self.check_deals(&seller)?;

        let index = self.seller_named(&seller.name)?;
        self.give(Owner::Seller, index, &seller.attributes);
        for (term, amount) in seller.terms {
            self.set_seller_term(index, term, amount)?;
        }
        seller.steps.into_iter().try_for_each(|step| self.add_step(index, step))?;
        for listing in seller.listings {
            let product = self.product_to_list(&listing.product)?;
            let checked = CheckedListing { seller: index, product, ..listing.checked()? };
            self.push_listing(checked, listing.lot.as_deref(), None)?;
            self.give(Owner::Listing, self.sellers.listings.len() - 1, &listing.attributes);
        }
        Ok(self.add_deals(index, seller.offers, seller.discounts)?)
    }

    /// Fails where [`Self::add_deals`] would. What they get wrong on their own shows in an empty shop.
    fn check_deals(&self, Seller { name, offers, discounts, .. }: &Seller) -> Result<(), Fault> {
        limits::OFFERS.check(self.offers.len() + offers.len(), "the number of offers")?;
        limits::ALL_DISCOUNTS
            .check(self.discounts.len() + discounts.len(), "the number of discounts")?;
        offers.iter().try_for_each(|offer| self.check_new_name(&offer.name, "offer"))?;
        discounts.iter().try_for_each(|it| self.check_new_name(&it.checked.name, "discount"))?;
        let mut empty = Self::new();
        let seller = empty.seller_named(name)?;
        empty.add_deals(seller, offers.clone(), discounts.clone())
    }

    fn add_deals(
        &mut self,
        seller: usize,
        offers: Vec<Offer>,
        discounts: Vec<Discount>,
    ) -> Result<(), Fault> {
        for offer in offers {
            offer.items.iter().try_for_each(|(name, _)| self.product_to_list(name).map(drop))?;
            self.add_offer_of(Some(seller), offer)?;
        }
        discounts.into_iter().try_for_each(|discount| self.add_discount_of(Some(seller), discount))
    }

    /// Sellers are one if their names differ only in spelling, since tables spell them loosely.
    pub(crate) fn check_new_seller(&self, name: &str) -> Result<(), Fault> {
        if self.sellers.names.knows(name) {
            return Err(Fault::new(format!("there are two sellers named {}", quoted(name))));
        }
        if name.trim().is_empty() {
            return Err(Fault::new("a seller needs a name"));
        }
        limits::SELLERS.check(self.sellers.terms.len() + 1, "the number of sellers").map(drop)
    }

    /// The seller with this name, who is added if it is new.
    pub(crate) fn seller_named(&mut self, name: &str) -> Result<usize, Fault> {
        if let [known] = self.sellers.names.matches(name) {
            return Ok(*known);
        }
        self.check_new_seller(name)?;
        self.sellers.names.push(name.to_owned());
        self.sellers.terms.push(SellerTerms::default());
        self.sellers.listings_by_seller.push(Vec::new());
        self.sellers.offers_by_seller.push(Vec::new());
        self.sellers.discounts_by_seller.push(Vec::new());
        Ok(self.sellers.terms.len() - 1)
    }

    /// The product that a listing means. One that is new has no regular price.
    pub(crate) fn product_to_list(&mut self, name: &str) -> Result<usize, Fault> {
        if self.knows_product(name) { self.product(name) } else { self.add_without_a_price(name) }
    }

    /// Adds a listing whose numbers are within the limits.
    pub(crate) fn push_listing(
        &mut self,
        listing: CheckedListing,
        lot: Option<&str>,
        origin: Option<Origin>,
    ) -> Result<(), Fault> {
        limits::LISTINGS.check(self.sellers.listings.len() + 1, "the number of listings")?;
        let listing = self.admit(listing, lot)?;
        let Sellers { listings, listings_by_seller, listings_by_product, origins, .. } =
            &mut self.sellers;
        listings_by_product.resize(listings_by_product.len().max(listing.product + 1), Vec::new());
        listings_by_product[listing.product].push(listings.len());
        listings_by_seller[listing.seller].push(listings.len());
        listings.push(listing);
        Arc::make_mut(origins).push(origin);
        Ok(())
    }

    /// Gives a listing other numbers, and perhaps another lot.
    pub(crate) fn replace_listing(
        &mut self,
        at: usize,
        listing: CheckedListing,
        lot: Option<&str>,
    ) -> Result<(), Fault> {
        self.sellers.listings[at] = self.admit(listing, lot)?;
        Ok(())
    }

    /// Counts the listing's price and stock in, and returns it with its lot.
    fn admit(
        &mut self,
        mut listing: CheckedListing,
        lot: Option<&str>,
    ) -> Result<CheckedListing, Fault> {
        self.highest_price = self.highest_price.max(listing.pack_price()?);
        let Sellers { lots, lots_by_name, .. } = &mut self.sellers;
        if let Some(name) = lot {
            let known = lots_by_name.entry((listing.seller, listing.product, folded(name)));
            listing.lot = Some(*known.or_insert_with(|| {
                lots.push(Lot { name: name.to_owned(), stock: None });
                lots.len() - 1
            }));
        }
        if let Some(lot) = listing.lot {
            lots[lot].stock = lots[lot].stock.max(listing.stock);
        }
        Ok(listing)
    }

    pub(crate) fn add_step(&mut self, seller: usize, step: Step) -> Result<(), Fault> {
        self.sellers.terms[seller].add_step(step)?;
        self.highest_price = self.highest_price.max(step.shipping);
        Ok(())
    }

    /// The note on a seller whose smallest parcels are below all its steps, and have no shipping given.
    pub(crate) fn doubt_on_steps(&self, seller: usize) -> Option<Fault> {
        let SellerTerms { amounts, steps } = &self.sellers.terms[seller];
        let is_a_base = |step: &Step| step.from <= i64::from(step.measure == Measure::Items);
        let has_a_base =
            amounts[SellerTerm::Shipping as usize].is_some() || steps.iter().any(is_a_base);
        let name = quoted(self.sellers.names.get(seller));
        let fault = Fault::new(format!(
            "{name} has no `shipping` below its steps, so a smaller parcel ships free"
        ));
        (!has_a_base && !steps.is_empty())
            .then(|| fault.help("give its `shipping`, or 0 if that is right"))
    }

    /// Fails if the term was given before, with another amount.
    pub(crate) fn set_seller_term(
        &mut self,
        seller: usize,
        term: SellerTerm,
        amount: i64,
    ) -> Result<(), Fault> {
        let known = *self.sellers.terms[seller].amounts[term as usize].get_or_insert(amount);
        if known != amount {
            let (name, key) = (quoted(self.sellers.names.get(seller)), term.key());
            let [here, before] = [amount, known].map(|money| self.format_amount(money));
            let fault = Fault::new(format!("{key} of {name} is {here} here, and {before} before"));
            return Err(fault.help("a seller has one amount for all its listings"));
        }
        self.highest_price = self.highest_price.max(amount);
        Ok(())
    }
}
