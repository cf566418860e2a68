//! Rows that only give a column its value, such as the one that counts an offer's uses. Such a row
//! would be open throughout, so an enumeration leaves it out and fills the *counter* in afterwards.

use crate::solver::domain::Domain;
use crate::solver::log::Work;
use crate::solver::lp::{DualBound, Lp, Relaxation};
use crate::solver::presolve::Subproblem;
use crate::solver::program::Program;
use crate::stop::Stop;

/// A program without the rows of its counters, which stay at 0.
pub(super) struct Relaxed {
    pub program: Program,
    pub dual_bound: DualBound,
    pub work: Work,
}

fn counter(program: &Program, row: usize) -> Option<usize> {
    let (column, coefficient) = program.defined_column(row)?;
    (coefficient == -1 && program.cost[column] == 0).then_some(column)
}

pub(super) fn left_out(whole: &Program) -> Subproblem {
    let counters: Vec<Option<usize>> =
        (0..whole.rows.len()).map(|row| counter(whole, row)).collect();
    let is_kept: Vec<bool> = counters.iter().map(Option::is_none).collect();
    let mut sub = Subproblem::whole(whole.clone()).with_rows(&is_kept, &[]);
    counters.into_iter().flatten().for_each(|column| sub.program.upper[column] = 0);
    sub
}

/// `None` if the floats fail.
pub(super) fn relaxed(whole: &Program, relaxation: &Relaxation, stop: &Stop) -> Option<Relaxed> {
    let Subproblem { program, sources, .. } = left_out(whole);
    let domain = Domain::new(&program);
    let basis: Vec<_> = sources.iter().map(|&source| relaxation.statuses[source]).collect();
    let mut lp = Lp::new(&program, &domain, &basis, stop);
    let dual_bound = lp.solve(&program, &domain, i128::MAX).ok()?;
    Some(Relaxed { program, dual_bound, work: lp.take_work() })
}

/// The values with their counters, if those are within their bounds.
pub(super) fn filled_in(whole: &Program, mut values: Vec<i64>) -> Option<Vec<i64>> {
    for (row, slack) in whole.slacks(&values).into_iter().enumerate() {
        if let Some(column) = counter(whole, row) {
            values[column] = i64::try_from(-slack).ok()?;
        }
    }
    whole.accepts(&values).then_some(values)
}
