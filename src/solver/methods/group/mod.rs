//! Gomory's group relaxation, for large counts: drop the bounds of the basic variables, but keep
//! them whole.
//!
//! What is left is a path in a finite group, with a step for each other variable and each slack,
//! priced at its reduced cost. A path's length adds to the certified bound. If the basic variables
//! then land within their bounds, as large counts mostly do, the path is a solution.
//! For `5x + 3y + slack = 101` with `x` basic, `3y + slack` must be 1 modulo 5: two steps of `y`, or
//! one of slack.

mod basis;
mod lattice;
mod loosen;
mod paths;
mod shortest_path;

use self::paths::{DROPPED_BITS, Paths, length};
use super::gap_closer::{self, Findings, GapCloser};
use crate::solver::log::Work;
use crate::solver::lp::Relaxation;
use crate::solver::program::Program;
use crate::solver::search::Context;
use crate::solver::search::plugin::{Method, Plugin, Timing};
use crate::stop::Stop;

pub(super) const PLUGIN: Plugin = Plugin {
    name: "group",
    timing: Timing::BesideTheTree(gap_closer::schedule(HEAD_START), start),
};

const HEAD_START: Work = 1_500;
/// How many elements to reach at level 0, the factor for each further level, and the most.
const FIRST_SIZE: usize = 2_400;
const GROWTH: usize = 4;
const LARGEST_SIZE: usize = 700_000;
/// Steps that the shortest path tries in one unit of work.
const TRIES_A_UNIT: usize = 30;
const LARGEST_BASIS: usize = 64;
/// A basic variable this far from 0 can usually take any short path.
const ROOM: f64 = 10.0;
/// In a larger group few paths end alike, and branching does as well.
const SMALL_GROUP: f64 = 20_000.0;

fn start(context: &Context) -> Option<Box<dyn Method>> {
    if !applies(context.first_relaxation.as_ref()?) {
        return None;
    }
    Some(Box::new(GapCloser::new(run, context)?))
}

/// Whether the basic variables have enough room for this to beat cuts and branching.
pub(in crate::solver) fn applies(relaxation: &Relaxation) -> bool {
    let size = relaxation.basic_columns().count();
    let roomy =
        relaxation.basic_columns().filter(|&column| relaxation.point[column] >= ROOM).count();
    size <= LARGEST_BASIS && roomy > 0 && 2 * roomy >= size
}

/// Looks for solutions that cost at most `target`, harder with each `level`. `None` if the group
/// is too large.
pub(in crate::solver) fn run(
    program: &Program,
    relaxation: &Relaxation,
    target: i128,
    level: u32,
    stop: &Stop,
) -> Option<Findings> {
    let size = FIRST_SIZE * GROWTH.pow(level);
    let mut found = search(program, relaxation, target, size, stop)?;
    let best = found.values.as_ref().map_or(target, |values| program.cost_of(values) - 1);
    if found.bound <= best
        && let Some((loosened, relaxation)) = loosen::loosened(program, relaxation, stop)
        && let Some(more) = search(&loosened, &relaxation, best, size, stop)
    {
        found.bound = found.bound.max(more.bound.min(best + 1));
        found.values =
            more.values.filter(|values| program.cost_of(values) <= best).or(found.values);
        found.work += more.work;
    }
    Some(found)
}

/// What the shortest path shows.
fn search(
    program: &Program,
    relaxation: &Relaxation,
    target: i128,
    size: usize,
    stop: &Stop,
) -> Option<Findings> {
    let (paths, dual_bound) = (Paths::new(program, relaxation)?, &relaxation.dual_bound);
    // Steps that cost nothing join many elements, which makes any group small.
    if !paths.has_free_step() && paths.lattice.order() > SMALL_GROUP {
        return None;
    }
    let cutoff = match dual_bound.gap(target) {
        ..0 => 0,
        gap => length(gap) + 1,
    };
    let (shortest, path, tried) = shortest_path::find(&paths, cutoff, size, stop);
    let values = path.and_then(|path| paths.values(program, &path));
    Some(Findings {
        bound: dual_bound.bound_with(i128::from(shortest) << DROPPED_BITS),
        values: values.filter(|values| program.accepts(values)),
        work: (30 + tried / TRIES_A_UNIT) as Work,
        can_go_further: size * GROWTH <= LARGEST_SIZE,
    })
}
