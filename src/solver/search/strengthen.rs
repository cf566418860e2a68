//! One node: rounds of relaxation, rounding, fixing and cuts on a shrinking program, then a split.

use super::{Node, Search, rounding};
use crate::solver::domain::{Domain, Empty};
use crate::solver::log::Stage;
use crate::solver::presolve::Subproblem;
use crate::solver::program::{RowHead, RowKind};
use crate::solver::relax::{self, Failure, ONE, Relaxation};
use crate::solver::{cuts, group};
use crate::stop::Stop;

const CUT_ROUNDS_AT_ROOT: usize = 10;
const CUT_ROUNDS_BELOW: usize = 1;
/// A round of cuts must close one part in this many of the gap to earn another.
const LEAST_GAIN: i128 = 100;
/// A cut with a smaller dual than this no longer binds.
const SMALLEST_DUAL: i128 = ONE >> 20;

impl Search {
    /// Solves the relaxation of `sub` within its own bounds, and tries rounding it.
    pub(super) fn relax(&mut self, sub: &Subproblem, stop: &Stop) -> Result<Relaxation, Failure> {
        let program = &sub.program;
        self.work += program.relaxation_work();
        self.log.count(Stage::Relaxations, 1);
        let relaxation = self.log.time(Stage::Relaxations, || relax::solve(program, stop))?;
        if let Some(values) =
            self.log.time(Stage::Rounding, || rounding::rounded(program, &relaxation))
        {
            let is_better = self.propose(sub, &values);
            self.log.count(Stage::Rounding, is_better.into());
        }
        Ok(relaxation)
    }

    /// Closes the node or replaces it by two. An error says that it holds nothing better.
    pub(super) fn expand(&mut self, node: &Node, stop: &Stop) -> Result<(), Empty> {
        self.work += 1;
        if self.rules_out(node.bound) {
            return Err(Empty);
        }
        let mut sub = self.log.time(Stage::Presolve, || node.parent.restricted(node.domain()))?;
        let (mut bound, mut last_bound) = (node.bound, None);
        let mut rounds_left = if node.is_root() { CUT_ROUNDS_AT_ROOT } else { CUT_ROUNDS_BELOW };
        loop {
            let mut domain = Domain::new(&sub.program);
            let relaxation = match (sub.program.width() > 0).then(|| self.relax(&sub, stop)) {
                Some(Ok(relaxation)) => relaxation,
                Some(Err(Failure::Infeasible)) => return Err(Empty),
                Some(Err(Failure::Unsolved)) | None => {
                    self.branch_blindly(sub, domain, bound);
                    return Ok(());
                }
            };
            let own_bound = sub.embedding.offset + relaxation.certificate.whole_bound();
            let obstacle;
            (bound, obstacle) =
                self.narrow(&sub, &relaxation, &mut domain, bound.max(own_bound), stop)?;
            sub.program.set_hints(&relaxation.certificate.duals);

            let is_gaining = last_bound.replace(own_bound).is_none_or(|last| {
                own_bound - last > self.best_cost().map_or(0, |best| (best - last) / LEAST_GAIN)
            });
            let mut cuts = Vec::new();
            // Below the root, the group relaxation does more for large counts than cuts do.
            let suits_cuts = node.is_root() || !group::applies(&relaxation);
            if rounds_left > 0 && is_gaining && suits_cuts && !stop.is_due() {
                rounds_left -= 1;
                self.work += sub.program.relaxation_work() / 4;
                cuts = self.log.time(Stage::Cuts, || cuts::separate(&sub.program, &relaxation));
                self.log.count(Stage::Cuts, cuts.len());
            }
            if cuts.is_empty() {
                self.branch(sub, domain, bound, &relaxation, obstacle);
                return Ok(());
            }
            let binds = |head: &RowHead| head.kind != RowKind::Cut || head.hint > SMALLEST_DUAL;
            let heads: Vec<_> =
                sub.program.heads.iter().map(|&head| Some(head).filter(binds)).collect();
            sub = self.log.time(Stage::Presolve, || sub.revised(domain, &heads, &cuts))?;
        }
    }

    /// Raises the node's bound and tightens its domain by what the relaxation shows. Returns the
    /// bound, and any variable that is known to be worth a split.
    fn narrow(
        &mut self,
        sub: &Subproblem,
        relaxation: &Relaxation,
        domain: &mut Domain,
        mut bound: i128,
        stop: &Stop,
    ) -> Result<(i128, Option<usize>), Empty> {
        let mut obstacle = None;
        if !self.rules_out(bound)
            && let Some(found) = self.close_in(sub, relaxation, bound, 0, stop)
        {
            bound = bound.max(sub.embedding.offset + found.bound);
            obstacle = found.obstacle;
        }
        if self.rules_out(bound) || bound - sub.embedding.offset > sub.program.dearest() {
            return Err(Empty);
        }
        let target = self.target(sub);
        let moved = self
            .log
            .time(Stage::Fixing, || relaxation.certificate.tighten(&sub.program, domain, target))?;
        self.log.count(Stage::Fixing, moved);
        Ok((bound, obstacle))
    }
}
