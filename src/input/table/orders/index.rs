//! Which rows each basket has, and which baskets may have lost one.

use std::borrow::Cow;
use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use hashbrown::HashTable;

use super::texts::{Placed, Texts};
use crate::error::Fault;
use crate::input::table::account::{Account, RowFate};
use crate::input::table::body::Table;
use crate::input::table::role::Column;
use crate::input::table::rows::{Row, pieces};
use crate::input::table::{basket, product};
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

/// An index in the making.
#[derive(Default)]
pub(super) struct Indexer {
    index: Index,
    /// Each entry is a basket and half of its id's hash. The id itself stays in the text.
    ids: HashTable<(u32, u32)>,
    hasher: RandomState,
    broken_rows: Vec<u32>,
}

fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Indexer {
    /// Adds the last of the `texts`, which starts at `base`.
    pub fn add(
        &mut self,
        texts: &Texts,
        base: usize,
        shop: &Shop,
        account: &mut Account,
    ) -> Result<(), Fault> {
        let Some(table) = texts.last() else { return Ok(()) };
        let mut previous: Option<(Cow<str>, u32)> = None;
        account.read_rows(
            table,
            &|name| shop.knows_product(name),
            basket::is_lost(shop),
            |row, remarks| {
                let (id, new, start) =
                    (id_of(row, table), self.index.len() as u32, (base + row.span.start) as u32);
                let basket = match (&id, &previous) {
                    (Some(id), Some((known, basket))) if id == known => *basket,
                    (Some(id), _) => {
                        self.find(id, texts, shop).unwrap_or_else(|| self.insert(id, new))
                    }
                    (None, above) => {
                        // Some platform tables give the id on an order's first row only.
                        above.iter().for_each(|(_, basket)| self.index.note_stray(*basket, start));
                        new
                    }
                };
                self.index.link(basket, start);
                let is_misshapen = row.damage.is_some() || table.is_ragged(row);
                let is_broken = is_misshapen
                    && (id.is_none()
                        || basket::add_row(row, table, shop, &mut Basket::default()).is_err());
                self.broken_rows.extend(is_broken.then_some(start));
                previous = id.map(|id| (id, basket)).or(previous.take());
                basket::note_money_as_a_quantity(row, table, remarks);
                Ok(if is_broken || table.check_values(row).is_err() {
                    RowFate::Faulty
                } else {
                    RowFate::Read
                })
            },
        )
    }

    pub fn finish(mut self, texts: &Texts, shop: &Shop) -> Index {
        for start in std::mem::take(&mut self.broken_rows) {
            let Placed { table, row, .. } = texts.row_at(start as usize, shop);
            for id in possible_ids(&row, table, shop) {
                self.find(&id, texts, shop)
                    .into_iter()
                    .for_each(|basket| self.index.note_stray(basket, start));
            }
        }
        self.index
    }

    fn find(&self, id: &str, texts: &Texts, shop: &Shop) -> Option<u32> {
        let (hash, Index { rows, baskets, .. }) = (self.hasher.hash_one(id) as u32, &self.index);
        let has_the_id = |basket: u32| {
            let Placed { table, row, .. } =
                texts.row_at(rows[baskets[basket as usize] as usize].start as usize, shop);
            id_of(&row, table).as_deref() == Some(id)
        };
        let found =
            self.ids.find(spread(hash), |&(basket, other)| other == hash && has_the_id(basket));
        found.map(|&(basket, _)| basket)
    }

    fn insert(&mut self, id: &str, basket: u32) -> u32 {
        let hash = self.hasher.hash_one(id) as u32;
        self.ids.insert_unique(spread(hash), (basket, hash), |&(_, hash)| spread(hash));
        basket
    }
}

impl Index {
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

    pub fn len(&self) -> usize {
        self.baskets.len()
    }

    /// In the order of the text.
    pub fn starts_of_rows(&self, basket: usize) -> Vec<usize> {
        let link = |row: u32| self.rows.get(row as usize);
        let links = std::iter::successors(link(self.baskets[basket]), |row| link(row.earlier));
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
    let cell = row.get(table.columns.of(Column::Basket)?)?;
    if row.damage.is_some() {
        return Some(cell.as_code().trim_matches('"').to_owned().into());
    }
    Some(cell.to_code())
}

/// What the id of a broken row may have been, before a delimiter was lost, added or mistyped.
fn possible_ids(row: &Row, table: &Table, shop: &Shop) -> Vec<String> {
    let column = table.columns.of(Column::Basket).unwrap_or_default();
    let text = |at: Option<usize>| at.and_then(|at| row.get(at)).map_or("", |cell| &*cell.text);
    let (before, own, after) =
        (text(column.checked_sub(1)), text(Some(column)), text(Some(column + 1)));
    // Two rows that have run together have two ids.
    let width = table.header.as_ref().map_or(1, |header| header.width);
    let mut neighbours = vec![before, own, text(Some(column + width - 1)).trim()];
    let is_before_the_product = table.columns.products.iter().all(|&product| column < product);
    if is_before_the_product
        && row.width <= width
        && product::find(row, table, shop).is_ok_and(|found| !found.cell.is_number())
    {
        neighbours.clear();
    }
    let mut ids: Vec<String> =
        pieces(table.csv.text_of(row)).nth(column).into_iter().map(Into::into).collect();
    if row.width > width {
        ids.extend([after.to_owned(), format!("{own}{after}")]);
    }
    for cell in neighbours.into_iter().filter(|cell| !cell.is_empty()) {
        let cuts =
            (0..=cell.len()).filter(|&at| cell.is_char_boundary(at)).map(|at| cell.split_at(at));
        let parts =
            cuts.flat_map(|(start, end)| [start, end]).filter(|part| part.len() <= LONGEST_ID);
        ids.extend(parts.map(|part| part.trim().to_owned()));
    }
    ids
}
