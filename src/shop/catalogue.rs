//! A shop: products, offers and rules, indexed so that a basket meets only what touches it.

use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::attributes::{Attributes, Given, Owner};
use super::money::format_amount;
use super::names::Names;
use super::purchase::Counts;
use super::{
    CheckedDiscount, CheckedOffer, Reduction, RoundOn, Rounding, Rulebook, Sellers, Variables,
    limits,
};
use crate::error::{Diagnostic, Fault};
use crate::text::quoted;

/// Products with regular prices, offers on them, and rules that hold for every basket.
///
/// Amounts are whole minor units. Share one shop among many baskets through an `Arc`.
///
/// ```
/// use shopilp::{Instance, Offer, Options, Shop};
///
/// let mut shop = Shop::new();
/// shop.add_product("flower", 2)?;
/// shop.add_offer(Offer::for_price("bunch", 5).item("flower", 3))?;
/// let instance = Instance::new(shop, [("flower", 4)])?;
/// assert_eq!(instance.solve(&Options::new())?.price(), Some(7));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Shop {
    currency: Option<String>,
    pub(crate) decimals: u32,
    pub(crate) product_names: Names,
    pub(crate) prices: Vec<i64>,
    pub(super) listed: Listed,
    pub(crate) group_names: Names,
    /// The products in each group, perhaps with repeats.
    pub(crate) groups: Vec<Vec<usize>>,
    pub(crate) offer_names: Names,
    pub(crate) offers: Vec<CheckedOffer>,
    pub(super) offers_with_conditions: Vec<usize>,
    pub(crate) discount_names: Names,
    pub(crate) discounts: Vec<CheckedDiscount>,
    /// Those that are no seller's.
    pub(crate) own_discounts: Vec<usize>,
    /// For [`Shop::rival_discounts`].
    pub(super) rivals: OnceLock<Vec<Vec<usize>>>,
    pub(crate) sellers: Sellers,
    /// The most of each product that a plan may add to any basket.
    pub(super) fillers: FillerLimits,
    pub(crate) rounding: Rounding,
    pub(crate) round_on: RoundOn,
    pub(crate) variables: Arc<Variables>,
    /// How many products all the places, scopes and conditions name.
    pub(super) place_products: usize,
    /// For each product, the offers that name it, in order.
    pub(crate) offers_by_product: Vec<Vec<u32>>,
    pub(crate) attributes: Arc<Attributes>,
    pub(super) rulebook: Rulebook,
    pub(crate) rule_notes: Vec<Diagnostic>,
    /// The largest amount of any product, offer or seller, and the most fixed items of any offer.
    pub(super) highest_price: i64,
    pub(super) largest_fixed_count: i64,
}

/// Why a product has no regular price.
#[derive(Debug, Clone)]
pub(super) enum Unpriced {
    /// Only sellers can have it.
    NotInTheShop,
    /// A contest file names it in an offer alone, so it can't be bought singly.
    OnlyInOffers,
    /// A price list has no usable price for it. This says where, and why not.
    Unreadable(Box<Fault>),
}

/// What price lists say of the products besides their names and prices.
#[derive(Debug, Clone, Default)]
pub(super) struct Listed {
    /// Codes, barcodes and names other than the one that results use. Products may share one.
    pub aliases: Names,
    pub products_by_alias: Vec<Vec<usize>>,
    /// The names that any of their products serves, such as a barcode.
    pub shared_names: Names,
    /// By product, the fault of its first listing whose price couldn't be read.
    pub unreadable_listings: FxHashMap<usize, Fault>,
    /// The products without a regular price.
    pub unpriced: FxHashMap<usize, Unpriced>,
    /// Products that stand for several rows with one name, one price and different codes.
    pub of_several_codes: HashSet<usize>,
    /// The groups that come from price lists. Only those may have a product's name.
    pub groups: HashSet<usize>,
}

/// The most that may be added of each product.
#[derive(Debug, Clone, Default)]
pub(super) struct FillerLimits {
    pub named: Counts,
    /// For each product of the basket that is not named.
    pub of_the_rest: i64,
}

impl Shop {
    /// An empty shop whose amounts print without decimals or a currency.
    pub fn new() -> Self {
        Self::default()
    }

    /// The label that receipts give to amounts.
    pub fn currency(&self) -> Option<&str> {
        self.currency.as_deref()
    }

    /// How many decimals amounts are printed with: with 2, 540 minor units are `5.40`.
    pub fn decimals(&self) -> u32 {
        self.decimals
    }

    /// Minor units with the shop's decimals: 540 as `5.40`.
    pub fn format_amount(&self, amount: i64) -> String {
        format_amount(amount, self.decimals)
    }

    /// [`Shop::format_amount`] for a sum over many baskets.
    pub fn format_total(&self, total: i128) -> String {
        format_amount(total, self.decimals)
    }

    pub(super) fn give(&mut self, owner: Owner, at: usize, given: &Given) {
        for (name, value) in given {
            Arc::make_mut(&mut self.attributes).set(owner, at, name, value);
        }
    }

    /// Sets [`Shop::currency`].
    pub fn set_currency(&mut self, label: impl Into<String>) {
        self.currency = Some(label.into());
    }

    /// Sets [`Shop::decimals`], at most 9. Amounts stay in minor units.
    pub fn set_decimals(&mut self, decimals: u32) -> Result<(), Diagnostic> {
        limits::DECIMALS.check(decimals, "`decimals`")?;
        self.decimals = decimals;
        Ok(())
    }

    /// Adds a product with its regular unit price. Fails on a repeated name or beyond a limit.
    pub fn add_product(&mut self, name: impl Into<String>, price: i64) -> Result<(), Diagnostic> {
        self.add_named_product(name.into(), price)?;
        Ok(())
    }

    /// Puts products in a group, which is made if it is new. An offer's place can take its items
    /// from a group that is added before it. Fails on an unknown product, or a product's name.
    pub fn add_group(
        &mut self,
        name: &str,
        products: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<(), Diagnostic> {
        let products = products.into_iter().map(|name| self.products_meant(name.as_ref()));
        let products: Vec<Vec<usize>> = products.collect::<Result<_, _>>()?;
        Ok(self.add_to_group(name, products.concat())?)
    }

    /// Sets how percentages are rounded. The default is half up, on each item.
    pub fn set_rounding(&mut self, rounding: Rounding, round_on: RoundOn) {
        (self.rounding, self.round_on) = (rounding, round_on);
    }

    pub(crate) fn offer(&self, name: &str) -> Result<usize, Fault> {
        self.offer_names.find(name, "offer")
    }

    pub(crate) fn add_to_group(
        &mut self,
        name: &str,
        products: impl IntoIterator<Item = usize>,
    ) -> Result<(), Fault> {
        if ["", "*"].contains(&name.trim()) {
            return Err(Fault::new("a group's name can't be blank or `*`"));
        }
        if self.product_names.knows(name) {
            return Err(Fault::new(format!("the group {} has a product's name", quoted(name))));
        }
        let group = self.group_named(name);
        self.groups[group].extend(products);
        Ok(())
    }

    /// The group with this name, which is made if it is new.
    pub(super) fn group_named(&mut self, name: &str) -> usize {
        self.group_names.same(name).unwrap_or_else(|| {
            self.group_names.push(name.to_owned());
            self.groups.push(Vec::new());
            self.groups.len() - 1
        })
    }

    pub(crate) fn add_named_product(&mut self, name: String, price: i64) -> Result<usize, Fault> {
        self.check_new_product(&name, 0)?;
        Ok(self.push_product(name, limits::AMOUNT.check(price, "a price")?))
    }

    /// Fails unless a product with this name can be added, after `waiting` others.
    pub(super) fn check_new_product(&self, name: &str, waiting: usize) -> Result<(), Fault> {
        if name.trim().is_empty() {
            return Err(Fault::new("a product needs a name"));
        }
        if self.product_names.exact(name).is_some() {
            return Err(Fault::new(format!("there are two products named {}", quoted(name))));
        }
        if !self.groups.is_empty() && self.group_names.knows(name) {
            return Err(Fault::new(format!("the product {} has a group's name", quoted(name))));
        }
        limits::PRODUCTS.check(self.prices.len() + waiting + 1, "the number of products").map(drop)
    }

    pub(crate) fn add_named_offer(
        &mut self,
        name: String,
        offer: CheckedOffer,
    ) -> Result<(), Fault> {
        self.check_new_name(&name, "offer")?;
        if offer.places.is_empty() && offer.items.iter().all(|item| item.count == 0) {
            let fault = Fault::new(format!("the offer {} holds no items", quoted(&name)));
            let keys = if offer.seller.is_some() { "`items`" } else { "`items`, `choose` or both" };
            return Err(fault.help(format!("give it {keys}")));
        }
        self.push_offer(name, offer)
    }

    pub(crate) fn push_discount(&mut self, discount: CheckedDiscount) -> Result<(), Fault> {
        self.check_new_name(&discount.name, "discount")?;
        let siblings = match discount.seller {
            Some(seller) => &mut self.sellers.discounts_by_seller[seller],
            None => &mut self.own_discounts,
        };
        limits::DISCOUNTS.check(siblings.len() + 1, "the number of discounts")?;
        limits::ALL_DISCOUNTS.check(self.discounts.len() + 1, "the number of discounts")?;
        discount.check()?;
        siblings.push(self.discounts.len());
        if let (Some(_), Reduction::Amount(amount)) = (discount.seller, discount.reduction) {
            self.highest_price = self.highest_price.max(amount);
        }
        self.discount_names.push(discount.name.clone());
        self.discounts.push(discount);
        self.rivals.take();
        Ok(())
    }

    /// The discounts of this seller or else of the shop itself, each with its position.
    pub(crate) fn discounts_of(
        &self,
        seller: Option<usize>,
    ) -> impl DoubleEndedIterator<Item = (usize, &CheckedDiscount)> + Clone {
        let positions =
            seller.map_or(&self.own_discounts, |at| &self.sellers.discounts_by_seller[at]);
        positions.iter().map(|&at| (at, &self.discounts[at]))
    }

    /// Offers and discounts share their names, since `used[NAME]` takes either.
    pub(super) fn check_new_name(&self, name: &str, noun: &str) -> Result<(), Fault> {
        let (own, other) = match noun {
            "offer" => (&self.offer_names, &self.discount_names),
            _ => (&self.discount_names, &self.offer_names),
        };
        if name.trim().is_empty() {
            Err(Fault::new(format!("the {noun}'s name can't be blank")))
        } else if own.exact(name).is_some() {
            Err(Fault::new(format!("there are two {noun}s named {}", quoted(name))))
        } else if other.iter().next().is_some() && other.knows(name) {
            Err(Fault::new(format!("an offer and a discount are both named {}", quoted(name))))
        } else {
            Ok(())
        }
    }

    /// Adds a product whose name is known to be new and whose price is within the limit.
    pub(crate) fn push_product(&mut self, name: String, price: i64) -> usize {
        self.product_names.push(name);
        self.prices.push(price);
        self.offers_by_product.push(Vec::new());
        self.highest_price = self.highest_price.max(price);
        self.prices.len() - 1
    }

    /// Adds an offer whose name is known to be new. A product that it repeats adds up.
    pub(crate) fn push_offer(
        &mut self,
        name: String,
        mut offer: CheckedOffer,
    ) -> Result<(), Fault> {
        limits::OFFERS.check(self.offers.len() + 1, "the number of offers")?;
        offer.tidy();
        let largest_amount = offer.check(&self.prices)?;
        match offer.seller {
            Some(seller) => self.sellers.offers_by_seller[seller].push(self.offers.len()),
            None => self.keep_unpriced_out_of(&mut offer),
        }
        self.place_products += offer.places.iter().map(|place| place.from.len()).sum::<usize>();
        self.highest_price = self.highest_price.max(largest_amount);
        self.largest_fixed_count = self.largest_fixed_count.max(offer.fixed_count());
        let index = self.offers.len() as u32;
        for product in offer.products() {
            if self.offers_by_product[product].last() != Some(&index) {
                self.offers_by_product[product].push(index);
            }
        }
        self.offers_with_conditions.extend((!offer.requires.is_empty()).then_some(index as usize));
        self.offer_names.push(name);
        self.offers.push(offer);
        Ok(())
    }
}
