//! Of the cheapest plans, finding one with the fewest fillers.

use super::{Found, SolveError, search};
use crate::shop::{Constraint, Instance, Plan, Quantity, Relation};
use crate::solver::Request;

/// Solves again with a cap on the fillers, and bisects on that cap. So each filler that stays is
/// needed for the price. If time runs out, the plan is the one with the fewest so far.
pub(super) fn with_the_fewest(
    instance: &Instance,
    rules: &[&Constraint],
    request: &Request,
    mut best: Found,
) -> Result<Found, SolveError> {
    let request = Request { report: None, ..*request };
    let count = |plan: &Plan| plan.fillers.iter().map(|it| it.count as i64).sum::<i64>();
    // With fewer than this many, the price is known to be higher.
    let (mut least, mut is_first) = (0, true);
    while let Some(plan) = best.plan.as_ref().filter(|plan| count(plan) > least) {
        // Mostly all of them are needed, which one try shows.
        let cap = if is_first { count(plan) - 1 } else { least.midpoint(count(plan) - 1) };
        let capped = Constraint::on_one(Quantity::AllFillers, Relation::AtMost, cap);
        let other = search(instance, &[rules, &[&capped]].concat(), &request)?;
        match &other.plan {
            _ if !other.is_proven => break,
            Some(fewer) if fewer.price == plan.price => best = Found { log: best.log, ..other },
            _ => least = cap + 1,
        }
        is_first = false;
    }
    Ok(best)
}
