//! Holding an answer against the oracle's.

use super::{CrossCheck, Options, OracleMode, SolveError};
use crate::oracle::{Effort, Oracle, Skip};
use crate::shop::{CheckedGoal, CheckedRule, Instance, Plan};
use crate::stop::Stop;

/// What is to be checked.
#[derive(Debug, Clone, Copy)]
pub(super) enum Claim<'a> {
    /// This plan is the best by every goal, or there is no plan.
    Best(Option<&'a Plan>),
    /// This is a plan.
    Attainable(&'a Plan),
    /// Nothing: the search was stopped.
    Unproven,
}

/// Where the oracle differs from a plan.
enum Difference {
    Price {
        claimed: Option<i64>,
        lowest: Option<i64>,
    },
    /// Some plan is better by this goal.
    Goal(String),
}

pub(super) struct Checker<'a> {
    pub instance: &'a Instance,
    rules: &'a [&'a CheckedRule],
    mode: OracleMode,
    effort: Effort,
    stop: &'a Stop,
}

impl<'a> Checker<'a> {
    /// Fails at once if the oracle is required and too large, so that no search is wasted.
    pub fn prepare(
        instance: &'a Instance,
        rules: &'a [&'a CheckedRule],
        options: &Options,
        stop: &'a Stop,
    ) -> Result<Self, SolveError> {
        let (mode, mut effort) = (options.oracle, options.oracle_effort);
        if mode == OracleMode::Require {
            effort = Effort::Require;
            Oracle::prepare(instance, rules, effort, stop).map_err(unavailable)?;
        }
        Ok(Self { instance, rules, mode, effort, stop })
    }

    pub fn confirm(&self, claim: Claim) -> Result<CrossCheck, SolveError> {
        let (plan, is_claimed_best) = match claim {
            _ if self.mode == OracleMode::Off => return Ok(CrossCheck::Off),
            Claim::Best(plan) => (plan, true),
            Claim::Attainable(plan) => (Some(plan), false),
            Claim::Unproven => {
                let reason = "the search was stopped before it had an answer to check".into();
                return Ok(CrossCheck::Skipped { reason });
            }
        };
        match self.first_difference(plan) {
            Err(skip) if self.mode == OracleMode::Require => Err(unavailable(skip)),
            Err(skip) => Ok(CrossCheck::Skipped { reason: skip.to_string() }),
            Ok(None) => Ok(CrossCheck::Agreed),
            Ok(Some(Difference::Goal(goal))) if is_claimed_best => {
                Err(SolveError::BetterPlan { goal })
            }
            Ok(Some(Difference::Goal(goal))) => Ok(CrossCheck::Better { goal }),
            Ok(Some(Difference::Price { claimed, lowest })) => match lowest {
                Some(price) if !is_claimed_best && lowest < claimed => {
                    Ok(CrossCheck::Cheaper { price })
                }
                _ => Err(SolveError::Disagreement { ilp: claimed, oracle: lowest }),
            },
        }
    }

    /// Goal by goal: among the plans that are as good by the earlier ones, none may be better.
    fn first_difference(&self, plan: Option<&Plan>) -> Result<Option<Difference>, Skip> {
        let Some(plan) = plan else { return self.price_difference(None, &[]) };
        let mut limits = Vec::new();
        for (at, goal) in self.instance.all_goals().iter().enumerate() {
            let loss = plan.loss(at);
            let difference = match goal.is_the_cost() {
                true => self.price_difference(Some(plan.price), &limits)?,
                false => self.goal_difference(goal, loss, &limits)?,
            };
            if difference.is_some() {
                return Ok(difference);
            }
            limits.push(goal.at_most(loss));
        }
        Ok(None)
    }

    fn price_difference(
        &self,
        claimed: Option<i64>,
        limits: &[CheckedRule],
    ) -> Result<Option<Difference>, Skip> {
        let lowest = self.lowest_price(limits.iter())?;
        Ok((lowest != claimed).then_some(Difference::Price { claimed, lowest }))
    }

    fn goal_difference(
        &self,
        goal: &CheckedGoal,
        loss: i64,
        limits: &[CheckedRule],
    ) -> Result<Option<Difference>, Skip> {
        let better = self.lowest_price(limits.iter().chain([&goal.at_most(loss - 1)]))?;
        Ok(better.map(|_| Difference::Goal(goal.wording.text.clone())))
    }

    fn lowest_price<'l>(
        &self,
        limits: impl Iterator<Item = &'l CheckedRule>,
    ) -> Result<Option<i64>, Skip> {
        let mut rules = self.rules.to_vec();
        limits.for_each(|limit| rules.push(limit));
        Oracle::prepare(self.instance, &rules, self.effort, self.stop)?.lowest_price()
    }
}

fn unavailable(skip: Skip) -> SolveError {
    SolveError::OracleUnavailable(skip.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The sample's cheapest plan, with its price changed.
    fn plan_at(price: i64) -> Plan {
        Plan { price, ..Instance::sample().solve(&Options::new()).unwrap().plan.unwrap() }
    }

    fn confirm(instance: &Instance, claim: Claim) -> Result<CrossCheck, SolveError> {
        Checker::prepare(instance, &[], &Options::new(), &Stop::default())?.confirm(claim)
    }

    #[test]
    fn a_wrong_answer_is_a_disagreement_with_both_values() {
        let best = |price: Option<i64>| {
            confirm(&Instance::sample(), Claim::Best(price.map(plan_at).as_ref()))
        };
        assert_eq!(best(Some(14)), Ok(CrossCheck::Agreed));
        for ilp in [Some(13), Some(15), None] {
            assert_eq!(best(ilp), Err(SolveError::Disagreement { ilp, oracle: Some(14) }));
        }
        let message = best(Some(15)).unwrap_err().to_string();
        assert!(message.contains("the ILP says 15, the oracle says 14"), "{message}");
    }

    #[test]
    fn an_outside_plan_may_be_dearer_but_never_cheaper() {
        let attainable = |price| confirm(&Instance::sample(), Claim::Attainable(&plan_at(price)));
        assert_eq!(attainable(16), Ok(CrossCheck::Cheaper { price: 14 }));
        assert!(matches!(attainable(13), Err(SolveError::Disagreement { .. })));
    }

    #[test]
    fn a_goal_that_could_be_better_is_found_out() {
        let mut sample = Instance::sample();
        sample.add_rule_text("maximize single[*]").unwrap();
        let mut plan = sample.solve(&Options::new()).unwrap().plan.unwrap();
        plan.losses[0] += 1;
        let goal = "maximize single[*]".to_owned();
        assert_eq!(
            confirm(&sample, Claim::Attainable(&plan)),
            Ok(CrossCheck::Better { goal: goal.clone() })
        );
        assert_eq!(
            confirm(&sample, Claim::Best(Some(&plan))),
            Err(SolveError::BetterPlan { goal })
        );
    }
}
