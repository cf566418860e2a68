//! Sharing independent work among threads, without changing its results.

use std::sync::Mutex;
use std::thread;

/// More threads than this would only cost memory.
const MOST_THREADS: usize = 256;

/// The number of threads that a setting stands for: 0 is one for each core.
pub(crate) fn thread_count(setting: usize) -> usize {
    match setting {
        0 => thread::available_parallelism().map_or(1, usize::from),
        threads => threads.min(MOST_THREADS),
    }
}

/// Runs `work` on each item, on this thread and up to `threads - 1` others.
pub(crate) fn for_each<T: Send>(items: Vec<T>, threads: usize, work: impl Fn(T) + Sync) {
    let threads = if items.len() > 1 { thread_count(threads).min(items.len()) } else { 1 };
    let queue = Mutex::new(items.into_iter());
    let next = || queue.lock().ok()?.next();
    let drain = || std::iter::from_fn(next).for_each(&work);
    thread::scope(|scope| {
        for _ in 1..threads {
            // If the system refuses a thread, the others do its share.
            let _ = thread::Builder::new().spawn_scoped(scope, drain);
        }
        drain();
    });
}
