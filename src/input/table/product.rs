//! The product that a row's cells name between them.

use super::body::Table;
use super::numbers::is_rounded_code;
use super::platforms::is_default_option;
use super::role::Column;
use super::rows::{Cell, Row};
use crate::advice::advice;
use crate::error::Fault;
use crate::shop::Shop;
use crate::text::quoted;

pub(super) struct Match<'r> {
    pub product: usize,
    /// The first cell that names it.
    pub cell: &'r Cell<'r>,
    /// A product cell that names nothing, unless that is only a description.
    pub unmatched: Option<&'r Cell<'r>>,
}

impl Match<'_> {
    /// The note on a row whose cells match only in part.
    pub fn doubt(&self) -> Option<Fault> {
        let unmatched = self.unmatched?;
        let [unknown, known] = [unmatched, self.cell].map(|cell| quoted(&cell.text));
        Some(unmatched.blame(Fault::new(format!(
            "{unknown} names no product, so this row is matched by {known} alone"
        ))))
    }
}

pub(super) fn find<'r>(row: &'r Row, table: &Table<'r>, shop: &Shop) -> Result<Match<'r>, Fault> {
    struct Found<'r> {
        products: Vec<usize>,
        column: usize,
        cell: &'r Cell<'r>,
    }
    let (mut found, mut unmatched) = (None::<Found>, None);
    for (column, cell) in table.product_cells(row) {
        let products =
            products_named(row, column, table, shop).map_err(|fault| cell.blame(fault))?;
        match &mut found {
            _ if products.is_empty() => {
                unmatched = unmatched.or((!table.columns.need_not_match(column)).then_some(cell));
            }
            None => found = Some(Found { products, column, cell }),
            Some(first) => {
                first.products.retain(|product| products.contains(product));
                if first.products.is_empty() {
                    return Err(two_products(row, [first.column, column], table));
                }
            }
        }
    }
    let Found { products, cell, .. } = found.ok_or_else(|| unknown_product(row, table, shop))?;
    let product =
        shop.one_for_a_basket(&cell.text, &products).map_err(|fault| cell.blame(fault))?;
    Ok(Match { product, cell, unmatched })
}

/// What one cell could mean. A title goes with the row's options.
fn products_named(
    row: &Row,
    column: usize,
    table: &Table,
    shop: &Shop,
) -> Result<Vec<usize>, Fault> {
    let cell = &row.cells[column];
    let options =
        if table.columns.title == Some(column) { table.options(row) } else { String::new() };
    if !options.is_empty() {
        let variant = shop.products_named(&format!("{} - {options}", cell.text))?;
        if !variant.is_empty() || !is_default_option(&options) {
            return Ok(variant);
        }
    }
    let named = shop.products_named(&cell.text)?;
    if named.is_empty() && cell.as_code() != cell.text {
        shop.products_named(cell.as_code())
    } else {
        Ok(named)
    }
}

fn two_products(row: &Row, columns: [usize; 2], table: &Table) -> Fault {
    let [first, second] = columns.map(|column| quoted(&row.cells[column].text));
    let [one, other] = columns.map(|column| Column::Product.setting(&table.name_of(column)));
    let cause = format!("this row names two products: {first} and {second}");
    Fault::ambiguous(cause).at(row.span.clone()).help(advice!(
        "say which is right with `{one}` or `{other}`",
        one,
        other
    ))
}

fn unknown_product(row: &Row, table: &Table, shop: &Shop) -> Fault {
    let cells: Vec<(usize, &Cell)> = table.product_cells(row).collect();
    let Some(&(first_column, first)) = cells.first() else {
        return row.fault("this row has no product");
    };
    if is_rounded_code(&first.text) {
        return rounded_code(first);
    }
    let mut name = first.as_code().to_owned();
    if table.columns.title == Some(first_column) && !table.options(row).is_empty() {
        name = format!("{name} - {}", table.options(row));
    }
    let mut fault = first.blame(shop.unknown_product(&name));
    fault.message.extend(cells[1..].iter().map(|(_, cell)| format!(", or {}", quoted(&cell.text))));
    let is_another_product = |&at: &usize| {
        at != table.columns.number
            && cells.iter().all(|&(column, _)| column != at)
            && shop.knows_product(&row.cells[at].text)
    };
    let Some(column) = (0..row.cells.len()).find(is_another_product) else { return fault };
    let (hint, heading) = (fault.help.take(), table.name_of(column));
    let (setting, heading) = (Column::Product.setting(&heading), quoted(&heading));
    let fault =
        fault.help(advice!("if the products are under {heading}, add `{setting}`", setting));
    hint.into_iter().fold(fault, Fault::with_a_first_hint)
}

pub(super) fn rounded_code(cell: &Cell) -> Fault {
    let fault =
        Fault::new(format!("a spreadsheet has rounded a long number to {}", quoted(&cell.text)));
    cell.blame(fault).help("export the table again, or open it with that column as text")
}
