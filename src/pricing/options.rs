//! The settings of a solve.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::outcome::Phase;
use crate::oracle::Effort;
use crate::solver::{Aim, Request, Switches};
use crate::stop::Stop;

const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);

/// When the dynamic-programming oracle cross-checks the answer.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OracleMode {
    /// Within a fixed budget, of about 0.3 s and 100 MB at worst. Contest input always fits it.
    #[default]
    Auto,
    /// Up to 2 GiB of tables. If it can't run, the solve fails.
    Require,
    /// Never.
    Off,
}

/// Where a running solve stands. Amounts are in minor units.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The price of the best plan so far.
    pub best: Option<i64>,
    /// No plan costs less.
    pub bound: i64,
}

/// How to solve. The default is a time limit of 60 s, [`OracleMode::Auto`], and all cores.
///
/// ```
/// use shopilp::{Options, OracleMode};
/// use std::time::Duration;
///
/// let options = Options::new()
///     .time_limit(Some(Duration::from_secs(5)))
///     .oracle(OracleMode::Require)
///     .on_progress(|progress| eprintln!("at least {}", progress.bound));
/// ```
#[derive(Clone)]
#[must_use]
pub struct Options {
    time_limit: Option<Duration>,
    pub(crate) oracle: OracleMode,
    pub(crate) threads: usize,
    pub(super) records_phases: bool,
    /// What the oracle may spend where it is not required.
    pub(super) oracle_effort: Effort,
    /// Whether a note says that a few more items would cost less.
    pub(super) advises: bool,
    switches: Switches,
    cancel: Option<Arc<AtomicBool>>,
    pub(super) on_progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            time_limit: Some(DEFAULT_TIME_LIMIT),
            oracle: OracleMode::Auto,
            threads: 0,
            records_phases: false,
            oracle_effort: Effort::Auto,
            advises: true,
            switches: Switches::default(),
            cancel: None,
            on_progress: None,
        }
    }
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops after this long, over all phases, with the best plan so far. `None` never stops.
    pub fn time_limit(mut self, limit: Option<Duration>) -> Self {
        self.time_limit = limit;
        self
    }

    /// Sets when the oracle runs.
    pub fn oracle(mut self, mode: OracleMode) -> Self {
        self.oracle = mode;
        self
    }

    /// Uses at most this many threads; 0 is one for each core. Proven results don't depend on it.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Fills [`Outcome::phases`](crate::Outcome::phases).
    pub fn record_phases(mut self, is_on: bool) -> Self {
        self.records_phases = is_on;
        self
    }

    /// Stops, as at the time limit, once `flag` is true.
    pub fn cancel_on(mut self, flag: Arc<AtomicBool>) -> Self {
        self.cancel = Some(flag);
        self
    }

    /// Calls `report` from time to time during the search.
    pub fn on_progress(mut self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.on_progress = Some(Arc::new(report));
        self
    }

    /// For benchmarks, and no part of the API: the techniques that [`Self::without`] knows.
    #[doc(hidden)]
    pub fn techniques() -> impl Iterator<Item = &'static str> {
        Switches::names()
    }

    /// For benchmarks, and no part of the API: switches one of the [`Self::techniques`] off.
    #[doc(hidden)]
    pub fn without(mut self, technique: &str) -> Self {
        self.switches = self.switches.without(technique).unwrap_or(self.switches);
        self
    }

    /// For a basket of a batch: one thread, and a small budget for the oracle unless it is required.
    pub(crate) fn for_a_batch(self) -> Self {
        Self { oracle_effort: Effort::Brief, ..self.threads(1).without_advice() }
    }

    pub(crate) fn without_advice(self) -> Self {
        Self { advises: false, ..self }
    }

    pub(super) fn request<'a>(&self, aim: Aim, stop: &'a Stop) -> Request<'a> {
        Request { threads: self.threads, switches: self.switches, ..Request::new(aim, stop) }
    }

    pub(crate) fn start_clock(&self) -> Stop {
        Stop::new(self.time_limit, self.cancel.clone())
    }

    /// The phase that ends now, if phases are recorded.
    pub(crate) fn phase(
        &self,
        name: &'static str,
        started: Instant,
        summary: impl FnOnce() -> String,
    ) -> Option<Phase> {
        self.records_phases.then(|| Phase { name, elapsed: started.elapsed(), summary: summary() })
    }

    pub(super) fn report(&self, best: Option<i128>, bound: i128) {
        let amount = |amount: i128| amount.clamp(0, i64::MAX.into()) as i64;
        if let Some(report) = &self.on_progress {
            report(Progress { best: best.map(amount), bound: amount(bound) });
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("time_limit", &self.time_limit)
            .field("oracle", &self.oracle)
            .field("threads", &self.threads)
            .finish_non_exhaustive()
    }
}
