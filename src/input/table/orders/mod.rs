//! A list of orders: a table whose rows belong to many baskets, in any order.
//!
//! The index holds only where each row starts. Rows are read again when their basket is priced,
//! which keeps the memory near the size of the text and spreads the work over the threads.

mod index;

use std::borrow::Cow;

use self::index::{Index, id_of};
use super::layout::{Table, has_a_header};
use super::numbers::is_rounded_code;
use super::rows::DELIMITERS;
use super::{Column, Report, Settings, basket};
use crate::error::Fault;
use crate::shop::{Basket, Shop};

/// Line numbers are counted from a mark every so many bytes.
const MARK_BYTES: usize = 1024;
const LINES_SAMPLED: usize = 50;

pub(crate) struct Orders<'a> {
    pub(in crate::input) table: Table<'a>,
    index: Index,
    lines_before_mark: Vec<u32>,
}

/// Whether text that starts like this is a table, and not JSON Lines.
pub(in crate::input) fn looks_like_a_table(start: &str, settings: &Settings) -> bool {
    let has_delimiter = |line: &str| line.bytes().any(|byte| DELIMITERS.contains(&byte));
    let is_json = |line: &str| {
        let in_a_list = line.trim_start().strip_prefix('[').map(str::trim_start);
        in_a_list.is_some_and(str::is_empty)
            || in_a_list.unwrap_or(line.trim_start()).starts_with('{')
            || line.contains("\"basket\":")
    };
    let mut lines = start.lines().filter(|line| !line.trim().is_empty()).take(LINES_SAMPLED);
    if settings.names_a_column(Column::Basket) {
        return true;
    }
    !lines.clone().next().is_none_or(is_json)
        && (has_a_header(start, settings)
            || (lines.clone().any(has_delimiter) && !lines.any(is_json)))
}

impl<'a> Orders<'a> {
    pub(in crate::input) fn new(
        table: Table<'a>,
        shop: &Shop,
        settings: &Settings,
        report: &mut Report,
    ) -> Result<Self, crate::Diagnostic> {
        let newlines = |chunk: &[u8]| chunk.iter().filter(|&&byte| byte == b'\n').count() as u32;
        let mut lines_before_mark = vec![0];
        for (at, chunk) in table.csv.text.as_bytes().chunks(MARK_BYTES).enumerate() {
            lines_before_mark.push(lines_before_mark[at] + newlines(chunk));
        }
        let index =
            Index::new(&table, shop, settings, report).map_err(|fault| table.locate(fault))?;
        Ok(Self { table, index, lines_before_mark })
    }

    pub fn len(&self) -> usize {
        self.index.len()
    }

    /// A basket's id, the line of its first row or of its fault, and what it holds.
    pub fn basket(
        &self,
        number: usize,
        shop: &Shop,
    ) -> (Option<Cow<'a, str>>, u64, Result<Basket, Fault>) {
        let (table, starts) = (&self.table, self.index.starts_of_rows(number));
        let (mut id, mut basket) = (None, Basket::default());
        for &start in &starts {
            let row = table.csv.row_at(start, basket::is_lost(shop));
            id = id_of(&row, table);
            let added = match row.get(table.columns.baskets[0]) {
                None => Err(row.fault("this row names no basket")),
                Some(cell) if is_rounded_code(&cell.text) => Err(basket::rounded_code(cell)),
                Some(_) => basket::add_row(&row, table, shop, &mut basket),
            };
            if let Err(fault) = added {
                let at = fault.span.as_ref().map_or(start, |span| span.start);
                return (id, self.line_of(at), Err(fault));
            }
        }
        match self.index.stray_row(number) {
            Some(start) => (
                id,
                self.line_of(start),
                Err(Fault::new("this row can't be read, and may be one of this basket's")),
            ),
            None => (id, self.line_of(starts[0]), Ok(basket)),
        }
    }

    fn line_of(&self, offset: usize) -> u64 {
        let since = &self.table.csv.text.as_bytes()[offset - offset % MARK_BYTES..offset];
        let newlines = since.iter().filter(|&&byte| byte == b'\n').count() as u64;
        u64::from(self.lines_before_mark[offset / MARK_BYTES]) + newlines + 1
    }
}
