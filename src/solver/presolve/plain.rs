//! A problem as programs without any presolve, for results that must be about its own rows.

use crate::solver::matrix::Matrix;
use crate::solver::presolve::components;
use crate::solver::presolve::standard_form::{sign_of, signed_bound, signed_terms};
use crate::solver::problem::Problem;
use crate::solver::program::Program;

/// One independent component.
pub(in crate::solver) struct PlainComponent {
    pub program: Program,
    /// The problem's number for each column.
    pub columns: Vec<usize>,
    /// The same for each row, with the sign that it was multiplied by.
    pub rows: Vec<(usize, i64)>,
}

/// A row without terms that 0 doesn't meet. Rows without terms are in no part.
pub(in crate::solver) fn absurd_row(problem: &Problem) -> Option<usize> {
    problem.rows.iter().position(|row| row.terms.is_empty() && !row.holds_at(0))
}

/// `None` if the problem's sums could overflow.
pub(in crate::solver) fn parts(problem: &Problem) -> Option<Vec<PlainComponent>> {
    let Problem { columns, rows } = problem;
    let rows = || rows.iter().enumerate().filter(|(_, row)| !row.terms.is_empty());
    let mut matrix = Matrix::with_capacity(problem.rows.len(), 2 * columns.len());
    rows().for_each(|(_, row)| matrix.push(signed_terms(row)));
    let (cost, upper) = columns.iter().map(|column| (column.cost, column.upper)).unzip();
    let mut whole =
        Program::new(cost, upper, rows().map(|(_, row)| signed_bound(row)).collect(), matrix);
    whole.is_implied_integer = columns.iter().map(|column| column.is_implied_integer).collect();
    if !whole.is_within_reach() {
        return None;
    }

    let (members, programs) = components::split(whole);
    let mut homes = vec![0; columns.len()];
    let mut parts = Vec::new();
    for (columns, program) in members.into_iter().zip(programs) {
        columns.iter().for_each(|&column| homes[column] = parts.len());
        parts.push(PlainComponent { program, columns, rows: Vec::new() });
    }
    for (index, row) in rows() {
        parts[homes[row.terms[0].0]].rows.push((index, sign_of(row)));
    }
    Some(parts)
}
