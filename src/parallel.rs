//! Sharing independent work among threads, without changing its results.

use std::sync::{Mutex, OnceLock};
use std::thread;

use crate::recovery;

/// More threads than this would only cost memory.
const MOST_THREADS: usize = 256;

/// The number of threads that a setting stands for: 0 is one for each core.
pub(crate) fn thread_count(setting: usize) -> usize {
    match setting {
        0 => thread::available_parallelism().map_or(1, usize::from),
        threads => threads.min(MOST_THREADS),
    }
}

/// Runs `work` on each item, on this thread and up to `threads - 1` others. A panic on any of them
/// goes on in this one.
pub(crate) fn for_each<T: Send>(items: Vec<T>, threads: usize, work: impl Fn(T) + Sync) {
    let threads = if items.len() > 1 { thread_count(threads).min(items.len()) } else { 1 };
    let queue = Mutex::new(items.into_iter());
    let next = || queue.lock().ok()?.next();
    let failure = OnceLock::new();
    let drain = || {
        if let Err(message) = recovery::attempt(|| std::iter::from_fn(next).for_each(&work)) {
            failure.get_or_init(|| message);
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads {
            // If the system refuses a thread, the others do its share.
            let _ = thread::Builder::new().spawn_scoped(scope, drain);
        }
        drain();
    });
    if let Some(message) = failure.into_inner() {
        std::panic::resume_unwind(Box::new(message));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_on_any_thread_reaches_the_caller_with_its_message() {
        let run = || for_each((0..64).collect(), 4, |item| assert!(item != 40, "item {item}"));
        assert_eq!(recovery::attempt(run), Err("item 40".into()));
    }
}
