//! Safe dual bounds: they hold exactly, whatever floats they came from.
//!
//! For any duals `y`, not negative on inequalities, and any solution `x`, the cost equals
//! `bound + sum |reduced_j| * distance_j + sum y_i * slack_i`, where `reduced = cost + y A`, and
//! `distance_j` is how far `x_j` is from the bound that its reduced cost favours. No term is
//! negative. Poor duals therefore give a weak bound, and never a wrong one.

use crate::solver::domain::{Domain, Empty};
use crate::solver::program::{LARGEST_REACH, Program};

pub(in crate::solver) const FRACTION_BITS: u32 = 56;
/// One minor unit, in the fixed-point integers that duals and reduced costs are held in.
pub(in crate::solver) const ONE: i128 = 1 << FRACTION_BITS;

pub(in crate::solver) fn to_float(fixed: i128) -> f64 {
    fixed as f64 / ONE as f64
}

pub(in crate::solver) fn to_fixed(float: f64) -> i128 {
    let fixed = float * ONE as f64;
    // The direct conversion is a call, and takes ten times as long.
    if fixed.abs() < i64::MAX as f64 { (fixed as i64).into() } else { fixed as i128 }
}

#[derive(Debug, Clone)]
pub(in crate::solver) struct DualBound {
    pub duals: Vec<i128>,
    pub reduced: Vec<i128>,
    /// In fixed point.
    pub bound: i128,
}

impl DualBound {
    /// The bound on `cost` within the domain that these duals give, or `None` on overflow.
    pub fn new(
        program: &Program,
        domain: &Domain,
        cost: &[i64],
        mut duals: Vec<i128>,
    ) -> Option<Self> {
        let mut reduced: Vec<i128> =
            cost.iter().map(|&cost| i128::from(cost) << FRACTION_BITS).collect();
        let (mut bound, mut most_added) = (0_i128, 0_i128);
        for (row, (dual, row_bound)) in duals.iter_mut().zip(&program.row_bounds).enumerate() {
            if !row_bound.is_equality() {
                *dual = (*dual).max(0);
            }
            if *dual == 0 {
                continue;
            }
            bound = bound.checked_sub(dual.checked_mul(row_bound.rhs)?)?;
            let largest_term = dual.checked_abs()?.checked_mul(program.largest[row].into())?;
            most_added =
                most_added.checked_add(largest_term).filter(|&sum| sum <= LARGEST_REACH)?;
            for &(column, coefficient) in &program.rows[row] {
                // `most_added` shows that this can't wrap, and it is the hottest exact loop.
                reduced[column] =
                    reduced[column].wrapping_add(dual.wrapping_mul(coefficient.into()));
            }
        }
        for ((&cost, &lower), &upper) in reduced.iter().zip(&domain.lower).zip(&domain.upper) {
            let favoured = if cost < 0 { upper } else { lower };
            if favoured != 0 {
                bound = bound.checked_add(cost.checked_mul(favoured.into())?)?;
            }
        }
        Some(Self { duals, reduced, bound })
    }

    /// The bound from duals in floats, with no variable's range narrowed.
    pub fn from_floats(program: &Program, duals: &[f64]) -> Option<Self> {
        let duals = duals.iter().map(|&dual| to_fixed(dual)).collect();
        Self::new(program, &Domain::new(program), &program.cost, duals)
    }

    /// Farkas's lemma: the bound on a cost of 0 from these weights on the rows, if it is positive.
    pub fn refutation(program: &Program, domain: &Domain, weights: Vec<i128>) -> Option<Self> {
        Self::new(program, domain, &vec![0; program.column_count()], weights)
            .filter(|refutation| refutation.bound > 0)
    }

    /// The bound rounded up, since every cost is whole.
    pub fn whole_bound(&self) -> i128 {
        self.bound_with(0)
    }

    /// The least whole cost of a solution that exceeds the bound by `excess`, in fixed point.
    pub fn bound_with(&self, excess: i128) -> i128 {
        let fixed = self.bound.saturating_add(excess);
        (fixed >> FRACTION_BITS) + i128::from(fixed & (ONE - 1) != 0)
    }

    /// How much a solution that costs at most `target` can exceed the bound, in fixed point.
    /// `i128::MAX` stands for any amount.
    pub fn gap(&self, target: i128) -> i128 {
        let exact = target.checked_mul(ONE).and_then(|target| target.checked_sub(self.bound));
        exact.unwrap_or(if target < self.whole_bound() { -1 } else { i128::MAX })
    }

    /// Reduced-cost fixing: no variable can go further from its favoured bound than the gap
    /// pays for. `domain` must lie within the one that was certified.
    pub fn tighten(
        &self,
        program: &Program,
        domain: &mut Domain,
        target: i128,
    ) -> Result<(), Empty> {
        let gap = u128::try_from(self.gap(target)).map_err(|_| Empty)?;
        if gap == i128::MAX as u128 {
            return Ok(());
        }
        for (column, &cost) in self.reduced.iter().enumerate() {
            let (range, coefficient) = (domain.range(column) as u128, cost.unsigned_abs());
            if range > 0 && coefficient.saturating_mul(range) > gap {
                let steps = if coefficient > gap { 0 } else { (gap / coefficient) as i64 };
                if cost > 0 {
                    domain.cap(program, column, domain.lower[column] + steps);
                } else {
                    domain.raise(program, column, domain.upper[column] - steps);
                }
            }
        }
        Ok(())
    }
}
