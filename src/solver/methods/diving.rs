//! Fractional diving: round one variable, solve again, and repeat until the point is whole. It
//! only proposes a solution, so it needs no dual bounds.

use crate::solver::domain::Domain;
use crate::solver::lp::{Lp, WHOLE};
use crate::solver::program::Program;
use crate::stop::Stop;

const MOST_STEPS: usize = 100;
const MOST_PIVOTS: usize = 600;

/// Values within `domain` that may be a solution costing at most `target`. The relaxation must be
/// solved, and is left as it was.
pub(in crate::solver) fn dive(
    program: &Program,
    domain: &Domain,
    lp: &mut Lp,
    target: i128,
    stop: &Stop,
) -> Option<Vec<i64>> {
    lp.excursion(|lp| {
        let (mut domain, last_pivot) = (domain.clone(), lp.pivots() + MOST_PIVOTS);
        for _ in (0..MOST_STEPS).take_while(|_| !stop.is_due()) {
            let Some(column) = nearest_its_ceiling(program, &domain, lp) else {
                return Some(lp.rounded_point(&domain));
            };
            let floor = lp.point[column] as i64;
            let mut sides = [(floor + 1, i64::MAX), (0, floor)].into_iter();
            domain = sides.find_map(|(lower, upper)| {
                let mut narrowed = domain.clone();
                narrowed.narrow(program, column, lower, upper).ok()?;
                narrowed.propagate(program).ok()?;
                lp.set_all_bounds(&narrowed);
                lp.estimate(target, last_pivot.saturating_sub(lp.pivots())).then_some(narrowed)
            })?;
        }
        None
    })
}

fn nearest_its_ceiling(program: &Program, domain: &Domain, lp: &Lp) -> Option<usize> {
    let fraction = |column: usize| lp.point[column].fract();
    let is_open = |&column: &usize| {
        (WHOLE..1.0 - WHOLE).contains(&fraction(column)) && domain.range(column) > 0
    };
    let merit = |column: usize| fraction(column) - f64::from(program.is_follower[column]);
    let fractional = lp.basic_columns().map(|it| it.1).filter(is_open);
    fractional.max_by(|&a, &b| merit(a).total_cmp(&merit(b)))
}
