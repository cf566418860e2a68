//! Enumeration within the gap: a beam search over a decision diagram, pruned by reduced costs.
//!
//! By the dual bound, a solution's cost exceeds the bound by its *excess*: reduced costs for the
//! variables that leave their favoured bound, and duals for slack. Variables are fixed one after
//! another, and a partial solution is dropped once its excess is certain to exceed the gap. If more
//! survive than the width, only those of least excess go on, and the least excess dropped is a bound.
//! With a gap of 5, a partial solution that leaves 2 spare in a row whose dual is 3 is dropped.
//!
//! A row is *open* between its first variable and its last. Partial solutions that leave the same
//! in all open rows are merged. Under overlapping "3 for 2" offers, the open rows are one product's
//! and a few for each offer, however long the basket is.

mod counters;
mod frontier;
mod layer;
mod look_ahead;
mod order;
mod schedule;

use self::frontier::Frontier;
use self::schedule::Schedule;
use super::gap_closer::{self, Findings, GapCloser};
use crate::solver::domain::Domain;
use crate::solver::log::Work;
use crate::solver::lp::{DualBound, Relaxation};
use crate::solver::program::Program;
use crate::solver::search::Context;
use crate::solver::search::plugin::{Method, Plugin, Timing};
use crate::stop::Stop;

pub(super) const PLUGIN: Plugin = Plugin {
    name: "enumeration",
    timing: Timing::BesideTheTree(gap_closer::schedule(HEAD_START), start),
};

const HEAD_START: Work = 5_000;
/// In percent of the tree's work.
const SHARE_WITH_EQUALITIES: Work = 50;
const LEVEL_AT_NODES: u32 = 1;
/// The width at level 0, and its factor for each further level.
const FIRST_WIDTH: usize = 32;
const GROWTH: usize = 8;
/// Sweeps that balance the look-ahead: at level 0, and more for each further level.
const SWEEPS: (usize, usize) = (3, 4);
/// With fewer rows, the first two passes are quicker than the sweeps that would shorten them.
const ROWS_WORTH_SWEEPS: usize = 12;
const MOST_ENTRIES: usize = 20_000;
const MOST_COLUMNS: usize = 20_000;
/// With equalities, and fewer rows than this for each that is open at once, the tree does better.
const ROWS_FOR_AN_OPEN_ONE: usize = 3;
/// The memory of one pass.
const MOST_BYTES: usize = 160 << 20;
/// Row updates in one unit of work.
const UPDATES_A_STEP: usize = 100;
const TABLE_ENTRIES_A_STEP: usize = 100;

#[derive(Clone, Copy)]
pub(in crate::solver) struct Effort {
    pub width: usize,
    pub sweeps: usize,
}

impl Effort {
    pub fn at(level: u32, program: &Program) -> Self {
        let is_short = program.rows.len() < ROWS_WORTH_SWEEPS;
        let is_quick = (level == 0 && program.has_equality()) || (level < 2 && is_short);
        let sweeps = if is_quick { 0 } else { SWEEPS.0 + SWEEPS.1 * level as usize };
        Self { width: FIRST_WIDTH * GROWTH.pow(level), sweeps }
    }
}

fn start(context: &Context) -> Option<Box<dyn Method>> {
    let program = &context.incumbent.whole.program;
    if !applies(program) {
        return None;
    }
    let mut method = GapCloser::new(attempt, context)?;
    if program.has_equality() {
        method.share = SHARE_WITH_EQUALITIES;
    } else {
        method.next_work = first_work(program);
        method.level_at_nodes = Some(LEVEL_AT_NODES);
    }
    Some(Box::new(method))
}

fn attempt(
    program: &Program,
    relaxation: &Relaxation,
    target: i128,
    level: u32,
    stop: &Stop,
) -> Option<Findings> {
    run(program, relaxation, target, Effort::at(level, program), stop)
}

/// About what level 0 takes: each state tries each value of each variable on each of its rows.
fn first_work(program: &Program) -> Work {
    let tries = program.columns.lines().zip(&program.upper);
    let updates = tries.map(|(terms, &upper)| (terms.len() as Work).saturating_mul(upper as Work));
    updates.fold(0, Work::saturating_add).saturating_mul(FIRST_WIDTH as Work)
        / UPDATES_A_STEP as Work
}

/// Whether this is likely to beat branching. With equalities, too many partial solutions have no
/// excess, unless most of them can be merged. Links hide an excess until their switch is set.
fn applies(program: &Program) -> bool {
    if !program.has_equality() {
        return program.rows.len() <= order::MOST_ROWS
            && program.rows.entry_count() <= MOST_ENTRIES;
    }
    if program.column_count() > MOST_COLUMNS {
        return false;
    }
    let relaxed = counters::left_out(program).program;
    let links = (0..relaxed.rows.len()).filter_map(|row| relaxed.as_link(row)).count();
    2 * links < relaxed.rows.len()
        && relaxed.rows.len() >= ROWS_FOR_AN_OPEN_ONE * order::most_open_rows(&relaxed)
}

/// Looks for solutions that cost at most `target`, which is at most the program's dearest.
/// `None` if its numbers are too large.
pub(in crate::solver) fn run(
    whole: &Program,
    relaxation: &Relaxation,
    target: i128,
    effort: Effort,
    stop: &Stop,
) -> Option<Findings> {
    if !whole.has_equality() {
        return enumerate(whole, &relaxation.dual_bound, target, effort, stop);
    }
    let relaxed = counters::relaxed(whole, relaxation, stop)?;
    let found = enumerate(&relaxed.program, &relaxed.dual_bound, target, effort, stop)?;
    let values = found.values.and_then(|values| counters::filled_in(whole, values));
    Some(Findings { values, work: found.work + relaxed.work, ..found })
}

fn enumerate(
    program: &Program,
    dual_bound: &DualBound,
    target: i128,
    Effort { width, sweeps }: Effort,
    stop: &Stop,
) -> Option<Findings> {
    let gap = dual_bound.gap(target);
    let is_suited =
        program.dearest() - program.loosest_bound() <= i64::MAX.into() && gap < i128::MAX;
    let mut found = is_suited.then_some(Findings {
        bound: target + 1,
        values: None,
        work: 10,
        can_go_further: false,
    })?;
    let mut domain = Domain::new(program);
    if dual_bound
        .tighten(program, &mut domain, target)
        .and_then(|_| domain.propagate(program))
        .is_err()
    {
        return Some(found);
    }
    let schedule = Schedule::new(program, dual_bound, &domain, gap, sweeps, stop)?;
    let (mut frontier, mut updates) = (Frontier::new(&schedule, width), 0);
    for (index, layer) in schedule.layers.iter().enumerate() {
        let is_time_to_look = index % 64 == 63 || frontier.len() > 1000;
        if frontier.bytes() > MOST_BYTES || (is_time_to_look && stop.is_due()) {
            return None;
        }
        updates += frontier.fix(layer);
    }

    found.values = frontier.cheapest(domain.lower);
    let cost_at = |excess: i64| dual_bound.bound_with(i128::from(excess) << schedule.dropped_bits);
    let unexplored = frontier.least_dropped.map(|excess| cost_at(excess.max(0)));
    let cheapest = found.values.as_ref().map(|values| program.cost_of(values));
    found.bound = unexplored.into_iter().chain(cheapest).fold(found.bound, i128::min);
    found.work += (updates / UPDATES_A_STEP
        + schedule.touches.len()
        + schedule.tables.len() * sweeps / TABLE_ENTRIES_A_STEP) as u64;
    found.can_go_further =
        frontier.least_dropped.is_some() && frontier.bytes() * GROWTH <= MOST_BYTES;
    Some(found)
}
