//! "The cheapest `k` of `n`", without listing the groups. For each price level, `reduced` and `paid`
//! count the items at that price or above, and `groups` the uses that hold those reduced items.
//!
//! ```text
//! hold:            reduced <= k * groups
//! level:           paid    >= (n - k) * groups
//! place_cheapest:  all reduced items = k * offer
//! ```
//!
//! That is enough: sort the paid and the reduced items by price, and fill each use from the top of
//! both lists.

use crate::model::builder::ModelBuilder;
use crate::model::linear::{ColumnId, Linear, Operand};
use crate::model::roles::{Helper, Owner};

/// A longer sum of paid items becomes a variable, which keeps the rows short.
const LONGEST_SUM: usize = 16;

static REDUCED: Helper =
    Helper::new("reduced", "the reduced items at this price level or a dearer one");
static GROUPS: Helper =
    Helper::new("groups", "the uses that hold the reduced items down to this price level");
static PAID: Helper = Helper::implied("paid", "the paid items at this price level or a dearer one");

/// The items of one use.
#[derive(Clone, Copy)]
pub(super) struct Group {
    pub size: i64,
    /// How many of them are reduced.
    pub cheapest: i64,
}

impl Group {
    pub fn paid(self) -> i64 {
        self.size - self.cheapest
    }
}

/// One product in the place.
pub(super) struct Priced {
    pub price: i64,
    pub available: i128,
    pub paid: ColumnId,
    pub cheapest: ColumnId,
}

pub(super) fn add(
    model: &mut ModelBuilder,
    owner: Owner,
    uses: ColumnId,
    group: Group,
    mut products: Vec<Priced>,
) {
    products.sort_by_key(|product| -product.price);
    let (k, n) = (group.cheapest, group.size);
    let most_items = i128::from(model.upper(uses)) * i128::from(n);
    let (mut paid, mut reduced, mut available) = (Linear::default(), Linear::default(), 0_i128);
    let mut levels = products.chunk_by(|a, b| a.price == b.price).zip(1..).peekable();
    while let Some((level, number)) = levels.next() {
        for product in level {
            paid += product.paid;
            reduced += product.cheapest;
            available = available.saturating_add(product.available);
        }
        if levels.peek().is_none() {
            break;
        }
        let row = |prefix| owner.nth_row(prefix, number);
        let items = model.capped(available.min(most_items), || 0);
        // With this bound the relaxation is whole, where no other offer competes for the items.
        let most_reduced = items / n * k + (items % n - (n - k)).max(0);
        let all_reduced = model.helper(&REDUCED, owner, number, most_reduced);
        model.add(row("sum_reduced"), reduced.equals(all_reduced));
        reduced = Linear::of(all_reduced);
        if paid.terms.len() > LONGEST_SUM {
            let all_paid = model.helper(&PAID, owner, number, items);
            model.add(row("sum_paid"), paid.equals(all_paid));
            paid = Linear::of(all_paid);
        }
        let mut groups = all_reduced;
        if k > 1 {
            groups = model.helper(&GROUPS, owner, number, num_integer::div_ceil(most_reduced, k));
            model.add(row("hold"), all_reduced.at_most(k * groups));
        }
        model.add(row("level"), (&paid).at_least((n - k) * groups));
    }
    model.add(owner.row("place_cheapest"), reduced.equals(k * uses));
}
