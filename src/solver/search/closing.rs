//! Closing a relaxation's gap without branching: by the group relaxation where counts are large,
//! and by enumeration where they are small.

use std::sync::Arc;

use super::queue::Queue;
use super::{Search, Work};
use crate::solver::enumeration::Effort;
use crate::solver::log::Stage;
use crate::solver::presolve::Subproblem;
use crate::solver::relax::{Failure, Findings, Relaxation};
use crate::solver::{enumeration, group};
use crate::stop::Stop;

/// The root's share of the work, beyond its head start, is one part in this many.
const ROOT_SHARE: Work = 8;
/// Branching suits large counts well, and small ones only when enumeration is hopeless.
const GROUP_HEAD_START: Work = 1_500;
const ENUMERATION_HEAD_START: Work = 50_000;
/// About how many times the last level's work the next one takes.
const NEXT_LEVEL_FACTOR: Work = 4;

/// How far closing in on the whole component has come.
pub(super) enum Root {
    Unsolved,
    Open { relaxation: Box<Relaxation>, level: u32, spent: Work, last: Work },
    GivenUp,
}

impl Search {
    /// Takes the next step on the root, if it is the root's turn. True if it was.
    pub(super) fn close_in_on_root(&mut self, stop: &Stop) -> bool {
        let (whole, before) = (Arc::clone(&self.whole), self.work);
        if let Root::Open { spent, last, relaxation, .. } = &self.root {
            let head_start =
                if group::applies(relaxation) { GROUP_HEAD_START } else { ENUMERATION_HEAD_START };
            if spent + last * NEXT_LEVEL_FACTOR > head_start + self.work / ROOT_SHARE {
                return false;
            }
        }
        match std::mem::replace(&mut self.root, Root::GivenUp) {
            Root::GivenUp => return false,
            Root::Unsolved => match self.relax(&whole, stop) {
                Ok(relaxation) => {
                    self.floor = self.floor.max(relaxation.certificate.whole_bound());
                    self.root = Root::Open {
                        relaxation: Box::new(relaxation),
                        level: 0,
                        spent: 0,
                        last: 0,
                    };
                }
                Err(Failure::Infeasible) => self.open = Queue::default(),
                Err(Failure::Unsolved) => {}
            },
            Root::Open { relaxation, level, spent, .. } => {
                let Some(found) = self.close_in(&whole, &relaxation, self.floor, level, stop)
                else {
                    return true;
                };
                self.floor = self.floor.max(found.bound);
                if found.bound > whole.program.dearest() {
                    self.open = Queue::default();
                } else if found.can_go_further {
                    let last = self.work - before;
                    self.root =
                        Root::Open { relaxation, level: level + 1, spent: spent + last, last };
                }
            }
        }
        true
    }

    /// Searches around the relaxation, several times as hard with each level, and keeps what it
    /// finds. The relaxation must be for `sub`'s own bounds, and `bound` must hold for `sub`.
    pub(super) fn close_in(
        &mut self,
        sub: &Subproblem,
        relaxation: &Relaxation,
        bound: i128,
        level: u32,
        stop: &Stop,
    ) -> Option<Findings> {
        let known = bound.max(self.floor) - sub.embedding.offset;
        let (program, target) = (&sub.program, self.target(sub).min(sub.program.dearest()));
        let stage = if group::applies(relaxation) { Stage::Group } else { Stage::Enumeration };
        let found = self.log.time(stage, || match stage {
            Stage::Group => group::relax(program, relaxation, known, target, level, stop),
            _ => enumeration::run(
                program,
                &relaxation.certificate,
                target,
                Effort::at(level, program),
                stop,
            ),
        })?;
        self.log.count(stage, 1);
        self.work += found.work;
        if let Some(values) = &found.values {
            self.propose(sub, values);
        }
        Some(found)
    }
}
