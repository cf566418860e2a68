//! A list of orders: a table whose rows belong to many baskets, in any order.
//!
//! The index holds only where each row starts. Rows are read again when their basket is priced,
//! which keeps the memory near the size of the text and spreads the work over the threads.

use std::borrow::Cow;
use std::hash::{BuildHasher, RandomState};

use hashbrown::HashTable;

use super::layout::Table;
use super::numbers::quantity;
use super::rows::{Row, never_lost};
use super::{Column, GivenColumns, basket, dialect, headings};
use crate::error::Fault;
use crate::shop::{Basket, Shop};

const NONE: u32 = u32::MAX;
/// Line numbers are counted from a mark every so many bytes.
const MARK_BYTES: usize = 1024;
const LINES_SAMPLED: usize = 50;

/// Offsets fit 32 bits, since the text is at most three times the limit on the file.
#[derive(Clone, Copy)]
struct Link {
    start: u32,
    /// The basket's row before this one.
    earlier: u32,
}

pub(crate) struct Orders<'a> {
    table: Table<'a>,
    id_column: usize,
    rows: Vec<Link>,
    /// The last row of each basket, in the order of first appearance.
    baskets: Vec<u32>,
    lines_before_mark: Vec<u32>,
}

/// Whether text that starts like this is a table, and not JSON Lines.
pub(in crate::input) fn looks_like_a_table(start: &str, given: &GivenColumns) -> bool {
    let has_delimiter = |line: &str| line.bytes().any(|byte| dialect::DELIMITERS.contains(&byte));
    let is_json =
        |line: &str| line.trim_start().starts_with(['{', '[']) || line.contains("\"basket\":");
    let is_header = |row: &Row| !headings::all(row, Column::Quantity).is_empty();
    let first_row = dialect::detect(start, is_header, |_| false).rows(0, never_lost).next();
    let lines = || start.lines().take(LINES_SAMPLED);
    given.has(Column::Basket)
        || first_row.is_some_and(|row| is_header(&row) && !is_json(&start[row.span]))
        || (lines().any(has_delimiter) && !lines().any(is_json))
}

impl<'a> Orders<'a> {
    pub(in crate::input) fn new(
        text: &'a str,
        shop: &Shop,
        given: &mut GivenColumns,
    ) -> Result<Self, Fault> {
        let table = basket::find(text, shop, given)?;
        let id_column = table.column(Column::Basket, given)?.ok_or_else(|| {
            let fault = Fault::new("this table has no basket column, such as `order` or `invoice`");
            let span = table.header.as_ref().map_or(0..0, |header| header.span.clone());
            given.advise(Column::Basket, fault.at(span))
        })?;
        let newlines = |chunk: &[u8]| chunk.iter().filter(|&&byte| byte == b'\n').count() as u32;
        let mut lines_before_mark = vec![0];
        for (at, chunk) in text.as_bytes().chunks(MARK_BYTES).enumerate() {
            lines_before_mark.push(lines_before_mark[at] + newlines(chunk));
        }
        let (rows, baskets) = index(&table, id_column, shop);
        Ok(Self { table, id_column, rows, baskets, lines_before_mark })
    }

    pub fn len(&self) -> usize {
        self.baskets.len()
    }

    /// A basket's id, the line of its first row or of its fault, and what it holds.
    pub fn basket(
        &self,
        index: usize,
        shop: &Shop,
    ) -> (Option<Cow<'a, str>>, u64, Result<Basket, Fault>) {
        let link = |row: u32| self.rows.get(row as usize);
        let links = std::iter::successors(link(self.baskets[index]), |it| link(it.earlier));
        let starts: Vec<usize> = links.map(|link| link.start as usize).collect();
        let (mut id, mut basket) = (None, Basket::default());
        for &start in starts.iter().rev() {
            let row = self.table.csv.row_at(start, basket::is_lost(shop));
            id = id_of(&row, self.id_column);
            let mut added = basket::add_row(&row, &self.table, shop, &mut basket);
            if id.is_none() {
                added = Err(row.fault("this row names no basket"));
            }
            if let Err(fault) = added {
                let at = fault.span.as_ref().map_or(start, |span| span.start);
                return (id, self.line_of(at), Err(fault));
            }
        }
        (id, self.line_of(starts[starts.len() - 1]), Ok(basket))
    }

    fn line_of(&self, offset: usize) -> u64 {
        let since = &self.table.csv.text.as_bytes()[offset - offset % MARK_BYTES..offset];
        let newlines = since.iter().filter(|&&byte| byte == b'\n').count() as u64;
        u64::from(self.lines_before_mark[offset / MARK_BYTES]) + newlines + 1
    }
}

/// A broken quote beside the id must not move the row to a basket of its own, and leave its own
/// basket short.
fn id_of<'a>(row: &Row<'a>, column: usize) -> Option<Cow<'a, str>> {
    let id = &row.get(column)?.text;
    Some(if row.damage.is_some() { id.trim_matches('"').to_owned().into() } else { id.clone() })
}

/// Links each row to the one before it in its basket. Returns the links, and each basket's last.
fn index(table: &Table, id_column: usize, shop: &Shop) -> (Vec<Link>, Vec<u32>) {
    let is_lost = basket::is_lost(shop);
    let (mut rows, mut baskets) = (Vec::<Link>::new(), Vec::<u32>::new());
    // Each entry is a basket and half of its id's hash. The id itself stays in the text.
    let (mut by_id, hasher) = (HashTable::<(u32, u32)>::new(), RandomState::new());
    let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
    let mut previous: Option<(Cow<str>, u32)> = None;
    let sum_above = |end: usize| {
        let above = table.rows(is_lost).take_while(|row| row.span.start < end);
        above.map(|row| quantity(&row.get(table.number)?.text).ok()).sum()
    };
    for row in table.rows(is_lost) {
        let is_last = || table.csv.rows(row.span.end, never_lost).next().is_none();
        if basket::is_aside(&row, table, shop, || is_last().then(|| sum_above(row.span.start))?) {
            continue;
        }
        let (id, new) = (id_of(&row, id_column), baskets.len() as u32);
        let basket = match (&id, &previous) {
            (None, _) => new,
            (Some(id), Some((known, basket))) if id == known => *basket,
            (Some(id), _) => {
                let hash = hasher.hash_one(id) as u32;
                let is_same = |&(basket, other): &(u32, u32)| {
                    let start = || rows[baskets[basket as usize] as usize].start as usize;
                    other == hash
                        && id_of(&table.csv.row_at(start(), is_lost), id_column).as_ref()
                            == Some(id)
                };
                by_id.entry(spread(hash), is_same, |it| spread(it.1)).or_insert((new, hash)).get().0
            }
        };
        if basket == new {
            baskets.push(NONE);
        }
        let earlier = std::mem::replace(&mut baskets[basket as usize], rows.len() as u32);
        rows.push(Link { start: row.span.start as u32, earlier });
        previous = id.map(|id| (id, basket));
    }
    (rows, baskets)
}
