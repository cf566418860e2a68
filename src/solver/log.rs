//! What each stage of the solver did and took.

use std::time::{Duration, Instant};

/// Effort, counted in steps that take about a microsecond. All budgets are in these and never in
/// seconds, so that runs repeat exactly.
pub(super) type Work = u64;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    Presolve,
    Dominance,
    Components,
    Relaxations,
    Rounding,
    Knapsack,
    Group,
    Enumeration,
    Decomposition,
    Cuts,
    Nodes,
    Neighbourhoods,
}

/// Each stage's name, and what it counts.
const STAGES: [(&str, &str); 12] = [
    ("presolve", "variables removed"),
    ("dominance", "offers dropped"),
    ("components", "independent parts"),
    ("relaxations", "solved by microlp"),
    ("rounding", "better plans"),
    ("knapsack", "passes"),
    ("group", "relaxations searched"),
    ("enumeration", "passes"),
    ("decomposition", "passes"),
    ("cuts", "added"),
    ("branching", "nodes"),
    ("neighbourhoods", "searched"),
];

#[derive(Debug, Clone, Default)]
pub(crate) struct Log {
    stages: [(Duration, u64); STAGES.len()],
}

impl Log {
    pub(super) fn time<T>(&mut self, stage: Stage, work: impl FnOnce() -> T) -> T {
        let started = Instant::now();
        let result = work();
        self.add_time(stage, started);
        result
    }

    pub(super) fn add_time(&mut self, stage: Stage, started: Instant) {
        self.stages[stage as usize].0 += started.elapsed();
    }

    pub(super) fn total_time(&self) -> Duration {
        self.stages.iter().map(|stage| stage.0).sum()
    }

    pub(super) fn count(&mut self, stage: Stage, events: usize) {
        self.stages[stage as usize].1 += events as u64;
    }

    pub(super) fn absorb(&mut self, other: &Self) {
        for (own, other) in self.stages.iter_mut().zip(other.stages) {
            *own = (own.0 + other.0, own.1 + other.1);
        }
    }

    /// The name, time and summary of each stage that ran.
    pub fn phases(&self) -> Vec<(&'static str, Duration, String)> {
        let ran = STAGES.iter().zip(self.stages).filter(|(_, stage)| *stage != (Duration::ZERO, 0));
        ran.map(|(&(name, unit), (time, count))| (name, time, format!("{unit}: {count}"))).collect()
    }
}
