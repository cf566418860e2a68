//! A part of the solutions that is still to be searched.

use std::cmp::{Ordering, Reverse};
use std::sync::Arc;

use crate::solver::domain::Domain;
use crate::solver::presolve::Subproblem;

/// The greatest node has the lowest bound and, of equals, is the newest.
pub(super) struct Node {
    /// None of its solutions costs less.
    pub bound: i128,
    pub parent: Arc<Subproblem>,
    serial: u64,
    /// The variables whose bounds differ from the parent's, with those bounds.
    narrowed: Vec<(usize, i64, i64)>,
}

impl Node {
    pub fn new(parent: &Arc<Subproblem>, domain: &Domain, bound: i128, serial: u64) -> Self {
        let program = &parent.program;
        let all = (0..program.width()).map(|at| (at, domain.lower[at], domain.upper[at]));
        let narrowed =
            all.filter(|&(at, lower, upper)| upper - lower < program.upper[at]).collect();
        Self { bound, parent: Arc::clone(parent), serial, narrowed }
    }

    pub fn is_root(&self) -> bool {
        self.serial == 1
    }

    pub fn domain(&self) -> Domain {
        let (program, mut domain) = (&self.parent.program, Domain::new(&self.parent.program));
        for &(column, lower, upper) in &self.narrowed {
            domain.raise(program, column, lower);
            domain.cap(program, column, upper);
        }
        domain
    }

    /// Roughly the memory that it keeps in use, counting half its parent, which siblings share.
    pub fn bytes(&self) -> usize {
        let program = &self.parent.program;
        let parent = 32 * (program.rows.entry_count() + program.width()) + 64 * program.rows.len();
        size_of::<Self>() + size_of_val(&self.narrowed[..]) + (parent + 500) / 2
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
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}
