//! One node from scratch: rounds of relaxation, rounding, fixing and cuts on a shrinking program.

use std::sync::Arc;
use std::time::Instant;

use super::{Node, Search, rounding};
use crate::solver::domain::{Domain, Empty};
use crate::solver::log::Stage;
use crate::solver::presolve::Subproblem;
use crate::solver::program::{RowHead, RowKind};
use crate::solver::relax::{self, Failure, ONE, Relaxation};
use crate::solver::{cuts, enumeration, group, tune};
use crate::stop::Stop;

impl Search {
    pub(super) fn expand(&mut self, node: &Node, stop: &Stop) -> Result<(), Empty> {
        let is_root = node.serial == 1;
        let mut sub = self.log.time(Stage::Presolve, || node.parent.restricted(node.domain()))?;
        let mut bound = node.bound; let mut lp_bound = bound;
        let rounds = if is_root { tune("rounds", 10.0) } else { tune("nrounds", 1.0) } as usize;
        for round in 0.. {
            let (program, mut domain) = (&sub.program, Domain::new(&sub.program));
            if program.width() == 0 {
                self.propose(&sub, &[]);
                break;
            }
            self.work += 5;
            self.log.count(Stage::Relaxations, 1);
            let (relaxation, lp) = match self.log.time(Stage::Relaxations, || relax::from_scratch(program, &domain, stop)) {
                Ok(solved) => solved,
                Err(Failure::Infeasible) => break,
                Err(Failure::Unsolved) => {
                    if tune("dbg", 0.0) > 0.0 { eprintln!("unsolved"); }
                    self.split_blindly(&Arc::new(sub), domain, bound);
                    break;
                }
            };
            let before = lp_bound; lp_bound = sub.embedding.offset + relaxation.certificate.whole_bound();
            bound = bound.max(sub.embedding.offset + relaxation.certificate.whole_bound());
            let started = Instant::now();
            let improved = rounding::rounded(program, &relaxation).is_some_and(|it| self.propose(&sub, &it));
            self.log.add_time(Stage::Heuristics, started);
            self.log.count(Stage::Heuristics, improved.into());
            let mut wanted = None;
            let is_roomy = group::applies(&relaxation);
            if round == 0 && is_roomy && bound - sub.embedding.offset <= self.target(&sub) {
                let target = self.target(&sub);
                self.log.count(Stage::Group, 1);
                if let Some(found) = self.log.time(Stage::Group, || group::relax(program, &relaxation, target, stop)) {
                    bound = bound.max(sub.embedding.offset + found.bound);
                    wanted = found.values.filter(|values| !self.propose(&sub, values));
                }
            }
            let w = if is_root { tune("w", 256.0) * tune("wg", 1.0).powi(round as i32) } else { tune("nw", 256.0) };
            for width in [if round == 0 && is_root { tune("w0", 8.0) } else { 0.0 }, w] {
                let target = self.target(&sub);
                if width > 0.0 && bound - sub.embedding.offset <= target {
                    self.log.count(Stage::Enumeration, 1);
                    if let Some(found) = self.log.time(Stage::Enumeration, || enumeration::run(program, &relaxation.certificate, target, width as usize, stop)) {
                        if tune("dbg", 0.0) > 1.0 { eprintln!("   enum {width}: {} -> {}", bound, sub.embedding.offset + found.bound); }
                        bound = bound.max(sub.embedding.offset + found.bound);
                        found.values.map(|values| self.propose(&sub, &values));
                    }
                }
            }
            if tune("dbg", 0.0) > 1.0 || is_root && tune("dbg", 0.0) > 0.0 { eprintln!("round {round} n={} m={} nnz={} bound {bound} best {:?}", program.width(), program.rows.len(), program.rows.entry_count(), self.best_cost()); }
            let target = self.target(&sub);
            if bound - sub.embedding.offset > target {
                break;
            }
            let moved = relaxation.certificate.tighten(program, &mut domain, target)?;
            self.log.count(Stage::Fixing, moved);

            let gap = self.best_cost().map_or(f64::MAX, |best| (best - before) as f64);
            let is_gaining = round < 2 || (lp_bound - before) as f64 > tune("gain", 0.01) * gap;
            let cuts = if round < rounds && is_gaining && !is_roomy && !stop.is_due() && program.width() > tune("cutw", 0.0) as usize {
                let most = (tune("most", 0.5) * relaxation.basis.rows.len() as f64) as usize + tune("most0", 3.0) as usize;
                self.log.time(Stage::Cuts, || cuts::separate(program, &relaxation, most))
            } else {
                Vec::new()
            };
            let heads = heads_after(&sub, &relaxation);
            if cuts.is_empty() {
                for (own, head) in sub.program.heads.iter_mut().zip(&relaxation.certificate.duals) {
                    own.hint = *head;
                }
                let sub = Arc::new(sub);
                match lp.filter(|_| !is_roomy) {
                    Some(lp) => self.dive(&sub, lp, domain, bound, stop),
                    None => self.split_cold(&sub, domain, bound, &relaxation, wanted.as_deref()),
                }
                break;
            }
            self.log.count(Stage::Cuts, cuts.len());
            sub = self.log.time(Stage::Presolve, || sub.revised(domain, &heads, &cuts))?;
        }
        Ok(())
    }
}

/// The rows with their duals as hints, and without the cuts that no longer bind.
fn heads_after(sub: &Subproblem, relaxation: &Relaxation) -> Vec<Option<RowHead>> {
    let heads = sub.program.heads.iter().zip(&relaxation.certificate.duals);
    heads.map(|(&head, &hint)| (head.kind != RowKind::Cut || hint > ONE >> 20).then_some(RowHead { hint, ..head })).collect()
}
