//! A goal with its names resolved, and the rules and goals of a shop or a basket.

use std::sync::Arc;

use super::{CheckedExpression, CheckedRule, Comparison, Demand, Quantity, Relation, Wording};

#[derive(Debug, Clone, Default)]
pub(crate) struct Rulebook {
    pub rules: Vec<CheckedRule>,
    pub goals: Vec<CheckedGoal>,
}

#[derive(Debug, Clone)]
pub(crate) struct CheckedGoal {
    pub wording: Arc<Wording>,
    /// What is made as low as can be: the sum without its constant, negated if it is maximized.
    pub loss: CheckedExpression,
    pub constant: i64,
    pub is_maximized: bool,
}

impl CheckedGoal {
    /// A goal without a text, which shopilp sets itself.
    pub fn least(loss: CheckedExpression) -> Self {
        Self { wording: Arc::default(), loss, constant: 0, is_maximized: false }
    }

    /// Whether it asks for the lowest price, and nothing else.
    pub fn is_the_cost(&self) -> bool {
        self.loss.sums.is_empty() && self.loss.terms == [(Quantity::Cost, 1)]
    }

    /// Whether its value is an amount in minor units.
    pub fn is_money(&self) -> bool {
        self.loss.kinds().any(|(kind, _)| kind.is_a_total() || matches!(kind, Quantity::Spent(_)))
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
