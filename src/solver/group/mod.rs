//! Gomory's group relaxation, for large counts: drop the bounds of the basic variables, but keep
//! them whole.
//!
//! What is left is a path in a finite group, with a step for each other variable and each slack,
//! priced at its reduced cost. A path's length adds to the certified bound. If the basic variables
//! then land within their bounds, as large counts mostly do, the path is a solution.

mod halves;
mod lattice;
mod shortest_path;

use self::lattice::{Element, Lattice};
use super::program::{Program, RowKind};
use super::relax::{Certificate, Findings, Relaxation, WHOLE};
use crate::stop::Stop;

/// How many halves of paths to hold at level 0, the factor for each further level, and the most.
const FIRST_SIZE: usize = 6_000;
const GROWTH: usize = 4;
const LARGEST_SIZE: usize = 1_600_000;
/// Steps that the shortest path tries in one unit of work.
const TRIES_A_STEP: usize = 30;
const LARGEST_BASIS: usize = 64;
/// A basic variable this far from 0 can usually take any short path.
const ROOM: f64 = 10.0;
/// In a group up to this size many paths end alike, and merging them is what pays.
const SMALL_GROUP: f64 = 20_000.0;
/// Lengths drop this many bits of the certificate's fixed point, and its noise with them.
const DROPPED_BITS: u32 = 36;
/// Longer steps are shortened to this, which only weakens the bound, so that sums fit.
const LONGEST: u64 = 1 << 61;

/// Moving a variable by one unit, or leaving a unit of slack in a tight row.
struct Step {
    element: Element,
    length: u64,
    change: Change,
}

#[derive(Clone, Copy)]
enum Change {
    Variable { column: usize, by: i64 },
    Slack { row: usize },
}

/// Steps, shortest first, and the element that they must add up to.
struct Paths {
    lattice: Lattice,
    steps: Vec<Step>,
    goal: Element,
}

/// Whether the basic variables have enough room for this to beat cuts and branching.
pub(super) fn applies(relaxation: &Relaxation) -> bool {
    let columns = &relaxation.basis.columns;
    let roomy = columns.iter().filter(|&&column| relaxation.point[column] >= ROOM).count();
    columns.len() <= LARGEST_BASIS && roomy > 0 && 2 * roomy >= columns.len()
}

/// Looks for solutions that cost at most `target`, harder with each `level`.
pub(super) fn relax(
    program: &Program,
    relaxation: &Relaxation,
    target: i128,
    level: u32,
    stop: &Stop,
) -> Option<Findings> {
    let certificate = &relaxation.certificate;
    let paths = Paths::new(program, relaxation)?;
    let values_of = |path: &[usize]| paths.values(program, relaxation, path);
    let bound_at = |length: u64| {
        Certificate::round_up(certificate.bound.saturating_add(i128::from(length) << DROPPED_BITS))
    };
    let cutoff_for = |target: i128| match certificate.allowance(target) {
        ..0 => 0,
        allowance => length(allowance) + 1,
    };

    let size = FIRST_SIZE * GROWTH.pow(level);
    let has_free_step = paths.steps.first().is_some_and(|step| step.length == 0);
    let mut found = Findings {
        bound: certificate.whole_bound(),
        values: None,
        obstacle: None,
        work: 30,
        can_go_further: size * GROWTH <= LARGEST_SIZE,
    };
    if has_free_step || paths.lattice.order() <= SMALL_GROUP {
        let (shortest, path, tried) = shortest_path::find(&paths, cutoff_for(target), size);
        (found.bound, found.values) = (bound_at(shortest), path.and_then(|path| values_of(&path)));
        found.work += (tried / TRIES_A_STEP) as u64;
        let is_settled =
            found.bound > target || found.values.as_ref().is_some_and(|it| program.accepts(it));
        found.obstacle =
            found.values.as_ref().and_then(|values| switched(program, relaxation, values));
        if has_free_step || is_settled {
            return Some(found);
        }
    }
    let mut best = target;
    let (covered, work) = halves::search(&paths, cutoff_for(target), size, stop, |path| {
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
    Some(found)
}

/// A 0/1 variable that `values` change. The rows that it switches are often not the tight ones, so
/// the group takes the change for cheap.
fn switched(program: &Program, relaxation: &Relaxation, values: &[i64]) -> Option<usize> {
    (0..program.width()).find(|&at| {
        program.upper[at] == 1 && (values[at] as f64 - relaxation.point[at]).abs() > WHOLE
    })
}

fn length(cost: i128) -> u64 {
    (cost.unsigned_abs() >> DROPPED_BITS).min(LONGEST.into()) as u64
}

impl Paths {
    fn new(program: &Program, Relaxation { basis, certificate, .. }: &Relaxation) -> Option<Self> {
        let mut positions = vec![None; program.rows.len()];
        basis.rows.iter().enumerate().for_each(|(position, &row)| positions[row] = Some(position));
        let tight = |column: usize| {
            program.columns[column].iter().filter_map(|&(row, size)| Some((positions[row]?, size)))
        };
        let mut matrix = vec![vec![0; basis.columns.len()]; basis.rows.len()];
        for (at, &column) in basis.columns.iter().enumerate() {
            tight(column).for_each(|(position, size)| matrix[position][at] = size);
        }
        let lattice = Lattice::new(matrix)?;

        let mut steps = Vec::new();
        for (column, &resting) in basis.resting.iter().enumerate() {
            let Some(resting) = resting else { continue };
            let (cost, upper) = (certificate.reduced[column], program.upper[column]);
            let by = if resting == upper { -1 } else { 1 };
            // Only distance from the favoured bound is priced. Free steps one way reach every
            // element that steps the other way do, since the group is finite.
            let is_priced = resting == if cost >= 0 { 0 } else { upper };
            let element =
                lattice.element(tight(column).map(|(at, size)| (at, i128::from(size * by))));
            let length = if is_priced { length(cost) } else { 0 };
            steps.push(Step { element, length, change: Change::Variable { column, by } });
        }
        for (at, &row) in basis.rows.iter().enumerate() {
            if program.heads[row].kind != RowKind::Equality {
                let (element, length) =
                    (lattice.element([(at, 1)].into_iter()), length(certificate.duals[row]));
                steps.push(Step { element, length, change: Change::Slack { row } });
            }
        }
        steps.sort_by_key(|step| step.length);
        let slacks = program.slacks(&basis.resting_values());
        let goal = lattice.element(basis.rows.iter().map(|&row| slacks[row]).enumerate());
        Some(Self { lattice, steps, goal })
    }

    /// All variables' values after the steps at these positions. Floats find the basic ones, and
    /// integers confirm them: `None` if that fails.
    fn values(
        &self,
        program: &Program,
        relaxation: &Relaxation,
        path: &[usize],
    ) -> Option<Vec<i64>> {
        const MOST_PASSES: usize = 4;
        const FARTHEST: f64 = 1e15;
        let basis = &relaxation.basis;
        let (mut values, mut left_slack) = (basis.resting_values(), vec![0; program.rows.len()]);
        for &step in path {
            match self.steps[step].change {
                Change::Variable { column, by } => values[column] += by,
                Change::Slack { row } => left_slack[row] += 1,
            }
        }
        for _ in 0..MOST_PASSES {
            let mut slacks = program.slacks(&values);
            slacks.iter_mut().zip(&left_slack).for_each(|(slack, left)| *slack -= left);
            if basis.rows.iter().all(|&row| slacks[row] == 0) {
                return Some(values);
            }
            for (&column, change) in basis.columns.iter().zip(basis.changes_to_meet(&slacks)) {
                values[column] += change.round().clamp(-FARTHEST, FARTHEST) as i64;
            }
        }
        None
    }
}
