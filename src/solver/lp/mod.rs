//! Linear relaxations. microlp solves a component's first one, and the dual simplex goes on from
//! its vertex. Both work in floats, so only the [`DualBound`] made from their duals is trusted.

mod dual_bound;
pub(super) mod dual_estimate;
pub(super) mod exact;
mod first_basis;
mod first_bound;
mod microlp;
mod relaxation;
mod scaling;
pub(super) mod simplex;
mod warm;

pub(super) use self::microlp::Vertex;
pub(super) use dual_bound::{DualBound, FRACTION_BITS, to_fixed, to_float};
pub(super) use first_basis::first_basis;
pub(super) use first_bound::first_bound;
pub(super) use relaxation::Relaxation;
pub(super) use warm::{Failure, Lp};

/// How far from a whole number a value must be to count as fractional.
pub(super) const WHOLE: f64 = 1e-6;
