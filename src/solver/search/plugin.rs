//! The one interface through which heuristics and special methods enter a search.
//!
//! A plugin can offer solutions, which the incumbent checks in integers. A [`Method`] or a
//! [`Replacement`] can also give bounds. Those are trusted, so each must be derived in integers.

use crate::solver::domain::Domain;
use crate::solver::log::Work;
use crate::solver::presolve::Total;
use crate::solver::program::Program;
use crate::solver::search::tree::Root;
use crate::solver::search::{Context, Pruned};

pub(in crate::solver) struct Plugin {
    /// What `-v` and the switch call it.
    pub name: &'static str,
    pub timing: Timing,
}

/// Values for a root's program that may be a solution.
pub(in crate::solver) type Heuristic = fn(&mut Root, &Context) -> Option<Vec<i64>>;

pub(in crate::solver) enum Timing {
    /// A heuristic that runs once, before any relaxation is solved.
    BeforeLp(fn(&Program) -> Option<Vec<i64>>),
    /// A method for programs whose relaxation is too large. It gives ordinary searches the parts
    /// that are small enough. The function gives `None` if the program doesn't suit it.
    InsteadOfTheTree(fn(&Context) -> Option<Box<dyn Replacement>>),
    /// A heuristic that runs after each relaxation at a root.
    AfterLp(Heuristic),
    /// A heuristic that runs once, if the methods' head starts have left the search open.
    BeforeCuts(Heuristic),
    /// A method that shares the work with the tree. The function gives `None` if the program
    /// doesn't suit it.
    BesideTheTree(Schedule, fn(&Context) -> Option<Box<dyn Method>>),
}

/// When a method starts.
#[derive(Clone, Copy)]
pub(in crate::solver) struct Schedule {
    /// The work that the search does first. A method that waits is for hard programs only, and
    /// never starts in a nested search.
    pub delay: Work,
    /// The work that it may then do before the tree goes on.
    pub head_start: Work,
    /// Of the exclusive methods, only the first that suits the program runs.
    pub is_exclusive: bool,
}

pub(in crate::solver) trait Method: Send {
    /// About how much work the next run takes. `None` once it has given up.
    fn next_work(&self) -> Option<Work>;

    /// The work that it earns, in percent of the tree's. It is ahead while the methods' bound is
    /// above the tree's.
    fn share(&self, is_ahead: bool) -> Work;

    /// Takes one step, and adds its work to the context's. It may return a bound on every solution
    /// that beats the incumbent.
    fn run(&mut self, context: &mut Context) -> Result<Option<Total>, Pruned>;

    /// Whether to call [`Self::bound_node`] at the nodes below this root.
    fn bounds_nodes(&self, _root: &Root) -> bool {
        false
    }

    /// A bound on what beats the incumbent within `domain`, where `known` is one already.
    fn bound_node(
        &self,
        _root: &Root,
        _domain: &Domain,
        known: Total,
        _context: &mut Context,
    ) -> Result<Total, Pruned> {
        Ok(known)
    }
}

pub(in crate::solver) trait Replacement: Send {
    /// Takes one step, and adds its work to the context's. It returns a bound on every solution
    /// that beats the incumbent.
    fn run(&mut self, context: &mut Context) -> Result<Total, Pruned>;
}
