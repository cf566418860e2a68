//! What each product cost, want by want.

use std::collections::BTreeMap;

use super::shares::share_out;
use super::tally::{Tallies, Tally, in_order};
use crate::shop::purchase::Purchase;
use crate::shop::{Instance, Item, Line};

/// Some of a product's items, and the alternative that they serve.
struct Part<'a> {
    want: Option<&'a str>,
    count: i64,
    /// With any fillers and extra items.
    bought: i128,
}

/// No tally is negative, and they add up to an amount that fits.
pub(super) fn of(instance: &Instance, purchase: &Purchase, tallies: &Tallies) -> Vec<Line> {
    let (shop, mut serving) = (&*instance.shop, BTreeMap::<usize, Vec<Part>>::new());
    for (&alternative, served) in &purchase.served {
        let want = Some(&*instance.basket.alternatives[alternative].name);
        for (&product, &count) in served {
            serving.entry(product).or_default().push(Part { want, count, bought: count.into() });
        }
    }
    let mut lines = Vec::new();
    for (Item { product, count }, Tally { taken, paid }) in in_order(&instance.basket, tallies) {
        let mut parts = serving.remove(&product).unwrap_or_default();
        let count = count - purchase.missing.get(&product).unwrap_or(&0);
        let bought = taken - parts.iter().map(|part| part.bought).sum::<i128>();
        parts.insert(0, Part { want: None, count, bought });
        parts.retain(|part| part.bought > 0);
        let shares = match parts.len() {
            0 | 1 => vec![paid as i64],
            _ => share_out(paid as i64, &Vec::from_iter(parts.iter().map(|part| part.bought))),
        };
        lines.extend(parts.into_iter().zip(shares).map(|(Part { want, count, bought }, paid)| {
            Line {
                product: shop.product_names.get(product).to_owned(),
                count: count as u64,
                regular: count * shop.prices[product],
                paid,
                want: want.map(str::to_owned),
                has_a_regular_price: shop.is_priced(product),
                bought: bought as u64,
                regular_of_bought: bought * i128::from(shop.prices[product]),
                is_only_from_sellers: !shop.sells(product),
            }
        }));
    }
    lines
}
