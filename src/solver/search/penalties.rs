//! Penalties: how much the first pivot after a split must raise the relaxation's cost.

use crate::solver::program::Program;
use crate::solver::relax::{Relaxation, to_float};

const NEGLIGIBLE: f64 = 1e-9;
/// Stands for a side that has no solutions.
const HIGHEST: f64 = 1e15;

/// The least rise for each unit that a basic variable is forced down, and up.
pub(super) fn of(
    program: &Program,
    Relaxation { basis, certificate, .. }: &Relaxation,
    column: usize,
) -> [f64; 2] {
    let (mut pulls, mut least) = (vec![0.0; program.width()], [HIGHEST; 2]);
    // `pull` is how far the variable falls for a unit of something that costs `price`.
    let mut consider = |pull: f64, price: i128| {
        if pull.abs() > NEGLIGIBLE {
            let side = &mut least[usize::from(pull < 0.0)];
            *side = side.min((to_float(price) / pull).abs());
        }
    };
    for (&row, weight) in basis.rows.iter().zip(basis.weights_for(column)) {
        program.rows[row].iter().for_each(|&(other, size)| pulls[other] += weight * size as f64);
        consider(weight, certificate.duals[row]);
    }
    for (other, &resting) in basis.resting.iter().enumerate().filter(|it| it.1.is_some()) {
        let direction = if resting == Some(program.upper[other]) { -1.0 } else { 1.0 };
        consider(direction * pulls[other], certificate.reduced[other]);
    }
    least
}
