//! Taking the rows that the bounds alone meet out of the basis.
//!
//! Once `y` is fixed at 0, so is each `x <= y`. But those that were tight leave their `x` basic, where
//! it slows every solve and draws pivots that change nothing. Such an `x` gives its place to the row's
//! slack, which never leaves again. The point and the other rows' duals stay as they are.

use super::{BasisStatus, Bounds, Simplex};
use crate::solver::matrix::Entry;

impl Simplex {
    /// The basis must be factorised after this.
    pub(super) fn release_idle_rows(&mut self) {
        for row in 0..self.rows.len() {
            let slack = self.columns.len() + row;
            if self.state.statuses[slack] != BasisStatus::Basic
                && let Some((column, coefficient)) = self.only_basic_term(row)
                && self.is_idle(row)
            {
                let side = if coefficient > 0.0 { BasisStatus::Upper } else { BasisStatus::Lower };
                (self.state.statuses[column], self.state.statuses[slack]) =
                    (side, BasisStatus::Basic);
            }
        }
    }

    fn only_basic_term(&self, row: usize) -> Option<Entry<f64>> {
        let is_basic = |term: &&Entry<f64>| self.state.statuses[term.0] == BasisStatus::Basic;
        let mut basic = self.rows[row].iter().filter(is_basic);
        basic.next().filter(|_| basic.next().is_none()).copied()
    }

    /// Whether the columns' bounds keep the slack within its own.
    fn is_idle(&self, row: usize) -> bool {
        let (mut least, mut most) = (0.0, 0.0);
        for &(column, coefficient) in &self.rows[row] {
            let Bounds { lower, upper, .. } = self.bounds[column];
            let (low, high) = if coefficient > 0.0 { (upper, lower) } else { (lower, upper) };
            (least, most) = (least - coefficient * low, most - coefficient * high);
        }
        let Bounds { lower, upper, tolerance } = self.bounds[self.columns.len() + row];
        lower - tolerance <= least && most <= upper + tolerance
    }
}
