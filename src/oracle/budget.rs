//! What the oracle may spend. It counts steps and never seconds, so it decides alike on every
//! machine. A step takes about a nanosecond.

use std::fmt;

use crate::stop::Stop;

const BRIEF_STEPS: u128 = 3_000_000;
const AUTO_STEPS: u128 = 150_000_000;
const AUTO_BYTES: u128 = 64 << 20;
const REQUIRE_BYTES: u128 = 2 << 30;
const STEPS_BETWEEN_LOOKS: u128 = 200_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    /// For a basket of a batch.
    Brief,
    Auto,
    Require,
}

/// Why the oracle gave no answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Skip {
    /// Each has the limit that was passed.
    Work(u128),
    Memory(u128),
    Amounts,
    Products,
    Stopped,
}

impl fmt::Display for Skip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Work(most) => {
                let millions = most / 1_000_000;
                write!(f, "it needs more than its budget of {millions} million steps")
            }
            Self::Memory(most) => {
                write!(f, "its tables need more than the cap of {} MiB", most >> 20)
            }
            Self::Amounts => f.write_str("the rules' totals are too large for its tables"),
            Self::Products => f.write_str("its offers connect too many products for its tables"),
            Self::Stopped => f.write_str("it was stopped by the time limit or an interrupt"),
        }
    }
}

/// What a method expects to need.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Need {
    pub steps: u128,
    pub bytes: u128,
}

impl Need {
    /// What both need if one runs after the other.
    pub fn then(self, other: Self) -> Self {
        Self { steps: self.steps.saturating_add(other.steps), bytes: self.bytes.max(other.bytes) }
    }
}

/// One budget for all that a check does, from reading the offers to trying the discounts.
pub(super) struct Budget {
    steps: u128,
    most_steps: u128,
    next_look: u128,
    /// What stays in use until the check ends.
    kept_bytes: u128,
    most_bytes: u128,
    stop: Stop,
}

impl Budget {
    pub fn new(effort: Effort, stop: &Stop) -> Self {
        let (most_steps, most_bytes) = match effort {
            Effort::Brief => (BRIEF_STEPS, AUTO_BYTES),
            Effort::Auto => (AUTO_STEPS, AUTO_BYTES),
            Effort::Require => (u128::MAX, REQUIRE_BYTES),
        };
        let (next_look, stop) = (STEPS_BETWEEN_LOOKS, stop.clone());
        Self { steps: 0, most_steps, next_look, kept_bytes: 0, most_bytes, stop }
    }

    /// Fails if there is not this much left.
    pub fn allow(&self, need: Need) -> Result<(), Skip> {
        self.hold(need.bytes)?;
        if self.steps.saturating_add(need.steps) > self.most_steps {
            Err(Skip::Work(self.most_steps))
        } else {
            Ok(())
        }
    }

    /// Fails if this many bytes can't be in use beside those that are kept.
    pub fn hold(&self, bytes: impl TryInto<u128>) -> Result<(), Skip> {
        let bytes = self.kept_bytes.saturating_add(bytes.try_into().unwrap_or(u128::MAX));
        if bytes > self.most_bytes { Err(Skip::Memory(self.most_bytes)) } else { Ok(()) }
    }

    /// Counts memory that stays in use until the check ends.
    pub fn keep(&mut self, bytes: usize) -> Result<(), Skip> {
        self.kept_bytes += bytes as u128;
        self.hold(0)
    }

    /// Runs `work`, whose memory is free again afterwards.
    pub fn lending<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let kept_bytes = self.kept_bytes;
        let result = work(self);
        self.kept_bytes = kept_bytes;
        result
    }

    pub fn spend(&mut self, steps: impl TryInto<u128>) -> Result<(), Skip> {
        self.steps = self.steps.saturating_add(steps.try_into().unwrap_or(u128::MAX));
        if self.steps > self.most_steps {
            return Err(Skip::Work(self.most_steps));
        }
        if self.steps >= self.next_look {
            self.next_look = self.steps + STEPS_BETWEEN_LOOKS;
            if self.stop.is_due() {
                return Err(Skip::Stopped);
            }
        }
        Ok(())
    }
}
