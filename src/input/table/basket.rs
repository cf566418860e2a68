//! A basket as a table of products and quantities.

use super::layout::{Expected, Table, holds_a_product_row};
use super::numbers::quantity;
use super::rows::{Cell, IsLost, LongCell, Row};
use super::{Column, GivenColumns};
use crate::error::Fault;
use crate::shop::{Basket, Shop};
use crate::text::quoted;

/// The basket, and warnings about it.
pub(in crate::input) fn read(
    text: &str,
    shop: &Shop,
    given: &mut GivenColumns,
) -> Result<(Basket, Vec<Fault>), Fault> {
    let table = find(text, shop, given)?;
    let mut warnings: Vec<Fault> = table.skipped_header().into_iter().collect();
    let (mut basket, mut first_id) = (Basket::default(), None);
    let mut id_column = table.column(Column::Basket, given).unwrap_or(None);
    for row in table.rows(is_lost(shop)) {
        if is_aside(&row, &table, shop, || Some(basket.items().iter().map(|it| it.count).sum())) {
            continue;
        }
        add_row(&row, &table, shop, &mut basket)?;
        if let Some(id) = id_column.and_then(|column| row.get(column))
            && *first_id.get_or_insert_with(|| id.text.clone()) != id.text
        {
            let fault = Fault::new("this file holds several baskets, and they are priced as one");
            warnings.push(fault.at(id.span.clone()).help("`shopilp batch` prices each on its own"));
            id_column = None;
        }
    }
    Ok((basket, warnings))
}

pub(super) fn find<'a>(
    text: &'a str,
    shop: &Shop,
    given: &mut GivenColumns,
) -> Result<Table<'a>, Fault> {
    Table::find(text, Expected { number: Column::Quantity, known: &shop.product_names }, given)
}

pub(super) fn is_lost(shop: &Shop) -> impl IsLost + Copy {
    |cell: &LongCell| holds_a_product_row(cell, &shop.product_names)
}

/// Whether the row is a comment, or a spreadsheet's total that matches the `sum` above it.
pub(super) fn is_aside(
    row: &Row,
    table: &Table,
    shop: &Shop,
    sum: impl Fn() -> Option<i64>,
) -> bool {
    let Some(label) = row.get(table.product).or(row.get(0)) else { return false };
    let is_sum = |cell: &Cell| quantity(&cell.text).ok().zip(sum()).is_some_and(|it| it.0 == it.1);
    let is_aside =
        row.is_comment() || (is_total(label) && row.get(table.number).is_none_or(is_sum));
    is_aside && row.damage.is_none() && !shop.product_names.knows(&label.text)
}

fn is_total(label: &Cell) -> bool {
    let label = label.text.trim_end_matches(':');
    let words = ["total", "totals", "grand total", "sum", "summe"];
    words.iter().any(|word| word.eq_ignore_ascii_case(label))
}

pub(super) fn add_row(
    row: &Row,
    table: &Table,
    shop: &Shop,
    basket: &mut Basket,
) -> Result<(), Fault> {
    table.check_shape(row)?;
    let name = row.get(table.product).ok_or_else(|| row.fault("this row has no product"))?;
    let product = shop.product(&name.text).map_err(|fault| fault.at(name.span.clone()))?;
    let cell = row.get(table.number);
    let cell = cell.ok_or_else(|| row.fault(format!("{} has no quantity", quoted(&name.text))))?;
    let added = quantity(&cell.text).and_then(|count| basket.add(shop, product, count));
    added.map_err(|fault| fault.at(cell.span.clone()))
}
