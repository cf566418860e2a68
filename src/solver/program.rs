//! The solver's one form of problem: minimise `cost · x` over whole `0 <= x <= upper`, with every
//! row `a · x <= limit`.

use super::matrix::{Entry, Matrix};

/// A product that can't overflow.
pub(super) fn wide(a: i64, b: i64) -> i128 {
    i128::from(a) * i128::from(b)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum RowKind {
    Inequality,
    /// Its negation is a row too, or follows from the bounds, so it never has slack.
    Equality,
    /// Implied by the other rows for whole numbers, so it may be dropped again.
    Cut,
}

/// A row apart from its coefficients.
#[derive(Debug, Clone, Copy)]
pub(super) struct RowHead {
    pub limit: i128,
    pub kind: RowKind,
    /// A guess at its dual value, in the certificate's units. It only speeds the relaxation up.
    pub hint: i128,
}

#[derive(Debug, Clone)]
pub(super) struct Program {
    pub cost: Vec<i64>,
    pub upper: Vec<i64>,
    pub heads: Vec<RowHead>,
    pub rows: Matrix,
    pub columns: Matrix,
}

impl Program {
    pub fn new(cost: Vec<i64>, upper: Vec<i64>, heads: Vec<RowHead>, rows: Matrix) -> Self {
        Self { columns: rows.transposed(cost.len()), cost, upper, heads, rows }
    }

    /// The number of variables.
    pub fn width(&self) -> usize {
        self.cost.len()
    }

    pub fn cost_of(&self, values: &[i64]) -> i128 {
        self.cost.iter().zip(values).map(|(&cost, &value)| wide(cost, value)).sum()
    }

    /// How far each row is below its limit at `values`.
    pub fn slacks(&self, values: &[i64]) -> Vec<i128> {
        let mut slacks: Vec<i128> = self.heads.iter().map(|head| head.limit).collect();
        for (column, &value) in self.columns.lines().zip(values).filter(|(_, value)| **value != 0) {
            column.iter().for_each(|&(row, size)| slacks[row] -= wide(size, value));
        }
        slacks
    }

    pub fn accepts(&self, values: &[i64]) -> bool {
        values.iter().zip(&self.upper).all(|(value, &upper)| (0..=upper).contains(value))
            && self.slacks(values).iter().all(|&slack| slack >= 0)
    }

    /// Keeps a relaxation's duals as the start for the next one.
    pub fn set_hints(&mut self, duals: &[i128]) {
        self.heads.iter_mut().zip(duals).for_each(|(head, &dual)| head.hint = dual);
    }

    /// About how much work its relaxation is for microlp: a pivot for each row, and a few more.
    pub fn relaxation_work(&self) -> u64 {
        ((self.rows.len() + 5) * (5 + (self.rows.entry_count() + self.width()) / 80)) as u64
    }

    /// The highest cost that the bounds alone allow.
    pub fn dearest(&self) -> i128 {
        self.cost.iter().zip(&self.upper).map(|(&cost, &upper)| wide(cost.max(0), upper)).sum()
    }

    /// The lowest cost that the bounds alone allow.
    pub fn loosest_bound(&self) -> i128 {
        self.cost.iter().zip(&self.upper).map(|(&cost, &upper)| wide(cost.min(0), upper)).sum()
    }
}

/// A row to add to a program.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Cut {
    pub terms: Vec<Entry>,
    pub limit: i128,
}
