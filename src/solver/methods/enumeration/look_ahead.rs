//! Look-ahead tables, by Lagrangian decomposition: for each row and layer, the least excess that the
//! row can still cause, by residual.
//!
//! Each variable's excess is shared out among its rows, and each row is then a small knapsack.
//! Invariant: a value's shares add up to no more than its excess, so the rows' sum is a valid bound.
//! Min-marginal averaging improves the shares. If `x = 1` costs one row 6 and another 0 at best,
//! moving 3 across lets both rows see an excess.

use super::layer::{Layer, PROHIBITIVE, Table, Touch};
use crate::stop::Stop;

/// A row that can be in more states than this gets no tables.
const LONGEST_TABLE: i64 = 128;
/// Far above any sum of shares, and so far below overflow that the sums here can't wrap.
const UNREACHED: i64 = 1 << 44;

struct LookAhead<'a> {
    touches: &'a [Touch],
    /// For each touch, where its shares start, one for each value.
    share_starts: Vec<usize>,
    shares: Vec<i64>,
    /// The least excess from a point on, and the least up to it, in the same layout.
    ahead: Vec<i64>,
    behind: Vec<i64>,
}

/// All tables, with each touch told where its own are, and the least excess that they foresee.
pub(super) fn tables(
    layers: &[Layer],
    touches: &mut [Touch],
    slots: usize,
    sweeps: usize,
    stop: &Stop,
) -> (Vec<i64>, i64) {
    let (length, entrances) = lay_out(layers, touches, slots);
    let mut look_ahead = LookAhead::new(layers, touches, length);
    layers.iter().rev().for_each(|layer| look_ahead.pull_back(layer));
    let mut marginals = Vec::new();
    for _ in stop.until_due(0..sweeps) {
        look_ahead.behind.resize(length, 0);
        for layer in layers {
            look_ahead.average_marginals(layer, &mut marginals);
            look_ahead.push_on(layer);
        }
        for layer in layers.iter().rev() {
            look_ahead.average_marginals(layer, &mut marginals);
            look_ahead.pull_back(layer);
        }
    }
    let foreseen = entrances.iter().map(|&at| look_ahead.ahead[at]).sum();
    (look_ahead.ahead, foreseen)
}

/// Gives each row a table between any two of its layers, for just the residuals that it can have
/// there. Returns their total length, and the one entry of each row's first table.
fn lay_out(layers: &[Layer], touches: &mut [Touch], slots: usize) -> (usize, Vec<usize>) {
    let mut latest: Vec<Option<Table>> = vec![None; slots];
    let (mut length, mut entrances) = (1, Vec::new());
    let mut table = |lowest: i64, highest: i64| {
        let start = length;
        length += (highest - lowest + 1) as usize;
        Table { start, lowest, highest }
    };
    for layer in layers {
        for touch in &mut touches[layer.touches.clone()] {
            let ends = [touch.takes.at(0), touch.takes.at(layer.range)];
            let (least_taken, most_taken) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
            touch.before = latest[touch.slot].unwrap_or_else(|| {
                let states = (-least_taken).min(most_taken + touch.later);
                let first = if states < LONGEST_TABLE { table(0, 0) } else { Table::NONE };
                entrances.push(first.start);
                first
            });
            if touch.before != Table::NONE {
                let highest = (touch.before.highest - least_taken).min(touch.later);
                touch.after = table((touch.before.lowest - most_taken).max(0), highest);
            }
            latest[touch.slot] = (touch.later > 0).then_some(touch.after);
        }
    }
    (length, entrances)
}

/// Calls `visit` for each residual that allows `steps`: with its entry, the entry that it leads to,
/// and the excess from the slack that becomes certain.
fn for_each_move(touch: &Touch, steps: usize, mut visit: impl FnMut(usize, usize, i64)) {
    let taken = touch.takes.at(steps as i64);
    for residual in touch.before.lowest.max(taken)..touch.before.highest + 1 {
        let left = residual.wrapping_sub(taken);
        let kept = left.min(touch.later);
        visit(
            touch.before.entry(residual),
            touch.after.entry(kept),
            touch.dual.wrapping_mul(left.wrapping_sub(kept)),
        );
    }
}

impl<'a> LookAhead<'a> {
    /// Starts from equal shares.
    fn new(layers: &[Layer], touches: &'a [Touch], length: usize) -> Self {
        let (mut share_starts, mut shares) = (Vec::with_capacity(touches.len()), Vec::new());
        for layer in layers {
            let own = &touches[layer.touches.clone()];
            let sharers =
                own.iter().filter(|touch| touch.before != Table::NONE).count().max(1) as i64;
            for _ in own {
                share_starts.push(shares.len());
                shares.extend((0..=layer.range).map(|steps| layer.excess.at(steps) / sharers));
            }
        }
        Self { touches, share_starts, shares, ahead: vec![0; length], behind: Vec::new() }
    }

    /// The layer's touches that have tables, each with its position.
    fn tabled(&self, layer: &Layer) -> impl Iterator<Item = (&'a Touch, usize)> + use<'a> {
        let touches = self.touches;
        layer
            .touches
            .clone()
            .map(move |at| (&touches[at], at))
            .filter(|entry| entry.0.before != Table::NONE)
    }

    fn pull_back(&mut self, layer: &Layer) {
        for (touch, at) in self.tabled(layer) {
            let (ahead, shares) = (&mut self.ahead, &self.shares[self.share_starts[at]..]);
            ahead[touch.before.entries()].fill(UNREACHED);
            for (steps, &share) in shares[..=layer.range as usize].iter().enumerate() {
                for_each_move(touch, steps, |from, to, slack| {
                    ahead[from] =
                        ahead[to].wrapping_add(slack).wrapping_add(share).min(ahead[from]);
                });
            }
        }
    }

    fn push_on(&mut self, layer: &Layer) {
        for (touch, at) in self.tabled(layer) {
            let (behind, shares) = (&mut self.behind, &self.shares[self.share_starts[at]..]);
            behind[touch.after.entries()].fill(UNREACHED);
            for (steps, &share) in shares[..=layer.range as usize].iter().enumerate() {
                for_each_move(touch, steps, |from, to, slack| {
                    behind[to] =
                        behind[from].wrapping_add(slack).wrapping_add(share).min(behind[to]);
                });
            }
        }
    }

    /// Moves shares between the rows until each puts the same excess on each value. The sum of a
    /// value's shares stays as it is, or falls by a rounding.
    fn average_marginals(&mut self, layer: &Layer, marginals: &mut Vec<i64>) {
        let values = layer.range as usize + 1;
        marginals.clear();
        for (touch, at) in self.tabled(layer) {
            let start = marginals.len();
            marginals.extend((0..values).map(|steps| {
                let mut least = UNREACHED;
                for_each_move(touch, steps, |from, to, slack| {
                    least = self.behind[from]
                        .wrapping_add(slack)
                        .wrapping_add(self.ahead[to])
                        .min(least);
                });
                least + self.shares[self.share_starts[at] + steps]
            }));
            let best = marginals[start..].iter().copied().min().unwrap_or(0);
            marginals[start..]
                .iter_mut()
                .for_each(|marginal| *marginal = (*marginal - best).min(PROHIBITIVE));
        }
        let rows = (marginals.len() / values) as i64;
        for steps in (0..values).filter(|_| rows > 1) {
            let mean = marginals.iter().skip(steps).step_by(values).sum::<i64>() / rows;
            for (index, (_, at)) in self.tabled(layer).enumerate() {
                self.shares[self.share_starts[at] + steps] +=
                    mean - marginals[index * values + steps];
            }
        }
    }
}
