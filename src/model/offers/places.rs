//! A place in an offer, which any mix of some products can fill. A column `fill` counts one product's
//! items in it over all uses, and joins that product's row. Its cost has any surcharge.
//!
//! ```text
//! place:      sum fill  = count * offer
//! ```
//!
//! A place without a fixed size has these instead:
//!
//! ```text
//! place_min:  sum fill >= min * offer
//! place_max:  sum fill <= max * offer
//! only_if:        fill <= its upper bound * offer      where that is tighter
//! ```

use super::arc_flow::{LARGEST_GROUP, Network};
use super::bill::{Bill, Charge};
use super::cheapest::{self, Group, Priced};
use crate::model::builder::{LARGEST_BOUND, ModelBuilder, TooLarge};
use crate::model::linear::{ColumnId, Linear, Operand};
use crate::model::roles::{ColumnRole, Load, Owner};
use crate::shop::{CheckedOffer, CheckedPlace, Item, PlacePrice, Pricing, Share, Shop};

/// The ways in which a model may leave out plans that are no better than others.
#[derive(Clone, Copy)]
pub(super) struct Simplifications {
    /// No rule counts the offer's items.
    pub may_drop_items: bool,
    /// No rule asks which product an item is.
    pub may_swap_products: bool,
    /// Its cheapest-free places are paths, which group the items in the best way only.
    pub uses_paths: bool,
}

/// A product that can fill a place.
#[derive(Clone, Copy)]
struct Candidate {
    product: usize,
    /// The most that the basket allows of it. With extra items there is no such limit.
    available: i128,
}

/// How many of the place's cheapest items reach the offer's `spend` or `amount_off`.
pub(in crate::model) fn items_to_reach_its_worth(
    shop: &Shop,
    offer: &CheckedOffer,
    place: &CheckedPlace,
) -> i64 {
    let prices = place.from.iter().map(|&product| shop.prices[product]);
    let cheapest = prices.filter(|&price| price > 0).min();
    cheapest.map_or(0, |price| num_integer::div_ceil(offer.least_worth(), price))
}

/// Adds the places of one offer.
pub(super) struct Places<'a, 'm, 'b> {
    pub model: &'a mut ModelBuilder<'m>,
    pub bill: &'a mut Bill<'b>,
    pub simplifications: Simplifications,
}

impl Places<'_, '_, '_> {
    pub fn add_all(mut self) -> Result<(), TooLarge> {
        for (at, place) in self.bill.offer.places.iter().enumerate() {
            if let PlacePrice::Cheapest(cheapest, _) = place.price {
                let group = Group { size: place.min, cheapest };
                if self.simplifications.uses_paths && group.size <= LARGEST_GROUP {
                    self.add_as_a_path(at, place, group);
                } else {
                    self.add_with_its_cheapest(at, place, group);
                }
            } else {
                self.add(at, place);
            }
            self.model.check_size(0)?;
        }
        Ok(())
    }

    fn add(&mut self, at: usize, place: &CheckedPlace) {
        let (offer, uses) = (self.bill.index, self.bill.uses);
        let (owner, max) = (Owner::Place(offer, at), self.most_in_one_use(place));
        let mut fills = Linear::default();
        for candidate in self.candidates(place) {
            let role = ColumnRole::Fill { offer, place: at, product: candidate.product };
            fills += self.fill(role, place, candidate, max, place.price);
        }
        if place.has_fixed_size() {
            self.model.add(owner.row("place"), fills.equals(place.min * uses));
            return;
        }
        self.model.add(owner.row("place_min"), (&fills).at_least(place.min * uses));
        let needs_a_sum = self.model.most(&fills) > max.into();
        if needs_a_sum {
            self.model.at_most_if(owner.row("place_max"), &fills, max, uses);
        }
        for fill in fills.terms.iter().map(|term| term.column) {
            let upper = self.model.upper(fill);
            if !needs_a_sum || upper < max {
                self.model.at_most_if(Owner::Column(fill).row("only_if"), fill, upper, uses);
            }
        }
    }

    /// Here `fill` counts only the paid items, and a second column the reduced ones.
    fn add_with_its_cheapest(&mut self, at: usize, place: &CheckedPlace, group: Group) {
        let (offer, uses) = (self.bill.index, self.bill.uses);
        let mut products = Vec::new();
        for candidate @ Candidate { product, available } in self.candidates(place) {
            let price = self.bill.shop.prices[product];
            let role = ColumnRole::Fill { offer, place: at, product };
            let paid = self.fill(role, place, candidate, group.paid(), PlacePrice::Each(price));
            let role = ColumnRole::Cheapest { offer, place: at, product };
            let cheapest = self.fill(role, place, candidate, group.cheapest, place.price);
            products.push(Priced { price, available, paid, cheapest });
        }
        let items: Linear = products.iter().map(|product| product.paid + product.cheapest).sum();
        let owner = Owner::Place(offer, at);
        self.model.add(owner.row("place"), items.equals(group.size * uses));
        cheapest::add(self.model, owner, uses, group, products);
    }

    fn add_as_a_path(&mut self, at: usize, place: &CheckedPlace, group: Group) {
        let (offer, prices) = (self.bill.index, &self.bill.shop.prices);
        let mut items = self.model.instance.basket.wanted_among(place);
        items.sort_by_key(|item| -prices[item.product]);
        let mut later: i64 = items.iter().map(|item| item.count).sum();
        let mut network = Network::new(group, Owner::Place(offer, at));
        for Item { product, count } in items {
            later -= count;
            let mut number = 0;
            network.add_product(count, later, |load: Load, upper| {
                number += 1;
                let role = ColumnRole::Arc { offer, place: at, product, load, number };
                let arc = self.model.column(role, upper);
                self.model.add_cost(place.surcharge(product) * role.items_in_places() * arc);
                let items = |count: u8| Item { product, count: count.into() };
                if load.paid > 0 {
                    let full_price = PlacePrice::Each(prices[product]);
                    self.bill.take(self.model, arc, items(load.paid), full_price);
                }
                if load.cheapest > 0 {
                    self.bill.take(self.model, arc, items(load.cheapest), place.price);
                }
                arc
            });
        }
        network.finish(self.model, self.bill.uses);
    }

    fn candidates(&self, place: &CheckedPlace) -> Vec<Candidate> {
        let (Bill { shop, offer, .. }, instance) = (&*self.bill, self.model.instance);
        let wanted = instance.basket.wanted_among(place);
        if !instance.allows_extra() {
            let candidate =
                |Item { product, count }| Candidate { product, available: count.into() };
            return wanted.into_iter().map(candidate).collect();
        }
        let has_one_price = match place.price {
            PlacePrice::Covered => matches!(offer.pricing, Pricing::Fixed(_)),
            other => matches!(other, PlacePrice::Each(_)),
        };
        let meets_scopes = !offer.has_a_joint_price(shop.round_on) && shop.has_scoped_discounts();
        let is_any_as_good = has_one_price
            && place.surcharges.is_empty()
            && offer.spend == 0
            && !meets_scopes
            && self.simplifications.may_swap_products;
        // At one price for all it makes no difference which product an unwanted item is.
        let products = match wanted[..] {
            _ if !is_any_as_good => place.from.clone(),
            [] => place.from[..1].to_vec(),
            _ => wanted.iter().map(|item| item.product).collect(),
        };
        products.into_iter().map(|product| Candidate { product, available: i128::MAX }).collect()
    }

    /// The most items that one use of the place may hold. Extra items are limited to what can be
    /// of use: the wanted ones, and enough more to reach the offer's `spend` or `amount_off`.
    fn most_in_one_use(&self, place: &CheckedPlace) -> i64 {
        if place.has_fixed_size() {
            return place.min;
        }
        let mut useful = self.model.instance.basket.count_among(place);
        if self.model.instance.allows_extra() {
            useful += items_to_reach_its_worth(self.bill.shop, self.bill.offer, place);
        }
        useful.clamp(place.min, place.max.unwrap_or(i64::MAX))
    }

    fn fill(
        &mut self,
        role: ColumnRole,
        place: &CheckedPlace,
        Candidate { product, available }: Candidate,
        in_one_use: i64,
        price: PlacePrice,
    ) -> ColumnId {
        let most = available.min(self.in_all_uses(in_one_use));
        let beyond =
            (most > LARGEST_BOUND.into()).then(|| self.price_beyond(place, product, price));
        let upper = self.model.capped(most, || beyond.unwrap_or(0));
        let column = self.model.column(role, upper);
        self.bill.take(self.model, column, Item { product, count: 1 }, price);
        self.model.add_cost(place.surcharge(product) * column);
        column
    }

    fn in_all_uses(&self, in_one_use: i64) -> i128 {
        i128::from(self.model.upper(self.bill.uses)) * i128::from(in_one_use)
    }

    /// The least price that only a plan with more than [`LARGEST_BOUND`] of these items can have.
    fn price_beyond(&self, place: &CheckedPlace, product: usize, price: PlacePrice) -> i64 {
        let Charge { whole, exact_discount } = self.bill.charge(product, price);
        let (Bill { shop, offer, .. }, cap) = (&*self.bill, i128::from(LARGEST_BOUND));
        let needed = place.min.max(items_to_reach_its_worth(shop, offer, place));
        // Free items that nothing asks for can be handed back.
        if whole == 0 && self.simplifications.may_drop_items && self.in_all_uses(needed) <= cap {
            return i64::MAX;
        }
        let unit = i128::from(Share::WHOLE);
        let fractions = cap * (exact_discount % unit) / unit + 1;
        let amounts_off = self.in_all_uses((-offer.pricing.per_use()).max(0));
        let paid = cap * i128::from(whole) - fractions - amounts_off;
        shop.least_price_from(paid.clamp(0, cap) as i64, None)
    }
}
