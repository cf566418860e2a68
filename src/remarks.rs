//! Warnings and notes on one input. A file can draw one on every line, so each kind is kept once.

use crate::error::{Diagnostic, Fault, Severity};

/// The first warning or note of its kind.
#[derive(Debug, Clone)]
pub(crate) struct Remark {
    /// Names the kind. Users never see it.
    topic: &'static str,
    pub severity: Severity,
    pub fault: Fault,
    /// How many more of the kind there were.
    repeats: usize,
}

impl Remark {
    /// `locate` ties its fault to the input.
    pub fn into_diagnostic(self, locate: impl Fn(Fault) -> Diagnostic) -> Diagnostic {
        locate(self.fault).into_remark(self.severity, self.repeats)
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Remarks(Vec<Remark>);

impl Remarks {
    /// Strict reading makes a warning an error.
    pub fn warn(&mut self, topic: &'static str, fault: Fault) {
        self.add(topic, Severity::Warning, fault);
    }

    /// Strict reading lets a note pass.
    pub fn note(&mut self, topic: &'static str, fault: Fault) {
        self.add(topic, Severity::Note, fault);
    }

    /// Drops those whose message is among the `said`, and adds the others' to them.
    pub fn drop_repeats(&mut self, said: &mut Vec<String>) {
        self.0.retain(|remark| !said.contains(&remark.fault.message));
        said.extend(self.0.iter().map(|remark| remark.fault.message.clone()));
    }

    fn add(&mut self, topic: &'static str, severity: Severity, fault: Fault) {
        match self.0.iter_mut().find(|remark| remark.topic == topic) {
            Some(first) => first.repeats += 1,
            None => self.0.push(Remark { topic, severity, fault, repeats: 0 }),
        }
    }
}

impl IntoIterator for Remarks {
    type Item = Remark;
    type IntoIter = std::vec::IntoIter<Remark>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}
