//! Splitting a node in two.

use std::sync::Arc;

use super::Search;
use crate::solver::domain::Domain;
use crate::solver::log::Stage;
use crate::solver::presolve::Subproblem;
use crate::solver::relax::{Relaxation, WHOLE};

impl Search {
    /// Splits on a fractional variable that moves much money and is near a bound: a split in the
    /// middle of a wide range only moves the point by a unit.
    pub(super) fn branch(&mut self, sub: Subproblem, domain: Domain, bound: i128, relaxation: &Relaxation) {
        let scored = relaxation.basis.columns.iter().filter_map(|&column| {
            let value = relaxation.point[column];
            let (floor, fraction) = (value.floor() as i64, value - value.floor());
            let margin = floor.saturating_sub(domain.lower[column]).min((domain.upper[column] - 1).saturating_sub(floor));
            let is_fractional = margin >= 0 && (WHOLE..1.0 - WHOLE).contains(&fraction);
            let money = sub.program.cost[column].abs() as f64 + 1.0;
            let score = fraction * (1.0 - fraction) * money / (margin as f64 + 1.0).powf(crate::solver::tune("mp", 1.0));
            is_fractional.then_some((score, column, floor))
        });
        match scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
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
    fn split(&mut self, sub: Subproblem, mut below: Domain, bound: i128, column: usize, floor: i64) {
        let (sub, mut above) = (Arc::new(sub), below.clone());
        below.cap(&sub.program, column, floor);
        above.raise(&sub.program, column, floor + 1);
        self.postpone(&sub, &below, bound);
        self.postpone(&sub, &above, bound);
        self.log.count(Stage::Branching, 1);
    }
}
