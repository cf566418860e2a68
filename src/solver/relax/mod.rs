//! Linear relaxations: solved by microlp in floats, then turned into bounds that hold exactly.

mod basis;
mod certificate;
mod factor;
mod first_bound;
mod lp;
mod zoom;

pub(super) use basis::Basis;
pub(super) use certificate::{Certificate, ONE, to_float};
pub(super) use first_bound::first_bound;
pub(super) use lp::Failure;
pub(super) use zoom::solve;

/// How far from a whole number a value must be to count as fractional.
pub(super) const WHOLE: f64 = 1e-6;

/// A solved relaxation. Only the certificate is trusted; the rest guides the search.
pub(super) struct Relaxation {
    pub certificate: Certificate,
    pub point: Vec<f64>,
    pub basis: Basis,
}

/// What a search around a relaxation's point adds to it.
pub(super) struct Findings {
    /// No solution costs less, unless it costs more than the search's target.
    pub bound: i128,
    pub values: Option<Vec<i64>>,
    /// A 0/1 variable that stands between the search and a solution, and is worth a split.
    pub obstacle: Option<usize>,
    pub work: u64,
    /// Whether a higher level of effort would search more.
    pub can_go_further: bool,
}
