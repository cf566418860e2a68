//! Rules built from typed terms.

use std::fmt;

use super::namespace::Meaning;
use super::{CheckedRule, Expression, Namespace, Relation, Shop};
use crate::error::{Diagnostic, Fault};

/// A linear condition on a plan. Make one by comparing [`Term`](crate::Term)s, and pass it to
/// [`Instance::add_rule`](crate::Instance::add_rule).
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct Rule {
    name: Option<String>,
    left: Expression,
    relation: Relation,
    right: Expression,
}

impl Rule {
    pub(super) fn new(left: Expression, relation: Relation, right: Expression) -> Self {
        Self { name: None, left, relation, right }
    }

    /// Names the rule for conflicts and exports. An unnamed rule is called by its text.
    pub fn named(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    pub(super) fn resolve(self, namespace: &Namespace) -> Result<CheckedRule, Fault> {
        let text = self.to_string();
        let difference = self.left - self.right;
        if difference.has_overflowed {
            return Err(Fault::limit("overflow: a number is beyond the limit of 10^18 in a rule"));
        }
        let (mut terms, mut sums) = (Vec::new(), Vec::new());
        for (term, coefficient) in &difference.terms {
            match term.resolve(namespace)? {
                Meaning::One(quantity) => terms.push((quantity, *coefficient)),
                Meaning::Sum(sum) => sums.push((sum, *coefficient)),
            }
        }
        let constant = difference.constant.saturating_neg();
        let rule = CheckedRule::new(text, terms, sums, self.relation, constant)?;
        namespace.check(&rule)?;
        Ok(CheckedRule { label: self.name, ..rule })
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {}", self.left, self.relation.symbol(), self.right)
    }
}

impl Shop {
    /// Adds a rule for every basket. Add the products and offers that it names first.
    pub fn add_rule(&mut self, rule: Rule) -> Result<(), Diagnostic> {
        self.rules.push(rule.resolve(&Namespace::new(self, &self.variables))?);
        Ok(())
    }
}
