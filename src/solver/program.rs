//! The solver's one form of problem: minimise `cost · x` over whole `0 <= x <= upper`, with every
//! row `a · x <= rhs` or `a · x = rhs`.
//!
//! Invariant: for the cost and for each row, `|rhs| + sum |a| * upper` is at most
//! [`LARGEST_REACH`]. So sums over values within the bounds can't overflow, checked or not.

use super::matrix::{Entry, Matrix};

/// A quarter of what `i128` holds, so that a few such sums can still be added.
pub(super) const LARGEST_REACH: i128 = 1 << 125;

/// A product that can't overflow.
pub(super) fn wide(a: i64, b: i64) -> i128 {
    i128::from(a) * i128::from(b)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum RowKind {
    Inequality,
    Equality,
    /// An inequality that the other rows imply for whole numbers, so it may be dropped again.
    Cut,
}

/// A row apart from its coefficients.
#[derive(Debug, Clone, Copy)]
pub(super) struct RowBound {
    pub rhs: i128,
    pub kind: RowKind,
    /// The regular price of a unit of its slack, or 0. It is only a first guess at the dual.
    pub price: f64,
}

impl RowBound {
    pub fn new(rhs: i128, kind: RowKind) -> Self {
        Self { rhs, kind, price: 0.0 }
    }

    pub fn is_equality(&self) -> bool {
        self.kind == RowKind::Equality
    }

    /// Whether the row is met with this much slack.
    pub fn allows(&self, slack: i128) -> bool {
        slack == 0 || (slack > 0 && !self.is_equality())
    }
}

/// A row `x <= most * y`, where the *switch* `y` is 0 or 1.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub row: usize,
    pub switch: usize,
    pub most: i64,
}

#[derive(Debug, Clone)]
pub(super) struct Program {
    pub cost: Vec<i64>,
    pub upper: Vec<i64>,
    /// The variables that mostly come out whole once the others are. This only guides branching.
    pub is_implied_integer: Vec<bool>,
    pub row_bounds: Vec<RowBound>,
    pub rows: Matrix,
    pub columns: Matrix,
    /// The size of each row's largest coefficient, and at least 1.
    pub largest: Vec<i64>,
}

impl Program {
    pub fn new(cost: Vec<i64>, upper: Vec<i64>, row_bounds: Vec<RowBound>, rows: Matrix) -> Self {
        let largest = |terms: &[Entry]| terms.iter().fold(1, |most, term| term.1.abs().max(most));
        Self {
            columns: rows.transposed(cost.len()),
            largest: rows.lines().map(largest).collect(),
            is_implied_integer: vec![false; cost.len()],
            cost,
            upper,
            row_bounds,
            rows,
        }
    }

    /// Some of this program's variables, under other rows.
    pub fn with_columns(&self, columns: &[usize], row_bounds: Vec<RowBound>, rows: Matrix) -> Self {
        let pick = |all: &[i64]| columns.iter().map(|&column| all[column]).collect();
        let is_implied_integer =
            columns.iter().map(|&column| self.is_implied_integer[column]).collect();
        Self {
            is_implied_integer,
            ..Self::new(pick(&self.cost), pick(&self.upper), row_bounds, rows)
        }
    }

    /// The number of variables.
    pub fn column_count(&self) -> usize {
        self.cost.len()
    }

    /// For an equality whose one negative term is in no other row: that column and its coefficient.
    pub fn defined_column(&self, row: usize) -> Option<Entry> {
        let mut negative = self.rows[row].iter().copied().filter(|term| term.1 < 0);
        let only = negative.next().filter(|_| negative.next().is_none())?;
        (self.row_bounds[row].is_equality() && self.columns[only.0].len() == 1).then_some(only)
    }

    /// The column that the row ties to a switch, if it has that form.
    pub fn as_link(&self, row: usize) -> Option<(usize, Link)> {
        let (column, (switch, coefficient)) = match self.rows[row] {
            [(column, 1), other] | [other, (column, 1)] => (column, other),
            _ => return None,
        };
        let row_bound = &self.row_bounds[row];
        let is_link = coefficient < 0
            && self.upper[switch] == 1
            && row_bound.rhs == 0
            && !row_bound.is_equality();
        is_link.then_some((column, Link { row, switch, most: -coefficient }))
    }

    pub fn has_equality(&self) -> bool {
        self.row_bounds.iter().any(RowBound::is_equality)
    }

    /// `|rhs| + sum |a| * upper`, saturating.
    pub fn reach(&self, terms: impl IntoIterator<Item = Entry>, rhs: i128) -> i128 {
        let sizes = terms
            .into_iter()
            .map(|(column, coefficient)| wide(coefficient, self.upper[column]).abs());
        sizes.fold(rhs.saturating_abs(), i128::saturating_add)
    }

    /// Whether the invariant on sums holds. Restricting a program keeps it.
    pub fn is_within_reach(&self) -> bool {
        let mut rows = self.rows.lines().zip(&self.row_bounds);
        self.reach(self.cost.iter().copied().enumerate(), 0) <= LARGEST_REACH
            && rows.all(|(terms, row_bound)| {
                self.reach(terms.iter().copied(), row_bound.rhs) <= LARGEST_REACH
            })
    }

    /// `values` must lie within the bounds.
    pub fn cost_of(&self, values: &[i64]) -> i128 {
        self.cost.iter().zip(values).map(|(&cost, &value)| wide(cost, value)).sum()
    }

    /// How far each row is below its right-hand side at `values`. It is exact within the bounds.
    pub fn slacks(&self, values: &[i64]) -> Vec<i128> {
        let mut slacks: Vec<i128> = self.row_bounds.iter().map(|row_bound| row_bound.rhs).collect();
        for (column, &value) in self.columns.lines().zip(values).filter(|(_, value)| **value != 0) {
            for &(row, coefficient) in column {
                slacks[row] = slacks[row].saturating_sub(wide(coefficient, value));
            }
        }
        slacks
    }

    pub fn accepts(&self, values: &[i64]) -> bool {
        values.iter().zip(&self.upper).all(|(value, &upper)| (0..=upper).contains(value))
            && self
                .row_bounds
                .iter()
                .zip(self.slacks(values))
                .all(|(row_bound, slack)| row_bound.allows(slack))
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
    pub rhs: i128,
}
