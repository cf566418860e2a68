//! Solving with a square sparse matrix: singleton rows and columns are peeled off, and what is
//! left is factorised densely.

use crate::solver::matrix::{Matrix, dot};
use crate::stop::Stop;

/// The dense part takes the square of this in floats.
const LARGEST_CORE: usize = 4000;
const SMALLEST_PIVOT: f64 = 1e-11;

/// A row, a column, and the coefficient where they meet.
type Pivot = (usize, usize, f64);

pub(super) struct Factor {
    rows: Matrix,
    columns: Matrix,
    /// Rows that each give one more unknown, in order.
    first: Vec<Pivot>,
    /// Columns that only one remaining row needs. They are solved last, in reverse.
    last: Vec<Pivot>,
    core_rows: Vec<usize>,
    core_columns: Vec<usize>,
    /// `L` below the diagonal and `U` from it on, with `core_rows` in pivot order.
    core: Vec<f64>,
}

impl Factor {
    /// `None` if the matrix is singular or too large, or the stop is due.
    pub fn new(columns: Matrix, stop: &Stop) -> Option<Self> {
        let (size, rows) = (columns.len(), columns.transposed(columns.len()));
        let (mut has_row, mut has_column) = (vec![true; size], vec![true; size]);
        let first = peel(&rows, &columns, &mut has_row, &mut has_column);
        let last = peel(&columns, &rows, &mut has_column, &mut has_row);
        let last = last.into_iter().map(|(column, row, size)| (row, column, size)).collect();
        let remaining = |has: &[bool]| (0..size).filter(|&line| has[line]).collect();
        let (core_rows, core_columns) = (remaining(&has_row), remaining(&has_column));
        let mut factor = Self { rows, columns, first, last, core_rows, core_columns, core: vec![] };
        factor.eliminate(stop)?;
        Some(factor)
    }

    fn eliminate(&mut self, stop: &Stop) -> Option<()> {
        let size = Some(self.core_rows.len()).filter(|&size| size <= LARGEST_CORE)?;
        // Sparse columns first keep the fill-in low.
        self.core_columns.sort_by_key(|&column| self.columns[column].len());
        let mut positions = vec![usize::MAX; self.rows.len()];
        self.core_rows.iter().enumerate().for_each(|(position, &row)| positions[row] = position);
        let mut core = vec![0.0_f64; size * size];
        for (at, &column) in self.core_columns.iter().enumerate() {
            for &(row, value) in self.columns[column].iter().filter(|it| positions[it.0] < size) {
                core[positions[row] * size + at] = value as f64;
            }
        }
        for at in 0..size {
            let height = |row: &usize| core[row * size + at].abs();
            let best = (at..size).max_by(|a, b| height(a).total_cmp(&height(b)))?;
            if height(&best) < SMALLEST_PIVOT || (at % 128 == 127 && stop.is_due()) {
                return None;
            }
            self.core_rows.swap(at, best);
            let (pivot_row, below) = core[at * size..].split_at_mut(size);
            if best > at {
                pivot_row.swap_with_slice(&mut below[(best - at - 1) * size..][..size]);
            }
            for row in below.chunks_exact_mut(size).filter(|row| row[at] != 0.0) {
                row[at] /= pivot_row[at];
                let factor = row[at];
                subtract(&mut row[at + 1..], factor, &pivot_row[at + 1..]);
            }
        }
        self.core = core;
        Some(())
    }

    /// `x` with `matrix * x = right`.
    pub fn solve(&self, right: &[f64]) -> Vec<f64> {
        let mut x = vec![0.0; right.len()];
        let residual = |row: usize, x: &[f64]| right[row] - dot(&self.rows[row], x);
        self.first.iter().for_each(|&(row, column, size)| x[column] = residual(row, &x) / size);
        let mut core: Vec<f64> = self.core_rows.iter().map(|&row| residual(row, &x)).collect();
        let inner = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        for (at, row) in self.core_lines() {
            core[at] -= inner(&row[..at], &core);
        }
        for (at, row) in self.core_lines().rev() {
            core[at] = (core[at] - inner(&row[at + 1..], &core[at + 1..])) / row[at];
        }
        self.core_columns.iter().zip(core).for_each(|(&column, value)| x[column] = value);
        self.last
            .iter()
            .rev()
            .for_each(|&(row, column, size)| x[column] = residual(row, &x) / size);
        x
    }

    /// `y` with `y * matrix = right`.
    pub fn solve_transposed(&self, right: &[f64]) -> Vec<f64> {
        let mut y = vec![0.0; right.len()];
        let residual = |column: usize, y: &[f64]| right[column] - dot(&self.columns[column], y);
        self.last.iter().for_each(|&(row, column, size)| y[row] = residual(column, &y) / size);
        let mut core: Vec<f64> =
            self.core_columns.iter().map(|&column| residual(column, &y)).collect();
        for (at, row) in self.core_lines() {
            core[at] /= row[at];
            let value = core[at];
            subtract(&mut core[at + 1..], value, &row[at + 1..]);
        }
        for (at, row) in self.core_lines().rev() {
            let value = core[at];
            subtract(&mut core[..at], value, row);
        }
        self.core_rows.iter().zip(core).for_each(|(&row, value)| y[row] = value);
        self.first
            .iter()
            .rev()
            .for_each(|&(row, column, size)| y[row] = residual(column, &y) / size);
        y
    }

    fn core_lines(&self) -> impl DoubleEndedIterator<Item = (usize, &[f64])> {
        self.core.chunks_exact(self.core_rows.len().max(1)).enumerate()
    }
}

fn subtract(target: &mut [f64], factor: f64, line: &[f64]) {
    if factor != 0.0 {
        target.iter_mut().zip(line).for_each(|(target, value)| *target -= factor * value);
    }
}

/// Removes lines with one remaining entry, each with its crossing line, until there are none.
fn peel(
    lines: &Matrix,
    crossing: &Matrix,
    has_line: &mut [bool],
    has_crossing: &mut [bool],
) -> Vec<Pivot> {
    let remaining =
        |terms: &[(usize, i64)]| terms.iter().filter(|term| has_crossing[term.0]).count();
    let mut lengths: Vec<usize> = lines.lines().map(remaining).collect();
    let mut ready: Vec<usize> =
        (0..lines.len()).filter(|&it| has_line[it] && lengths[it] == 1).collect();
    let mut pivots = Vec::new();
    while let Some(line) = ready.pop() {
        let Some(&(cross, size)) = lines[line].iter().find(|term| has_crossing[term.0]) else {
            continue;
        };
        (has_line[line], has_crossing[cross]) = (false, false);
        pivots.push((line, cross, size as f64));
        for &(other, _) in crossing[cross].iter().filter(|term| has_line[term.0]) {
            lengths[other] -= 1;
            ready.extend((lengths[other] == 1).then_some(other));
        }
    }
    pivots
}
