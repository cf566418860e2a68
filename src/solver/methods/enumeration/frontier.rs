//! The partial solutions that are still worth completing.

use super::layer::{Layer, Residual, Touch};
use super::schedule::Schedule;

const NONE: u32 = u32::MAX;

/// A partial solution, apart from its residuals.
#[derive(Clone, Copy)]
struct State {
    /// The least excess of any completion.
    excess: i64,
    cost: i64,
    /// Of its residuals.
    hash: u64,
    last_step: u32,
}

/// A variable above its lower bound, after an earlier such choice.
struct Step {
    earlier: u32,
    column: u32,
    steps: u32,
}

pub(super) struct Frontier<'a> {
    schedule: &'a Schedule,
    width: usize,
    states: Vec<State>,
    /// The residuals of each state, one after another.
    residuals: Vec<Residual>,
    trace: Vec<Step>,
    buckets: Vec<u32>,
    size_when_merged: usize,
    /// No solution that was dropped for lack of width has less excess.
    pub least_dropped: Option<i64>,
}

impl<'a> Frontier<'a> {
    pub fn new(schedule: &'a Schedule, width: usize) -> Self {
        let start = State { excess: schedule.first_excess, cost: 0, hash: 0, last_step: NONE };
        Self {
            schedule,
            width,
            states: if start.excess <= schedule.gap { vec![start] } else { Vec::new() },
            residuals: vec![0; schedule.slots],
            trace: Vec::new(),
            buckets: Vec::new(),
            size_when_merged: 1,
            least_dropped: None,
        }
    }

    pub fn len(&self) -> usize {
        self.states.len()
    }

    /// The memory that it has come to need.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.trace[..])
            + self.states.capacity() * size_of::<State>()
            + self.residuals.capacity() * size_of::<Residual>()
    }

    /// Replaces each state by one for each value of the variable that it can afford.
    /// Returns about how many residuals it updated.
    pub fn fix(&mut self, layer: &Layer) -> usize {
        let updates =
            self.states.len() * (layer.touches.len() + 1) * (layer.range as usize + 3) / 4;
        (0..self.states.len()).rev().for_each(|at| self.expand(at, layer));
        if layer.ends_row || 2 * self.states.len() > 3 * self.size_when_merged.max(8) {
            self.merge();
            self.narrow();
            self.size_when_merged = self.states.len();
        }
        updates
    }

    /// Adds the state's children at the end. The child with no steps takes its place.
    #[inline]
    fn expand(&mut self, at: usize, layer: &Layer) {
        let (schedule, state) = (self.schedule, self.states[at]);
        let (touches, tables) = (&schedule.touches[layer.touches.clone()], &schedule.tables[..]);
        let place = at * schedule.slots..(at + 1) * schedule.slots;
        let residuals = &self.residuals[place.clone()];
        let looked_ahead =
            touches.iter().map(|touch| tables[touch.before.entry(residuals[touch.slot].into())]);
        let certain = state.excess - looked_ahead.fold(0, i64::wrapping_add);
        let excess_at = |residuals: &[Residual], steps: i64| {
            row_excess(touches, tables, residuals, steps)
                .map(|excess| certain + layer.excess.at(steps) + excess)
        };
        for steps in 1..=layer.range {
            match excess_at(&self.residuals[place.clone()], steps) {
                Ok(excess) if excess <= schedule.gap => self.add_child(at, layer, steps, excess),
                Err(touch) if touch.takes.slope > 0 => break,
                _ => {}
            }
        }
        match excess_at(&self.residuals[place.clone()], 0) {
            Ok(excess) if excess <= schedule.gap => {
                let hash = take(touches, &mut self.residuals[place], 0, state.hash);
                self.states[at] = State { excess, hash, ..state };
            }
            _ => self.remove(at),
        }
    }

    fn add_child(&mut self, parent: usize, layer: &Layer, steps: i64, excess: i64) {
        let (state, stride) = (self.states[parent], self.schedule.slots);
        let (column, last_step) = (layer.column as u32, self.trace.len() as u32);
        self.trace.push(Step { earlier: state.last_step, column, steps: steps as u32 });
        self.residuals.extend_from_within(parent * stride..(parent + 1) * stride);
        let touches = &self.schedule.touches[layer.touches.clone()];
        let hash =
            take(touches, &mut self.residuals[self.states.len() * stride..], steps, state.hash);
        self.states.push(State { excess, cost: state.cost + layer.cost * steps, hash, last_step });
    }

    /// Moves the last state into the place of this one.
    fn remove(&mut self, at: usize) {
        let stride = self.schedule.slots;
        self.states.swap_remove(at);
        self.residuals.copy_within(self.states.len() * stride.., at * stride);
        self.residuals.truncate(self.states.len() * stride);
    }

    /// Keeps the cheapest of the states that leave the same residuals: they have the same completions.
    fn merge(&mut self) {
        let stride = self.schedule.slots;
        self.buckets.clear();
        self.buckets.resize((2 * self.states.len() + 2).next_power_of_two(), NONE);
        let (mask, mut at) = (self.buckets.len() - 1, 0);
        while let Some(&state) = self.states.get(at) {
            let residuals = |at: usize| &self.residuals[at * stride..][..stride];
            let is_other = |other: u32| {
                other != NONE
                    && (self.states[other as usize].hash != state.hash
                        || residuals(other as usize) != residuals(at))
            };
            let mut bucket = (state.hash >> 32) as usize & mask;
            while is_other(self.buckets[bucket]) {
                bucket = (bucket + 1) & mask;
            }
            if self.buckets[bucket] == NONE {
                self.buckets[bucket] = at as u32;
                at += 1;
                continue;
            }
            let twin = self.buckets[bucket] as usize;
            if state.cost < self.states[twin].cost {
                self.states[twin] = state;
                self.residuals.copy_within(at * stride..(at + 1) * stride, twin * stride);
            }
            self.remove(at);
        }
    }

    /// Keeps the `width` states of least excess.
    fn narrow(&mut self) {
        if self.states.len() <= self.width {
            return;
        }
        let mut excesses: Vec<i64> = self.states.iter().map(|state| state.excess).collect();
        let least_dropped = *excesses.select_nth_unstable(self.width).1;
        self.least_dropped =
            Some(self.least_dropped.map_or(least_dropped, |earlier| earlier.min(least_dropped)));
        let mut ties_kept =
            excesses[..self.width].iter().filter(|&&excess| excess == least_dropped).count();
        for at in (0..self.states.len()).rev() {
            let excess = self.states[at].excess;
            if excess == least_dropped && ties_kept > 0 {
                ties_kept -= 1;
            } else if excess >= least_dropped {
                self.remove(at);
            }
        }
    }

    /// The lower bounds raised to the cheapest state's values, once every variable is fixed.
    pub fn cheapest(&self, mut values: Vec<i64>) -> Option<Vec<i64>> {
        let state = self.states.iter().min_by_key(|state| state.cost)?;
        let earlier = |step: &&Step| self.trace.get(step.earlier as usize);
        for step in std::iter::successors(self.trace.get(state.last_step as usize), earlier) {
            values[step.column as usize] += i64::from(step.steps);
        }
        Some(values)
    }
}

/// The residual left after the variable takes its part. Both are far too small to wrap.
fn room_left(touch: &Touch, residuals: &[Residual], steps: i64) -> i64 {
    i64::from(residuals[touch.slot]).wrapping_sub(touch.takes.at(steps))
}

/// The least excess that the touched rows cause from here on, or a row that has no residual.
fn row_excess<'t>(
    touches: &'t [Touch],
    tables: &[i64],
    residuals: &[Residual],
    steps: i64,
) -> Result<i64, &'t Touch> {
    touches.iter().try_fold(0_i64, |excess, touch| {
        let left = room_left(touch, residuals, steps);
        if left < 0 {
            return Err(touch);
        }
        let kept = left.min(touch.later);
        let ahead = tables[touch.after.entry(kept)];
        Ok(excess.wrapping_add(touch.dual.wrapping_mul(left - kept)).wrapping_add(ahead))
    })
}

/// Takes the variable's part off the residuals, and returns their new hash.
fn take(touches: &[Touch], residuals: &mut [Residual], steps: i64, hash: u64) -> u64 {
    touches.iter().fold(hash, |hash, touch| {
        let kept = room_left(touch, residuals, steps).min(touch.later) as Residual;
        let before = std::mem::replace(&mut residuals[touch.slot], kept);
        let taken = u64::from(before).wrapping_sub(kept.into());
        hash.wrapping_add(touch.salt.wrapping_mul(taken))
    })
}
