//! Left-looking Gaussian elimination. Singletons go first, since they cause no fill-in.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::fill::Fill;
use super::sparse::NOISE;
use crate::solver::matrix::{Entry, Matrix};
use crate::stop::Stop;

const COLUMNS_BETWEEN_LOOKS: usize = 64;
const SMALLEST_PIVOT: f64 = 1e-11;
/// Threshold pivoting: a pivot is at least this much of the largest entry left in its column.
const STABILITY: f64 = 0.1;
const NONE: usize = usize::MAX;

/// All by position, but for `position_of_row`. The columns of both triangles are divided by their pivots.
pub(super) struct Factors {
    pub lower: Matrix<f64>,
    pub upper: Matrix<f64>,
    pub inverses: Vec<f64>,
    pub variables: Vec<usize>,
    pub row_at: Vec<usize>,
    pub position_of_row: Vec<usize>,
}

pub(super) fn run(
    columns: &Matrix<f64>,
    candidates: &[usize],
    is_tight: Vec<bool>,
    stop: &Stop,
) -> Factors {
    let mut elimination = Elimination::new(columns, candidates, is_tight);
    elimination.take_slacks(false);
    elimination.take_column_singletons();
    elimination.take_row_singletons();
    elimination.take_the_rest(stop);
    elimination.take_slacks(true);
    let mut factors = elimination.factors;
    factors.lower.renumber(&factors.position_of_row);
    factors.upper.renumber(&factors.position_of_row);
    factors
}

struct Elimination<'a> {
    /// Until the end, their entries are by row.
    factors: Factors,
    columns: &'a Matrix<f64>,
    candidates: &'a [usize],
    /// For each tight row, the positions in `candidates` of the columns that meet it.
    crossing: Matrix<()>,
    is_open: Vec<bool>,
    is_waiting: Vec<bool>,
    /// How many waiting columns meet each open row, and how many open rows each column meets.
    row_counts: Vec<usize>,
    column_counts: Vec<usize>,
}

impl<'a> Elimination<'a> {
    fn new(columns: &'a Matrix<f64>, candidates: &'a [usize], is_open: Vec<bool>) -> Self {
        let mut pattern = Matrix::with_capacity(candidates.len(), 4 * candidates.len());
        for &column in candidates {
            pattern.push(
                columns[column].iter().filter(|term| is_open[term.0]).map(|term| (term.0, ())),
            );
        }
        let crossing = pattern.transposed(is_open.len());
        let (rows, entries) = (is_open.len(), pattern.entry_count());
        let factors = Factors {
            lower: Matrix::with_capacity(rows, entries),
            upper: Matrix::with_capacity(rows, 2 * entries),
            inverses: Vec::with_capacity(2 * rows),
            variables: Vec::with_capacity(2 * rows),
            row_at: Vec::with_capacity(rows),
            position_of_row: vec![NONE; rows],
        };
        Self {
            row_counts: crossing.lines().map(<[_]>::len).collect(),
            column_counts: pattern.lines().map(<[_]>::len).collect(),
            is_waiting: vec![true; candidates.len()],
            factors,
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

    /// Gives the slacks of the rows that are open, or of the others, a position unless they have one.
    fn take_slacks(&mut self, is_open: bool) {
        for row in 0..self.is_open.len() {
            if self.is_open[row] == is_open && self.factors.position_of_row[row] == NONE {
                self.factors.lower.push([]);
                self.factors.upper.push([]);
                self.place(self.columns.len() + row, row, 1.0);
            }
        }
    }

    /// The shortest column first, each in the shortest row that is stable. After a stop, the rows that are
    /// left keep their slacks.
    fn take_the_rest(&mut self, stop: &Stop) {
        let mut order: Vec<usize> =
            (0..self.candidates.len()).filter(|&candidate| self.is_waiting[candidate]).collect();
        if order.is_empty() {
            return;
        }
        order.sort_by_key(|&candidate| self.column_counts[candidate]);
        let (mut dense, mut terms) = (vec![0.0; self.is_open.len()], Vec::new());
        let mut pending = BinaryHeap::new();
        let mut fill = Fill::new(&order, &self.crossing, &self.is_open);
        for turn in 1..=order.len() {
            let candidate =
                fill.as_mut().map_or(order[turn - 1], |fill| order[fill.take_the_shortest()]);
            if turn % COLUMNS_BETWEEN_LOOKS == 0 && stop.is_due() {
                break;
            }
            let Factors { lower, row_at, position_of_row, .. } = &self.factors;
            terms.clear();
            let (mut line, mut times, mut last) = (self.terms(candidate), 1.0, NONE);
            loop {
                for &(row, coefficient) in line {
                    if dense[row] == 0.0 {
                        terms.push((row, 0.0));
                        let at = position_of_row[row];
                        if at != NONE && !lower[at].is_empty() {
                            pending.push(Reverse(at));
                        }
                    }
                    dense[row] += coefficient * times;
                }
                let mut earliest = std::iter::from_fn(|| pending.pop());
                let Some(Reverse(at)) = earliest.find(|at| at.0 != last) else { break };
                (line, times, last) = (&lower[at], -dense[row_at[at]], at);
            }
            terms.iter_mut().for_each(|term| term.1 = std::mem::take(&mut dense[term.0]));
            terms.retain(|term| term.1.abs() > NOISE);
            let open = || terms.iter().copied().filter(|term| self.is_open[term.0]);
            let largest = open().fold(0.0, |most, term| term.1.abs().max(most));
            let stable = open().filter(|term| term.1.abs() >= STABILITY * largest);
            let length =
                |row: usize| fill.as_ref().map_or(self.row_counts[row], |fill| fill.length_of(row));
            let pivot = stable.min_by_key(|term| length(term.0));
            if let Some(pivot) = pivot.filter(|_| largest > SMALLEST_PIVOT) {
                fill.iter_mut().for_each(|fill| fill.eliminate(pivot.0, open().map(|term| term.0)));
                self.eliminate(candidate, pivot, &terms);
            }
        }
    }

    /// `terms` is the candidate's column after the eliminations so far.
    fn eliminate(&mut self, candidate: usize, (row, pivot): Entry<f64>, terms: &[Entry<f64>]) {
        let inverse = 1.0 / pivot;
        let divided = || terms.iter().map(|&(at, coefficient)| (at, coefficient * inverse));
        self.factors.upper.push(divided().filter(|term| !self.is_open[term.0]));
        self.is_open[row] = false;
        self.factors.lower.push(divided().filter(|term| self.is_open[term.0]));
        self.place(self.candidates[candidate], row, inverse);

        self.is_waiting[candidate] = false;
        self.crossing[row].iter().for_each(|entry| self.column_counts[entry.0] -= 1);
        for term in self.terms(candidate).iter().filter(|term| self.is_open[term.0]) {
            self.row_counts[term.0] -= 1;
        }
    }

    fn place(&mut self, variable: usize, row: usize, inverse: f64) {
        let Factors { inverses, variables, row_at, position_of_row, .. } = &mut self.factors;
        position_of_row[row] = row_at.len();
        row_at.push(row);
        variables.push(variable);
        inverses.push(inverse);
    }
}
