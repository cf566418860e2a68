//! Holding an answer against the oracle's.

use super::{CrossCheck, Options, OracleMode, SolveError};
use crate::oracle::{Effort, Oracle, Skip};
use crate::shop::{CheckedRule, Instance};
use crate::stop::Stop;

/// What is to be checked.
#[derive(Debug, Clone, Copy)]
pub(super) enum Claim {
    /// This is the lowest price, or there is no plan.
    Lowest(Option<i64>),
    /// There is a plan at this price.
    Attainable(i64),
    /// Nothing: the search was stopped.
    Unproven,
}

pub(super) struct Checker<'a> {
    instance: &'a Instance,
    rules: &'a [&'a CheckedRule],
    mode: OracleMode,
    effort: Effort,
    stop: &'a Stop,
    required: Option<Oracle<'a>>,
}

impl<'a> Checker<'a> {
    /// Fails at once if the oracle is required and too large, so that no search is wasted.
    pub fn prepare(
        instance: &'a Instance,
        rules: &'a [&'a CheckedRule],
        options: &Options,
        stop: &'a Stop,
    ) -> Result<Self, SolveError> {
        let (mode, effort) = (options.oracle, options.oracle_effort);
        let required = (mode == OracleMode::Require)
            .then(|| Oracle::prepare(instance, rules, Effort::Require, stop));
        let required = required.transpose().map_err(unavailable)?;
        Ok(Self { instance, rules, mode, effort, stop, required })
    }

    pub fn confirm(self, claim: Claim) -> Result<CrossCheck, SolveError> {
        if self.mode == OracleMode::Off {
            return Ok(CrossCheck::Off);
        }
        let claimed = match claim {
            Claim::Lowest(price) => price,
            Claim::Attainable(price) => Some(price),
            Claim::Unproven => {
                let reason = "the search was stopped before it had an answer to check".into();
                return Ok(CrossCheck::Skipped { reason });
            }
        };
        let oracle = self
            .required
            .map_or_else(|| Oracle::prepare(self.instance, self.rules, self.effort, self.stop), Ok);
        match (oracle.and_then(Oracle::lowest_price), claim) {
            (Err(skip), _) if self.mode == OracleMode::Require => Err(unavailable(skip)),
            (Err(skip), _) => Ok(CrossCheck::Skipped { reason: skip.to_string() }),
            (Ok(lowest), _) if lowest == claimed => Ok(CrossCheck::Agreed),
            (Ok(Some(price)), Claim::Attainable(given)) if price < given => {
                Ok(CrossCheck::Cheaper { price })
            }
            (Ok(lowest), _) => Err(SolveError::Disagreement { ilp: claimed, oracle: lowest }),
        }
    }
}

fn unavailable(skip: Skip) -> SolveError {
    SolveError::OracleUnavailable(skip.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn confirm(claim: Claim) -> Result<CrossCheck, SolveError> {
        let sample = Instance::sample();
        Checker::prepare(&sample, &[], &Options::new(), &Stop::default())?.confirm(claim)
    }

    #[test]
    fn a_wrong_answer_is_a_disagreement_with_both_values() {
        assert_eq!(confirm(Claim::Lowest(Some(14))), Ok(CrossCheck::Agreed));
        for ilp in [Some(13), Some(15), None] {
            let disagreement = SolveError::Disagreement { ilp, oracle: Some(14) };
            assert_eq!(confirm(Claim::Lowest(ilp)), Err(disagreement));
        }
        let message = confirm(Claim::Lowest(Some(15))).unwrap_err().to_string();
        assert!(message.contains("the ILP says 15, the oracle says 14"), "{message}");
    }

    #[test]
    fn an_outside_plan_may_be_dearer_but_never_cheaper() {
        assert_eq!(confirm(Claim::Attainable(16)), Ok(CrossCheck::Cheaper { price: 14 }));
        assert!(matches!(confirm(Claim::Attainable(13)), Err(SolveError::Disagreement { .. })));
    }
}
