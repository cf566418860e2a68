//! A mixed-integer rounding cut as a split cut, which is how a certificate states it.
//!
//! In the terms of `mir`, let `p(a)` be `a / d` rounded down if `a mod d <= r`, and else up. The
//! split is `sum p(a_j) x_j <= floor(b / d)` or above. The cut is `d - r` times the first side. It
//! is also the weighted rows plus `r` times the second. Either may need bounds on top.

use std::collections::BTreeMap;

use num_integer::Integer;

use super::mir::Weights;
use crate::solver::matrix::Entry;
use crate::solver::program::{Program, wide};

/// `terms · x <= floor`, or `terms · x >= floor + 1`.
pub(in crate::solver) struct Disjunction {
    pub terms: Vec<Entry>,
    pub floor: i128,
    /// For each side, the sum that gives the cut once it is divided by `divisor` and rounded.
    pub sides: [Multiples; 2],
    pub divisor: i64,
}

/// Weights on a side itself and on rows, all as `<=`.
pub(in crate::solver) struct Multiples {
    pub own: i64,
    pub rows: Vec<Entry>,
}

impl Disjunction {
    /// For the cut that `mir` made from these weights at this point, and then divided by `scale`.
    /// That it did shows that these sums are within range.
    pub(super) fn new(program: &Program, point: &[f64], weights: &Weights, scale: i64) -> Self {
        let divisor = weights.divisor;
        let rows: Vec<Entry> =
            weights.rows.iter().map(|&(row, weight)| (row, weight.rem_euclid(divisor))).collect();
        let (mut sum, mut rhs) = (BTreeMap::<usize, i64>::new(), 0);
        for &(row, weight) in &rows {
            program.rows[row].iter().for_each(|&(column, coefficient)| {
                *sum.entry(column).or_default() += coefficient * weight
            });
            rhs += program.row_bounds[row].rhs * i128::from(weight);
        }
        let is_high = |column: usize| weights.counts_from_upper(program, point, column);
        let at_upper = |sum: &BTreeMap<usize, i64>| -> i128 {
            sum.iter()
                .filter(|term| is_high(*term.0))
                .map(|(&column, &coefficient)| wide(coefficient, program.upper[column]))
                .sum()
        };
        let (quotient, remainder) = (rhs - at_upper(&sum)).div_mod_floor(&divisor.into());
        let remainder = remainder as i64;

        let rounded = |coefficient: i64| {
            coefficient.div_euclid(divisor) + i64::from(coefficient.rem_euclid(divisor) > remainder)
        };
        for (&column, coefficient) in &mut sum {
            *coefficient =
                if is_high(column) { -rounded(-*coefficient) } else { rounded(*coefficient) };
        }
        let mut floor = quotient + at_upper(&sum);
        let is_in_split =
            |&(row, weight): &Entry| !program.row_bounds[row].is_equality() && weight > remainder;
        let (slacks, others): (Vec<Entry>, Vec<Entry>) = rows.into_iter().partition(is_in_split);
        for &(row, _) in &slacks {
            program.rows[row]
                .iter()
                .for_each(|&(column, coefficient)| *sum.entry(column).or_default() -= coefficient);
            floor -= program.row_bounds[row].rhs;
        }
        let slacks = slacks.into_iter().map(|(row, weight)| (row, divisor - weight)).collect();
        let sides = [
            Multiples { own: divisor - remainder, rows: slacks },
            Multiples { own: remainder, rows: others },
        ];
        Self {
            terms: sum.into_iter().filter(|term| term.1 != 0).collect(),
            floor,
            sides,
            divisor: scale,
        }
    }
}
