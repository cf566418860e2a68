//! The best solution so far. Nothing gets in without a check of every row in integers.

use std::sync::Arc;

use crate::solver::domain::Empty;
use crate::solver::presolve::{Subproblem, Total};

/// The node, or the whole search, holds no solution that beats the incumbent. `?` passes this up to
/// whoever closes it.
pub(in crate::solver) struct Pruned;

/// What became of a node.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::solver) enum Visit {
    Expanded,
    Pruned,
}

impl Visit {
    /// Ends a chain of `?` at the node, so that the search goes on.
    pub fn of(work: Result<(), Pruned>) -> Self {
        work.map_or(Self::Pruned, |()| Self::Expanded)
    }
}

impl From<Empty> for Pruned {
    fn from(_: Empty) -> Self {
        Self
    }
}

pub(in crate::solver) struct Incumbent {
    pub whole: Arc<Subproblem>,
    best: Option<(Total, Vec<i64>)>,
    /// Only what costs less than this is wanted.
    pub cutoff: Option<Total>,
}

impl Incumbent {
    /// Only solutions that cost at most `ceiling` count.
    pub fn new(whole: Arc<Subproblem>, ceiling: i128) -> Self {
        Self { whole, best: None, cutoff: ceiling.checked_add(1).map(Total) }
    }

    pub fn cost(&self) -> Option<Total> {
        self.best.as_ref().map(|best| best.0)
    }

    pub fn values(&self) -> Option<&[i64]> {
        self.best.as_ref().map(|best| &best.1[..])
    }

    /// Whether nothing at or above this bound is an improvement.
    pub fn rules_out(&self, bound: Total) -> bool {
        self.cutoff.is_some_and(|cutoff| bound >= cutoff)
    }

    pub fn prune(&self, bound: Total) -> Result<(), Pruned> {
        if self.rules_out(bound) { Err(Pruned) } else { Ok(()) }
    }

    /// The highest of `sub`'s own costs that is an improvement.
    pub fn target(&self, sub: &Subproblem) -> i128 {
        self.cutoff.map_or(i128::MAX, |cutoff| sub.embedding.below(cutoff))
    }

    /// Keeps `values`, which lie within `sub`'s bounds, if they are a cheaper solution. True if so.
    pub fn propose(&mut self, sub: &Subproblem, values: &[i64]) -> bool {
        sub.program.cost_of(values) <= self.target(sub) && self.consider(sub.embedding.lift(values))
    }

    /// The same for any values of the whole program.
    pub fn consider(&mut self, values: Vec<i64>) -> bool {
        let program = &self.whole.program;
        if !program.accepts(&values) {
            return false;
        }
        let cost = Total(program.cost_of(&values));
        let is_better = !self.rules_out(cost);
        if is_better {
            (self.best, self.cutoff) = (Some((cost, values)), Some(cost));
        }
        is_better
    }
}
