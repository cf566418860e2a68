//! The leaving variable's row of the tableau, for the variables that can move.

use super::ratio_test::Breakpoint;
use super::sparse::NOISE;
use super::{BasisStatus, Scratch, Simplex, State};

const SMALLEST_PIVOT: f64 = 1e-9;
/// What it costs to start on a column, against one of its entries.
const STEPS_A_COLUMN: usize = 4;

impl Simplex {
    /// It is signed so that the dual step adds to the reduced costs. Returns the squared length of
    /// its row of the basis inverse.
    pub(super) fn compute_pivot_row(&mut self, position: usize, leaves_to: BasisStatus) -> f64 {
        let (Scratch { inverse_row, weights, pending, .. }, factor) =
            (&mut self.scratch, &self.state.factor);
        inverse_row.clear();
        inverse_row.add(position, 1.0);
        factor.solve_leaving(inverse_row, pending);

        let (mut length, mut entries, rows) = (0.0, 0_usize, factor.rows());
        weights.clear(rows.len() + 1);
        inverse_row.for_each(|at, weight| {
            weights.offer((rows[at], weight * leaves_to.direction()), weight.abs() > NOISE);
            length += weight * weight;
            entries = entries.wrapping_add(self.rows[rows[at]].len());
        });
        self.steps += 6 * weights.len();
        self.multiply(entries);

        let (Scratch { pivot_row, breakpoints, .. }, State { statuses, reduced, .. }) =
            (&mut self.scratch, &self.state);
        breakpoints.clear(pivot_row.len());
        for &(variable, entry) in &**pivot_row {
            let (direction, bounds) = (statuses[variable].direction(), &self.bounds[variable]);
            let (pivot, range) = (-entry * direction, bounds.upper - bounds.lower);
            let cost = (reduced[variable] * direction).max(0.0);
            breakpoints.offer(Breakpoint { variable, pivot, cost, range }, pivot > SMALLEST_PIVOT);
        }
        self.steps += 5 * pivot_row.len();
        length
    }

    /// The weights times the rows, which have so many `entries`, in whichever way touches least.
    fn multiply(&mut self, entries: usize) {
        let Scratch { weights, by_variable, pivot_row, .. } = &mut self.scratch;
        let (movable, first_slack) = (&self.state.movable, self.columns.len());
        pivot_row.clear(self.cost.len());
        if entries < movable.count {
            for &(row, weight) in &**weights {
                by_variable.add_line(&self.rows[row], weight);
                by_variable.add(first_slack + row, weight);
            }
            by_variable.drain(|at, entry| {
                pivot_row.offer((at, entry), movable.set.has(at) & (entry != 0.0))
            });
            self.steps += 3 * entries + self.cost.len() / 64;
            return;
        }
        let (by_column, by_row) = by_variable.values.split_at_mut(first_slack);
        weights.iter().for_each(|&(row, weight)| by_row[row] = weight);
        let by_columns = movable.entries + STEPS_A_COLUMN * movable.count;
        let by_rows = entries + first_slack / 8;
        if by_columns < by_rows {
            movable.set.for_each(|at| {
                let entry = match at.checked_sub(first_slack) {
                    Some(row) => by_row[row],
                    None => self.columns[at].iter().map(|&(row, entry)| entry * by_row[row]).sum(),
                };
                pivot_row.offer((at, entry), entry != 0.0);
            });
            weights.iter().for_each(|&(row, _)| by_row[row] = 0.0);
        } else {
            for &(row, weight) in &**weights {
                self.rows[row]
                    .iter()
                    .for_each(|&(column, entry)| by_column[column] += weight * entry);
            }
            let sums = &mut by_variable.values[..];
            movable.set.for_each(|at| pivot_row.offer((at, sums[at]), sums[at] != 0.0));
            sums.fill(0.0);
        }
        self.steps += by_columns.min(by_rows) + movable.count;
    }
}
