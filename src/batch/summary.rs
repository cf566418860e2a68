//! What a batch has come to.

use crate::pricing::{Outcome, SolveError, Status};

/// How many baskets of a [`Batch`](crate::Batch) ended in each way, and their totals.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BatchSummary {
    /// Baskets with a proven lowest price.
    pub optimal: u64,
    /// Lines, or orders, that are not a basket of this shop.
    pub bad_lines: u64,
    /// Baskets for which no plan meets the rules, or that can't be supplied.
    pub infeasible: u64,
    /// Baskets that were stopped before a proof.
    pub unproven: u64,
    /// Baskets whose solve or cross-check failed.
    pub failed: u64,
    /// What the baskets with a price cost without any offer, in minor units.
    pub regular: i128,
    /// What they cost with their plans.
    pub paid: i128,
    /// The sum of [`Outcome::saving`], over the baskets that have one.
    pub saved: i128,
    /// Whether the cancel flag ended the run, perhaps before the last basket.
    pub is_cancelled: bool,
}

impl BatchSummary {
    /// The number of baskets so far, however they ended.
    pub fn baskets(&self) -> u64 {
        self.optimal + self.bad_lines + self.infeasible + self.unproven + self.failed
    }

    pub(super) fn count(&mut self, solved: &Result<Outcome, SolveError>) {
        let counter = match solved.as_ref().map(|outcome| outcome.status) {
            Ok(Status::Optimal) => &mut self.optimal,
            Ok(Status::Infeasible) => &mut self.infeasible,
            Ok(Status::Feasible | Status::Unknown) => &mut self.unproven,
            Err(error) if error.is_beyond_a_limit() => &mut self.bad_lines,
            Err(SolveError::Rule(_)) => &mut self.bad_lines,
            Err(_) => &mut self.failed,
        };
        *counter += 1;
        if let Ok(outcome @ Outcome { plan: Some(plan), regular_price, .. }) = solved {
            self.regular += i128::from(*regular_price);
            self.paid += i128::from(plan.price);
            self.saved += i128::from(outcome.saving().unwrap_or(0));
        }
    }

    pub(super) fn absorb(&mut self, other: &Self) {
        self.optimal += other.optimal;
        self.bad_lines += other.bad_lines;
        self.infeasible += other.infeasible;
        self.unproven += other.unproven;
        self.failed += other.failed;
        self.regular += other.regular;
        self.paid += other.paid;
        self.saved += other.saved;
    }
}
