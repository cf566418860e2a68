//! Look-ahead tables: for each row and turn, the least loss that the row can still cause, by room.
//!
//! Each variable's loss is shared out among its rows, and each row is then a small knapsack. Any
//! shares that add up to no more than the loss give a valid bound. Evening out what each row
//! thinks a value costs gives a much better one than equal shares.

use super::schedule::{PROHIBITIVE, Room, Touch, Turn};

/// Rows with more room than this get no tables.
const LONGEST_TABLE: Room = 128;
/// Far above any sum of shares, and so far below overflow that the sums here can't wrap.
const UNREACHED: i64 = 1 << 50;

struct LookAhead<'a> {
    turns: &'a [Turn],
    touches: &'a [Touch],
    /// For each touch, where its shares start, one for each value.
    share_starts: Vec<usize>,
    shares: Vec<i64>,
    /// The least loss from a point on, and the least up to it, in the same layout.
    ahead: Vec<i64>,
    behind: Vec<i64>,
}

/// All tables, with each touch told where its own are, and the least loss that they foresee.
pub(super) fn tables(turns: &[Turn], touches: &mut [Touch], rooms: &[Room], duals: &[i64], sweeps: usize) -> (Vec<i64>, i64) {
    let (tables, entrances) = lay_out(turns, touches, rooms, duals);
    let mut look_ahead = LookAhead::new(turns, touches, tables);
    look_ahead.balance(sweeps, &entrances);
    let foreseen = entrances.iter().map(|&at| look_ahead.ahead[at]).sum();
    (look_ahead.ahead, foreseen)
}

/// The tables, filled in only for after each row's last turn, and each row's entry for its full room.
fn lay_out(turns: &[Turn], touches: &mut [Touch], rooms: &[Room], duals: &[i64]) -> (Vec<i64>, Vec<usize>) {
    let (mut tables, mut starts) = (vec![0], vec![0; rooms.len()]);
    for row in (0..rooms.len()).filter(|&row| rooms[row] < LONGEST_TABLE) {
        starts[row] = tables.len();
        tables.extend((0..=rooms[row]).map(|slack| i64::from(slack) * duals[row]));
    }
    let mut end = tables.len();
    for turn in turns.iter().rev() {
        for touch in touches[turn.touches.clone()].iter_mut().filter(|it| rooms[it.row] < LONGEST_TABLE) {
            (touch.before, touch.after, touch.length) = (end, starts[touch.row], rooms[touch.row] as usize + 1);
            starts[touch.row] = end;
            end += touch.length;
        }
    }
    tables.resize(end, 0);
    let tabled = starts.into_iter().zip(rooms).filter(|&(start, _)| start > 0);
    (tables, tabled.map(|(start, &room)| start + usize::from(room)).collect())
}

impl<'a> LookAhead<'a> {
    /// Starts from equal shares.
    fn new(turns: &'a [Turn], touches: &'a [Touch], tables: Vec<i64>) -> Self {
        let (mut share_starts, mut shares) = (Vec::with_capacity(touches.len()), Vec::new());
        for turn in turns {
            let is_sharer = |touch: &Touch| touch.length > 0;
            let sharers = touches[turn.touches.clone()].iter().filter(|it| is_sharer(it)).count() as i64;
            for touch in &touches[turn.touches.clone()] {
                share_starts.push(shares.len());
                let share = |steps| if is_sharer(touch) { turn.loss.at(steps) / sharers } else { 0 };
                shares.extend((0..=turn.range).map(share));
            }
        }
        let mut this = Self { turns, touches, share_starts, shares, ahead: tables, behind: Vec::new() };
        turns.iter().rev().for_each(|turn| this.pull_back(turn));
        this
    }

    /// Sweeps forth and back, evening out the shares of one variable at a time.
    fn balance(&mut self, sweeps: usize, entrances: &[usize]) {
        self.behind = vec![UNREACHED; if sweeps > 0 { self.ahead.len() } else { 0 }];
        let mut opinions = Vec::new();
        for _ in 0..sweeps {
            entrances.iter().for_each(|&at| self.behind[at] = 0);
            for turn in self.turns {
                self.even_out(turn, &mut opinions);
                self.push_on(turn);
            }
            for turn in self.turns.iter().rev() {
                self.even_out(turn, &mut opinions);
                self.pull_back(turn);
            }
        }
    }

    fn tabled(&self, turn: &Turn) -> impl Iterator<Item = (&'a Touch, usize)> + use<'a> {
        let touches = self.touches;
        turn.touches.clone().map(move |at| (&touches[at], at)).filter(|it| it.0.length > 0)
    }

    fn pull_back(&mut self, turn: &Turn) {
        for (touch, at) in self.tabled(turn) {
            let (after, before) = self.ahead.split_at_mut(touch.before);
            let (after, before) = (&after[touch.after..], &mut before[..touch.length]);
            before.fill(UNREACHED);
            for (steps, &share) in self.shares[self.share_starts[at]..][..=turn.range as usize].iter().enumerate() {
                for (least, rest) in before.iter_mut().skip(touch.takes.at(steps as i64) as usize).zip(after) {
                    *least = rest.wrapping_add(share).min(*least);
                }
            }
        }
    }

    fn push_on(&mut self, turn: &Turn) {
        for (touch, at) in self.tabled(turn) {
            let (after, before) = self.behind.split_at_mut(touch.before);
            let (after, before) = (&mut after[touch.after..][..touch.length], &before[..touch.length]);
            after.fill(UNREACHED);
            for (steps, &share) in self.shares[self.share_starts[at]..][..=turn.range as usize].iter().enumerate() {
                for (least, so_far) in after.iter_mut().zip(before.iter().skip(touch.takes.at(steps as i64) as usize)) {
                    *least = so_far.wrapping_add(share).min(*least);
                }
            }
        }
    }

    /// Moves shares between the rows until each puts the same loss on each value. The sum of a
    /// value's shares stays as it is, or falls by a rounding.
    fn even_out(&mut self, turn: &Turn, opinions: &mut Vec<i64>) {
        let values = turn.range as usize + 1;
        opinions.clear();
        for (touch, at) in self.tabled(turn) {
            let (behind, ahead) = (&self.behind[touch.before..][..touch.length], &self.ahead[touch.after..]);
            let start = opinions.len();
            opinions.extend((0..values).map(|steps| {
                let through = behind.iter().skip(touch.takes.at(steps as i64) as usize).zip(ahead);
                let least = through.map(|(so_far, rest)| so_far.wrapping_add(*rest)).min();
                least.unwrap_or(UNREACHED) + self.shares[self.share_starts[at] + steps]
            }));
            let best = opinions[start..].iter().copied().min().unwrap_or(0);
            opinions[start..].iter_mut().for_each(|it| *it = (*it - best).min(PROHIBITIVE));
        }
        let rows = (opinions.len() / values) as i64;
        for steps in (0..values).filter(|_| rows > 1) {
            let mean = opinions.iter().skip(steps).step_by(values).sum::<i64>() / rows;
            for (index, (_, at)) in self.tabled(turn).enumerate() {
                self.shares[self.share_starts[at] + steps] += mean - opinions[index * values + steps];
            }
        }
    }
}

