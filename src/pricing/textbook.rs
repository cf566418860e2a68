//! The textbook path: the model exactly as it is exported, solved by microlp through good_lp.

use std::time::Duration;

use good_lp::SolverModel;
use microlp::{SolveOptions, SolveOutcome};

use super::conclusion::Evidence;
use super::cross_check::Checker;
use super::{Options, Outcome, SolveError, guarded};
use crate::model::{GoodLpModel, Model, Purpose};
use crate::shop::Instance;
use crate::stop::Stop;

/// How long microlp runs between looks at the time limit.
const SLICE: Duration = Duration::from_millis(20);
/// microlp prunes within this share of its best cost. Its default loses optima above about 10^9.
const PRUNING_TOLERANCE: f64 = 1e-15;

impl Instance {
    /// Solves the exported model by microlp's own branch and bound, with no presolve of ours.
    ///
    /// The plan is rechecked in integers. microlp works in floats and proves nothing, so the status
    /// is optimal or infeasible only if the oracle agrees. No conflict is looked for.
    ///
    /// ```
    /// use shopilp::{Instance, Options, OracleMode, Status};
    ///
    /// let instance = Instance::parse("[2,5], [[3,0,5],[1,2,10]], [3,2]")?;
    /// let outcome = instance.solve_with_microlp(&Options::new())?;
    /// assert_eq!((outcome.status, outcome.price()), (Status::Optimal, Some(14)));
    /// let unchecked = instance.solve_with_microlp(&Options::new().oracle(OracleMode::Off))?;
    /// assert_eq!((unchecked.status, unchecked.price()), (Status::Feasible, Some(14)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn solve_with_microlp(&self, options: &Options) -> Result<Outcome, SolveError> {
        guarded(|| solve(self, options))
    }
}

fn solve(instance: &Instance, options: &Options) -> Result<Outcome, SolveError> {
    let stop = options.start_clock();
    if let Some(outcome) = instance.outcome_if_stopped(options, &stop)? {
        return Ok(outcome);
    }
    let rules = instance.all_rules();
    let checker = Checker::prepare(instance, &rules, options, &stop)?;

    let started = std::time::Instant::now();
    let (mut plan, mut is_finished, mut limits) = (None, true, Vec::new());
    for (at, goal) in instance.all_goals().iter().enumerate() {
        let limited = rules.iter().copied().chain(&limits).collect();
        let model = instance.model_for(
            limited,
            Some(goal).filter(|goal| !goal.is_the_cost()),
            Purpose::Export,
        )?;
        let answer = branch_and_bound(&model, &stop)?;
        let found = answer.values.map(|values| model.plan_from(&values)).transpose();
        let found = found.map_err(|violation| SolveError::Microlp(violation.to_string()))?;
        let loss = found.as_ref().map(|plan| plan.loss(at));
        if answer.is_finished && !model.formulation.caps.allow(loss) {
            return Err(SolveError::Overflow);
        }
        (plan, is_finished) = (found.or(plan), answer.is_finished);
        let Some(loss) = loss.filter(|_| is_finished) else { break };
        limits.push(goal.at_most(loss));
    }
    let phase = options.phase("microlp", started, || "branch and bound".into());

    let evidence = if is_finished { Evidence::Floats } else { Evidence::Bound(0) };
    Ok(Outcome { phases: phase.into_iter().collect(), ..checker.conclude(plan, evidence)? })
}

/// What microlp says.
struct Answer {
    /// The best values that it found, one for each variable.
    values: Option<Vec<f64>>,
    is_finished: bool,
}

fn branch_and_bound(model: &Model, stop: &Stop) -> Result<Answer, SolveError> {
    let GoodLpModel { variables, objective, constraints, .. } = model.to_good_lp();
    let problem = variables.minimise(objective).using(good_lp::microlp).with_all(constraints);

    // good_lp's own `solve` can't be resumed, and doesn't reach the tolerances.
    let mut settings = SolveOptions::default();
    settings.time_limit = Some(SLICE);
    settings.tolerances.prune_epsilon = PRUNING_TOLERANCE;
    let search = move |stop: &Stop| {
        let mut outcome = problem.as_inner().solve_with(settings.clone())?;
        while !outcome.is_optimal() && !stop.is_due() {
            outcome = outcome.resume()?;
        }
        let solution = SolveOutcome::solution(&outcome);
        let values = solution.map(|found| found.iter().map(|(_, value)| value).collect());
        Ok(Answer { values, is_finished: outcome.is_optimal() })
    };
    match stop.wait_for(search) {
        Some(Ok(Ok(answer))) => Ok(answer),
        Some(Ok(Err(microlp::Error::Infeasible))) => Ok(Answer { values: None, is_finished: true }),
        Some(Ok(Err(error))) => Err(SolveError::Microlp(error.to_string())),
        Some(Err(panic)) => Err(SolveError::Microlp(panic)),
        None => Ok(Answer { values: None, is_finished: false }),
    }
}
