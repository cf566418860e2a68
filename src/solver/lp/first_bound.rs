//! A bound that needs no solver, for when time runs out before the first relaxation is solved.

use super::dual_bound::DualBound;
use crate::solver::matrix::dot;
use crate::solver::program::Program;

pub(in crate::solver) fn first_bound(program: &Program) -> i128 {
    let dual_bound = DualBound::from_floats(program, &first_duals(program));
    dual_bound.map_or(i128::MIN, |dual_bound| dual_bound.whole_bound()).max(program.loosest_bound())
}

/// Takes each product to be discounted as deeply as its best offer is.
pub(super) fn first_duals(program: &Program) -> Vec<f64> {
    let prices: Vec<f64> = program.row_bounds.iter().map(|row_bound| row_bound.price).collect();
    let mut discounts = vec![0.0_f64; prices.len()];
    for (terms, &cost) in program.columns.lines().zip(&program.cost) {
        let regular = dot(terms, &prices);
        for &(row, _) in terms.iter().filter(|_| regular > 0.0) {
            discounts[row] = discounts[row].max(-cost as f64 / regular);
        }
    }
    prices.iter().zip(discounts).map(|(price, discount)| price * discount).collect()
}
