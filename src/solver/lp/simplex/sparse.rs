//! Vectors whose operations cost what they touch, and not their length.

use crate::solver::matrix::{Entry, Matrix};

/// Smaller results are rounding noise, and would only fill the vectors in.
pub(super) const NOISE: f64 = 1e-14;
pub(super) const WORD: usize = u64::BITS as usize;

/// A set of positions, with a bit for each.
#[derive(Clone, Default)]
pub(super) struct Bits(Vec<u64>);

impl Bits {
    pub fn new(length: usize) -> Self {
        Self(vec![0; length.div_ceil(WORD)])
    }

    #[inline]
    pub fn has(&self, at: usize) -> bool {
        self.0[at / WORD] >> (at % WORD) & 1 == 1
    }

    #[inline]
    pub fn insert(&mut self, at: usize) {
        self.0[at / WORD] |= 1 << (at % WORD);
    }

    #[inline]
    pub fn remove(&mut self, at: usize) {
        self.0[at / WORD] &= !(1 << (at % WORD));
    }

    /// In order.
    #[inline]
    pub fn for_each(&self, mut visit: impl FnMut(usize)) {
        for (index, &word) in self.0.iter().enumerate() {
            for_each_bit(index, word, &mut visit);
        }
    }

    /// The same, and empties the set.
    #[inline]
    pub fn drain(&mut self, mut visit: impl FnMut(usize)) {
        for (index, word) in self.0.iter_mut().enumerate() {
            for_each_bit(index, std::mem::take(word), &mut visit);
        }
    }
}

#[inline]
pub(super) fn for_each_bit(index: usize, mut word: u64, visit: &mut impl FnMut(usize)) {
    while word != 0 {
        visit(index.wrapping_mul(WORD) | word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
    }
}

/// A triangular matrix with ones on its diagonal, which are left out.
#[derive(Clone, Copy)]
pub(super) struct Triangle<'a> {
    pub lines: &'a Matrix<f64>,
    /// The lines that count.
    pub used: &'a Bits,
}

/// Invariant: each value that is not 0 is marked.
#[derive(Clone, Default)]
pub(in crate::solver) struct Sparse {
    pub values: Vec<f64>,
    marks: Bits,
    /// How many numbers its solves have touched. Whoever reads it clears it.
    pub(super) steps: usize,
}

impl Sparse {
    pub fn new(length: usize) -> Self {
        Self {
            values: vec![0.0; length.next_multiple_of(WORD)],
            marks: Bits::new(length),
            steps: 0,
        }
    }

    #[inline]
    pub fn add(&mut self, at: usize, value: f64) {
        self.values[at] += value;
        self.marks.insert(at);
    }

    #[inline]
    pub(super) fn add_line(&mut self, line: &[Entry<f64>], times: f64) {
        let (values, marks) = (&mut self.values[..], &mut self.marks.0[..]);
        for &(at, coefficient) in line {
            values[at] += coefficient * times;
            marks[at / WORD] |= 1 << (at % WORD);
        }
    }

    #[inline]
    pub(super) fn take(&mut self, at: usize) -> f64 {
        self.marks.remove(at);
        std::mem::take(&mut self.values[at])
    }

    #[inline]
    pub(super) fn dot(&self, line: &[Entry<f64>]) -> f64 {
        line.iter().map(|&(at, coefficient)| coefficient * self.values[at]).sum()
    }

    /// Shows each marked value, in order.
    #[inline]
    pub fn for_each(&self, mut visit: impl FnMut(usize, f64)) {
        let values = &self.values[..];
        self.marks.for_each(|at| visit(at, values[at]));
    }

    /// The same, and leaves it all 0.
    #[inline]
    pub(super) fn drain(&mut self, mut visit: impl FnMut(usize, f64)) {
        let values = &mut self.values[..];
        self.marks.drain(|at| visit(at, std::mem::take(&mut values[at])));
    }

    pub(super) fn clear(&mut self) {
        self.drain(|_, _| {});
    }

    /// Multiplies each value by its own factor.
    pub(super) fn scale(&mut self, factors: &[f64]) {
        let values = &mut self.values[..];
        self.marks.for_each(|at| values[at] *= factors[at]);
    }

    /// Solves with a triangle whose lines reach only later positions.
    pub(super) fn solve_forwards(&mut self, triangle: Triangle) {
        let words = 0..triangle.used.0.len();
        self.solve(triangle, words, u64::trailing_zeros, |bit| (!1_u64).wrapping_shl(bit));
    }

    /// Solves with a triangle whose lines reach only earlier positions.
    pub(super) fn solve_backwards(&mut self, triangle: Triangle) {
        let words = (0..triangle.used.0.len()).rev();
        self.solve(triangle, words, u64::ilog2, |bit| !u64::MAX.wrapping_shl(bit));
    }

    /// `first` gives the bit of a word that comes first, and `after` those that come after one.
    #[inline(always)]
    fn solve(
        &mut self,
        Triangle { lines, used }: Triangle,
        words: impl Iterator<Item = usize>,
        first: impl Fn(u64) -> u32,
        after: impl Fn(u32) -> u64,
    ) {
        let (values, marks) = (&mut self.values[..], &mut self.marks.0[..]);
        // Once it has touched as much as a scan takes, marking each entry no longer pays.
        let (mut steps, enough) = (0_usize, values.len() / 4);
        for index in words {
            let mut ahead = used.0[index];
            while let pending @ 1.. = if steps > enough { ahead } else { marks[index] & ahead } {
                let bit = first(pending);
                ahead &= after(bit);
                let at = index.wrapping_mul(WORD) | bit as usize;
                let value = values[at];
                if value.abs() <= NOISE {
                    continue;
                }
                let line = &lines[at];
                steps = steps.wrapping_add(line.len());
                line.iter().for_each(|&(to, coefficient)| values[to] -= coefficient * value);
                if steps <= enough {
                    line.iter().for_each(|&(to, _)| marks[to / WORD] |= 1 << (to % WORD));
                }
            }
        }
        if steps > enough {
            // In bytes, so that the compiler can test several values at once.
            let byte =
                |run: &[f64; 8]| (0..8).fold(0, |byte, at| byte | u8::from(run[at] != 0.0) << at);
            for (word, run) in marks.iter_mut().zip(values.as_chunks::<WORD>().0) {
                let bytes = run.as_chunks::<8>().0;
                *word = u64::from_le_bytes(std::array::from_fn(|at| byte(&bytes[at])));
            }
        }
        self.steps += steps + 2 * steps.min(enough);
    }
}
