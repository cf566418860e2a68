//! Presolving a problem, and searching its independent components in time slices.

use std::sync::atomic::{AtomicU64, Ordering};

use super::answer::{Aim, Answer, Request, Verdict};
use super::log::{Log, Work};
use super::lp::first_bound;
use super::methods::PLUGINS;
use super::presolve::{Presolved, Refusal};
use super::program::Program;
use super::search::Search;
use crate::parallel;
use crate::solver::problem::Problem;

/// Below this many coefficients in all, starting a thread costs more than it saves.
const ENTRIES_WORTH_THREADS: usize = 400;
/// The work that each component gets in one slice. Slices keep a hard component from starving the
/// rest, and space out the progress reports.
const FIRST_SLICE: Work = 20_000;
const LONGEST_SLICE: Work = 100_000;
/// Whoever watches may give up on seeing the first solutions.
const FIRST_WATCHED_SLICE: Work = 1_000;

pub(crate) fn solve(problem: &Problem, request: &Request) -> Answer {
    let mut log = Log::default();
    let (presolved, programs) = match Presolved::new(problem, request, &mut log) {
        Ok(presolved) => presolved,
        Err(Refusal::Empty) => return Answer { values: None, verdict: Verdict::Infeasible, log },
        Err(Refusal::TooLarge) => return Answer { values: None, verdict: Verdict::TooLarge, log },
    };
    let entries: usize = programs.iter().map(|program| program.rows.entry_count()).sum();
    let threads = if entries < ENTRIES_WORTH_THREADS { 1 } else { request.threads };
    // With equalities, a solution from before the first relaxation says little of the optimum.
    let is_start_worth_showing = !programs.iter().any(Program::has_equality);
    let ceilings = ceilings(&presolved, &programs, request.ceiling);
    let start =
        |(program, ceiling)| Search::new(program, ceiling, PLUGINS, request.switches, request.stop);
    let mut searches: Vec<Search> = programs.into_iter().zip(ceilings).map(start).collect();
    let takes_any = request.aim == Aim::AnyPlan && presolved.ceiling == i128::MAX;
    let is_wanted = |search: &&mut Search| {
        let has_enough = takes_any && search.best_cost().is_some();
        !search.is_finished() && !has_enough
    };

    let values =
        |searches: &[Search]| presolved.restore(searches.iter().filter_map(Search::best_values));

    let mut shown =
        total(&presolved, &searches, Search::best_cost).filter(|_| !is_start_worth_showing);
    let mut slice = if request.watch.is_some() { FIRST_WATCHED_SLICE } else { FIRST_SLICE };
    let work = AtomicU64::new(0);
    let (best, verdict) = loop {
        let best = total(&presolved, &searches, Search::best_cost);
        let Some(bound) = total(&presolved, &searches, Search::bound) else {
            break (None, Verdict::Infeasible);
        };
        if best.is_some_and(|best| best == bound || request.aim == Aim::AnyPlan) {
            break (best, Verdict::Reached { bound });
        }
        if let Some(watch) = request.watch.filter(|_| best != shown) {
            watch(&values(&searches));
            shown = best;
        }
        if let Some(meter) = request.meter.filter(|_| !request.stop.is_due()) {
            meter(work.swap(0, Ordering::Relaxed));
        }
        if request.stop.is_due() {
            break (best, Verdict::Stopped { bound });
        }
        request.report.inspect(|report| report(best, bound));
        let open = searches.iter_mut().filter(is_wanted).collect();
        parallel::for_each(open, threads, |search: &mut Search| {
            work.fetch_add(search.advance(slice), Ordering::Relaxed);
        });
        slice = (2 * slice).min(LONGEST_SLICE);
    };
    searches.iter().for_each(|search| log.absorb(search.log()));
    Answer { values: best.map(|_| values(&searches)), verdict, log }
}

/// The most that each component may cost, if the others cost their least.
fn ceilings(presolved: &Presolved, programs: &[Program], ceiling: Option<i128>) -> Vec<i128> {
    let Some(ceiling) = ceiling else { return vec![i128::MAX; programs.len()] };
    let bounds: Vec<i128> = programs.iter().map(first_bound).collect();
    let spare = presolved.components_within(ceiling).saturating_sub(bounds.iter().sum());
    bounds.iter().map(|bound| bound.saturating_add(spare)).collect()
}

/// The problem's cost from one for each component, if each has one and the rows allow it.
fn total(
    presolved: &Presolved,
    searches: &[Search],
    cost: fn(&Search) -> Option<i128>,
) -> Option<i128> {
    let sum: Option<i128> = searches.iter().map(cost).sum();
    Some(presolved.total(sum?)).filter(|&total| total <= presolved.ceiling)
}
