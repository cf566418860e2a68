//! Choosing where to split, and the splits that need no solved LP.

use std::sync::Arc;

use super::Search;
use crate::solver::domain::Domain;
use crate::solver::presolve::Subproblem;
use crate::solver::program::Program;
use crate::solver::relax::{Relaxation, WHOLE};

/// `x <= floor` on one side, and `x > floor` on the other.
#[derive(Debug, Clone, Copy)]
pub(super) struct Split {
    pub column: usize,
    pub floor: i64,
}

impl Split {
    /// The lower side and the upper one. Together they are `domain`, and neither is all of it.
    pub fn sides(self, program: &Program, mut domain: Domain) -> [Domain; 2] {
        let floor = self.floor.clamp(domain.lower[self.column], domain.upper[self.column] - 1);
        let mut above = domain.clone();
        domain.cap(program, self.column, floor);
        above.raise(program, self.column, floor + 1);
        [domain, above]
    }
}

/// For each of the component's variables, how much the bound has risen for each unit that a split
/// moved it down, and up: a sum and a count.
#[derive(Default)]
pub(super) struct Pseudocosts {
    seen: rustc_hash::FxHashMap<usize, [(f64, f64); 2]>,
    overall: [(f64, f64); 2],
}

impl Pseudocosts {
    pub fn record(&mut self, column: usize, side: usize, rise: f64) {
        for (sum, count) in [&mut self.seen.entry(column).or_default()[side], &mut self.overall[side]] {
            (*sum, *count) = (*sum + rise.max(0.0), *count + 1.0);
        }
    }

    pub fn trials(&self, column: usize) -> f64 {
        self.seen.get(&column).map_or(0.0, |[down, up]| down.1.min(up.1))
    }

    /// The expected rise on each side of a value with this fractional part.
    pub fn rises(&self, column: usize, fraction: f64) -> [f64; 2] {
        [0, 1].map(|side| {
            let (sum, count) = self.seen.get(&column).map_or((0.0, 0.0), |seen| seen[side]);
            let mean = if count > 0.0 { sum / count } else { (self.overall[side].0 + 1.0) / (self.overall[side].1 + 1.0) };
            mean * [fraction, 1.0 - fraction][side]
        })
    }
}

pub(super) fn merit([down, up]: [f64; 2]) -> f64 {
    down.max(1e-3) * up.max(1e-3)
}

/// The variables with fractional values that `domain` can still split at them.
pub(super) fn fractional(relaxation: &Relaxation, domain: &Domain) -> Vec<(Split, f64)> {
    let candidates = relaxation.basis.columns.iter().filter_map(|&column| {
        let value = relaxation.point[column];
        let (floor, fraction) = (value.floor() as i64, value - value.floor());
        let is_inside = (domain.lower[column]..domain.upper[column]).contains(&floor);
        (is_inside && (WHOLE..1.0 - WHOLE).contains(&fraction)).then_some((Split { column, floor }, fraction))
    });
    candidates.collect()
}

impl Search {
    /// Splits a node whose sides will be solved from scratch. A variable near a bound goes first,
    /// since splitting one in the middle of a wide range only moves it by a unit. `wanted` is the
    /// group relaxation's solution, if that broke a bound.
    pub(super) fn split_cold(
        &mut self,
        sub: &Arc<Subproblem>,
        domain: Domain,
        bound: i128,
        relaxation: &Relaxation,
        wanted: Option<&[i64]>,
    ) {
        let margin = |split: &Split| {
            (split.floor - domain.lower[split.column]).min(domain.upper[split.column] - split.floor)
        };
        let is_broken = |&column: &usize| {
            let bounds = 0..=sub.program.upper[column];
            domain.range(column) > 0 && wanted.is_some_and(|values| !bounds.contains(&values[column]))
        };
        let broken = (0..sub.program.width()).filter(is_broken).min_by_key(|&it| domain.range(it));
        let broken = broken.map(|column| Split { column, floor: (relaxation.point[column] + WHOLE).floor() as i64 });
        let nearest = fractional(relaxation, &domain).into_iter().map(|it| it.0).min_by_key(margin);
        let t = crate::solver::tune;
        let score = |&(split, f): &(Split, f64)| {
            let [down, up] = relaxation.basis.penalties(&sub.program, &relaxation.certificate, split.column);
            let (down, up) = (down.min(1e12) * f, up.min(1e12) * (1.0 - f));
            (if t("pm", 0.0) == 0.0 { merit([down, up]) } else if t("pm", 0.0) == 1.0 { down.min(up) } else { down + up }) / (1.0 + margin(&split) as f64).powf(t("mp", 1.0))
        };
        let best = fractional(relaxation, &domain).into_iter().map(|it| (score(&it), it.0)).max_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1);
        let chosen = match t("cold", 2.0) as i32 { 0 => broken.or(nearest), 1 => nearest, 2 => best, _ => broken.or(best) };
        match chosen {
            Some(split) => split.sides(&sub.program, domain).iter().for_each(|it| self.postpone(sub, it, bound)),
            None => self.split_blindly(sub, domain, bound),
        }
    }

    /// Halves the variable with the largest numbers, which is what floats are likeliest to have
    /// stumbled on. This always makes progress, so the search ends even if microlp never helps.
    pub(super) fn split_blindly(&mut self, sub: &Arc<Subproblem>, domain: Domain, bound: i128) {
        let program = &sub.program;
        let size = |&column: &usize| {
            let sizes = program.columns[column].iter().map(|term| term.1.abs());
            (sizes.max(), program.cost[column].abs())
        };
        let Some(column) = (0..program.width()).filter(|&it| domain.range(it) > 0).max_by_key(size) else {
            self.propose(sub, &domain.lower);
            return;
        };
        let split = Split { column, floor: domain.lower[column] + domain.range(column) / 2 };
        split.sides(program, domain).iter().for_each(|side| self.postpone(sub, side, bound));
    }
}
