//! Fractional diving: round one variable, solve again, and repeat until the point is whole. It
//! only proposes a solution, so it needs no dual bounds.

use crate::solver::domain::Domain;
use crate::solver::lp::{Lp, WHOLE};
use crate::solver::program::Program;
use crate::solver::search::Context;
use crate::solver::search::Root;
use crate::solver::search::plugin::{Plugin, Timing};

pub(super) const PLUGIN: Plugin = Plugin { name: "diving", timing: Timing::BeforeCuts(dive) };

const MOST_STEPS: usize = 100;
const MOST_PIVOTS: usize = 600;

/// The relaxation is left as it was.
fn dive(root: &mut Root, context: &Context) -> Option<Vec<i64>> {
    let Root { sub, domain, lp, dual_bound, .. } = root;
    let (program, stop) = (&sub.program, &context.stop);
    // With equalities a dive takes long, and the tree's first plunge does as well.
    if dual_bound.is_none() || program.has_equality() {
        return None;
    }
    let target = context.incumbent.target(sub);
    lp.excursion(|lp| {
        let (mut domain, last_pivot) = (domain.clone(), lp.pivots() + MOST_PIVOTS);
        for _ in (0..MOST_STEPS).take_while(|_| !stop.is_due()) {
            let Some(column) = nearest_its_ceiling(program, &domain, lp) else {
                return Some(lp.rounded_point(&domain));
            };
            let floor = lp.point[column] as i64;
            let mut sides = [(floor + 1, i64::MAX), (0, floor)].into_iter();
            sides.find(|&(lower, upper)| {
                let kept = domain.moved.len();
                if domain.try_to_narrow(program, column, lower, upper).is_err() {
                    return false;
                }
                lp.set_all_bounds(&domain);
                let is_solved = lp.estimate(target, last_pivot.saturating_sub(lp.pivots()));
                domain.undo(program, if is_solved { domain.moved.len() } else { kept });
                is_solved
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
    let merit = |column: usize| fraction(column) - f64::from(program.is_implied_integer[column]);
    let fractional = lp.basic_columns().map(|basic| basic.1).filter(is_open);
    fractional.max_by(|&a, &b| merit(a).total_cmp(&merit(b)))
}
