//! The recheck: a proposed purchase against the user's own input, in integers.

mod discounts;
mod filling;
mod offers;
mod parcels;
mod rules;
mod shares;
mod tally;
mod variables;

use std::borrow::Cow;

pub(crate) use self::discounts::base;
pub(crate) use self::rules::Values;
use self::shares::share_out;
use self::tally::{Tallies, Tally, in_order, named};
use super::purchase::{Counts, Filling, Purchase, Use, Violation, narrow};
use super::{
    CheckedPlace, CheckedRule, Instance, Item, Items, Line, OfferUse, PlacePrice, PlaceUse, Plan,
    Share, Shop, Single,
};
use crate::text::quoted;

/// Checks `purchase` against the basket, the shop and `rules`, and prices it.
pub(crate) fn verify(
    instance: &Instance,
    rules: &[&CheckedRule],
    purchase: &Purchase,
) -> Result<Plan, Violation> {
    let at_the_shop = &*at_the_shop(instance, purchase)?;
    let (mut plan, mut tallies) = (Plan::empty(), Tallies::new());
    for (&offer, uses) in &purchase.uses {
        plan.offers.extend(offer_use(at_the_shop, offer, uses, &mut tallies)?);
    }
    add_singles(at_the_shop, &purchase.singles, &mut tallies, &mut plan)?;
    check_counts(at_the_shop, &tallies, &mut plan)?;
    plan.subtotal = narrow(tallies.values().map(|tally| tally.paid).sum())?;
    plan.price = plan.subtotal;
    discounts::apply(at_the_shop, purchase, &mut tallies, &mut plan)?;
    parcels::add(&instance.shop, purchase, &mut tallies, &mut plan)?;
    plan.lines = lines(instance, &purchase.missing, &tallies);
    variables::add(instance, purchase, &mut plan)?;
    rules::check(instance, rules, purchase, &mut plan)?;
    Ok(plan)
}

/// The part of the basket that is bought from the shop itself. Offers and discounts see only that.
pub(crate) fn at_the_shop<'a>(
    instance: &'a Instance,
    purchase: &Purchase,
) -> Result<Cow<'a, Instance>, Violation> {
    if purchase.fillers.is_empty() && purchase.listings.is_empty() && purchase.missing.is_empty() {
        return Ok(Cow::Borrowed(instance));
    }
    Ok(Cow::Owned(instance.with_basket(parcels::left_for_the_shop(instance, purchase)?)))
}

/// `None` for an offer that is not used.
fn offer_use(
    instance: &Instance,
    offer: usize,
    uses: &Use,
    tallies: &mut Tallies,
) -> Result<Option<OfferUse>, Violation> {
    let (shop, (items, paid)) = (&*instance.shop, offers::check(instance, offer, uses)?);
    if uses.times == 0 {
        return Ok(None);
    }
    let is_free = items.iter().all(|item| shop.prices[item.product] == 0);
    let each = |item: &Item| if is_free { 1 } else { i128::from(shop.prices[item.product]) };
    let weights: Vec<i128> = items.iter().map(|item| i128::from(item.count) * each(item)).collect();
    for (item, share) in items.iter().zip(share_out(paid, &weights)) {
        let tally = tallies.entry(item.product).or_default();
        tally.taken += i128::from(item.count);
        tally.paid += i128::from(share);
    }
    let checked_offer = &shop.offers[offer];
    let checked_places =
        if checked_offer.tells_places_apart() { &checked_offer.places[..] } else { &[] };
    let places = checked_places.iter().zip(uses.places.values());
    let surcharges = places.clone().flat_map(|(place, filling)| {
        filling
            .items
            .iter()
            .map(|(&product, &count)| i128::from(place.surcharge(product)) * i128::from(count))
    });
    Ok(Some(OfferUse {
        surcharge: narrow(surcharges.sum())?,
        offer: shop.offer_names.get(offer).to_owned(),
        times: uses.times as u64,
        paid,
        items: named(shop, &items),
        places: places.map(|(place, filling)| place_use(shop, place, filling)).collect(),
    }))
}

fn place_use(shop: &Shop, place: &CheckedPlace, filling: &Filling) -> PlaceUse {
    let off =
        |share: Share| if share.0 == Share::WHOLE { "free".into() } else { format!("{share} off") };
    let (reduced, terms) = match place.price {
        PlacePrice::Covered => (&Counts::new(), String::new()),
        PlacePrice::Each(0) => (&filling.items, "free".into()),
        PlacePrice::Each(price) => {
            (&filling.items, format!("at {} each", shop.format_amount(price)))
        }
        PlacePrice::PercentOff(share) => (&filling.items, off(share)),
        PlacePrice::Cheapest(_, share) => (&filling.cheapest, off(share)),
    };
    let [items, reduced] =
        [&filling.items, reduced].map(|counts| named(shop, &offers::listed(counts)));
    PlaceUse { items, reduced, terms }
}

fn add_singles(
    instance: &Instance,
    singles: &Counts,
    tallies: &mut Tallies,
    plan: &mut Plan,
) -> Result<(), Violation> {
    for Item { product, count } in offers::listed(singles) {
        let (name, wanted) =
            (instance.shop.product_names.get(product), instance.basket.count(product));
        if !instance.shop.is_priced(product) {
            return Err(Violation::Value(format!("product {} has no regular price", quoted(name))));
        }
        if !(0..=wanted).contains(&count) {
            let message =
                format!("{count} singles of product {}: the basket has {wanted}", quoted(name));
            return Err(Violation::Value(message));
        }
        let (tally, paid) =
            (tallies.entry(product).or_default(), count * instance.shop.prices[product]);
        tally.taken += i128::from(count);
        tally.paid += i128::from(paid);
        plan.singles.push(Single { product: name.to_owned(), count: count as u64, paid });
    }
    Ok(())
}

/// Fails unless the tallies are the basket, with any extra items that it allows.
fn check_counts(instance: &Instance, tallies: &Tallies, plan: &mut Plan) -> Result<(), Violation> {
    for (Item { product, count }, Tally { taken, .. }) in in_order(&instance.basket, tallies) {
        let (name, extra) = (instance.shop.product_names.get(product), narrow(taken)? - count);
        if extra < 0 || (extra > 0 && !instance.allows_extra()) {
            let message = format!("the plan buys {taken} of product {}, not {count}", quoted(name));
            return Err(Violation::Row(message));
        }
        if extra > 0 {
            plan.extra.push(Items { product: name.to_owned(), count: extra as u64 });
        }
    }
    Ok(())
}

/// No tally is negative, and they add up to an amount that fits.
fn lines(instance: &Instance, missing: &Counts, tallies: &Tallies) -> Vec<Line> {
    let shop = &*instance.shop;
    let taken = in_order(&instance.basket, tallies).filter(|(_, tally)| tally.taken > 0);
    let lines = taken.map(|(Item { product, count }, tally)| {
        let count = count - missing.get(&product).unwrap_or(&0);
        Line {
            product: shop.product_names.get(product).to_owned(),
            count: count as u64,
            regular: count * shop.prices[product],
            paid: tally.paid as i64,
            has_a_regular_price: shop.is_priced(product),
            bought: tally.taken as u64,
            regular_of_bought: tally.taken * i128::from(shop.prices[product]),
            is_only_from_sellers: !shop.sells(product),
        }
    });
    lines.collect()
}
