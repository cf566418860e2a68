//! Improving a solution within a core: close a few of its blocks, and solve what that frees.

use super::links::Links;
use super::part::PartSearch;
use crate::solver::domain::Domain;
use crate::solver::log::Work;
use crate::solver::presolve::Subproblem;
use crate::solver::search::{Context, Search};

/// How many blocks are given back at once, and one in how many of the other columns.
const BLOCKS: usize = 3;
const ONE_OTHER_IN: usize = 8;
const WORK_FOR_ONE: Work = 1_000;

/// Goes on for about this much work. It only ever proposes solutions.
pub(super) fn improve(core: &Subproblem, work: Work, context: &mut Context) {
    let (program, links) = (&core.program, Links::new(&core.program));
    let base = core.embedding.lift(&vec![0; program.column_count()]);
    let (mut random, until) = (fastrand::Rng::with_seed(context.work), context.work + work);
    while context.work < until && !context.stop.is_due() {
        let Some(best) = context.incumbent.values() else { return };
        let own = |&column: &usize| best[column] - base[column];
        let values: Vec<i64> = core.embedding.columns.iter().map(own).collect();

        let is_open = |&column: &usize| links.of[column].is_none() && values[column] > 0;
        let mut is_freed = vec![false; values.len()];
        for top in random.choose_multiple((0..values.len()).filter(is_open), BLOCKS) {
            is_freed[top] = true;
        }
        let mut domain = Domain::new(program);
        for &column in &links.order {
            is_freed[column] |= links.of[column].is_some_and(|link| is_freed[link.switch]);
            if !is_freed[column] && (links.is_switch[column] || random.usize(..ONE_OTHER_IN) > 0) {
                domain.raise(program, column, values[column]);
            }
        }

        context.work += program.rows.entry_count() as Work / 20 + 20;
        if let Ok(freed) = core.restricted(domain) {
            PartSearch::new(freed, Search::nested, context).advance(WORK_FOR_ONE, context);
        }
    }
}
