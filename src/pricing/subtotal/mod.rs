//! Discounts and rules on the subtotal join every component, but only through that one number. So
//! the program is solved in two parts, as in logic-based Benders decomposition.
//!
//! The *subproblem* is the offers and singles, and finds the least subtotal from some value on. The
//! *master* is the rest, and finds which subtotal in a range would give the lowest price. If that
//! is the least one, as when a discount is sure or out of reach, the subproblem is solved just
//! once, and falls apart into its components. Otherwise it is asked for the subtotal that the
//! master wants, and what it skips is taken out of the range.
//!
//! The least subtotal may be found in a tighter formulation, which lacks some of the higher ones.
//!
//! Scoped discounts belong to the subproblem. The subtotal here is then what they leave.

mod ranges;
mod split;

use self::ranges::RangeSearch;
use self::split::Decomposition;
use super::SolveError;
use super::direct::{self, Solved, Watch};
use super::task::{Found, Task};
use crate::model::{Caps, Purpose, formulate};
use crate::solver::{Request, Verdict};

/// Without a subtotal to split at, this is the direct path.
pub(super) fn solve(
    task: Task,
    request: &Request,
    watch: Option<Watch>,
) -> Result<Solved, SolveError> {
    let Task { instance, rules, goal } = task;
    let purpose = if goal.is_some() { Purpose::Solve } else { Purpose::LeastSubtotal };
    let mut formulation = formulate(instance, rules, goal, purpose)?;
    let for_a_part = Request { ceiling: None, ..*request };
    let mut search = RangeSearch::new(&for_a_part, watch);
    if formulation.may_lack_the_best {
        if let Some(split) = Decomposition::new(&formulation) {
            search.find_the_least(&split)?;
        }
        if let Some(verdict) = search.verdict() {
            return Ok(solved(search, verdict, formulation.caps));
        }
        formulation = formulate(instance, rules, goal, Purpose::Solve)?;
    }
    if let Some(split) = Decomposition::new(&formulation) {
        let verdict = search.run(&split)?;
        return Ok(solved(search, verdict, formulation.caps));
    }
    Ok(direct::run_the_solver(&formulation, request, watch))
}

/// [`solve`], and then the recheck.
pub(super) fn solve_and_recheck(task: Task, request: &Request) -> Result<Found, SolveError> {
    direct::recheck(task, request.aim, solve(task, request, None)?)
}

fn solved(search: RangeSearch, verdict: Verdict, caps: Caps) -> Solved {
    let RangeSearch { best, least_subtotal, log, .. } = search;
    Solved { choices: best.map(|best| best.choices), least_subtotal, verdict, caps, log }
}
