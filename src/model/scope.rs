//! The offers, discounts and listings that a model has columns for. Every other quantity is 0.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::builder::Purpose;
use crate::shop::{
    CheckedDiscount, CheckedListing, CheckedRule, Comparison, Instance, Quantity, Relation,
};

pub(super) struct Scope<'a> {
    /// With all its fillers.
    pub instance: &'a Instance,
    /// Both are in order.
    pub offers: Vec<usize>,
    pub discounts: Vec<usize>,
    pub listings: UsableListings,
}

impl<'a> Scope<'a> {
    /// A solve leaves out what the basket can't use, and what a rule holds at 0.
    pub fn new(instance: &'a Instance, rules: &[&CheckedRule], purpose: Purpose) -> Self {
        let mut listings = usable_listings(instance);
        let mut discounts = Vec::from_iter(0..instance.shop.discounts.len());
        if purpose.is_an_export() {
            let offers = Vec::from_iter(0..instance.shop.offers.len());
            return Self { instance, offers, discounts, listings };
        }
        let forbidden: FxHashSet<Quantity> =
            rules.iter().filter_map(|rule| held_at_0(rule)).collect();
        let mut offers = instance.touching_offers();
        offers.retain(|&offer| !forbidden.contains(&Quantity::Offer(offer)));
        discounts.retain(|&discount| !forbidden.contains(&Quantity::Taken(discount)));
        listings.retain(|&seller, usable| {
            usable.retain(|usable| !forbidden.contains(&Quantity::Supplied(usable.listing)));
            !usable.is_empty() && !forbidden.contains(&Quantity::Seller(seller))
        });
        Self { instance, offers, discounts, listings }
    }

    /// Its discounts, each with its index.
    pub fn checked_discounts(&self) -> impl Iterator<Item = (usize, &'a CheckedDiscount)> {
        self.discounts.iter().map(|&at| (at, &self.instance.shop.discounts[at]))
    }

    pub fn has_scoped_discounts(&self) -> bool {
        self.checked_discounts().any(|(_, discount)| discount.scope.is_some())
    }
}

/// A listing that the basket could buy from, and the most items that it could buy.
#[derive(Clone, Copy)]
pub(super) struct Usable {
    pub listing: usize,
    pub most: i64,
}

/// By seller. Those of one product stand together.
pub(super) type UsableListings = BTreeMap<usize, Vec<Usable>>;

fn usable_listings(instance: &Instance) -> UsableListings {
    let (sellers, mut usable) = (&instance.shop.sellers, UsableListings::new());
    for item in instance.basket.items() {
        for &listing in sellers.listings_of(item.product) {
            let CheckedListing { seller, min, multiple, .. } = sellers.listings[listing];
            let most =
                item.count.min(sellers.stock_of(listing).unwrap_or(i64::MAX)) / multiple * multiple;
            if most >= min.max(1) {
                usable.entry(seller).or_default().push(Usable { listing, most });
            }
        }
    }
    usable
}

fn held_at_0(rule: &CheckedRule) -> Option<Quantity> {
    let Comparison { left, relation, constant } = rule.plain()?;
    let &[(quantity, 1)] = left.plain_terms()? else { return None };
    (*relation != Relation::AtLeast && *constant == 0).then_some(quantity)
}
