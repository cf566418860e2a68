//! How much the oracle may do. It counts table cells, never seconds, so it is deterministic.

use super::groups::Group;
use crate::oracle::effort::{AUTO_WORK, Effort, Skip};

/// Cell updates that `auto` spends on contest-size input, where plain offers come free of charge.
const CONTEST_WORK: u128 = 100_000_000;
const AUTO_BYTES: u128 = 64 << 20;
const REQUIRE_BYTES: u128 = 2 << 30;
/// LeetCode's limits, which hold IOI's: 6 products of 10, and 100 offers.
const CONTEST_SIZE: (usize, i64, usize) = (6, 10, 100);
/// A pass needs its table, a mask and a copy of one block.
const WORKING_TABLES: u128 = 3;

pub(super) struct Budget {
    most_work: u128,
    work: u128,
    most_bytes: u128,
}

impl Budget {
    /// The budget that is left after the plain offers, whose work is known beforehand.
    pub fn admit(
        groups: &[Group],
        effort: Effort,
        cell_bytes: u128,
        allows_extra: bool,
    ) -> Result<Self, Skip> {
        let counts = || groups.iter().flat_map(|group| &group.counts);
        let offers: usize = groups.iter().map(|group| group.moves.len() - group.counts.len()).sum();
        let is_contest_size = counts().count() <= CONTEST_SIZE.0
            && counts().all(|&count| count <= CONTEST_SIZE.1)
            && offers <= CONTEST_SIZE.2;
        let (most_work, most_bytes) = match effort {
            Effort::Require => (u128::MAX, REQUIRE_BYTES),
            Effort::Auto if is_contest_size => (CONTEST_WORK, AUTO_BYTES),
            Effort::Auto => (AUTO_WORK, AUTO_BYTES),
        };
        let (mut budget, mut later) = (Self { most_work, work: 0, most_bytes }, 0_u128);
        for group in groups {
            let cells = group.cells();
            budget.hold(cells.saturating_mul(cell_bytes * WORKING_TABLES))?;
            for step in &group.moves {
                let work = || step.least_work(&group.counts, allows_extra);
                if !step.is_plain() {
                    later = later.saturating_add(work());
                } else if !is_contest_size {
                    budget.spend(work())?;
                }
            }
        }
        let is_hopeless = budget.work.saturating_add(later) > most_work;
        if is_hopeless { Err(Skip::Work(most_work)) } else { Ok(budget) }
    }

    pub fn spend(&mut self, work: u128) -> Result<(), Skip> {
        self.work = self.work.saturating_add(work);
        if self.work > self.most_work { Err(Skip::Work(self.most_work)) } else { Ok(()) }
    }

    pub fn hold(&self, bytes: u128) -> Result<(), Skip> {
        if bytes > self.most_bytes { Err(Skip::Memory(self.most_bytes)) } else { Ok(()) }
    }
}
