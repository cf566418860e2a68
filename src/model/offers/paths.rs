//! Which offers have their cheapest-free places written as paths.
//!
//! A path groups the items in the best way only. So it leaves out plans that differ from another
//! only in a higher subtotal, and is exact where that never helps.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::builder::Purpose;
use crate::model::demands::Demands;
use crate::model::scope::Scope;
use crate::shop::{CheckedPlace, Instance, PlacePrice};

#[derive(Default)]
pub(super) struct Paths {
    pub offers: FxHashSet<usize>,
    /// Whether a plan that they leave out could be the cheapest.
    pub may_lack_the_best: bool,
}

impl Paths {
    pub fn choose(purpose: Purpose, scope: &Scope, demands: &Demands) -> Self {
        if purpose == Purpose::Export || scope.instance.allows_extra() {
            return Self::default();
        }
        let discounts = scope.discounts_of(None).map(|(_, discount)| discount);
        let mut on_the_total = discounts.filter(|discount| discount.scope.is_none());
        let has_a_spend =
            on_the_total.any(|discount| discount.spend > 0 && !discount.is_on_regular);
        let has_a_floor = demands.may_need_a_higher_total();
        // Beside scoped discounts, a rule on money holds while the least subtotal is sought too.
        let is_left_for_later =
            purpose == Purpose::LeastSubtotal && !(has_a_floor && scope.has_scoped_discounts());
        let may_help = has_a_spend || has_a_floor;
        if may_help && !is_left_for_later {
            return Self::default();
        }
        let mut offers = rivals(scope.instance, &scope.offers);
        if scope.has_scoped_discounts() {
            offers.retain(|&offer| !meets_a_scope(scope, offer));
        }
        Self { may_lack_the_best: may_help && !offers.is_empty(), offers }
    }
}

/// The wanted products in the offer's cheapest-free places.
fn grouped_products(instance: &Instance, offer: usize) -> impl Iterator<Item = usize> {
    let is_cheapest_free = |place: &&CheckedPlace| matches!(place.price, PlacePrice::Cheapest(..));
    let places = instance.shop.offers[offer].places.iter().filter(is_cheapest_free);
    places.flat_map(|place| instance.basket.wanted_among(place)).map(|item| item.product)
}

/// The offers that share such a product. For the others, the exported rows are smaller than a path,
/// and about as tight.
fn rivals(instance: &Instance, offers: &[usize]) -> FxHashSet<usize> {
    let (mut last_offers, mut rivals) = (FxHashMap::default(), FxHashSet::default());
    for &offer in offers {
        for product in grouped_products(instance, offer) {
            if let Some(other) = last_offers.insert(product, offer) {
                rivals.extend([other, offer]);
            }
        }
    }
    rivals
}

/// A worse grouping can pay if it moves a reduction out of a discount's scope.
fn meets_a_scope(scope: &Scope, offer: usize) -> bool {
    let scopes = || scope.discounts_of(None).flat_map(|(_, discount)| &discount.scope);
    grouped_products(scope.instance, offer)
        .any(|product| scopes().any(|scope| scope.contains(product)))
}
