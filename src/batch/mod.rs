//! Pricing a stream of baskets against one shop, on all cores and in bounded memory.

mod pipeline;
mod summary;

use std::fmt;
use std::io::{self, Read, Write};
use std::ops::Range;
use std::sync::Arc;

use serde_json::value::{RawValue, to_raw_value};
pub use summary::BatchSummary;

use crate::error::{Diagnostic, Fault};
use crate::input::{Baskets, Order, Orders, RawLine, Reader, basket_line, lines_of};
use crate::parallel::thread_count;
use crate::pricing::{Options, Outcome, SolveError};
use crate::report::{csv, json};
use crate::shop::{Instance, Shop};

/// Baskets handed to a worker at once, so that passing them costs little beside pricing them.
const CHUNK: usize = 32;

/// How a [`Batch`] writes its results.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BatchFormat {
    /// One JSON result a line.
    #[default]
    Json,
    /// `id,status,regular,saving,price,message`, with amounts in the shop's decimals.
    Csv,
}

/// Why [`Batch::run_file`] ended early.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BatchError {
    /// The file as a whole can't be read. Nothing has been written.
    #[error(transparent)]
    Input(#[from] Diagnostic),
    /// Reading or writing failed on the way.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Prices many baskets: JSON Lines, each `{"id": ..., "basket": {"cola": 3}}`, or a CSV of orders.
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
#[derive(Clone)]
pub struct Batch {
    shop: Arc<Shop>,
    options: Options,
    allows_extra: bool,
    allows_partial: bool,
    names_flags: bool,
    format: BatchFormat,
    on_progress: Option<Arc<dyn Fn(BatchSummary) + Send + Sync>>,
}

/// The results for one chunk.
#[derive(Default)]
struct Priced {
    text: Vec<u8>,
    summary: BatchSummary,
}

impl Batch {
    /// A batch for `shop`. The time limit holds for each basket, and the threads share them out.
    pub fn new(shop: impl Into<Arc<Shop>>, options: Options) -> Self {
        let (shop, format) = (shop.into(), BatchFormat::Json);
        Self {
            shop,
            options,
            allows_extra: false,
            allows_partial: false,
            names_flags: false,
            format,
            on_progress: None,
        }
    }

    /// Lets every plan take unwanted items where that is cheaper.
    #[must_use]
    pub fn allow_extra(mut self, allowed: bool) -> Self {
        self.allows_extra = allowed;
        self
    }

    /// Lets every plan leave out what can't be had, as [`Instance::set_allow_partial`] does.
    #[must_use]
    pub fn allow_partial(mut self, allowed: bool) -> Self {
        self.allows_partial = allowed;
        self
    }

    /// For the `shopilp` command, and no part of the API: see [`Diagnostic::naming_flags`].
    #[doc(hidden)]
    pub fn naming_flags(self) -> Self {
        Self { names_flags: true, ..self }
    }

    /// Sets how results are written.
    #[must_use]
    pub fn format(mut self, format: BatchFormat) -> Self {
        self.format = format;
        self
    }

    /// Calls `report` with the summary so far, each time that results have been written.
    #[must_use]
    pub fn on_progress(mut self, report: impl Fn(BatchSummary) + Send + Sync + 'static) -> Self {
        self.on_progress = Some(Arc::new(report));
        self
    }

    /// Reads JSON Lines. Writes one result for each line that isn't blank, in input order and
    /// without waiting for more input. A bad line gives an error result, and the rest go on.
    ///
    /// A line may have `"rules": [...]`, which hold for that basket alone.
    pub fn run(&self, baskets: impl Read, results: impl Write + Send) -> io::Result<BatchSummary> {
        self.run_lines("<batch>", baskets, results)
    }

    fn run_lines(
        &self,
        name: &str,
        baskets: impl Read,
        results: impl Write + Send,
    ) -> io::Result<BatchSummary> {
        let mut lines = lines_of(baskets)?;
        let next = || {
            lines.next_chunk(CHUNK).map(|chunk| (!chunk.is_empty()).then_some(chunk)).transpose()
        };
        self.price_all(std::iter::from_fn(next), results, |lines, priced| {
            lines.iter().try_for_each(|line| self.price_line(name, line, priced))
        })
    }

    /// Reads JSON Lines as [`Batch::run`] does, or a CSV with a basket, a product and a quantity
    /// on each row, of up to 1 GiB. Results come in the order in which baskets first appear, and
    /// a bad row makes only its own basket an error. `reader` may name columns.
    ///
    /// ```
    /// use shopilp::{Batch, BatchFormat, Options, Reader, Shop};
    ///
    /// let batch = Batch::new(Shop::parse("[products]\ncola = 1.20")?, Options::new());
    /// let (orders, mut results) = ("order,item,qty\nA,cola,1\nB,cola,5\nA,cola,2", Vec::new());
    /// let batch = batch.format(BatchFormat::Csv);
    /// batch.run_file(&mut Reader::new(), "orders.csv", orders.as_bytes(), &mut results)?;
    /// assert!(results.ends_with(b"A,optimal,3.60,0.00,3.60,\nB,optimal,6.00,0.00,6.00,\n"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn run_file(
        &self,
        reader: &mut Reader,
        name: &str,
        baskets: impl Read,
        results: impl Write + Send,
    ) -> Result<BatchSummary, BatchError> {
        let source = match reader.baskets(name, baskets)? {
            Baskets::Lines(stream) => return Ok(self.run_lines(name, stream, results)?),
            Baskets::Table(source) => source,
        };
        let orders = reader.orders(&self.shop, &source)?;
        let chunk = |first: usize| Ok(first..orders.len().min(first + CHUNK));
        let price = |mut chunk: Range<usize>, priced: &mut Priced| {
            chunk.try_for_each(|index| self.price_order(&orders, index, priced))
        };
        let summary =
            self.price_all((0..orders.len()).step_by(CHUNK).map(chunk), results, price)?;
        reader.note_priced(&orders, &self.shop);
        Ok(summary)
    }

    fn price_all<C: Send>(
        &self,
        chunks: impl Iterator<Item = io::Result<C>>,
        mut results: impl Write + Send,
        price: impl Fn(C, &mut Priced) -> io::Result<()> + Sync,
    ) -> io::Result<BatchSummary> {
        let (stop, mut total) = (self.options.start_clock(), BatchSummary::default());
        if self.format == BatchFormat::Csv {
            results.write_all(csv::HEADER.as_bytes())?;
        }
        let work = |chunk| {
            let mut priced = Priced::default();
            price(chunk, &mut priced).map(|()| priced)
        };
        let deliver = |priced: io::Result<Priced>| {
            let Priced { text, summary } = priced?;
            results.write_all(&text)?;
            results.flush()?;
            total.absorb(&summary);
            self.on_progress.iter().for_each(|report| report(total));
            Ok(())
        };
        let chunks = chunks.take_while(|_| !stop.is_cancelled());
        pipeline::run(thread_count(self.options.threads), chunks, work, deliver)?;
        Ok(BatchSummary { is_cancelled: stop.is_cancelled(), ..total })
    }

    fn price_line(&self, name: &str, line: &RawLine, priced: &mut Priced) -> io::Result<()> {
        let text = line.text();
        let (id, instance) = match &text {
            Ok(text) => basket_line::read(text, (name, line.number), &self.shop, self.allows_extra),
            Err(fault) => (None, Err(fault.clone())),
        };
        self.price(id, line.number, instance, priced)
    }

    fn price_order(&self, orders: &Orders, index: usize, priced: &mut Priced) -> io::Result<()> {
        let Order { id, line, basket } = orders.order(index, &self.shop);
        let id = id.as_ref().map(to_raw_value).transpose()?;
        let instance =
            basket.and_then(|basket| Instance::from_parts(Arc::clone(&self.shop), basket));
        self.price(id.as_deref(), line, instance, priced)
    }

    fn worded(&self, error: Diagnostic) -> String {
        if self.names_flags { error.naming_flags() } else { error }.to_string()
    }

    fn price(
        &self,
        id: Option<&RawValue>,
        line: u64,
        instance: Result<Instance, Fault>,
        Priced { text, summary }: &mut Priced,
    ) -> io::Result<()> {
        let result = match instance {
            Ok(mut instance) => {
                instance.set_allow_extra(self.allows_extra);
                instance.set_allow_partial(self.allows_partial);
                let solved = instance.solve(&self.options.clone().for_a_batch());
                summary.count(&solved);
                // Those on the shop are said once, and not for each basket.
                let own = instance.rule_notes.iter().chain(instance.notes_on_what_is_expanded());
                let remarks = own.map(Diagnostic::as_a_remark).collect();
                solved.map(|outcome| Outcome { remarks, ..outcome }).map_err(|error| match error {
                    SolveError::Rule(error) => self.worded(error),
                    other => other.to_string(),
                })
            }
            Err(fault) => {
                summary.bad_lines += 1;
                Err(self.worded(fault.into()))
            }
        };
        match (result, self.format) {
            (Ok(outcome), BatchFormat::Json) => json::write_line(text, id, &outcome),
            (Ok(outcome), BatchFormat::Csv) => csv::write_row(text, id, &outcome),
            (Err(message), BatchFormat::Json) => json::write_error_line(text, id, line, &message),
            (Err(message), BatchFormat::Csv) => csv::write_error_row(text, id, line, &message),
        }
    }
}

impl fmt::Debug for Batch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Batch")
            .field("options", &self.options)
            .field("allows_extra", &self.allows_extra)
            .field("allows_partial", &self.allows_partial)
            .field("format", &self.format)
            .finish_non_exhaustive()
    }
}
