//! An outcome as text: a one-line verdict, a receipt, or JSON.

pub(crate) mod json;
mod receipt;
mod verdict;
