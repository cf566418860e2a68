//! What one solve is asked, and what it finds.

use super::SolveError;
use crate::model::Choices;
use crate::shop::verify::Values;
use crate::shop::{CheckedGoal, CheckedRule, Instance, Plan, Purchase, Violation, verify};
use crate::solver::Log;

/// What one solve is asked.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub instance: &'a Instance,
    pub rules: &'a [&'a CheckedRule],
    /// What to minimise in place of the price. A plan's *loss* is the one or the other.
    pub goal: Option<&'a CheckedGoal>,
}

impl<'a> Task<'a> {
    pub fn lowest_price(instance: &'a Instance, rules: &'a [&'a CheckedRule]) -> Self {
        Self { instance, rules, goal: None }
    }

    pub fn check(&self, purchase: Purchase) -> Result<Checked, Violation> {
        Ok(Checked { plan: verify(self.instance, self.rules, &purchase)?, purchase })
    }

    /// The first of those with the least loss.
    pub fn best_of(&self, plans: impl Iterator<Item = Checked>) -> Option<Checked> {
        plans.min_by_key(|plan| self.loss(plan).unwrap_or(i64::MAX))
    }

    pub fn loss(&self, checked: &Checked) -> Result<i64, Violation> {
        self.goal.map_or(Ok(checked.plan.price), |goal| checked.values(self.instance).loss(goal))
    }
}

/// A plan, and the purchase that passed the recheck as that.
pub(super) struct Checked {
    pub plan: Plan,
    pub purchase: Purchase,
}

impl Checked {
    pub fn values(&self, instance: &Instance) -> Values {
        Values::new(instance, &self.purchase, &self.plan)
    }
}

/// What the ILP says, rechecked.
pub(super) struct Found {
    pub best: Option<Checked>,
    /// The values behind the plan, unless the search was stopped.
    pub choices: Option<Choices>,
    /// No plan has a lower loss. `None` if there is no plan at all.
    pub bound: Option<i64>,
    /// The aim is reached, or there is proven to be no plan.
    pub is_proven: bool,
    pub log: Log,
}

/// A plan of the solver's that fails the recheck is a bug, unless it is too large.
pub(super) fn failed(violation: Violation) -> SolveError {
    match violation {
        Violation::Overflow => SolveError::Overflow,
        other => SolveError::Recheck(other.to_string()),
    }
}
