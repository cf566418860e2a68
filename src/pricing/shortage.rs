//! Finding the products that the sellers can't supply.

use std::collections::BTreeSet;

use super::subtotal::solve_and_recheck;
use super::task::Task;
use super::{Shortage, SolveError};
use crate::shop::{Instance, Item, Plan, Shop};
use crate::solver::Request;
use crate::text::{nearest, quoted};

/// A hint at the nearest name takes a search, which nothing may stop. So only so many get one.
const MOST_HINTS: usize = 100;

const IN_THE_WAY: &str = "other wants take the rest, or the terms or rules stand in the way";

/// The products that are short where as many items as possible are supplied. That also finds what
/// only a listing's `min` or a seller's `min_order` stands in the way of. `None` if the search for
/// that was stopped, and the stock alone shows none.
pub(super) fn find(
    instance: &Instance,
    request: &Request,
) -> Result<Option<Vec<Shortage>>, SolveError> {
    if instance.has_regular_prices() || instance.allows_partial() {
        return Ok(Some(Vec::new()));
    }
    let mut partial = instance.clone();
    partial.set_allow_partial(true);
    let task = Task { instance: &partial, rules: &[], goal: partial.leading_goal() };
    let found = match solve_and_recheck(task, request) {
        Err(SolveError::Overflow) => None,
        other => Some(other?).filter(|found| found.is_proven),
    };
    Ok(match found.and_then(|found| found.best) {
        Some(best) => Some(of_a_plan(instance, &best.plan, Supply::ProvenMost)),
        None => Some(beyond_the_stock(instance)).filter(|shortages| !shortages.is_empty()),
    })
}

/// Whether it is proven that no plan supplies more items.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Supply {
    ProvenMost,
    Unproven,
}

/// What a partial plan leaves out.
pub(super) fn of_a_plan(instance: &Instance, plan: &Plan, supply: Supply) -> Vec<Shortage> {
    let short = plan.missing.iter().filter_map(|missing| {
        let product = instance.shop.product_names.exact(&missing.product)?;
        let count = instance.basket.count(product);
        Some((Item { product, count }, count - missing.count as i64))
    });
    let alternatives = plan.missing.iter().filter_map(|missing| {
        let want =
            &instance.basket.alternatives[instance.basket.alternative_named(&missing.product)?];
        let (wanted, supplied) = (want.count as u64, want.count as u64 - missing.count);
        let in_stock = want.products.iter().map(|&product| match instance.shop.sells(product) {
            true => want.count,
            false => stock(instance, Item { product, count: want.count }),
        });
        let cause = match supply {
            _ if in_stock.sum::<i64>() as u64 == supplied => "that is all the stock",
            Supply::Unproven => "more is on sale, and another plan may have it",
            Supply::ProvenMost => IN_THE_WAY,
        };
        Some(Shortage { product: want.name.clone(), wanted, supplied, cause: cause.into() })
    });
    describe_all(instance, short, supply).into_iter().chain(alternatives).collect()
}

/// The products of which all the listings together have too few. This needs no search.
pub(super) fn beyond_the_stock(instance: &Instance) -> Vec<Shortage> {
    let items = instance.basket.items().iter().filter(|item| !instance.shop.sells(item.product));
    let short = items.filter(|&&item| stock(instance, item) < item.count);
    describe_all(instance, short.map(|&item| (item, stock(instance, item))), Supply::ProvenMost)
}

/// What the sellers have of the product, up to the wanted count.
fn stock(instance: &Instance, Item { product, count }: Item) -> i64 {
    let sellers = &instance.shop.sellers;
    let mut lots_seen = BTreeSet::new();
    let stock = |&listing: &usize| match sellers.listings[listing].lot {
        Some(lot) if !lots_seen.insert(lot) => 0,
        Some(lot) => sellers.lots[lot].stock.unwrap_or(count),
        None => sellers.listings[listing].stock.unwrap_or(count),
    };
    let listed: i64 = sellers.listings_of(product).iter().map(stock).sum();
    let in_offers = instance.shop.sellers_offers_with(product).map(|offer| {
        let offer = &instance.shop.offers[offer];
        let each =
            offer.items.iter().find(|item| item.product == product).map_or(0, |item| item.count);
        (each * offer.limit.unwrap_or(count).min(count)).min(count)
    });
    (listed + in_offers.sum::<i64>()).min(count)
}

/// Each item comes with how many of it are supplied.
fn describe_all(
    instance: &Instance,
    short: impl Iterator<Item = (Item, i64)>,
    supply: Supply,
) -> Vec<Shortage> {
    let (shop, has_rules) = (&instance.shop, !instance.all_rules().is_empty());
    let shared = instance.basket.most_served();
    let shortages = short.enumerate().map(|(at, (item, supplied))| {
        let is_sold = shop.sells(item.product);
        let cause = if !shop.is_on_sale(item.product) {
            unlisted(shop, item.product, at < MOST_HINTS)
        } else if !is_sold && supplied == stock(instance, item) {
            "that is all the stock".into()
        } else if supply == Supply::Unproven {
            "more is on sale, and another plan may have it".into()
        } else if is_sold {
            "the rules stand in the way".into()
        } else if shared.contains_key(&item.product) {
            IN_THE_WAY.into()
        } else if has_rules && instance.allows_partial() {
            "the rules or the sellers' terms stand in the way".into()
        } else if shop.sellers_offers_with(item.product).next().is_some()
            && !instance.allows_extra()
        {
            "more is in a seller's offer, which may need extra items to be allowed".into()
        } else {
            "a `min`, a `multiple` or a `min_order` stands in the way, which fillers may reach"
                .into()
        };
        let product = shop.product_names.get(item.product).to_owned();
        Shortage { product, wanted: item.count as u64, supplied: supplied as u64, cause }
    });
    shortages.collect()
}

fn unlisted(shop: &Shop, product: usize, gets_a_hint: bool) -> String {
    let is_to_be_had =
        |other: &&str| shop.wanted_product(other).is_ok_and(|product| shop.is_on_sale(product));
    let name = shop.product_names.get(product);
    let hint = || nearest(name, shop.product_names_near(name).filter(is_to_be_had));
    match gets_a_hint.then(hint).flatten() {
        Some(other) => format!("nobody lists it, and the nearest is {}", quoted(other)),
        None => "nobody lists it".into(),
    }
}
