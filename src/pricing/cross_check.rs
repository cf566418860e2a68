//! Holding an answer against the oracle's.

use std::fmt;

use super::{CrossCheck, OracleMode, SolveError};
use crate::oracle::{Effort, Oracle, Skip};
use crate::shop::{Constraint, Instance};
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
    mode: OracleMode,
    /// `None` when it is off.
    oracle: Option<Result<Oracle<'a>, Skip>>,
}

impl<'a> Checker<'a> {
    /// Fails at once if the oracle is required and too large, so that no search is wasted.
    pub fn prepare(
        instance: &Instance,
        rules: &'a [&'a Constraint],
        mode: OracleMode,
    ) -> Result<Self, SolveError> {
        let oracle = match mode {
            OracleMode::Off => None,
            OracleMode::Auto => Some(Oracle::prepare(instance, rules, Effort::Auto)),
            OracleMode::Require => {
                Some(Ok(Oracle::prepare(instance, rules, Effort::Require).map_err(unavailable)?))
            }
        };
        Ok(Self { mode, oracle })
    }

    pub fn confirm(self, claim: Claim, stop: &Stop) -> Result<CrossCheck, SolveError> {
        let Some(oracle) = self.oracle else { return Ok(CrossCheck::Off) };
        let claimed = match claim {
            Claim::Lowest(price) => price,
            Claim::Attainable(price) => Some(price),
            Claim::Unproven => {
                let reason = "the search was stopped before it had an answer to check".into();
                return Ok(CrossCheck::Skipped { reason });
            }
        };
        match (oracle.and_then(|oracle| oracle.lowest_price(stop)), claim) {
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

impl fmt::Display for Checker<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.oracle {
            None => "the oracle is off",
            Some(Ok(_)) => "the oracle will run",
            Some(Err(_)) => "too large for the oracle",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn confirm(claim: Claim) -> Result<CrossCheck, SolveError> {
        let sample = Instance::parse("[2,5], [[3,0,5],[1,2,10]], [3,2]").unwrap();
        Checker::prepare(&sample, &[], OracleMode::Auto)?.confirm(claim, &Stop::default())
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
