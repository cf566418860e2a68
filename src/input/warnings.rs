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
        self.warn_at(|fault| source.locate(fault), fault)
    }

    pub fn warn_at(
        &mut self,
        locate: impl Fn(Fault) -> Diagnostic,
        mut fault: Fault,
    ) -> Result<(), Diagnostic> {
        if self.is_strict {
            let remedy = fault.help.take().map(|help| format!(": {help}")).unwrap_or_default();
            return Err(locate(
                fault.help(format!("strict reading makes this warning an error{remedy}")),
            ));
        }
        if self.kept.len() < MOST_KEPT {
            self.kept.push(locate(fault).into_warning());
        }
        Ok(())
    }
}
