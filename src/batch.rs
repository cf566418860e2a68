//! Pricing a stream of baskets against one shop, on all cores and in bounded memory.

use std::io::{self, Read, Write};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread;

use crate::input::{Lines, RawLine, basket_line};
use crate::parallel::thread_count;
use crate::pricing::{Options, SolveError, Status};
use crate::report::json;
use crate::shop::{Instance, Shop};

/// Lines handed to a worker at once, so that passing them costs little beside pricing them.
const CHUNK_LINES: usize = 32;
/// Chunks in flight for each worker. This bounds the memory.
const CHUNKS_PER_WORKER: usize = 4;

/// Prices JSON Lines of baskets, each `{"id": ..., "basket": {"cola": 3}}`.
///
/// ```
/// use shopilp::{Batch, Options, Shop};
///
/// let shop = Shop::parse("[products]\ncola = 1.20")?;
/// let baskets = r#"{"id": "a", "basket": {"cola": 3}}"#;
/// let mut results = Vec::new();
/// let summary = Batch::new(shop, Options::new()).run(baskets.as_bytes(), &mut results)?;
/// assert_eq!(summary.optimal, 1);
/// assert!(results.starts_with(br#"{"id":"a","status":"optimal","price":360,"#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Batch {
    shop: Arc<Shop>,
    options: Options,
    allows_extra: bool,
}

/// How many lines of a [`Batch`] ended in each way.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BatchSummary {
    /// Baskets with a proven lowest price.
    pub optimal: u64,
    /// Lines that are not a basket of this shop.
    pub bad_lines: u64,
    /// Baskets for which no plan meets the rules.
    pub infeasible: u64,
    /// Baskets that were stopped before a proof.
    pub unproven: u64,
    /// Baskets whose solve or cross-check failed.
    pub failed: u64,
    /// Whether the cancel flag ended the run, perhaps before the last line.
    pub is_cancelled: bool,
}

/// The result lines for one chunk.
type Priced = (Vec<u8>, BatchSummary);
type Job = (Vec<RawLine>, SyncSender<io::Result<Priced>>);

impl Batch {
    /// A batch for `shop`. The time limit holds for each basket, and the threads share them out.
    pub fn new(shop: impl Into<Arc<Shop>>, options: Options) -> Self {
        Self { shop: shop.into(), options, allows_extra: false }
    }

    /// Lets every plan take unwanted items where that is cheaper.
    #[must_use]
    pub fn allow_extra(mut self, allowed: bool) -> Self {
        self.allows_extra = allowed;
        self
    }

    /// Writes one JSON result for each line that isn't blank, in input order and without waiting
    /// for more input. A bad line gives an error result, and the rest go on.
    pub fn run(&self, baskets: impl Read, results: impl Write + Send) -> io::Result<BatchSummary> {
        let workers = thread_count(self.options.threads);
        let (jobs, queue) = sync_channel::<Job>(workers * CHUNKS_PER_WORKER);
        let (turns, in_order) = sync_channel(workers * CHUNKS_PER_WORKER);
        let (queue, stop) = (Mutex::new(queue), self.options.start_clock());
        thread::scope(|scope| {
            (0..workers).for_each(|_| drop(scope.spawn(|| self.work(&queue))));
            let writer = scope.spawn(|| write_in_order(in_order, results));
            let mut lines = Lines::new(baskets);
            let read = loop {
                let chunk = match lines.next_chunk(CHUNK_LINES) {
                    Ok(chunk) if !chunk.is_empty() && !stop.is_cancelled() => chunk,
                    ended => break ended.map(drop),
                };
                let (reply, turn) = sync_channel(1);
                if turns.send(turn).is_err() || jobs.send((chunk, reply)).is_err() {
                    break Ok(());
                }
            };
            drop((jobs, turns));
            let summary = writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            read.map(|()| BatchSummary { is_cancelled: stop.is_cancelled(), ..summary })
        })
    }

    fn work(&self, queue: &Mutex<Receiver<Job>>) {
        let options = self.options.clone().threads(1);
        let next_job = || queue.lock().ok()?.recv().ok();
        while let Some((lines, reply)) = next_job() {
            let mut priced = Priced::default();
            let done = lines.iter().try_for_each(|line| self.price(line, &options, &mut priced));
            // The writer is gone only after an error, which `run` reports.
            let _ = reply.send(done.map(|()| priced));
        }
    }

    fn price(
        &self,
        line: &RawLine,
        options: &Options,
        (out, summary): &mut Priced,
    ) -> io::Result<()> {
        let text = line.text();
        let (id, basket) = match &text {
            Ok(text) => basket_line::read(text, &self.shop),
            Err(fault) => (None, Err(fault.clone())),
        };
        let mut instance = match basket {
            Ok(basket) => Instance::from_parts(Arc::clone(&self.shop), basket),
            Err(fault) => {
                summary.bad_lines += 1;
                let message = crate::Diagnostic::from(fault).to_string();
                return json::write_error_line(out, id, line.number, &message);
            }
        };
        instance.set_allow_extra(self.allows_extra);
        let solved = instance.solve(options);
        *match solved.as_ref().map(|outcome| outcome.status) {
            Ok(Status::Optimal) => &mut summary.optimal,
            Ok(Status::Infeasible) => &mut summary.infeasible,
            Ok(Status::Feasible | Status::Unknown) => &mut summary.unproven,
            Err(SolveError::Overflow) => &mut summary.bad_lines,
            Err(_) => &mut summary.failed,
        } += 1;
        match solved {
            Ok(outcome) => json::write_line(out, id, &outcome),
            Err(error) => json::write_error_line(out, id, line.number, &error.to_string()),
        }
    }
}

fn write_in_order(
    turns: Receiver<Receiver<io::Result<Priced>>>,
    mut out: impl Write,
) -> io::Result<BatchSummary> {
    let mut total = BatchSummary::default();
    for turn in turns {
        let (lines, part) = turn.recv().map_err(io::Error::other)??;
        out.write_all(&lines)?;
        out.flush()?;
        total.optimal += part.optimal;
        total.bad_lines += part.bad_lines;
        total.infeasible += part.infeasible;
        total.unproven += part.unproven;
        total.failed += part.failed;
    }
    Ok(total)
}
