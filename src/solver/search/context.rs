//! What all the parts of one search share.

use std::sync::Arc;
use std::time::Instant;

use super::plugin::Plugin;
use super::{Incumbent, Pruned};
use crate::solver::domain::Domain;
use crate::solver::log::{Log, Stage, Work};
use crate::solver::lp::{DualBound, Failure, Lp, Relaxation};
use crate::solver::presolve::Subproblem;
use crate::solver::program::Program;
use crate::solver::proof::Recorder;
use crate::solver::search::tree::PseudoCosts;
use crate::solver::switches::Switches;
use crate::stop::Stop;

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
