//! The labels of the shortest path over remainders: which are worth keeping, and which is next.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

const MOST_SLOTS: usize = 1 << 20;
const SLOTS_A_PAGE: usize = 128;
const BUCKETS: i64 = 2048;

/// A choice of packs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Label {
    pub excess: i64,
    pub weight: i64,
    /// Its last pack, and the settled label before that.
    pub pack: u32,
    pub earlier: u32,
}

/// What is known of each remainder. Two may share a slot, which only lets more labels through.
pub(super) struct Remainders {
    /// In pages that are made when they are first used.
    pages: Vec<Vec<Slot>>,
}

#[derive(Clone, Copy)]
struct Slot {
    remainder: i64,
    /// Of its best label.
    excess: i64,
    weight: i64,
    /// The least weight of a settled label.
    lightest: i64,
}

impl Slot {
    fn empty(remainder: i64) -> Self {
        Self { remainder, excess: i64::MAX, weight: i64::MAX, lightest: i64::MAX }
    }
}

impl Remainders {
    pub fn new(modulus: i64) -> Self {
        Self { pages: vec![Vec::new(); MOST_SLOTS.min(modulus as usize).div_ceil(SLOTS_A_PAGE)] }
    }

    fn slot(&mut self, remainder: i64) -> &mut Slot {
        let at = remainder as usize % MOST_SLOTS;
        let page = &mut self.pages[at / SLOTS_A_PAGE];
        if page.is_empty() {
            *page = vec![Slot::empty(remainder); SLOTS_A_PAGE];
        }
        let slot = &mut page[at % SLOTS_A_PAGE];
        if slot.remainder != remainder {
            *slot = Slot::empty(remainder);
        }
        slot
    }

    /// False if a known label is at least as good.
    pub fn admit(&mut self, remainder: i64, label: &Label) -> bool {
        let Slot { excess, weight, lightest, .. } = self.slot(remainder);
        let is_new = label.weight < *lightest && (label.excess < *excess || label.weight < *weight);
        if is_new && (label.excess, label.weight) < (*excess, *weight) {
            (*excess, *weight) = (label.excess, label.weight);
        }
        is_new
    }

    /// Labels are settled by rising excess, so one counts only if it is lighter than the last.
    pub fn settle(&mut self, remainder: i64, label: &Label) -> bool {
        let Slot { lightest, .. } = self.slot(remainder);
        let is_lighter = label.weight < *lightest;
        *lightest = label.weight.min(*lightest);
        is_lighter
    }
}

/// A bucket queue by excess. Only the lowest bucket is a heap, which keeps that in the cache.
pub(super) struct Queue {
    lowest: BinaryHeap<Reverse<Label>>,
    buckets: Vec<Vec<Reverse<Label>>>,
    current: usize,
    width: i64,
    pub length: usize,
}

impl Queue {
    /// For excesses up to `cutoff`, which is negative if the best pack alone is known to be optimal.
    pub fn new(cutoff: i64) -> Self {
        let width = cutoff.max(0) / BUCKETS + 1;
        Self { lowest: BinaryHeap::new(), buckets: Vec::new(), current: 0, width, length: 0 }
    }

    pub fn push(&mut self, label: Label) {
        let bucket = (label.excess / self.width) as usize;
        self.length += 1;
        if bucket <= self.current {
            return self.lowest.push(Reverse(label));
        }
        self.buckets.resize(self.buckets.len().max(bucket + 1), Vec::new());
        self.buckets[bucket].push(Reverse(label));
    }

    pub fn pop(&mut self) -> Option<Label> {
        while self.lowest.is_empty() {
            self.current += 1;
            self.lowest = std::mem::take(self.buckets.get_mut(self.current)?).into();
        }
        self.length -= 1;
        self.lowest.pop().map(|lowest| lowest.0)
    }
}
