//! The search for the best solution that is made of known patterns.

use super::blocks::{Block, GaveUp, Pattern};
use super::master;
use crate::solver::log::Work;
use crate::solver::presolve::{Embedding, Subproblem, Total};
use crate::solver::program::RowBound;
use crate::solver::search::{Context, Search};

const MOST_WORK: Work = 1_000_000;

pub(super) struct Combination {
    /// Each block's patterns.
    pools: Vec<Vec<Pattern>>,
    /// `None` once it is known that no combination beats the incumbent.
    search: Option<(Search, Embedding)>,
    work: Work,
}

impl Combination {
    pub fn new(
        links: &[RowBound],
        pools: Vec<Vec<Pattern>>,
        context: &Context,
    ) -> Result<Self, GaveUp> {
        let master = Subproblem::whole(master::program(links, &pools, &[]).ok_or(GaveUp)?);
        let search = master.presolved().ok().map(|sub| {
            let ceiling = context.incumbent.target(&sub);
            (Search::nested(sub.program, ceiling, context), sub.embedding)
        });
        Ok(Self { pools, search, work: 0 })
    }

    pub fn is_finished(&self) -> bool {
        self.search.is_none()
    }

    /// Searches on, and gives the incumbent its best so far.
    pub fn advance(
        &mut self,
        work: Work,
        blocks: &[Block],
        context: &mut Context,
    ) -> Result<(), GaveUp> {
        let Some((search, embedding)) = &mut self.search else { return Ok(()) };
        let done = search.advance(work);
        context.work += done;
        self.work += done;
        if let Some(chosen) = search.best_values() {
            let program = &context.incumbent.whole.program;
            let mut values = vec![0; program.column_count()];
            let patterns = blocks
                .iter()
                .zip(&self.pools)
                .flat_map(|(block, pool)| pool.iter().map(move |pattern| (block, pattern)));
            for ((block, pattern), _) in
                patterns.zip(embedding.lift(chosen)).filter(|entry| entry.1 == 1)
            {
                block
                    .columns
                    .iter()
                    .zip(&pattern.values)
                    .for_each(|(&at, &value)| values[at] = value);
            }
            let cost = Total(program.cost_of(&values));
            context.incumbent.consider(values);
            assert!(
                context.incumbent.rules_out(cost),
                "patterns that meet the links make a solution"
            );
        }
        if search.is_finished() {
            self.search = None;
        } else if self.work > MOST_WORK {
            return Err(GaveUp);
        }
        Ok(())
    }
}
