//! How much the sets may take. It counts steps, never seconds, so it is deterministic.

use crate::oracle::effort::{AUTO_WORK, Effort, Skip};
use crate::stop::Stop;

/// Keeping a state takes about this many steps and bytes.
pub(super) const STATE_STEPS: usize = 40;
const STATE_BYTES: u128 = 200;
const MOST_BYTES: u128 = 2 << 30;

pub(super) struct Meter {
    steps: u128,
    most_steps: u128,
    next_look: u128,
    pub stop: Stop,
}

impl Meter {
    pub fn new(effort: Effort) -> Self {
        let most_steps = if effort == Effort::Require { u128::MAX } else { AUTO_WORK };
        Self { steps: 0, most_steps, next_look: 0, stop: Stop::default() }
    }

    /// Fails if this many more steps are beyond the budget, or this many states beyond the memory.
    pub fn allow(&self, steps: u128, states: u128) -> Result<(), Skip> {
        if states.saturating_mul(STATE_BYTES) > MOST_BYTES {
            return Err(Skip::Memory(MOST_BYTES));
        }
        if self.steps.saturating_add(steps) > self.most_steps {
            Err(Skip::Work(self.most_steps))
        } else {
            Ok(())
        }
    }

    pub fn spend(&mut self, steps: usize, states: usize) -> Result<(), Skip> {
        self.allow(steps as u128, states as u128)?;
        self.steps += steps as u128;
        if self.steps >= self.next_look {
            self.next_look = self.steps + 100_000;
            if self.stop.is_due() {
                return Err(Skip::Stopped);
            }
        }
        Ok(())
    }
}
