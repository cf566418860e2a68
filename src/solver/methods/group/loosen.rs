//! Taking implied upper bounds out of the relaxation.
//!
//! A bound such as `x <= floor(b / a)` follows from a row for whole numbers. If the relaxation
//! rests on it, that row has only `b mod a` left, so some basic variable is near 0 and most paths
//! break its bound. One unit higher the bound never binds, and the group accounts for it instead.

use crate::solver::domain::Domain;
use crate::solver::lp::Lp;
use crate::solver::lp::Relaxation;
use crate::solver::lp::simplex::BasisStatus;
use crate::solver::program::{Program, wide};
use crate::stop::Stop;

/// Narrower variables are switches or decided by branching, and keep their bounds.
const NARROWEST: i64 = 2;

/// The program with those bounds raised, if the relaxation rests on any. It is a relaxation of
/// the program, so its bounds hold for the program too.
pub(super) fn loosened(
    program: &Program,
    relaxation: &Relaxation,
    stop: &Stop,
) -> Option<(Program, Relaxation)> {
    let domain = Domain::new(program);
    let is_implied = |&column: &usize| {
        let (upper, mut terms) = (program.upper[column], program.columns[column].iter());
        upper >= NARROWEST
            && terms.any(|&(row, coefficient)| wide(coefficient, upper + 1) > domain.residual(row))
    };
    let implied: Vec<usize> = (0..program.column_count()).filter(is_implied).collect();
    let rests_on_one = implied.iter().any(|&at| relaxation.statuses[at] == BasisStatus::Upper);
    let mut loosened = rests_on_one.then(|| program.clone())?;
    implied.into_iter().for_each(|column| loosened.upper[column] += 1);
    let domain = loosened.is_within_reach().then(|| Domain::new(&loosened))?;
    let mut lp = Lp::new(&loosened, &domain, &relaxation.statuses, stop);
    let dual_bound = lp.solve(&loosened, &domain, i128::MAX).ok()?;
    Some((loosened, Relaxation::new(dual_bound, &lp)))
}
