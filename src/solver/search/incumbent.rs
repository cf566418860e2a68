//! The best solution so far. Nothing gets in without a check of every row in integers.

use crate::solver::program::Program;

#[derive(Default)]
pub(super) struct Incumbent(Option<(i128, Vec<i64>)>);

impl Incumbent {
    pub fn cost(&self) -> Option<i128> {
        self.0.as_ref().map(|best| best.0)
    }

    pub fn values(&self) -> Option<&[i64]> {
        self.0.as_ref().map(|best| &best.1[..])
    }

    /// Keeps `values` if they solve `program` more cheaply. True if so.
    pub fn consider(&mut self, program: &Program, values: Vec<i64>) -> bool {
        let cost = program.cost_of(&values);
        let is_better = self.cost().is_none_or(|best| cost < best) && program.accepts(&values);
        if is_better {
            self.0 = Some((cost, values));
        }
        is_better
    }
}
