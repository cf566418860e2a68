//! What all the parts of one search share.

use std::time::Instant;

use super::incumbent::Incumbent;
use super::pseudo_costs::PseudoCosts;
use crate::solver::log::{Log, Stage, Work};
use crate::stop::Stop;

pub(super) struct Context {
    pub incumbent: Incumbent,
    pub pseudo_costs: PseudoCosts,
    pub work: Work,
    pub log: Log,
    pub stop: Stop,
}

impl Context {
    /// Logs the time of `work`, less what it logs itself.
    pub fn timed<T>(&mut self, stage: Stage, work: impl FnOnce(&mut Self) -> T) -> T {
        let (started, logged) = (Instant::now(), self.log.total_time());
        let result = work(self);
        self.log.add_time(stage, started + (self.log.total_time() - logged));
        result
    }
}
