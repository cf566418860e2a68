//! Checking a plan that another solver found.

use super::conclusion::Evidence;
use super::cross_check::Checker;
use super::{Options, Outcome, SolveError, guarded};
use crate::error::Diagnostic;
use crate::input::Source;
use crate::model::Model;
use crate::shop::{Instance, Plan, Violation};
use crate::solution::{Additions, ClaimError, read_result, read_values};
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
    /// Time ran out before the rules were expanded, or before the certificate's last step.
    #[error("the check was stopped by the time limit or an interrupt")]
    Stopped,
}

impl Model<'_> {
    /// [`Instance::check`] for a solution of this model, which may be an [`Instance::tight_model`].
    pub fn check(&self, solution: &Source, options: &Options) -> Result<Outcome, CheckError> {
        guarded(|| self.instance.check_solution(Some(self), Additions::Refused, solution, options))
    }

    /// The same for an export to which rows or variables have been added.
    ///
    /// The plan is checked and priced from the variables that this model has, and the others are in
    /// [`Outcome::other_variables`]. The oracle knows nothing of the additions, so it may find a
    /// cheaper plan that they forbid.
    ///
    /// ```
    /// use shopilp::{Instance, Options, Source};
    ///
    /// let instance = Instance::parse("2\n7 3 2\n8 2 5\n2\n1 7 3 5\n2 7 1 8 2 10\n")?;
    /// let scip = Source::new("a.sol", "objective value: 17\noffer_2 1\nsingle_7 2\nmember 1\n");
    /// let outcome = instance.try_model()?.check_extended(&scip, &Options::new())?;
    /// assert_eq!((outcome.price(), &*outcome.other_variables[0]), (Some(14), "member"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn check_extended(
        &self,
        solution: &Source,
        options: &Options,
    ) -> Result<Outcome, CheckError> {
        guarded(|| self.instance.check_solution(Some(self), Additions::Allowed, solution, options))
    }
}

impl Instance {
    /// Verifies a solution file of GLPK, CBC, HiGHS, SCIP or Gurobi, or a JSON result, in integers.
    ///
    /// The status is [`Optimal`](crate::Status::Optimal) only if the oracle gets the same price, whatever the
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
        guarded(|| self.check_solution(None, Additions::Refused, solution, options))
    }

    /// Without a model, the plain one is built if the solution needs it.
    fn check_solution(
        &self,
        model: Option<&Model>,
        additions: Additions,
        solution: &Source,
        options: &Options,
    ) -> Result<Outcome, CheckError> {
        let stop = options.start_clock();
        if !self.expand_until(&stop)? {
            return Err(CheckError::Stopped);
        }
        let read = match (read_result(self, solution.text()), model) {
            (Some(plan), _) => plan.map(|plan| (plan, Vec::new())),
            (None, Some(model)) => read_values(model, solution.text(), additions),
            (None, None) => read_values(&self.try_model()?, solution.text(), additions),
        };
        let (plan, other_variables) = read.map_err(|error| match error {
            ClaimError::Unreadable(fault) => CheckError::Unreadable(solution.locate(fault)),
            ClaimError::Broken(violation) => CheckError::Broken(violation),
        })?;
        let rules = self.all_rules();
        let checker = Checker::prepare(self, &rules, options, &stop)?;
        Ok(Outcome { other_variables, ..checker.conclude(Some(plan), Evidence::None)? })
    }

    /// The outcome for a plan that is proven to be the best by the first goal, or for a proof that
    /// there is none. Only the oracle can vouch for further goals.
    pub(crate) fn cross_checked(
        &self,
        plan: Option<Plan>,
        options: &Options,
        stop: &Stop,
    ) -> Result<Outcome, SolveError> {
        let has_open_goals = plan.is_some() && self.first_of_several_goals().is_some();
        let evidence = if has_open_goals { Evidence::None } else { Evidence::Proof };
        Checker::prepare(self, &self.all_rules(), options, stop)?.conclude(plan, evidence)
    }
}
