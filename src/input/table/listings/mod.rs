//! A table of listings: a seller, a product and a price on each row, with any of their terms.

pub(super) mod headings;

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::basket::rounded_code;
use super::currency::{Currencies, Currency};
use super::layout::Table;
use super::numbers::{Number, is_rounded_code};
use super::rows::{Cell, LongCell, Row};
use super::{Column, Report, Settings};
use crate::error::Fault;
use crate::shop::names::folded;
use crate::shop::{Lot, SellerTerm, Sellers, Shop};
use crate::text::{counted, quoted};

const TERMS: [(Column, SellerTerm); 3] = [
    (Column::Shipping, SellerTerm::Shipping),
    (Column::FreeFrom, SellerTerm::FreeFrom),
    (Column::MinOrder, SellerTerm::MinOrder),
];

/// Adds the table's sellers and listings to the shop. Any row that can't be read is an error, since
/// it may have been the cheapest. Returns where each new seller is first named.
pub(in crate::input) fn add(
    table: &Table,
    shop: &mut Shop,
    currencies: &mut Currencies,
    settings: &Settings,
    report: &mut Report,
) -> Result<Vec<Newcomer>, Fault> {
    let (other_names, newcomers) = Default::default();
    let mut reader = RowReader { table, shop, currencies, other_names, newcomers };
    // No listing has a note that is as wide as a row, unless stray quotes have joined rows.
    for row in table.csv.rows(table.start, |cell: &LongCell| cell.is_as_wide_as_a_row) {
        let knows = |name: &str| reader.shop.knows_product(name);
        if table.is_no_data(&row, &knows, settings)? {
            report.left_out += 1;
            continue;
        }
        table.check_shape(&row, &knows)?;
        reader.add(&row, report)?;
        table.note_row(&row, report);
    }
    Ok(reader.newcomers)
}

/// A seller that a table adds to the shop, and the cell that first names it.
pub(in crate::input) struct Newcomer {
    seller: usize,
    span: Range<usize>,
}

/// A warning if a newcomer has no shipping where other sellers do. A misspelt name looks like that,
/// and would ship free.
pub(in crate::input) fn without_shipping(newcomers: &[Newcomer], shop: &Shop) -> Option<Fault> {
    let Sellers { names, terms, .. } = &shop.sellers;
    let mut silent = newcomers.iter().filter(|it| !terms[it.seller].has_shipping());
    let (first, more) = (silent.next()?, silent.count());
    let name = names.get(first.seller);
    let mut others =
        names.iter().zip(terms).filter(|it| it.1.has_shipping()).map(|it| it.0).peekable();
    others.peek()?;
    let also = if more > 0 {
        format!(", as for {}", counted(more, "other seller"))
    } else {
        String::new()
    };
    let message = format!("no shipping is given for {}, so it is free{also}", quoted(name));
    let fault = Fault::new(message).at(first.span.clone()).help("write 0 if shipping is free");
    Some(fault.with_nearest(name, others))
}

struct RowReader<'a> {
    table: &'a Table<'a>,
    shop: &'a mut Shop,
    currencies: &'a mut Currencies,
    /// For a product that only sellers have, what each further product column has called it.
    other_names: FxHashMap<(usize, usize), String>,
    newcomers: Vec<Newcomer>,
}

fn blame(cell: &Cell) -> impl Fn(Fault) -> Fault {
    let span = cell.span.clone();
    move |fault| fault.at(span.clone())
}

impl RowReader<'_> {
    fn add(&mut self, row: &Row, report: &mut Report) -> Result<(), Fault> {
        let columns = &self.table.columns;
        let cell = |role: Column| columns.of_listings(role).and_then(|at| row.get(at));
        let name = cell(Column::Seller).ok_or_else(|| row.fault("this row names no seller"))?;
        if is_rounded_code(&name.text) {
            return Err(rounded_code(name));
        }
        let known_sellers = self.shop.sellers.terms.len();
        let seller = self.shop.seller_named(name.as_code()).map_err(blame(name))?;
        if seller == known_sellers {
            self.newcomers.push(Newcomer { seller, span: name.span.clone() });
        }
        let mut has_terms = false;
        for (role, term) in TERMS {
            let Some(at) = columns.of_listings(role).filter(|&at| row.get(at).is_some()) else {
                continue;
            };
            let cell = &row.cells[at];
            let is_free = term == SellerTerm::Shipping && cell.text.eq_ignore_ascii_case("free");
            let amount = if is_free { 0 } else { self.amount(row, at)? };
            self.shop.set_seller_term(seller, term, amount).map_err(blame(cell))?;
            let terms = &self.shop.sellers.terms[seller];
            if terms.free_from() == Some(0) && terms.shipping() > 0 {
                let warning = row.fault("shipping is free from 0, so this seller never charges it");
                report.warn_once(warning.help("leave the cell empty if shipping is never free"));
            }
            has_terms = true;
        }

        let has_a_product = self.table.product_cells(row).next().is_some();
        match (has_a_product, row.get(columns.number)) {
            (true, Some(_)) => {}
            (false, None) if has_terms => return Ok(()),
            (false, _) => return Err(row.fault("this row has no product")),
            (true, None) => return Err(row.fault("this row has no price")),
        }
        let count =
            |cell: &Cell| Number::in_cell(cell, self.table.mark).quantity().map_err(blame(cell));
        let stock = cell(Column::Stock).map(count).transpose()?;
        let min = cell(Column::Min).map(count).transpose()?.unwrap_or(0);
        let (price, product) = (self.amount(row, columns.number)?, self.product(row)?);
        let added = self.shop.push_lot(Lot { seller, product, price, stock, min });
        added.map_err(|fault| fault.at(row.span.clone()))
    }

    fn amount(&mut self, row: &Row, column: usize) -> Result<i64, Fault> {
        let (cell, columns) = (&row.cells[column], &self.table.columns);
        let number = Number::in_cell(cell, self.table.mark);
        let (amount, sign) = number.price(self.shop.decimals()).map_err(blame(cell))?;
        let in_the_row = columns.currency.and_then(|it| Currency::from_label(&row.get(it)?.text));
        for sign in [&sign, &columns.heading_currencies[column], &in_the_row].into_iter().flatten()
        {
            self.currencies.check_against_the_shop(sign).map_err(blame(cell))?;
            self.currencies
                .note(sign)
                .map_err(|it| it.help("give all amounts in one currency"))
                .map_err(blame(cell))?;
        }
        Ok(amount)
    }

    /// The shop's own product, if the row names one. Otherwise the row's first product cell decides.
    fn product(&mut self, row: &Row) -> Result<usize, Fault> {
        let cells: Vec<(usize, &Cell)> = self.table.product_cells(row).collect();
        let is_the_shops = |(_, cell): &(usize, &Cell)| {
            let named = self.shop.products_named(cell.as_code());
            named.is_ok_and(|products| products.iter().any(|&it| self.shop.sells(it)))
        };
        if cells.iter().any(is_the_shops) {
            return self.shops_product(row, &cells);
        }
        let (first, label) = (cells[0].1, cells[0].1.as_code());
        if is_rounded_code(label) {
            return Err(rounded_code(first));
        }
        let known = self.shop.product_names.same(label);
        let product = known.map_or_else(|| self.shop.add_without_a_price(label), Ok);
        let product = product.map_err(blame(first))?;
        for &(column, cell) in &cells[1..] {
            let name = cell.as_code();
            let known = self.other_names.entry((product, column)).or_insert_with(|| name.into());
            if folded(known) != folded(name) {
                let [label, here, before] = [label, name, known].map(quoted);
                let fault = Fault::new(format!("{label} is {here} here, and {before} before"));
                let setting = Column::Product.setting("HEADING");
                let help =
                    format!("name the one column that tells products apart with `{setting}`");
                return Err(fault.at(cell.span.clone()).help(help));
            }
            self.shop.add_alias(name, product);
        }
        Ok(product)
    }

    /// The one product that the cells name between them.
    fn shops_product(&self, row: &Row, cells: &[(usize, &Cell)]) -> Result<usize, Fault> {
        let (product, cell) = super::basket::product(row, self.table, self.shop)?;
        // A basket may take any of several that are alike, but a listing tells them apart.
        let is_only_one = |(_, cell): &(usize, &Cell)| self.shop.product(cell.as_code()).is_ok();
        if !cells.iter().any(is_only_one) {
            self.shop.product(cell.as_code()).map_err(blame(cell))?;
        }
        Ok(product)
    }
}
