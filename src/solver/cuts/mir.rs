//! Mixed-integer rounding, all in integers.
//!
//! Add rows up with whole weights, slacks included: `sum a_j x_j = b`. Let `r` be `b mod d`. Then
//! `sum F(a_j) x_j <= F(b)` holds for all whole `x >= 0`, where
//! `F(a) = floor(a / d) * (d - r) + max(0, a mod d - r)`.
//! With `d = 2`, `2x + 3y <= 5` gives `x + y <= 2`.

use num_integer::Integer;

use crate::solver::matrix::Entry;
use crate::solver::presolve::common_factor;
use crate::solver::program::{Cut, LARGEST_REACH, Program, wide};

/// The weighted rows' largest coefficients may add up to this, so that no sum of them overflows.
const LARGEST_SUM: i128 = 1 << 60;
/// Larger coefficients would make the relaxation hard on floats.
const LARGEST_COEFFICIENT: i64 = 1 << 14;
/// A remainder within this part of a multiple of the divisor gives a weak or a shaky cut.
const LEAST_FRACTION: f64 = 0.01;

/// Whole weights on rows, and what their sum is divided by.
pub(super) struct Weights {
    pub rows: Vec<(usize, i64)>,
    pub divisor: i64,
}

pub(super) fn is_nearer_upper(program: &Program, point: &[f64], column: usize) -> bool {
    2.0 * point[column] > program.upper[column] as f64
}

pub(super) struct Rounder<'a> {
    program: &'a Program,
    point: &'a [f64],
    /// The weighted sum, all 0 between calls.
    sum: Vec<i64>,
    is_touched: Vec<bool>,
    touched: Vec<usize>,
    /// How many coefficients it has handled.
    pub steps: usize,
}

impl<'a> Rounder<'a> {
    pub fn new(program: &'a Program, point: &'a [f64]) -> Self {
        let (sum, is_touched) = (vec![0; program.width()], vec![false; program.width()]);
        Self { program, point, sum, is_touched, touched: Vec::new(), steps: 0 }
    }

    /// The cut from these weights and what it was last divided by, unless it says little or its
    /// numbers are too large.
    pub fn round(&mut self, weights: &Weights) -> Option<(Cut, i64)> {
        let limit = self.apply_formula(weights);
        self.steps += 20 * self.touched.len() + 100;
        let mut terms = Vec::with_capacity(self.touched.len());
        for column in self.touched.drain(..) {
            self.is_touched[column] = false;
            let size = std::mem::take(&mut self.sum[column]);
            terms.extend((size != 0).then_some((column, size)));
        }
        let (cut, scale) = self.scaled_down(Cut { terms, limit: limit? })?;
        (self.program.reach(cut.terms.iter().copied(), cut.limit) <= LARGEST_REACH)
            .then_some((cut, scale))
    }

    /// Leaves the cut's coefficients in `sum`, and returns its limit.
    fn apply_formula(&mut self, &Weights { ref rows, divisor }: &Weights) -> Option<i128> {
        let program = self.program;
        // A whole multiple of the divisor makes no difference to the cut.
        let rows = || rows.iter().map(|&(row, weight)| (row, weight.rem_euclid(divisor)));
        let sizes = rows().map(|(row, weight)| wide(weight, program.largest[row]));
        if sizes.fold(divisor.into(), i128::saturating_add) > LARGEST_SUM {
            return None;
        }
        let mut limit: i128 = 0;
        for (row, weight) in rows() {
            limit = limit.checked_add(self.add_row(row, weight)?)?;
        }
        // Each variable is counted from its nearer bound.
        let point = self.point;
        let is_high = |column: usize| is_nearer_upper(program, point, column);
        for &column in self.touched.iter().filter(|&&column| is_high(column)) {
            limit = limit.checked_sub(wide(self.sum[column], program.upper[column]))?;
        }
        let (quotient, remainder) = limit.div_mod_floor(&divisor.into());
        let remainder = remainder as i64;
        let fraction = remainder as f64 / divisor as f64;
        if fraction.min(1.0 - fraction) < LEAST_FRACTION {
            return None;
        }

        let formula = |size: i64| {
            let (quotient, own) = (size.div_euclid(divisor), size.rem_euclid(divisor));
            quotient * (divisor - remainder) + (own - remainder).max(0)
        };
        limit = quotient * i128::from(divisor - remainder);
        for &column in &self.touched {
            let size = &mut self.sum[column];
            if is_high(column) {
                *size = -formula(-*size);
                limit = limit.checked_add(wide(*size, program.upper[column]))?;
            } else {
                *size = formula(*size);
            }
        }
        // Each slack is its row's limit less the row's terms.
        for (row, weight) in rows().filter(|it| !program.heads[it.0].is_equality()) {
            limit = limit.checked_add(self.add_row(row, -formula(weight))?)?;
        }
        Some(limit)
    }

    /// Adds the row's terms to `sum`, and returns its weighted limit.
    fn add_row(&mut self, row: usize, weight: i64) -> Option<i128> {
        if weight == 0 {
            return Some(0);
        }
        for &(column, size) in &self.program.rows[row] {
            if !std::mem::replace(&mut self.is_touched[column], true) {
                self.touched.push(column);
            }
            self.sum[column] += size * weight;
        }
        self.steps += self.program.rows[row].len();
        self.program.heads[row].limit.checked_mul(weight.into())
    }

    /// A Chvátal-Gomory step that brings the coefficients down to a size that floats handle.
    fn scaled_down(&self, Cut { mut terms, mut limit }: Cut) -> Option<(Cut, i64)> {
        let largest = terms.iter().map(|term| term.1.abs()).max()?;
        let factor = common_factor(terms.iter().map(|term| term.1));
        let divisor = if largest / factor <= LARGEST_COEFFICIENT {
            factor
        } else {
            largest / LARGEST_COEFFICIENT + 1
        };
        for term in terms.iter_mut().filter(|_| divisor > 1) {
            let (size, remainder) = (term.1.div_euclid(divisor), term.1.rem_euclid(divisor));
            let is_up = remainder > 0 && self.is_better_rounded_up(*term, divisor);
            if is_up {
                limit = limit.checked_add(wide(divisor - remainder, self.program.upper[term.0]))?;
            }
            term.1 = size + i64::from(is_up);
        }
        terms.retain(|term| term.1 != 0);
        Some((Cut { terms, limit: limit.div_euclid(divisor.into()) }, divisor))
    }

    /// Rounding up is paid for with a multiple of `x <= upper`, and down with one of `x >= 0`.
    /// Where both cost next to nothing at the point, noise is rounded away.
    fn is_better_rounded_up(&self, (column, size): Entry, divisor: i64) -> bool {
        let fraction = size.rem_euclid(divisor) as f64 / divisor as f64;
        let (value, upper) = (self.point[column], self.program.upper[column] as f64);
        (1.0 - fraction) * (upper - value + 0.05) < fraction * (value + 0.05)
    }
}
