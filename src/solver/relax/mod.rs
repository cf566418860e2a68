//! Linear relaxations. microlp solves a component's first one, and the dual simplex goes on from
//! its basis. Both work in floats, so only the [`Certificate`] made from their duals is trusted.

mod certificate;
mod first;
mod first_bound;
mod scaling;
mod warm;

pub(super) use certificate::{Certificate, FRACTION_BITS, to_float};
pub(super) use first::first_basis;
pub(super) use first_bound::first_bound;
pub(super) use warm::{Failure, Lp};

/// How far from a whole number a value must be to count as fractional.
pub(super) const WHOLE: f64 = 1e-6;
