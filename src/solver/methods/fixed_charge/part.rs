//! An ordinary search of a subproblem, which hands its solutions to the outer search.

use crate::solver::log::Work;
use crate::solver::presolve::{Embedding, Subproblem, Total};
use crate::solver::program::Program;
use crate::solver::search::{Context, Search};

pub(super) struct PartSearch {
    search: Search,
    embedding: Embedding,
}

impl PartSearch {
    /// It looks only for what beats the outer incumbent. `start` is a constructor of [`Search`].
    pub fn new(
        sub: Subproblem,
        start: fn(Program, i128, &Context) -> Search,
        outer: &Context,
    ) -> Self {
        let ceiling = outer.incumbent.target(&sub);
        Self { search: start(sub.program, ceiling, outer), embedding: sub.embedding }
    }

    pub fn advance(&mut self, work: Work, outer: &mut Context) {
        outer.work += self.search.advance(work);
        outer.log.absorb(&self.search.take_log());
        if let Some(values) = self.search.best_values() {
            outer.incumbent.consider(self.embedding.lift(values));
        }
    }

    /// A bound on the solutions that are left to find. `None` once the search has ended.
    pub fn open_bound(&self) -> Option<Total> {
        let bound = self.search.bound().filter(|_| !self.search.is_finished());
        bound.map(|bound| self.embedding.total(bound))
    }
}
