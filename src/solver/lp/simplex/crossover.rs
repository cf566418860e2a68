//! Crossover: from optimal duals to a basis that has optimal duals of its own.
//!
//! An optimal point often has fewer variables between their bounds than there are rows. Slacks
//! fill the basis up, although their rows may have a dual. Each such dual is pushed towards 0. If
//! another variable's reduced cost gets there first, that one takes the slack's place. The point
//! never moves.

use super::pivot::Leaving;
use super::{BasisStatus, Simplex, ratio_test};

impl Simplex {
    /// The loaded basis must give an optimal point.
    pub fn cross_over(&mut self, duals: &[f64]) {
        let true_cost = self.cost.clone();
        // With these taken off the basic variables' costs, the basis has the given duals.
        let with_excess = |&variable: &usize| (variable, self.reduced_cost(variable, duals));
        let excesses = Vec::from_iter(self.state.basic.iter().map(with_excess));
        excesses.iter().for_each(|&(variable, excess)| self.cost[variable] -= excess);
        self.catch_up();
        for (variable, excess) in excesses {
            if excess.abs() > self.state.dual_tolerance && !self.stop.is_due() {
                self.push(variable, excess);
            }
        }
        self.set_costs(true_cost);
    }

    fn reduced_cost(&self, variable: usize, duals: &[f64]) -> f64 {
        let priced = match variable.checked_sub(self.columns.len()) {
            Some(row) => duals[row],
            None => self.columns[variable].iter().map(|&(row, entry)| entry * duals[row]).sum(),
        };
        self.cost[variable] + priced
    }

    /// Gives a basic variable its `excess` back, and keeps the other reduced costs' signs.
    fn push(&mut self, variable: usize, excess: f64) {
        if self.state.statuses[variable] != BasisStatus::Basic {
            return;
        }
        let position = self.state.positions[variable] as usize;
        // The duals move as if it left to the bound at which it is not.
        let (rests_at, status) = match excess > 0.0 {
            true => (BasisStatus::Lower, BasisStatus::Upper),
            false => (BasisStatus::Upper, BasisStatus::Lower),
        };
        let length = self.compute_pivot_row(position, status);
        let (scratch, tolerance) = (&mut self.scratch, self.state.dual_tolerance);
        let first =
            ratio_test::choose(&mut scratch.breakpoints, 0.0, tolerance, &mut scratch.flips);
        match first.filter(|first| first.cost < excess.abs() * first.pivot) {
            Some(entering) => {
                let goal = self.state.values[variable];
                self.exchange(entering, Leaving { position, status, goal, length });
                self.state.reduced[variable] += excess;
                self.state.statuses[variable] = rests_at;
            }
            None => self.take_dual_step(excess.abs()),
        }
        self.cost[variable] += excess;
    }
}
