//! Bounds on the variables, and bound propagation through the rows.
//!
//! With `3x + 2y <= 7` and `y >= 2`, the row has residual for 3 more, so `x <= 1`.

use super::program::{Program, wide};

/// Propagation gives up after this many sweeps: two rows can squeeze a wide range one unit at a
/// time.
const MOST_SWEEPS: usize = 20;

/// No whole values within the bounds meet the rows, or none is cheap enough to matter.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Empty;

#[derive(Debug, Clone, Copy)]
struct Activity {
    /// The right-hand side less the least that the terms can add up to.
    residual: i128,
    /// The most that they can add up to, less the right-hand side.
    excess: i128,
    /// The most that one term can vary. With more residual than this, the row tightens nothing.
    widest_term: i128,
    is_stale: bool,
}

/// Invariant: `0 <= lower <= upper <=` the program's own bound.
#[derive(Debug, Clone)]
pub(super) struct Domain {
    pub lower: Vec<i64>,
    pub upper: Vec<i64>,
    activities: Vec<Activity>,
    stale: Vec<usize>,
    /// The variables whose bounds have moved, perhaps with repeats. Whoever reads it clears it.
    pub moved: Vec<usize>,
}

impl Domain {
    /// The program's own bounds.
    pub fn new(program: &Program) -> Self {
        let activities = program.rows.lines().zip(&program.row_bounds).map(|(terms, row_bound)| {
            let (mut residual, mut excess, mut widest_term) = (row_bound.rhs, -row_bound.rhs, 0);
            for &(column, coefficient) in terms {
                let most = wide(coefficient, program.upper[column]);
                residual -= most.min(0);
                excess += most.max(0);
                widest_term = widest_term.max(most.abs());
            }
            Activity { residual, excess, widest_term, is_stale: true }
        });
        Self {
            lower: vec![0; program.column_count()],
            upper: program.upper.clone(),
            activities: activities.collect(),
            stale: (0..program.rows.len()).collect(),
            moved: Vec::new(),
        }
    }

    pub fn range(&self, column: usize) -> i64 {
        self.upper[column] - self.lower[column]
    }

    /// The number of variables that are not fixed.
    pub fn free_count(&self) -> usize {
        self.lower.iter().zip(&self.upper).filter(|(lower, upper)| lower < upper).count()
    }

    /// The most slack that the row can have.
    pub fn residual(&self, row: usize) -> i128 {
        self.activities[row].residual
    }

    /// The most by which its terms can exceed its right-hand side.
    pub fn excess(&self, row: usize) -> i128 {
        self.activities[row].excess
    }

    /// Narrows a variable to these bounds, unless that leaves nothing.
    pub fn narrow(
        &mut self,
        program: &Program,
        column: usize,
        lower: i64,
        upper: i64,
    ) -> Result<(), Empty> {
        if lower.max(self.lower[column]) > upper.min(self.upper[column]) {
            return Err(Empty);
        }
        self.raise(program, column, lower);
        self.cap(program, column, upper);
        Ok(())
    }

    /// Raises a lower bound, but never past the upper one.
    pub fn raise(&mut self, program: &Program, column: usize, lower: i64) {
        let step = lower.clamp(self.lower[column], self.upper[column]) - self.lower[column];
        if step > 0 {
            self.lower[column] += step;
            self.update_activities(program, column, step);
        }
    }

    /// Lowers an upper bound, but never past the lower one.
    pub fn cap(&mut self, program: &Program, column: usize, upper: i64) {
        let step = upper.clamp(self.lower[column], self.upper[column]) - self.upper[column];
        if step < 0 {
            self.upper[column] += step;
            self.update_activities(program, column, step);
        }
    }

    fn update_activities(&mut self, program: &Program, column: usize, step: i64) {
        self.moved.push(column);
        for &(row, coefficient) in &program.columns[column] {
            let (activity, change) = (&mut self.activities[row], wide(coefficient, step));
            let can_tighten = if change > 0 {
                activity.residual -= change;
                activity.residual < activity.widest_term
            } else {
                activity.excess += change;
                activity.excess < activity.widest_term && program.row_bounds[row].is_equality()
            };
            if can_tighten && !activity.is_stale {
                activity.is_stale = true;
                self.stale.push(row);
            }
        }
    }

    /// Tightens each variable to what its rows leave room for. No solution is lost.
    pub fn propagate(&mut self, program: &Program) -> Result<(), Empty> {
        for _ in 0..MOST_SWEEPS {
            let sweep = self.stale.len();
            for at in 0..sweep {
                let row = self.stale[at];
                self.activities[row].is_stale = false;
                self.tighten_by(program, row, 1, self.residual(row))?;
                if program.row_bounds[row].is_equality() {
                    self.tighten_by(program, row, -1, self.excess(row))?;
                }
            }
            self.stale.drain(..sweep);
            if self.stale.is_empty() {
                break;
            }
        }
        let is_broken = |&row: &usize| {
            self.residual(row) < 0
                || (self.excess(row) < 0 && program.row_bounds[row].is_equality())
        };
        if self.stale.iter().any(is_broken) { Err(Empty) } else { Ok(()) }
    }

    /// Uses the row times `sign` as an inequality with this residual.
    fn tighten_by(
        &mut self,
        program: &Program,
        row: usize,
        sign: i64,
        residual: i128,
    ) -> Result<(), Empty> {
        if residual < 0 {
            return Err(Empty);
        }
        if residual >= self.activities[row].widest_term {
            return Ok(());
        }
        for &(column, coefficient) in &program.rows[row] {
            if wide(coefficient.abs(), self.range(column)) > residual {
                let steps = if residual == 0 {
                    0
                } else {
                    (residual / i128::from(coefficient.abs())) as i64
                };
                if coefficient.signum() == sign {
                    self.cap(program, column, self.lower[column] + steps);
                } else {
                    self.raise(program, column, self.upper[column] - steps);
                }
            }
        }
        Ok(())
    }
}
