//! Splitting a node in two.

use std::sync::Arc;

use super::Search;
use crate::solver::domain::Domain;
use crate::solver::log::Stage;
use crate::solver::presolve::Subproblem;
use crate::solver::program::Program;
use crate::solver::relax::{Relaxation, WHOLE, to_float};

/// A 0/1 variable with a coefficient this large is a switch.
const BIG_M: i64 = 100;

impl Search {
    /// Splits on a switch if there is one, and else on the best fractional variable.
    pub(super) fn branch(
        &mut self,
        sub: Subproblem,
        domain: Domain,
        bound: i128,
        relaxation: &Relaxation,
        obstacle: Option<usize>,
    ) {
        let program = &sub.program;
        let open =
            || relaxation.basis.columns.iter().copied().filter(|&column| domain.range(column) > 0);
        let best = |scored: &mut dyn Iterator<Item = (f64, usize, i64)>| {
            scored.max_by(|a, b| a.0.total_cmp(&b.0))
        };
        let switch =
            best(&mut open().filter_map(|column| {
                Some((switch_merit(program, relaxation, column)?, column, 0))
            }));
        let obstacle =
            obstacle.filter(|&column| domain.range(column) > 0).map(|column| (0.0, column, 0));
        let fractional = || {
            best(
                &mut open()
                    .filter_map(|column| fraction_merit(program, &domain, relaxation, column)),
            )
        };
        match switch.or(obstacle).or_else(fractional) {
            Some((_, column, floor)) => self.split(sub, domain, bound, column, floor),
            None => self.branch_blindly(sub, domain, bound),
        }
    }

    /// Halves the variable with the largest numbers, which is what floats are likeliest to have
    /// stumbled on. This always makes progress, so the search ends even if microlp never helps.
    pub(super) fn branch_blindly(&mut self, sub: Subproblem, domain: Domain, bound: i128) {
        let program = &sub.program;
        let size = |&column: &usize| {
            let sizes = program.columns[column].iter().map(|term| term.1.abs());
            (sizes.max(), program.cost[column].abs())
        };
        match (0..program.width()).filter(|&column| domain.range(column) > 0).max_by_key(size) {
            Some(column) => {
                let middle = domain.lower[column] + (domain.range(column) - 1) / 2;
                self.split(sub, domain, bound, column, middle);
            }
            None => drop(self.propose(&sub, &domain.lower)),
        }
    }

    /// Opens `x <= floor` and `x > floor`. The second goes first, since it decides more.
    fn split(
        &mut self,
        sub: Subproblem,
        mut below: Domain,
        bound: i128,
        column: usize,
        floor: i64,
    ) {
        let (sub, mut above) = (Arc::new(sub), below.clone());
        below.cap(&sub.program, column, floor);
        above.raise(&sub.program, column, floor + 1);
        self.postpone(&sub, &below, bound);
        self.postpone(&sub, &above, bound);
        self.log.count(Stage::Branching, 1);
    }
}

/// For a 0/1 variable that lets a wide one be positive, and is at least partly on. While it is
/// undecided, splits on the wide ones only move the point a unit at a time.
fn switch_merit(program: &Program, relaxation: &Relaxation, column: usize) -> Option<f64> {
    let big_m = program.columns[column].iter().map(|term| -term.1).max()?;
    let value = relaxation.point[column];
    let is_switch = program.upper[column] == 1 && big_m >= BIG_M && value * big_m as f64 > WHOLE;
    (is_switch && program.upper.iter().any(|&upper| upper >= BIG_M))
        .then_some(value * (1.0 - value))
}

/// The merit, the variable and its floor. A good variable moves much money and is near a bound: a
/// split in the middle of a wide range only moves the point by a unit.
fn fraction_merit(
    program: &Program,
    domain: &Domain,
    relaxation: &Relaxation,
    column: usize,
) -> Option<(f64, usize, i64)> {
    let value = relaxation.point[column];
    let (floor, fraction) = (value.floor() as i64, value - value.floor());
    let margin = floor
        .saturating_sub(domain.lower[column])
        .min((domain.upper[column] - 1).saturating_sub(floor));
    let terms = &program.columns[column];
    // A large coefficient makes much of a tiny fraction.
    let largest = terms.iter().map(|term| term.1.abs()).max().unwrap_or(1) as f64;
    if margin < 0 || fraction.min(1.0 - fraction) * largest <= WHOLE {
        return None;
    }
    let in_rows = terms
        .iter()
        .map(|&(row, size)| size.abs() as f64 * to_float(relaxation.certificate.duals[row]));
    let money = 1.0 + program.cost[column].abs() as f64 + in_rows.sum::<f64>();
    Some((fraction * (1.0 - fraction) * money / (margin as f64 + 1.0).sqrt(), column, floor))
}
