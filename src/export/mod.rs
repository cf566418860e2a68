//! The model out to other solvers.

mod comments;
mod latex;
mod latex_text;
mod lp;
mod mps;

pub(crate) use comments::remarks;
