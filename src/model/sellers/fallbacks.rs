//! Parcels that can't pay. A product's *fallback* is the listing from which it is cheapest to buy on
//! its own. A solve leaves out each parcel whose discounts and savings against the fallbacks can't
//! exceed its shipping, since any plan with it could move those items to the fallbacks at no cost.

use rustc_hash::{FxHashMap, FxHashSet};

use super::bands::Band;
use super::discounts::Selection;
use crate::model::demands::Demands;
use crate::model::scope::{Scope, Supply, Usable};
use crate::shop::{Instance, Quantity};

#[derive(Clone, Copy)]
struct Fallback {
    seller: usize,
    price: i64,
    /// The most that adding its items to a plan can add to the shipping.
    shipping: i64,
}

pub(super) struct Fallbacks<'a> {
    instance: &'a Instance,
    by_product: FxHashMap<usize, Fallback>,
    sellers: FxHashSet<usize>,
}

impl<'a> Fallbacks<'a> {
    /// `None` if some rule or goal could mind where an item is bought, or that the price falls.
    pub fn find(scope: &Scope<'a>, demands: &Demands) -> Option<Self> {
        let instance = scope.instance;
        let names_a_seller = demands.named.keys().any(|quantity| match *quantity {
            Quantity::Taken(discount) => instance.shop.discounts[discount].seller.is_some(),
            _ => quantity.is_about_a_seller(),
        });
        if demands.rewards(Quantity::Cost).more || names_a_seller {
            return None;
        }
        let (sellers, mut by_product) = (&instance.shop.sellers, FxHashMap::default());
        for usable in scope.listings() {
            let listing = sellers.listings[usable.listing];
            let (terms, count) =
                (&sellers.terms[listing.seller], instance.basket.count(listing.product));
            let takes_any_count = usable.most == count && listing.multiple == 1 && listing.min <= 1;
            if !takes_any_count || listing.price < terms.min_order() {
                continue;
            }
            let is_free = terms.free_from().is_some_and(|goods| goods <= listing.price);
            let highest =
                terms.steps.iter().map(|step| step.shipping).fold(terms.shipping(), i64::max);
            let shipping = if is_free { 0 } else { highest };
            let new = Fallback { seller: listing.seller, price: listing.price, shipping };
            let best: &mut Fallback = by_product.entry(listing.product).or_insert(new);
            if new.cost_of(count) < best.cost_of(count) {
                *best = new;
            }
        }
        let sellers = by_product.values().map(|fallback| fallback.seller).collect();
        Some(Self { instance, by_product, sellers })
    }

    /// What a parcel in this band and with these discounts needs. Nothing is left if it can't pay.
    pub fn worthwhile(
        &self,
        seller: usize,
        band: &Band,
        selection: &Selection,
        supply: &Supply,
    ) -> Supply {
        let mut supply = supply.clone();
        if self.sellers.contains(&seller) {
            return supply;
        }
        let savings = supply.listings.iter().map(|usable| self.saving(usable).max(0));
        let most_saved = savings.fold(selection.most_off.into(), i128::saturating_add);
        if supply.offers.is_empty() && most_saved <= band.shipping.into() {
            return Supply::default();
        }
        let has_a_threshold =
            band.free_from.is_some() || band.spans.iter().any(|span| span.least > 0);
        if !has_a_threshold && selection.discounts.is_empty() {
            supply.listings.retain(|usable| self.saving(usable) > 0);
        }
        supply
    }

    /// The most that any items from this listing can save.
    fn saving(&self, usable: &Usable) -> i128 {
        let listing = &self.instance.shop.sellers.listings[usable.listing];
        let Some(fallback) = self.by_product.get(&listing.product) else { return i128::MAX };
        let count = if listing.price < fallback.price { usable.most } else { listing.min.max(1) };
        fallback.cost_of(count) - i128::from(listing.price) * i128::from(count)
    }
}

impl Fallback {
    fn cost_of(self, count: i64) -> i128 {
        i128::from(self.price) * i128::from(count) + i128::from(self.shipping)
    }
}
