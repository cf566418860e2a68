//! How hard the oracle tries, and why it may give no answer.

use std::fmt;

use crate::shop::Basket;

/// Cell updates that `auto` spends.
pub(super) const AUTO_WORK: u128 = 20_000_000;
/// A basket of up to this many items has no budget of steps.
const SMALL_BASKET: i64 = 10;
/// What one pass over a table costs besides its cells.
pub(super) const PASS_OVERHEAD: u128 = 200;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    Auto,
    Require,
}

impl Effort {
    /// The effort for this basket's items.
    pub(super) fn on(self, basket: &Basket) -> Self {
        let items: i64 = basket.items().iter().map(|item| item.count).sum();
        if items <= SMALL_BASKET { Self::Require } else { self }
    }

    /// Fails if so many usable offers exceed the budget however small their tables are.
    pub(super) fn allow_offers(self, offers: usize) -> Result<(), Skip> {
        let is_too_many = self == Self::Auto && offers as u128 * PASS_OVERHEAD > AUTO_WORK;
        if is_too_many { Err(Skip::Work(AUTO_WORK)) } else { Ok(()) }
    }
}

/// Why the oracle gave no answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Skip {
    Work(u128),
    Memory(u128),
    Size,
    Amounts,
    Stopped,
}

impl fmt::Display for Skip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Work(most) => {
                write!(f, "it needs more than its budget of {} million steps", most / 1_000_000)
            }
            Self::Memory(most) => {
                write!(f, "its tables need more than the cap of {} MiB", most >> 20)
            }
            Self::Size => f.write_str("offers connect too many of the basket's products"),
            Self::Amounts => f.write_str("the rules' totals are too large for its tables"),
            Self::Stopped => f.write_str("it was stopped by the time limit or an interrupt"),
        }
    }
}
