//! One pivot of the dual simplex method.

use super::ratio_test::{self, Breakpoint};
use super::{BasisStatus, Scratch, Simplex, larger};

const SMALLEST_WEIGHT: f64 = 1e-4;

/// The basic variable that a pivot takes to one of its bounds.
#[derive(Clone, Copy)]
pub(super) struct Leaving {
    pub position: usize,
    /// Which bound that is, and its value.
    pub status: BasisStatus,
    pub goal: f64,
    /// The squared length of its row of the basis inverse.
    pub length: f64,
}

impl Simplex {
    /// Takes the variable at `position` to the bound that it breaks. False if nothing can.
    pub(super) fn pivot(&mut self, position: usize) -> bool {
        let leaving = self.state.basic[position];
        let (bounds, value) = (self.bounds[leaving], self.state.values[leaving]);
        let (status, goal) = match value > bounds.upper {
            true => (BasisStatus::Upper, bounds.upper),
            false => (BasisStatus::Lower, bounds.lower),
        };
        let length = self.compute_pivot_row(position, status);
        let Scratch { breakpoints, flips, .. } = &mut self.scratch;
        let violation = (value - goal).abs() - bounds.tolerance;
        let tolerance = self.state.dual_tolerance;
        let Some(entering) = ratio_test::choose(breakpoints, violation, tolerance, flips) else {
            return false;
        };
        self.flip();
        self.exchange(entering, Leaving { position, status, goal, length });
        true
    }

    /// Moves the variables that the ratio test passed to their other bounds.
    fn flip(&mut self) {
        if self.scratch.flips.is_empty() {
            return;
        }
        while let Some(variable) = self.scratch.flips.pop() {
            self.state.statuses[variable] = self.state.statuses[variable].opposite();
            self.move_to_its_bound(variable);
        }
        self.follow();
    }

    /// Moves the duals along the pivot row.
    pub(super) fn take_dual_step(&mut self, step: f64) {
        if step > 0.0 {
            for &(variable, coefficient) in &*self.scratch.pivot_row {
                self.state.reduced[variable] += step * coefficient;
            }
        }
    }

    /// Changes the basis, once the pivot row is computed and the entering variable chosen.
    pub(super) fn exchange(&mut self, entering: Breakpoint, leaving: Leaving) {
        let pivot = self.enter(entering.variable, leaving);
        let step = entering.cost / entering.pivot;
        self.take_dual_step(step);

        let Leaving { position, status, .. } = leaving;
        let leaving = std::mem::replace(&mut self.state.basic[position], usize::MAX);
        self.set_movable(leaving, self.bounds[leaving].lower < self.bounds[leaving].upper);
        self.set_movable(entering.variable, false);
        let (Scratch { by_position, inverse_row, pending, .. }, state) =
            (&mut self.scratch, &mut self.state);
        (state.reduced[leaving], state.reduced[entering.variable]) =
            (step * status.direction(), 0.0);
        (state.statuses[leaving], state.statuses[entering.variable]) = (status, BasisStatus::Basic);
        self.steps +=
            std::mem::take(&mut by_position.steps) + std::mem::take(&mut inverse_row.steps);
        self.steps += state.basic.len() / 4 + 150;
        self.pivots += 1;

        // The updates slow every solve, until a new factorisation is cheaper than going on.
        state.overhead += state.factor.growth();
        let is_updated = (pivot.abs() - entering.pivot).abs() <= 1e-6 * entering.pivot
            && !state.factor.is_full()
            && state.factor.update(position, pivot, pending, by_position);
        if is_updated
            && self.state.overhead < 2 * (self.steps_to_refactorise() + self.rows.entry_count())
        {
            let state = &mut self.state;
            state.merits.set(position, 0.0);
            state.positions[entering.variable] = state.basic.len() as u32;
            state.basic.push(entering.variable);
            state.shift(state.basic.len() - 1, 0.0, &self.bounds);
        } else {
            self.refactorise();
            self.catch_up();
        }
    }

    /// Moves `entering` until the leaving variable reaches its goal, and updates the steepest-edge
    /// weights. Returns the pivot.
    fn enter(&mut self, entering: usize, Leaving { position, goal, length, .. }: Leaving) -> f64 {
        self.add_column(entering, 1.0);
        let Scratch { by_position: column, inverse_row: products, pending, .. } = &mut self.scratch;
        let state = &mut self.state;
        let leaving = state.basic[position];
        state.factor.solve_entering(column, pending);
        state.factor.solve(products);

        let pivot = column.values[position];
        let (inverse, distance) = (1.0 / pivot, (state.values[leaving] - goal) / pivot);
        column.drain(|at, entry| {
            let (ratio, weight) = (entry * inverse, &mut state.weights[state.basic[at]]);
            *weight = larger(
                *weight + ratio * (ratio * length - 2.0 * products.values[at]),
                SMALLEST_WEIGHT,
            );
            state.shift(at, -distance * entry, &self.bounds);
            self.steps = self.steps.wrapping_add(8);
        });
        state.weights[entering] = (length / (pivot * pivot)).max(SMALLEST_WEIGHT);
        state.weights[leaving] = 1.0;
        state.values[entering] += distance;
        state.values[leaving] = goal;
        state.objective += state.reduced[entering] * distance;
        state.note_a_move(distance);
        pivot
    }
}
