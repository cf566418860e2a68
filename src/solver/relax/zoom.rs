//! Solving a relaxation from scratch, however large its numbers.
//!
//! microlp works to absolute tolerances, which counts of 10^9 and totals of 10^15 defeat. So a
//! wide program is solved scaled down, and then again in a window around that point. If the
//! certificate still falls short, the costs are replaced by the reduced costs, which are small
//! where it matters, and both steps are repeated.

use super::lp::{Frame, Objective};
use super::{Basis, Certificate, Failure, Lp, Relaxation};
use crate::solver::domain::Domain;
use crate::solver::program::Program;
use crate::stop::Stop;

/// The widest range that microlp is shown unscaled.
const WINDOW: i64 = 10_000;
/// What wider ranges are scaled down to.
const SCALED_RANGE: f64 = 100.0;
const MOST_ATTEMPTS: usize = 4;
const ACCEPTED_SHORTFALL: f64 = 0.01;

/// The relaxation on `domain`, with the solved LP if it is fit for re-solving.
/// Here [`Failure::Infeasible`] is proven.
pub(in crate::solver) fn from_scratch(
    program: &Program,
    domain: &Domain,
    stop: &Stop,
) -> Result<(Relaxation, Option<Lp>), Failure> {
    let is_wide = (0..program.width()).any(|column| domain.range(column) > WINDOW);
    let start = |duals| Certificate::new(program, &program.cost, domain, duals);
    let hints = program.heads.iter().map(|head| if crate::solver::tune("hint", 1.0) > 0.0 { head.hint } else { 0 }).collect();
    let start = start(hints).or_else(|| start(vec![0; program.rows.len()])).ok_or(Failure::Unsolved)?;
    let solve = |lower: &[i64], upper: &[i64], widest, known: &Certificate, is_close| {
        let objective = Objective::Cost { reduced: &known.reduced, duals: &known.duals, is_close };
        let lp = Lp::solve(program, &Frame { lower, upper, widest, objective }, stop)?;
        Ok((Relaxation::of(&lp, program, domain, stop).ok_or(Failure::Unsolved)?, lp))
    };
    let shortfall = |it: &Relaxation| it.certificate.shortfall(domain, &it.point);

    let widest = if is_wide { SCALED_RANGE } else { f64::MAX };
    let mut best: Option<(Relaxation, Option<Lp>)> = None;
    for attempt in 0..MOST_ATTEMPTS {
        let known = best.as_ref().map_or(&start, |best| &best.0.certificate);
        let mut found = match solve(&domain.lower, &domain.upper, widest, known, attempt > 0) {
            Ok((relaxation, lp)) => (relaxation, (!is_wide && attempt == 0).then_some(lp)),
            Err(_) if best.is_some() => break,
            Err(Failure::Infeasible) if is_infeasible(program, domain, widest, stop) => {
                return Err(Failure::Infeasible);
            }
            Err(_) => return Err(Failure::Unsolved),
        };
        if is_wide && !(is_feasible(program, domain, &found.0.point) && shortfall(&found.0) < ACCEPTED_SHORTFALL) {
            let edge = |reach: i64| -> Vec<i64> {
                let near = found.0.point.iter().map(|&value| (value as i64).saturating_add(reach));
                near.enumerate().map(|(at, it)| it.clamp(domain.lower[at], domain.upper[at])).collect()
            };
            let (lower, upper) = (edge(-WINDOW / 2), edge(WINDOW / 2));
            match solve(&lower, &upper, f64::MAX, &found.0.certificate, false) {
                Ok((closer, _)) if shortfall(&closer) <= shortfall(&found.0) + ACCEPTED_SHORTFALL => found.0 = closer,
                // Scaling can hide that the rows miss each other by a few units.
                Err(Failure::Infeasible) if is_infeasible_near(program, domain, &lower, &upper, f64::MAX, stop) => {
                    return Err(Failure::Infeasible);
                }
                _ => {}
            }
        }
        let is_accepted = shortfall(&found.0) < ACCEPTED_SHORTFALL;
        if best.as_ref().is_some_and(|best| found.0.certificate.bound <= best.0.certificate.bound) {
            break;
        }
        best = Some(found);
        if is_accepted {
            break;
        }
    }
    best.ok_or(Failure::Unsolved)
}

fn is_feasible(program: &Program, domain: &Domain, point: &[f64]) -> bool {
    const TOLERANCE: f64 = 1e-4;
    let is_within = |(column, &value): (usize, &f64)| {
        domain.lower[column] as f64 - TOLERANCE <= value && value <= domain.upper[column] as f64 + TOLERANCE
    };
    let mut rows = program.rows.lines().zip(&program.heads);
    point.iter().enumerate().all(is_within)
        && rows.all(|(terms, head)| crate::solver::matrix::dot(terms, point) <= head.limit as f64 + TOLERANCE)
}

fn is_infeasible(program: &Program, domain: &Domain, widest: f64, stop: &Stop) -> bool {
    is_infeasible_near(program, domain, &domain.lower, &domain.upper, widest, stop)
}

/// Whether the least violation of the rows between `lower` and `upper` yields a proof that nothing
/// in `domain` meets them: a positive bound on a cost of 0.
fn is_infeasible_near(
    program: &Program,
    domain: &Domain,
    lower: &[i64],
    upper: &[i64],
    widest: f64,
    stop: &Stop,
) -> bool {
    let frame = Frame { lower, upper, widest, objective: Objective::Violation };
    let Ok(lp) = Lp::solve(program, &frame, stop) else { return false };
    let (vertex, weights) = lp.violated_vertex(program);
    let basis = Basis::new(program, vertex, stop);
    let proof = basis.and_then(|basis| basis.certify(program, &vec![0; program.width()], domain, weights));
    proof.is_some_and(|proof| proof.bound > 0)
}
