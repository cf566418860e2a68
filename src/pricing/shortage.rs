//! Finding the products that the sellers can't supply.

use super::{Shortage, SolveError};
use crate::model::{Column, ColumnRole, Purpose, RowRole, formulate};
use crate::shop::{Instance, Item};
use crate::solver::{self, Request, Verdict};
use crate::text::{nearest, quoted};

/// A hint at the nearest name takes a search, which nothing may stop. So only so many get one.
const MOST_HINTS: usize = 100;

/// The products that are short where as many items as possible are supplied. That also finds what
/// only a listing's `min` or a seller's `min_order` stands in the way of.
pub(super) fn find(instance: &Instance, request: &Request) -> Result<Vec<Shortage>, SolveError> {
    if instance.has_regular_prices() {
        return Ok(Vec::new());
    }
    let mut formulation = formulate(instance, &[], None, Purpose::Solve)?;
    formulation.columns.iter_mut().for_each(|column| column.cost = 0);
    // A missing item is a single that costs 1, and nothing else costs anything.
    let mut missing = Vec::new();
    for row in &mut formulation.rows {
        let RowRole::Product(product) = row.role else { break };
        if !instance.shop.sells(product) {
            let (role, column) = (ColumnRole::Single(product), formulation.columns.len());
            formulation.columns.push(Column { role, cost: 1, upper: row.constant });
            row.terms.push((column, 1));
            missing.push((Item { product, count: row.constant }, column));
        }
    }
    let answer = solver::solve(&formulation.problem(), request);
    let (Verdict::Reached { .. }, Some(values)) = (answer.verdict, answer.values) else {
        return Ok(beyond_the_stock(instance));
    };
    let missing = missing.into_iter().filter(|&(_, column)| values[column] > 0);
    Ok(describe_all(instance, missing.map(|(item, column)| (item, item.count - values[column]))))
}

/// The products of which all the listings together have too few. This needs no search.
pub(super) fn beyond_the_stock(instance: &Instance) -> Vec<Shortage> {
    let items = instance.basket.items().iter().filter(|item| !instance.shop.sells(item.product));
    let short = items.filter(|&&item| stock(instance, item) < item.count);
    describe_all(instance, short.map(|&item| (item, stock(instance, item))))
}

/// What is listed of the product, up to the wanted count.
fn stock(instance: &Instance, Item { product, count }: Item) -> i64 {
    let sellers = &instance.shop.sellers;
    let stocks =
        sellers.listings_of(product).iter().map(|&listing| sellers.listings[listing].stock);
    stocks.map(|stock| stock.unwrap_or(count)).sum::<i64>().min(count)
}

/// Each item comes with how many of it are supplied.
fn describe_all(instance: &Instance, short: impl Iterator<Item = (Item, i64)>) -> Vec<Shortage> {
    let numbered = short.enumerate();
    numbered
        .map(|(at, (item, supplied))| describe(instance, item, supplied, at < MOST_HINTS))
        .collect()
}

fn describe(instance: &Instance, item: Item, supplied: i64, gets_a_hint: bool) -> Shortage {
    let (shop, name) = (&instance.shop, instance.shop.product_names.get(item.product));
    let is_listed = |product: usize| !shop.sellers.listings_of(product).is_empty();
    let cause = if !is_listed(item.product) {
        let is_to_be_had = |other: &&str| {
            shop.wanted_product(other).is_ok_and(|known| shop.sells(known) || is_listed(known))
        };
        let hint = || nearest(name, shop.product_names_near(name).filter(is_to_be_had));
        match gets_a_hint.then(hint).flatten() {
            Some(other) => format!("nobody lists it, and the nearest is {}", quoted(other)),
            None => "nobody lists it".into(),
        }
    } else if supplied == stock(instance, item) {
        "that is all the stock".into()
    } else {
        "a `min` or a `min_order` stands in the way, which fillers may reach".into()
    };
    Shortage {
        product: name.to_owned(),
        wanted: item.count as u64,
        supplied: supplied as u64,
        cause,
    }
}
