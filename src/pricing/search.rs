//! One solve of the ILP, and the recheck of what it says.

use super::subtotal::{self, Solved};
use super::{SolveError, fallback};
use crate::model::Choices;
use crate::shop::verify::Values;
use crate::shop::{CheckedGoal, CheckedRule, Instance, Plan, Purchase, Violation, verify};
use crate::solver::{Aim, Log, Request, Verdict};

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

impl Found {
    pub fn price(&self) -> Option<i64> {
        self.best.as_ref().map(|best| best.plan.price)
    }
}

/// A plan of the solver's that fails the recheck is a bug, unless it is too large.
pub(super) fn failed(violation: Violation) -> SolveError {
    match violation {
        Violation::Overflow => SolveError::Overflow,
        other => SolveError::Recheck(other.to_string()),
    }
}

/// Solves under all the rules at once.
pub(super) fn search(task: Task, request: &Request) -> Result<Found, SolveError> {
    recheck(task, request.aim, subtotal::solve(task, request, None)?)
}

pub(super) fn recheck(task: Task, aim: Aim, solved: Solved) -> Result<Found, SolveError> {
    let Solved { choices, least_subtotal, verdict, caps, log } = solved;
    let best = choices.as_ref().map(|choices| task.check(choices.purchase()));
    let mut best = best.transpose().map_err(failed)?;
    if verdict == Verdict::TooLarge {
        return Err(SolveError::Overflow);
    }
    let is_stopped = matches!(verdict, Verdict::Stopped { .. });
    if is_stopped {
        let found = choices.iter().chain(&least_subtotal).map(Choices::purchase);
        let others = fallback::purchases(task.instance, found)
            .into_iter()
            .flat_map(|other| task.check(other));
        best = task.best_of(best.into_iter().chain(others));
    }
    let loss = best.as_ref().map(|best| task.loss(best)).transpose().map_err(failed)?;
    let is_settled = aim == Aim::AnyPlan && best.is_some();
    if !is_stopped && !is_settled && !caps.allow(loss) {
        return Err(SolveError::Overflow);
    }
    let (lowest, highest) =
        (if task.goal.is_some() { i64::MIN } else { 0 }, caps.price_beyond.unwrap_or(i64::MAX));
    let bound = verdict.bound().map(|bound| bound.max(lowest.into()).min(highest.into()) as i64);
    let is_proven = !is_stopped || loss == bound;
    if let (Some(loss), Some(bound)) = (loss, bound) {
        let claims_lowest = is_proven && aim == Aim::Lowest;
        if bound > loss || (claims_lowest && bound != loss) {
            return Err(SolveError::Recheck(format!(
                "it costs {loss}, against a bound of {bound}"
            )));
        }
    }
    Ok(Found { best, choices: choices.filter(|_| !is_stopped), bound, is_proven, log })
}
