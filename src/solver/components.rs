//! Presolving a formulation, and searching its components in turns.

use super::component::{Component, Task};
use crate::model::Formulation;
use crate::parallel;
use crate::solver::answer::{Answer, Goal, Request, Verdict};
use crate::solver::log::{Log, Work};
use crate::solver::presolve::{Presolved, Refusal};
use crate::solver::tree::Search;

/// Below this many coefficients in all, starting a thread costs more than it saves.
const ENTRIES_WORTH_THREADS: usize = 400;
/// The work that each component gets in the first turn, and the most in any later one.
/// Turns keep one hard component from starving the rest, and space out the progress reports.
const TURN: (Work, Work) = (20_000, 100_000);

pub(super) fn solve(formulation: &Formulation, request: &Request) -> Answer {
    let (mut log, stop) = (Log::default(), request.stop);
    let (presolved, parts) = match Presolved::new(formulation, stop, &mut log) {
        Ok(presolved) => presolved,
        Err(Refusal::Empty) => return Answer::new(None, Verdict::Infeasible, log),
        Err(Refusal::TooLarge) => return Answer::new(None, Verdict::TooLarge, log),
    };
    let entries: usize = parts.iter().map(|part| part.rows.entry_count()).sum();
    let threads = if entries < ENTRIES_WORTH_THREADS { 1 } else { request.threads };
    let mut components: Vec<_> = parts.into_iter().map(|it| Component::new(it, stop)).collect();
    let takes_any_plan = request.goal == Goal::AnyPlan && presolved.ceiling == i128::MAX;
    let is_wanted = |Component { search, .. }: &Component| {
        let has_enough = takes_any_plan && search.best_cost().is_some();
        !search.is_finished() && !has_enough
    };

    let mut turn = TURN.0;
    let (best, verdict) = loop {
        let best = total(&presolved, &components, Search::best_cost);
        let Some(bound) = total(&presolved, &components, Search::bound) else {
            break (None, Verdict::Infeasible);
        };
        if best.is_some_and(|best| best == bound || request.goal == Goal::AnyPlan) {
            break (best, Verdict::Reached { bound });
        }
        if stop.is_due() {
            break (best, Verdict::Stopped { bound });
        }
        request.report.inspect(|report| report(best, bound));
        let tasks = components.iter_mut().filter(|it| is_wanted(it)).flat_map(Component::tasks);
        parallel::for_each(tasks.collect(), threads, |task: Task| task.run(turn, stop));
        components.iter_mut().for_each(Component::end_turn);
        turn = (2 * turn).min(TURN.1);
    };
    components.iter().for_each(|component| component.add_to(&mut log));
    let parts = components.iter().filter_map(|it| it.search.best_values());
    Answer::new(best.map(|_| presolved.restore(parts)), verdict, log)
}

/// The formulation's cost from one for each component, if each has one and the rules allow it.
fn total(
    presolved: &Presolved,
    components: &[Component],
    part: fn(&Search) -> Option<i128>,
) -> Option<i128> {
    let sum: Option<i128> = components.iter().map(|it| part(&it.search)).sum();
    Some(presolved.total(sum?)).filter(|&total| total <= presolved.ceiling)
}
