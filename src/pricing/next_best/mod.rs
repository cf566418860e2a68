//! The next-best plans, by Lawler's method. Once the best plan of a region is listed, the rest of that
//! region is split into parts that each differ from the plan in one way.

mod difference;
mod regions;

use self::difference::Difference;
use self::regions::Regions;
use super::cross_check::Checker;
use super::shortage::{self, Supply};
use super::task::failed;
use super::{CrossCheck, Options, OracleMode, Outcome, SolveError, Status, guarded};
use crate::shop::rule_syntax::each_of;
use crate::shop::{CheckedExpression, CheckedRule, Instance};
use crate::solver::{Aim, Request};

impl Instance {
    /// The `count` best plans in order, or fewer if there are no more.
    ///
    /// Two plans differ if an offer's uses, a discount taken, a seller used or a variable differs.
    /// Each outcome is optimal if it is proven to be the best that differs from those before it. The
    /// list ends at the first that is not, as when the time limit for all of them runs out. If there
    /// is no plan at all, the one outcome is infeasible.
    ///
    /// ```
    /// let instance = shopilp::Instance::parse("[2,5], [[3,0,5],[1,2,10]], [3,2]")?;
    /// let outcomes = instance.best_plans(5, &shopilp::Options::new())?;
    /// let prices: Vec<_> = outcomes.iter().flat_map(|outcome| outcome.price()).collect();
    /// assert_eq!(prices, [14, 15, 16]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn best_plans(&self, count: usize, options: &Options) -> Result<Vec<Outcome>, SolveError> {
        guarded(|| self.list_plans(count, None, options))
    }

    /// The same, where two plans differ only if one of these terms does. They are written as in a
    /// rule, and a pattern stands for each of its names. A mistake in one is a [`SolveError::Rule`].
    ///
    /// ```
    /// let instance = shopilp::Instance::parse("[2,5], [[3,0,5],[1,2,10]], [3,2]")?;
    /// let outcomes = instance.best_plans_differing_in(5, ["used[2]"], &shopilp::Options::new())?;
    /// let prices: Vec<_> = outcomes.iter().flat_map(|outcome| outcome.price()).collect();
    /// assert_eq!(prices, [14, 15]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn best_plans_differing_in(
        &self,
        count: usize,
        terms: impl IntoIterator<Item: ToString>,
        options: &Options,
    ) -> Result<Vec<Outcome>, SolveError> {
        let mut sums = Vec::new();
        for text in terms.into_iter().map(|term| term.to_string()) {
            sums.extend(each_of(&text, self).map_err(|fault| fault.locate("<term>", &text))?);
        }
        guarded(|| self.list_plans(count, Some(&sums), options))
    }

    fn list_plans(
        &self,
        count: usize,
        terms: Option<&[CheckedExpression]>,
        options: &Options,
    ) -> Result<Vec<Outcome>, SolveError> {
        let (stop, mut outcomes) = (options.start_clock(), Vec::<Outcome>::new());
        if let Some(outcome) = self.outcome_if_stopped(options, &stop)? {
            return Ok(vec![Outcome { rank: Some(1), ..outcome }]);
        }
        // The oracle knows nothing of regions. It gets a rule for each earlier plan.
        let mut differences = Vec::new();
        let mut regions = Regions::new(self);
        let report = |best: Option<i128>, bound: i128| options.report(best, bound);
        let request = Request {
            report: options.on_progress.as_ref().map(|_| &report as _),
            ..options.request(Aim::Lowest, &stop)
        };
        for rank in 1..=count {
            let rules: Vec<&CheckedRule> =
                self.all_rules().into_iter().chain(&differences).collect();
            // Each check is larger than the last, so one that is skipped stands for the rest.
            let last_check = outcomes.last().map(|last| last.cross_check.clone());
            let skipped = last_check.filter(|check| matches!(check, CrossCheck::Skipped { .. }));
            let mode = if skipped.is_some() { OracleMode::Off } else { options.oracle };
            let checker = Checker::prepare(self, &rules, &options.clone().oracle(mode), &stop)?;

            let found = regions.take_the_best(count - rank + 1, &request)?;
            let difference = found.best.as_ref().map(|best| match terms {
                Some(terms) => Difference::in_any(terms, &best.values(self)).map_err(failed),
                None => Ok(Difference::in_a_choice(self, &best.values(self))),
            });
            let difference = difference.transpose()?;
            let mut outcome = super::conclude(found, &checker, options)?;
            (outcome.rank, outcome.cross_check) =
                (Some(rank), skipped.unwrap_or(outcome.cross_check));
            if let Some((plan, best)) = outcome.plan.as_ref().zip(outcomes.first())
                && best.plan.as_ref().is_some_and(|best| best.loss(0) < plan.loss(0))
            {
                outcome.shortages = shortage::of_a_plan(self, plan, Supply::Unproven);
            }
            let status = outcome.status;
            match status {
                Status::Infeasible if rank > 1 => {}
                Status::Infeasible => outcomes.push(self.with_its_causes(outcome, options, &stop)?),
                _ => outcomes.push(outcome),
            }
            let Some(difference) = difference.filter(|_| status == Status::Optimal) else { break };
            differences.push(difference.as_one_rule());
            regions.split(&difference);
        }
        Ok(outcomes)
    }
}
