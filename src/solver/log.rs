//! What each stage of the solver did and took.

use std::time::{Duration, Instant};

/// Effort, counted in steps that take about a microsecond. All budgets are in these and never in
/// seconds, so that runs repeat exactly.
pub(crate) type Work = u64;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    Presolve,
    Dominance,
    Components,
    Microlp,
    Relaxations,
    Cuts,
    Aggregation,
    Nodes,
    Restarts,
    Symmetry,
    Conflicts,
    /// By its position among the search's plugins.
    Plugin(usize),
}

/// With the plugins, and room for more of those.
const MOST_STAGES: usize = 24;

impl Stage {
    pub fn index(self) -> usize {
        match self {
            Self::Presolve => 0,
            Self::Dominance => 1,
            Self::Components => 2,
            Self::Microlp => 3,
            Self::Relaxations => 4,
            Self::Cuts => 5,
            Self::Nodes => 6,
            Self::Restarts => 7,
            Self::Aggregation => 8,
            Self::Symmetry => 9,
            Self::Conflicts => 10,
            Self::Plugin(at) => 11 + at,
        }
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Record {
    pub elapsed: Duration,
    pub count: u64,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Log {
    stages: [Record; MOST_STAGES],
}

impl Log {
    pub(super) fn time<T>(&mut self, stage: Stage, work: impl FnOnce() -> T) -> T {
        let started = Instant::now();
        let result = work();
        self.add_time(stage, started);
        result
    }

    pub(super) fn add_time(&mut self, stage: Stage, started: Instant) {
        self.stages[stage.index()].elapsed += started.elapsed();
    }

    pub(super) fn total_time(&self) -> Duration {
        self.stages.iter().map(|stage| stage.elapsed).sum()
    }

    pub(super) fn count(&mut self, stage: Stage, events: usize) {
        self.stages[stage.index()].count += events as u64;
    }

    pub(super) fn record(&self, stage: Stage) -> Record {
        self.stages[stage.index()]
    }

    pub fn absorb(&mut self, other: &Self) {
        for (own, other) in self.stages.iter_mut().zip(other.stages) {
            own.elapsed += other.elapsed;
            own.count += other.count;
        }
    }
}
