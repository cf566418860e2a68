//! A count for each product of a group, packed into one word.

use crate::oracle::budget::Skip;
use crate::oracle::question::{Group, Wanted};

/// Each count has a lane of bits, with a spare one above it.
pub(in crate::oracle) type Counts = u128;

pub(in crate::oracle) struct Lanes {
    /// Each product, and where its lane starts.
    pub lanes: Vec<(Wanted, u32)>,
    /// The wanted counts, and the spare bits.
    full: Counts,
    guards: Counts,
    allows_extra: bool,
}

impl Lanes {
    pub fn new(group: &Group, allows_extra: bool) -> Result<Self, Skip> {
        let mut all = Self { lanes: Vec::new(), full: 0, guards: 0, allows_extra };
        let mut start = 0;
        for &wanted in &group.wanted {
            let guard = start + i64::BITS - wanted.count.leading_zeros();
            all.guards |= Counts::checked_shl(1, guard).ok_or(Skip::Products)?;
            all.full |= (wanted.count as Counts) << start;
            all.lanes.push((wanted, start));
            start = guard + 1;
        }
        Ok(all)
    }

    pub fn count(counts: Counts, &(wanted, start): &(Wanted, u32)) -> i64 {
        let bits = i64::BITS - wanted.count.leading_zeros();
        (counts >> start & ((1 << bits) - 1)) as i64
    }

    /// So many of one product. Extra items are not counted, and are `None` if they are not allowed.
    pub fn of(&self, product: usize, count: i64) -> Option<Counts> {
        let lane = self.lanes.iter().find(|lane| lane.0.product == product);
        let (wanted, start) = lane.map_or((0, 0), |lane| (lane.0.count, lane.1));
        (count <= wanted || self.allows_extra).then(|| (count.min(wanted) as Counts) << start)
    }

    /// The same for a sum.
    pub fn add(&self, a: Counts, b: Counts) -> Option<Counts> {
        // No lane borrows from its spare bit if `b` fits into what `a` leaves.
        if (((self.full - a) | self.guards) - b) & self.guards == self.guards {
            return Some(a + b);
        }
        let capped = |lane: &(Wanted, u32)| {
            ((Self::count(a, lane) + Self::count(b, lane)).min(lane.0.count) as Counts) << lane.1
        };
        self.allows_extra.then(|| self.lanes.iter().map(capped).sum())
    }

    /// The steps that [`Self::add`] takes.
    pub fn steps_to_add(&self) -> usize {
        3 + if self.allows_extra { 6 * self.lanes.len() } else { 0 }
    }
}
