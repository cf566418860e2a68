//! An integer program as the solver is given it. Its hints only guide the search.

use std::borrow::Cow;

/// Minimise the cost of the columns subject to the rows.
#[derive(Debug, Clone, Default)]
pub(crate) struct Problem<'a> {
    pub columns: Vec<Column>,
    pub rows: Vec<Row<'a>>,
}

/// An integer variable from 0 to `upper`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Column {
    pub cost: i64,
    pub upper: i64,
    /// A hint that it mostly comes out whole once the other variables are. It is branched on last.
    pub is_implied_integer: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Row<'a> {
    /// Columns with their coefficients: sorted, each once, and none with 0.
    pub terms: Cow<'a, [(usize, i64)]>,
    pub sense: Sense,
    pub rhs: i64,
    /// A hint at a column that only takes up what the others leave of an equality. Presolve makes
    /// it the row's slack, and its cost is a first guess at the row's dual.
    pub slack: Option<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sense {
    AtMost,
    AtLeast,
    Equal,
}

impl Problem<'_> {
    /// The columns that have a cost, each with it.
    pub fn objective(&self) -> Vec<(usize, i64)> {
        let costs = self.columns.iter().map(|column| column.cost).enumerate();
        costs.filter(|&(_, cost)| cost != 0).collect()
    }

    /// A copy that shares the rows' terms.
    pub fn borrowed(&self) -> Problem<'_> {
        let rows = self.rows.iter().map(|row| Row { terms: Cow::Borrowed(&row.terms), ..*row });
        Problem { columns: self.columns.clone(), rows: rows.collect() }
    }

    /// Adds a row on the cost.
    pub fn bound_cost(&mut self, sense: Sense, rhs: i64) {
        self.rows.push(Row { terms: self.objective().into(), sense, rhs, slack: None });
    }

    /// Adds a row on one column.
    pub fn bound_column(&mut self, column: usize, sense: Sense, rhs: i64) {
        self.rows.push(Row { terms: vec![(column, 1)].into(), sense, rhs, slack: None });
    }

    /// Drops the inequalities that the columns' bounds alone guarantee.
    pub fn drop_idle_rows(&mut self) {
        let Self { columns, rows } = self;
        rows.retain(|row| {
            let extreme = |sign: i64| {
                let terms =
                    row.terms.iter().filter(|(_, coefficient)| coefficient.signum() == sign);
                let each = terms.map(|&(column, coefficient)| {
                    i128::from(coefficient) * i128::from(columns[column].upper)
                });
                each.fold(0, i128::saturating_add)
            };
            match row.sense {
                Sense::AtMost => extreme(1) > row.rhs.into(),
                Sense::AtLeast => extreme(-1) < row.rhs.into(),
                Sense::Equal => true,
            }
        });
    }

    /// Whether the values are within their bounds, and meet every row.
    pub fn accepts(&self, values: &[i64]) -> bool {
        let is_within = |(column, value): (&Column, &i64)| (0..=column.upper).contains(value);
        self.columns.iter().zip(values).all(is_within)
            && self.rows.iter().all(|row| row.holds_at(total(&row.terms, values)))
    }

    pub fn cost_of(&self, values: &[i64]) -> i128 {
        total(&self.objective(), values)
    }
}

impl Row<'_> {
    /// Whether it is met when its terms add up to this.
    pub(super) fn holds_at(&self, total: i128) -> bool {
        match self.sense {
            Sense::AtMost => total <= self.rhs.into(),
            Sense::AtLeast => total >= self.rhs.into(),
            Sense::Equal => total == self.rhs.into(),
        }
    }
}

/// What the terms add up to at these values. It saturates.
pub(crate) fn total(terms: &[(usize, i64)], values: &[i64]) -> i128 {
    let each = terms
        .iter()
        .map(|&(column, coefficient)| i128::from(coefficient) * i128::from(values[column]));
    each.fold(0, i128::saturating_add)
}
