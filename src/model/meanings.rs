//! What each variable stands for, in words. Amounts are in minor units, as in the model.

use super::roles::{Description, NamePart};
use super::{Column, ColumnRole};
use crate::shop::{CheckedOffer, CheckedPlace, Instance, PlacePrice, Pricing, Shop};

/// A longer list is cut short by whoever shows it anyway.
const LONGEST_LIST: usize = 200;

pub(crate) fn meaning(instance: &Instance, column: &Column) -> String {
    let Description { owner, number, meaning, .. } = column.role.description();
    let parts = owner.parts(number, instance);
    // The pieces between the braces are every second one.
    let pieces = meaning.split(['{', '}']).enumerate().map(|(at, piece)| {
        match (at % 2 == 1).then(|| piece.parse().map(|part: usize| &parts[part])) {
            None => piece.to_owned(),
            Some(Ok(NamePart::Name(name, _))) => format!("\"{name}\""),
            Some(Ok(NamePart::Number(number))) => number.to_string(),
            Some(Err(_)) => remark(&instance.shop, column),
        }
    });
    pieces.collect()
}

/// What a column's role alone doesn't say.
fn remark(shop: &Shop, column: &Column) -> String {
    let if_unusable = |text: &'static str| if column.upper == 0 { text } else { "" };
    match column.role {
        ColumnRole::Offer(offer) => {
            format!("{}: {}", if_unusable(" (can't be used)"), describe(shop, &shop.offers[offer]))
        }
        ColumnRole::Fill { offer, place, .. } => match shop.offers[offer].places[place].price {
            PlacePrice::Cheapest(..) => "full-price ".into(),
            _ => String::new(),
        },
        ColumnRole::Buy { each: 1, .. } => String::new(),
        ColumnRole::Buy { each, .. } => format!("packs of {each} "),
        ColumnRole::Arc { load, .. } => {
            format!("{} full-price and {} reduced items", load.paid, load.cheapest)
        }
        _ => if_unusable(" (can't be taken)").into(),
    }
}

fn describe(shop: &Shop, offer: &CheckedOffer) -> String {
    let fixed = offer
        .items
        .iter()
        .map(|item| format!("{} x \"{}\"", item.count, shop.product_names.get(item.product)));
    let parts = fixed.chain(offer.places.iter().map(|place| describe_place(shop, place)));
    let parts: Vec<String> = parts.take(LONGEST_LIST).collect();
    let mut text = if parts.is_empty() { "nothing".into() } else { parts.join(" + ") };
    text += &match offer.pricing {
        Pricing::Fixed(price) => format!(" for {price}"),
        Pricing::PercentOff(share) => format!(" at {share} off"),
        Pricing::AmountOff(amount) => format!(" at {amount} off"),
        Pricing::Regular => String::new(),
    };
    text.extend((offer.spend > 0).then(|| format!(", spend {}", offer.spend)));
    text.extend((!offer.requires.is_empty()).then_some(", if the basket meets its conditions"));
    text.extend(offer.seller.map(|seller| format!(" from \"{}\"", shop.sellers.names.get(seller))));
    text.extend(offer.limit.map(|limit| format!(", limit {limit}")));
    text
}

fn describe_place(shop: &Shop, place: &CheckedPlace) -> String {
    let size = match place.max {
        None => format!("{} or more", place.min),
        Some(max) if max > place.min => format!("{} to {max}", place.min),
        Some(count) => count.to_string(),
    };
    let price = match place.price {
        PlacePrice::Covered => String::new(),
        PlacePrice::Each(price) => format!(" ({price} each)"),
        PlacePrice::PercentOff(share) => format!(" ({share} off)"),
        PlacePrice::Cheapest(count, share) => format!(" (the cheapest {count} at {share} off)"),
    };
    let from = place.from.iter().take(LONGEST_LIST).map(|&product| shop.product_names.get(product));
    let surcharges = place.surcharges.iter().take(LONGEST_LIST);
    let surcharges = surcharges
        .map(|it| format!(" (+{} for \"{}\")", it.amount, shop.product_names.get(it.product)));
    format!(
        "any {size}{price} of \"{}\"{}",
        Vec::from_iter(from).join("\", \""),
        String::from_iter(surcharges)
    )
}
