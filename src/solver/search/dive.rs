//! Depth-first branching from a solved LP, which microlp re-solves in a few pivots at each node.

use std::sync::Arc;
use std::time::Instant;

use super::branching::{Split, fractional, merit};
use super::Search;
use crate::solver::domain::{Domain, Empty};
use crate::solver::log::Stage;
use crate::solver::presolve::Subproblem;
use crate::solver::relax::{Lp, Relaxation};
use crate::solver::tune;
use crate::stop::Stop;

/// How far past a bound a value must be for the LP to be told of that bound.
const OUTSIDE: f64 = 1e-7;
/// About how many pivots a node takes.
const NODE_PIVOTS: u64 = 15;

/// A node with the LP of its parent, or with its own if a trial has solved that already.
struct Branch {
    lp: Lp,
    domain: Domain,
    bound: i128,
    /// The variable split on, the side, how far its value moved, and the parent's objective.
    origin: Option<(usize, usize, f64, f64)>,
}

impl Search {
    pub(super) fn dive(&mut self, sub: &Arc<Subproblem>, lp: Lp, domain: Domain, bound: i128, stop: &Stop) {
        let started = Instant::now();
        let until = self.work + tune("dive", 100.0) as u64 * NODE_PIVOTS * sub.program.pivot_work();
        let mut stack = vec![Branch { lp, domain, bound, origin: None }];
        while let Some(branch) = stack.pop() {
            if branch.bound - sub.embedding.offset > self.target(sub) {
                continue;
            }
            if self.work >= until || stop.is_due() {
                self.postpone(sub, &branch.domain, branch.bound);
            } else {
                stack.extend(self.visit(sub, branch, stop).into_iter().flatten().flatten());
            }
        }
        self.log.add_time(Stage::Branching, started);
    }

    /// Solves a node. Returns its two sides, the more promising last, unless it is dealt with.
    fn visit(&mut self, sub: &Arc<Subproblem>, branch: Branch, stop: &Stop) -> Result<Option<[Branch; 2]>, Empty> {
        let Branch { mut lp, mut domain, mut bound, mut origin } = branch;
        let program = &sub.program;
        self.work += NODE_PIVOTS * program.pivot_work();
        self.log.count(Stage::Branching, 1);
        domain.propagate(program)?;
        let relaxation = loop {
            let solved = follow(lp, &domain, stop).and_then(|lp| Some((Relaxation::of(&lp, program, &domain, stop)?, lp)));
            let Some((relaxation, solved)) = solved else {
                if tune("dbg", 0.0) > 0.0 { eprintln!("warm failed"); }
                // From scratch it can be solved, or proven infeasible.
                self.postpone(sub, &domain, bound);
                return Ok(None);
            };
            lp = solved;
            if let Some((column, side, step, before)) = origin.take() {
                self.pseudocosts.record(sub.embedding.columns[column], side, (lp.objective() - before) / step);
            }
            bound = bound.max(sub.embedding.offset + relaxation.certificate.whole_bound());
            if bound - sub.embedding.offset > self.target(sub) {
                return Err(Empty);
            }
            self.round(sub, &relaxation);
            let moved = relaxation.certificate.tighten(program, &mut domain, self.target(sub))?;
            self.log.count(Stage::Fixing, moved);
            domain.propagate(program)?;
            if outside(&lp, &domain).is_none() {
                break relaxation;
            }
        };
        let Some((split, fraction)) = self.choose(sub, &lp, &relaxation, &domain, stop) else {
            if tune("dbg", 0.0) > 0.0 { eprintln!("blind"); }
            self.split_blindly(sub, domain, bound);
            return Ok(None);
        };
        let [below, above] = split.sides(program, domain);
        let origin = |side: usize| Some((split.column, side, [fraction, 1.0 - fraction][side], lp.objective()));
        let (down, up) = (origin(0), origin(1));
        let below = Branch { lp: lp.clone(), domain: below, bound, origin: down };
        let above = Branch { lp, domain: above, bound, origin: up };
        Ok(Some(if fraction > tune("upf", 0.0) { [below, above] } else { [above, below] }))
    }

    /// The split that promises the highest bounds. Variables without a record are tried first.
    fn choose(&mut self, sub: &Subproblem, lp: &Lp, relaxation: &Relaxation, domain: &Domain, stop: &Stop) -> Option<(Split, f64)> {
        let own = |split: Split| sub.embedding.columns[split.column];
        let mut candidates = fractional(relaxation, domain);
        let promise = |search: &Self, &(split, fraction): &(Split, f64)| {
            let weight = if search.pseudocosts.trials(own(split)) > 0.0 { 1.0 } else { tune("unk", 1.0) * (sub.program.cost[split.column].abs() as f64 / 300.0).powf(tune("cw", 0.0)) };
            weight * merit(search.pseudocosts.rises(own(split), fraction))
        };
        if tune("pen", 0.0) > 0.0 {
            let score = |&(split, f): &(Split, f64)| { let [d, u] = relaxation.basis.penalties(&sub.program, &relaxation.certificate, split.column); merit([d.min(1e9) * f, u.min(1e9) * (1.0 - f)]) };
            return candidates.into_iter().map(|it| (score(&it), it)).max_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1);
        }
        if tune("static", 1.0) > 0.0 {
            let score = |&(split, f): &(Split, f64)| (f * (1.0 - f)) * (sub.program.cost[split.column].abs() as f64).powf(tune("static", 1.0));
            return candidates.into_iter().max_by(|a, b| score(a).total_cmp(&score(b)));
        }
        candidates.sort_by(|a, b| promise(self, b).total_cmp(&promise(self, a)));
        let (most, reliable) = (tune("strong", 4.0) as usize, tune("rel", 1.0));
        for &(split, fraction) in candidates.iter().take(most).filter(|_| candidates.len() > 1) {
            if self.pseudocosts.trials(own(split)) >= reliable {
                continue;
            }
            for (side, mut narrowed) in split.sides(&sub.program, domain.clone()).into_iter().enumerate() {
                self.work += NODE_PIVOTS * sub.program.pivot_work();
                if let Some(trial) = narrowed.propagate(&sub.program).ok().and_then(|()| follow(lp.clone(), &narrowed, stop)) {
                    let rise = (trial.objective() - lp.objective()) / [fraction, 1.0 - fraction][side];
                    self.pseudocosts.record(own(split), side, rise);
                }
            }
        }
        candidates.into_iter().rev().max_by(|a, b| promise(self, a).total_cmp(&promise(self, b)))
    }
}

/// The variable whose value is furthest outside `domain`.
fn outside(lp: &Lp, domain: &Domain) -> Option<usize> {
    let (mut furthest, mut found) = (OUTSIDE, None);
    for (column, (&lower, &upper)) in domain.lower.iter().zip(&domain.upper).enumerate() {
        let value = lp.value(column);
        let excess = (lower as f64 - value).max(value - upper as f64);
        if excess > furthest {
            (furthest, found) = (excess, Some(column));
        }
    }
    found
}

/// Re-solves until the values lie in `domain`. The LP only learns the bounds that it would break.
fn follow(mut lp: Lp, domain: &Domain, stop: &Stop) -> Option<Lp> {
    for _ in 0..=2 * domain.lower.len() {
        let Some(column) = outside(&lp, domain) else { return Some(lp) };
        lp = lp.confined(column, domain.lower[column], domain.upper[column], stop).ok()?;
    }
    None
}
