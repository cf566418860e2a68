//! The recheck of the fillers, and of what is ordered from sellers.

use std::collections::BTreeMap;

use super::shares::share_out;
use super::{Tallies, named, offers};
use crate::shop::purchase::{Counts, Purchase, Violation, add_count, narrow};
use crate::shop::{CheckedListing, Instance, Item, Parcel, ParcelItem, Plan, Shop};
use crate::text::quoted;

/// What is left to buy from the shop itself: the basket with the fillers, less the listings.
pub(super) fn left_for_the_shop(
    instance: &Instance,
    purchase: &Purchase,
) -> Result<Vec<Item>, Violation> {
    let shop = &*instance.shop;
    let name = |product: usize| quoted(shop.product_names.get(product));
    let mut counts: Counts =
        instance.basket.items().iter().map(|item| (item.product, item.count)).collect();
    for (&product, &count) in &purchase.fillers {
        let most = instance.fillers.get(&product).copied().unwrap_or(0);
        if !(0..=most).contains(&count) {
            let name = name(product);
            return Err(Violation::Value(format!("{count} fillers of {name}: the most is {most}")));
        }
        add_count(&mut counts, product, count);
    }
    for (&listing, &count) in &purchase.listings {
        let CheckedListing { seller, product, stock, min, .. } = shop.sellers.listings[listing];
        if count != 0 && !(min.max(1)..=stock.unwrap_or(i64::MAX)).contains(&count) {
            let (name, seller) = (name(product), quoted(shop.sellers.names.get(seller)));
            let message =
                format!("{count} of {name} from {seller} don't fit its `min` and `stock`");
            return Err(Violation::Value(message));
        }
        add_count(&mut counts, product, -count);
    }
    if let Some((&product, _)) = counts.iter().find(|entry| *entry.1 < 0) {
        let message = format!("the plan orders more of product {} than is wanted", name(product));
        return Err(Violation::Row(message));
    }
    Ok(counts.into_iter().map(|(product, count)| Item { product, count }).collect())
}

/// Adds the fillers and the parcels to the plan, and the parcels' cost to the tallies.
pub(super) fn add(
    shop: &Shop,
    purchase: &Purchase,
    tallies: &mut Tallies,
    plan: &mut Plan,
) -> Result<(), Violation> {
    plan.fillers = named(shop, &offers::listed(&purchase.fillers));
    let mut by_seller: BTreeMap<usize, Vec<(CheckedListing, i64)>> = BTreeMap::new();
    for (&listing, &count) in purchase.listings.iter().filter(|entry| *entry.1 != 0) {
        let listing = shop.sellers.listings[listing];
        by_seller.entry(listing.seller).or_default().push((listing, count));
    }
    for (seller, bought) in by_seller {
        let costs: Vec<i128> = bought
            .iter()
            .map(|(listing, count)| i128::from(listing.price) * i128::from(*count))
            .collect();
        let goods = narrow(costs.iter().sum())?;
        let (terms, name) = (&shop.sellers.terms[seller], shop.sellers.names.get(seller));
        if goods < terms.min_order() {
            let [goods, least] =
                [goods, terms.min_order()].map(|amount| shop.format_amount(amount));
            let name = quoted(name);
            let message =
                format!("the goods from {name} cost {goods}, below its minimum of {least}");
            return Err(Violation::Row(message));
        }
        let is_free = terms.free_from().is_some_and(|threshold| goods >= threshold);
        let shipping = if is_free { 0 } else { terms.shipping() };
        plan.price = narrow(i128::from(plan.price) + i128::from(goods) + i128::from(shipping))?;

        let counts: Vec<i128> = bought.iter().map(|entry| entry.1.into()).collect();
        let shares = share_out(shipping, if goods > 0 { &costs } else { &counts });
        let mut items = Vec::new();
        for ((listing, count), (cost, share)) in bought.into_iter().zip(costs.iter().zip(shares)) {
            let tally = tallies.entry(listing.product).or_default();
            tally.taken += i128::from(count);
            tally.paid += cost + i128::from(share);
            let product = shop.product_names.get(listing.product).to_owned();
            items.push(ParcelItem { product, count: count as u64, price: listing.price });
        }
        plan.parcels.push(Parcel { seller: name.to_owned(), items, goods, shipping });
    }
    Ok(())
}
