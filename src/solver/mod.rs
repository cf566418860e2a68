//! Solving a formulation exactly, by branch and cut. Relaxations are solved in floats; each bound,
//! cut, reduction and plan that comes of them is then derived or checked in integers.

mod component;
mod cuts;
mod decomposition;
mod domain;
mod enumeration;
mod findings;
mod group;
mod knapsack;
mod log;
mod matrix;
mod neighbourhood;
mod presolve;
mod program;
mod relax;
mod search;
mod simplex;
#[cfg(test)]
mod tests;

pub(crate) use log::Log;

use self::component::{Component, Task};
use self::log::Work;
use self::presolve::{Presolved, Refusal};
use self::search::Search;
use crate::model::Formulation;
use crate::parallel;
use crate::stop::Stop;

/// Below this many coefficients in all, starting a thread costs more than it saves.
const ENTRIES_WORTH_THREADS: usize = 400;
/// The work that each component gets in the first turn, and the most in any later one.
/// Turns keep one hard component from starving the rest, and space out the progress reports.
const TURN: (Work, Work) = (20_000, 100_000);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    Lowest,
    AnyPlan,
}

pub(crate) struct Request<'a> {
    pub goal: Goal,
    pub stop: &'a Stop,
    /// 0 for one a core.
    pub threads: usize,
    /// Told the best cost and the bound after each turn.
    pub report: &'a dyn Fn(Option<i128>, i128),
}

/// How far the search came.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// The goal is reached, and no solution costs less than the bound.
    Reached { bound: i128 },
    /// The stop came first. No solution costs less than the bound.
    Stopped { bound: i128 },
    /// It is proven that there is no solution.
    Infeasible,
    /// The formulation's sums could overflow.
    TooLarge,
}

pub(crate) struct Answer {
    /// The best values found, one for each column.
    pub values: Option<Vec<i64>>,
    pub verdict: Verdict,
    pub log: Log,
}

pub(crate) fn solve(formulation: &Formulation, request: &Request) -> Answer {
    let (mut log, stop) = (Log::default(), request.stop);
    let (presolved, parts) = match Presolved::new(formulation, stop, &mut log) {
        Ok(presolved) => presolved,
        Err(Refusal::Empty) => return Answer { values: None, verdict: Verdict::Infeasible, log },
        Err(Refusal::TooLarge) => return Answer { values: None, verdict: Verdict::TooLarge, log },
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
        (request.report)(best, bound);
        let tasks = components.iter_mut().filter(|it| is_wanted(it)).flat_map(Component::tasks);
        parallel::for_each(tasks.collect(), threads, |task: Task| task.run(turn, stop));
        components.iter_mut().for_each(Component::end_turn);
        turn = (2 * turn).min(TURN.1);
    };
    components.iter().for_each(|component| component.add_to(&mut log));
    let parts = components.iter().filter_map(|it| it.search.best_values());
    let mut values = best.map(|_| presolved.restore(parts));
    if matches!(verdict, Verdict::Stopped { .. }) {
        values = no_worse_than_singles(formulation, values);
    }
    Answer { values, verdict, log }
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

/// Buying everything singly is a plan unless a rule forbids it, however early the search stops.
fn no_worse_than_singles(formulation: &Formulation, found: Option<Vec<i64>>) -> Option<Vec<i64>> {
    let singles = formulation.all_singles();
    let rows = &formulation.rows;
    let is_plan =
        rows.iter().all(|row| row.relation.holds(row.total(&singles), row.constant.into()));
    let cost = |values: &Vec<i64>| -> i128 {
        formulation
            .columns
            .iter()
            .zip(values)
            .map(|(it, &value)| program::wide(it.cost, value))
            .sum()
    };
    found.into_iter().chain(is_plan.then_some(singles)).min_by_key(cost)
}
