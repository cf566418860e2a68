//! What the solver is asked, and what it answers.

use super::log::{Log, Work};
use super::switches::Switches;
use crate::stop::Stop;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aim {
    Lowest,
    AnyPlan,
}

pub(crate) type Watch<'a> = &'a dyn Fn(&[i64]);

pub(crate) struct Request<'a> {
    pub aim: Aim,
    /// Solutions that cost more are of no use. The solver may answer as if there were none.
    pub ceiling: Option<i128>,
    pub stop: &'a Stop,
    pub switches: Switches,
    /// 0 for one a core.
    pub threads: usize,
    /// Told the best cost and the bound after each time slice.
    pub report: Option<&'a dyn Fn(Option<i128>, i128)>,
    /// Shown each better solution after the time slice that found it.
    pub watch: Option<Watch<'a>>,
    /// Told the work of each time slice that leaves the search open.
    pub meter: Option<&'a dyn Fn(Work)>,
}

impl<'a> Request<'a> {
    /// On one thread, with every technique and without reports.
    pub fn new(aim: Aim, stop: &'a Stop) -> Self {
        Self {
            aim,
            ceiling: None,
            stop,
            switches: Switches::default(),
            threads: 1,
            report: None,
            watch: None,
            meter: None,
        }
    }
}

/// How far the search came.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// The aim is reached, and no solution costs less than the bound.
    Reached { bound: i128 },
    /// The stop came first. No solution costs less than the bound.
    Stopped { bound: i128 },
    /// It is proven that there is no solution.
    Infeasible,
    /// The problem's sums could overflow.
    TooLarge,
}

impl Verdict {
    /// The verdict for costs that are all this much higher.
    pub fn shifted(self, by: i128) -> Self {
        match self {
            Self::Reached { bound } => Self::Reached { bound: bound.saturating_add(by) },
            Self::Stopped { bound } => Self::Stopped { bound: bound.saturating_add(by) },
            other => other,
        }
    }

    /// No solution costs less.
    pub fn bound(self) -> Option<i128> {
        match self {
            Self::Reached { bound } | Self::Stopped { bound } => Some(bound),
            Self::Infeasible | Self::TooLarge => None,
        }
    }
}

pub(crate) struct Answer {
    /// The best values found, one for each column.
    pub values: Option<Vec<i64>>,
    pub verdict: Verdict,
    pub log: Log,
}
