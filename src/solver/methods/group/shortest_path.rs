//! The shortest path in the group, by Dijkstra's algorithm from both ends. Steps commute, so one
//! tree serves as both, and it only grows to half the length.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::lattice::Element;
use super::paths::Paths;
use crate::stop::Stop;

const TRIES_AN_ELEMENT: usize = 40;
/// A short search never looks at the stop.
const TRIES_BEFORE_A_LOOK: usize = 100_000;

/// A length that no path is below, at most `cutoff`; the shortest path found below the cutoff; and
/// the number of steps tried. The tree grows to about `size` elements.
pub(super) fn find(
    Paths { lattice, steps, goal, .. }: &Paths,
    cutoff: u64,
    size: usize,
    stop: &Stop,
) -> (u64, Option<Vec<usize>>, usize) {
    if *goal == 0 {
        return (0, Some(Vec::new()), 0);
    }
    // For each element reached, its distance and the last step there.
    let mut tree: FxHashMap<Element, (u64, usize)> = FxHashMap::default();
    tree.insert(0, (0, 0));
    // Of equal distances the fewest steps go first, which keeps paths of free steps short.
    let mut queue = BinaryHeap::from([Reverse((0_u64, 0_u32, 0))]);
    let (mut best, mut meeting, mut tried, mut proven) = (cutoff, None, 0, u64::MAX);
    while let Some(Reverse((distance, depth, element))) = queue.pop() {
        let is_spent = tried > size * TRIES_AN_ELEMENT || tree.len() > size * 4;
        if 2 * distance >= best || is_spent || (tried > TRIES_BEFORE_A_LOOK && stop.is_due()) {
            proven = 2 * distance;
            break;
        }
        if tree[&element].0 < distance {
            continue;
        }
        let remaining = lattice.subtract(*goal, element);
        for (index, step) in steps.iter().enumerate() {
            let further = distance + step.length;
            if further >= best {
                break;
            }
            tried += 1;
            let other = lattice.subtract(remaining, step.element);
            if let Some(&(rest, _)) = tree.get(&other).filter(|label| further + label.0 < best) {
                (best, meeting) = (further + rest, Some((element, index, other)));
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
                let step = tree[&element].1;
                element = lattice.subtract(element, steps[step].element);
                path.push(step);
            }
        }
        path
    });
    (best.min(proven), path, tried)
}
