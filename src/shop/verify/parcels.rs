//! The recheck of the fillers, and of what is ordered from sellers.

use std::collections::BTreeMap;

use super::offers;
use super::shares::share_out;
use super::tally::{Tallies, named};
use crate::shop::purchase::{Counts, Purchase, Violation, add_count, narrow};
use crate::shop::{
    CheckedListing, Instance, Item, ListingCell, Measure, Parcel, ParcelItem, Plan, SellerTerms,
    Shop,
};
use crate::text::quoted;

/// What is left to buy from the shop itself: the basket with the fillers, less the listings and
/// what is missing.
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
    for (&product, &count) in purchase.missing.iter().filter(|(_, count)| **count != 0) {
        if !instance.allows_partial() || !(0..=instance.basket.count(product)).contains(&count) {
            return Err(Violation::Value(format!(
                "the plan can't leave out {count} of {}",
                name(product)
            )));
        }
        add_count(&mut counts, product, -count);
    }
    let mut from_lots = Counts::new();
    for (&listing, &count) in purchase.listings.iter().filter(|(_, count)| **count != 0) {
        let CheckedListing { seller, product, stock, min, multiple, lot, .. } =
            shop.sellers.listings[listing];
        let misfit = |what: &str| {
            let (name, seller) = (name(product), quoted(shop.sellers.names.get(seller)));
            Err(Violation::Value(format!("{count} of {name} from {seller} don't fit {what}")))
        };
        if !(min.max(1)..=stock.unwrap_or(i64::MAX)).contains(&count) {
            return misfit("its `min` and `stock`");
        }
        if count % multiple != 0 {
            return misfit("its `multiple`");
        }
        if let Some(lot) = lot {
            add_count(&mut from_lots, lot, count);
            if shop.sellers.lots[lot].stock.is_some_and(|stock| from_lots[&lot] > stock) {
                return misfit("what is left of its lot");
            }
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
    plan.missing = named(shop, &offers::listed(&purchase.missing));
    let mut by_seller: BTreeMap<usize, Vec<Bought>> = BTreeMap::new();
    for (&index, &count) in purchase.listings.iter().filter(|(_, count)| **count != 0) {
        let listing = shop.sellers.listings[index];
        by_seller.entry(listing.seller).or_default().push(Bought { index, listing, count });
    }
    for (seller, bought) in by_seller {
        let each = |of_one: fn(&CheckedListing) -> i64| -> Vec<i128> {
            bought
                .iter()
                .map(|item| i128::from(of_one(&item.listing)) * i128::from(item.count))
                .collect()
        };
        let (costs, counts, weights) = (
            each(|listing| listing.price),
            each(|_| 1),
            each(|listing| listing.weight.unwrap_or(0)),
        );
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
        let shipping = shipping(terms, [&costs, &counts, &weights].map(|each| each.iter().sum()));
        plan.price = narrow(i128::from(plan.price) + i128::from(goods) + i128::from(shipping))?;

        let shares = share_out(shipping, if goods > 0 { &costs } else { &counts });
        for (item, (cost, share)) in bought.iter().zip(costs.iter().zip(shares)) {
            let tally = tallies.entry(item.listing.product).or_default();
            tally.taken += i128::from(item.count);
            tally.paid += cost + i128::from(share);
        }
        plan.notes.extend(doubts_on_stock(shop, &bought));
        let items = bought.iter().map(|item| parcel_item(shop, item)).collect();
        plan.parcels.push(Parcel { seller: name.to_owned(), items, goods, shipping });
    }
    Ok(())
}

struct Bought {
    index: usize,
    listing: CheckedListing,
    count: i64,
}

/// `sizes` has the parcel's size by each measure.
fn shipping(terms: &SellerTerms, sizes: [i128; 3]) -> i64 {
    if terms.free_from().is_some_and(|threshold| sizes[Measure::Goods as usize] >= threshold.into())
    {
        return 0;
    }
    let highest_reached = |measure: Measure| {
        terms
            .steps
            .iter()
            .rfind(|step| step.measure == measure && sizes[measure as usize] >= step.from.into())
    };
    Measure::ALL
        .into_iter()
        .filter_map(highest_reached)
        .map(|step| step.shipping)
        .max()
        .unwrap_or(terms.shipping())
}

fn parcel_item(shop: &Shop, &Bought { index, listing, count }: &Bought) -> ParcelItem {
    let origin = shop.sellers.origins[index].as_ref();
    let seller = shop.sellers.names.get(listing.seller);
    let cells = origin.iter().flat_map(|origin| origin.cells()).map(|(column, text)| ListingCell {
        heading: column.heading.clone(),
        text: if column.names_the_seller { seller } else { text }.to_owned(),
        is_a_detail: column.is_a_detail,
        names_the_seller: column.names_the_seller,
    });
    ParcelItem {
        product: shop.product_names.get(listing.product).to_owned(),
        count: count as u64,
        price: listing.price,
        listing: shop.sellers.number_of(index),
        file: origin.map(|origin| origin.file.name.clone()),
        line: origin.map(|origin| origin.line),
        cells: cells.collect(),
    }
}

/// Listings of one product with different `min`s look like price breaks, which often share a stock.
fn doubts_on_stock(shop: &Shop, parcel: &[Bought]) -> Vec<String> {
    let mut by_product: BTreeMap<usize, Vec<&Bought>> = BTreeMap::new();
    for item in parcel.iter().filter(|item| item.listing.lot.is_none()) {
        by_product.entry(item.listing.product).or_default().push(item);
    }
    let doubt = |(product, breaks): (usize, Vec<&Bought>)| {
        let count: i64 = breaks.iter().map(|item| item.count).sum();
        let stock = breaks.iter().map(|item| item.listing.stock.unwrap_or(i64::MAX)).max()?;
        let are_breaks =
            breaks.iter().any(|item| item.listing.min.max(1) != breaks[0].listing.min.max(1));
        let [name, seller] =
            [shop.product_names.get(product), shop.sellers.names.get(breaks[0].listing.seller)]
                .map(quoted);
        (are_breaks && count > stock).then(|| {
            format!(
                "the plan buys {count} of {name} from {seller}, over price breaks whose largest stock is {stock}; \
                 if they share one stock, give them the same `lot`"
            )
        })
    };
    by_product.into_iter().filter_map(doubt).collect()
}
