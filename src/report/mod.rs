//! An outcome as text: a one-line verdict, a receipt, JSON or CSV.

pub(crate) mod csv;
pub(crate) mod json;
mod receipt;
mod verdict;
