//! Sellers other than the shop itself, and their listings.

use super::names::Names;
use super::{Shop, limits};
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
    listings: Vec<Listing>,
}

impl Seller {
    /// A seller with free shipping and no listings.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), terms: Vec::new(), listings: Vec::new() }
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

    /// Adds a listing. A seller may list a product several times.
    pub fn listing(mut self, listing: Listing) -> Self {
        self.listings.push(listing);
        self
    }

    fn with(mut self, term: SellerTerm, amount: i64) -> Self {
        self.terms.retain(|known| known.0 != term);
        self.terms.push((term, amount));
        self
    }
}

/// A product that a [`Seller`] has, at a unit price in minor units.
#[derive(Debug, Clone)]
#[must_use]
pub struct Listing {
    product: String,
    price: i64,
    stock: Option<u64>,
    min: u64,
}

impl Listing {
    /// Any number of the product. If the shop doesn't know it, it has no regular price.
    pub fn new(product: impl Into<String>, price: i64) -> Self {
        Self { product: product.into(), price, stock: None, min: 0 }
    }

    /// The seller has only `count` at this price.
    pub fn stock(self, count: u64) -> Self {
        Self { stock: Some(count), ..self }
    }

    /// A plan buys none, or at least `count`.
    pub fn min(self, count: u64) -> Self {
        Self { min: count, ..self }
    }
}

/// One of a seller's terms.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SellerTerm {
    Shipping,
    FreeFrom,
    MinOrder,
}

impl SellerTerm {
    pub const ALL: [Self; 3] = [Self::Shipping, Self::FreeFrom, Self::MinOrder];

    /// Its key in a shop file, in backticks.
    pub fn key(self) -> &'static str {
        ["`shipping`", "`free_from`", "`min_order`"][self as usize]
    }
}

/// A seller's terms, as far as they have been given.
#[derive(Debug, Clone, Default)]
pub(crate) struct SellerTerms([Option<i64>; 3]);

impl SellerTerms {
    pub fn shipping(&self) -> i64 {
        self.0[SellerTerm::Shipping as usize].unwrap_or(0)
    }

    pub fn has_shipping(&self) -> bool {
        self.0[SellerTerm::Shipping as usize].is_some()
    }

    pub fn free_from(&self) -> Option<i64> {
        self.0[SellerTerm::FreeFrom as usize]
    }

    pub fn min_order(&self) -> i64 {
        self.0[SellerTerm::MinOrder as usize].unwrap_or(0)
    }
}

/// A listing as a shop holds it, with its seller and its product resolved.
#[derive(Debug, Clone, Copy)]
pub(crate) struct CheckedListing {
    pub seller: usize,
    pub product: usize,
    pub price: i64,
    pub stock: Option<i64>,
    /// The fewest that can be bought, if any are.
    pub min: i64,
}

/// A shop's sellers, indexed so that a basket meets only the listings of its products.
#[derive(Debug, Clone, Default)]
pub(crate) struct Sellers {
    pub names: Names,
    pub terms: Vec<SellerTerms>,
    pub listings: Vec<CheckedListing>,
    /// Each seller's listings, in order.
    pub listings_by_seller: Vec<Vec<usize>>,
    /// The same for the products, up to the last that has one.
    listings_by_product: Vec<Vec<usize>>,
}

impl Sellers {
    pub fn is_empty(&self) -> bool {
        self.terms.is_empty()
    }

    pub fn listings_of(&self, product: usize) -> &[usize] {
        self.listings_by_product.get(product).map_or(&[], Vec::as_slice)
    }

    /// Where the listing stands among its seller's, from 1.
    pub fn number_of(&self, listing: usize) -> usize {
        self.listings_by_seller[self.listings[listing].seller]
            .partition_point(|&other| other <= listing)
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
        let listings = &seller.listings;
        limits::LISTINGS
            .check(self.sellers.listings.len() + listings.len(), "the number of listings")?;
        let mut unknown = Names::default();
        for Listing { product, price, stock, min } in listings {
            limits::AMOUNT.check(*price, "a price")?;
            limits::COUNT.check(stock.unwrap_or(0), "`stock`")?;
            limits::COUNT.check(*min, "`min`")?;
            if self.knows_product(product) {
                self.product(product)?;
            } else if !unknown.knows(product) {
                self.check_new_product(product, unknown.len())?;
                unknown.push(product.clone());
            }
        }

        let index = self.seller_named(&seller.name)?;
        for (term, amount) in seller.terms {
            self.set_seller_term(index, term, amount)?;
        }
        for Listing { product, price, stock, min } in seller.listings {
            let (product, stock) =
                (self.product_to_list(&product)?, stock.map(|count| count as i64));
            self.push_listing(CheckedListing {
                seller: index,
                product,
                price,
                stock,
                min: min as i64,
            })?;
        }
        Ok(())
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
        Ok(self.sellers.terms.len() - 1)
    }

    /// Fails if the term was given before, with another amount.
    pub(crate) fn set_seller_term(
        &mut self,
        seller: usize,
        term: SellerTerm,
        amount: i64,
    ) -> Result<(), Fault> {
        let known = *self.sellers.terms[seller].0[term as usize].get_or_insert(amount);
        if known != amount {
            let (name, key) = (quoted(self.sellers.names.get(seller)), term.key());
            let [here, before] = [amount, known].map(|money| self.format_amount(money));
            let fault = Fault::new(format!("{key} of {name} is {here} here, and {before} before"));
            return Err(fault.help("a seller has one amount for all its listings"));
        }
        self.highest_price = self.highest_price.max(amount);
        Ok(())
    }

    /// The product that a listing means. One that is new has no regular price.
    pub(crate) fn product_to_list(&mut self, name: &str) -> Result<usize, Fault> {
        if self.knows_product(name) { self.product(name) } else { self.add_without_a_price(name) }
    }

    /// Adds a listing whose numbers are within the limits.
    pub(crate) fn push_listing(&mut self, listing: CheckedListing) -> Result<(), Fault> {
        let Sellers { listings, listings_by_seller, listings_by_product, .. } = &mut self.sellers;
        limits::LISTINGS.check(listings.len() + 1, "the number of listings")?;
        listings_by_product.resize(listings_by_product.len().max(listing.product + 1), Vec::new());
        listings_by_product[listing.product].push(listings.len());
        listings_by_seller[listing.seller].push(listings.len());
        listings.push(listing);
        self.highest_price = self.highest_price.max(listing.price);
        Ok(())
    }
}
