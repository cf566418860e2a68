//! Recording a search as the steps of a certificate.

mod recorder;
mod steps;
mod sum;

pub(super) use recorder::{ABSURD, Conclusion, Recorder};
pub(crate) use steps::sparse_vector;
pub(super) use steps::{Steps, statement};
pub(super) use sum::Label;
