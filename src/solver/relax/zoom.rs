//! Solving a relaxation, however large its numbers.
//!
//! microlp works to absolute tolerances, which counts of 10^9 and totals of 10^15 defeat. So a
//! wide program is solved scaled down, and then again in a window around that point. If the
//! certificate still falls short, the costs are replaced by the reduced costs, which are small
//! where it matters, and both steps are repeated.

use super::lp::{self, Frame, Objective};
use super::{Basis, Certificate, Failure, Relaxation};
use crate::solver::matrix::dot;
use crate::solver::program::Program;
use crate::stop::Stop;

/// The widest range that microlp is shown unscaled.
const WINDOW: i64 = 10_000;
/// What wider ranges are scaled down to.
const SCALED_RANGE: f64 = 100.0;
const MOST_ATTEMPTS: usize = 4;
/// In minor units for a bound, and in items for a point.
const NEGLIGIBLE: f64 = 1e-3;

/// The program's relaxation. Here [`Failure::Infeasible`] is proven.
pub(in crate::solver) fn solve(program: &Program, stop: &Stop) -> Result<Relaxation, Failure> {
    let start = |duals| Certificate::new(program, &program.cost, duals);
    let hints = program.heads.iter().map(|head| head.hint).collect();
    let start =
        start(hints).or_else(|| start(vec![0; program.rows.len()])).ok_or(Failure::Unsolved)?;
    let mut best = attempt(program, &start, false, stop)?;
    for _ in 1..MOST_ATTEMPTS {
        if shortfall(program, &best) < NEGLIGIBLE {
            break;
        }
        match attempt(program, &best.certificate, true, stop) {
            Ok(closer) if closer.certificate.bound > best.certificate.bound => best = closer,
            _ => break,
        }
    }
    Ok(best)
}

fn shortfall(program: &Program, relaxation: &Relaxation) -> f64 {
    relaxation.certificate.shortfall(program, &relaxation.point)
}

fn attempt(
    program: &Program,
    known: &Certificate,
    is_close: bool,
    stop: &Stop,
) -> Result<Relaxation, Failure> {
    let is_wide = program.upper.iter().any(|&upper| upper > WINDOW);
    let (lower, widest) = (vec![0; program.width()], if is_wide { SCALED_RANGE } else { f64::MAX });
    let whole = Frame { lower: &lower, upper: &program.upper, widest };
    let coarse = solve_in(program, &whole, Objective::Cost { known, is_close }, stop)?;
    if !is_wide || (shortfall(program, &coarse) < NEGLIGIBLE && is_feasible(program, &coarse.point))
    {
        return Ok(coarse);
    }
    let edge = |reach: i64| -> Vec<i64> {
        let near = coarse.point.iter().zip(&program.upper);
        near.map(|(&value, &upper)| (value as i64).saturating_add(reach).clamp(0, upper)).collect()
    };
    let window = Frame { lower: &edge(-WINDOW / 2), upper: &edge(WINDOW / 2), widest: f64::MAX };
    match solve_in(
        program,
        &window,
        Objective::Cost { known: &coarse.certificate, is_close: false },
        stop,
    ) {
        Ok(fine) if fine.certificate.bound >= coarse.certificate.bound - super::ONE / 1000 => {
            Ok(fine)
        }
        // Scaling can hide that the rows miss each other by a few units.
        Err(Failure::Infeasible) => Err(Failure::Infeasible),
        _ => Ok(coarse),
    }
}

/// Solves within the frame, and certifies for the whole program.
fn solve_in(
    program: &Program,
    frame: &Frame,
    objective: Objective,
    stop: &Stop,
) -> Result<Relaxation, Failure> {
    let vertex = match lp::solve(program, frame, objective, stop) {
        Ok(vertex) => vertex,
        Err(Failure::Infeasible) if is_infeasible(program, frame, stop) => {
            return Err(Failure::Infeasible);
        }
        Err(_) => return Err(Failure::Unsolved),
    };
    let basis = Basis::new(program, &vertex, stop).ok_or(Failure::Unsolved)?;
    let certificate =
        basis.certify(program, &program.cost, vertex.known_duals).ok_or(Failure::Unsolved)?;
    Ok(Relaxation { certificate, point: basis.point(program), basis })
}

fn is_feasible(program: &Program, point: &[f64]) -> bool {
    let is_within =
        |(value, &upper): (&f64, &i64)| (-NEGLIGIBLE..upper as f64 + NEGLIGIBLE).contains(value);
    let mut rows = program.rows.lines().zip(&program.heads);
    point.iter().zip(&program.upper).all(is_within)
        && rows.all(|(terms, head)| dot(terms, point) <= head.limit as f64 + NEGLIGIBLE)
}

/// Whether the least violation of the rows within the frame yields a proof that nothing at all
/// meets them: a positive bound on a cost of 0.
fn is_infeasible(program: &Program, frame: &Frame, stop: &Stop) -> bool {
    let Ok(vertex) = lp::solve(program, frame, Objective::Violation, stop) else { return false };
    let basis = Basis::new(program, &vertex, stop);
    let proof = basis
        .and_then(|basis| basis.certify(program, &vec![0; program.width()], vertex.known_duals));
    proof.is_some_and(|proof| proof.bound > 0)
}
