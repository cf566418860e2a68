//! A set of subtotals, as a sparse bit set. Near subtotals share a word, and move together.

/// The subtotals `64 * index + bit`, for each bit that is set.
#[derive(Clone, Copy)]
struct Word {
    index: i64,
    bits: u64,
}

/// Its words are in rising order, and none is empty.
#[derive(Default)]
pub(super) struct Subtotals(Vec<Word>);

impl Subtotals {
    /// No subtotal may be greater.
    pub const LARGEST: i128 = 1 << 66;

    pub fn zero() -> Self {
        Self(vec![Word { index: 0, bits: 1 }])
    }

    pub fn words(&self) -> usize {
        self.0.len()
    }

    pub fn bytes(&self) -> usize {
        self.0.capacity() * size_of::<Word>()
    }

    /// No subtotal is greater than this.
    pub fn ceiling(&self) -> i128 {
        self.0.last().map_or(0, |word| 64 * i128::from(word.index) + 63)
    }

    /// In rising order.
    pub fn iter(&self) -> impl Iterator<Item = i128> {
        self.0.iter().flat_map(|&Word { index, mut bits }| {
            std::iter::from_fn(move || {
                let bit = (bits != 0).then(|| bits.trailing_zeros())?;
                bits &= bits - 1;
                Some(64 * i128::from(index) + i128::from(bit))
            })
        })
    }

    /// Adds each of `others` plus `cost`. Of the subtotals from `keeps_below` on, only the least
    /// stays. `scratch` is working space.
    pub fn add(&mut self, others: &Self, cost: i128, keeps_below: i128, scratch: &mut Self) {
        let (words, shift) = (cost.div_euclid(64) as i64, cost.rem_euclid(64) as u32);
        let mut own = self.0.iter().copied().peekable();
        scratch.0.clear();
        for word in &others.0 {
            let (index, bits) = (word.index + words, u128::from(word.bits) << shift);
            for moved in [
                Word { index, bits: bits as u64 },
                Word { index: index + 1, bits: (bits >> 64) as u64 },
            ] {
                while let Some(earlier) = own.next_if(|word| word.index < moved.index) {
                    scratch.push(earlier);
                }
                scratch.push(moved);
            }
        }
        own.for_each(|later| scratch.push(later));
        scratch.cut_off(keeps_below);
        self.0.clone_from(&scratch.0);
    }

    fn push(&mut self, word: Word) {
        match self.0.last_mut() {
            Some(last) if last.index == word.index => last.bits |= word.bits,
            _ if word.bits != 0 => self.0.push(word),
            _ => {}
        }
    }

    fn cut_off(&mut self, keeps_below: i128) {
        let first = self.0.partition_point(|word| 64 * i128::from(word.index) + 63 < keeps_below);
        for at in first..self.0.len() {
            let word = &mut self.0[at];
            let kept_bits = (keeps_below - 64 * i128::from(word.index)).max(0) as u32;
            let beyond = word.bits >> kept_bits << kept_bits;
            if beyond != 0 {
                // Only the lowest bit of those stays.
                word.bits ^= beyond & (beyond - 1);
                return self.0.truncate(at + 1);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn it_holds_what_a_plain_set_does() {
        for mut random in (0..200).map(fastrand::Rng::with_seed) {
            let keeps_below = random.i128(0..900);
            let (mut set, mut plain) = (Subtotals::zero(), BTreeSet::from([0]));
            for cost in (0..8).map(|_| random.i128(0..200)) {
                set.add(&Subtotals(set.0.clone()), cost, keeps_below, &mut Subtotals::default());
                plain.extend(plain.clone().iter().map(|subtotal| subtotal + cost));
            }
            let kept = plain.range(..keeps_below).chain(plain.range(keeps_below..).next());
            assert_eq!(Vec::from_iter(set.iter()), Vec::from_iter(kept.copied()));
        }
    }
}
