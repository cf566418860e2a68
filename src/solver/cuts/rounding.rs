//! The Chvátal-Gomory step: add rows up with whole weights, divide, and round down.

use super::Weights;
use crate::solver::program::{Cut, Program, wide};

/// Larger coefficients would make the relaxation hard on floats.
const LARGEST_COEFFICIENT: i64 = 1000;

pub(super) struct Rounder<'a> {
    program: &'a Program,
    point: &'a [f64],
    /// The weighted sum, 0 between calls.
    sum: Vec<i64>,
    touched: Vec<usize>,
}

impl<'a> Rounder<'a> {
    pub fn new(program: &'a Program, point: &'a [f64]) -> Self {
        Self { program, point, sum: vec![0; program.width()], touched: Vec::new() }
    }

    /// The cut from these weights, none of them negative, unless its numbers are too large.
    pub fn round(&mut self, weights: &Weights) -> Option<Cut> {
        let limit = self.add_up(weights);
        let cut = limit.and_then(|limit| self.divide(limit, weights.divisor));
        self.touched.drain(..).for_each(|column| self.sum[column] = 0);
        cut
    }

    fn add_up(&mut self, weights: &Weights) -> Option<i128> {
        let mut limit: i128 = 0;
        for &(row, weight) in weights.rows.iter().filter(|row| row.1 > 0) {
            limit = limit.checked_add(self.program.heads[row].limit.checked_mul(weight.into())?)?;
            for &(column, size) in &self.program.rows[row] {
                if self.sum[column] == 0 {
                    self.touched.push(column);
                }
                self.sum[column] = self.sum[column].checked_add(size.checked_mul(weight)?)?;
            }
        }
        Some(limit)
    }

    fn divide(&mut self, mut limit: i128, divisor: i64) -> Option<Cut> {
        let mut terms = Vec::with_capacity(self.touched.len());
        for &column in &self.touched {
            let sum = std::mem::take(&mut self.sum[column]);
            let (mut size, remainder) = (sum.div_euclid(divisor), sum.rem_euclid(divisor));
            // Rounding up is paid for with a multiple of `x <= upper`: better near that bound.
            let (value, upper) = (self.point[column], self.program.upper[column]);
            if (divisor - remainder) as f64 * (upper as f64 - value) < remainder as f64 * value
                && remainder > 0
            {
                size += 1;
                limit = limit.checked_add(wide(divisor - remainder, upper))?;
            }
            if size.abs() > LARGEST_COEFFICIENT {
                return None;
            }
            terms.extend((size != 0).then_some((column, size)));
        }
        Some(Cut { terms, limit: limit.div_euclid(divisor.into()) })
    }
}
