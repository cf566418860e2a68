//! Keeps a table's rows: a listing's whole, so that a result can say which to buy, and any other's
//! cells that rules name.

use std::sync::Arc;

use super::body::Table;
use super::headings::Heading;
use super::numbers::attribute_reader;
use super::role::{Column, Kind};
use super::rows::Row;
use crate::shop::Origin;
use crate::shop::attributes::{DataCell, DataColumn, DataFile};
use crate::text::LineCounter;

pub(super) struct Origins<'a> {
    table: &'a Table<'a>,
    pub file: Arc<DataFile>,
    lines: LineCounter<'a>,
}

impl<'a> Origins<'a> {
    pub fn new(table: &'a Table<'a>) -> Self {
        let width = table.header.as_ref().map_or(0, |header| header.cells.len());
        Self { table, file: file(table, width), lines: LineCounter::new(table.csv.text) }
    }

    pub fn keeps_any(&self) -> bool {
        self.file.columns.iter().any(|column| column.is_kept)
    }

    pub fn of(&mut self, row: &Row) -> Origin {
        if row.cells.len() > self.file.columns.len() {
            self.file = file(self.table, row.cells.len());
        }
        let cells =
            row.cells.iter().zip(&self.file.columns).map(|(cell, column)| match column.is_kept {
                true => DataCell {
                    text: cell.as_code(),
                    is_stored_as_a_number: cell.is_stored_as_a_number,
                },
                false => "".into(),
            });
        Origin::new(&self.file, self.lines.line_of(row.span.start), cells)
    }
}

fn file(table: &Table, width: usize) -> Arc<DataFile> {
    let columns = &table.columns;
    let keeps_all = table.kind == Kind::Listings
        || (table.settings.awaits_more_rules && table.header.is_some());
    let column = |at: usize| {
        let is_a_term = columns.others.iter().any(|&(role, own)| own == at && role != Column::Lot);
        let heading = table.name_of(at);
        DataColumn {
            keys: Heading::attribute_keys(&heading),
            is_kept: keeps_all || table.is_named_by_a_rule(at),
            is_a_detail: !is_a_term && at != columns.number && Some(at) != columns.currency,
            names_the_seller: columns.others.contains(&(Column::Seller, at)),
            heading,
        }
    };
    let (name, read_number) = (table.name.clone(), attribute_reader(table.settings.decimal_mark));
    Arc::new(DataFile { name, columns: (0..width).map(column).collect(), read_number })
}
