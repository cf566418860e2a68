//! A reader's warnings, which strict reading makes errors, and its notes, which it doesn't.

use crate::advice::advice;
use crate::error::{Diagnostic, Fault, Severity};
use crate::remarks::Remarks;

/// Of each sort. One reader may read any number of files.
const MOST_KEPT: usize = 1000;

#[derive(Debug, Clone, Default)]
pub(super) struct Warnings {
    pub is_strict: bool,
    pub warnings: Vec<Diagnostic>,
    pub notes: Vec<Diagnostic>,
}

impl Warnings {
    /// Takes the remarks on one input, to which `locate` ties them.
    pub fn take(
        &mut self,
        remarks: Remarks,
        locate: impl Fn(Fault) -> Diagnostic,
    ) -> Result<(), Diagnostic> {
        for remark in remarks {
            let kept = match remark.severity {
                Severity::Note => &mut self.notes,
                _ if self.is_strict => return Err(locate(as_an_error(remark.fault))),
                _ => &mut self.warnings,
            };
            if kept.len() < MOST_KEPT {
                kept.push(remark.into_diagnostic(&locate));
            }
        }
        Ok(())
    }

    pub fn add_notes(&mut self, notes: impl IntoIterator<Item = Diagnostic>) {
        let room = MOST_KEPT.saturating_sub(self.notes.len());
        self.notes.extend(notes.into_iter().take(room));
    }
}

fn as_an_error(mut warning: Fault) -> Fault {
    let cause = "strict reading makes this warning an error";
    match warning.help.take() {
        Some(remedy) => warning.help(advice!("{cause}: {remedy}", remedy)),
        None => warning.help(cause),
    }
}
