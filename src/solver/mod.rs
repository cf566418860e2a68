//! Solving a formulation exactly. microlp solves every relaxation in floats; each bound, cut,
//! reduction and plan that comes of it is then derived or checked in integers.

mod component;
mod cuts;
mod domain;
mod enumeration;
mod group;
mod log;
mod matrix;
mod presolve;
mod program;
mod relax;
mod search;
#[cfg(test)]
mod tests;

pub(crate) use log::Log;

use self::component::{Component, Task};
use self::presolve::Presolved;
use self::search::{Search, Work};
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

pub(crate) struct Answer {
    /// The best values found, one for each column.
    pub values: Option<Vec<i64>>,
    /// No solution costs less. `None` if there is proven to be none.
    pub bound: Option<i128>,
    /// The goal is reached, or there is no solution.
    pub is_proven: bool,
    pub log: Log,
}

pub(crate) fn solve(formulation: &Formulation, request: &Request) -> Answer {
    let mut log = Log::default();
    let Some((presolved, parts)) = Presolved::new(formulation, request.stop, &mut log) else {
        return Answer { values: None, bound: None, is_proven: true, log };
    };
    let entries: usize = parts.iter().map(|part| part.rows.entry_count()).sum();
    let threads = if entries < ENTRIES_WORTH_THREADS { 1 } else { request.threads };
    let mut components: Vec<Component> = parts.into_iter().map(Component::new).collect();
    let mut turn = TURN.0;
    let (best, bound, is_proven) = loop {
        let total = |part: fn(&Search) -> Option<i128>| -> Option<i128> {
            components.iter().try_fold(presolved.offset(), |sum, it| Some(sum + part(&it.search)?))
        };
        let best = total(Search::best_cost).filter(|&cost| cost <= presolved.ceiling);
        let bound = total(Search::bound).filter(|&bound| bound <= presolved.ceiling);
        let is_reached = best == bound || (best.is_some() && request.goal == Goal::AnyPlan);
        if is_reached || request.stop.is_due() {
            break (best, bound, is_reached);
        }
        (request.report)(best, bound.unwrap_or(0));
        let is_wanted = |Component { search, .. }: &Component| {
            let is_enough = request.goal == Goal::AnyPlan && presolved.ceiling == i128::MAX;
            !(search.is_finished() || is_enough && search.best_cost().is_some())
        };
        let tasks = components.iter_mut().filter(|it| is_wanted(it)).flat_map(Component::tasks);
        let stop = request.stop;
        parallel::for_each(tasks.collect(), threads, |task: Task| task.run(turn, stop));
        components.iter_mut().for_each(Component::end_turn);
        turn = (2 * turn).min(TURN.1);
    };
    components.iter().for_each(|component| component.add_to(&mut log));
    let found =
        best.map(|_| presolved.restore(components.iter().filter_map(|it| it.search.best_values())));
    let values = if is_proven { found } else { no_worse_than_singles(formulation, found) };
    Answer { values, bound, is_proven, log }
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
