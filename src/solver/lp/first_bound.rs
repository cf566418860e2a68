//! A bound that needs no solver, for when time runs out before the first relaxation is solved.

use super::dual_bound::{DualBound, to_fixed};
use crate::solver::domain::Domain;
use crate::solver::matrix::dot;
use crate::solver::program::Program;

/// Takes each product to be discounted as deeply as its best offer is.
pub(in crate::solver) fn first_bound(program: &Program) -> i128 {
    let prices: Vec<f64> = program.row_bounds.iter().map(|row_bound| row_bound.price).collect();
    let mut discounts = vec![0.0_f64; prices.len()];
    for (terms, &cost) in program.columns.lines().zip(&program.cost) {
        let regular = dot(terms, &prices);
        for &(row, _) in terms.iter().filter(|_| regular > 0.0) {
            discounts[row] = discounts[row].max(-cost as f64 / regular);
        }
    }
    let duals = prices.iter().zip(discounts).map(|(price, discount)| to_fixed(price * discount));
    let dual_bound = DualBound::new(program, &Domain::new(program), &program.cost, duals.collect());
    dual_bound.map_or(i128::MIN, |dual_bound| dual_bound.whole_bound()).max(program.loosest_bound())
}
