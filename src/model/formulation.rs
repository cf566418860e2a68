//! Columns and rows of integers, each with what it stands for.

use rustc_hash::FxHashMap;

use super::linear::{ColumnId, RowId};
use super::roles::{ColumnRole, Owner, RowRole};
use crate::shop::{Purchase, Relation};
use crate::solver::{self, Problem, Sense};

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
    pub fn is_product(&self) -> bool {
        matches!(self.role, RowRole::Product(_))
    }

    /// The rule that it is the first row of.
    pub fn begins_rule(&self) -> Option<usize> {
        if let RowRole::Rule(rule, 0 | 1) = self.role { Some(rule) } else { None }
    }

    pub fn total(&self, values: &[i64]) -> i128 {
        solver::total(&self.terms, values)
    }
}

/// A column, and the row that makes it the sum of some others.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Definition {
    pub column: ColumnId,
    pub row: RowId,
}

/// Minimise the cost of the columns subject to the rows.
#[derive(Debug, Clone, Default)]
pub(crate) struct Formulation {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    /// What is left of the offers and singles when the discounts on the whole basket begin.
    pub subtotal: Option<Definition>,
    /// What a goal's loss has beyond the objective. It is 0 in an export.
    pub objective_constant: i128,
    pub caps: Caps,
    /// It surely has the least subtotal, but the cheapest plan may have a higher one that it lacks.
    pub may_lack_the_best: bool,
}

/// What is known of the plans that a model leaves out, since their numbers are too large to hold.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Caps {
    /// None of them costs less. `None` if there are none.
    pub price_beyond: Option<i64>,
}

impl Caps {
    /// Whether this lowest price of the model, or its lack of any plan, is the instance's too.
    pub fn allow(self, lowest: Option<i64>) -> bool {
        self.price_beyond.is_none_or(|beyond| lowest.is_some_and(|lowest| lowest <= beyond))
    }
}

impl Formulation {
    /// The same columns and rows, with hints in place of their roles.
    pub fn problem(&self) -> Problem<'_> {
        let columns = self.columns.iter().map(|&Column { role, cost, upper }| solver::Column {
            cost,
            upper,
            is_implied_integer: role.is_implied_integer(),
        });
        let is_a_single =
            |&column: &usize| matches!(self.columns[column].role, ColumnRole::Single(_));
        let single = |row: &Row| row.terms.iter().map(|&(column, _)| column).rfind(is_a_single);
        let rows = self.rows.iter().map(|row| solver::Row {
            terms: (&row.terms).into(),
            sense: match row.relation {
                Relation::AtMost => Sense::AtMost,
                Relation::AtLeast => Sense::AtLeast,
                Relation::Equal => Sense::Equal,
            },
            rhs: row.constant,
            slack: row.is_product().then(|| single(row)).flatten(),
        });
        Problem { columns: columns.collect(), rows: rows.collect() }
    }

    /// Orders the columns by their ranks. If any has moved, it returns the new id of each.
    pub(super) fn sort_columns(&mut self, ranks: &[usize]) -> Option<Vec<ColumnId>> {
        if ranks.is_sorted() {
            return None;
        }
        let mut order = Vec::from_iter(0..ranks.len());
        order.sort_by_key(|&column| ranks[column]);
        let mut new_ids = vec![ColumnId(0); order.len()];
        order.iter().enumerate().for_each(|(new, &old)| new_ids[old] = ColumnId(new));

        self.columns = order.iter().map(|&old| self.columns[old].clone()).collect();
        for column in &mut self.columns {
            if let ColumnRole::Helper(_, Owner::Column(id), _) = &mut column.role {
                *id = new_ids[id.0];
            }
        }
        for row in &mut self.rows {
            if let RowRole::Other(_, Owner::Column(id), _) = &mut row.role {
                *id = new_ids[id.0];
            }
            row.terms.iter_mut().for_each(|(column, _)| *column = new_ids[*column].0);
            row.terms.sort_unstable();
        }
        Some(new_ids)
    }

    /// The columns that have a cost, each with it.
    pub fn objective(&self) -> impl Iterator<Item = (usize, i64)> {
        self.columns.iter().map(|column| column.cost).enumerate().filter(|term| term.1 != 0)
    }

    /// The values that are not 0, as plain choices.
    pub fn choices(&self, values: &[i64]) -> Choices {
        let held = self.columns.iter().zip(values).filter(|(_, value)| **value != 0);
        let exported = held.flat_map(|(column, value)| {
            column.role.choices().map(move |(role, each)| (role, each * value))
        });
        Choices(exported.collect())
    }
}

/// A solution apart from the formulation that it came from. A role may come more than once.
#[derive(Debug, Clone)]
pub(crate) struct Choices(Vec<(ColumnRole, i64)>);

impl Choices {
    pub fn by_role(&self) -> FxHashMap<ColumnRole, i64> {
        let mut totals = FxHashMap::default();
        for &(role, value) in &self.0 {
            *totals.entry(role).or_default() += value;
        }
        totals
    }

    /// What they say to buy.
    pub fn purchase(&self) -> Purchase {
        let mut purchase = Purchase::default();
        for &(role, value) in &self.0 {
            role.add_to(&mut purchase, value);
        }
        purchase
    }
}
