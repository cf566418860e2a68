//! What each stage of the solver did and took.

use std::time::{Duration, Instant};

use super::methods::PLUGINS;

/// Effort, counted in steps that take about a microsecond. All budgets are in these and never in
/// seconds, so that runs repeat exactly.
pub(super) type Work = u64;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    Presolve,
    Dominance,
    Components,
    FirstBasis,
    Relaxations,
    Cuts,
    Nodes,
    /// By its position in [`PLUGINS`].
    Plugin(usize),
}

/// The other stages, each with its name and what it counts.
const FIXED_STAGES: [(Stage, &str, &str); 7] = [
    (Stage::Presolve, "presolve", "variables removed"),
    (Stage::Dominance, "dominance", "offers dropped"),
    (Stage::Components, "components", "independent parts"),
    (Stage::FirstBasis, "first-basis", "solved by microlp"),
    (Stage::Relaxations, "relaxations", "roots"),
    (Stage::Cuts, "cuts", "added"),
    (Stage::Nodes, "branching", "nodes"),
];
/// With the plugins, and room for more of those.
const MOST_STAGES: usize = 24;

impl Stage {
    pub fn index(self) -> usize {
        match self {
            Self::Plugin(at) => FIXED_STAGES.len() + at,
            _ => FIXED_STAGES.iter().take_while(|fixed| fixed.0 != self).count(),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Plugin(at) => PLUGINS[at].name,
            _ => FIXED_STAGES[self.index()].1,
        }
    }

    fn unit(self) -> &'static str {
        FIXED_STAGES.get(self.index()).map_or("runs", |fixed| fixed.2)
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Log {
    stages: [(Duration, u64); MOST_STAGES],
}

impl Log {
    pub(super) fn time<T>(&mut self, stage: Stage, work: impl FnOnce() -> T) -> T {
        let started = Instant::now();
        let result = work();
        self.add_time(stage, started);
        result
    }

    pub(super) fn add_time(&mut self, stage: Stage, started: Instant) {
        self.stages[stage.index()].0 += started.elapsed();
    }

    pub(super) fn total_time(&self) -> Duration {
        self.stages.iter().map(|stage| stage.0).sum()
    }

    pub(super) fn count(&mut self, stage: Stage, events: usize) {
        self.stages[stage.index()].1 += events as u64;
    }

    pub(super) fn absorb(&mut self, other: &Self) {
        for (own, other) in self.stages.iter_mut().zip(other.stages) {
            *own = (own.0 + other.0, own.1 + other.1);
        }
    }

    /// The name, time and summary of each stage that ran.
    pub fn phases(&self) -> Vec<(&'static str, Duration, String)> {
        let fixed = FIXED_STAGES.iter().map(|fixed| fixed.0);
        let all = fixed.chain((0..PLUGINS.len()).map(Stage::Plugin)).zip(self.stages);
        let ran = all.filter(|&(_, record)| record != (Duration::ZERO, 0));
        ran.map(|(stage, (time, count))| (stage.name(), time, format!("{}: {count}", stage.unit())))
            .collect()
    }
}
