//! Working on a stream of jobs on several threads, with the results in the jobs' order.

use std::io;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread;

/// Jobs in flight for each worker. This bounds the memory.
const JOBS_PER_WORKER: usize = 4;

/// Runs `work` on each job, and `deliver` on each result as soon as the earlier ones are done.
/// If the system refuses the threads, this one does it all.
pub(super) fn run<J: Send, R: Send>(
    workers: usize,
    mut jobs: impl Iterator<Item = io::Result<J>>,
    work: impl Fn(J) -> R + Sync,
    deliver: impl FnMut(R) -> io::Result<()> + Send,
) -> io::Result<()> {
    let (to_workers, queue) = sync_channel::<(J, SyncSender<R>)>(workers * JOBS_PER_WORKER);
    let (to_writer, turns) = sync_channel::<Receiver<R>>(workers * JOBS_PER_WORKER);
    let (queue, deliver) = (Mutex::new(queue), Mutex::new(deliver));
    let deliver = |result| deliver.lock().map_err(|_| io::Error::other("a thread failed"))?(result);
    let next_job = || queue.lock().ok()?.recv().ok();
    // A reply fails only once the writer has ended with an error, which is reported below.
    let serve =
        || std::iter::from_fn(next_job).for_each(|(job, reply)| drop(reply.send(work(job))));
    let write =
        || turns.into_iter().try_for_each(|turn| deliver(turn.recv().map_err(io::Error::other)?));
    thread::scope(|scope| {
        let (to_workers, to_writer) = (to_workers, to_writer);
        let started = (0..workers).flat_map(|_| thread::Builder::new().spawn_scoped(scope, serve));
        let writer =
            (started.count() > 0).then(|| thread::Builder::new().spawn_scoped(scope, write));
        let Some(Ok(writer)) = writer else {
            return jobs.try_for_each(|job| deliver(work(job?)));
        };
        let read = loop {
            let job = match jobs.next() {
                Some(Ok(job)) => job,
                ended => break ended.transpose().map(drop),
            };
            let (reply, turn) = sync_channel(1);
            if to_writer.send(turn).is_err() || to_workers.send((job, reply)).is_err() {
                break Ok(());
            }
        };
        drop((to_workers, to_writer));
        writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).and(read)
    })
}
