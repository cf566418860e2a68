//! Lists that are filled without a branch, where the processor would guess half of them wrong.

use std::ops::{Deref, DerefMut};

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

    #[inline]
    pub fn offer(&mut self, item: T, is_kept: bool) {
        self.room[self.kept] = item;
        self.kept = self.kept.wrapping_add(is_kept.into());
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
