//! "The cheapest `k` of `n`", without listing the groups.
//!
//! The reduced items at or above a price need `ceil(reduced / k)` uses, and each of those has
//! `n - k` paid items at or above that price. If that holds at every price, sort the paid and the
//! reduced items by price, and fill each use from the top of both lists.

use super::builder::{ModelBuilder, Terms};
use crate::model::{Helper, Owner, RowRole};
use crate::shop::Relation;

/// A longer sum of paid items becomes a variable, which keeps the rows short.
const LONGEST_SUM: usize = 16;

static REDUCED: Helper = Helper {
    prefix: "reduced",
    meaning: "the reduced items at this price level or a dearer one",
    is_implied_integer: false,
};
static GROUPS: Helper = Helper {
    prefix: "groups",
    meaning: "the uses that hold the reduced items down to this price level",
    is_implied_integer: false,
};
static PAID: Helper = Helper {
    prefix: "paid",
    meaning: "the paid items at this price level or a dearer one",
    is_implied_integer: true,
};

/// One product in the place.
pub(super) struct Level {
    pub price: i64,
    pub available: i128,
    /// Its two columns.
    pub paid: usize,
    pub cheapest: usize,
}

pub(super) fn add(
    builder: &mut ModelBuilder,
    owner: Owner,
    uses: usize,
    (size, each): (i64, i64),
    mut products: Vec<Level>,
) {
    products.sort_by_key(|product| -product.price);
    let (most_uses, paid_each) = (builder.upper(uses), size - each);
    let (mut paid, mut reduced, mut available) = (Terms::new(), Terms::new(), 0_i128);
    let mut levels = products.chunk_by(|a, b| a.price == b.price).zip(1..).peekable();
    while let Some((level, number)) = levels.next() {
        paid.extend(level.iter().map(|product| (product.paid, 1)));
        reduced.extend(level.iter().map(|product| (product.cheapest, 1)));
        if levels.peek().is_none() {
            break;
        }
        let row = |prefix| RowRole::Other(prefix, owner, number);
        let sum_up = |builder: &mut ModelBuilder, sum: &mut Terms, (helper, prefix), upper| {
            let column = builder.helper(helper, owner, number, upper);
            builder.add_row(row(prefix), [&sum[..], &[(column, -1)]].concat(), Relation::Equal, 0);
            *sum = vec![(column, 1)];
        };
        available =
            level.iter().fold(available, |sum, product| sum.saturating_add(product.available));
        let items = builder.capped(available.min(i128::from(most_uses) * i128::from(size)), || 0);
        // With this bound the relaxation is whole, where no other offer competes for the items.
        let most_reduced = items / size * each + (items % size - paid_each).max(0);
        sum_up(builder, &mut reduced, (&REDUCED, "sum_reduced"), most_reduced);
        if paid.len() > LONGEST_SUM {
            sum_up(builder, &mut paid, (&PAID, "sum_paid"), items);
        }
        let mut groups = reduced[0].0;
        if each > 1 {
            groups =
                builder.helper(&GROUPS, owner, number, num_integer::div_ceil(most_reduced, each));
            builder.add_row(row("hold"), vec![reduced[0], (groups, -each)], Relation::AtMost, 0);
        }
        builder.add_row(
            row("level"),
            [&paid[..], &[(groups, -paid_each)]].concat(),
            Relation::AtLeast,
            0,
        );
    }
    builder.row(("place_cheapest", owner), &[&reduced, &[(uses, -each)]], Relation::Equal, 0);
}
