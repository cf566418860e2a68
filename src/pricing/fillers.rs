//! Of the cheapest plans, finding one with the fewest fillers.

use super::search::Found;
use super::{SolveError, lazy_rules};
use crate::shop::{CheckedRule, Instance, Plan, Quantity, Relation};
use crate::solver::Request;

/// Solves again with a cap on the fillers, and bisects on that cap. So each filler that stays is
/// needed for the price. If time runs out, the plan is the one with the fewest so far.
pub(super) fn with_the_fewest(
    instance: &Instance,
    rules: &[&CheckedRule],
    request: &Request,
    mut best: Found,
) -> Result<Found, SolveError> {
    let request = Request { report: None, ..*request };
    let count = |plan: &Plan| plan.fillers.iter().map(|filler| filler.count as i64).sum::<i64>();
    // With fewer than this many, the price is known to be higher.
    let (mut least, mut is_first) = (0, true);
    while let Some(plan) = best.plan.as_ref().filter(|plan| count(plan) > least) {
        // Mostly all of them are needed, which one try shows.
        let cap = if is_first { count(plan) - 1 } else { least.midpoint(count(plan) - 1) };
        let capped = CheckedRule::on_one(Quantity::AllFillers, Relation::AtMost, cap);
        match lazy_rules::solve(instance, &[rules, &[&capped]].concat(), &request) {
            Ok(other) if !other.is_proven => break,
            Ok(other) if other.plan.as_ref().is_some_and(|fewer| fewer.price == plan.price) => {
                best = Found { log: best.log, ..other };
            }
            Ok(_) | Err(SolveError::Overflow) => least = cap + 1,
            Err(error) => return Err(error),
        }
        is_first = false;
    }
    Ok(best)
}
