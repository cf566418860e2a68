//! The search for one component's optimum: strengthen a node, and branch if that doesn't close it.

mod branching;
mod dive;
mod incumbent;
mod rounding;
mod strengthen;

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::sync::Arc;

use self::branching::Pseudocosts;
use self::incumbent::Incumbent;
use super::domain::Domain;
use super::log::Log;
use super::presolve::Subproblem;
use super::program::Program;
use crate::stop::Stop;

/// Solutions that are still to be searched.
struct Node {
    /// None of them costs less.
    bound: i128,
    parent: Arc<Subproblem>,
    /// The variables whose bounds differ from the parent's, with those bounds.
    narrowed: Vec<(usize, i64, i64)>,
    /// Counts up, so that of equal bounds the newest goes first.
    serial: u64,
}

impl Node {
    fn domain(&self) -> Domain {
        let (program, mut domain) = (&self.parent.program, Domain::new(&self.parent.program));
        for &(column, lower, upper) in &self.narrowed {
            domain.raise(program, column, lower);
            domain.cap(program, column, upper);
        }
        domain
    }
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        (Reverse(self.bound), self.serial).cmp(&(Reverse(other.bound), other.serial))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.serial == other.serial
    }
}

impl Eq for Node {}

pub(super) struct Search {
    root: Arc<Subproblem>,
    incumbent: Incumbent,
    open: BinaryHeap<Node>,
    pseudocosts: Pseudocosts,
    nodes_made: u64,
    /// Relaxations solved. All budgets count these, never seconds, so runs repeat exactly.
    work: u64,
    log: Log,
}

impl Search {
    pub fn new(program: Program) -> Self {
        let root = Arc::new(Subproblem::whole(program));
        let mut search = Self {
            incumbent: Incumbent::default(),
            open: BinaryHeap::new(),
            pseudocosts: Pseudocosts::new(root.program.width()),
            nodes_made: 0,
            work: 0,
            log: Log::default(),
            root: Arc::clone(&root),
        };
        if let Some(values) = rounding::greedy(&root.program) {
            search.propose(&root, &values);
        }
        search.postpone(&root, &Domain::new(&root.program), root.program.loosest_bound());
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
        self.open.peek().map(|node| node.bound).into_iter().chain(self.best_cost()).min()
    }

    pub fn is_finished(&self) -> bool {
        self.bound() == self.best_cost()
    }

    pub fn log(&self) -> &Log {
        &self.log
    }

    /// Searches on for about `work` relaxations.
    pub fn advance(&mut self, work: u64, stop: &Stop) {
        let until = self.work + work;
        while !self.is_finished() && self.work < until && !stop.is_due() {
            if let Some(node) = self.open.pop() {
                self.work += 1;
                // An error only says that the node holds nothing better.
                let _ = self.expand(&node, stop);
            }
        }
        if self.is_finished() {
            self.open = BinaryHeap::new();
        }
    }

    /// The highest cost in `sub`'s own terms that would still be an improvement.
    fn target(&self, sub: &Subproblem) -> i128 {
        self.best_cost().map_or(i128::MAX, |best| best - 1 - sub.embedding.offset)
    }

    /// Takes `values` of `sub` as the best solution if they are one, and cheaper. True if so.
    fn propose(&mut self, sub: &Subproblem, values: &[i64]) -> bool {
        sub.program.cost_of(values) <= self.target(sub)
            && self.incumbent.consider(&self.root.program, sub.embedding.lift(values))
    }

    fn postpone(&mut self, sub: &Arc<Subproblem>, domain: &Domain, bound: i128) {
        let all = (0..sub.program.width()).map(|at| (at, domain.lower[at], domain.upper[at]));
        let narrowed = all.filter(|&(at, lower, upper)| upper - lower < sub.program.upper[at]).collect();
        self.nodes_made += 1;
        self.open.push(Node { bound, parent: Arc::clone(sub), narrowed, serial: self.nodes_made });
    }
}
