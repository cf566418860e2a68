//! Solving an integer program exactly, by branch and cut. Relaxations are solved in floats; each
//! bound, cut, reduction and solution that comes of them is then derived or checked in integers.

mod answer;
mod components;
mod cuts;
mod domain;
mod log;
mod lp;
mod matrix;
mod methods;
mod presolve;
mod problem;
mod program;
mod proof;
mod prover;
mod search;
mod switches;
mod symmetry;
mod techniques;
#[cfg(test)]
mod tests;

pub(crate) use answer::{Aim, Answer, Request, Verdict, Watch};
pub(crate) use components::solve;
pub(crate) use log::{Log, Work};
pub(crate) use lp::exact::{Relaxed, relax_exactly};
pub(crate) use problem::{Column, Problem, Row, Sense, total};
pub(crate) use proof::sparse_vector;
pub(crate) use prover::{Unproven, prove};
pub(crate) use switches::Switches;
pub(crate) use techniques::Summary;
