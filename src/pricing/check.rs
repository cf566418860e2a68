//! Checking a plan that another solver found.

use super::cross_check::{Checker, Claim};
use super::{CrossCheck, Options, Outcome, SolveError, Status, guarded};
use crate::error::Diagnostic;
use crate::input::Source;
use crate::model::Model;
use crate::shop::{Instance, Plan, Violation};
use crate::solution::{ClaimError, read_result, read_values};
use crate::stop::Stop;

/// Why [`Instance::check`] accepts no plan.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CheckError {
    /// The file can't be read, reports no solution, or is for another model.
    #[error(transparent)]
    Unreadable(#[from] Diagnostic),
    /// Its values break this model.
    #[error(transparent)]
    Broken(#[from] Violation),
    /// The cross-check failed, or the model is beyond its limit.
    #[error(transparent)]
    CrossCheck(#[from] SolveError),
    /// Time ran out before the certificate's last step.
    #[error("the check was stopped by the time limit or an interrupt")]
    Stopped,
}

impl Model<'_> {
    /// [`Instance::check`] for a solution of this model, which may be an [`Instance::tight_model`].
    pub fn check(&self, solution: &Source, options: &Options) -> Result<Outcome, CheckError> {
        guarded(|| self.instance.check_solution(Some(self), solution, options))
    }
}

impl Instance {
    /// Verifies a solution file of GLPK, CBC, HiGHS, SCIP or Gurobi, or a JSON result, in integers.
    ///
    /// The status is [`Status::Optimal`] only if the oracle gets the same price, whatever the
    /// file says.
    ///
    /// ```
    /// use shopilp::{CrossCheck, Instance, Options, Source, Status};
    ///
    /// let instance = Instance::parse("2\n7 3 2\n8 2 5\n2\n1 7 3 5\n2 7 1 8 2 10\n")?;
    /// let scip = Source::new("sample.sol", "objective value: 15\noffer_1 1\nsingle_8 2\n");
    /// let outcome = instance.check(&scip, &Options::new())?;
    /// assert_eq!((outcome.status, outcome.price()), (Status::Feasible, Some(15)));
    /// assert!(matches!(outcome.cross_check, CrossCheck::Cheaper { price: 14, .. }));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn check(&self, solution: &Source, options: &Options) -> Result<Outcome, CheckError> {
        guarded(|| self.check_solution(None, solution, options))
    }

    /// Without a model, the plain one is built if the solution needs it.
    fn check_solution(
        &self,
        model: Option<&Model>,
        solution: &Source,
        options: &Options,
    ) -> Result<Outcome, CheckError> {
        let (stop, rules) = (options.start_clock(), self.all_rules());
        let plan = match (read_result(self, solution.text()), model) {
            (Some(plan), _) => plan,
            (None, Some(model)) => read_values(model, solution.text()),
            (None, None) => read_values(&self.try_model()?, solution.text()),
        };
        let plan = plan.map_err(|error| match error {
            ClaimError::Unreadable(fault) => CheckError::Unreadable(solution.locate(fault)),
            ClaimError::Broken(violation) => CheckError::Broken(violation),
        })?;
        let checker = Checker::prepare(self, &rules, options, &stop)?;
        let cross_check = checker.confirm(Claim::Attainable(plan.price))?;
        let (status, bound) = match cross_check {
            CrossCheck::Agreed => (Status::Optimal, plan.price),
            CrossCheck::Cheaper { price } => (Status::Feasible, price),
            CrossCheck::Skipped { .. } | CrossCheck::Off => (Status::Feasible, 0),
        };
        Ok(Outcome { cross_check, ..Outcome::new(self, status, Some(plan), Some(bound)) })
    }

    /// The outcome for a plan that is proven to be the cheapest, or for a proof that there is none.
    pub(crate) fn cross_checked(
        &self,
        plan: Option<Plan>,
        options: &Options,
        stop: &Stop,
    ) -> Result<Outcome, SolveError> {
        let (rules, price) = (self.all_rules(), plan.as_ref().map(|plan| plan.price));
        let cross_check =
            Checker::prepare(self, &rules, options, stop)?.confirm(Claim::Lowest(price))?;
        let status = if plan.is_some() { Status::Optimal } else { Status::Infeasible };
        Ok(Outcome { cross_check, ..Outcome::new(self, status, plan, price) })
    }
}
