//! A program of one row is a knapsack problem, such as one product in packs of many sizes.
//! Branching does badly there once the packs are large, and dynamic programming does well.

mod budget;
mod core;
mod labels;
mod remainders;

use self::budget::{Best, Budget};
use super::gap_closer::{self, Findings, GapCloser};
use crate::solver::log::Work;
use crate::solver::program::{Program, wide};
use crate::solver::search::Context;
use crate::solver::search::plugin::{Method, Plugin, Timing};
use crate::stop::Stop;

pub(super) const PLUGIN: Plugin = Plugin {
    name: "knapsack",
    timing: Timing::BesideTheTree(gap_closer::schedule(HEAD_START), start),
};

const HEAD_START: Work = 1_000_000;
/// The states to try at level 0, the factor for each further level, and the last level.
const FIRST_SIZE: usize = 4_000_000;
const GROWTH: usize = 100;
const LAST_LEVEL: u32 = 1;
const TRIES_A_UNIT: usize = 150;
/// With a limit and costs up to this, a cost times a weight fits with much to spare.
const LARGEST_NUMBER: i128 = 1 << 60;

fn start(context: &Context) -> Option<Box<dyn Method>> {
    if !applies(&context.incumbent.whole.program) {
        return None;
    }
    let attempt =
        |program: &Program, _: &_, target, level, stop: &Stop| run(program, target, level, stop);
    Some(Box::new(GapCloser::new(attempt, context)?))
}

pub(in crate::solver) fn applies(program: &Program) -> bool {
    let [row_bound] = program.row_bounds[..] else { return false };
    let row = &program.rows[0];
    row.len() == program.column_count()
        && program.reach(row.iter().copied(), row_bound.rhs) < LARGEST_NUMBER
        && program.dearest() - program.loosest_bound() < LARGEST_NUMBER
}

/// Looks for a solution that costs at most `target`, harder with each `level`.
pub(in crate::solver) fn run(
    program: &Program,
    target: i128,
    level: u32,
    stop: &Stop,
) -> Option<Findings> {
    let mut budget = Budget { tries: 0, most: FIRST_SIZE * GROWTH.pow(level), stop };
    let mut found = remainders::search(program, target, &mut budget);
    let target = found
        .iter()
        .flat_map(|findings| &findings.values)
        .fold(target, |_, values| program.cost_of(values) - 1);
    if found.as_ref().is_none_or(|found| found.bound <= target && has_limits(program)) {
        budget.most += budget.tries;
        found = match (found, core::search(program, target, &mut budget)) {
            (Some(first), Some(second)) => Some(Best {
                bound: first.bound.max(second.bound),
                values: second.values.or(first.values),
            }),
            (first, second) => first.or(second),
        };
    }
    let Best { bound, values } = found?;
    let work = (budget.tries / TRIES_A_UNIT + program.column_count() / 10) as u64;
    Some(Findings { bound, values, work, can_go_further: level < LAST_LEVEL })
}

/// Whether some variable's bound says more than the row does.
fn has_limits(program: &Program) -> bool {
    let row_bound = program.row_bounds[0];
    program.rows[0].iter().any(|&(column, coefficient)| match coefficient {
        ..0 if !row_bound.is_equality() => wide(coefficient, program.upper[column]) > row_bound.rhs,
        _ => wide(coefficient.abs(), program.upper[column] + 1) <= row_bound.rhs.abs(),
    })
}
