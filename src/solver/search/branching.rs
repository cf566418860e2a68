//! Splitting a node in two. Any choice is correct; these keep the tree small.

use std::sync::Arc;

use super::{Search, penalties};
use crate::solver::domain::Domain;
use crate::solver::group;
use crate::solver::log::Stage;
use crate::solver::presolve::Subproblem;
use crate::solver::program::Program;
use crate::solver::relax::{Relaxation, WHOLE, to_float};

/// A 0/1 variable with a coefficient this large is a switch.
const BIG_M: i64 = 100;
/// A range is narrow if it is below this, and this many times below another.
const NARROW: i64 = 30;

impl Search {
    /// Splits on a switch or an obstacle if there is one, and else on a fractional variable.
    pub(super) fn branch(
        &mut self,
        sub: Subproblem,
        domain: Domain,
        bound: i128,
        relaxation: &Relaxation,
        obstacle: Option<usize>,
    ) {
        let chooser = Chooser {
            program: &sub.program,
            domain: &domain,
            relaxation,
            has_large_counts: group::applies(relaxation),
        };
        let column = self.log.time(Stage::Branching, || {
            (chooser.best_by(Chooser::switch_merit))
                .or(obstacle.filter(|&column| domain.range(column) > 0))
                .or_else(|| {
                    chooser.best_by(Chooser::fraction_merit).map(|it| chooser.or_narrower(it))
                })
        });
        match column {
            Some(column) => self.split(sub, domain, bound, column, relaxation.point[column] as i64),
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
                let middle = domain.lower[column] + domain.range(column) / 2;
                self.split(sub, domain, bound, column, middle);
            }
            None => drop(self.propose(&sub, &domain.lower)),
        }
    }

    /// Opens `x <= floor` and `x > floor`, with `floor` moved so that neither is empty. The second
    /// goes first, since it decides more.
    fn split(
        &mut self,
        sub: Subproblem,
        mut below: Domain,
        bound: i128,
        column: usize,
        floor: i64,
    ) {
        let floor = floor.clamp(below.lower[column], below.upper[column] - 1);
        let (sub, mut above) = (Arc::new(sub), below.clone());
        below.cap(&sub.program, column, floor);
        above.raise(&sub.program, column, floor + 1);
        self.postpone(&sub, &below, bound);
        self.postpone(&sub, &above, bound);
        self.log.count(Stage::Branching, 1);
    }
}

struct Chooser<'a> {
    program: &'a Program,
    domain: &'a Domain,
    relaxation: &'a Relaxation,
    has_large_counts: bool,
}

impl Chooser<'_> {
    /// The basic variables that can still be split.
    fn open(&self) -> impl Iterator<Item = usize> {
        self.relaxation
            .basis
            .columns
            .iter()
            .copied()
            .filter(|&column| self.domain.range(column) > 0)
    }

    fn best_by(&self, merit: impl Fn(&Self, usize) -> Option<f64>) -> Option<usize> {
        let scored = self.open().filter_map(|column| Some((merit(self, column)?, column)));
        scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }

    /// For a 0/1 variable that lets a wide one be positive, and is at least partly on. While it is
    /// undecided, splits on the wide ones only move the point a unit at a time.
    fn switch_merit(&self, column: usize) -> Option<f64> {
        let (program, value) = (self.program, self.relaxation.point[column]);
        let big_m = program.columns[column].iter().map(|term| -term.1).max()?;
        let is_switch = program.upper[column] == 1
            && big_m >= BIG_M
            && value * big_m as f64 > WHOLE
            && program.upper.iter().any(|&upper| upper >= BIG_M);
        is_switch.then_some(value * (1.0 - value))
    }

    /// A good fractional variable moves much money and is near a bound.
    fn fraction_merit(&self, column: usize) -> Option<f64> {
        let (value, terms) = (self.relaxation.point[column], &self.program.columns[column]);
        let (lower, upper) = (self.domain.lower[column] as f64, self.domain.upper[column] as f64);
        let (margin, fraction) =
            ((value - lower).min(upper - value).floor(), value - value.floor());
        // A large coefficient makes much of a tiny fraction.
        let largest = terms.iter().map(|term| term.1.abs()).max().unwrap_or(1) as f64;
        if margin < 0.0 || fraction.min(1.0 - fraction) * largest <= WHOLE {
            return None;
        }
        let duals = &self.relaxation.certificate.duals;
        let in_rows: f64 =
            terms.iter().map(|&(row, size)| size.abs() as f64 * to_float(duals[row])).sum();
        let money = 1.0 + self.program.cost[column].abs() as f64 + in_rows;
        let merit = fraction * (1.0 - fraction) * money / (margin + 1.0).sqrt();
        if !self.has_large_counts {
            // The relaxation is then too degenerate for one pivot to tell anything.
            return Some(merit);
        }
        let [down, up] = penalties::of(self.program, self.relaxation, column);
        Some(merit * (down * fraction + 1.0) * (up * (1.0 - fraction) + 1.0))
    }

    /// A narrow basic variable, whole or not, or else the one given. The group
    /// relaxation ignores its bounds, so it would defeat that again on each side of every split.
    fn or_narrower(&self, wide: usize) -> usize {
        let range = |column| self.domain.range(column);
        let narrowest = self.open().min_by_key(|&column| range(column));
        narrowest.filter(|&column| range(column) < NARROW.min(range(wide) / NARROW)).unwrap_or(wide)
    }
}
