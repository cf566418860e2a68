//! Every short path in a large group, by meeting in the middle.
//!
//! Put a path's steps in order, longest first. If it is at most twice the radius long, it is a
//! first half within the radius, one bridging step, and a second half within the radius. So one
//! table of all halves finds all such paths, and the first whose values fit is the optimum.

use super::lattice::Element;
use super::paths::Paths;
use crate::stop::Stop;

const GRID: usize = 128;
/// The first round's table is one part in this many of the most allowed.
const FIRST_PART: usize = 3;
/// One path whose values don't fit is tried for this many halves. Past that, branching is cheaper.
const HALVES_A_PATH: usize = 10;
/// Halves built and joined in one unit of work.
const HALVES_A_STEP: usize = 20;
/// Each round's table is this many times the last one's size.
const GROWTH: f64 = 3.0;
/// Bits of the filter for each bucket.
const FILTER_BITS: usize = 32;
const NONE: u32 = u32::MAX;

/// Some steps, as one more step after another half.
#[derive(Clone, Copy)]
struct Half {
    element: Element,
    length: u64,
    before: u32,
    /// The position of its shortest step, or the number of steps if it is empty.
    last: u32,
}

/// Calls `visit` on each path shorter than the cutoff, in rounds of growing length. `visit` gives
/// the new cutoff, or `None` to give up. Returns the length below which every path was visited,
/// and the work done. Rounds that end below `likely_length` are left out. No step may have length 0.
pub(super) fn search(
    paths: &Paths,
    likely_length: u64,
    mut cutoff: u64,
    most_halves: usize,
    stop: &Stop,
    mut visit: impl FnMut(&[usize]) -> Option<u64>,
) -> (u64, u64) {
    let (mut covered, mut size, mut visits, mut work) =
        (0, (most_halves / FIRST_PART) as f64, 0, 0);
    let (mut table, mut path) = (Table::default(), Vec::new());
    while covered < cutoff && size <= most_halves as f64 && !stop.is_due() {
        let radius = radius_for(paths, cutoff / 2, size);
        size *= GROWTH;
        if 2 * radius < likely_length {
            continue;
        }
        let finished = table.fill(paths, radius, 2 * most_halves).and_then(|()| {
            table.join(paths, radius, cutoff.min(2 * radius + 1), |near, bridge, far, length| {
                if length >= covered {
                    path.clear();
                    path.extend(table.steps(near).chain(bridge).chain(table.steps(far)));
                    visits += 1;
                    cutoff = visit(&path).filter(|_| visits < most_halves / HALVES_A_PATH)?;
                }
                Some(cutoff)
            })
        });
        work += table.halves.len() / HALVES_A_STEP;
        if finished.is_none() {
            break;
        }
        covered = covered.max(cutoff.min(2 * radius + 1));
    }
    (covered, (work + visits) as u64)
}

/// The radius, at most `largest`, that holds about `size` halves.
fn radius_for(paths: &Paths, largest: u64, size: f64) -> u64 {
    let mut radius = largest;
    loop {
        let (cell, counts) = count_halves(paths, radius);
        let fitting = counts.partition_point(|&count| count <= size) as u64;
        if fitting > GRID as u64 / 4 || cell == 1 {
            return radius.min(fitting * cell);
        }
        radius = radius.min(fitting * cell).max(radius / GRID as u64);
    }
}

/// Cuts the radius into a grid. Returns the cell's length, and the halves within each cell's end.
fn count_halves(paths: &Paths, radius: u64) -> (u64, [f64; GRID + 1]) {
    let (cell, mut counts) = (radius / GRID as u64 + 1, [1.0; GRID + 1]);
    for step in paths.steps.iter().take_while(|step| step.length <= radius) {
        match ((step.length + cell / 2) / cell) as usize {
            // A step shorter than a cell fits into it several times.
            0 => (1..=GRID).for_each(|at| {
                counts[at] = counts[at] * cell as f64 / step.length as f64 + counts[at - 1]
            }),
            cells => (cells..=GRID).for_each(|at| counts[at] += counts[at - cells]),
        }
    }
    (cell, counts)
}

/// All halves within a radius, hashed by element.
#[derive(Default)]
struct Table {
    halves: Vec<Half>,
    /// For each bucket its first half, and for each half the next in its bucket.
    first: Vec<u32>,
    /// A finer hash, of one bit an entry, that answers most lookups from the cache.
    filter: Vec<u64>,
    next: Vec<u32>,
}

impl Table {
    fn fill(&mut self, paths: &Paths, radius: u64, most: usize) -> Option<()> {
        self.halves.clear();
        self.halves.push(Half {
            element: 0,
            length: 0,
            before: NONE,
            last: paths.steps.len() as u32,
        });
        for (position, step) in
            paths.steps.iter().enumerate().rev().filter(|it| it.1.length <= radius)
        {
            let mut before = 0;
            while let Some(&half) = self.halves.get(before) {
                if half.length + step.length <= radius {
                    let (element, length) =
                        (paths.lattice.add(half.element, step.element), half.length + step.length);
                    self.halves.push(Half {
                        element,
                        length,
                        before: before as u32,
                        last: position as u32,
                    });
                    if self.halves.len() > most {
                        return None;
                    }
                }
                before += 1;
            }
        }
        self.first.clear();
        self.first.resize((self.halves.len() + 2).next_power_of_two(), NONE);
        self.filter.clear();
        self.filter.resize(self.first.len() * FILTER_BITS / 64, 0);
        self.next.clear();
        for (index, half) in self.halves.iter().enumerate() {
            let bit = self.bit(half.element);
            self.filter[bit / 64] |= 1 << (bit % 64);
            let bucket = bit / FILTER_BITS;
            self.next.push(std::mem::replace(&mut self.first[bucket], index as u32));
        }
        Some(())
    }

    fn bit(&self, element: Element) -> usize {
        let unused_bits = (self.first.len() * FILTER_BITS).leading_zeros() + 1 + (64 - usize::BITS);
        (element.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> unused_bits) as usize
    }

    fn may_hold(&self, element: Element) -> bool {
        let bit = self.bit(element);
        self.filter[bit / 64] >> (bit % 64) & 1 == 1
    }

    fn ending_at(&self, element: Element) -> impl Iterator<Item = u32> {
        let present = |index: u32| (index != NONE).then_some(index);
        let bucket = std::iter::successors(
            present(self.first[self.bit(element) / FILTER_BITS]),
            move |&it| present(self.next[it as usize]),
        );
        bucket.filter(move |&index| self.halves[index as usize].element == element)
    }

    /// The positions of a half's steps, shortest first.
    fn steps(&self, half: u32) -> impl Iterator<Item = usize> {
        let chain = std::iter::successors(Some(&self.halves[half as usize]), |it| {
            self.halves.get(it.before as usize)
        });
        chain.filter(|half| half.before != NONE).map(|half| half.last as usize)
    }

    /// Calls `meet` once with the parts and the length of each path shorter than the cutoff.
    fn join(
        &self,
        paths: &Paths,
        radius: u64,
        mut cutoff: u64,
        mut meet: impl FnMut(u32, Option<usize>, u32, u64) -> Option<u64>,
    ) -> Option<()> {
        for whole in self.ending_at(paths.goal) {
            cutoff = cutoff.min(meet(whole, None, 0, self.halves[whole as usize].length)?);
        }
        for (near, half) in self.halves.iter().enumerate() {
            let remaining = paths.lattice.subtract(paths.goal, half.element);
            for (bridge, step) in paths.steps.iter().enumerate().take(half.last as usize + 1) {
                let reached = half.length + step.length;
                if reached >= cutoff {
                    break;
                }
                let wanted = paths.lattice.subtract(remaining, step.element);
                if !(self.may_hold(wanted) & (reached > radius)) {
                    continue;
                }
                for far in self.ending_at(wanted) {
                    let length = reached + self.halves[far as usize].length;
                    if length < cutoff && self.steps(far).all(|later| later <= bridge) {
                        cutoff = cutoff.min(meet(near as u32, Some(bridge), far, length)?);
                    }
                }
            }
        }
        Some(())
    }
}
