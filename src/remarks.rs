//! Warnings and notes on one input. A file can draw one on every line, so each kind is kept once.

use std::borrow::Cow;

use crate::error::{Diagnostic, Fault, Severity};

/// Names a kind of remark, and users never see it. A remark on a column has that column in its
/// topic, since one on another column needs another remedy.
type Topic = Cow<'static, str>;

/// The first warning or note of its kind.
#[derive(Debug, Clone)]
pub(crate) struct Remark {
    topic: Topic,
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
    pub fn warn(&mut self, topic: impl Into<Topic>, fault: Fault) {
        self.add(topic.into(), Severity::Warning, fault);
    }

    /// Strict reading lets a note pass.
    pub fn note(&mut self, topic: impl Into<Topic>, fault: Fault) {
        self.add(topic.into(), Severity::Note, fault);
    }

    /// Drops those whose message is among the `said`, and adds the others' to them.
    pub fn drop_repeats(&mut self, said: &mut Vec<String>) {
        self.0.retain(|remark| !said.contains(&remark.fault.message));
        said.extend(self.0.iter().map(|remark| remark.fault.message.clone()));
    }

    fn add(&mut self, topic: Topic, severity: Severity, fault: Fault) {
        let is_alike = |remark: &&mut Remark| remark.topic == topic && remark.severity == severity;
        match self.0.iter_mut().find(is_alike) {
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
