//! A crash basis, for a relaxation that microlp is not asked to solve.

use super::simplex::BasisStatus;
use crate::solver::matrix::Entry;
use crate::solver::program::Program;

/// A column in more equalities would make a first basis dense.
const MOST_EQUALITIES: usize = 2;

/// A basis to start from, near a solution if one is known. An equality's slack has to leave anyway. So
/// one of its columns takes its place at once: one that the solution has between its bounds, or else one
/// that keeps the basis triangular, in the fewest equalities and the cheapest of those.
pub(in crate::solver) fn first_basis(
    program: &Program,
    solution: Option<&[i64]>,
) -> Vec<BasisStatus> {
    let mut statuses = BasisStatus::all_slacks(program.column_count(), program.rows.len());
    let value = |column: usize| solution.map_or(0, |values| values[column]);
    for column in
        (0..program.column_count()).filter(|&it| value(it) > 0 && value(it) == program.upper[it])
    {
        statuses[column] = BasisStatus::Upper;
    }
    let mut rows = Vec::from_iter(
        (0..program.rows.len()).filter(|&row| program.row_bounds[row].is_equality()),
    );
    rows.sort_by_key(|&row| program.rows[row].len());
    // For each column, how many equalities it is in, until one of those has had its turn.
    let mut counts = vec![Some(0); program.column_count()];
    for &(column, _) in rows.iter().flat_map(|&row| &program.rows[row]) {
        counts[column] = counts[column].map(|count| count + 1);
    }
    for row in rows {
        let terms = || program.rows[row].iter();
        let between =
            terms().find(|term| value(term.0) > 0 && statuses[term.0] == BasisStatus::Lower);
        let price =
            |&(column, coefficient): &Entry| program.cost[column] as f64 / coefficient.abs() as f64;
        let order = |a: &&Entry, b: &&Entry| {
            counts[a.0].cmp(&counts[b.0]).then(price(a).total_cmp(&price(b)))
        };
        let is_free = |term: &&Entry| counts[term.0].is_some_and(|count| count <= MOST_EQUALITIES);
        if let Some(&(column, _)) = between.or_else(|| terms().filter(is_free).min_by(order)) {
            statuses[column] = BasisStatus::Basic;
            statuses[program.column_count() + row] = BasisStatus::Lower;
        }
        terms().for_each(|term| counts[term.0] = None);
    }
    statuses
}
