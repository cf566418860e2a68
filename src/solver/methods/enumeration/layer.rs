//! The steps of an enumeration, in small integers. Losses are rounded down, so they never overstate.

use std::ops::Range;

/// What a row's terms may still add up to, beyond the least that they can.
pub(super) type Residual = u16;

/// The gap is scaled to fit these bits.
pub(super) const GAP_BITS: u32 = 22;
/// An excess beyond any gap.
pub(super) const PROHIBITIVE: i64 = 1 << (GAP_BITS + 2);

/// Fixing one variable, at some number of steps above its lower bound.
pub(super) struct Layer {
    pub column: usize,
    pub range: i64,
    pub cost: i64,
    pub excess: Linear,
    pub touches: Range<usize>,
    /// Whether some row is done after it, which makes many states alike.
    pub ends_row: bool,
}

/// A small number that depends on the steps.
#[derive(Clone, Copy, Default)]
pub(super) struct Linear {
    pub start: i64,
    pub slope: i64,
}

impl Linear {
    pub fn at(self, steps: i64) -> i64 {
        // Far too small to wrap, and on the hottest path.
        self.start.wrapping_add(self.slope.wrapping_mul(steps))
    }
}

/// A part of the look-ahead tables, with an entry for each residual from `lowest` to `highest`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Table {
    pub start: usize,
    pub lowest: i64,
    pub highest: i64,
}

impl Table {
    /// For a row without tables: every residual leads to the first entry of all, which is 0.
    pub const NONE: Self = Self { start: 0, lowest: 0, highest: 0 };

    pub fn entry(self, residual: i64) -> usize {
        self.start.wrapping_add(residual.min(self.highest).wrapping_sub(self.lowest) as usize)
    }

    pub fn entries(self) -> Range<usize> {
        self.start..self.entry(self.highest) + 1
    }
}

/// What fixing a variable does to one row.
#[derive(Clone, Copy, Default)]
pub(super) struct Touch {
    /// Where a state keeps the row's residual while the row is open. It holds 0 before and after.
    pub slot: usize,
    /// How much of the residual it takes. A row's first touch also puts the residual in.
    pub takes: Linear,
    /// The most that later variables can take. Residual beyond that is slack for certain.
    pub later: i64,
    /// The excess from a unit of slack. An equality's is prohibitive.
    pub dual: i64,
    /// The row's look-ahead tables before the layer and after it.
    pub before: Table,
    pub after: Table,
    /// What a unit of its residual adds to a state's hash.
    pub salt: u64,
}
