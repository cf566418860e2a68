//! One node from scratch: rounds of relaxation, rounding, fixing and cuts on a shrinking program.

use std::sync::Arc;
use std::time::Instant;

use super::{Node, Search, rounding};
use crate::solver::domain::{Domain, Empty};
use crate::solver::log::Stage;
use crate::solver::presolve::Subproblem;
use crate::solver::program::{Cut, RowHead, RowKind};
use crate::solver::relax::{self, Failure, Lp, ONE, Relaxation};
use crate::solver::{cuts, group, tune};
use crate::stop::Stop;

/// A cut with a smaller dual than this no longer binds.
const SMALLEST_DUAL: i128 = ONE >> 20;

impl Search {
    /// Solves a relaxation from scratch, and tries rounding it.
    pub(super) fn relax(&mut self, sub: &Subproblem, domain: &Domain, stop: &Stop) -> Result<(Relaxation, Option<Lp>), Failure> {
        let program = &sub.program;
        self.work += (program.rows.len() as u64 + 5) * program.pivot_work();
        self.log.count(Stage::Relaxations, 1);
        let solved = self.log.time(Stage::Relaxations, || relax::from_scratch(program, domain, stop))?;
        let started = Instant::now();
        self.round(sub, &solved.0);
        self.log.add_time(Stage::Rounding, started);
        Ok(solved)
    }

    pub(super) fn round(&mut self, sub: &Subproblem, relaxation: &Relaxation) {
        let is_better = rounding::rounded(&sub.program, relaxation).is_some_and(|it| self.propose(sub, &it));
        self.log.count(Stage::Rounding, is_better.into());
    }

    pub(super) fn expand(&mut self, node: &Node, stop: &Stop) -> Result<(), Empty> {
        self.work += 1;
        if self.rules_out(node.bound) {
            return Err(Empty);
        }
        let mut sub = self.log.time(Stage::Presolve, || node.parent.restricted(node.domain()))?;
        let (mut bound, mut last_bound) = (node.bound, node.bound);
        let rounds = if node.serial == 1 { tune("rounds", 10.0) } else { tune("nrounds", 1.0) } as usize;
        for round in 0.. {
            let (program, offset, mut domain) = (&sub.program, sub.embedding.offset, Domain::new(&sub.program));
            if program.width() == 0 {
                self.propose(&sub, &[]);
                break;
            }
            let (relaxation, lp) = match self.relax(&sub, &domain, stop) {
                Ok(solved) => solved,
                Err(Failure::Infeasible) => break,
                Err(Failure::Unsolved) => {
                    if tune("dbg", 0.0) > 0.0 { eprintln!("unsolved"); }
                    self.split_blindly(&Arc::new(sub), domain, bound);
                    break;
                }
            };
            let own_bound = offset + relaxation.certificate.whole_bound();
            bound = bound.max(own_bound);
            let is_roomy = group::applies(&relaxation);
            let has_cuts = program.heads.iter().any(|head| head.kind == RowKind::Cut);
            let level = if is_roomy { tune("glevel", 0.0) } else { tune("level", 1.0) } as u32;
            let mut wanted = None;
            if (is_roomy || !has_cuts) && !self.rules_out(bound)
                && let Some(found) = self.close_in(&sub, &relaxation, level, stop)
            {
                bound = bound.max(offset + found.bound);
                wanted = found.values;
            }
            if tune("dbg", 0.0) > 1.0 || node.serial == 1 && tune("dbg", 0.0) > 0.0 { eprintln!("round {round} n={} m={} nnz={} bound {own_bound} best {:?}", program.width(), program.rows.len(), program.rows.entry_count(), self.best_cost()); }
            if self.rules_out(bound) || bound - offset > program.dearest() {
                break;
            }
            let moved = relaxation.certificate.tighten(program, &mut domain, self.target(&sub))?;
            self.log.count(Stage::Fixing, moved);

            let gap = self.best_cost().map_or(0.0, |best| (best - last_bound) as f64);
            let is_gaining = round == 0 || (own_bound - last_bound) as f64 > tune("gain", 0.01) * gap;
            last_bound = own_bound;
            let mut cuts: Vec<Cut> = Vec::new();
            if round < rounds && is_gaining && !is_roomy && !stop.is_due() {
                let most = (tune("most", 0.5) * relaxation.basis.rows.len() as f64) as usize + 3;
                self.work += program.rows.len() as u64 * program.pivot_work() / 2;
                cuts = self.log.time(Stage::Cuts, || cuts::separate(program, &relaxation, most));
                self.log.count(Stage::Cuts, cuts.len());
            }
            sub.program.heads.iter_mut().zip(&relaxation.certificate.duals).for_each(|(head, &dual)| head.hint = dual);
            if cuts.is_empty() {
                let sub = Arc::new(sub);
                match lp.filter(|_| !is_roomy && tune("dive", 100.0) > 0.0) {
                    Some(lp) => self.dive(&sub, lp, domain, bound, stop),
                    None => self.split_cold(&sub, domain, bound, &relaxation, wanted.as_deref()),
                }
                break;
            }
            let binds = |head: &RowHead| head.kind != RowKind::Cut || head.hint > SMALLEST_DUAL;
            let heads: Vec<_> = sub.program.heads.iter().map(|&head| Some(head).filter(binds)).collect();
            sub = self.log.time(Stage::Presolve, || sub.revised(domain, &heads, &cuts))?;
        }
        Ok(())
    }
}
