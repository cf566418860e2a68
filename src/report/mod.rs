//! An outcome as text: a one-line verdict, a receipt, JSON or CSV.

pub(crate) mod csv;
mod explanation;
pub(crate) mod json;
pub(crate) mod order_sheet;
mod receipt;
mod verdict;
