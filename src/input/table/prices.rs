//! A price list: products with their regular prices, and perhaps their groups.

use super::layout::{Expected, Table};
use super::numbers::price;
use super::rows::{LongCell, Row};
use super::{Column, GivenColumns};
use crate::error::Fault;
use crate::shop::Shop;
use crate::shop::names::Names;
use crate::text::quoted;

/// Adds the list's products to the shop, and returns warnings. Of several columns that could hold
/// the product, the one with the `mentioned` names is used.
pub(in crate::input) fn read(
    text: &str,
    shop: &mut Shop,
    mentioned: &Names,
    given: &mut GivenColumns,
) -> Result<Vec<Fault>, Fault> {
    let table = Table::find(text, Expected { number: Column::Price, known: mentioned }, given)?;
    let (group_column, decimals) = (table.column(Column::Group, given)?, shop.decimals());
    let is_lost = |cell: &LongCell| {
        let is_price = |piece: &&str| price(piece, decimals).is_ok();
        let in_first_line =
            table.number.checked_sub(cell.column).and_then(|at| cell.lines[0].get(at));
        let mut pieces =
            cell.lines[1..].iter().flat_map(|line| line.get(table.number)).chain(in_first_line);
        cell.is_as_wide_as_a_row && pieces.any(is_price)
    };
    let mut members = Vec::new();
    for row in table.rows(is_lost) {
        if row.is_comment() {
            continue;
        }
        let product = add_row(&row, &table, shop)?;
        let group = group_column.and_then(|column| row.get(column));
        members.extend(group.map(|cell| (cell.text.clone(), cell.span.clone(), product)));
    }
    // Only now are all the names known that a group's could clash with.
    for (group, span, product) in members {
        shop.add_to_group(&group, [product]).map_err(|fault| fault.at(span))?;
    }
    Ok(table.skipped_header().into_iter().collect())
}

fn add_row(row: &Row, table: &Table, shop: &mut Shop) -> Result<usize, Fault> {
    table.check_shape(row)?;
    let name = row.get(table.product).ok_or_else(|| row.fault("this row has no product"))?;
    let cell = row.get(table.number);
    let cell = cell.ok_or_else(|| row.fault(format!("{} has no price", quoted(&name.text))))?;
    let price = price(&cell.text, shop.decimals()).map_err(|fault| fault.at(cell.span.clone()))?;
    match shop.product_names.same(&name.text) {
        Some(product) if shop.prices[product] == price => Ok(product),
        Some(product) => {
            let [first, second] = [shop.prices[product], price].map(|it| shop.format_amount(it));
            let message = format!("{} has two prices, {first} and {second}", quoted(&name.text));
            Err(Fault::new(message).at(cell.span.clone()))
        }
        None => {
            let added = shop.add_named_product(name.text.to_string(), price);
            added.map_err(|fault| fault.at(name.span.clone()))
        }
    }
}
