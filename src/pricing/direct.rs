//! The direct path of a solve: formulate, solve, and recheck in integers.

use super::task::{Found, Task, failed};
use super::{SolveError, fallback};
use crate::model::{Caps, Choices, Formulation, Purpose, formulate};
use crate::solver::{self, Aim, Answer, Log, Request, Verdict};

pub(super) fn solve(task: Task, request: &Request) -> Result<Found, SolveError> {
    let formulation = formulate(task.instance, task.rules, task.goal, Purpose::Solve)?;
    let solved = run_the_solver(&formulation, request, None);
    recheck(task, request.aim, solved)
}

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

pub(super) fn run_the_solver(
    formulation: &Formulation,
    request: &Request,
    watch: Option<Watch>,
) -> Solved {
    let show = |values: &[i64]| watch.iter().for_each(|watch| watch(formulation.choices(values)));
    let ceiling = request.ceiling.map(|loss| loss - formulation.objective_constant);
    let request = Request { ceiling, watch: watch.map(|_| &show as _), ..*request };
    let Answer { values, verdict, log } = solver::solve(&formulation.problem(), &request);
    let verdict = verdict.shifted(formulation.objective_constant);
    let choices = values.map(|values| formulation.choices(&values));
    Solved { choices, least_subtotal: None, verdict, caps: formulation.caps, log }
}

/// Checks the plan against the user's input, and the bound against the plan.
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
