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
use super::search::Task;
use crate::model::{Caps, Choices, Purpose, formulate};
use crate::solver::{self, Answer, Log, Request, Verdict};

/// What the solver says of an instance, before the recheck.
pub(super) struct Solved {
    pub choices: Option<Choices>,
    /// The offers and singles with the least subtotal found, without the master's choices. After a
    /// stop they may be all that there is.
    pub least_subtotal: Option<Choices>,
    pub verdict: Verdict,
    pub caps: Caps,
    pub log: Log,
}

/// Is shown the best plan so far from time to time, perhaps without the master's choices.
pub(super) type Watch<'a> = &'a dyn Fn(Choices);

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
    let show = |values: &[i64]| watch.iter().for_each(|watch| watch(formulation.choices(values)));
    let ceiling = request.ceiling.map(|loss| loss - formulation.objective_constant);
    let request = Request { ceiling, watch: watch.map(|_| &show as _), ..*request };
    let Answer { values, verdict, log } = solver::solve(&formulation.problem(), &request);
    let verdict = verdict.shifted(formulation.objective_constant);
    let choices = values.map(|values| formulation.choices(&values));
    Ok(Solved { choices, least_subtotal: None, verdict, caps: formulation.caps, log })
}

fn solved(search: RangeSearch, verdict: Verdict, caps: Caps) -> Solved {
    let RangeSearch { best, least_subtotal, log, .. } = search;
    Solved { choices: best.map(|best| best.choices), least_subtotal, verdict, caps, log }
}
