//! Columns and rows of integers, each with what it stands for.

use super::{ColumnRole, RowRole};
use crate::shop::{Purchase, Relation};

/// An integer variable from 0 to `upper`.
#[derive(Debug, Clone)]
pub(crate) struct Column {
    pub role: ColumnRole,
    pub cost: i64,
    pub upper: i64,
}

#[derive(Debug, Clone)]
pub(crate) struct Row {
    pub role: RowRole,
    /// Sorted by column, each once, no zero coefficient.
    pub terms: Vec<(usize, i64)>,
    pub relation: Relation,
    pub constant: i64,
}

impl Row {
    /// A row that narrows one column's bounds, for a question about a formulation.
    pub fn bound(column: usize, relation: Relation, constant: i64) -> Self {
        let role = RowRole::Other("bound", super::Owner::Column(column), 0);
        Self { role, terms: vec![(column, 1)], relation, constant }
    }

    pub fn is_product(&self) -> bool {
        matches!(self.role, RowRole::Product(_))
    }

    pub fn total(&self, values: &[i64]) -> i128 {
        let term = |&(column, coefficient): &(usize, i64)| {
            i128::from(coefficient) * i128::from(values[column])
        };
        self.terms.iter().map(term).fold(0, i128::saturating_add)
    }
}

/// Minimise the cost of the columns subject to the rows.
#[derive(Debug, Clone, Default)]
pub(crate) struct Formulation {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    /// If a cap leaves out plans whose numbers are too large to hold: none of those costs less.
    pub price_beyond_caps: Option<i64>,
}

impl Formulation {
    /// Whether this lowest price of the model, or its lack of any plan, is the instance's too.
    pub fn proves(&self, lowest: Option<i64>) -> bool {
        self.price_beyond_caps.is_none_or(|beyond| lowest.is_some_and(|lowest| lowest <= beyond))
    }

    /// The columns that have a cost, each with it.
    pub fn objective(&self) -> impl Iterator<Item = (usize, i64)> {
        self.columns.iter().map(|column| column.cost).enumerate().filter(|term| term.1 != 0)
    }

    /// The values that are not 0, by the exported model's roles. A role may come more than once.
    pub fn exported_values(&self, values: &[i64]) -> impl Iterator<Item = (ColumnRole, i64)> {
        let held = self.columns.iter().zip(values).filter(|(_, value)| **value != 0);
        held.flat_map(|(column, value)| {
            column.role.exported().map(move |(role, each)| (role, each * value))
        })
    }

    /// What the values say to buy.
    pub fn purchase(&self, values: &[i64]) -> Purchase {
        let mut purchase = Purchase::default();
        for (role, value) in self.exported_values(values) {
            role.add_to(&mut purchase, value);
        }
        purchase
    }
}
