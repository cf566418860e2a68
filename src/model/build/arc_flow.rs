//! "The cheapest `k` of `n`" as a path, which has a much tighter relaxation where offers overlap.
//!
//! The best way to group an offer's items is in order of price. So as the products go by, dearest
//! first, all that matters is how full the current group is. A node is a product and that fill
//! level. An arc takes some of the product's items, and so knows which of them are reduced. For
//! "3 for 2", an arc that takes two items at level 2 leads to level 1: its first item is free, and
//! its second is paid for. One path runs from level 0 before the first product to level 0 after the
//! last.
//!
//! Worse groupings are left out. `paths` says where that is exact.

use super::builder::{ModelBuilder, Terms, negated};
use crate::model::{Owner, RowRole};
use crate::shop::Relation;

/// A product has about the square of this many arcs.
pub(super) const LARGEST_GROUP: i64 = 6;

/// What one unit of an arc's column takes of its product.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Load {
    pub paid: u8,
    pub cheapest: u8,
}

impl Load {
    pub fn count(self) -> i64 {
        i64::from(self.paid + self.cheapest)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Group {
    pub size: i64,
    /// How many of its items are reduced.
    pub cheapest: i64,
}

impl Group {
    /// The next `count` items, when `level` are in the group already.
    fn load(self, level: i64, count: i64) -> Load {
        let is_reduced = |position: &i64| position % self.size >= self.size - self.cheapest;
        let cheapest = (level..level + count).filter(is_reduced).count() as u8;
        Load { paid: count as u8 - cheapest, cheapest }
    }
}

/// A path in the making.
pub(super) struct Network {
    group: Group,
    owner: Owner,
    /// By fill level, the arcs that lead to the next product. It is empty before the first.
    arriving: Vec<Terms>,
    /// The groups that each column completes.
    completed: Terms,
    rows: Vec<(Terms, Relation, i64)>,
}

impl Network {
    pub fn new(group: Group, owner: Owner) -> Self {
        Self { group, owner, arriving: Vec::new(), completed: Terms::new(), rows: Vec::new() }
    }

    /// Adds the arcs of the dearest product that is left. The cheaper ones have `later` items in
    /// all. `column` adds a column with a load and an upper bound.
    pub fn add_product(
        &mut self,
        available: i64,
        later: i64,
        mut column: impl FnMut(Load, i64) -> usize,
    ) {
        let size = self.group.size;
        // Many items go in whole groups, which leave the level as it is.
        let has_whole_groups = available >= 2 * size;
        let most = if has_whole_groups { size - 1 } else { available };
        let mut arriving = vec![Terms::new(); size as usize];
        let mut capacity = Terms::new();
        for level in 0..size {
            let (mut balance, supply) = match self.arriving.get(level as usize) {
                None if level == 0 => (Terms::new(), 1),
                Some(arcs) if !arcs.is_empty() => (negated(arcs), 0),
                _ => continue,
            };
            for count in 0..=most {
                let next = (level + count) % size;
                if next > 0 && next + later < size {
                    continue;
                }
                let arc = column(self.group.load(level, count), 1);
                balance.push((arc, 1));
                arriving[next as usize].push((arc, 1));
                self.completed.push((arc, (level + count) / size));
                capacity.extend((count > available % size).then_some((arc, 1)));
            }
            self.rows.push((balance, Relation::Equal, supply));
        }
        if has_whole_groups {
            let groups = column(self.group.load(0, size), available / size);
            self.completed.push((groups, 1));
            // An arc that takes more than the remainder leaves items for one group less.
            capacity.push((groups, 1));
            self.rows.push((capacity, Relation::AtMost, available / size));
        }
        self.arriving = arriving;
    }

    /// Adds the rows. The path completes one group for each of the offer's `uses`.
    pub fn finish(mut self, builder: &mut ModelBuilder, uses: usize) {
        self.completed.push((uses, -1));
        self.rows.push((self.completed, Relation::Equal, 0));
        for (number, (terms, relation, rhs)) in (1..).zip(self.rows) {
            builder.add_row(RowRole::Other("flow", self.owner, number), terms, relation, rhs);
        }
    }
}
