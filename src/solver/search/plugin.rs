//! The one interface through which heuristics and special methods enter a search, and the
//! [`Context`] that they are given.
//!
//! A plugin can offer solutions, which the incumbent checks in integers. A [`Method`] or a
//! [`Replacement`] can also give bounds. Those are trusted, so each must be derived in integers.

use std::sync::Arc;
use std::time::Instant;

use super::{Incumbent, Pruned, PseudoCosts, Root};
use crate::solver::domain::Domain;
use crate::solver::log::{Log, Stage, Work};
use crate::solver::lp::{DualBound, Failure, Lp, Relaxation};
use crate::solver::presolve::{Subproblem, Total};
use crate::solver::program::Program;
use crate::solver::proof::Recorder;
use crate::solver::switches::Switches;
use crate::stop::Stop;

pub(in crate::solver) struct Plugin {
    /// What `-v` and the switch call it.
    pub name: &'static str,
    pub timing: Timing,
}

/// Values for a root's program that may be a solution.
pub(in crate::solver) type Heuristic = fn(&mut Root, &Context) -> Option<Vec<i64>>;

pub(in crate::solver) enum Timing {
    /// A heuristic that runs once, before any relaxation is solved.
    BeforeLp(fn(&Program, &Context) -> Option<Vec<i64>>),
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

    /// The most work that it earns, in percent of the tree's. It is ahead while its bound is above the
    /// tree's.
    fn share(&self, is_ahead: bool) -> Work;

    /// Whether it only improves on the incumbent, and so has to wait for one.
    fn needs_a_solution(&self) -> bool {
        false
    }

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

/// What all the parts of one search share.
pub(in crate::solver) struct Context {
    pub incumbent: Incumbent,
    pub pseudo_costs: PseudoCosts,
    /// Of the whole program, once it is solved, unless the floats failed.
    pub first_relaxation: Option<Arc<Relaxation>>,
    pub plugins: &'static [Plugin],
    pub switches: Switches,
    pub work: Work,
    pub log: Log,
    pub stop: Stop,
    /// With one, the search takes only steps that a certificate can state.
    pub recorder: Option<Box<Recorder>>,
}

impl Context {
    pub fn new(
        whole: Program,
        ceiling: i128,
        plugins: &'static [Plugin],
        switches: Switches,
        stop: &Stop,
    ) -> Self {
        Self {
            pseudo_costs: PseudoCosts::new(whole.column_count()),
            incumbent: Incumbent::new(Arc::new(Subproblem::whole(whole)), ceiling),
            first_relaxation: None,
            plugins,
            switches,
            work: 0,
            log: Log::default(),
            stop: stop.clone(),
            recorder: None,
        }
    }

    pub fn is_recorded(&self) -> bool {
        self.recorder.is_some()
    }

    /// Solves a node's relaxation. `None` if the floats failed.
    pub fn relax(
        &mut self,
        node: usize,
        sub: &Subproblem,
        domain: &Domain,
        lp: &mut Lp,
    ) -> Result<Option<DualBound>, Pruned> {
        let target = self.incumbent.target(sub);
        match (lp.solve(&sub.program, domain, target), &mut self.recorder) {
            (Ok(dual_bound), Some(recorder)) if dual_bound.whole_bound() > target => {
                recorder.close_by_bound(node, &sub.program, &dual_bound.duals);
                Err(Pruned)
            }
            (Ok(dual_bound), _) => Ok(Some(dual_bound)),
            (Err(Failure::Infeasible), recorder) => {
                recorder
                    .iter_mut()
                    .for_each(|recorder| recorder.close_by_ray(node, &sub.program, &lp.ray()));
                Err(Pruned)
            }
            (Err(Failure::Unsolved), _) => Ok(None),
        }
    }

    /// Reduced-cost fixing against the incumbent.
    pub fn fix(&self, root: &mut Root) -> Result<(), Pruned> {
        if self.is_recorded() {
            return Ok(());
        }
        let (program, target) = (&root.sub.program, self.incumbent.target(&root.sub));
        if let Some(dual_bound) = &root.dual_bound {
            dual_bound.tighten(program, &mut root.domain, target)?;
        }
        root.domain.propagate(program)?;
        root.domain.moved.clear();
        Ok(())
    }

    /// [`Self::timed`], counted as one run.
    pub fn run<T>(&mut self, stage: Stage, work: impl FnOnce(&mut Self) -> T) -> T {
        self.log.count(stage, 1);
        self.timed(stage, work)
    }

    /// Logs the time of `work`, less what it logs itself.
    pub fn timed<T>(&mut self, stage: Stage, work: impl FnOnce(&mut Self) -> T) -> T {
        let (started, logged) = (Instant::now(), self.log.total_time());
        let result = work(self);
        self.log.add_time(stage, started + (self.log.total_time() - logged));
        result
    }
}
