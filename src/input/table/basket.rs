//! A basket as a table of products and quantities.

use std::sync::Arc;

use super::account::{Account, RowFate};
use super::body::Table;
use super::doubtful_wants::{LineNumbers, is_a_section, note_doubts};
use super::looks::Knows;
use super::no_data::LeftOut;
use super::numbers::{is_rounded_code, looks_like_a_number};
use super::origins::Origins;
use super::product::{self, Match};
use super::role::Column;
use super::rows::{Cell, IsLost, LongCell, Row};
use crate::advice::{advice, flag_or_call};
use crate::error::Fault;
use crate::remarks::Remarks;
use crate::shop::{Basket, Shop, Want};
use crate::text::quoted;

/// Adds the table's rows to the basket.
pub(super) fn read(
    table: &Table,
    shop: &Shop,
    basket: &mut Basket,
    account: &mut Account,
) -> Result<(), Fault> {
    let knows = |name: &str| shop.knows_products(name);
    let mut first_ids = vec![None; table.columns.all_of(Column::Basket).count()];
    let mut origins = Origins::new(table);
    basket.files.push(Arc::clone(&origins.file));
    let mut line_numbers = LineNumbers::default();
    account.read_rows(table, &knows, is_lost(shop), |row, remarks| {
        if is_a_section(row, table, shop, remarks) {
            return Ok(RowFate::LeftOut(LeftOut::Title));
        }
        let found = add_row(row, table, shop, basket)?;
        let cells = table.matched_cells(row);
        let name = table.product_cells(row).next().map_or("", |(_, cell)| cell.as_code());
        let products = match &found {
            Some(found) => vec![found.product],
            None => {
                shop.alternative(name).ok().flatten().map(|want| want.products).unwrap_or_default()
            }
        };
        if origins.keeps_any() {
            let names =
                products.iter().map(|&product| basket.name_of_a_want(shop, product, &cells));
            let names = Vec::from_iter(names.chain(products.is_empty().then(|| name.to_owned())));
            basket.rows.extend(names.into_iter().map(|name| (name, origins.of(row))));
        }
        let headings = &table.settings.matched;
        if let Some(doubt) =
            products.iter().find_map(|&it| shop.doubt_on_values(it, headings, &cells))
        {
            remarks.note("near value", doubt.at(row.span.clone()));
        }
        found.iter().for_each(|found| note_doubts(found, row, table, shop, remarks));
        line_numbers.look_at(row, found.as_ref(), table, shop);
        note_money_as_a_quantity(row, table, remarks);
        for (column, first_id) in table.columns.all_of(Column::Basket).zip(&mut first_ids) {
            if let Some(id) = row.get(column)
                && *first_id.get_or_insert_with(|| id.text.clone()) != id.text
            {
                let fault = id.blame(Fault::new(
                    "this file holds several baskets, and they are priced as one",
                ));
                let batch = flag_or_call("shopilp batch", "Batch::run_file");
                remarks.warn(
                    "baskets",
                    fault.help(advice!("`{batch}` prices each on its own", batch)),
                );
            }
        }
        Ok(RowFate::Read)
    })?;
    line_numbers.doubt().into_iter().for_each(|doubt| account.remarks.note("line numbers", doubt));
    Ok(())
}

/// Under a heading such as `Amount`, `6.00` may be what a line costs.
pub(super) fn note_money_as_a_quantity(row: &Row, table: &Table, remarks: &mut Remarks) {
    let Some(column) = table.columns.money_or_count else { return };
    if let Some(cell) = row.get(column).filter(|cell| cell.text.contains(['.', ','])) {
        let (heading, text) = (table.name_of(column), quoted(&cell.text));
        let fault = Fault::ambiguous(format!(
            "{} is read as the quantity, but {text} looks like money",
            quoted(&heading)
        ));
        let setting = Column::Quantity.setting(&heading);
        let help = advice!("if it is the quantity, say so with `{setting}`", setting);
        remarks.note("money", cell.blame(fault).help(help));
    }
}

pub(super) fn is_lost(shop: &Shop) -> impl IsLost + Copy {
    |cell: &LongCell| holds_a_product_row(cell, &|name| shop.knows_product(name))
}

/// Whether the cell holds a product's name, and a number or a row's worth of cells with it.
fn holds_a_product_row(cell: &LongCell, knows: Knows) -> bool {
    let pieces =
        || cell.lines.iter().flatten().map(|piece| piece.replace("\"\"", "\"")).enumerate();
    let has_other_number =
        |name: usize| pieces().any(|(at, piece)| at != name && looks_like_a_number(&piece));
    let is_cut_into_cells = cell.lines.iter().any(|line| line.len() > 1);
    let mut names = pieces().filter(|(_, piece)| knows(piece.trim_matches('"')));
    is_cut_into_cells && names.any(|(at, _)| cell.is_as_wide_as_a_row || has_other_number(at))
}

/// Returns how the row names its product, unless it has an alternative or one that nobody lists.
pub(super) fn add_row<'r>(
    row: &'r Row,
    table: &Table<'r>,
    shop: &Shop,
    basket: &mut Basket,
) -> Result<Option<Match<'r>>, Fault> {
    table.check(row, &|name| shop.knows_products(name))?;
    let quantity_cell = |name: &Cell| {
        row.get(table.columns.number)
            .ok_or_else(|| row.fault(format!("{} has no quantity", quoted(&name.text))))
    };
    let mut add = |want: Want, count: i64, blamed: &Cell| match &table.settings.matched[..] {
        [] => basket.add_want(shop, want, count).map_err(|fault| blamed.blame(fault)),
        headings => {
            let added = basket.add_narrowed(shop, want, headings, table.matched_cells(row), count);
            added.map_err(|fault| fault.at(row.span.clone()))
        }
    };
    if let Some((name, want)) = other_want(row, table, shop)? {
        return add(want, table.quantity(quantity_cell(name)?)?, name).map(|()| None);
    }
    let found = product::find(row, table, shop)?;
    let cell = quantity_cell(found.cell)?;
    let blamed = if shop.check_priced(found.product).is_ok() { cell } else { found.cell };
    add(Want::Product(found.product), table.quantity(cell)?, blamed)?;
    Ok(Some(found))
}

/// The row's want with its cell, unless that is a product that the shop knows.
fn other_want<'r>(
    row: &'r Row,
    table: &Table<'r>,
    shop: &Shop,
) -> Result<Option<(&'r Cell<'r>, Want<'r>)>, Fault> {
    let is_a_product =
        |cell: &Cell| shop.knows_product(&cell.text) || shop.knows_product(cell.as_code());
    let mut known = table.product_cells(row).filter(|(_, cell)| is_a_product(cell));
    if let Some((_, first)) = known.next() {
        // A seller's own code or name beside a common one says which product is meant.
        let shared = shop.alternative(first.as_code()).map_err(|fault| first.blame(fault))?;
        return Ok(shared
            .filter(|_| known.all(|(column, _)| table.columns.descriptions.contains(&column)))
            .map(|shared| (first, Want::Alternative(shared))));
    }
    if !table.options(row).is_empty() {
        return Ok(None);
    }
    for (_, cell) in table.product_cells(row) {
        if let Some(alternative) =
            shop.alternative(&cell.text).map_err(|fault| cell.blame(fault))?
        {
            return Ok(Some((cell, Want::Alternative(alternative))));
        }
    }
    Ok(short_product(row, table, shop).map(|cell| (cell, Want::Unknown(cell.as_code()))))
}

/// The row's product, if the shop has sellers and no cell of the row names anything that they list.
fn short_product<'r>(row: &'r Row, table: &Table<'r>, shop: &Shop) -> Option<&'r Cell<'r>> {
    let is_unknown = |(column, cell): (usize, &Cell)| {
        column == table.columns.number
            || table.columns.matched.contains(&Some(column))
            || (shop.may_be_short(cell.as_code()) && !is_rounded_code(&cell.text))
    };
    let is_plain = table.columns.options.is_empty();
    let first = table.product_cells(row).next().map(|(_, cell)| cell);
    first.filter(|_| is_plain && row.cells.iter().enumerate().all(is_unknown))
}
