//! The root of a tree: a subproblem with its solved relaxation.

use crate::solver::domain::Domain;
use crate::solver::lp::{DualBound, Lp, Relaxation};
use crate::solver::presolve::{Subproblem, Total};

pub(in crate::solver) struct Root {
    pub sub: Subproblem,
    pub domain: Domain,
    pub lp: Lp,
    /// `None` if the floats failed.
    pub dual_bound: Option<DualBound>,
    pub bound: Total,
}

impl Root {
    /// `None` if the floats failed.
    pub fn relaxation(&self) -> Option<Relaxation> {
        Some(Relaxation::new(self.dual_bound.clone()?, &self.lp))
    }
}
