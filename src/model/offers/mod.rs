//! Offers beyond the contest's. Each is a bundle in the [core](super::core), and may then get places,
//! a threshold, and a percentage that is rounded once.

mod arc_flow;
mod bill;
mod cheapest;
mod paths;
mod places;

use self::bill::{Bill, Charge};
use self::paths::Paths;
pub(super) use self::places::items_to_reach_its_worth;
use self::places::{Places, Simplifications};
use super::builder::{ModelBuilder, Purpose, TooLarge};
use super::demands::Demands;
use super::roles::{ColumnRole, Owner};
use super::scope::{Scope, most_uses};
use super::{conditions, core};
use crate::shop::{CheckedOffer, Instance, PlacePrice, Pricing, Quantity};

/// The offers that get a column.
pub(super) struct Offers<'a> {
    scope: &'a Scope<'a>,
    demands: &'a Demands<'a>,
    purpose: Purpose,
    paths: Paths,
}

impl<'a> Offers<'a> {
    pub fn choose(scope: &'a Scope, demands: &'a Demands, purpose: Purpose) -> Self {
        Self { scope, demands, purpose, paths: Paths::choose(purpose, scope, demands) }
    }

    /// The shop's own, each with its fixed items. Only an export has those that can't be used.
    pub fn as_bundles(&self) -> Vec<core::Offer<'a>> {
        let shop = &self.scope.instance.shop;
        let own = self.scope.offers.iter().filter(|&&index| shop.offers[index].seller.is_none());
        let bundles = own.map(|&index| {
            let (offer, most_uses) = (&shop.offers[index], self.most_uses(index));
            let each = |product| Charge::new(shop, offer, product, PlacePrice::Covered).whole;
            // The shop has checked that an offer's items cost no more than the limit on amounts.
            let of_items: i64 =
                offer.items.iter().map(|item| item.count * each(item.product)).sum();
            let items = if most_uses > 0 { &offer.items[..] } else { &[] };
            core::Offer { index, items, price: offer.pricing.per_use() + of_items, most_uses }
        });
        bundles.filter(|bundle| bundle.most_uses > 0 || self.purpose.is_an_export()).collect()
    }

    fn most_uses(&self, index: usize) -> i64 {
        let instance = self.scope.instance;
        let offer = &instance.shop.offers[index];
        if !conditions::can_hold(instance, &offer.requires) {
            return 0;
        }
        let most = most_uses(instance, offer);
        let is_counted = || {
            [Quantity::Offer(index), Quantity::AllOffers]
                .iter()
                .any(|&uses| self.demands.names(uses))
        };
        let may_merge_uses =
            self.purpose != Purpose::Export && is_as_good_once(instance, offer) && !is_counted();
        if may_merge_uses { most.min(1) } else { most }
    }

    pub fn add_their_terms(&self, model: &mut ModelBuilder) -> Result<(), TooLarge> {
        model.formulation.may_lack_the_best = self.paths.may_lack_the_best;
        let (shop, follows_products) = (&self.scope.instance.shop, self.demands.follow_a_product());
        for (index, uses) in model.usable_offers() {
            let offer = &shop.offers[index];
            if is_a_plain_bundle(offer) {
                continue;
            }
            let simplifications = Simplifications {
                may_drop_items: !self.demands.names(Quantity::Items(index)) && !follows_products,
                may_swap_products: !follows_products,
                uses_paths: self.paths.offers.contains(&index),
            };
            let mut bill = Bill::new(shop, index, uses);
            Places { model, bill: &mut bill, simplifications }.add_all()?;
            bill.add_thresholds(model);
            bill.add_rounding(model);
            model.check_size(0)?;
        }
        keep_each_offers_columns_together(model);
        model.check_size(0)
    }
}

fn is_a_plain_bundle(offer: &CheckedOffer) -> bool {
    offer.places.is_empty() && offer.spend == 0 && matches!(offer.pricing, Pricing::Fixed(_))
}

/// Whether one use can take the items of several at the same price, as in "10 or more".
fn is_as_good_once(instance: &Instance, offer: &CheckedOffer) -> bool {
    let is_open = offer.items.is_empty() && offer.places.iter().all(|place| place.max.is_none());
    is_open && offer.pricing.per_use() == 0 && !instance.allows_extra()
}

/// An export is easier to read with an offer's fills after its uses, and the singles last.
fn keep_each_offers_columns_together(model: &mut ModelBuilder) {
    let offer_of = |(id, _)| match model.role(id) {
        ColumnRole::Helper(_, Owner::Column(other), _) => model.role(other).offer(),
        role => role.offer(),
    };
    let ranks =
        Vec::from_iter(model.columns().map(offer_of).map(|offer| offer.unwrap_or(usize::MAX)));
    model.sort_columns(&ranks);
}
