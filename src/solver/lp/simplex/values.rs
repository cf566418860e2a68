//! Keeping the values and the reduced costs in step with the bounds, the costs and the basis.

use super::merits::Merits;
use super::sparse::Bits;
use super::{BasisStatus, Factor, Movable, Simplex, Stale, State};

const DUAL_TOLERANCE: f64 = 1e-9;
/// What floats lose of the largest dual.
const RELATIVE_DUAL_TOLERANCE: f64 = 1e-13;

impl Simplex {
    /// Computes what is stale, and follows the bounds that have changed.
    pub(super) fn catch_up(&mut self) {
        if self.state.stale == Stale::ReducedCosts {
            self.compute_reduced_costs();
        }
        if self.state.stale == Stale::Nothing {
            for variable in std::mem::take(&mut self.state.changed) {
                match self.state.statuses[variable] {
                    BasisStatus::Basic => {
                        self.state.shift(self.state.positions[variable] as usize, 0.0, &self.bounds)
                    }
                    _ => self.rest(variable),
                }
            }
            self.follow();
        }
        if self.state.stale != Stale::Nothing {
            self.compute_values();
        }
    }

    fn compute_reduced_costs(&mut self) {
        let (duals, column_count) = (self.duals(), self.columns.len());
        let (reduced, mut largest) = (&mut self.state.reduced[..], 0.0_f64);
        reduced.copy_from_slice(&self.cost);
        for (row, dual) in duals {
            self.rows[row]
                .iter()
                .for_each(|&(column, coefficient)| reduced[column] += dual * coefficient);
            reduced[column_count + row] += dual;
            largest = largest.max(dual.abs());
            self.steps += self.rows[row].len();
        }
        self.state.dual_tolerance = DUAL_TOLERANCE + RELATIVE_DUAL_TOLERANCE * largest;
    }

    /// Rests each nonbasic variable on its favoured bound, and solves for the basic ones.
    fn compute_values(&mut self) {
        let state = &mut self.state;
        state.values.fill(0.0);
        state.changed.clear();
        state.objective = 0.0;
        state.movable = Movable { set: Bits::new(self.cost.len()), count: 0, entries: 0 };
        state.merits = Merits::new(Factor::most_positions(self.rows.len()));
        for variable in 0..self.cost.len() {
            match self.state.statuses[variable] {
                BasisStatus::Basic => self.state.reduced[variable] = 0.0,
                _ => self.rest(variable),
            }
        }
        self.follow();
        for position in 0..self.state.basic.len() {
            if self.state.basic[position] != usize::MAX {
                self.state.shift(position, 0.0, &self.bounds);
            }
        }
        self.state.stale = Stale::Nothing;
        self.steps += 4 * self.cost.len();
    }

    /// Moves a nonbasic variable to its favoured bound.
    #[inline]
    fn rest(&mut self, variable: usize) {
        let (State { statuses, reduced, dual_tolerance, .. }, bounds) =
            (&mut self.state, self.bounds[variable]);
        if reduced[variable] * statuses[variable].direction() < -*dual_tolerance {
            statuses[variable] = statuses[variable].opposite();
        }
        self.set_movable(variable, bounds.lower < bounds.upper);
        self.move_to_its_bound(variable);
    }

    /// The basic variables have yet to [`Self::follow`].
    #[inline]
    pub(super) fn move_to_its_bound(&mut self, variable: usize) {
        let (state, bounds) = (&mut self.state, &self.bounds[variable]);
        let value = if state.statuses[variable] == BasisStatus::Upper {
            bounds.upper
        } else {
            bounds.lower
        };
        let distance = value - std::mem::replace(&mut state.values[variable], value);
        if distance != 0.0 {
            state.objective += state.reduced[variable] * distance;
            state.note_a_move(distance);
            self.add_column(variable, -distance);
        }
    }

    /// Moves the basic variables so that the rows hold again.
    pub(super) fn follow(&mut self) {
        let (change, state) = (&mut self.scratch.by_position, &mut self.state);
        state.factor.solve(change);
        change.drain(|position, change| {
            state.shift(position, change, &self.bounds);
            self.steps = self.steps.wrapping_add(4);
        });
    }

    #[inline]
    pub(super) fn set_movable(&mut self, variable: usize, is_movable: bool) {
        let movable = &mut self.state.movable;
        if movable.set.has(variable) == is_movable {
            return;
        }
        let entries = if variable < self.columns.len() { self.columns[variable].len() } else { 1 };
        if is_movable {
            movable.set.insert(variable);
            (movable.count, movable.entries) = (movable.count + 1, movable.entries + entries);
        } else {
            movable.set.remove(variable);
            (movable.count, movable.entries) = (movable.count - 1, movable.entries - entries);
        }
    }

    /// Adds a multiple of a variable's column to the right-hand side in hand.
    pub(super) fn add_column(&mut self, variable: usize, times: f64) {
        let (sum, positions) = (&mut self.scratch.by_position, self.state.factor.positions());
        match variable.checked_sub(self.columns.len()) {
            Some(row) => sum.add(positions[row], times),
            None => {
                let column = &self.columns[variable];
                column
                    .iter()
                    .for_each(|&(row, coefficient)| sum.add(positions[row], times * coefficient));
                self.steps += column.len();
            }
        }
    }
}
