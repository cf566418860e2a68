//! Frontier-based search, for long programs with equalities in which few rows are open at a time.
//!
//! The columns are fixed one after another. A row is *open* between its first column and its last.
//! Partial solutions with the same totals in the open rows are merged, and one is dropped once its
//! loss against the dual bound exceeds the gap. Under overlapping "3 for 2" offers, the open rows
//! are one product's and a few for each offer, however long the basket is.

mod layout;
mod pass;

use self::pass::{DROPPED_BITS, PROHIBITIVE, Pass};
use super::gap_closer::{self, Findings, GapCloser};
use crate::solver::domain::Domain;
use crate::solver::log::Work;
use crate::solver::lp::{Lp, Relaxation};
use crate::solver::presolve::Subproblem;
use crate::solver::program::Program;
use crate::solver::search::Context;
use crate::solver::search::plugin::{Method, Plugin, Timing};
use crate::stop::Stop;

pub(super) const PLUGIN: Plugin = Plugin {
    name: "frontier-search",
    timing: Timing::BesideTheTree(gap_closer::schedule(HEAD_START), start),
};

const HEAD_START: Work = 10_000;
/// In percent of the tree's work.
const SHARE: Work = 50;
/// The states at level 0, their factor for each further level, and the most.
const FIRST_WIDTH: usize = 64;
const GROWTH: usize = 4;
const LARGEST_WIDTH: usize = 300_000;
const MOST_TRACE_BYTES: usize = 128 << 20;
const MOST_COLUMNS: usize = 20_000;
/// With fewer rows than this for each that is open at once, the tree does better.
const ROWS_FOR_AN_OPEN_ONE: usize = 3;
const VISITS_A_UNIT: usize = 200;

fn start(context: &Context) -> Option<Box<dyn Method>> {
    let program = &context.incumbent.whole.program;
    if !applies(program) {
        return None;
    }
    let relaxed = without_counters(program).program;
    if relaxed.rows.len() < ROWS_FOR_AN_OPEN_ONE * layout::most_open_rows(&relaxed) {
        return None;
    }
    let attempt = |program: &Program, relaxation: &Relaxation, target, level, stop: &Stop| {
        run(program, relaxation, target, FIRST_WIDTH * GROWTH.pow(level), stop)
    };
    let mut method = GapCloser::new(attempt, context)?;
    method.share = SHARE;
    Some(Box::new(method))
}

pub(in crate::solver) fn applies(program: &Program) -> bool {
    program.has_equality()
        && program.column_count() <= MOST_COLUMNS
        && program.dearest() - program.loosest_bound() <= i64::MAX.into()
}

/// For a row that only gives a column its value, that column and its coefficient. A row that counts
/// an offer's uses is one. It would be open throughout, so the search ignores it.
fn counter(program: &Program, row: usize) -> Option<(usize, i64)> {
    let (column, coefficient) = program.defined_column(row)?;
    (coefficient == -1 && program.cost[column] == 0).then_some((column, coefficient))
}

fn without_counters(program: &Program) -> Subproblem {
    let is_kept: Vec<bool> =
        (0..program.rows.len()).map(|row| counter(program, row).is_none()).collect();
    Subproblem::whole(program.clone()).with_rows(&is_kept, &[])
}

/// Looks for solutions that cost at most `target`, with about `width` states. `None` if too
/// many rows are open at once.
pub(in crate::solver) fn run(
    whole: &Program,
    relaxation: &Relaxation,
    target: i128,
    width: usize,
    stop: &Stop,
) -> Option<Findings> {
    let Subproblem { program, sources, .. } = without_counters(whole);
    let layers = layout::layers(&program)?;

    let domain = Domain::new(&program);
    let basis: Vec<_> = sources.iter().map(|&source| relaxation.statuses[source]).collect();
    let mut lp = Lp::new(&program, &domain, &basis, stop);
    let dual_bound = lp.solve(&program, &domain, i128::MAX).ok()?;
    let allowance =
        (dual_bound.allowance(target) >> DROPPED_BITS).clamp(-1, PROHIBITIVE.into()) as i64;

    let mut pass = Pass::new(&program, &dual_bound, allowance, width);
    for layer in &layers {
        if pass.trace_bytes() > MOST_TRACE_BYTES || (width > FIRST_WIDTH && stop.is_due()) {
            return None;
        }
        pass.fix(layer);
    }

    let mut values = pass.cheapest();
    // A capped allowance has dropped states too.
    let dropped = pass.least_dropped.or((allowance == PROHIBITIVE).then_some(PROHIBITIVE));
    let unexplored = dropped.map(|loss| dual_bound.bound_with(i128::from(loss) << DROPPED_BITS));
    let cheapest = values.as_ref().map(|values| program.cost_of(values));
    values.iter_mut().for_each(|values| set_counters(whole, values));
    Some(Findings {
        bound: unexplored.into_iter().chain(cheapest).fold(target + 1, i128::min),
        values: values.filter(|values| whole.accepts(values)),
        work: lp.take_work() + (layers.len() / 2 + pass.visits / VISITS_A_UNIT) as Work,
        can_go_further: pass.least_dropped.is_some() && width * GROWTH <= LARGEST_WIDTH,
    })
}

fn set_counters(program: &Program, values: &mut [i64]) {
    for (row, slack) in program.slacks(values).into_iter().enumerate() {
        if let Some((column, coefficient)) = counter(program, row) {
            let value = i128::from(values[column]) + slack * i128::from(coefficient);
            values[column] = value.clamp(0, program.upper[column].into()) as i64;
        }
    }
}
