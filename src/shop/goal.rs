//! Goals: what to make as low or as high as can be, before the cost.

use std::fmt;
use std::sync::Arc;

use super::checked_rule::rule_number;
use super::{
    CheckedExpression, CheckedRule, Comparison, Demand, Expression, Namespace, Quantity, Relation,
    Wording,
};
use crate::error::Fault;

/// A sum of [`Term`](crate::Term)s to minimize or maximize. Goals count in the order in which they
/// are added: each chooses among the plans that are best for those before it. Unless it is named,
/// the cost is the last goal.
///
/// ```
/// use shopilp::{Goal, Instance, Options, Term};
///
/// // Four buns cost 6 as one pack, or as two.
/// let mut instance = Instance::parse("[2], [[2,3],[4,6]], [4]")?;
/// instance.add_goal(Goal::minimize(Term::Cost))?;
/// instance.add_goal(Goal::minimize(Term::AllOffers))?;
/// let plan = instance.solve(&Options::new())?.plan.unwrap();
/// assert_eq!((plan.price, plan.goals[1].value), (6, 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct Goal {
    sum: Expression,
    is_maximized: bool,
}

impl Goal {
    /// The goal `minimize sum`.
    pub fn minimize(sum: impl Into<Expression>) -> Self {
        Self { sum: sum.into(), is_maximized: false }
    }

    /// The goal `maximize sum`.
    pub fn maximize(sum: impl Into<Expression>) -> Self {
        Self { sum: sum.into(), is_maximized: true }
    }

    pub(super) fn resolve(
        &self,
        wording: Wording,
        namespace: &Namespace,
    ) -> Result<CheckedGoal, Fault> {
        if self.sum.as_constant().is_some() {
            return Err(Fault::new("this goal has no term, so every plan is as good"));
        }
        let sign = if self.is_maximized { -1 } else { 1 };
        let loss = self.sum.clone().scaled(sign).resolve(namespace)?;
        let constant = rule_number(self.sum.constant, "overflow: the constant")?;
        Ok(CheckedGoal { wording: wording.into(), loss, constant, is_maximized: self.is_maximized })
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", if self.is_maximized { "maximize" } else { "minimize" }, self.sum)
    }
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
