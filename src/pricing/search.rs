//! One solve of the ILP, and the recheck of what it says.

use super::subtotal::{self, Solved};
use super::{SolveError, fallback};
use crate::model::Choices;
use crate::shop::{CheckedRule, Instance, Plan, Violation, verify};
use crate::solver::{Aim, Log, Request, Verdict};

/// What the ILP says, rechecked.
pub(super) struct Found {
    pub plan: Option<Plan>,
    /// The values behind the plan, unless the search was stopped.
    pub choices: Option<Choices>,
    /// No plan costs less. `None` if there is no plan at all.
    pub bound: Option<i64>,
    /// The aim is reached, or there is proven to be no plan.
    pub is_proven: bool,
    pub log: Log,
}

/// Solves under these rules, all at once.
pub(super) fn search(
    instance: &Instance,
    rules: &[&CheckedRule],
    request: &Request,
) -> Result<Found, SolveError> {
    recheck(instance, rules, request.aim, subtotal::solve(instance, rules, request, None)?)
}

pub(super) fn recheck(
    instance: &Instance,
    rules: &[&CheckedRule],
    aim: Aim,
    solved: Solved,
) -> Result<Found, SolveError> {
    let Solved { choices, least_subtotal, verdict, caps, log } = solved;
    let plan = choices.as_ref().map(|choices| verify(instance, rules, &choices.purchase()));
    let mut plan = plan.transpose().map_err(|violation| match violation {
        Violation::Overflow => SolveError::Overflow,
        other => SolveError::Recheck(other.to_string()),
    })?;
    if verdict == Verdict::TooLarge {
        return Err(SolveError::Overflow);
    }
    let is_stopped = matches!(verdict, Verdict::Stopped { .. });
    if is_stopped {
        let found = choices.iter().chain(&least_subtotal).map(Choices::purchase);
        let other = fallback::best_plan(instance, rules, found);
        plan = plan.into_iter().chain(other).min_by_key(|plan| plan.price);
    }
    let price = plan.as_ref().map(|plan| plan.price);
    let is_settled = aim == Aim::AnyPlan && plan.is_some();
    if !is_stopped && !is_settled && !caps.allow(price) {
        return Err(SolveError::Overflow);
    }
    let highest_bound = caps.price_beyond.unwrap_or(i64::MAX);
    let bound = verdict.bound().map(|bound| bound.max(0).min(highest_bound.into()) as i64);
    let is_proven = !is_stopped || price == bound;
    if let (Some(price), Some(bound)) = (price, bound) {
        let claims_lowest = is_proven && aim == Aim::Lowest;
        if bound > price || (claims_lowest && bound != price) {
            return Err(SolveError::Recheck(format!(
                "it costs {price}, against a bound of {bound}"
            )));
        }
    }
    Ok(Found { plan, choices: choices.filter(|_| !is_stopped), bound, is_proven, log })
}
