//! A formulation in two parts that meet only in the subtotal.

use crate::disjoint_sets::DisjointSets;
use crate::model::{Choices, Definition, Formulation};
use crate::solver::{Problem, Row, Sense};

/// Some of a formulation's columns, and the rows on them.
#[derive(Default)]
pub(super) struct Submodel {
    columns: Vec<usize>,
    pub problem: Problem<'static>,
}

pub(super) struct Decomposition<'a> {
    formulation: &'a Formulation,
    /// Its cost is the subtotal.
    pub subproblem: Submodel,
    /// It has the subtotal as a column, at a cost of 1.
    pub master: Submodel,
    /// That column's position in the master.
    pub subtotal: usize,
}

impl<'a> Decomposition<'a> {
    /// `None` if there is no subtotal, or a row joins the two parts in another way.
    pub fn new(formulation: &'a Formulation) -> Option<Self> {
        let Definition { column, row } = formulation.subtotal?;
        let (subtotal, definition) = (column.0, row.0);
        let mut whole = formulation.problem();
        let summands = whole.rows.remove(definition).terms;
        let summands: Vec<_> =
            summands.iter().copied().filter(|&(column, _)| column != subtotal).collect();
        whole.columns[subtotal].cost += 1;

        // Such as a `spend` that the basket reaches without its fillers.
        whole.drop_idle_rows();
        let mut sets = DisjointSets::new(whole.columns.len());
        for row in &whole.rows {
            row.terms.windows(2).for_each(|pair| sets.join(pair[0].0, pair[1].0));
        }
        let mut leads_the_master = vec![false; whole.columns.len()];
        for term @ (column, _) in whole.objective() {
            leads_the_master[sets.leader(column)] |= summands.binary_search(&term).is_err();
        }
        let is_in_master = Vec::from_iter(
            (0..whole.columns.len()).map(|column| leads_the_master[sets.leader(column)]),
        );
        let is_a_cost_of_the_subproblem = |&(column, cost): &(usize, i64)| {
            !is_in_master[column] && whole.columns[column].cost == cost
        };
        if summands.is_empty() || !summands.iter().all(is_a_cost_of_the_subproblem) {
            return None;
        }

        let (mut subproblem, mut master, mut positions) =
            (Submodel::default(), Submodel::default(), Vec::new());
        for (at, &column) in whole.columns.iter().enumerate() {
            let part = if is_in_master[at] { &mut master } else { &mut subproblem };
            positions.push(part.columns.len());
            part.columns.push(at);
            part.problem.columns.push(column);
        }
        for Row { terms, sense, rhs, slack } in whole.rows {
            let is_the_masters = terms.first().is_none_or(|&(column, _)| is_in_master[column]);
            let part = if is_the_masters { &mut master } else { &mut subproblem };
            let terms = terms.iter().map(|&(column, coefficient)| (positions[column], coefficient));
            let slack = slack.map(|column| positions[column]);
            part.problem.rows.push(Row { terms: terms.collect(), sense, rhs, slack });
        }
        Some(Self { formulation, subproblem, master, subtotal: positions[subtotal] })
    }

    /// Without values for the master, its columns are 0.
    pub fn choices(&self, subproblem_values: &[i64], master_values: &[i64]) -> Choices {
        let mut values = vec![0; self.formulation.columns.len()];
        for (part, own) in [(&self.subproblem, subproblem_values), (&self.master, master_values)] {
            part.columns.iter().zip(own).for_each(|(&column, &value)| values[column] = value);
        }
        self.formulation.choices(&values)
    }

    pub fn highest_subtotal(&self) -> i64 {
        self.master.problem.columns[self.subtotal].upper
    }

    pub fn master_within(&self, low: i64, high: i64) -> Problem<'_> {
        let mut master = self.master.problem.borrowed();
        master.bound_column(self.subtotal, Sense::AtLeast, low);
        master.bound_column(self.subtotal, Sense::AtMost, high);
        master
    }
}
