//! The time limit and the cancel flag, as one question: should work stop now?

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Polled by every long loop. The default never stops.
#[derive(Debug, Clone, Default)]
pub(crate) struct Stop {
    deadline: Option<Instant>,
    cancel: Option<Arc<AtomicBool>>,
}

impl Stop {
    pub fn new(time_limit: Option<Duration>, cancel: Option<Arc<AtomicBool>>) -> Self {
        let deadline = time_limit.and_then(|limit| Instant::now().checked_add(limit));
        Self { deadline, cancel }
    }

    /// A stop that is due after one of this many equal parts of the time that is left.
    pub fn share(&self, parts: usize) -> Self {
        let left = self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        Self::new(
            left.map(|left| left / parts.try_into().unwrap_or(u32::MAX).max(1)),
            self.cancel.clone(),
        )
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    pub fn is_due(&self) -> bool {
        self.is_cancelled() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}
