//! Closing a relaxation's gap without branching. Each try is several times as hard as the
//! last, and after a head start they get a small share of the work.

use std::sync::Arc;

use super::context::Context;
use super::root::Root;
use crate::solver::domain::{Domain, Empty};
use crate::solver::log::{Stage, Work};
use crate::solver::methods::findings::{Findings, Relaxation};
use crate::solver::methods::{enumeration, group, knapsack};
use crate::solver::presolve::{Subproblem, Total};
use crate::solver::program::Program;
use crate::stop::Stop;

/// Beyond its head start, a short cut gets one part in this many of the work. It gets more while
/// its bound is ahead of the tree's.
const SHARE: Work = 8;
const SHARE_WHILE_AHEAD: Work = 1;
const LEVEL_AT_NODES: u32 = 1;
/// About how many times the last level's work the next one takes.
const NEXT_LEVEL_FACTOR: Work = 4;

/// How a technique is run: on a program with its relaxation, for a target and a level
/// of effort. `None` if the program doesn't suit it.
type Run = fn(&Program, &Relaxation, i128, u32, &Stop) -> Option<Findings>;

pub(super) struct ShortCut {
    relaxation: Relaxation,
    stage: Stage,
    run: Run,
    head_start: Work,
    /// `None` once it has given up.
    level: Option<u32>,
    spent: Work,
    last: Work,
    /// What its first try showed.
    first_bound: Option<Total>,
}

impl ShortCut {
    /// The technique that suits the root, which must be the whole program's.
    pub fn new(root: &Root) -> Option<Self> {
        let (program, relaxation) =
            (&root.sub.program, Relaxation::new(root.dual_bound.clone()?, &root.lp));
        let (stage, head_start, run): (_, _, Run) = if knapsack::applies(program) {
            (Stage::Knapsack, 1_000_000, |program, _, target, level, stop| {
                knapsack::run(program, target, level, stop)
            })
        } else if group::applies(&relaxation) {
            (Stage::Group, 1_500, group::run)
        } else if enumeration::applies(program) {
            (Stage::Enumeration, 5_000, |program, relaxation, target, level, stop| {
                let effort = enumeration::Effort::at(level, program);
                enumeration::run(program, &relaxation.dual_bound, target, effort, stop)
            })
        } else {
            return None;
        };
        Some(Self {
            relaxation,
            stage,
            run,
            head_start,
            level: Some(0),
            spent: 0,
            last: 0,
            first_bound: None,
        })
    }

    /// Whether the next try fits its share, now that the search has done this much work.
    pub fn is_due(&self, work: Work, is_ahead: bool) -> bool {
        let share = if is_ahead { SHARE_WHILE_AHEAD } else { SHARE };
        let expected = self.spent + self.last * NEXT_LEVEL_FACTOR;
        self.level.is_some() && expected <= self.head_start + (work - self.spent) / share
    }

    /// Returns a bound on what beats the incumbent, or an error if nothing does.
    pub fn try_next_level(&mut self, known: Total, context: &mut Context) -> Result<Total, Empty> {
        let Some(level) = self.level.take() else { return Ok(known) };
        let (whole, before) = (Arc::clone(&context.incumbent.whole), context.work);
        let found = self.search(&whole, &self.relaxation, level, context)?;
        self.last = context.work - before;
        self.spent += self.last;
        let Some((bound, can_go_further)) = found else { return Ok(known) };
        self.level = can_go_further.then_some(level + 1);
        self.first_bound.get_or_insert(bound);
        Ok(bound.max(known))
    }

    /// The same for the node with this domain, if the lowest level did better than all the cuts.
    pub fn try_at_node(
        &self,
        root: &Root,
        domain: &Domain,
        known: Total,
        context: &mut Context,
    ) -> Result<Total, Empty> {
        if self.stage != Stage::Enumeration || self.first_bound <= Some(root.bound) {
            return Ok(known);
        }
        let Root { sub, lp, dual_bound: Some(dual_bound), bound, .. } =
            root.without_cuts(domain.clone(), known, context)?
        else {
            return Ok(known);
        };
        let found =
            self.search(&sub, &Relaxation::new(dual_bound, &lp), LEVEL_AT_NODES, context)?;
        Ok(found.map_or(bound, |found| found.0.max(bound)))
    }

    /// The bound on `sub` after one try, and whether a higher level would search more.
    fn search(
        &self,
        sub: &Subproblem,
        relaxation: &Relaxation,
        level: u32,
        context: &mut Context,
    ) -> Result<Option<(Total, bool)>, Empty> {
        let target = context.incumbent.target(sub).min(sub.program.dearest());
        let run = || (self.run)(&sub.program, relaxation, target, level, &context.stop);
        let Some(found) = context.log.time(self.stage, run) else { return Ok(None) };
        context.log.count(self.stage, 1);
        context.work += found.work;
        if let Some(values) = found.values {
            context.incumbent.consider(sub.embedding.lift(&values));
        }
        let bound = sub.embedding.total(found.bound);
        if found.bound > target || context.incumbent.rules_out(bound) {
            return Err(Empty);
        }
        Ok(Some((bound, found.can_go_further)))
    }
}
