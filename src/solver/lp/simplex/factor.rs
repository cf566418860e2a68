//! A basis as sparse factors `L` and `U`, with Forrest-Tomlin updates.
//!
//! Each basic variable has a *position*, in the order of elimination, and each row starts at that of
//! its pivot. So a solve works in place, and visits only the positions that its nonzeros reach. An
//! update retires one position, and gives the entering variable a new one after all others.

use std::sync::Arc;

use super::elimination;
use super::sparse::{Bits, NOISE, Sparse, Triangle};
use crate::solver::matrix::{Entry, Matrix};
use crate::stop::Stop;

/// A factor of this many rows more takes one update more, up to the most.
const UPDATES: (usize, usize) = (60, 400);
const ROWS_AN_UPDATE: usize = 40;

/// A triangle by columns and by rows.
#[derive(Default)]
struct BothWays {
    columns: Matrix<f64>,
    rows: Matrix<f64>,
}

/// Which of its columns and rows a solve must use.
#[derive(Clone, Default)]
struct Used {
    columns: Bits,
    rows: Bits,
}

impl BothWays {
    fn new(columns: Matrix<f64>) -> (Self, Used) {
        let rows = columns.transposed(columns.len());
        let used = |lines: &Matrix<f64>| {
            let mut used = Bits::new(lines.len());
            lines
                .lines()
                .enumerate()
                .filter(|(_, line)| !line.is_empty())
                .for_each(|(at, _)| used.insert(at));
            used
        };
        let used = Used { columns: used(&columns), rows: used(&rows) };
        (Self { columns, rows }, used)
    }
}

/// What no update changes. Each column of `U` is divided by its pivot.
#[derive(Default)]
struct Base {
    lower: BothWays,
    lower_used: Used,
    upper: BothWays,
    position_of_row: Vec<usize>,
    row_at: Vec<usize>,
}

#[derive(Clone, Default)]
pub(in crate::solver) struct Factor {
    base: Arc<Base>,
    upper_used: Used,
    /// By position, one over the pivot, or 0 once it is retired.
    inverses: Vec<f64>,
    /// For each update: the retired position, the multiples of later rows that clear its row, and
    /// the new column of `U`.
    retired: Vec<usize>,
    clearing: Matrix<f64>,
    spikes: Matrix<f64>,
}

/// What the solves of one pivot leave for its update.
#[derive(Default)]
pub(super) struct Pending {
    /// The entering column before the solve with `U`, and the leaving row after it.
    spike: Vec<Entry<f64>>,
    row: Vec<Entry<f64>>,
}

impl Factor {
    /// Factorises as many of the `candidates` as are independent within the tight rows. Also returns
    /// the variable at each position, where the slacks are numbered after the columns.
    pub fn new(
        columns: &Matrix<f64>,
        candidates: &[usize],
        is_tight: Vec<bool>,
        stop: &Stop,
    ) -> (Self, Vec<usize>) {
        let found = elimination::run(columns, candidates, is_tight, stop);
        let ((lower, lower_used), (upper, upper_used)) =
            (BothWays::new(found.lower), BothWays::new(found.upper));
        let base = Base {
            lower,
            lower_used,
            upper,
            position_of_row: found.position_of_row,
            row_at: found.row_at,
        };
        let factor =
            Self { base: base.into(), upper_used, inverses: found.inverses, ..Self::default() };
        (factor, found.variables)
    }

    /// How many positions a factor of this many rows can come to have.
    pub fn most_positions(rows: usize) -> usize {
        rows + (UPDATES.0 + rows / ROWS_AN_UPDATE).min(UPDATES.1)
    }

    pub fn is_full(&self) -> bool {
        self.inverses.len() == Self::most_positions(self.base.row_at.len())
    }

    /// How many numbers it has, apart from its updates.
    pub fn size(&self) -> usize {
        self.base.lower.columns.entry_count()
            + self.base.upper.columns.entry_count()
            + self.base.row_at.len()
    }

    /// How many numbers its updates have.
    pub fn growth(&self) -> usize {
        self.clearing.entry_count() + self.spikes.entry_count() + 4 * self.retired.len()
    }

    /// By row, where it stands in a right-hand side, or in the result of a transposed solve.
    pub fn positions(&self) -> &[usize] {
        &self.base.position_of_row
    }

    /// The other way round.
    pub fn rows(&self) -> &[usize] {
        &self.base.row_at
    }

    /// Replaces `x` by the solution of `basis * result = x`.
    pub fn solve(&self, x: &mut Sparse) {
        self.solve_lower(x);
        self.solve_upper(x);
    }

    /// [`Self::solve`] for the column that the next [`Self::update`] brings in.
    pub(super) fn solve_entering(&self, x: &mut Sparse, pending: &mut Pending) {
        self.solve_lower(x);
        gather(x, &mut pending.spike);
        self.solve_upper(x);
    }

    /// Replaces `y` by the solution of `result * basis = y`.
    pub(super) fn solve_transposed(&self, y: &mut Sparse) {
        self.solve_upper_transposed(y);
        self.solve_lower_transposed(y);
    }

    /// [`Self::solve_transposed`] for the position that the next [`Self::update`] retires.
    pub(super) fn solve_leaving(&self, y: &mut Sparse, pending: &mut Pending) {
        self.solve_upper_transposed(y);
        gather(y, &mut pending.row);
        self.solve_lower_transposed(y);
    }

    /// Each update's new position.
    fn added(&self) -> std::ops::Range<usize> {
        self.base.row_at.len()..self.inverses.len()
    }

    fn solve_lower(&self, x: &mut Sparse) {
        x.solve_forwards(Triangle {
            lines: &self.base.lower.columns,
            used: &self.base.lower_used.columns,
        });
        for ((new, &old), multiples) in self.added().zip(&self.retired).zip(self.clearing.lines()) {
            let value = x.take(old) + x.dot(multiples);
            if value.abs() > NOISE {
                x.add(new, value);
            }
        }
        x.steps += self.clearing.entry_count() / 2 + 2 * self.retired.len();
    }

    fn solve_upper(&self, x: &mut Sparse) {
        for (update, at) in self.added().enumerate().rev() {
            if x.values[at].abs() > NOISE && self.inverses[at] != 0.0 {
                x.add_line(&self.spikes[update], -x.values[at]);
                x.steps += self.spikes[update].len();
            }
        }
        x.solve_backwards(Triangle {
            lines: &self.base.upper.columns,
            used: &self.upper_used.columns,
        });
        self.retired.iter().for_each(|&at| _ = x.take(at));
        x.scale(&self.inverses);
    }

    fn solve_upper_transposed(&self, y: &mut Sparse) {
        y.scale(&self.inverses);
        y.solve_forwards(Triangle { lines: &self.base.upper.rows, used: &self.upper_used.rows });
        self.retired.iter().for_each(|&at| _ = y.take(at));
        for (at, spike) in self.added().zip(self.spikes.lines()) {
            let sum = if self.inverses[at] == 0.0 { 0.0 } else { y.dot(spike) };
            if sum.abs() > NOISE {
                y.add(at, -sum);
            }
        }
        y.steps += self.spikes.entry_count() / 2 + 2 * self.retired.len();
    }

    fn solve_lower_transposed(&self, y: &mut Sparse) {
        for (update, at) in self.added().enumerate().rev() {
            let value = y.take(at);
            if value.abs() > NOISE {
                y.add(self.retired[update], value);
                y.add_line(&self.clearing[update], value);
                y.steps += self.clearing[update].len();
            }
        }
        y.solve_backwards(Triangle {
            lines: &self.base.lower.rows,
            used: &self.base.lower_used.rows,
        });
    }

    /// Retires `position`, where the entering column's solve gave `pivot`. False if that lost too many
    /// digits, and the basis must be factorised anew. `scratch` is all 0.
    pub(super) fn update(
        &mut self,
        position: usize,
        pivot: f64,
        pending: &Pending,
        scratch: &mut Sparse,
    ) -> bool {
        let old_inverse = std::mem::take(&mut self.inverses[position]);
        // The row moves last, and the solve that gave the leaving row shows what clears it.
        let row = pending.row.iter().map(|&(at, weight)| (at, weight / old_inverse));
        self.clearing.push(row.filter(|term| term.0 != position));
        scratch.add_line(&self.clearing[self.retired.len()], 1.0);
        scratch.add(position, 1.0);
        let diagonal = scratch.dot(&pending.spike);
        scratch.clear();

        let inverse = 1.0 / diagonal;
        let spike = pending.spike.iter().filter(|term| term.0 != position);
        self.spikes.push(spike.map(|&(at, coefficient)| (at, coefficient * inverse)));
        self.inverses.push(inverse);
        self.retired.push(position);
        if position < self.base.row_at.len() {
            self.upper_used.columns.remove(position);
            self.upper_used.rows.remove(position);
        }
        (diagonal * old_inverse - pivot).abs() <= 1e-8 * pivot.abs()
    }
}

fn gather(vector: &Sparse, entries: &mut Vec<Entry<f64>>) {
    entries.clear();
    vector.for_each(|at, value| entries.extend((value.abs() > NOISE).then_some((at, value))));
}
