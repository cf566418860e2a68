//! Which rows each basket has, and which baskets may have lost one.

use std::borrow::Cow;
use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use hashbrown::HashTable;

use crate::error::Fault;
use crate::input::table::layout::Table;
use crate::input::table::rows::{Row, never_lost, pieces};
use crate::input::table::{Report, Settings, basket};
use crate::shop::{Basket, Shop};

const NONE: u32 = u32::MAX;
/// An id that has run into its neighbour is looked for up to this length.
const LONGEST_ID: usize = 64;

/// Offsets fit 32 bits, since the text is at most three times the limit on the file.
#[derive(Clone, Copy)]
struct Link {
    start: u32,
    /// The basket's row before this one.
    earlier: u32,
}

#[derive(Default)]
pub(super) struct Index {
    rows: Vec<Link>,
    /// The last row of each basket, in the order of first appearance.
    baskets: Vec<u32>,
    /// For a basket, the start of a broken row elsewhere that may have been its own.
    strays: HashMap<u32, u32>,
}

/// Finds baskets by id while the index is made.
struct Ids<'a> {
    table: &'a Table<'a>,
    shop: &'a Shop,
    /// Each entry is a basket and half of its id's hash. The id itself stays in the text.
    entries: HashTable<(u32, u32)>,
    hasher: RandomState,
}

fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Ids<'_> {
    fn find(&self, index: &Index, id: &str) -> Option<u32> {
        let hash = self.hasher.hash_one(id) as u32;
        let is_same = |&(basket, other): &(u32, u32)| {
            let start = || index.rows[index.baskets[basket as usize] as usize].start as usize;
            let row = || self.table.csv.row_at(start(), basket::is_lost(self.shop));
            other == hash && id_of(&row(), self.table).as_deref() == Some(id)
        };
        self.entries.find(spread(hash), is_same).map(|entry| entry.0)
    }

    fn insert(&mut self, id: &str, basket: u32) {
        let hash = self.hasher.hash_one(id) as u32;
        self.entries.insert_unique(spread(hash), (basket, hash), |entry| spread(entry.1));
    }
}

impl Index {
    pub fn new(
        table: &Table,
        shop: &Shop,
        settings: &Settings,
        report: &mut Report,
    ) -> Result<Self, Fault> {
        let (is_lost, knows) = (basket::is_lost(shop), |name: &str| shop.knows_product(name));
        let mut ids = Ids { table, shop, entries: HashTable::new(), hasher: RandomState::new() };
        let (mut index, mut broken_rows) = (Self::default(), Vec::new());
        let mut previous: Option<(Cow<str>, u32)> = None;
        for row in table.csv.rows(table.start, is_lost) {
            let is_last = || table.csv.rows(row.span.end, never_lost).next().is_none();
            let sum = || is_last().then(|| index.total_quantity(table))?;
            if table.is_no_data(&row, &knows, settings)? || basket::is_total(&row, table, shop, sum)
            {
                report.left_out += 1;
                continue;
            }
            let (id, new, start) =
                (id_of(&row, table), index.baskets.len() as u32, row.span.start as u32);
            let basket = match (&id, &previous) {
                (Some(id), Some((known, basket))) if id == known => *basket,
                (Some(id), _) => ids.find(&index, id).unwrap_or_else(|| {
                    ids.insert(id, new);
                    new
                }),
                (None, above) => {
                    // Some exports give the id on an order's first row only.
                    above.iter().for_each(|(_, basket)| index.note_stray(*basket, start));
                    new
                }
            };
            index.link(basket, start);
            let is_misshapen = row.damage.is_some() || table.is_ragged(&row);
            if is_misshapen
                && (id.is_none()
                    || basket::add_row(&row, table, shop, &mut Basket::default()).is_err())
            {
                broken_rows.push(start);
                report.read += 1;
            } else {
                table.note_row(&row, report);
            }
            previous = id.map(|id| (id, basket)).or(previous);
        }
        for start in broken_rows {
            for id in possible_ids(&table.csv.row_at(start as usize, is_lost), table, shop) {
                ids.find(&index, &id)
                    .into_iter()
                    .for_each(|basket| index.note_stray(basket, start));
            }
        }
        Ok(index)
    }

    fn link(&mut self, basket: u32, start: u32) {
        if basket as usize == self.baskets.len() {
            self.baskets.push(NONE);
        }
        let earlier = std::mem::replace(&mut self.baskets[basket as usize], self.rows.len() as u32);
        self.rows.push(Link { start, earlier });
    }

    fn note_stray(&mut self, basket: u32, start: u32) {
        self.strays.entry(basket).or_insert(start);
    }

    fn total_quantity(&self, table: &Table) -> Option<i64> {
        let rows = self.rows.iter().map(|link| table.csv.row_at(link.start as usize, never_lost));
        rows.map(|row| basket::quantity(row.get(table.columns.number)?, table).ok()).sum()
    }

    pub fn len(&self) -> usize {
        self.baskets.len()
    }

    /// In the order of the text.
    pub fn starts_of_rows(&self, basket: usize) -> Vec<usize> {
        let link = |row: u32| self.rows.get(row as usize);
        let links = std::iter::successors(link(self.baskets[basket]), |it| link(it.earlier));
        let mut starts: Vec<usize> = links.map(|link| link.start as usize).collect();
        starts.reverse();
        starts
    }

    pub fn stray_row(&self, basket: usize) -> Option<usize> {
        self.strays.get(&(basket as u32)).map(|&start| start as usize)
    }
}

/// A broken quote beside the id must not move the row to a basket of its own.
pub(super) fn id_of<'a>(row: &Row<'a>, table: &Table) -> Option<Cow<'a, str>> {
    let cell = row.get(table.columns.baskets[0])?;
    if row.damage.is_some() {
        return Some(cell.as_code().trim_matches('"').to_owned().into());
    }
    Some(cell.to_code())
}

/// What the id of a broken row may have been, before a delimiter was lost, added or mistyped.
fn possible_ids(row: &Row, table: &Table, shop: &Shop) -> Vec<String> {
    let column = table.columns.baskets[0];
    let text = |at: Option<usize>| at.and_then(|at| row.get(at)).map_or("", |cell| &*cell.text);
    let (before, own, after) =
        (text(column.checked_sub(1)), text(Some(column)), text(Some(column + 1)));
    // Two rows that have run together have two ids.
    let width = table.header.as_ref().map_or(1, |header| header.width);
    let mut neighbours = vec![before, own, text(Some(column + width - 1)).trim()];
    let is_before_the_product = table.columns.products.iter().all(|&product| column < product);
    if is_before_the_product
        && row.width <= width
        && basket::product(row, table, shop).is_ok_and(|it| !it.1.is_number())
    {
        neighbours.clear();
    }
    let mut ids: Vec<String> =
        pieces(table.text_of(row)).nth(column).into_iter().map(Into::into).collect();
    if row.width > width {
        ids.extend([after.to_owned(), format!("{own}{after}")]);
    }
    for cell in neighbours.into_iter().filter(|cell| !cell.is_empty()) {
        let cuts =
            (0..=cell.len()).filter(|&at| cell.is_char_boundary(at)).map(|at| cell.split_at(at));
        let parts = cuts.flat_map(|(start, end)| [start, end]).filter(|it| it.len() <= LONGEST_ID);
        ids.extend(parts.map(|part| part.trim().to_owned()));
    }
    ids
}
