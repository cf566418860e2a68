//! Gomory's group relaxation: drop the bounds of the basic variables, but keep them whole.
//!
//! What is left is a shortest path in a finite group, with a step for each other variable and
//! each slack, priced at its reduced cost. The path's length adds to the certified bound. If the
//! basic variables then land within their bounds, as large counts do, it is the optimum.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::lattice::{Element, Lattice};
use crate::solver::program::{Program, RowKind};
use crate::solver::relax::{Certificate, Relaxation};
use crate::solver::tune;

const LARGEST_BASIS: usize = 64;
const MOST_STEPS_TRIED: usize = 2_000_000;
/// Lengths drop this many bits of the certificate's fixed point, and its noise with them.
const DROPPED_BITS: u32 = 36;
/// Longer steps are shortened to this, which only weakens the bound, so that sums fit.
const LONGEST: u64 = 1 << 61;

pub(super) struct Found {
    pub bound: i128,
    /// The path's values. They may break bounds.
    pub values: Option<Vec<i64>>,
}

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

/// Whether the basic variables have enough room for this to beat cuts and branching.
pub(super) fn applies(program: &Program, relaxation: &Relaxation) -> bool {
    let columns = &relaxation.basis.columns;
    let room = tune("room", 10.0);
    let has_room = |&&column: &&usize| relaxation.point[column] >= room && program.upper[column] > 0;
    columns.len() <= LARGEST_BASIS && columns.iter().filter(has_room).count() * 2 >= columns.len().max(1)
}

/// Solves the relaxation, as far as solutions that cost at most `target` are concerned.
pub(super) fn relax(program: &Program, relaxation: &Relaxation, target: i128) -> Option<Found> {
    let Relaxation { basis, certificate, .. } = relaxation;
    let mut positions = vec![None; program.rows.len()];
    basis.rows.iter().enumerate().for_each(|(position, &row)| positions[row] = Some(position));
    let tight = |column: usize| program.columns[column].iter().filter_map(|&(row, size)| Some((positions[row]?, size)));
    let mut matrix = vec![vec![0; basis.columns.len()]; basis.rows.len()];
    for (at, &column) in basis.columns.iter().enumerate() {
        tight(column).for_each(|(position, size)| matrix[position][at] = size);
    }
    let lattice = Lattice::new(matrix)?;

    let length = |cost: i128| (cost.unsigned_abs() >> DROPPED_BITS).min(LONGEST.into()) as u64;
    let mut steps = Vec::new();
    for (column, &resting) in basis.resting.iter().enumerate() {
        let Some(resting) = resting else { continue };
        let (cost, upper) = (certificate.reduced[column], program.upper[column]);
        let by = if resting == upper { -1 } else { 1 };
        // The certificate prices distance from the favoured bound. From anywhere else it is free.
        let is_priced = resting == if cost >= 0 { 0 } else { upper };
        let element = lattice.element(tight(column).map(|(at, size)| (at, i128::from(size * by))));
        let length = if is_priced { length(cost) } else { 0 };
        steps.push(Step { element, length, change: Change::Variable { column, by } });
    }
    for (at, &row) in basis.rows.iter().enumerate().filter(|it| program.heads[*it.1].kind != RowKind::Equality) {
        let (element, length) = (lattice.element([(at, 1)].into_iter()), length(certificate.duals[row]));
        steps.push(Step { element, length, change: Change::Slack { row } });
    }
    steps.retain(|step| step.element != 0);
    steps.sort_by_key(|step| step.length);

    let mut values: Vec<i64> = basis.resting.iter().map(|bound| bound.unwrap_or(0)).collect();
    let slacks = program.slacks(&values);
    let goal = lattice.element(basis.rows.iter().map(|&row| slacks[row]).enumerate());
    let (shortest, path) = shortest_path(&lattice, &steps, goal, length(certificate.allowance(target)) + 1);
    let bound = Certificate::round_up(certificate.bound.checked_add(i128::from(shortest) << DROPPED_BITS)?);
    let Some(path) = path else { return Some(Found { bound, values: None }) };

    let mut left_slack = vec![0; program.rows.len()];
    for step in path {
        match step.change {
            Change::Variable { column, by } => values[column] += by,
            Change::Slack { row } => left_slack[row] += 1,
        }
    }
    // The second pass removes the rounding error of the first.
    for _ in 0..2 {
        let slacks: Vec<i128> = program.slacks(&values).iter().zip(&left_slack).map(|(is, due)| is - due).collect();
        for (&column, change) in basis.columns.iter().zip(basis.changes_to_meet(&slacks)) {
            values[column] += change.round().clamp(-1e15, 1e15) as i64;
        }
    }
    Some(Found { bound, values: Some(values) })
}

/// Dijkstra's algorithm from both ends. Steps commute, so one tree serves as both, and it only
/// grows to half the length. Returns a length that no path to `goal` is below, at most `cutoff`,
/// and the shortest path found below the cutoff.
fn shortest_path<'s>(lattice: &Lattice, steps: &'s [Step], goal: Element, cutoff: u64) -> (u64, Option<Vec<&'s Step>>) {
    if goal == 0 {
        return (0, Some(Vec::new()));
    }
    // For each element reached, its distance and the last step there.
    let mut tree: FxHashMap<Element, (u64, usize)> = FxHashMap::default();
    tree.insert(0, (0, 0));
    // Of equal distances the fewest steps go first, which keeps paths of free steps short.
    let mut queue = BinaryHeap::from([Reverse((0_u64, 0_u32, 0))]);
    let (mut best, mut meeting, mut tried, mut proven) = (cutoff, None, 0, u64::MAX);
    while let Some(Reverse((distance, depth, element))) = queue.pop() {
        if 2 * distance >= best || tried > MOST_STEPS_TRIED {
            proven = 2 * distance;
            break;
        }
        if tree[&element].0 < distance {
            continue;
        }
        let remaining = lattice.subtract(goal, element);
        for (index, step) in steps.iter().enumerate() {
            let further = distance + step.length;
            if further >= best {
                break;
            }
            tried += 1;
            let other = lattice.subtract(remaining, step.element);
            if let Some(&(rest, _)) = tree.get(&other).filter(|it| further + it.0 < best) {
                (best, meeting) = (further + rest, Some((element, step, other)));
            }
            if 2 * further < best {
                let next = lattice.add(element, step.element);
                match tree.entry(next) {
                    Entry::Occupied(known) if known.get().0 <= further => continue,
                    entry => entry.insert_entry((further, index)),
                };
                queue.push(Reverse((further, depth + 1, next)));
            }
        }
    }
    let path = meeting.map(|(near, bridge, far)| {
        let mut path = vec![bridge];
        for mut element in [near, far] {
            while element != 0 {
                let step = &steps[tree[&element].1];
                element = lattice.subtract(element, step.element);
                path.push(step);
            }
        }
        path
    });
    (best.min(proven), path)
}
