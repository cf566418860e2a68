//! Why an offer or a discount can't be used, in words.

use crate::pricing::Conflict;
use crate::shop::{CheckedDiscount, Instance};
use crate::text::{called, counted};

/// The reason, if one look at the offer and the basket shows it.
pub(super) fn shortage(instance: &Instance, offer: usize) -> Option<String> {
    let (shop, largest) = (&instance.shop, instance.largest());
    let (basket, checked_offer) = (&largest.basket, &shop.offers[offer]);
    if checked_offer.limit == Some(0) {
        let unpriced = checked_offer.products().find(|&product| !shop.is_priced(product));
        let unpriced = unpriced.filter(|_| checked_offer.seller.is_none());
        return Some(match unpriced.map(|at| called("product", shop.product_names.get(at))) {
            Some(product) => format!("it needs {product}, which has no regular price"),
            None => "its limit is 0".into(),
        });
    }
    if let Some(lack) =
        checked_offer.requires.iter().find_map(|condition| condition.lack(shop, basket))
    {
        return Some(format!("it {lack}"));
    }
    if instance.allows_extra() {
        return None;
    }
    let has = |count: i64| if count == 0 { "none".into() } else { format!("only {count}") };
    if let Some(item) =
        checked_offer.items.iter().find(|item| basket.count(item.product) < item.count)
    {
        let product = called("product", instance.shop.product_names.get(item.product));
        return Some(format!(
            "it needs {} x {product}, and the basket has {}",
            item.count,
            has(basket.count(item.product))
        ));
    }
    let (place, number) = checked_offer
        .places
        .iter()
        .zip(1..)
        .find(|numbered| basket.count_among(numbered.0) < numbered.0.min)?;
    let which =
        if checked_offer.places.len() > 1 { format!("its place {number}") } else { "it".into() };
    let (needed, found) = (counted(place.min, "item"), has(basket.count_among(place)));
    Some(format!("{which} needs {needed}, and of those that fit the basket has {found}"))
}

/// The same for a discount.
pub(super) fn discount_shortage(instance: &Instance, discount: usize) -> Option<String> {
    let (shop, largest) = (&instance.shop, instance.largest());
    let mut conditions = shop.discounts[discount].requires.iter();
    conditions
        .find_map(|condition| condition.lack(shop, &largest.basket))
        .map(|lack| format!("it {lack}"))
}

/// `conflict` is among the rules and one more, without a text, that asks for a use of the offer.
pub(super) fn clash(instance: &Instance, offer: usize, conflict: &Conflict) -> String {
    let offer = &instance.shop.offers[offer];
    forbidden(conflict).unwrap_or_else(|| match offer.least_worth() {
        _ if offer.seller.is_some() => "the sellers can't supply the basket with it".into(),
        0 => "the basket can't fill all its places at once".into(),
        worth => {
            format!(
                "the basket can't fill it with items worth {}",
                instance.shop.format_amount(worth)
            )
        }
    })
}

/// The same for a discount. If no rule forbids it, its `spend` is out of reach.
pub(super) fn discount_clash(instance: &Instance, discount: usize, conflict: &Conflict) -> String {
    let (shop, largest) = (&instance.shop, instance.largest());
    let CheckedDiscount { spend, scope, seller, .. } = &shop.discounts[discount];
    if let Some(seller) = seller {
        let (seller, spend) =
            (called("seller", shop.sellers.names.get(*seller)), shop.format_amount(*spend));
        return forbidden(conflict)
            .unwrap_or_else(|| format!("no plan has goods for {spend} from {seller}"));
    }
    let regular = match scope {
        Some(scope) => largest.basket.count_and_worth(shop, scope).1,
        None => largest.regular_price(),
    };
    let [spend, more] = [*spend, spend - regular].map(|amount| shop.format_amount(amount));
    forbidden(conflict)
        .unwrap_or_else(|| format!("it needs a spend of {spend}, so {more} more is needed"))
}

fn forbidden(conflict: &Conflict) -> Option<String> {
    let rules = conflict.rules.iter().filter(|rule| !rule.text.is_empty());
    let names: Vec<String> = rules.map(|rule| format!("\"{}\"", rule.name)).collect();
    match &names[..] {
        [] => None,
        [name] => Some(format!("the rule {name} forbids it")),
        _ => Some(format!("the rules {} together forbid it", names.join(", "))),
    }
}
