//! The search for one component's optimum.
//!
//! It first tries to close the gap of the root relaxation directly, with more effort each time.
//! Between those tries it branches, so that it is never much slower than the better of the two.

mod branching;
mod closing;
mod incumbent;
mod neighbourhood;
mod node;
mod penalties;
mod queue;
mod rounding;
mod strengthen;

use std::sync::Arc;

pub(super) use neighbourhood::Neighbourhoods;

use self::closing::Root;
use self::incumbent::Incumbent;
use self::node::Node;
use self::queue::Queue;
use super::domain::Domain;
use super::log::{Log, Stage};
use super::presolve::Subproblem;
use super::program::Program;
use super::relax;
use crate::stop::Stop;

/// Effort, counted in steps that take about a microsecond. All budgets are in these and never in
/// seconds, so that runs repeat exactly.
pub(super) type Work = u64;

pub(super) struct Search {
    whole: Arc<Subproblem>,
    incumbent: Incumbent,
    root: Root,
    /// A bound on the whole component, from closing in on the root.
    floor: i128,
    open: Queue,
    nodes_made: u64,
    work: Work,
    log: Log,
}

impl Search {
    pub fn new(program: Program) -> Self {
        let whole = Arc::new(Subproblem::whole(program));
        let mut search = Self {
            incumbent: Incumbent::default(),
            root: Root::Unsolved,
            floor: relax::first_bound(&whole.program),
            open: Queue::default(),
            nodes_made: 0,
            work: 0,
            log: Log::default(),
            whole: Arc::clone(&whole),
        };
        if let Some(values) = search.log.time(Stage::Rounding, || rounding::greedy(&whole.program))
        {
            search.propose(&whole, &values);
        }
        search.postpone(&whole, &Domain::new(&whole.program), search.floor);
        search
    }

    pub fn best_cost(&self) -> Option<i128> {
        self.incumbent.cost()
    }

    pub fn best_values(&self) -> Option<&[i64]> {
        self.incumbent.values()
    }

    /// No solution costs less. `None` if there is no solution.
    pub fn bound(&self) -> Option<i128> {
        let open = self.open.lowest_bound().map(|bound| bound.max(self.floor));
        open.into_iter().chain(self.best_cost()).min()
    }

    pub fn is_finished(&self) -> bool {
        self.bound() == self.best_cost()
    }

    pub fn log(&self) -> &Log {
        &self.log
    }

    /// Searches on for about this much work.
    pub fn advance(&mut self, work: Work, stop: &Stop) {
        let until = self.work + work;
        while !self.is_finished() && self.work < until && !stop.is_due() {
            if !self.close_in_on_root(stop)
                && let Some(node) = self.open.pop(self.best_cost().is_none())
            {
                // An error only says that the node holds nothing better.
                let _ = self.expand(&node, stop);
            }
        }
        if self.is_finished() {
            (self.open, self.root) = (Queue::default(), Root::GivenUp);
        }
    }

    /// The highest cost, in `sub`'s own terms, that would still be an improvement.
    fn target(&self, sub: &Subproblem) -> i128 {
        self.best_cost().map_or(i128::MAX, |best| best - 1 - sub.embedding.offset)
    }

    /// Whether nothing at or above this bound can be an improvement.
    fn rules_out(&self, bound: i128) -> bool {
        self.best_cost().is_some_and(|best| bound.max(self.floor) >= best)
    }

    /// Takes `values` of `sub` as the best solution if they are one, and cheaper. True if so.
    fn propose(&mut self, sub: &Subproblem, values: &[i64]) -> bool {
        sub.program.cost_of(values) <= self.target(sub)
            && self.incumbent.consider(&self.whole.program, sub.embedding.lift(values))
    }

    fn postpone(&mut self, sub: &Arc<Subproblem>, domain: &Domain, bound: i128) {
        self.nodes_made += 1;
        self.open.push(Node::new(sub, domain, bound, self.nodes_made));
    }
}
