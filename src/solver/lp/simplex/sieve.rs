//! Lists that are filled without a branch, where the processor would guess half of them wrong.

use std::ops::{Deref, DerefMut};

use crate::solver::matrix::Entry;

/// A dense vector is scanned in runs of this length, so that a run of zeros costs one test.
const RUN: usize = 8;

/// It keeps its room between uses, so clearing it costs nothing.
#[derive(Clone, Default)]
pub(super) struct Sieve<T> {
    room: Vec<T>,
    kept: usize,
}

impl<T: Copy + Default> Sieve<T> {
    /// Empties it, with room for `most` offers.
    pub fn clear(&mut self, most: usize) {
        self.room.resize(most.max(self.room.len()), T::default());
        self.kept = 0;
    }

    /// Adds the items that come with `true`.
    #[inline]
    pub fn offer(&mut self, items: impl Iterator<Item = (T, bool)>) {
        let (room, mut kept) = (&mut self.room[..], self.kept);
        for (item, is_kept) in items {
            room[kept] = item;
            kept = kept.wrapping_add(is_kept.into());
        }
        self.kept = kept;
    }

    /// Keeps only the items that pass, in their order.
    #[inline]
    pub fn retain(&mut self, mut is_kept: impl FnMut(T) -> bool) {
        let (items, mut kept) = (&mut self.room[..self.kept], 0_usize);
        for at in 0..items.len() {
            let item = items[at];
            items[kept] = item;
            kept = kept.wrapping_add(is_kept(item).into());
        }
        self.kept = kept;
    }
}

impl Sieve<Entry<f64>> {
    /// Becomes the entries of `dense` that are larger than `least` in size.
    #[inline]
    pub fn gather(&mut self, dense: &[f64], least: f64) {
        self.clear(dense.len());
        let judged = |first: usize| {
            move |(at, &value): (usize, &f64)| {
                ((first.wrapping_add(at), value), value.abs() > least)
            }
        };
        let (runs, rest) = dense.as_chunks::<RUN>();
        for (number, run) in runs.iter().enumerate() {
            if run.iter().fold(0, |bits, value| bits | value.to_bits()) << 1 != 0 {
                self.offer(run.iter().enumerate().map(judged(number * RUN)));
            }
        }
        self.offer(rest.iter().enumerate().map(judged(runs.len() * RUN)));
    }
}

impl<T> Deref for Sieve<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.room[..self.kept]
    }
}

impl<T> DerefMut for Sieve<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.room[..self.kept]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_gathers_what_a_filter_keeps_at_every_length() {
        let (mut random, mut sieve) = (fastrand::Rng::with_seed(1), Sieve::default());
        for length in (0..5 * RUN).chain((0..5 * RUN).rev()) {
            let draw = |_| [1.0, -2.0, 0.25, -0.0].get(random.usize(..20)).copied().unwrap_or(0.0);
            let dense: Vec<f64> = (0..length).map(draw).collect();
            let mut expected: Vec<Entry<f64>> = dense.iter().copied().enumerate().collect();

            sieve.gather(&dense, 0.5);
            expected.retain(|entry| entry.1.abs() > 0.5);
            assert_eq!(*sieve, expected);

            sieve.retain(|entry| entry.1 > 0.0);
            expected.retain(|entry| entry.1 > 0.0);
            assert_eq!(*sieve, expected);
        }
    }
}
