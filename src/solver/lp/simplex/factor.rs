//! Sparse LU factorisation of a basis, with Forrest-Tomlin updates.
//!
//! Each basic variable is given a row as its position, so a solve works in place. A basic slack
//! sits in its own row, and takes no space here.

use std::ops::Range;

use super::sieve::Sieve;
use crate::solver::matrix::{Entry, Matrix};
use crate::stop::Stop;

const COLUMNS_BETWEEN_LOOKS: usize = 64;
const SMALLEST_PIVOT: f64 = 1e-11;
/// Threshold pivoting: a pivot is at least this much of the largest entry left in its column.
const STABILITY: f64 = 0.1;
/// Smaller results are rounding noise, and would only fill the factors in.
pub(super) const NOISE: f64 = 1e-14;

/// A column of `L` or `U`, or a row of an update.
#[derive(Clone)]
struct Line {
    row: usize,
    /// One over the pivot. Only `U` has pivots other than 1.
    inverse: f64,
    entries: Range<usize>,
}

#[derive(Clone, Default)]
pub(in crate::solver) struct Factor {
    lower: Vec<Line>,
    updates: Vec<Line>,
    upper: Vec<Line>,
    entries: Vec<Entry<f64>>,
    /// The entering column before the solve with `U`, which an update puts into `U`.
    spike: Vec<Entry<f64>>,
}

impl Factor {
    /// Factorises as many of the `candidates` as are independent within the tight rows. Returns
    /// the column at each position, with `None` for the row's slack.
    pub fn rebuild(
        &mut self,
        columns: &Matrix<f64>,
        candidates: &[usize],
        is_tight: Vec<bool>,
        stop: &Stop,
    ) -> Vec<Option<usize>> {
        self.lower.clear();
        self.updates.clear();
        self.upper.clear();
        self.entries.clear();
        let mut elimination = Elimination::new(self, columns, candidates, is_tight);
        elimination.take_column_singletons();
        elimination.take_row_singletons();
        elimination.take_the_rest(stop);
        elimination.occupants
    }

    pub fn update_count(&self) -> usize {
        self.updates.len()
    }

    /// About how many steps one solve takes.
    pub fn size(&self) -> usize {
        self.entries.len() + self.upper.len()
    }

    /// Replaces `x` by the solution of `basis * result = x`.
    pub fn solve(&self, x: &mut [f64]) {
        self.solve_lower(x);
        self.solve_upper(x);
    }

    /// [`Self::solve`] for the column that the next [`Self::update`] brings in.
    pub(super) fn solve_entering(&mut self, x: &mut [f64], scratch: &mut Sieve<Entry<f64>>) {
        self.solve_lower(x);
        scratch.gather(x, NOISE);
        scratch[..].clone_into(&mut self.spike);
        self.solve_upper(x);
    }

    /// Replaces `y` by the solution of `result * basis = y`.
    pub fn solve_transposed(&self, y: &mut [f64]) {
        for line in &self.upper {
            y[line.row] = (y[line.row] - self.dot(line, y)) * line.inverse;
        }
        for line in self.updates.iter().rev() {
            self.subtract(line, y[line.row], y);
        }
        for line in self.lower.iter().rev() {
            y[line.row] -= self.dot(line, y);
        }
    }

    fn solve_lower(&self, x: &mut [f64]) {
        for line in &self.lower {
            self.subtract(line, x[line.row], x);
        }
        for line in &self.updates {
            x[line.row] -= self.dot(line, x);
        }
    }

    fn solve_upper(&self, x: &mut [f64]) {
        for line in self.upper.iter().rev() {
            if x[line.row] != 0.0 {
                x[line.row] *= line.inverse;
                self.subtract(line, x[line.row], x);
            }
        }
    }

    #[inline]
    fn dot(&self, line: &Line, x: &[f64]) -> f64 {
        self.entries[line.entries.clone()]
            .iter()
            .map(|&(row, coefficient)| coefficient * x[row])
            .sum()
    }

    #[inline]
    fn subtract(&self, line: &Line, times: f64, x: &mut [f64]) {
        if times.abs() > NOISE {
            for &(row, coefficient) in &self.entries[line.entries.clone()] {
                x[row] -= coefficient * times;
            }
        }
    }

    /// Puts the entering column at position `row`, where its solve gave `pivot`. False if that
    /// lost too many digits, and the basis must be factorised anew. `scratch` is all zero.
    pub fn update(&mut self, row: usize, pivot: f64, scratch: &mut [f64]) -> bool {
        let leaving = self.upper.iter().position(|line| line.row == row);
        let old_inverse = leaving.map_or(1.0, |at| self.upper.remove(at).inverse);
        // The row moves last, so multiples of the later rows must clear it.
        let start = self.entries.len();
        scratch[row] = 1.0;
        for at in leaving.unwrap_or(0)..self.upper.len() {
            let line = &mut self.upper[at];
            let entries = &mut self.entries[line.entries.clone()];
            let (mut sum, mut in_row) = (0.0, None);
            for (index, entry) in entries.iter().enumerate() {
                sum += entry.1 * scratch[entry.0];
                in_row = if entry.0 == row { Some(index) } else { in_row };
            }
            if let Some(index) = in_row {
                entries.swap(index, entries.len() - 1);
                line.entries.end -= 1;
            }
            let multiple = sum * line.inverse;
            if multiple.abs() > NOISE {
                scratch[line.row] = -multiple;
                self.entries.push((line.row, multiple));
            }
        }
        let diagonal: f64 =
            self.spike.iter().map(|&(at, coefficient)| coefficient * scratch[at]).sum();
        scratch[row] = 0.0;
        self.entries[start..].iter().for_each(|entry| scratch[entry.0] = 0.0);
        let middle = self.entries.len();
        self.updates.push(Line { row, inverse: 1.0, entries: start..middle });
        self.entries.extend(self.spike.iter().filter(|entry| entry.0 != row));
        self.upper.push(Line { row, inverse: 1.0 / diagonal, entries: middle..self.entries.len() });
        (diagonal * old_inverse - pivot).abs() <= 1e-8 * pivot.abs()
    }
}

/// Left-looking Gaussian elimination. Singletons go first, since they cause no fill-in.
struct Elimination<'a> {
    factor: &'a mut Factor,
    columns: &'a Matrix<f64>,
    candidates: &'a [usize],
    /// For each tight row, the positions in `candidates` of the columns that meet it.
    crossing: Matrix<()>,
    is_open: Vec<bool>,
    is_waiting: Vec<bool>,
    /// How many waiting columns meet each open row, and how many open rows each column meets.
    row_counts: Vec<usize>,
    column_counts: Vec<usize>,
    occupants: Vec<Option<usize>>,
}

impl<'a> Elimination<'a> {
    fn new(
        factor: &'a mut Factor,
        columns: &'a Matrix<f64>,
        candidates: &'a [usize],
        is_open: Vec<bool>,
    ) -> Self {
        let mut pattern = Matrix::with_capacity(candidates.len(), 4 * candidates.len());
        for &column in candidates {
            pattern.push(
                columns[column].iter().filter(|term| is_open[term.0]).map(|term| (term.0, ())),
            );
        }
        let crossing = pattern.transposed(is_open.len());
        Self {
            row_counts: crossing.lines().map(<[_]>::len).collect(),
            column_counts: pattern.lines().map(<[_]>::len).collect(),
            is_waiting: vec![true; candidates.len()],
            occupants: vec![None; is_open.len()],
            factor,
            columns,
            candidates,
            crossing,
            is_open,
        }
    }

    fn terms(&self, candidate: usize) -> &'a [Entry<f64>] {
        &self.columns[self.candidates[candidate]]
    }

    fn take_column_singletons(&mut self) {
        let all = 0..self.candidates.len();
        let mut ready: Vec<usize> =
            all.filter(|&candidate| self.column_counts[candidate] == 1).collect();
        while let Some(candidate) = ready.pop() {
            let terms = self.terms(candidate);
            let Some(&pivot) = terms.iter().find(|term| self.is_open[term.0]) else { continue };
            self.eliminate(candidate, pivot, terms);
            let crossed = self.crossing[pivot.0].iter().map(|entry| entry.0);
            ready.extend(
                crossed.filter(|&other| self.is_waiting[other] && self.column_counts[other] == 1),
            );
        }
    }

    fn take_row_singletons(&mut self) {
        let is_ready = |this: &Self, row: usize| this.is_open[row] && this.row_counts[row] == 1;
        let mut ready: Vec<usize> =
            (0..self.is_open.len()).filter(|&row| is_ready(self, row)).collect();
        while let Some(row) = ready.pop() {
            let waiting = self.crossing[row].iter().find(|entry| self.is_waiting[entry.0]);
            let Some(&(candidate, ())) = waiting else { continue };
            let terms = self.terms(candidate);
            if let Some(&pivot) = terms.iter().find(|term| term.0 == row) {
                self.eliminate(candidate, pivot, terms);
                ready.extend(terms.iter().map(|term| term.0).filter(|&row| is_ready(self, row)));
            }
        }
    }

    /// Short columns first, each in the shortest row that is stable. After a stop, the rows that are
    /// left keep their slacks.
    fn take_the_rest(&mut self, stop: &Stop) {
        let mut order: Vec<usize> =
            (0..self.candidates.len()).filter(|&candidate| self.is_waiting[candidate]).collect();
        if order.is_empty() {
            return;
        }
        order.sort_by_key(|&candidate| self.column_counts[candidate]);
        let first_line = self.factor.lower.len();
        let (mut dense, mut terms) = (vec![0.0; self.is_open.len()], Vec::new());
        for (turn, candidate) in (1..).zip(order) {
            if turn % COLUMNS_BETWEEN_LOOKS == 0 && stop.is_due() {
                break;
            }
            terms.clear();
            terms.extend_from_slice(self.terms(candidate));
            terms.iter().for_each(|&(row, coefficient)| dense[row] = coefficient);
            for line in &self.factor.lower[first_line..] {
                let times = dense[line.row];
                if times != 0.0 {
                    for &(row, coefficient) in &self.factor.entries[line.entries.clone()] {
                        if dense[row] == 0.0 {
                            terms.push((row, 0.0));
                        }
                        dense[row] -= coefficient * times;
                    }
                }
            }
            terms.iter_mut().for_each(|term| term.1 = std::mem::take(&mut dense[term.0]));
            terms.retain(|term| term.1.abs() > NOISE);
            let open = || terms.iter().copied().filter(|term| self.is_open[term.0]);
            let largest = open().fold(0.0, |most, term| term.1.abs().max(most));
            let stable = open().filter(|term| term.1.abs() >= STABILITY * largest);
            let pivot = stable.min_by_key(|term| self.row_counts[term.0]);
            if let Some(pivot) = pivot.filter(|_| largest > SMALLEST_PIVOT) {
                self.eliminate(candidate, pivot, &terms);
            }
        }
    }

    /// `terms` is the candidate's column after the eliminations so far.
    fn eliminate(&mut self, candidate: usize, (row, pivot): Entry<f64>, terms: &[Entry<f64>]) {
        let Factor { lower, upper, entries, .. } = &mut *self.factor;
        let (start, inverse) = (entries.len(), 1.0 / pivot);
        entries.extend(terms.iter().filter(|term| !self.is_open[term.0]));
        let middle = entries.len();
        upper.push(Line { row, inverse, entries: start..middle });
        self.is_open[row] = false;
        let below = terms.iter().filter(|term| self.is_open[term.0]);
        entries.extend(below.map(|&(at, coefficient)| (at, coefficient * inverse)));
        if entries.len() > middle {
            lower.push(Line { row, inverse: 1.0, entries: middle..entries.len() });
        }

        self.is_waiting[candidate] = false;
        self.occupants[row] = Some(self.candidates[candidate]);
        self.crossing[row].iter().for_each(|entry| self.column_counts[entry.0] -= 1);
        for term in self.terms(candidate).iter().filter(|term| self.is_open[term.0]) {
            self.row_counts[term.0] -= 1;
        }
    }
}
