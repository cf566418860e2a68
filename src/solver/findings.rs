//! What a short cut starts from, and what it comes back with.

use super::log::Work;
use super::relax::{Certificate, Lp};
use super::simplex::Side;

/// A solved relaxation. Only the certificate is trusted; the rest guides the search.
pub(super) struct Relaxation {
    pub certificate: Certificate,
    pub point: Vec<f64>,
    /// For each column and then each row's slack.
    pub sides: Vec<Side>,
}

impl Relaxation {
    pub fn new(certificate: Certificate, lp: &Lp) -> Self {
        Self { certificate, point: lp.point.clone(), sides: lp.sides().to_vec() }
    }

    pub fn basic_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.point.len()).filter(|&column| self.sides[column] == Side::Basic)
    }
}

pub(super) struct Findings {
    /// No solution costs less, unless it costs more than the search's target.
    pub bound: i128,
    pub values: Option<Vec<i64>>,
    pub work: Work,
    /// Whether a higher level of effort would search more.
    pub can_go_further: bool,
}
