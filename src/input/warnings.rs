//! Warnings about input, which strict reading makes errors.

use super::Source;
use crate::error::{Diagnostic, Fault};

/// A file can draw one for every line.
const MOST_KEPT: usize = 20;

#[derive(Debug, Clone, Default)]
pub(super) struct Warnings {
    pub is_strict: bool,
    pub kept: Vec<Diagnostic>,
}

impl Warnings {
    pub fn warn(&mut self, source: &Source, fault: Fault) -> Result<(), Diagnostic> {
        if self.is_strict {
            return Err(source.locate(fault.help("strict reading makes this warning an error")));
        }
        if self.kept.len() < MOST_KEPT {
            self.kept.push(source.locate(fault).into_warning());
        }
        Ok(())
    }
}
