//! The recheck of one offer's uses, and their price.

use super::filling::fills_exactly;
use crate::shop::purchase::{Counts, Filling, Use, Violation, add_count, narrow};
use crate::shop::rounding::{RoundOn, Share};
use crate::shop::{
    CheckedOffer, CheckedPlace, Instance, Item, PlacePrice, Pricing, ProductSet, Shop,
};
use crate::text::{counted, quoted};

/// Everything that the uses hold, and what they cost, if the offer allows them.
pub(super) fn check(
    instance: &Instance,
    offer: usize,
    uses: &Use,
) -> Result<(Vec<Item>, i64), Violation> {
    let (shop, times) = (&*instance.shop, uses.times);
    let (checked_offer, name) = (&shop.offers[offer], || quoted(shop.offer_names.get(offer)));
    let most = allowed_uses(instance, checked_offer);
    if !(0..=most).contains(&times) {
        let (name, most) = (name(), counted(most, "time"));
        return Err(Violation::Value(format!("offer {name} may be used {most}, not {times}")));
    }
    let lack = || {
        checked_offer.requires.iter().find_map(|condition| condition.lack(shop, &instance.basket))
    };
    if let Some(lack) = lack().filter(|_| times > 0) {
        return Err(Violation::Row(format!("offer {} {lack}", name())));
    }
    let mut counts = Counts::new();
    let chosen = uses.places.values().flat_map(|filling| &filling.items);
    chosen.for_each(|(&product, &count)| add_count(&mut counts, product, count));
    let refusal = |cause: &str| {
        Violation::Row(format!("the items {cause} {} of offer {}", counted(times, "use"), name()))
    };
    if !fills_the_places(instance, checked_offer, uses, &counts) {
        return Err(refusal("don't make up"));
    }
    for item in &checked_offer.items {
        add_count(&mut counts, item.product, narrow(i128::from(item.count) * i128::from(times))?);
    }
    let items = listed(&counts);
    // With fewer than 2^63 items, no sum of their prices overflows.
    narrow(items.iter().map(|item| i128::from(item.count)).sum::<i128>() + 1)?;

    let bill = Bill::new(shop, checked_offer, uses, |_| true);
    if worth(shop, &items) < i128::from(checked_offer.spend) * i128::from(times) {
        return Err(refusal("don't reach the `spend` for"));
    }
    if bill.covered + i128::from(checked_offer.pricing.per_use()) * i128::from(times) < 0 {
        return Err(refusal("are worth less than the `amount_off` for"));
    }
    Ok((items, narrow(bill.total())?))
}

/// What uses that have passed the [`check`] add to the base of a discount with this scope.
pub(super) fn part_in(shop: &Shop, offer: &CheckedOffer, uses: &Use, scope: &ProductSet) -> i128 {
    if !offer.has_a_joint_price(shop.round_on) {
        return Bill::new(shop, offer, uses, |product| scope.contains(product)).total();
    }
    let is_in_scope = offer.named_products().all(|product| scope.contains(product));
    if is_in_scope { Bill::new(shop, offer, uses, |_| true).total() } else { 0 }
}

pub(super) fn listed(counts: &Counts) -> Vec<Item> {
    let items = counts.iter().map(|(&product, &count)| Item { product, count });
    items.filter(|item| item.count != 0).collect()
}

fn worth(shop: &Shop, items: &[Item]) -> i128 {
    items.iter().map(|item| i128::from(item.count) * i128::from(shop.prices[item.product])).sum()
}

/// The cap that the offer's `limit` and the rule for extra items put on its uses. Without extra
/// items the basket caps them too, which the product counts show.
fn allowed_uses(instance: &Instance, offer: &CheckedOffer) -> i64 {
    let limit = offer.limit.unwrap_or(i64::MAX);
    if !instance.allows_extra() {
        return if offer.products().next().is_some() { limit } else { 0 };
    }
    let basket = &instance.basket;
    let fixed = offer.items.iter().map(|item| (basket.count(item.product), item.count));
    let wanted =
        |place: &CheckedPlace| place.from.iter().map(|&product| basket.count(product)).sum::<i64>();
    let chosen = offer.places.iter().map(|place| (wanted(place), place.min));
    let to_cover = fixed.chain(chosen).map(|(wanted, each)| (wanted + each - 1) / each);
    to_cover.max().unwrap_or(0).min(limit)
}

fn fills_the_places(instance: &Instance, offer: &CheckedOffer, uses: &Use, all: &Counts) -> bool {
    let counts = uses
        .places
        .values()
        .flat_map(|filling| filling.items.values().chain(filling.cheapest.values()));
    if counts.into_iter().any(|&count| count < 0) {
        return false;
    }
    let (empty, times) = (Filling::default(), i128::from(uses.times));
    let is_full = |(place, checked_place): (usize, &CheckedPlace)| {
        let filling = uses.places.get(&place).unwrap_or(&empty);
        let size: i128 = filling.items.values().map(|&count| i128::from(count)).sum();
        listed(&filling.items).iter().all(|item| checked_place.accepts(item.product))
            && size >= i128::from(checked_place.min) * times
            && size <= largest_use(instance, offer, checked_place) * times
            && has_its_cheapest(&instance.shop, checked_place, filling, times)
    };
    let is_placed = uses.places.keys().all(|&place| place < offer.places.len())
        && offer.places.iter().enumerate().all(is_full);
    // A saved result says which place each item is in only where that matters.
    is_placed
        || !offer.tells_places_apart() && fills_exactly(&offer.places, uses.times, &listed(all))
}

/// The most items in one use of the place. With extra items a place without a fixed size holds the
/// wanted items, and as many of its cheapest product as reach the offer's `spend` or `amount_off`.
fn largest_use(instance: &Instance, offer: &CheckedOffer, place: &CheckedPlace) -> i128 {
    let max = place.max.unwrap_or(i64::MAX);
    if !instance.allows_extra() || max == place.min {
        return max.into();
    }
    let amount_off = if let Pricing::AmountOff(amount) = offer.pricing { amount } else { 0 };
    let threshold = offer.spend.max(amount_off);
    let (mut wanted, mut to_reach) = (0, 0);
    for &product in &place.from {
        wanted += instance.basket.count(product);
        if let price @ 1.. = instance.shop.prices[product] {
            to_reach = to_reach.max((threshold + price - 1) / price);
        }
    }
    (wanted + to_reach).max(place.min).min(max).into()
}

/// Deals the paid items and the reduced ones out to the uses, both dearest first. If that leaves
/// a reduced item dearer than a paid one in the same use, so does every grouping.
fn has_its_cheapest(shop: &Shop, place: &CheckedPlace, filling: &Filling, times: i128) -> bool {
    let PlacePrice::Cheapest(reduced_each, _) = place.price else {
        return listed(&filling.cheapest).is_empty();
    };
    let (reduced_each, paid_each) =
        (i128::from(reduced_each), i128::from(place.min - reduced_each));
    let mut paid = filling.items.clone();
    filling.cheapest.iter().for_each(|(&product, &count)| add_count(&mut paid, product, -count));
    let [paid, reduced] = [&paid, &filling.cheapest].map(|counts| {
        let mut items = listed(counts);
        items.sort_by_key(|item| -shop.prices[item.product]);
        items
    });
    if paid.iter().any(|item| item.count < 0) {
        return false;
    }
    let (mut paid, mut paid_dealt, mut reduced_dealt) = (paid.iter(), 0, 0);
    let mut cheapest_paid = i64::MAX;
    for item in reduced {
        let uses_begun = reduced_dealt / reduced_each + 1;
        while paid_dealt < uses_begun.saturating_mul(paid_each) {
            let Some(next) = paid.next() else { return false };
            (paid_dealt, cheapest_paid) =
                (paid_dealt + i128::from(next.count), shop.prices[next.product]);
        }
        if cheapest_paid < shop.prices[item.product] {
            return false;
        }
        reduced_dealt += i128::from(item.count);
    }
    reduced_dealt == reduced_each * times
}

/// What an offer's items come to.
struct Bill<'a> {
    shop: &'a Shop,
    charged: i128,
    /// The discount that is still to be rounded, as [`Share::of`] gives it.
    unrounded: i128,
    /// The regular sum of the items that the offer's own pricing covers.
    covered: i128,
}

impl<'a> Bill<'a> {
    /// For the items of those products that count.
    fn new(
        shop: &'a Shop,
        offer: &CheckedOffer,
        uses: &Use,
        counts: impl Fn(usize) -> bool,
    ) -> Self {
        let charged = i128::from(offer.pricing.per_use()) * i128::from(uses.times);
        let mut bill = Self { shop, charged, unrounded: 0, covered: 0 };
        for item in offer.items.iter().filter(|item| counts(item.product)) {
            bill.cover(offer.pricing, Item { count: item.count * uses.times, ..*item });
        }
        for (&place, filling) in &uses.places {
            for item in listed(&filling.items).into_iter().filter(|item| counts(item.product)) {
                bill.charged += i128::from(offer.places[place].surcharge(item.product))
                    * i128::from(item.count);
                match offer.places[place].price {
                    PlacePrice::Covered => bill.cover(offer.pricing, item),
                    PlacePrice::Each(price) => {
                        bill.charged += i128::from(price) * i128::from(item.count)
                    }
                    PlacePrice::PercentOff(share) => bill.charge(item, item.count, share),
                    PlacePrice::Cheapest(_, share) => {
                        bill.charge(
                            item,
                            filling.cheapest.get(&item.product).map_or(0, |count| *count),
                            share,
                        );
                    }
                }
            }
        }
        bill
    }

    fn cover(&mut self, pricing: Pricing, item: Item) {
        self.covered += worth(self.shop, &[item]);
        match pricing {
            Pricing::Fixed(_) => {}
            Pricing::PercentOff(share) => self.charge(item, item.count, share),
            Pricing::AmountOff(_) | Pricing::Regular => self.charged += worth(self.shop, &[item]),
        }
    }

    /// Charges the regular price, with the share off `reduced` of the items.
    fn charge(&mut self, item: Item, reduced: i64, share: Share) {
        let (exact, reduced) = (share.of(self.shop.prices[item.product]), i128::from(reduced));
        self.charged += worth(self.shop, &[item]);
        match self.shop.round_on {
            RoundOn::Item => self.charged -= self.shop.rounding.apply(exact) * reduced,
            RoundOn::Offer => {
                // Pairs of whole units come off at once. That keeps the sum small, and its parity.
                let pair = 2 * i128::from(Share::WHOLE);
                self.charged -= 2 * (exact / pair) * reduced;
                self.unrounded += exact % pair * reduced;
            }
        }
    }

    fn total(&self) -> i128 {
        self.charged - self.shop.rounding.apply(self.unrounded)
    }
}
