//! What each variable stands for, in words. Amounts are in minor units, as in the model.

use super::{Column, ColumnRole};
use crate::shop::{Bundle, Choice, Instance, PlacePrice, Pricing, Shop};

/// A longer list is cut short by whoever shows it anyway.
const LONGEST_LIST: usize = 200;

pub(crate) fn meaning(instance: &Instance, column: &Column) -> String {
    let shop = &instance.shop;
    let (product, offer_name) = (|it| shop.product_names.get(it), |it| shop.offer_names.get(it));
    let in_place = |kind: &str, offer, place: usize, filler| {
        let (filler, place, offer) = (product(filler), place + 1, offer_name(offer));
        format!("{kind}items of \"{filler}\" in place {place} of offer \"{offer}\"")
    };
    let note =
        |verb: &str| if column.upper == 0 { format!(" (can't be {verb})") } else { String::new() };
    match column.role {
        ColumnRole::Offer(offer) => {
            let contents = describe(shop, &shop.offers[offer]);
            format!("uses of offer \"{}\"{}: {contents}", offer_name(offer), note("used"))
        }
        ColumnRole::Single(single) => {
            format!("items of \"{}\" at the regular price", product(single))
        }
        ColumnRole::Fill { offer, place, product } => {
            let has_cheapest =
                matches!(shop.offers[offer].choices[place].price, PlacePrice::Cheapest(..));
            in_place(if has_cheapest { "full-price " } else { "" }, offer, place, product)
        }
        ColumnRole::Cheapest { offer, place, product } => {
            in_place("reduced ", offer, place, product)
        }
        ColumnRole::Arc { .. } => unreachable!("an exported model has no arcs"),
        ColumnRole::Used(offer) => format!("1 if offer \"{}\" is used, else 0", offer_name(offer)),
        ColumnRole::Take(discount) => {
            format!(
                "1 if discount \"{}\" is taken, else 0{}",
                shop.discount_names.get(discount),
                note("taken")
            )
        }
        ColumnRole::Variable(variable) => {
            format!("the variable \"{}\"", instance.variables[variable].name)
        }
        ColumnRole::Subtotal => "what the offers and singles cost".into(),
        ColumnRole::Helper(helper, ..) => helper.meaning.into(),
    }
}

fn describe(shop: &Shop, bundle: &Bundle) -> String {
    let fixed = bundle
        .items
        .iter()
        .map(|it| format!("{} x \"{}\"", it.count, shop.product_names.get(it.product)));
    let parts = fixed.chain(bundle.choices.iter().map(|choice| describe_place(shop, choice)));
    let parts: Vec<String> = parts.take(LONGEST_LIST).collect();
    let mut text = if parts.is_empty() { "nothing".into() } else { parts.join(" + ") };
    text += &match bundle.pricing {
        Pricing::Fixed(price) => format!(" for {price}"),
        Pricing::PercentOff(share) => format!(" at {share} off"),
        Pricing::AmountOff(amount) => format!(" at {amount} off"),
        Pricing::Regular => String::new(),
    };
    text.extend((bundle.spend > 0).then(|| format!(", spend {}", bundle.spend)));
    text.extend(bundle.limit.map(|limit| format!(", limit {limit}")));
    text
}

fn describe_place(shop: &Shop, choice: &Choice) -> String {
    let size = match choice.max {
        None => format!("{} or more", choice.min),
        Some(max) if max > choice.min => format!("{} to {max}", choice.min),
        Some(count) => count.to_string(),
    };
    let price = match choice.price {
        PlacePrice::Covered => String::new(),
        PlacePrice::Each(price) => format!(" ({price} each)"),
        PlacePrice::PercentOff(share) => format!(" ({share} off)"),
        PlacePrice::Cheapest(count, share) => format!(" (the cheapest {count} at {share} off)"),
    };
    let from = choice.from.iter().take(LONGEST_LIST).map(|&it| shop.product_names.get(it));
    format!("any {size}{price} of \"{}\"", from.collect::<Vec<_>>().join("\", \""))
}
