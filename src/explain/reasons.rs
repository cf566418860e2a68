//! Why an offer can't be used, in words.

use crate::pricing::Conflict;
use crate::shop::Instance;
use crate::text::{called, counted};

/// The reason, if one look at the offer and the basket shows it.
pub(super) fn shortage(instance: &Instance, offer: usize) -> Option<String> {
    let (shop, largest) = (&instance.shop, instance.with_all_fillers());
    let (basket, bundle) = (&largest.basket, &shop.offers[offer]);
    if let Some(product) = bundle.products().find(|&product| !shop.is_priced(product)) {
        let product = called("product", shop.product_names.get(product));
        return Some(format!("it needs {product}, which has no regular price"));
    }
    if bundle.limit == Some(0) {
        return Some("its limit is 0".into());
    }
    if instance.allows_extra() {
        return None;
    }
    let has = |count: i64| if count == 0 { "none".into() } else { format!("only {count}") };
    if let Some(item) = bundle.items.iter().find(|item| basket.count(item.product) < item.count) {
        let product = called("product", instance.shop.product_names.get(item.product));
        return Some(format!(
            "it needs {} x {product}, and the basket has {}",
            item.count,
            has(basket.count(item.product))
        ));
    }
    let (place, number) =
        bundle.choices.iter().zip(1..).find(|it| basket.count_among(it.0) < it.0.min)?;
    let which = if bundle.choices.len() > 1 { format!("its place {number}") } else { "it".into() };
    let (needed, found) = (counted(place.min, "item"), has(basket.count_among(place)));
    Some(format!("{which} needs {needed}, and of those that fit the basket has {found}"))
}

/// `conflict` is among the rules and one more, without a text, that asks for a use of the offer.
pub(super) fn clash(instance: &Instance, offer: usize, conflict: &Conflict) -> String {
    let rules = conflict.rules.iter().filter(|rule| !rule.text.is_empty());
    let names: Vec<String> = rules.map(|rule| format!("\"{}\"", rule.name)).collect();
    let worth = instance.shop.offers[offer].least_worth();
    match &names[..] {
        [] if worth > 0 => {
            format!(
                "the basket can't fill it with items worth {}",
                instance.shop.format_amount(worth)
            )
        }
        [] => "the basket can't fill all its places at once".into(),
        [name] => format!("the rule {name} forbids it"),
        _ => format!("the rules {} together forbid it", names.join(", ")),
    }
}
