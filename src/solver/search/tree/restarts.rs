//! When a tree is given up for a better root: a smaller one, one with less symmetry, or one with
//! more cuts.
//!
//! Most searches end before many cuts would pay. So the first root gets few. If the tree then takes
//! long, more are tried on a copy of the root, which is kept if they gain more than all the nodes have.

use std::sync::Arc;

use super::Tree;
use crate::solver::domain::Domain;
use crate::solver::log::{Stage, Work};
use crate::solver::lp::Lp;
use crate::solver::presolve::Total;
use crate::solver::search::{Context, Pruned, Root};
use crate::solver::symmetry::Ordering;

/// The search starts again once a better incumbent has left this many percent of the variables,
/// unless the tree has closed this much of the gap.
const RESTART_PERCENT: usize = 80;
const NEARLY_DONE: f64 = 0.8;
/// More cuts are tried at this many times the work so far, once the first ones or more of them have
/// been added. After a try in vain, and while there is no solution, the wait is as many times longer again.
const GROWTH: Work = 4;
const LEAST_WAIT: Work = 25_000;
const LEAST_WAIT_FOR_SYMMETRY: Work = 2_000;

#[derive(Default)]
pub(in crate::solver::search) struct Restarts {
    /// The work at which more cuts are tried, and at which symmetry is sought.
    more_cuts_at: Option<Work>,
    symmetry_at: Option<Work>,
}

impl Restarts {
    /// A tree to take this one's place, if there is a better root.
    pub fn better_tree(
        &mut self,
        tree: &Tree,
        context: &mut Context,
    ) -> Result<Option<Tree>, Pruned> {
        let due = *self.more_cuts_at.get_or_insert(GROWTH * context.work + LEAST_WAIT);
        let symmetry_at =
            *self.symmetry_at.get_or_insert(2 * context.work + LEAST_WAIT_FOR_SYMMETRY);
        let Some(risen) = tree.rise_unless_nearly_done(context) else { return Ok(None) };
        let mut smaller = None;
        if context.work >= symmetry_at && context.switches.is_on(Stage::Symmetry) {
            self.symmetry_at = Some(Work::MAX);
            smaller =
                context.timed(Stage::Symmetry, |context| tree.root.with_less_symmetry(context))?;
        }
        if smaller.is_none() && tree.root.has_shrunk_below(RESTART_PERCENT) {
            smaller = Some(context.run(Stage::Restarts, |context| tree.root.restarted(context))?);
        }
        if let Some(root) = smaller {
            let root = context.timed(Stage::Cuts, |context| root.strengthened(context))?;
            return Ok(Some(Tree::new(root)));
        }
        if context.work / if tree.is_stuck(context) { GROWTH } else { 1 } < due {
            return Ok(None);
        }
        let (enough, work) = (risen.max(1.0), context.work / 2);
        let root = context
            .timed(Stage::Cuts, |context| tree.root.strengthened_further(enough, work, context))?;
        context.log.count(Stage::Restarts, root.is_some().into());
        let growth = if root.is_some() { GROWTH } else { GROWTH * GROWTH };
        self.more_cuts_at = Some(context.work.saturating_mul(growth));
        Ok(root.map(Tree::new))
    }
}

impl Tree {
    /// How far its nodes have raised the bound. `None` if it must not or need not start again.
    fn rise_unless_nearly_done(&self, context: &Context) -> Option<f64> {
        let above_the_root = |total: Total| total.0.saturating_sub(self.root.bound.0) as f64;
        let risen = above_the_root(self.bound()?);
        let is_nearly_done = context
            .incumbent
            .cutoff
            .is_some_and(|best| risen >= NEARLY_DONE * above_the_root(best));
        (context.switches.is_on(Stage::Restarts) && !context.is_recorded() && !is_nearly_done)
            .then_some(risen)
    }
}

impl Root {
    /// A root of the whole program with its symmetry broken, if it has some. Cuts and fixings hide a
    /// symmetry, so it has none of this root's.
    fn with_less_symmetry(&self, context: &mut Context) -> Result<Option<Self>, Pruned> {
        let whole = Arc::clone(&context.incumbent.whole);
        let Ordering { rows, work } = Ordering::find(&whole.program, context.work, &context.stop)?;
        context.work += work;
        context.log.count(Stage::Symmetry, rows.len());
        if rows.is_empty() {
            return Ok(None);
        }
        let sub = whole.with_inequalities(&rows).presolved()?;
        let domain = Domain::new(&sub.program);
        let lp = Lp::first(&sub.program, &domain, None, None, &context.stop);
        Self::new(sub, domain, lp, self.bound, context).map(Some)
    }
}
