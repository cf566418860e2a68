//! Relaxation-induced neighbourhood search (RINS): fix the variables on which the incumbent and the
//! relaxation agree, and solve the rest. Those of low reduced cost mostly stay free too. It only
//! ever proposes solutions, so it can't affect a proof.

use std::sync::Arc;

use super::{Method, Plugin, Schedule, Timing};
use crate::solver::domain::Domain;
use crate::solver::log::Work;
use crate::solver::lp::{Relaxation, WHOLE, to_float};
use crate::solver::presolve::Total;
use crate::solver::search::{Context, Pruned, Search};

pub(super) const PLUGIN: Plugin =
    Plugin { name: "rins", timing: Timing::BesideTheTree(SCHEDULE, start) };

const SCHEDULE: Schedule = Schedule { delay: 100_000, head_start: 20_000, is_exclusive: false };
/// In percent of the tree's work.
const SHARE: Work = 30;
const WORK_FOR_ONE: Work = 20_000;
/// The part of the agreeing variables that stays free at first, and its factor after a search that
/// ended within its work, and after one that didn't.
const FIRST_FREEDOM: f64 = 0.1;
const GROWTH: f64 = 1.2;
const SHRINKAGE: f64 = 0.8;
/// After this many tries without a new best it takes half its share, then a third.
const PATIENCE: Work = 8;
/// With fewer rows the tree finds good solutions by itself.
const FEWEST_ROWS: usize = 50;

struct Rins {
    relaxation: Arc<Relaxation>,
    random: fastrand::Rng,
    freedom: f64,
    failures: Work,
}

fn start(context: &Context) -> Option<Box<dyn Method>> {
    if context.incumbent.whole.program.rows.len() < FEWEST_ROWS {
        return None;
    }
    let relaxation = context.first_relaxation.clone()?;
    let random = fastrand::Rng::with_seed(0);
    Some(Box::new(Rins { relaxation, random, freedom: FIRST_FREEDOM, failures: 0 }))
}

impl Method for Rins {
    fn next_work(&self) -> Option<Work> {
        Some(WORK_FOR_ONE)
    }

    fn share(&self, _: bool) -> Work {
        SHARE / (1 + self.failures / PATIENCE)
    }

    fn run(&mut self, context: &mut Context) -> Result<Option<Total>, Pruned> {
        let whole = Arc::clone(&context.incumbent.whole);
        let (program, Relaxation { point, dual_bound, .. }) = (&whole.program, &*self.relaxation);
        // Without an incumbent, the variables that are whole in the relaxation are fixed.
        let rounded: Vec<i64> = point.iter().map(|value| value.round() as i64).collect();
        let best = context.incumbent.values().unwrap_or(&rounded);
        let agrees = |&column: &usize| {
            !program.is_follower[column] && (point[column] - best[column] as f64).abs() <= WHOLE
        };
        let with_rank = |column: usize| {
            ((1.0 + to_float(dual_bound.reduced[column]).abs()) * self.random.f64().powi(2), column)
        };
        let mut agreeing: Vec<_> = (0..point.len()).filter(agrees).map(with_rank).collect();
        agreeing.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut domain = Domain::new(program);
        for &(_, column) in &agreeing[(self.freedom * agreeing.len() as f64) as usize..] {
            domain.raise(program, column, best[column]);
            domain.cap(program, column, best[column]);
        }

        context.work += program.rows.entry_count() as Work / 10 + WORK_FOR_ONE / 100;
        self.failures += 1;
        let mut is_finished = true;
        if let Ok(sub) = whole.restricted(domain) {
            let mut search =
                Search::nested(sub.program.clone(), context.incumbent.target(&sub), context);
            context.work += search.advance(WORK_FOR_ONE);
            is_finished = search.is_finished();
            if search.best_values().is_some_and(|values| context.incumbent.propose(&sub, values)) {
                self.failures = 0;
            }
        }
        self.freedom =
            (self.freedom * if is_finished { GROWTH } else { SHRINKAGE }).clamp(0.01, 1.0);
        Ok(None)
    }
}
