//! The model out to other solvers, and their solutions back.

mod comments;
mod json_result;
mod lp;
mod mps;
mod solution;
mod solver_files;

pub(crate) use solution::{ClaimError, read_plan};
