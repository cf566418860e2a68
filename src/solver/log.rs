//! What each stage of the solver did and took.

use std::time::{Duration, Instant};

#[derive(Debug, Clone, Copy)]
pub(super) enum Stage {
    Presolve,
    Dominance,
    Components,
    Rounding,
    Relaxations,
    Fixing,
    Cuts,
    Group,
    Enumeration,
    Branching,
    Neighbourhoods,
}

/// Each stage's name, and what it counts.
const STAGES: [(&str, &str); 11] = [
    ("presolve", "variables removed"),
    ("dominance", "offers dropped"),
    ("components", "independent parts"),
    ("rounding", "better plans"),
    ("relaxations", "solved by microlp"),
    ("fixing", "bounds tightened by reduced costs"),
    ("cuts", "added"),
    ("group", "relaxations searched"),
    ("enumeration", "passes"),
    ("branching", "splits"),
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
