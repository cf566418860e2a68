//! The time limit and the cancel flag, as one question: should work stop now?

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::{Duration, Instant};

use crate::recovery;

/// How often a wait looks at the stop, and how long it goes on once that is due.
const POLL: Duration = Duration::from_millis(20);
const GRACE: Duration = Duration::from_millis(100);

/// Polled by every long loop. The default never stops.
#[derive(Debug, Clone, Default)]
pub(crate) struct Stop {
    deadline: Option<Instant>,
    cancel: Option<Arc<AtomicBool>>,
    is_given_up: Option<Arc<AtomicBool>>,
}

impl Stop {
    pub fn new(time_limit: Option<Duration>, cancel: Option<Arc<AtomicBool>>) -> Self {
        let deadline = time_limit.and_then(|limit| Instant::now().checked_add(limit));
        Self { deadline, cancel, is_given_up: None }
    }

    /// A stop for one attempt, which is also due after [`Self::give_up`].
    pub fn for_an_attempt(&self) -> Self {
        Self { is_given_up: Some(Arc::default()), ..self.clone() }
    }

    pub fn give_up(&self) {
        self.is_given_up.iter().for_each(|flag| flag.store(true, Ordering::Relaxed));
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

    pub fn is_given_up(&self) -> bool {
        self.is_given_up.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    pub fn is_due(&self) -> bool {
        self.is_cancelled()
            || self.is_given_up()
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// The items, up to the first at which it is due.
    pub fn until_due<T>(&self, items: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
        items.into_iter().take_while(|_| !self.is_due())
    }

    /// Runs `work`, which may look at the stop too seldom, on a thread of its own. Returns its
    /// result or its panic's message, or `None` if it had to be left behind.
    pub fn wait_for<T: Send + 'static>(
        &self,
        work: impl Fn(&Self) -> T + Send + Sync + 'static,
    ) -> Option<Result<T, String>> {
        let (work, stop, (sender, result)) = (Arc::new(work), self.clone(), channel());
        let its_work = Arc::clone(&work);
        let run = move || drop(sender.send(recovery::attempt(|| its_work(&stop))));
        if thread::Builder::new().spawn(run).is_err() {
            return Some(recovery::attempt(|| work(self)));
        }
        while !self.is_due() {
            match result.recv_timeout(POLL) {
                Err(RecvTimeoutError::Timeout) => {}
                ended => return ended.ok(),
            }
        }
        result.recv_timeout(GRACE).ok()
    }
}
