//! Solving a formulation exactly, by branch and cut. Relaxations are solved in floats; each bound,
//! cut, reduction and plan that comes of them is then derived or checked in integers.

mod answer;
mod components;
mod cuts;
mod domain;
mod log;
mod lp;
mod matrix;
mod methods;
mod presolve;
mod program;
mod proof;
mod prover;
mod search;
mod subtotal;
mod switches;
mod techniques;
#[cfg(test)]
mod tests;

pub(crate) use answer::{Answer, Goal, Request, Verdict};
pub(crate) use log::Log;
pub(crate) use lp::exact::{Relaxed, relax_exactly};
pub(crate) use proof::sparse_vector;
pub(crate) use prover::{Unproven, complete, prove};
pub(crate) use switches::Switches;
pub(crate) use techniques::Summary;

use self::subtotal::Split;
use crate::model::Formulation;

pub(crate) fn solve(formulation: &Formulation, request: &Request) -> Answer {
    match Split::new(formulation) {
        Some(split) => split.solve(request),
        None => components::solve(formulation, request),
    }
}
