//! Solving a formulation exactly, by branch and cut. Relaxations are solved in floats; each bound,
//! cut, reduction and plan that comes of them is then derived or checked in integers.

mod answer;
mod component;
mod cuts;
mod decomposition;
mod domain;
mod enumeration;
mod exact;
mod findings;
mod group;
mod knapsack;
mod log;
mod matrix;
mod neighbourhood;
mod plain;
mod presolve;
mod program;
mod proof;
mod prover;
mod relax;
mod search;
mod simplex;
mod stages;
#[cfg(test)]
mod tests;
mod turns;

pub(crate) use answer::{Answer, Goal, Request, Verdict};
pub(crate) use exact::{Relaxed, relax_exactly};
pub(crate) use log::Log;
pub(crate) use proof::sparse_vector;
pub(crate) use prover::{Unproven, complete, prove};

use self::stages::Stages;
use crate::model::Formulation;

pub(crate) fn solve(formulation: &Formulation, request: &Request) -> Answer {
    let mut answer = match Stages::new(formulation) {
        Some(stages) => stages.solve(request),
        None => turns::solve(formulation, request),
    };
    if answer.verdict == Verdict::Infeasible && formulation.is_cut_short {
        answer.verdict = Verdict::TooLarge;
    }
    answer
}
