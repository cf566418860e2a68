//! What the knapsack, group and enumeration methods share. Each starts from the first relaxation
//! and tries to close its gap without branching, several times as hard at each level of effort.

use std::sync::Arc;

use crate::solver::domain::Domain;
use crate::solver::log::Work;
use crate::solver::lp::Relaxation;
use crate::solver::presolve::{Subproblem, Total};
use crate::solver::program::Program;
use crate::solver::search::Root;
use crate::solver::search::plugin::{Method, Schedule};
use crate::solver::search::{Context, Pruned};
use crate::stop::Stop;

/// In percent of the tree's work.
const SHARE: Work = 12;
const SHARE_WHILE_AHEAD: Work = 100;
/// About how many times the last level's work the next one takes.
const NEXT_LEVEL_FACTOR: Work = 4;

/// Looks for solutions that cost at most a target, at a level of effort. `None` if the program
/// doesn't suit it after all.
type Attempt = fn(&Program, &Relaxation, i128, u32, &Stop) -> Option<Findings>;

pub(in crate::solver) struct Findings {
    /// No solution costs less, unless it costs more than the target.
    pub bound: i128,
    pub values: Option<Vec<i64>>,
    pub work: Work,
    /// Whether a higher level of effort would search more.
    pub can_go_further: bool,
}

pub(super) const fn schedule(head_start: Work) -> Schedule {
    Schedule { delay: 0, head_start, is_exclusive: true }
}

pub(super) struct GapCloser {
    attempt: Attempt,
    relaxation: Arc<Relaxation>,
    /// `None` once it has given up.
    level: Option<u32>,
    /// What level 0 showed.
    first_bound: Option<Total>,
    pub next_work: Work,
    pub share: Work,
    /// The level to try at each node, if level 0 did better than all the cuts.
    pub level_at_nodes: Option<u32>,
}

impl GapCloser {
    /// `None` if the floats failed on the first relaxation.
    pub fn new(attempt: Attempt, context: &Context) -> Option<Self> {
        Some(Self {
            attempt,
            relaxation: context.first_relaxation.clone()?,
            level: Some(0),
            first_bound: None,
            next_work: 0,
            share: SHARE,
            level_at_nodes: None,
        })
    }

    /// The bound on `sub` after one attempt, and whether a higher level would search more.
    fn search(
        &self,
        sub: &Subproblem,
        relaxation: &Relaxation,
        level: u32,
        context: &mut Context,
    ) -> Result<Option<(Total, bool)>, Pruned> {
        let target = context.incumbent.target(sub).min(sub.program.dearest());
        let Some(found) = (self.attempt)(&sub.program, relaxation, target, level, &context.stop)
        else {
            return Ok(None);
        };
        context.work += found.work;
        if let Some(values) = found.values {
            context.incumbent.consider(sub.embedding.lift(&values));
        }
        let bound = sub.embedding.total(found.bound);
        if found.bound > target || context.incumbent.rules_out(bound) {
            return Err(Pruned);
        }
        Ok(Some((bound, found.can_go_further)))
    }
}

impl Method for GapCloser {
    fn next_work(&self) -> Option<Work> {
        self.level.map(|_| self.next_work)
    }

    fn share(&self, is_ahead: bool) -> Work {
        if is_ahead { SHARE_WHILE_AHEAD } else { self.share }
    }

    fn run(&mut self, context: &mut Context) -> Result<Option<Total>, Pruned> {
        let Some(level) = self.level.take() else { return Ok(None) };
        let whole = Arc::clone(&context.incumbent.whole);
        let work_before = context.work;
        let found = self.search(&whole, &self.relaxation, level, context)?;
        let Some((bound, can_go_further)) = found else { return Ok(None) };
        self.next_work = NEXT_LEVEL_FACTOR * (context.work - work_before);
        self.level = can_go_further.then_some(level + 1);
        self.first_bound.get_or_insert(bound);
        Ok(Some(bound))
    }

    fn bounds_nodes(&self, root: &Root) -> bool {
        self.level_at_nodes.is_some() && self.first_bound > Some(root.bound)
    }

    fn bound_node(
        &self,
        root: &Root,
        domain: &Domain,
        known: Total,
        context: &mut Context,
    ) -> Result<Total, Pruned> {
        let node = root.without_cuts(domain.clone(), known, context)?;
        let (Some(relaxation), Some(level)) = (node.relaxation(), self.level_at_nodes) else {
            return Ok(known);
        };
        let found = self.search(&node.sub, &relaxation, level, context)?;
        Ok(found.map_or(node.bound, |(bound, _)| bound.max(node.bound)))
    }
}
