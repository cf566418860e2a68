//! The tables of a list of orders, one after another. An offset counts from the start of the first.

use crate::input::table::basket;
use crate::input::table::body::Table;
use crate::input::table::rows::Row;
use crate::shop::Shop;

/// Line numbers are counted from a mark every so many bytes.
const MARK_BYTES: usize = 1024;

struct Text<'a> {
    table: Table<'a>,
    /// The offset of its first byte.
    base: usize,
    lines_before_mark: Vec<u32>,
}

#[derive(Default)]
pub(super) struct Texts<'a>(Vec<Text<'a>>);

/// A row with its table, and the offset at which that table starts.
pub(super) struct Placed<'t, 'a> {
    pub table: &'t Table<'a>,
    pub row: Row<'a>,
    pub base: usize,
}

impl<'a> Texts<'a> {
    /// The offset at which the next table starts.
    pub fn end(&self) -> usize {
        self.0.last().map_or(0, |last| last.base + last.table.csv.text.len() + 1)
    }

    pub fn push(&mut self, table: Table<'a>) {
        let newlines = |chunk: &[u8]| chunk.iter().filter(|&&byte| byte == b'\n').count() as u32;
        let mut lines_before_mark = vec![0];
        for (at, chunk) in table.csv.text.as_bytes().chunks(MARK_BYTES).enumerate() {
            lines_before_mark.push(lines_before_mark[at] + newlines(chunk));
        }
        self.0.push(Text { base: self.end(), table, lines_before_mark });
    }

    pub fn last(&self) -> Option<&Table<'a>> {
        self.0.last().map(|last| &last.table)
    }

    fn at(&self, offset: usize) -> &Text<'a> {
        &self.0[self.0.partition_point(|text| text.base <= offset) - 1]
    }

    pub fn row_at(&self, offset: usize, shop: &Shop) -> Placed<'_, 'a> {
        let Text { table, base, .. } = self.at(offset);
        Placed { table, row: table.csv.row_at(offset - base, basket::is_lost(shop)), base: *base }
    }

    /// Within its own table.
    pub fn line_of(&self, offset: usize) -> u64 {
        let text = self.at(offset);
        let offset = offset - text.base;
        let since = &text.table.csv.text.as_bytes()[offset - offset % MARK_BYTES..offset];
        let newlines = since.iter().filter(|&&byte| byte == b'\n').count() as u64;
        u64::from(text.lines_before_mark[offset / MARK_BYTES]) + newlines + 1
    }
}
