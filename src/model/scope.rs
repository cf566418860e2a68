//! The offers, discounts and listings that a model has columns for. Every other quantity is 0.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::builder::Purpose;
use crate::shop::{
    CheckedDiscount, CheckedListing, CheckedOffer, CheckedRule, Comparison, Instance, Quantity,
    Relation,
};

pub(super) struct Scope<'a> {
    /// With its largest basket.
    pub instance: &'a Instance,
    /// Both are in order, and have the sellers' too.
    pub offers: Vec<usize>,
    pub discounts: Vec<usize>,
    pub sellers: BTreeMap<usize, Supply>,
}

impl<'a> Scope<'a> {
    /// A solve leaves out what the basket can't use, and what a rule holds at 0.
    pub fn new(instance: &'a Instance, rules: &[&CheckedRule], purpose: Purpose) -> Self {
        let (shop, mut forbidden) = (&instance.shop, FxHashSet::default());
        let mut offers = match purpose.is_an_export() {
            true => Vec::from_iter(0..shop.offers.len()),
            false => {
                forbidden.extend(rules.iter().filter_map(|rule| held_at_0(rule)));
                instance.touching_offers()
            }
        };
        offers.retain(|&offer| !forbidden.contains(&Quantity::Offer(offer)));
        let mut sellers = supplies(instance, &offers);
        sellers.retain(|&seller, supply| {
            supply
                .listings
                .retain(|usable| !forbidden.contains(&Quantity::Supplied(usable.listing)));
            !supply.is_empty() && !forbidden.contains(&Quantity::Seller(seller))
        });
        let of_sellers =
            sellers.keys().flat_map(|&seller| &shop.sellers.discounts_by_seller[seller]);
        let mut discounts = Vec::from_iter(shop.own_discounts.iter().chain(of_sellers).copied());
        discounts.retain(|&discount| !forbidden.contains(&Quantity::Taken(discount)));
        discounts.sort_unstable();
        Self { instance, offers, discounts, sellers }
    }

    /// Its discounts of this seller or else of the shop itself, each with its index.
    pub fn discounts_of(
        &self,
        seller: Option<usize>,
    ) -> impl Iterator<Item = (usize, &'a CheckedDiscount)> {
        let all = self.instance.shop.discounts_of(seller);
        all.filter(|(index, _)| self.discounts.binary_search(index).is_ok())
    }

    pub fn listings(&self) -> impl Iterator<Item = &Usable> {
        self.sellers.values().flat_map(|supply| &supply.listings)
    }

    pub fn has_scoped_discounts(&self) -> bool {
        self.discounts_of(None).any(|(_, discount)| discount.scope.is_some())
    }
}

/// A listing that the basket could buy from, and the most items that it could buy.
#[derive(Clone, Copy)]
pub(super) struct Usable {
    pub listing: usize,
    pub most: i64,
}

/// What the basket could buy from one seller.
#[derive(Clone, Default)]
pub(super) struct Supply {
    /// Those of one product stand together.
    pub listings: Vec<Usable>,
    pub offers: Vec<usize>,
}

impl Supply {
    pub fn is_empty(&self) -> bool {
        self.listings.is_empty() && self.offers.is_empty()
    }
}

/// The tightest bound on an offer's uses that its items give one at a time.
pub(super) fn most_uses(instance: &Instance, offer: &CheckedOffer) -> i64 {
    let basket = &instance.basket;
    let fixed = offer.items.iter().map(|item| (basket.count(item.product), item.count));
    let parts =
        fixed.chain(offer.places.iter().map(|place| (basket.count_among(place), place.min)));
    let most = if instance.allows_extra() {
        parts.map(|(wanted, each)| num_integer::div_ceil(wanted, each)).max()
    } else {
        parts.map(|(wanted, each)| wanted / each).min()
    };
    most.unwrap_or(0).min(offer.limit.unwrap_or(i64::MAX))
}

/// By seller.
fn supplies(instance: &Instance, offers: &[usize]) -> BTreeMap<usize, Supply> {
    let (sellers, mut usable) = (&instance.shop.sellers, BTreeMap::<usize, Supply>::new());
    for &index in offers {
        let offer = &instance.shop.offers[index];
        if let Some(seller) = offer.seller.filter(|_| most_uses(instance, offer) > 0) {
            usable.entry(seller).or_default().offers.push(index);
        }
    }
    for item in instance.basket.items() {
        for &listing in sellers.listings_of(item.product) {
            let CheckedListing { seller, min, multiple, .. } = sellers.listings[listing];
            let most =
                item.count.min(sellers.stock_of(listing).unwrap_or(i64::MAX)) / multiple * multiple;
            if most >= min.max(1) {
                usable.entry(seller).or_default().listings.push(Usable { listing, most });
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
