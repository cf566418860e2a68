//! The bounded knapsack by dynamic programming over an expanding core, after Pisinger.
//!
//! Start from the greedy solution, which takes the packs in order of saving for their weight until
//! one doesn't fit. Then consider in turn adding the next pack left out, and removing the last one
//! taken. A state is dropped if another is no heavier and no dearer, or if the best rate still to
//! come can't bring it within the target.

use super::budget::{Best, Budget};
use crate::solver::program::{Program, wide};

/// Some steps of one variable, taken all or none, away from the bound where the row is lightest.
#[derive(Clone, Copy)]
struct Pack {
    weight: i64,
    cost: i64,
    column: usize,
    steps: i64,
}

#[derive(Clone, Copy)]
struct State {
    /// What is left of the limit. It is negative until enough is removed.
    room: i64,
    cost: i64,
    /// In the list of changes. 0 is the greedy solution.
    change: u32,
}

/// `None` unless the row is an inequality in which every variable trades weight for cost.
pub(super) fn search(program: &Program, mut target: i128, budget: &mut Budget) -> Option<Best> {
    let (mut values, packs) = packs(program)?;
    let (mut room, mut taken) = (program.slacks(&values)[0] as i64, 0);
    while let Some(pack) = packs.get(taken).filter(|pack| pack.weight <= room) {
        values[pack.column] += pack.steps;
        (room, taken) = (room - pack.weight, taken + 1);
    }
    let mut states = vec![State { room, cost: program.cost_of(&values) as i64, change: 0 }];
    // Each change is an earlier one, and the pack that it adds or removes.
    let mut changes: Vec<(u32, u32)> = vec![(0, 0)];
    let (mut core, mut best, mut bound) = (taken..taken, None, i128::MAX);
    loop {
        let last_fitting = states.iter().rev().find(|state| state.room >= 0);
        if let Some(state) = last_fitting.filter(|state| i128::from(state.cost) <= target) {
            (best, target) = (Some(state.change), i128::from(state.cost) - 1);
        }
        let (to_add, to_remove) = (packs.get(core.end), packs[..core.start].last());
        states.retain(|state| can_reach(state, target, to_add, to_remove));
        if states.is_empty() {
            break;
        }
        if !budget.spend(4 * states.len(), (3 * states.len()).max(changes.len() / 4)) {
            bound = program.loosest_bound();
            break;
        }
        let adds = to_add.is_some() && (to_remove.is_none() || core.len() % 2 == 0);
        let pack = if adds { core.end } else { core.start - 1 };
        core = if adds { core.start..pack + 1 } else { pack..core.end };
        let sign = if adds { 1 } else { -1 };
        states = merged(&states, sign * packs[pack].weight, sign * packs[pack].cost, |earlier| {
            changes.push((earlier, pack as u32));
            changes.len() as u32 - 1
        });
    }
    let values = best.map(|mut change| {
        while change != 0 {
            let (earlier, at) = changes[change as usize];
            let pack = packs[at as usize];
            values[pack.column] += if (at as usize) < taken { -pack.steps } else { pack.steps };
            change = earlier;
        }
        values
    });
    Some(Best { bound: bound.min(target + 1), values })
}

/// The lightest values, and packs of 1, 2, 4, ... steps from there, the best rate first.
fn packs(program: &Program) -> Option<(Vec<i64>, Vec<Pack>)> {
    let (mut values, mut packs) = (vec![0; program.column_count()], Vec::new());
    for &(column, coefficient) in &program.rows[0] {
        let (sign, cost, mut left) =
            (coefficient.signum(), program.cost[column], program.upper[column]);
        if sign * cost > 0 || program.row_bounds[0].is_equality() {
            return None;
        }
        values[column] = if sign < 0 { left } else { 0 };
        let mut batch = 1;
        while left > 0 {
            let steps = sign * batch.min(left);
            packs.push(Pack { weight: coefficient * steps, cost: cost * steps, column, steps });
            (left, batch) = (left - steps.abs(), 2 * batch);
        }
    }
    packs.sort_by(|a, b| wide(a.cost, b.weight).cmp(&wide(b.cost, a.weight)));
    Some((values, packs))
}

/// Whether the state costs at most `target` once its room is brought to 0 at the next pack's rate.
fn can_reach(state: &State, target: i128, to_add: Option<&Pack>, to_remove: Option<&Pack>) -> bool {
    let rate = if state.room >= 0 { to_add } else { to_remove };
    rate.is_some_and(|pack| {
        wide(state.room, pack.cost) <= (target - i128::from(state.cost)) * i128::from(pack.weight)
    })
}

/// The states with and without a change, by falling room and so by falling cost.
fn merged(
    states: &[State],
    weight: i64,
    cost: i64,
    mut record: impl FnMut(u32) -> u32,
) -> Vec<State> {
    let change =
        |state: &State| State { room: state.room - weight, cost: state.cost + cost, ..*state };
    let (mut kept, mut changed) =
        (states.iter().copied().peekable(), states.iter().map(change).peekable());
    let mut all: Vec<State> = Vec::with_capacity(2 * states.len());
    loop {
        let order = |state: &State| (state.room, -state.cost);
        let is_changed = changed.peek().map(order) > kept.peek().map(order);
        let Some(state) = (if is_changed { changed.next() } else { kept.next() }) else {
            return all;
        };
        if all.last().is_none_or(|last| state.cost < last.cost) {
            all.push(if is_changed {
                State { change: record(state.change), ..state }
            } else {
                state
            });
        }
    }
}
