//! The model out to other solvers.

mod comments;
mod lp;
mod mps;
