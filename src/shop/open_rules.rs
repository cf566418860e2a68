//! *Open* rules and goals, which are expanded for each basket when it first needs them. They are those
//! that go through products, and those whose expansion is long enough to need a stop.

use std::sync::Arc;

use super::checked_goal::{Checked, Entry, Expansions, NO_EXPANSIONS, State};
use super::{CheckedRule, Instance, Namespace};
use crate::error::{Diagnostic, Severity};
use crate::stop::Stop;

impl Instance {
    /// False if it was stopped.
    pub(crate) fn expand_until(&self, stop: &Stop) -> Result<bool, Diagnostic> {
        match self.expansions_until(stop) {
            Some(Expansions { error: Some(error), .. }) => Err(error.clone()),
            expansions => Ok(expansions.is_some()),
        }
    }

    /// The same question without its open rules and goals, for a report on a solve that never began.
    pub(crate) fn unexpanded(&self) -> Self {
        Self { expansions: Arc::new(Expansions::default()).into(), ..self.clone() }
    }

    pub(super) fn expansions(&self) -> &Expansions {
        self.expansions_until(&Stop::default()).unwrap_or(&NO_EXPANSIONS)
    }

    fn expansions_until(&self, stop: &Stop) -> Option<&Expansions> {
        if !self.shop.rulebook.has_open_ones && !self.rulebook.has_open_ones {
            return Some(&NO_EXPANSIONS);
        }
        if self.expansions.get().is_none() {
            drop(self.expansions.set(self.expand(stop)?.into()));
        }
        self.expansions.get().map(|expansions| &**expansions)
    }

    fn expand(&self, stop: &Stop) -> Option<Expansions> {
        let (namespace, mut all) =
            (Namespace::of_an_instance(self, &self.variables), Expansions::default());
        let rulebooks = [&self.shop.rulebook, &self.rulebook];
        for entry in rulebooks.iter().flat_map(|it| it.rules.iter().chain(&it.goals)) {
            let State::Open(open) = &entry.state else { continue };
            match open.tree.expand(&entry.wording, &namespace, stop).transpose()? {
                Ok(expansion) => {
                    let notes =
                        expansion.notes.into_iter().map(|note| open.locate(note, &entry.wording));
                    all.notes.extend(notes.map(|note| note.into_remark(Severity::Note, 0)));
                    all.checked.insert(Arc::as_ptr(open).addr(), expansion.checked);
                }
                Err(fault) => {
                    all.error = Some(open.locate(fault, &entry.wording));
                    // Whatever can't report the error must not price the basket without the rule.
                    all.stand_in = Some(CheckedRule {
                        wording: Arc::clone(&entry.wording),
                        ..CheckedRule::impossible()
                    });
                    break;
                }
            }
        }
        Some(all)
    }

    pub(super) fn checked<'a>(&'a self, entry: &'a Entry) -> Option<&'a Checked> {
        match &entry.state {
            State::Checked(checked) => Some(checked),
            State::Open(open) => self.expansions().checked.get(&Arc::as_ptr(open).addr()),
        }
    }

    /// Notes on what the data make of the open rules.
    pub(crate) fn expansion_notes(&self) -> &[Diagnostic] {
        &self.expansions().notes
    }

    /// The same, but none if they have not been expanded.
    pub(crate) fn notes_on_what_is_expanded(&self) -> &[Diagnostic] {
        self.expansions.get().map_or(&[], |expansions| &expansions.notes)
    }
}
