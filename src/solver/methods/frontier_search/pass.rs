//! One pass over the layers, with at most some number of states.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::layout::{Key, Layer, Touch};
use crate::solver::lp::{DualBound, FRACTION_BITS};
use crate::solver::program::Program;

/// Losses drop this many bits of the dual bound's fixed point. They round down, so they never
/// overstate.
pub(super) const DROPPED_BITS: u32 = FRACTION_BITS - 8;
/// No allowance is as large, and a few of these times a value or a slack can be added.
pub(super) const PROHIBITIVE: i64 = 1 << 44;
const NO_STEP: u32 = u32::MAX;

/// Values for the columns so far.
#[derive(Clone, Copy)]
struct State {
    key: Key,
    cost: i64,
    loss: i64,
    /// Its last value that is not 0.
    step: u32,
}

struct Step {
    earlier: u32,
    column: u16,
    value: u8,
}

pub(super) struct Pass<'a> {
    program: &'a Program,
    dual_bound: &'a DualBound,
    /// The most loss that a state may have.
    allowance: i64,
    /// No state that was dropped for lack of width had less loss.
    pub least_dropped: Option<i64>,
    width: usize,
    states: Vec<State>,
    /// How many states there were after the last merge.
    merged: usize,
    steps: Vec<Step>,
    positions: FxHashMap<Key, u32>,
    /// How many states it has visited, where a merge counts for several visits.
    pub visits: usize,
}

fn as_loss(fixed: i128) -> i64 {
    (fixed.unsigned_abs() >> DROPPED_BITS).min(PROHIBITIVE as u128) as i64
}

impl<'a> Pass<'a> {
    pub fn new(
        program: &'a Program,
        dual_bound: &'a DualBound,
        allowance: i64,
        width: usize,
    ) -> Self {
        Self {
            program,
            dual_bound,
            allowance,
            least_dropped: None,
            width,
            states: vec![State { key: Key::default(), cost: 0, loss: 0, step: NO_STEP }],
            merged: 1,
            steps: Vec::new(),
            positions: FxHashMap::default(),
            visits: 0,
        }
    }

    /// The memory that it keeps for tracing a solution back.
    pub fn trace_bytes(&self) -> usize {
        size_of_val(&self.steps[..])
    }

    /// Gives each state each value of the layer's column that the rows and the allowance leave.
    pub fn fix(&mut self, layer: &Layer) {
        let column = layer.column;
        let (upper, cost) = (self.program.upper[column], self.program.cost[column]);
        let reduced = self.dual_bound.reduced[column];
        let own_loss =
            |value: i64| as_loss(reduced) * if reduced < 0 { upper - value } else { value };
        let mut children = Vec::new();
        for value in 1..=upper {
            let most_loss = self.allowance - own_loss(value);
            for state in self.states.iter().filter(|state| state.loss <= most_loss) {
                let mut child = State { cost: state.cost + cost * value, ..*state };
                if self.apply(layer, value, own_loss(value), &mut child) {
                    child.step = self.steps.len() as u32;
                    self.steps.push(Step {
                        earlier: state.step,
                        column: column as u16,
                        value: value as u8,
                    });
                    children.push(child);
                }
            }
        }
        self.visits += self.states.len() * (upper as usize + 1);
        let mut states = std::mem::take(&mut self.states);
        if own_loss(0) > 0 || layer.touches.iter().any(|touch| touch.closes) {
            states.retain_mut(|state| self.apply(layer, 0, own_loss(0), state));
        }
        states.append(&mut children);
        self.states = states;
        if self.states.len() > 2 * self.merged.min(self.width) {
            self.merge();
        }
    }

    /// False if the state can't take this value.
    #[inline]
    fn apply(&self, layer: &Layer, value: i64, loss: i64, state: &mut State) -> bool {
        let total = |touch: &Touch, key: &Key| touch.slot.get(key) + touch.coefficient * value;
        if !layer.touches.iter().all(|it| (it.least..=it.most).contains(&total(it, &state.key))) {
            return false;
        }
        state.loss += loss;
        for touch in &layer.touches {
            let total = total(touch, &state.key);
            if touch.closes {
                let slack_loss =
                    as_loss(self.dual_bound.duals[touch.row]).saturating_mul(touch.most - total);
                state.loss = state.loss.saturating_add(slack_loss);
            }
            touch.slot.set(&mut state.key, if touch.closes { 0 } else { total });
        }
        state.loss <= self.allowance
    }

    /// States with the same open totals have the same completions, so the cheapest stands for all.
    fn merge(&mut self) {
        self.visits += 8 * self.states.len();
        self.positions.clear();
        let mut kept = 0;
        for at in 0..self.states.len() {
            let state = self.states[at];
            match self.positions.entry(state.key) {
                Entry::Occupied(found) => {
                    let rival = &mut self.states[*found.get() as usize];
                    if state.cost < rival.cost {
                        *rival = state;
                    }
                }
                Entry::Vacant(free) => {
                    free.insert(kept as u32);
                    self.states[kept] = state;
                    kept += 1;
                }
            }
        }
        self.states.truncate(kept);
        if kept > self.width {
            self.states.select_nth_unstable_by_key(self.width, |state| state.loss);
            let dropped = self.states[self.width].loss;
            self.least_dropped = Some(self.least_dropped.map_or(dropped, |it| it.min(dropped)));
            self.states.truncate(self.width);
        }
        self.merged = self.states.len();
    }

    /// After the last layer, the values of the cheapest state.
    pub fn cheapest(&self) -> Option<Vec<i64>> {
        let mut at = self.states.iter().min_by_key(|state| state.cost)?.step;
        let mut values = vec![0; self.program.column_count()];
        while let Some(step) = self.steps.get(at as usize) {
            values[usize::from(step.column)] = step.value.into();
            at = step.earlier;
        }
        Some(values)
    }
}
