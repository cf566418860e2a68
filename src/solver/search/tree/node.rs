//! A part of the solutions that is still to be searched.

use std::cmp::Ordering;
use std::sync::Arc;

use crate::solver::domain::{Domain, Empty};
use crate::solver::lp::simplex::BasisStatus;
use crate::solver::presolve::Total;
use crate::solver::program::Program;

/// A variable with its new bounds.
#[derive(Clone, Copy)]
pub(super) struct BoundChange {
    pub column: usize,
    pub lower: i64,
    pub upper: i64,
}

impl BoundChange {
    pub fn apply(&self, program: &Program, domain: &mut Domain) -> Result<(), Empty> {
        domain.narrow(program, self.column, self.lower, self.upper)
    }
}

/// The bounds that one node narrowed, after those of its ancestors.
pub(super) struct Path {
    pub earlier: Option<Arc<Path>>,
    pub changes: Vec<BoundChange>,
}

impl Path {
    pub fn apply(&self, program: &Program, domain: &mut Domain) -> Result<(), Empty> {
        let steps = std::iter::successors(Some(self), |step| step.earlier.as_deref());
        let mut changes = steps.flat_map(|step| &step.changes);
        changes.try_for_each(|change| change.apply(program, domain))
    }
}

impl Drop for Path {
    /// A long path would overflow the stack if it were dropped recursively.
    fn drop(&mut self) {
        let mut earlier = self.earlier.take();
        while let Some(mut step) = earlier.and_then(Arc::into_inner) {
            earlier = step.earlier.take();
        }
    }
}

/// One side of a split.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub change: BoundChange,
    pub is_up: bool,
    /// How far it moves the variable from the parent's point, or 0 if that has no meaning.
    pub distance: f64,
}

/// The greatest node has the lowest bound and, of equals, the lowest estimate.
pub(super) struct Node {
    /// What the recorder knows it by, if there is one. The root's is 0.
    pub number: usize,
    /// How many splits lie above it.
    pub depth: usize,
    /// None of its solutions costs less.
    pub bound: Total,
    /// The parent's relaxation, and a guess at its own, above the tree's root.
    pub parent_value: f64,
    pub estimate: f64,
    /// The parent's bounds, and the split that made it. The root has neither.
    pub origin: Option<(Arc<Path>, Branch)>,
    /// The parent's basis, unless the simplex still holds it.
    pub basis: Option<Box<[BasisStatus]>>,
}

impl Node {
    pub fn root(bound: Total) -> Self {
        Self {
            number: 0,
            depth: 0,
            bound,
            parent_value: 0.0,
            estimate: 0.0,
            origin: None,
            basis: None,
        }
    }

    /// Roughly the memory that it keeps in use.
    pub fn bytes(&self) -> usize {
        let path = self.origin.as_ref().map_or(0, |origin| size_of_val(&origin.0.changes[..]));
        2 * (size_of::<Self>() + path) + self.basis.as_ref().map_or(0, |basis| basis.len())
    }
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.cmp(&self.bound).then(other.estimate.total_cmp(&self.estimate))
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
