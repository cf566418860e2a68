//! Bounds on the variables, and their propagation through the rows.

use super::program::{Program, wide};

/// Propagation gives up after this many sweeps: two rows can squeeze a wide range one unit at a
/// time.
const MOST_SWEEPS: usize = 20;

/// No whole values within the bounds meet the rows, or none is cheap enough to matter.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Empty;

#[derive(Debug, Clone)]
pub(super) struct Domain {
    pub lower: Vec<i64>,
    pub upper: Vec<i64>,
    /// For each row, its limit less the least that its terms can add up to.
    room: Vec<i128>,
    is_stale: Vec<bool>,
}

impl Domain {
    /// The program's own bounds.
    pub fn new(program: &Program) -> Self {
        let room = program.rows.lines().zip(&program.heads).map(|(terms, head)| {
            let negative = terms.iter().filter(|term| term.1 < 0);
            head.limit
                - negative.map(|&(column, size)| wide(size, program.upper[column])).sum::<i128>()
        });
        Self {
            lower: vec![0; program.width()],
            upper: program.upper.clone(),
            room: room.collect(),
            is_stale: vec![true; program.rows.len()],
        }
    }

    pub fn range(&self, column: usize) -> i64 {
        self.upper[column] - self.lower[column]
    }

    pub fn room(&self, row: usize) -> i128 {
        self.room[row]
    }

    /// Raises a lower bound, but never past the upper one.
    pub fn raise(&mut self, program: &Program, column: usize, lower: i64) {
        let step = lower.min(self.upper[column]) - self.lower[column];
        if step > 0 {
            self.lower[column] += step;
            self.take_room(program, column, step);
        }
    }

    /// Lowers an upper bound, but never past the lower one.
    pub fn cap(&mut self, program: &Program, column: usize, upper: i64) {
        let step = upper.max(self.lower[column]) - self.upper[column];
        if step < 0 {
            self.upper[column] += step;
            self.take_room(program, column, step);
        }
    }

    fn take_room(&mut self, program: &Program, column: usize, step: i64) {
        for &(row, size) in &program.columns[column] {
            if (size > 0) == (step > 0) {
                self.room[row] -= wide(size, step);
                self.is_stale[row] = true;
            }
        }
    }

    /// Tightens each variable to what its rows leave room for. No solution is lost.
    pub fn propagate(&mut self, program: &Program) -> Result<(), Empty> {
        for _ in 0..MOST_SWEEPS {
            if !self.is_stale.contains(&true) {
                break;
            }
            for row in 0..self.room.len() {
                if std::mem::take(&mut self.is_stale[row]) {
                    self.tighten_by(program, row)?;
                }
            }
        }
        if self.room.iter().any(|&room| room < 0) { Err(Empty) } else { Ok(()) }
    }

    fn tighten_by(&mut self, program: &Program, row: usize) -> Result<(), Empty> {
        let room = self.room[row];
        if room < 0 {
            return Err(Empty);
        }
        for &(column, size) in &program.rows[row] {
            if wide(size.abs(), self.range(column)) > room {
                let steps = (room / i128::from(size.abs())) as i64;
                if size > 0 {
                    self.cap(program, column, self.lower[column] + steps);
                } else {
                    self.raise(program, column, self.upper[column] - steps);
                }
            }
        }
        Ok(())
    }
}
