//! A solved relaxation, apart from the simplex that solved it.

use super::DualBound;
use super::simplex::BasisStatus;
use super::warm::Lp;

/// Only the dual bound is trusted. The rest guides the search.
pub(in crate::solver) struct Relaxation {
    pub dual_bound: DualBound,
    pub point: Vec<f64>,
    /// For each column and then each row's slack.
    pub statuses: Vec<BasisStatus>,
}

impl Relaxation {
    pub fn new(dual_bound: DualBound, lp: &Lp) -> Self {
        Self { dual_bound, point: lp.point.clone(), statuses: lp.statuses().to_vec() }
    }

    pub fn basic_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.point.len()).filter(|&column| self.statuses[column] == BasisStatus::Basic)
    }
}
