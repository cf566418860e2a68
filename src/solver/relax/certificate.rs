//! Bounds that hold exactly, whatever floats they came from.
//!
//! For any duals `y >= 0` and any solution `x`, the cost equals
//! `bound + sum |reduced_j| * distance_j + sum y_i * slack_i`, where `reduced = cost + y A`, and
//! `distance_j` is how far `x_j` is from the bound that its reduced cost favours. No term is
//! negative. Poor duals therefore give a weak bound, and never a wrong one.

use crate::solver::domain::{Domain, Empty};
use crate::solver::matrix::Entry;
use crate::solver::program::Program;

const FRACTION_BITS: u32 = 56;
/// One minor unit, in the fixed-point integers that duals and reduced costs are held in.
pub(in crate::solver) const ONE: i128 = 1 << FRACTION_BITS;

pub(in crate::solver) fn to_float(fixed: i128) -> f64 {
    fixed as f64 / ONE as f64
}

pub(super) fn to_fixed(float: f64) -> i128 {
    (float * ONE as f64) as i128
}

/// `own` plus the column's entries weighted by the duals, or `None` on overflow.
pub(super) fn reduced_cost(own: i128, column: &[Entry], duals: &[i128]) -> Option<i128> {
    column
        .iter()
        .try_fold(own, |sum, &(row, size)| sum.checked_add(duals[row].checked_mul(size.into())?))
}

#[derive(Debug, Clone)]
pub(in crate::solver) struct Certificate {
    pub duals: Vec<i128>,
    pub reduced: Vec<i128>,
    /// In fixed point.
    pub bound: i128,
}

impl Certificate {
    /// The bound on `cost` that these duals give, or `None` on overflow.
    pub fn new(program: &Program, cost: &[i64], mut duals: Vec<i128>) -> Option<Self> {
        let mut reduced: Vec<i128> = cost.iter().map(|&cost| i128::from(cost) * ONE).collect();
        let mut bound: i128 = 0;
        for ((dual, head), terms) in duals.iter_mut().zip(&program.heads).zip(program.rows.lines())
        {
            *dual = (*dual).max(0);
            if *dual > 0 {
                bound = bound.checked_sub(dual.checked_mul(head.limit)?)?;
                for &(column, size) in terms {
                    reduced[column] =
                        reduced[column].checked_add(dual.checked_mul(size.into())?)?;
                }
            }
        }
        for (&cost, &upper) in reduced.iter().zip(&program.upper).filter(|it| *it.0 < 0) {
            bound = bound.checked_add(cost.checked_mul(upper.into())?)?;
        }
        Some(Self { duals, reduced, bound })
    }

    /// The bound rounded up, since every cost is whole.
    pub fn whole_bound(&self) -> i128 {
        self.bound_with(0)
    }

    /// The least whole cost of a solution that exceeds the bound by `loss`, in fixed point.
    pub fn bound_with(&self, loss: i128) -> i128 {
        let fixed = self.bound.saturating_add(loss);
        (fixed >> FRACTION_BITS) + i128::from(fixed & (ONE - 1) != 0)
    }

    /// How much a solution that costs at most `target` can exceed the bound, in fixed point.
    /// `i128::MAX` stands for any amount.
    pub fn allowance(&self, target: i128) -> i128 {
        let exact = target.checked_mul(ONE).and_then(|target| target.checked_sub(self.bound));
        exact.unwrap_or(if target < self.whole_bound() { -1 } else { i128::MAX })
    }

    /// Reduced-cost fixing: no variable can go further from its favoured bound than the allowance
    /// pays for. `domain` must hold the program's own bounds. Returns how many bounds moved.
    pub fn tighten(
        &self,
        program: &Program,
        domain: &mut Domain,
        target: i128,
    ) -> Result<usize, Empty> {
        let (allowance, mut moved) = (self.allowance(target), 0);
        if allowance < 0 {
            return Err(Empty);
        }
        for (column, &cost) in self.reduced.iter().enumerate() {
            let (range, size) = (domain.range(column), cost.saturating_abs());
            if range > 0 && size.saturating_mul(range.into()) > allowance {
                let steps = if size > allowance { 0 } else { (allowance / size) as i64 };
                if cost > 0 {
                    domain.cap(program, column, domain.lower[column] + steps);
                } else {
                    domain.raise(program, column, domain.upper[column] - steps);
                }
                moved += 1;
            }
        }
        Ok(moved)
    }

    /// How far the bound falls short of the cost at `point`. It is 0 if both are optimal.
    pub(super) fn shortfall(&self, program: &Program, point: &[f64]) -> f64 {
        let each = self.reduced.iter().zip(point).enumerate().map(|(column, (&cost, value))| {
            let favoured = if cost >= 0 { 0 } else { program.upper[column] };
            (to_float(cost) * (value - favoured as f64)).abs()
        });
        each.sum()
    }
}
