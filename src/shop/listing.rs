//! What sellers have, and where that was written.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::attributes::Given;
use super::names::Names;
use super::{Origin, SellerTerms, limits};
use crate::error::Fault;

/// A product that a [`Seller`](crate::Seller) has, at a unit price in minor units.
#[derive(Debug, Clone)]
#[must_use]
pub struct Listing {
    pub(super) product: String,
    price: i64,
    stock: Option<u64>,
    min: u64,
    multiple: u64,
    weight: Option<u64>,
    pub(super) lot: Option<String>,
    pub(super) attributes: Given,
}

impl Listing {
    /// Any number of the product. If the shop doesn't know it, it has no regular price.
    pub fn new(product: impl Into<String>, price: i64) -> Self {
        Self {
            product: product.into(),
            price,
            stock: None,
            min: 0,
            multiple: 1,
            weight: None,
            lot: None,
            attributes: Vec::new(),
        }
    }

    /// The seller has only `count` at this price.
    pub fn stock(self, count: u64) -> Self {
        Self { stock: Some(count), ..self }
    }

    /// A plan buys none, or at least `count`.
    pub fn min(self, count: u64) -> Self {
        Self { min: count, ..self }
    }

    /// The count that a plan buys is a multiple of `count`.
    pub fn multiple(self, count: u64) -> Self {
        Self { multiple: count, ..self }
    }

    /// What one item weighs, in any unit, for a [`Step`](crate::Step). It is 0 by default.
    pub fn weight(self, weight: u64) -> Self {
        Self { weight: Some(weight), ..self }
    }

    /// A seller's listings of a product with the same lot are price breaks of one stock. That is the
    /// largest that any of them gives.
    pub fn lot(self, name: impl Into<String>) -> Self {
        Self { lot: Some(name.into()), ..self }
    }

    /// Gives it an attribute for rules to use: a number such as `4.5`, or a text.
    pub fn attribute(mut self, name: impl Into<String>, value: impl ToString) -> Self {
        self.attributes.push((name.into(), value.to_string()));
        self
    }

    /// Its numbers, checked. The seller and the product are left at 0.
    pub(super) fn checked(&self) -> Result<CheckedListing, Fault> {
        let count = |count: Option<u64>, key| {
            count.map(|count| limits::COUNT.check(count, key)).transpose()
        };
        let listing = CheckedListing {
            stock: count(self.stock, "`stock`")?,
            min: limits::COUNT.check(self.min, "`min`")?,
            multiple: limits::COUNT.check(self.multiple, "`multiple`")?,
            weight: count(self.weight, "`weight`")?,
            ..CheckedListing::new(0, 0, limits::AMOUNT.check(self.price, "a price")?)
        };
        listing.pack_price().map(|_| listing)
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
    pub multiple: i64,
    pub weight: Option<i64>,
    /// A position among the shop's lots.
    pub lot: Option<usize>,
}

impl CheckedListing {
    pub fn new(seller: usize, product: usize, price: i64) -> Self {
        Self { seller, product, price, stock: None, min: 0, multiple: 1, weight: None, lot: None }
    }

    /// What one multiple costs. Fails if that is none, or beyond the limit.
    pub(super) fn pack_price(&self) -> Result<i64, Fault> {
        if self.multiple == 0 {
            return Err(Fault::new("`multiple` must be 1 or more"));
        }
        limits::AMOUNT
            .check(i128::from(self.price) * i128::from(self.multiple), "the price times `multiple`")
    }
}

/// The one stock of several listings.
#[derive(Debug, Clone)]
pub(crate) struct Lot {
    pub name: String,
    pub stock: Option<i64>,
}

/// A shop's sellers, indexed so that a basket meets only the listings of its products.
#[derive(Debug, Clone, Default)]
pub(crate) struct Sellers {
    pub names: Names,
    pub terms: Vec<SellerTerms>,
    pub listings: Vec<CheckedListing>,
    /// Each seller's listings, in order.
    pub listings_by_seller: Vec<Vec<usize>>,
    /// The same for the shop's offers and discounts that are a seller's.
    pub offers_by_seller: Vec<Vec<usize>>,
    pub discounts_by_seller: Vec<Vec<usize>>,
    /// The listings of each product, up to the last that has one.
    pub(super) listings_by_product: Vec<Vec<usize>>,
    /// For each listing. A copy of the shop shares them.
    pub origins: Arc<Vec<Option<Origin>>>,
    pub lots: Vec<Lot>,
    /// By seller, product and folded name.
    pub(super) lots_by_name: FxHashMap<(usize, usize, String), usize>,
}

impl Sellers {
    pub fn is_empty(&self) -> bool {
        self.terms.is_empty()
    }

    pub fn listings_of(&self, product: usize) -> &[usize] {
        self.listings_by_product.get(product).map_or(&[], Vec::as_slice)
    }

    /// The most that can be bought of a listing, by its own stock and its lot's.
    pub fn stock_of(&self, listing: usize) -> Option<i64> {
        let CheckedListing { stock, lot, .. } = self.listings[listing];
        stock.or_else(|| self.lots[lot?].stock)
    }

    /// Makes these listings, which are in order, the only ones of the product.
    pub(super) fn assign(&mut self, product: usize, listings: Vec<usize>) {
        listings.iter().for_each(|&listing| self.listings[listing].product = product);
        self.listings_by_product
            .resize(self.listings_by_product.len().max(product + 1), Vec::new());
        self.listings_by_product[product] = listings;
    }

    /// Where the listing stands among its seller's, from 1.
    pub fn number_of(&self, listing: usize) -> usize {
        self.listings_by_seller[self.listings[listing].seller]
            .partition_point(|&other| other <= listing)
    }
}
