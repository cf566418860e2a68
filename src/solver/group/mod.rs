//! Gomory's group relaxation, for large counts: drop the bounds of the basic variables, but keep
//! them whole.
//!
//! What is left is a path in a finite group, with a step for each other variable and each slack,
//! priced at its reduced cost. A path's length adds to the certified bound. If the basic variables
//! then land within their bounds, as large counts mostly do, the path is a solution.

mod halves;
mod lattice;
mod loosen;
mod paths;
mod shortest_path;
mod slide;

use self::paths::{DROPPED_BITS, Paths, length};
use super::program::Program;
use super::relax::{self, Certificate, Findings, Relaxation, WHOLE};
use crate::stop::Stop;

/// How many halves of paths to hold at level 0, the factor for each further level, and the most.
const FIRST_SIZE: usize = 2_400;
const GROWTH: usize = 4;
const LARGEST_SIZE: usize = 700_000;
/// Steps that the shortest path tries in one unit of work.
const TRIES_A_STEP: usize = 30;
const LARGEST_BASIS: usize = 64;
/// A basic variable this far from 0 can usually take any short path.
const ROOM: f64 = 10.0;
/// In a group up to this size many paths end alike, and merging them is what pays.
const SMALL_GROUP: f64 = 20_000.0;

/// Whether the basic variables have enough room for this to beat cuts and branching.
pub(super) fn applies(relaxation: &Relaxation) -> bool {
    let columns = &relaxation.basis.columns;
    let roomy = columns.iter().filter(|&&column| relaxation.point[column] >= ROOM).count();
    columns.len() <= LARGEST_BASIS && roomy > 0 && 2 * roomy >= columns.len()
}

/// Looks for solutions that cost at most `target`, harder with each `level`. None costs less
/// than `known`.
pub(super) fn relax(
    program: &Program,
    relaxation: &Relaxation,
    known: i128,
    target: i128,
    level: u32,
    stop: &Stop,
) -> Option<Findings> {
    let paths = Paths::new(program, relaxation)?;
    let mut found =
        search(program, relaxation, &paths, Large::SearchFrom(known), target, level, stop);
    let best = found.values.as_ref().map_or(target, |values| program.cost_of(values) - 1);
    if found.bound <= best
        && suits_shortest_path(&paths)
        && let Some(loosened) = loosen::loosened(program, relaxation)
        && let Ok(relaxation) = relax::solve(&loosened, stop)
        && let Some(paths) = Paths::new(&loosened, &relaxation)
    {
        let more = search(&loosened, &relaxation, &paths, Large::Skip, best, level, stop);
        found.bound = found.bound.max(more.bound.min(best + 1));
        found.values =
            more.values.filter(|values| program.cost_of(values) <= best).or(found.values);
        found.work += more.work + program.relaxation_work();
    }
    Some(found)
}

/// What to do where the shortest path is not enough.
enum Large {
    /// Search all paths, but for those that cost less than this.
    SearchFrom(i128),
    Skip,
}

fn suits_shortest_path(paths: &Paths) -> bool {
    paths.has_free_step() || paths.lattice.order() <= SMALL_GROUP
}

fn search(
    program: &Program,
    relaxation: &Relaxation,
    paths: &Paths,
    large: Large,
    target: i128,
    level: u32,
    stop: &Stop,
) -> Findings {
    let certificate = &relaxation.certificate;
    let values_of = |path: &[usize]| paths.values(program, relaxation, path);
    let bound_at = |length: u64| {
        Certificate::round_up(certificate.bound.saturating_add(i128::from(length) << DROPPED_BITS))
    };
    let cutoff_for = |target: i128| match certificate.allowance(target) {
        ..0 => 0,
        allowance => length(allowance) + 1,
    };

    let size = FIRST_SIZE * GROWTH.pow(level);
    let has_free_step = paths.has_free_step();
    let mut found = Findings {
        bound: certificate.whole_bound(),
        values: None,
        obstacle: None,
        work: 30,
        can_go_further: size * GROWTH <= LARGEST_SIZE,
    };
    if suits_shortest_path(paths) {
        let (shortest, path, tried) = shortest_path::find(paths, cutoff_for(target), size);
        found.bound = bound_at(shortest);
        found.work += (tried / TRIES_A_STEP) as u64;
        if let Some((values, path)) = path.and_then(|path| Some((values_of(&path)?, path))) {
            found.obstacle = switched(program, relaxation, &values);
            let is_stuck = has_free_step && !program.accepts(&values);
            let directions = if is_stuck {
                paths.free_directions(program, relaxation, &path, &values)
            } else {
                Vec::new()
            };
            found.values = slide::into_bounds(program, values, &directions);
        }
        let is_settled = found.bound > target || found.values.is_some();
        if has_free_step || is_settled {
            return found;
        }
    }
    let Large::SearchFrom(known) = large else { return found };
    let shortest = cutoff_for(known.max(found.bound) - 1);
    let mut best = target;
    let (covered, work) = halves::search(paths, shortest, cutoff_for(target), size, stop, |path| {
        let values = values_of(path)?;
        if program.accepts(&values) && program.cost_of(&values) <= best {
            best = program.cost_of(&values) - 1;
            found.values = Some(values);
        } else if found.obstacle.is_none() {
            found.obstacle = switched(program, relaxation, &values);
        }
        Some(cutoff_for(best))
    });
    found.work += work;
    found.bound = found.bound.max(bound_at(covered).min(best.saturating_add(1)));
    found
}

/// A 0/1 variable that `values` change. The rows that it switches are often not the tight ones, so
/// the group takes the change for cheap.
fn switched(program: &Program, relaxation: &Relaxation, values: &[i64]) -> Option<usize> {
    (0..program.width()).find(|&at| {
        program.upper[at] == 1 && (values[at] as f64 - relaxation.point[at]).abs() > WHOLE
    })
}
