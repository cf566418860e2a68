//! A list of orders: a table whose rows belong to many baskets, in any order.
//!
//! The index holds only where each row starts. Rows are read again when their basket is priced,
//! which keeps the memory near the size of the text and spreads the work over the threads.

mod index;
mod texts;

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use self::index::{Index, Indexer, id_of};
use self::texts::{Placed, Texts};
use super::account::Account;
use super::body::Table;
use super::finder::Finder;
use super::numbers::is_rounded_code;
use super::role::{Column, Kind};
use super::rows::{Csv, DELIMITERS};
use super::settings::{Settings, Site};
use super::{basket, product};
use crate::error::{Diagnostic, Fault, Severity};
use crate::shop::{Basket, Shop};

const LINES_SAMPLED: usize = 50;

/// Whether text that starts like this is a table, and not JSON Lines.
pub(super) fn looks_like_a_table(start: &str, settings: &Arc<Settings>) -> bool {
    let has_delimiter = |line: &str| line.bytes().any(|byte| DELIMITERS.contains(&byte));
    let is_json = |line: &str| {
        let in_a_list = line.trim_start().strip_prefix('[').map(str::trim_start);
        in_a_list.is_some_and(str::is_empty)
            || in_a_list.unwrap_or(line.trim_start()).starts_with('{')
            || line.contains("\"basket\":")
    };
    let finder = Finder { site: Site::default(), kind: Kind::Orders, knows: &|_| false, settings };
    let has_a_header = |delimiter| {
        finder.header(Csv::of_text(start, delimiter)).is_some_and(|found| found.roles.any == 2)
    };
    let mut lines = start.lines().filter(|line| !line.trim().is_empty()).take(LINES_SAMPLED);
    if settings.names_a_column(Column::Basket) {
        return true;
    }
    !lines.clone().next().is_none_or(is_json)
        && (DELIMITERS.into_iter().any(has_a_header)
            || (lines.clone().any(has_delimiter) && !lines.any(is_json)))
}

/// Orders in the making.
#[derive(Default)]
pub(super) struct OrdersReader<'a> {
    texts: Texts<'a>,
    indexer: Indexer,
}

impl<'a> OrdersReader<'a> {
    /// Returns the table, with whether it could be read.
    pub fn add(
        &mut self,
        table: Table<'a>,
        shop: &Shop,
        account: &mut Account,
    ) -> (&Table<'a>, Result<(), Fault>) {
        let base = self.texts.end();
        self.texts.push(table);
        let added = self.indexer.add(&self.texts, base, shop, account);
        (self.texts.last().expect("one was just added"), added)
    }

    pub fn finish(self, shop: &Shop) -> Orders<'a> {
        let index = self.indexer.finish(&self.texts, shop);
        Orders { texts: self.texts, index, first_partial_match: usize::MAX.into() }
    }
}

pub(crate) struct Orders<'a> {
    texts: Texts<'a>,
    index: Index,
    /// The offset of the first row so far whose product cells match only in part.
    first_partial_match: AtomicUsize,
}

/// One of the baskets.
pub(crate) struct Order<'a> {
    pub id: Option<Cow<'a, str>>,
    /// Of its first row, or of its fault.
    pub line: u64,
    pub basket: Result<Basket, Fault>,
}

impl<'a> Orders<'a> {
    pub fn len(&self) -> usize {
        self.index.len()
    }

    pub fn order(&self, number: usize, shop: &Shop) -> Order<'a> {
        let starts = self.index.starts_of_rows(number);
        let (mut id, mut basket) = (None, Basket::default());
        for &start in &starts {
            let Placed { table, row, base } = self.texts.row_at(start, shop);
            id = id_of(&row, table);
            let added = match table.columns.of(Column::Basket).and_then(|column| row.get(column)) {
                None => table.check_values(&row).and(Err(row.fault("this row names no basket"))),
                Some(cell) if is_rounded_code(&cell.text) => Err(product::rounded_code(cell)),
                Some(_) => basket::add_row(&row, table, shop, &mut basket),
            };
            match added {
                Ok(Some(found)) if found.unmatched.is_some() => self.note_partial_match(start),
                Ok(_) => {}
                Err(fault) => {
                    let at = fault.span.as_ref().map_or(start, |span| base + span.start);
                    return Order { id, line: self.texts.line_of(at), basket: Err(fault) };
                }
            }
        }
        match self.index.stray_row(number) {
            Some(start) => {
                let fault = Fault::new("this row can't be read, and may be one of this basket's");
                Order { id, line: self.texts.line_of(start), basket: Err(fault) }
            }
            None => Order { id, line: self.texts.line_of(starts[0]), basket: Ok(basket) },
        }
    }

    fn note_partial_match(&self, start: usize) {
        // Mostly it is only read, so that the threads don't contend for it.
        if start < self.first_partial_match.load(Ordering::Relaxed) {
            self.first_partial_match.fetch_min(start, Ordering::Relaxed);
        }
    }

    /// The note on the first row whose product cells match only in part, once all are priced.
    pub(in crate::input) fn partial_match(&self, shop: &Shop) -> Option<Diagnostic> {
        let start = Some(self.first_partial_match.load(Ordering::Relaxed))
            .filter(|&start| start < usize::MAX)?;
        let Placed { table, row, .. } = self.texts.row_at(start, shop);
        let doubt = product::find(&row, table, shop).ok()?.doubt()?;
        Some(table.locate(doubt).into_remark(Severity::Note, 0))
    }
}
