//! A goal with its names resolved, and the rules and goals of a shop or a basket.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::tree::Tree;
use super::{CheckedExpression, CheckedRule, Comparison, Demand, Quantity, Relation, Wording};
use crate::error::{Diagnostic, Fault};

#[derive(Debug, Clone, Default)]
pub(crate) struct Rulebook {
    pub(super) rules: Vec<Entry>,
    pub(super) goals: Vec<Entry>,
    pub(super) has_open_ones: bool,
}

/// One rule or goal as it was written.
#[derive(Debug, Clone)]
pub(super) struct Entry {
    pub wording: Arc<Wording>,
    pub state: State,
}

#[derive(Debug, Clone)]
pub(super) enum State {
    Checked(Checked),
    /// It waits for a basket.
    Open(Arc<Open>),
}

#[derive(Debug, Clone)]
pub(super) enum Checked {
    /// One for each instance.
    Rules(Vec<CheckedRule>),
    Goal(CheckedGoal),
}

#[derive(Debug)]
pub(super) struct Open {
    pub tree: Tree,
    /// The lines that it stands on, and where they start in the text that its spans point into.
    pub lines: String,
    pub offset: usize,
    pub span: Range<usize>,
}

/// What the open rules and goals come to for one basket.
#[derive(Debug, Default)]
pub(super) struct Expansions {
    /// By the address of each.
    pub checked: BTreeMap<usize, Checked>,
    pub notes: Vec<Diagnostic>,
    pub error: Option<Diagnostic>,
    /// With an error, a rule that no plan meets.
    pub stand_in: Option<CheckedRule>,
}

pub(super) static NO_EXPANSIONS: Expansions =
    Expansions { checked: BTreeMap::new(), notes: Vec::new(), error: None, stand_in: None };

impl Rulebook {
    pub(super) fn push(&mut self, is_a_goal: bool, entry: Entry) {
        self.has_open_ones |= entry.checked().is_none();
        if is_a_goal { &mut self.goals } else { &mut self.rules }.push(entry);
    }
}

impl Entry {
    pub fn checked(&self) -> Option<&Checked> {
        if let State::Checked(checked) = &self.state { Some(checked) } else { None }
    }
}

impl Checked {
    pub fn rules(&self) -> &[CheckedRule] {
        if let Self::Rules(rules) = self { rules } else { &[] }
    }

    pub fn goal(&self) -> Option<&CheckedGoal> {
        if let Self::Goal(goal) = self { Some(goal) } else { None }
    }
}

impl Open {
    pub fn locate(&self, fault: Fault, wording: &Wording) -> Diagnostic {
        let Some(location) = &wording.location else { return fault.into() };
        let span = fault.span.clone().unwrap_or(self.span.clone());
        let fault = fault.at(span.start - self.offset..span.end - self.offset);
        fault.locate(&location.file, &self.lines).counting_lines_from(location.line)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct CheckedGoal {
    pub wording: Arc<Wording>,
    /// What is made as low as can be: the sum without its constant, negated if it is maximized.
    pub loss: CheckedExpression,
    pub constant: i64,
    pub is_maximized: bool,
    /// How many of its value's digits stand after the point. `None` for the shop's minor units.
    pub decimals: Option<u32>,
}

impl CheckedGoal {
    /// A goal without a text, which shopilp sets itself.
    pub fn least(loss: CheckedExpression) -> Self {
        Self { wording: Arc::default(), loss, constant: 0, is_maximized: false, decimals: Some(0) }
    }

    /// Whether it asks for the lowest price, and nothing else.
    pub fn is_the_cost(&self) -> bool {
        self.loss.plain_terms() == Some(&[(Quantity::Cost, 1)])
    }

    /// The sum as it was written, for a plan with this loss.
    pub fn value_at(&self, loss: i64) -> Option<i64> {
        if self.is_maximized {
            self.constant.checked_sub(loss)
        } else {
            self.constant.checked_add(loss)
        }
    }

    pub fn demand(&self) -> Demand<'_> {
        Demand { left: &self.loss, relation: Relation::AtMost }
    }

    /// The rule that allows no higher loss.
    pub fn at_most(&self, loss: i64) -> CheckedRule {
        let left = self.loss.clone();
        CheckedRule::any_of(vec![Comparison { left, relation: Relation::AtMost, constant: loss }])
    }
}
