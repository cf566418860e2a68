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
use super::relax::{self, Findings, Relaxation, WHOLE};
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
    let (group, size) = (Group::new(program, relaxation)?, FIRST_SIZE * GROWTH.pow(level));
    let mut found = group.shortest_path(target, size);
    let is_settled = group.is_small() && (found.bound > target || found.values.is_some());
    if !is_settled && !group.paths.has_free_step() {
        group.search_halves(&mut found, known, target, size, stop);
    }

    let best = found.values.as_ref().map_or(target, |values| program.cost_of(values) - 1);
    if found.bound <= best
        && group.is_small()
        && let Some(loosened) = loosen::loosened(program, relaxation)
        && let Ok(relaxation) = relax::solve(&loosened, stop)
        && let Some(group) = Group::new(&loosened, &relaxation)
    {
        let more = group.shortest_path(best, size);
        found.bound = found.bound.max(more.bound.min(best + 1));
        found.values =
            more.values.filter(|values| program.cost_of(values) <= best).or(found.values);
        found.work += more.work + program.relaxation_work();
    }
    Some(found)
}

/// One relaxation with its paths.
struct Group<'a> {
    program: &'a Program,
    relaxation: &'a Relaxation,
    paths: Paths,
}

impl<'a> Group<'a> {
    fn new(program: &'a Program, relaxation: &'a Relaxation) -> Option<Self> {
        Some(Self { program, relaxation, paths: Paths::new(program, relaxation)? })
    }

    /// Whether it has few elements, or free steps that join many: then many paths end alike.
    fn is_small(&self) -> bool {
        self.paths.has_free_step() || self.paths.lattice.order() <= SMALL_GROUP
    }

    fn bound_at(&self, length: u64) -> i128 {
        self.relaxation.certificate.bound_with(i128::from(length) << DROPPED_BITS)
    }

    /// A solution that costs at most `target` has a shorter path than this.
    fn cutoff_for(&self, target: i128) -> u64 {
        match self.relaxation.certificate.allowance(target) {
            ..0 => 0,
            allowance => length(allowance) + 1,
        }
    }

    /// What the shortest path shows. In a group that is not small, only the relaxation's bound.
    fn shortest_path(&self, target: i128, size: usize) -> Findings {
        let Self { program, relaxation, paths } = self;
        let mut found = Findings {
            bound: self.bound_at(0),
            values: None,
            obstacle: None,
            work: 30,
            can_go_further: size * GROWTH <= LARGEST_SIZE,
        };
        if !self.is_small() {
            return found;
        }
        let (shortest, path, tried) = shortest_path::find(paths, self.cutoff_for(target), size);
        found.bound = self.bound_at(shortest);
        found.work += (tried / TRIES_A_STEP) as u64;
        if let Some(path) = path
            && let Some(values) = paths.values(program, relaxation, &path)
        {
            found.obstacle = switched(program, relaxation, &values);
            found.values = if program.accepts(&values) {
                Some(values)
            } else {
                let directions = paths.free_directions(program, relaxation, &path, &values);
                slide::into_bounds(program, values, &directions)
            };
        }
        found
    }

    /// Adds what trying every short path shows. No step may be free.
    fn search_halves(
        &self,
        found: &mut Findings,
        known: i128,
        target: i128,
        size: usize,
        stop: &Stop,
    ) {
        let Self { program, relaxation, paths } = self;
        let (likely, mut best) = (self.cutoff_for(known.max(found.bound) - 1), target);
        let visit = |path: &[usize]| {
            let values = paths.values(program, relaxation, path)?;
            let cost = program.accepts(&values).then(|| program.cost_of(&values));
            if let Some(cost) = cost.filter(|&cost| cost <= best) {
                (best, found.values) = (cost - 1, Some(values));
            } else if found.obstacle.is_none() {
                found.obstacle = switched(program, relaxation, &values);
            }
            Some(self.cutoff_for(best))
        };
        let (covered, work) =
            halves::search(paths, likely, self.cutoff_for(target), size, stop, visit);
        found.work += work;
        found.bound = found.bound.max(self.bound_at(covered).min(best.saturating_add(1)));
    }
}

/// A 0/1 variable that `values` change. The rows that it switches are often not the tight ones, so
/// the group takes the change for cheap.
fn switched(program: &Program, relaxation: &Relaxation, values: &[i64]) -> Option<usize> {
    (0..program.width()).find(|&at| {
        program.upper[at] == 1 && (values[at] as f64 - relaxation.point[at]).abs() > WHOLE
    })
}
