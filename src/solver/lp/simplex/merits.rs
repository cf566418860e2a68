//! Which basic variable leaves: the one whose squared violation is greatest for the length of its edge.

use super::sparse::Bits;

/// So many positions share one maximum, which is found anew only if one of them has changed.
const RUN: usize = 16;

#[derive(Clone, Default)]
pub(super) struct Merits {
    /// By position. The leading bits of a float that is not negative order it, and compare faster.
    runs: Vec<[i32; RUN]>,
    greatest: Vec<i32>,
    changed: Bits,
}

impl Merits {
    pub fn new(positions: usize) -> Self {
        let runs = positions.div_ceil(RUN);
        Self { runs: vec![[0; RUN]; runs], greatest: vec![0; runs], changed: Bits::new(runs) }
    }

    #[inline]
    pub fn set(&mut self, position: usize, merit: f64) {
        self.runs[position / RUN][position % RUN] = (merit.to_bits() >> 32) as i32;
        self.changed.insert(position / RUN);
    }

    /// The position with the greatest merit, unless all are 0.
    pub fn best(&mut self) -> Option<usize> {
        let Self { runs, greatest, changed } = self;
        changed.drain(|run| greatest[run] = runs[run].into_iter().fold(0, i32::max));
        let best = greatest.iter().copied().max().filter(|&best| best > 0)?;
        let run = greatest.iter().position(|&merit| merit == best)?;
        Some(run * RUN + runs[run].iter().position(|&merit| merit == best)?)
    }
}
