//! The unbounded knapsack as a shortest path over remainders, by label setting.
//!
//! The pack with the best price for its size fills whatever the others leave, so only their
//! weight modulo its size matters. A label is a choice of other packs, with its excess against that
//! best price. It is dropped if another with the same remainder has no more excess and no more
//! weight. With packs of 5 and 7 at one price for each item, 7 + 7 reaches remainder 4 at weight
//! 14, which makes 19, 24 and so on, but not 9.
//!
//! Packs are added in falling order of excess only (Gilmore and Gomory's ordered step-off). Limits
//! on packs are ignored, so with those this is a relaxation.

use super::budget::{Best, Budget};
use super::labels::{Label, Queue, Remainders};
use crate::solver::program::{Program, wide};

/// Greater excesses are not looked at, so that a sum of two fits.
const LARGEST_LOSS: i64 = 1 << 61;

/// Losses are costs times the best pack's weight, so that they are whole.
struct Pack {
    excess: i64,
    weight: i64,
    remainder: i64,
    column: usize,
}

struct Knapsack {
    /// The best pack, its weight and its cost, and then the others by rising excess.
    base: (usize, i64, i64),
    packs: Vec<Pack>,
    /// The weight to stay within or, if `is_cover`, to reach.
    goal: i64,
    is_cover: bool,
    is_exact: bool,
}

/// `None` if the row has both signs.
pub(super) fn search(program: &Program, target: i128, budget: &mut Budget) -> Option<Best> {
    let knapsack = Knapsack::new(program)?;
    let (_, size, cost) = knapsack.base;
    let relaxed = wide(cost, knapsack.goal);
    // Only labels with less excess than this can lead to something better.
    let mut cutoff = (target * i128::from(size) - relaxed + 1).clamp(0, LARGEST_LOSS.into()) as i64;
    let mut best = None;
    let mut try_out = |label: Label, cutoff: &mut i64| {
        if let Some((_, excess)) =
            knapsack.completion(&label).filter(|completion| completion.1 < (*cutoff).into())
        {
            (best, *cutoff) = (Some(label), excess as i64 - size + 1);
        }
    };
    let start = Label { excess: 0, weight: 0, pack: knapsack.packs.len() as u32, earlier: 0 };
    try_out(start, &mut cutoff);
    let (mut queue, mut settled) = (Queue::new(cutoff), Vec::new());
    queue.push(start);
    let mut remainders = Remainders::new(size);
    while let Some(label) = queue.pop().filter(|label| label.excess < cutoff) {
        let (remainder, earlier) = (label.weight % size, settled.len() as u32);
        if !remainders.settle(remainder, &label) {
            continue;
        }
        settled.push(label);
        let mut tries = 20;
        for (pack, step) in (0..).zip(&knapsack.packs).take(label.pack as usize + 1) {
            let (excess, weight) = (label.excess + step.excess, label.weight + step.weight);
            if excess >= cutoff {
                break;
            }
            tries += 1;
            let (next, sum) = (Label { excess, weight, pack, earlier }, remainder + step.remainder);
            let remainder = if sum < size { sum } else { sum - size };
            if knapsack.may_grow(label.weight, weight) && remainders.admit(remainder, &next) {
                try_out(next, &mut cutoff);
                queue.push(next);
            }
        }
        if !budget.spend(tries, queue.length + settled.len()) {
            cutoff = cutoff.min(label.excess);
        }
    }
    let bound = num_integer::div_ceil(relaxed + i128::from(cutoff), size.into());
    Some(Best { bound, values: best.and_then(|best| knapsack.values(program, best, &settled)) })
}

impl Knapsack {
    fn new(program: &Program) -> Option<Self> {
        let (row_bound, row) = (program.row_bounds[0], &program.rows[0]);
        let is_negative = row_bound.rhs < 0;
        if row.iter().any(|term| (term.1 < 0) != is_negative) {
            return None;
        }
        let all = || {
            row.iter()
                .map(|&(column, coefficient)| (column, coefficient.abs(), program.cost[column]))
        };
        let base = all().min_by(|a, b| wide(a.2, b.1).cmp(&wide(b.2, a.1)).then(a.1.cmp(&b.1)))?;
        let is_cover = is_negative && !row_bound.is_equality();
        // Filling up with the best pack must be what an optimum does.
        if !row_bound.is_equality() && (base.2 > 0) != is_cover {
            return None;
        }
        let pack = |(column, weight, cost): (usize, i64, i64)| {
            let excess =
                (wide(cost, base.1) - wide(base.2, weight)).min(LARGEST_LOSS.into()) as i64;
            Pack { excess, weight, remainder: weight % base.1, column }
        };
        let mut packs: Vec<Pack> = all().filter(|term| term.0 != base.0).map(pack).collect();
        packs.sort_unstable_by_key(|pack| (pack.excess, pack.weight, pack.column));
        let goal = row_bound.rhs.abs() as i64;
        Some(Self { base, packs, goal, is_cover, is_exact: row_bound.is_equality() })
    }

    fn may_grow(&self, from: i64, to: i64) -> bool {
        if self.is_cover { from < self.goal } else { to <= self.goal }
    }

    /// How many of the best pack complete the label, and the excess with them.
    fn completion(&self, label: &Label) -> Option<(i64, i128)> {
        let ((_, size, cost), left) = (self.base, self.goal - label.weight);
        let count =
            if self.is_cover { num_integer::div_ceil(left.max(0), size) } else { left / size };
        let surplus = count * size - left;
        (surplus == 0 || !self.is_exact)
            .then(|| (count, i128::from(label.excess) + wide(cost, surplus)))
    }

    /// `None` if they break a limit.
    fn values(&self, program: &Program, mut label: Label, settled: &[Label]) -> Option<Vec<i64>> {
        let mut values = vec![0; program.column_count()];
        values[self.base.0] = self.completion(&label)?.0;
        while let Some(pack) = self.packs.get(label.pack as usize) {
            values[pack.column] += 1;
            label = settled[label.earlier as usize];
        }
        program.accepts(&values).then_some(values)
    }
}
