//! A price list's rows, each read on its own.

use std::borrow::Cow;
use std::ops::Range;

use super::groups;
use crate::error::Fault;
use crate::input::table::account::{Account, RowFate};
use crate::input::table::body::{Amount, Table};
use crate::input::table::currency::Currencies;
use crate::input::table::numbers::{Number, is_rounded_code};
use crate::input::table::origins::Origins;
use crate::input::table::role::Column;
use crate::input::table::rows::{LongCell, Row};
use crate::shop::names::{Names, folded};
use crate::shop::{Origin, Shop};

/// What one row says.
pub(super) struct Entry<'a> {
    /// Its code, barcode and name, each with its column.
    pub names: Vec<(usize, Cow<'a, str>)>,
    /// Names that its product shares with its other variants.
    pub shared_names: Vec<Cow<'a, str>>,
    /// The price, or why there is none.
    pub price: Result<i64, Box<Fault>>,
    pub has_a_price_cell: bool,
    pub groups: Vec<String>,
    /// As in [`Columns`](crate::input::table::columns::Columns).
    pub options: String,
    pub handle: Option<Cow<'a, str>>,
    pub parent: Option<Cow<'a, str>>,
    pub id: Option<Cow<'a, str>>,
    pub span: Range<usize>,
    /// The file and the line, for a message that comes only when a basket has the product.
    pub place: String,
    /// Its cells that rules name, if there are any such columns.
    pub attributes: Option<Origin>,
}

impl<'a> Entry<'a> {
    pub fn name_in(&self, column: usize) -> Option<&Cow<'a, str>> {
        self.names.iter().find(|name| name.0 == column).map(|name| &name.1)
    }

    pub fn has_the_names_of(&self, other: &Self) -> bool {
        self.names
            .iter()
            .map(|name| folded(&name.1))
            .eq(other.names.iter().map(|name| folded(&name.1)))
    }
}

pub(super) fn read<'a>(
    table: &Table<'a>,
    shop: &Shop,
    mentioned: &Names,
    currencies: &mut Currencies,
    origins: &mut Origins,
    account: &mut Account,
) -> Result<Vec<Entry<'a>>, Fault> {
    let knows = |name: &str| mentioned.knows(name);
    let (mut entries, mut counted_to, mut line) = (Vec::new(), 0, 1);
    let is_lost = |cell: &LongCell| has_swallowed_a_row(cell, table, shop);
    account.read_rows(table, &knows, is_lost, |row, _| {
        line += table.csv.text[counted_to..row.span.start].matches('\n').count();
        counted_to = row.span.start;
        let price = table.check(row, &knows).and_then(|()| price(row, table, shop, currencies));
        if let Ok(amount) = &price {
            let help = "set `currency` in the shop file, and only prices in that are used";
            let noted = amount.currencies.iter().try_for_each(|sign| currencies.note(sign));
            noted.map_err(|fault| fault.at(row.span.clone()).help(help))?;
        }
        let fate = if price.is_ok() { RowFate::Read } else { RowFate::Faulty };
        let price = price.map(|amount| amount.value).map_err(Box::new);
        let attributes = origins.keeps_any().then(|| origins.of(row));
        entries.push(Entry {
            attributes,
            ..entry(row, table, price, format!("{}:{line}", table.name))
        });
        Ok(fate)
    })?;
    Ok(entries)
}

fn entry<'a>(
    row: &Row<'a>,
    table: &Table<'a>,
    price: Result<i64, Box<Fault>>,
    place: String,
) -> Entry<'a> {
    let columns = &table.columns;
    let text = |column: Option<usize>| Some(row.get(column?)?.to_code());
    // Many different codes round to the same number.
    let names = table.product_cells(row).filter(|(_, cell)| !is_rounded_code(&cell.text));
    let names = names.map(|(column, cell)| (column, cell.to_code()));
    let group_cells = columns.all_of(Column::Group).filter_map(|column| row.get(column));
    Entry {
        names: names.filter(|(_, name): &(usize, Cow<str>)| !name.trim().is_empty()).collect(),
        shared_names: Vec::new(),
        price,
        has_a_price_cell: row.get(columns.number).is_some(),
        groups: group_cells.flat_map(|cell| groups::in_cell(&cell.text)).collect(),
        options: table.options(row),
        handle: text(columns.handle),
        parent: text(columns.parent),
        id: text(columns.id),
        span: row.span.clone(),
        place,
        attributes: None,
    }
}

fn price(row: &Row, table: &Table, shop: &Shop, currencies: &Currencies) -> Result<Amount, Fault> {
    row.get(table.columns.number).ok_or_else(|| Fault::new("the row has no price"))?;
    let amount = table.amount(row, table.columns.number, shop.decimals())?;
    amount.currencies.iter().try_for_each(|sign| currencies.check_against_the_shop(sign))?;
    Ok(amount)
}

/// Two stray quotes in one column make one row of several, which has the first row's cells to the
/// left and the last row's to the right. That changes a price only if a column to the right is
/// read. The rows between are lost, but a basket with one of their products is then refused.
fn has_swallowed_a_row(cell: &LongCell, table: &Table, shop: &Shop) -> bool {
    let columns = &table.columns;
    let others =
        columns.all_of(Column::Group).chain(columns.options.iter().copied()).chain(columns.parent);
    // A name of several lines matches nothing, so only one further right can mislead.
    let changes_what_is_read = columns.products.iter().any(|&column| column > cell.column)
        || others.chain([columns.number]).any(|column| column >= cell.column);
    let (first_line, last_line) = (&cell.lines[0], &cell.lines[cell.lines.len() - 1]);
    let is_a_price = |text: &str| {
        Number { text: text.trim(), mark: table.settings.decimal_mark }
            .price(shop.decimals())
            .is_ok()
    };
    let (first_has_a_price, last_has_a_price) = match columns.number.checked_sub(cell.column) {
        Some(offset) => (first_line.get(offset).is_some_and(|cell| is_a_price(cell)), true),
        None => (true, last_line.get(columns.number).is_some_and(|cell| is_a_price(cell))),
    };
    changes_what_is_read
        && cell.is_as_wide_as_a_row
        && first_has_a_price
        && last_has_a_price
        && last_line.len() > cell.column
}
