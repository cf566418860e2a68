//! "The cheapest `k` of `n`" as a path, which has a much tighter relaxation where offers overlap.
//!
//! The best way to group an offer's items is in order of price. So as the products go by, dearest
//! first, all that matters is how full the current group is. A node is a product and that fill
//! level. An arc takes some of the product's items, and so knows which of them are reduced. For
//! "3 for 2", an arc that takes two items at level 2 leads to level 1: its first item is free, and
//! its second is paid for. One path runs from level 0 before the first product to level 0 after the
//! last.
//!
//! ```text
//! flow:  arcs that leave a node = arcs that reach it      or 1 at the first node
//! flow:  groups that the arcs complete = offer
//! ```
//!
//! Worse groupings are left out. `paths` says where that is exact.

use super::cheapest::Group;
use crate::model::builder::ModelBuilder;
use crate::model::linear::{ColumnId, Constraint, Linear, Operand};
use crate::model::roles::{Load, Owner};

/// A product has about the square of this many arcs.
pub(super) const LARGEST_GROUP: i64 = 6;

/// The next `count` items, when `level` are in the group already.
fn load(group: Group, level: i64, count: i64) -> Load {
    let is_reduced = |position: &i64| position % group.size >= group.paid();
    let cheapest = (level..level + count).filter(is_reduced).count() as u8;
    Load { paid: count as u8 - cheapest, cheapest }
}

/// A path in the making.
pub(super) struct Network {
    group: Group,
    owner: Owner,
    /// By fill level, what leads to the next product.
    arriving: Vec<Linear>,
    completed: Linear,
    rows: Vec<Constraint>,
}

impl Network {
    pub fn new(group: Group, owner: Owner) -> Self {
        let arriving = vec![Linear::of(1)];
        Self { group, owner, arriving, completed: Linear::default(), rows: Vec::new() }
    }

    /// Adds the arcs of the dearest product that is left. The cheaper ones have `later` items in
    /// all. `column` adds a column with a load and an upper bound.
    pub fn add_product(
        &mut self,
        available: i64,
        later: i64,
        mut column: impl FnMut(Load, i64) -> ColumnId,
    ) {
        let size = self.group.size;
        // Many items go in whole groups, which leave the level as it is.
        let has_whole_groups = available >= 2 * size;
        let most = if has_whole_groups { size - 1 } else { available };
        let reaching =
            std::mem::replace(&mut self.arriving, vec![Linear::default(); size as usize]);
        // An arc that takes more than the remainder leaves items for one whole group less.
        let mut beyond_the_remainder = Linear::default();
        for (reaching, level) in reaching.into_iter().zip(0..) {
            if reaching == Linear::default() {
                continue;
            }
            let mut leaving = Linear::default();
            for count in 0..=most {
                let next = (level + count) % size;
                if next > 0 && next + later < size {
                    continue;
                }
                let arc = column(load(self.group, level, count), 1);
                leaving += arc;
                self.arriving[next as usize] += arc;
                self.completed += (level + count) / size * arc;
                if count > available % size {
                    beyond_the_remainder += arc;
                }
            }
            self.rows.push(leaving.equals(reaching));
        }
        if has_whole_groups {
            let groups = column(load(self.group, 0, size), available / size);
            self.completed += groups;
            self.rows.push((beyond_the_remainder + groups).at_most(available / size));
        }
    }

    pub fn finish(mut self, model: &mut ModelBuilder, uses: ColumnId) {
        self.rows.push(self.completed.equals(uses));
        for (row, number) in self.rows.into_iter().zip(1..) {
            model.add(self.owner.nth_row("flow", number), row);
        }
    }
}
