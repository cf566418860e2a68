//! What all the parts of one search share.

use std::sync::Arc;
use std::time::Instant;

use super::incumbent::Incumbent;
use super::pseudo_costs::PseudoCosts;
use crate::solver::domain::{Domain, Empty};
use crate::solver::log::{Log, Stage, Work};
use crate::solver::lp::{DualBound, Failure, Lp};
use crate::solver::presolve::Subproblem;
use crate::solver::program::Program;
use crate::solver::proof::Recorder;
use crate::stop::Stop;

pub(super) struct Context {
    pub incumbent: Incumbent,
    pub pseudo_costs: PseudoCosts,
    pub work: Work,
    pub log: Log,
    pub stop: Stop,
    /// With one, the search takes only steps that a certificate can state.
    pub recorder: Option<Box<Recorder>>,
}

impl Context {
    pub fn new(whole: Program, ceiling: i128, stop: &Stop) -> Self {
        Self {
            pseudo_costs: PseudoCosts::new(whole.column_count()),
            incumbent: Incumbent::new(Arc::new(Subproblem::whole(whole)), ceiling),
            work: 0,
            log: Log::default(),
            stop: stop.clone(),
            recorder: None,
        }
    }

    pub fn is_recorded(&self) -> bool {
        self.recorder.is_some()
    }

    /// Solves a node's relaxation. An error says that the node holds nothing better, and `None`
    /// that the floats failed.
    pub fn relax(
        &mut self,
        node: usize,
        sub: &Subproblem,
        domain: &Domain,
        lp: &mut Lp,
    ) -> Result<Option<DualBound>, Empty> {
        let target = self.incumbent.target(sub);
        match (lp.solve(&sub.program, domain, target), &mut self.recorder) {
            (Ok(dual_bound), Some(recorder)) if dual_bound.whole_bound() > target => {
                recorder.close_by_bound(node, &sub.program, &dual_bound.duals);
                Err(Empty)
            }
            (Ok(dual_bound), _) => Ok(Some(dual_bound)),
            (Err(Failure::Infeasible), recorder) => {
                recorder.iter_mut().for_each(|it| it.close_by_ray(node, &sub.program, &lp.ray()));
                Err(Empty)
            }
            (Err(Failure::Unsolved), _) => Ok(None),
        }
    }

    /// Logs the time of `work`, less what it logs itself.
    pub fn timed<T>(&mut self, stage: Stage, work: impl FnOnce(&mut Self) -> T) -> T {
        let (started, logged) = (Instant::now(), self.log.total_time());
        let result = work(self);
        self.log.add_time(stage, started + (self.log.total_time() - logged));
        result
    }
}
