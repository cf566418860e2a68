//! What a short cut starts from, and what it comes back with.

use crate::solver::log::Work;
use crate::solver::lp::simplex::BasisStatus;
use crate::solver::lp::{DualBound, Lp};

/// A solved relaxation. Only the dual bound is trusted; the rest guides the search.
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

pub(in crate::solver) struct Findings {
    /// No solution costs less, unless it costs more than the search's target.
    pub bound: i128,
    pub values: Option<Vec<i64>>,
    pub work: Work,
    /// Whether a higher level of effort would search more.
    pub can_go_further: bool,
}
