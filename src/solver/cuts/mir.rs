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
pub(super) const LARGEST_COEFFICIENT: i64 = 1 << 14;
/// A remainder within this part of a multiple of the divisor gives a weak or a shaky cut.
pub(super) const LEAST_FRACTION: f64 = 0.01;

/// Whole weights on rows, and what their sum is divided by.
pub(super) struct Weights {
    pub rows: Vec<(usize, i64)>,
    pub divisor: i64,
    pub origin: Origin,
}

/// Which bound each column is counted from.
pub(super) enum Origin {
    /// Its nearer one, but for these.
    Nearer { except: Vec<usize> },
    /// Its lower one, but for this switch.
    Switch(usize),
}

pub(super) fn is_nearer_its_upper_bound(program: &Program, point: &[f64], column: usize) -> bool {
    2.0 * point[column] > program.upper[column] as f64
}

impl Weights {
    pub fn counts_from_upper(&self, program: &Program, point: &[f64], column: usize) -> bool {
        match &self.origin {
            Origin::Switch(switch) => column == *switch,
            Origin::Nearer { except } => {
                is_nearer_its_upper_bound(program, point, column) != except.contains(&column)
            }
        }
    }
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
        let (sum, is_touched) =
            (vec![0; program.column_count()], vec![false; program.column_count()]);
        Self { program, point, sum, is_touched, touched: Vec::new(), steps: 0 }
    }

    /// The cut from these weights and what it was last divided by, unless it says little or its
    /// numbers are too large.
    pub fn round(&mut self, weights: &Weights) -> Option<(Cut, i64)> {
        let rhs = self.apply_formula(weights);
        self.steps += 20 * self.touched.len() + 100;
        let mut terms = Vec::with_capacity(self.touched.len());
        for column in self.touched.drain(..) {
            self.is_touched[column] = false;
            let coefficient = std::mem::take(&mut self.sum[column]);
            terms.extend((coefficient != 0).then_some((column, coefficient)));
        }
        let (cut, scale) = self.scaled_down(Cut { terms, rhs: rhs? })?;
        (self.program.reach(cut.terms.iter().copied(), cut.rhs) <= LARGEST_REACH)
            .then_some((cut, scale))
    }

    /// Leaves the cut's coefficients in `sum`, and returns its right-hand side.
    fn apply_formula(&mut self, weights: &Weights) -> Option<i128> {
        let (program, &Weights { ref rows, divisor, .. }) = (self.program, weights);
        // A whole multiple of the divisor makes no difference to the cut.
        let rows = || rows.iter().map(|&(row, weight)| (row, weight.rem_euclid(divisor)));
        let sizes = rows().map(|(row, weight)| wide(weight, program.largest[row]));
        if sizes.fold(divisor.into(), i128::saturating_add) > LARGEST_SUM {
            return None;
        }
        let mut rhs: i128 = 0;
        for (row, weight) in rows() {
            rhs = rhs.checked_add(self.add_row(row, weight)?)?;
        }
        let point = self.point;
        let is_high = |column: usize| weights.counts_from_upper(program, point, column);
        for &column in self.touched.iter().filter(|&&column| is_high(column)) {
            rhs = rhs.checked_sub(wide(self.sum[column], program.upper[column]))?;
        }
        let (quotient, remainder) = rhs.div_mod_floor(&divisor.into());
        let remainder = remainder as i64;
        let fraction = remainder as f64 / divisor as f64;
        if fraction.min(1.0 - fraction) < LEAST_FRACTION {
            return None;
        }

        let formula = |coefficient: i64| {
            let (quotient, own) =
                (coefficient.div_euclid(divisor), coefficient.rem_euclid(divisor));
            quotient * (divisor - remainder) + (own - remainder).max(0)
        };
        rhs = quotient * i128::from(divisor - remainder);
        for &column in &self.touched {
            let coefficient = &mut self.sum[column];
            if is_high(column) {
                *coefficient = -formula(-*coefficient);
                rhs = rhs.checked_add(wide(*coefficient, program.upper[column]))?;
            } else {
                *coefficient = formula(*coefficient);
            }
        }
        // Each slack is its row's right-hand side less the row's terms.
        for (row, weight) in rows().filter(|term| !program.row_bounds[term.0].is_equality()) {
            rhs = rhs.checked_add(self.add_row(row, -formula(weight))?)?;
        }
        Some(rhs)
    }

    /// Adds the row's terms to `sum`, and returns its weighted right-hand side.
    fn add_row(&mut self, row: usize, weight: i64) -> Option<i128> {
        if weight == 0 {
            return Some(0);
        }
        for &(column, coefficient) in &self.program.rows[row] {
            if !std::mem::replace(&mut self.is_touched[column], true) {
                self.touched.push(column);
            }
            self.sum[column] += coefficient * weight;
        }
        self.steps += self.program.rows[row].len();
        self.program.row_bounds[row].rhs.checked_mul(weight.into())
    }

    /// A Chvátal-Gomory step that brings the coefficients down to a size that floats handle.
    fn scaled_down(&self, Cut { mut terms, mut rhs }: Cut) -> Option<(Cut, i64)> {
        let largest = terms.iter().map(|term| term.1.abs()).max()?;
        let factor = common_factor(terms.iter().map(|term| term.1));
        let divisor = if largest / factor <= LARGEST_COEFFICIENT {
            factor
        } else {
            largest / LARGEST_COEFFICIENT + 1
        };
        for term in terms.iter_mut().filter(|_| divisor > 1) {
            let (coefficient, remainder) = (term.1.div_euclid(divisor), term.1.rem_euclid(divisor));
            let is_up = remainder > 0 && self.is_better_rounded_up(*term, divisor);
            if is_up {
                rhs = rhs.checked_add(wide(divisor - remainder, self.program.upper[term.0]))?;
            }
            term.1 = coefficient + i64::from(is_up);
        }
        terms.retain(|term| term.1 != 0);
        Some((Cut { terms, rhs: rhs.div_euclid(divisor.into()) }, divisor))
    }

    /// Rounding up is paid for with a multiple of `x <= upper`, and down with one of `x >= 0`.
    /// Where both cost next to nothing at the point, noise is rounded away.
    fn is_better_rounded_up(&self, (column, coefficient): Entry, divisor: i64) -> bool {
        let fraction = coefficient.rem_euclid(divisor) as f64 / divisor as f64;
        let (value, upper) = (self.point[column], self.program.upper[column] as f64);
        (1.0 - fraction) * (upper - value + 0.05) < fraction * (value + 0.05)
    }
}
