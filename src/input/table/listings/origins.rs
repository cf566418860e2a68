//! Keeps each listing's row, so that a result can say which to buy.

use std::sync::Arc;

use crate::input::table::body::Table;
use crate::input::table::role::Column;
use crate::input::table::rows::{Cell, Row};
use crate::shop::{ListingColumn, ListingFile, Origin};
use crate::text::LineCounter;

pub(super) struct Origins<'a> {
    table: &'a Table<'a>,
    file: Arc<ListingFile>,
    lines: LineCounter<'a>,
}

impl<'a> Origins<'a> {
    pub fn new(table: &'a Table<'a>) -> Self {
        let width = table.header.as_ref().map_or(0, |header| header.cells.len());
        Self { table, file: file(table, width), lines: LineCounter::new(table.csv.text) }
    }

    pub fn of(&mut self, row: &Row) -> Origin {
        if row.cells.len() > self.file.columns.len() {
            self.file = file(self.table, row.cells.len());
        }
        Origin::new(
            &self.file,
            self.lines.line_of(row.span.start),
            row.cells.iter().map(Cell::as_code),
        )
    }
}

fn file(table: &Table, width: usize) -> Arc<ListingFile> {
    let columns = &table.columns;
    let column = |at: usize| {
        let is_a_term = columns.others.iter().any(|&(role, own)| own == at && role != Column::Lot);
        let is_a_detail = !is_a_term && at != columns.number && Some(at) != columns.currency;
        let names_the_seller = columns.others.contains(&(Column::Seller, at));
        ListingColumn { heading: table.name_of(at), is_a_detail, names_the_seller }
    };
    Arc::new(ListingFile { name: table.name.clone(), columns: (0..width).map(column).collect() })
}
