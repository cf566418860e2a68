//! An offer's columns and rows.

use num_integer::Integer;

use super::arc_flow::{Group, LARGEST_GROUP, Load, Network};
use super::builder::{Fraction, LARGEST_BOUND, ModelBuilder, Terms, TooLarge};
use super::cheapest::{self, Level};
use super::{conditions, totals};
use crate::model::{ColumnRole, Helper, Owner};
use crate::shop::{
    CheckedOffer, CheckedPlace, Instance, Item, PlacePrice, Pricing, ProductSet, Relation, RoundOn,
    Share, Shop,
};

static ROUNDED: Helper = Helper {
    prefix: "rounded",
    meaning: "the fractions of the offer's discounts, added up and rounded",
    is_implied_integer: false,
};

/// What one item costs: a whole amount, less a discount that is rounded with the offer's others.
struct Charge {
    whole: i64,
    /// As [`Share::of`] gives it.
    exact_discount: i128,
}

/// A product that can fill a place.
#[derive(Clone, Copy)]
struct Candidate {
    product: usize,
    /// The most that the basket allows of it. With extra items there is no such limit.
    available: i128,
}

/// The ways in which a model may leave out plans that are no better than others.
#[derive(Clone, Copy)]
pub(super) struct Simplifications {
    /// No rule counts the offer's uses.
    pub may_merge_uses: bool,
    /// No rule counts the offer's items.
    pub may_drop_items: bool,
    /// No rule asks which product an item is.
    pub may_swap_products: bool,
    /// Its cheapest-free places are paths, which group the items in the best way only.
    pub uses_paths: bool,
}

/// Adds the offer, unless it can't be used and the purpose allows leaving it out.
pub(super) fn add(
    builder: &mut ModelBuilder,
    instance: &Instance,
    offer: usize,
    simplifications: Simplifications,
) -> Result<(), TooLarge> {
    let checked_offer = &instance.shop.offers[offer];
    let mut most = most_uses(instance, checked_offer);
    if simplifications.may_merge_uses && is_as_good_once(instance, checked_offer) {
        most = most.min(1);
    }
    if most == 0 && !builder.purpose.is_an_export() {
        return Ok(());
    }
    let uses = builder.column(ColumnRole::Offer(offer), checked_offer.pricing.per_use(), most);
    let mut offer_builder = OfferBuilder {
        builder,
        instance,
        checked: checked_offer,
        offer,
        uses,
        simplifications,
        worth: vec![],
        covered: vec![],
        discounts: vec![],
    };
    for &item in &checked_offer.items {
        offer_builder.take(uses, item, PlacePrice::Covered);
    }
    if most > 0 {
        for (place, checked_place) in checked_offer.places.iter().enumerate() {
            match checked_place.price {
                PlacePrice::Cheapest(cheapest, _)
                    if simplifications.uses_paths && checked_place.min <= LARGEST_GROUP =>
                {
                    offer_builder.add_place_as_a_path(
                        place,
                        checked_place,
                        Group { size: checked_place.min, cheapest },
                    );
                }
                _ => offer_builder.add_place(place, checked_place),
            }
            offer_builder.builder.check_size(0)?;
        }
        offer_builder.add_thresholds();
        offer_builder.add_rounding();
    }
    builder.check_size(0)
}

/// The tightest bound on an offer's uses that its items give one at a time.
fn most_uses(instance: &Instance, offer: &CheckedOffer) -> i64 {
    if !conditions::can_hold(instance, &offer.requires) {
        return 0;
    }
    let basket = &instance.basket;
    let fixed = offer.items.iter().map(|item| (basket.count(item.product), item.count));
    let parts =
        fixed.chain(offer.places.iter().map(|place| (basket.count_among(place), place.min)));
    let most = if instance.allows_extra() {
        parts.map(|(wanted, each)| Integer::div_ceil(&wanted, &each)).max()
    } else {
        parts.map(|(wanted, each)| wanted / each).min()
    };
    most.unwrap_or(0).min(offer.limit.unwrap_or(i64::MAX))
}

/// Whether one use can take the items of several at the same price, as in "10 or more".
fn is_as_good_once(instance: &Instance, offer: &CheckedOffer) -> bool {
    let is_open = offer.items.is_empty() && offer.places.iter().all(|place| place.max.is_none());
    is_open && offer.pricing.per_use() == 0 && !instance.allows_extra()
}

/// How many of the place's cheapest items reach the offer's `spend` or `amount_off`.
pub(super) fn items_to_reach_its_worth(
    shop: &Shop,
    offer: &CheckedOffer,
    place: &CheckedPlace,
) -> i64 {
    let prices = place.from.iter().map(|&product| shop.prices[product]);
    let cheapest = prices.filter(|&price| price > 0).min();
    cheapest.map_or(0, |price| num_integer::div_ceil(offer.least_worth(), price))
}

/// What one use pays for those of its fixed items that are in scope. It has no joint price.
pub(super) fn fixed_cost_in(shop: &Shop, offer: &CheckedOffer, scope: &ProductSet) -> i64 {
    let items = offer.items.iter().filter(|item| scope.contains(item.product));
    items
        .map(|item| item.count * offer.pricing.per_item(shop.prices[item.product], shop.rounding))
        .sum()
}

struct OfferBuilder<'a> {
    builder: &'a mut ModelBuilder,
    instance: &'a Instance,
    checked: &'a CheckedOffer,
    offer: usize,
    uses: usize,
    simplifications: Simplifications,
    /// The regular sum of all its items, and of those that its own pricing covers.
    worth: Terms,
    covered: Terms,
    discounts: Vec<UnroundedDiscount>,
}

/// What one unit of a column adds to the discounts that are rounded together.
struct UnroundedDiscount {
    column: usize,
    /// Of the whole parts, which are in its cost already.
    parity: i128,
    fractions: i128,
}

impl OfferBuilder<'_> {
    fn charge(&self, product: usize, price: PlacePrice) -> Charge {
        let (shop, pricing) = (&self.instance.shop, self.checked.pricing);
        let regular = shop.prices[product];
        let plain = |whole| Charge { whole, exact_discount: 0 };
        let share = match (price, pricing) {
            (PlacePrice::Each(price), _) => return plain(price),
            (PlacePrice::PercentOff(share) | PlacePrice::Cheapest(_, share), _)
            | (PlacePrice::Covered, Pricing::PercentOff(share)) => share,
            (PlacePrice::Covered, _) => return plain(pricing.per_item(regular, shop.rounding)),
        };
        match shop.round_on {
            RoundOn::Item => plain(shop.rounding.reduce(regular, share)),
            RoundOn::Offer => {
                let exact_discount = share.of(regular);
                Charge {
                    whole: regular - (exact_discount / i128::from(Share::WHOLE)) as i64,
                    exact_discount,
                }
            }
        }
    }

    /// Makes each unit of `column` take these items at this price.
    fn take(&mut self, column: usize, Item { product, count }: Item, price: PlacePrice) {
        let Charge { whole, exact_discount } = self.charge(product, price);
        // The shop has checked that an offer's items cost no more than the limit on amounts.
        self.builder.model.columns[column].cost += count * whole;
        if self.builder.upper(self.uses) == 0 {
            return;
        }
        if let Some(position) = self.instance.basket.position(product) {
            self.builder.add_to_product(position, column, count);
        }
        if exact_discount > 0 {
            let unit = i128::from(Share::WHOLE);
            let parity = exact_discount / unit % 2 * i128::from(count);
            let fractions = exact_discount % unit * i128::from(count);
            self.discounts.push(UnroundedDiscount { column, parity, fractions });
        }
        if self.checked.least_worth() > 0 {
            let worth = (column, count * self.instance.shop.prices[product]);
            self.worth.push(worth);
            self.covered.extend((price == PlacePrice::Covered).then_some(worth));
        }
    }

    fn candidates(&self, place: &CheckedPlace) -> Vec<Candidate> {
        let wanted = self.instance.basket.wanted_among(place);
        if !self.instance.allows_extra() {
            let candidate =
                |Item { product, count }| Candidate { product, available: count.into() };
            return wanted.into_iter().map(candidate).collect();
        }
        let has_one_price = match place.price {
            PlacePrice::Covered => matches!(self.checked.pricing, Pricing::Fixed(_)),
            other => matches!(other, PlacePrice::Each(_)),
        };
        let shop = &self.instance.shop;
        let meets_scopes =
            !self.checked.has_a_joint_price(shop.round_on) && shop.has_scoped_discounts();
        let is_any_as_good = has_one_price
            && self.checked.spend == 0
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
        let mut useful = self.instance.basket.count_among(place);
        if self.instance.allows_extra() {
            useful += items_to_reach_its_worth(&self.instance.shop, self.checked, place);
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
    ) -> usize {
        let most = available.min(self.in_all_uses(in_one_use));
        let beyond =
            (most > LARGEST_BOUND.into()).then(|| self.price_beyond(place, product, price));
        let upper = self.builder.capped(most, || beyond.unwrap_or(0));
        let column = self.builder.column(role, 0, upper);
        self.take(column, Item { product, count: 1 }, price);
        column
    }

    fn in_all_uses(&self, in_one_use: i64) -> i128 {
        i128::from(self.builder.upper(self.uses)) * i128::from(in_one_use)
    }

    /// The least price that only a plan with more than [`LARGEST_BOUND`] of these items can have.
    fn price_beyond(&self, place: &CheckedPlace, product: usize, price: PlacePrice) -> i64 {
        let Charge { whole, exact_discount } = self.charge(product, price);
        let (shop, cap) = (&self.instance.shop, i128::from(LARGEST_BOUND));
        let needed = place.min.max(items_to_reach_its_worth(shop, self.checked, place));
        // Free items that nothing asks for can be handed back.
        if whole == 0 && self.simplifications.may_drop_items && self.in_all_uses(needed) <= cap {
            return i64::MAX;
        }
        let unit = i128::from(Share::WHOLE);
        let fractions = cap * (exact_discount % unit) / unit + 1;
        let amounts_off = self.in_all_uses((-self.checked.pricing.per_use()).max(0));
        let paid = cap * i128::from(whole) - fractions - amounts_off;
        totals::least_price(shop, paid.clamp(0, cap) as i64)
    }

    fn add_place(&mut self, place: usize, checked_place: &CheckedPlace) {
        let (offer, uses, owner) = (self.offer, self.uses, Owner::Place(self.offer, place));
        let (candidates, most) =
            (self.candidates(checked_place), self.most_in_one_use(checked_place));
        let (mut fills, mut levels) = (Terms::new(), Vec::new());
        for candidate @ Candidate { product, available } in candidates {
            let role = ColumnRole::Fill { offer, place, product };
            let PlacePrice::Cheapest(reduced, _) = checked_place.price else {
                fills.push((
                    self.fill(role, checked_place, candidate, most, checked_place.price),
                    1,
                ));
                continue;
            };
            let price = self.instance.shop.prices[product];
            let paid =
                self.fill(role, checked_place, candidate, most - reduced, PlacePrice::Each(price));
            let cheapest = self.fill(
                ColumnRole::Cheapest { offer, place, product },
                checked_place,
                candidate,
                reduced,
                checked_place.price,
            );
            fills.extend([(paid, 1), (cheapest, 1)]);
            levels.push(Level { price, available, paid, cheapest });
        }

        let least = [(uses, -checked_place.min)];
        if checked_place.has_fixed_size() {
            self.builder.row(("place", owner), &[&fills, &least], Relation::Equal, 0);
        } else {
            self.builder.row(("place_min", owner), &[&fills, &least], Relation::AtLeast, 0);
            self.add_ceiling(owner, &fills, most);
        }
        if let PlacePrice::Cheapest(reduced, _) = checked_place.price {
            cheapest::add(self.builder, owner, uses, (checked_place.min, reduced), levels);
        }
    }

    fn add_place_as_a_path(&mut self, place: usize, checked_place: &CheckedPlace, group: Group) {
        let (offer, prices) = (self.offer, &self.instance.shop.prices);
        let mut items = self.instance.basket.wanted_among(checked_place);
        items.sort_by_key(|item| -prices[item.product]);
        let mut later: i64 = items.iter().map(|item| item.count).sum();
        let mut network = Network::new(group, Owner::Place(offer, place));
        for Item { product, count } in items {
            later -= count;
            let mut number = 0;
            network.add_product(count, later, |load: Load, upper| {
                number += 1;
                let arc = self.builder.column(
                    ColumnRole::Arc { offer, place, product, load, number },
                    0,
                    upper,
                );
                let full_price = PlacePrice::Each(prices[product]);
                for (count, price) in
                    [(load.paid, full_price), (load.cheapest, checked_place.price)]
                {
                    if count > 0 {
                        self.take(arc, Item { product, count: count.into() }, price);
                    }
                }
                arc
            });
        }
        network.finish(self.builder, self.uses);
    }

    /// At most `most` items a use. A row for each product is tighter than one for all of them.
    fn add_ceiling(&mut self, owner: Owner, fills: &Terms, most: i64) {
        let needs_a_sum = self.builder.most(fills) > most.into();
        if needs_a_sum {
            let room = self.builder.times(-most, self.uses);
            self.builder.row(("place_max", owner), &[fills, &room], Relation::AtMost, 0);
        }
        for &(fill, _) in fills {
            if !needs_a_sum || self.builder.upper(fill) < most {
                let room = self.builder.times(-self.builder.upper(fill), self.uses);
                self.builder.row(
                    ("only_if", Owner::Column(fill)),
                    &[&[(fill, 1)], &room],
                    Relation::AtMost,
                    0,
                );
            }
        }
    }

    fn add_thresholds(&mut self) {
        let (owner, amount_off) = (Owner::Offer(self.offer), -self.checked.pricing.per_use());
        let covers_all = self.covered.len() == self.worth.len();
        if self.checked.spend > 0 {
            let needed = self.builder.times(-self.checked.spend, self.uses);
            self.builder.row(("spend", owner), &[&self.worth, &needed], Relation::AtLeast, 0);
        }
        if amount_off > 0 && !(covers_all && self.checked.spend >= amount_off) {
            let needed = self.builder.times(-amount_off, self.uses);
            self.builder.row(("covers", owner), &[&self.covered, &needed], Relation::AtLeast, 0);
        }
    }

    /// The discounts' whole parts are in the costs already. This takes off the rest.
    fn add_rounding(&mut self) {
        let unit = i128::from(Share::WHOLE);
        let (mut whole, mut numerator) = (Terms::new(), Terms::new());
        for like in self.discounts.chunk_by(|a, b| a.column == b.column) {
            let column = like[0].column;
            let parity: i128 = like.iter().map(|discount| discount.parity).sum();
            let fractions: i128 = like.iter().map(|discount| discount.fractions).sum();
            // The fractions of a bundle's items can make whole units.
            self.builder.model.columns[column].cost -= (fractions / unit) as i64;
            whole.push((column, ((parity + fractions / unit) % 2) as i64));
            numerator.push((column, (fractions % unit) as i64));
        }
        let factor = numerator.iter().fold(Share::WHOLE, |factor, term| factor.gcd(&term.1));
        if factor == Share::WHOLE {
            return;
        }
        numerator.iter_mut().for_each(|term| term.1 /= factor);
        let fraction = Fraction { whole, numerator, denominator: Share::WHOLE / factor };
        let most = self.builder.most(&fraction.numerator) / i128::from(fraction.denominator) + 1;
        let (owner, most) = (Owner::Offer(self.offer), self.builder.capped(most, || 0));
        let rounded = self.builder.column(ColumnRole::Helper(&ROUNDED, owner, 0), -1, most);
        self.builder.round(rounded, &fraction, self.instance.shop.rounding, owner);
    }
}
