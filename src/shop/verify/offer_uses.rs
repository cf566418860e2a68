//! An offer's uses as a plan shows them.

use super::offers;
use super::shares::share_out;
use super::tally::{Tallies, named};
use crate::shop::purchase::{Counts, Filling, Use, Violation, narrow};
use crate::shop::{CheckedPlace, Instance, Item, OfferUse, PlacePrice, PlaceUse, Share, Shop};

/// Checks them, and shares their price among the tallies. `None` for an offer that is not used.
pub(super) fn offer_use(
    instance: &Instance,
    offer: usize,
    uses: &Use,
    tallies: &mut Tallies,
) -> Result<Option<OfferUse>, Violation> {
    let (shop, (items, paid)) = (&*instance.shop, offers::check(instance, offer, uses)?);
    if uses.times == 0 {
        return Ok(None);
    }
    let is_by_count = items.iter().all(|item| shop.prices[item.product] == 0)
        || items.iter().any(|item| !shop.sells(item.product));
    let each = |item: &Item| if is_by_count { 1 } else { i128::from(shop.prices[item.product]) };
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
