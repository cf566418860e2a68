//! Bounds on the variables, and bound propagation through the rows.
//!
//! With `3x + 2y <= 7` and `y >= 2`, the row has residual for 3 more, so `x <= 1`.

use super::matrix::Entry;
use super::program::{Program, wide};

/// Propagation gives up after this many sweeps: two rows can squeeze a wide range one unit at a
/// time.
const MOST_SWEEPS: usize = 20;
const SWEEPS_OF_A_TRY: usize = 5;

/// No whole values within the bounds meet the rows, or none is cheap enough to matter.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Empty;

/// The most that a row's terms can vary. With more residual than that, it tightens nothing. Often one
/// term is far wider than the rest, and then a long row needs no scan.
#[derive(Debug, Clone, Copy, Default)]
struct Widths {
    widest: Entry,
    of_any: i128,
    of_the_others: i128,
}

impl Widths {
    fn include(&mut self, term: Entry, width: i128) {
        if term != self.widest {
            self.of_the_others = self.of_the_others.max(width.min(self.of_any));
        }
        if width > self.of_any {
            (self.widest, self.of_any) = (term, width);
        }
    }
}

#[derive(Debug, Clone, Copy)]
struct Activity {
    /// The right-hand side less the least that the terms can add up to.
    residual: i128,
    /// The most that they can add up to, less the right-hand side.
    excess: i128,
    widths: Widths,
    is_stale: bool,
}

/// Invariant: `0 <= lower <= upper <=` the program's own bound.
#[derive(Debug, Clone)]
pub(super) struct Domain {
    pub lower: Vec<i64>,
    pub upper: Vec<i64>,
    activities: Vec<Activity>,
    stale: Vec<usize>,
    /// How many coefficients it has handled.
    pub steps: usize,
    /// How the bounds have moved, in order. Whoever reads it clears it.
    pub moved: Vec<Move>,
}

/// A step up of a lower bound, or a step down of an upper one.
#[derive(Debug, Clone, Copy)]
pub(super) struct Move {
    pub column: usize,
    pub step: i64,
}

impl Domain {
    /// The program's own bounds.
    pub fn new(program: &Program) -> Self {
        let activities = program.rows.lines().zip(&program.row_bounds).map(|(terms, row_bound)| {
            let (mut residual, mut excess, mut widths) =
                (row_bound.rhs, -row_bound.rhs, Widths::default());
            for &(column, coefficient) in terms {
                let most = wide(coefficient, program.upper[column]);
                residual -= most.min(0);
                excess += most.max(0);
                widths.include((column, coefficient), most.abs());
            }
            Activity { residual, excess, widths, is_stale: true }
        });
        Self {
            lower: vec![0; program.column_count()],
            upper: program.upper.clone(),
            activities: activities.collect(),
            stale: (0..program.rows.len()).collect(),
            steps: 0,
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
        self.moved.push(Move { column, step });
        self.steps += 2 * program.columns[column].len();
        for &(row, coefficient) in &program.columns[column] {
            let (activity, change) = (&mut self.activities[row], wide(coefficient, step));
            let can_tighten = if change > 0 {
                activity.residual -= change;
                activity.residual < activity.widths.of_any
            } else {
                activity.excess += change;
                activity.excess < activity.widths.of_any && program.row_bounds[row].is_equality()
            };
            if can_tighten && !activity.is_stale {
                activity.is_stale = true;
                self.stale.push(row);
            }
        }
    }

    /// Takes back all but so many of the moves. Those that stay must have been propagated.
    pub fn undo(&mut self, program: &Program, kept: usize) {
        for Move { column, step } in self.moved.drain(kept..) {
            *if step > 0 { &mut self.lower[column] } else { &mut self.upper[column] } -= step;
            let range = self.upper[column] - self.lower[column];
            for &(row, coefficient) in &program.columns[column] {
                let activity = &mut self.activities[row];
                activity.widths.include((column, coefficient), wide(coefficient.abs(), range));
                match wide(coefficient, step) {
                    change @ 1.. => activity.residual += change,
                    change => activity.excess -= change,
                }
            }
        }
        self.give_up_propagating();
    }

    /// Forgets the rows that the last propagation didn't get to.
    pub fn give_up_propagating(&mut self) {
        self.stale.drain(..).for_each(|row| self.activities[row].is_stale = false);
    }

    /// Narrows a variable and propagates. If that leaves nothing, all stays as it was.
    pub fn try_to_narrow(
        &mut self,
        program: &Program,
        column: usize,
        lower: i64,
        upper: i64,
    ) -> Result<(), Empty> {
        let kept = self.moved.len();
        let narrowed = self
            .narrow(program, column, lower, upper)
            .and_then(|()| self.sweep(program, SWEEPS_OF_A_TRY));
        narrowed.inspect_err(|Empty| self.undo(program, kept))
    }

    /// Tightens each variable to what its rows leave room for. No solution is lost.
    pub fn propagate(&mut self, program: &Program) -> Result<(), Empty> {
        self.sweep(program, MOST_SWEEPS)
    }

    fn sweep(&mut self, program: &Program, most: usize) -> Result<(), Empty> {
        for _ in 0..most {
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
        let known = self.activities[row].widths;
        if residual >= known.of_any {
            return Ok(());
        }
        if residual >= known.of_the_others {
            let width = self.tighten_term(program, known.widest, sign, residual);
            self.activities[row].widths.of_any = width.max(known.of_the_others);
            return Ok(());
        }
        self.steps += program.rows[row].len();
        let mut widths = Widths::default();
        for &term in &program.rows[row] {
            widths.include(term, self.tighten_term(program, term, sign, residual));
        }
        self.activities[row].widths = widths;
        Ok(())
    }

    /// Returns how much the term can then vary.
    #[inline]
    fn tighten_term(
        &mut self,
        program: &Program,
        (column, coefficient): Entry,
        sign: i64,
        residual: i128,
    ) -> i128 {
        let width = wide(coefficient.abs(), self.range(column));
        if width <= residual {
            return width;
        }
        let steps = if residual < coefficient.abs().into() {
            0
        } else {
            (residual / i128::from(coefficient.abs())) as i64
        };
        if coefficient.signum() == sign {
            self.cap(program, column, self.lower[column] + steps);
        } else {
            self.raise(program, column, self.upper[column] - steps);
        }
        wide(coefficient.abs(), steps)
    }
}
