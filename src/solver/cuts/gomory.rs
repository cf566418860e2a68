//! Gomory's weights: the fractional parts of a row of the inverse basis, or of a multiple of it.

use super::Weights;
use crate::solver::relax::Relaxation;
use crate::solver::tune;

const DIVISOR: i64 = 1 << 24;
/// Each weight is raised by this, so that a sum that should be whole never rounds down.
const MARGIN: f64 = 1e-9;

pub(super) fn suggest(relaxation: &Relaxation, consider: &mut impl FnMut(&Weights)) {
    let basis = &relaxation.basis;
    let value = |position: usize| relaxation.point[basis.columns[position]];
    let from_half = |position: usize| (value(position).rem_euclid(1.0) - 0.5).abs();
    let mut positions: Vec<usize> = (0..basis.columns.len()).filter(|&it| from_half(it) < 0.49).collect();
    positions.sort_by(|&a, &b| from_half(a).total_cmp(&from_half(b)));
    let most = tune("mult", 4.0) as i32;
    for position in positions.into_iter().take(tune("grows", 30.0) as usize) {
        let inverse = basis.weights_for(position);
        let fraction = |weight: f64| {
            let shifted = weight + MARGIN;
            (shifted - shifted.floor() - MARGIN).max(0.0)
        };
        // Light weights give a short cut, and a large fractional part a deep one.
        let promise = |multiple: f64| {
            let weight: f64 = inverse.iter().map(|it| fraction(multiple * it).powi(2)).sum();
            fraction(multiple * value(position)) / (weight + 0.1).sqrt()
        };
        let mut multiples: Vec<(f64, f64)> = (-most..=most).map(|it| (promise(it.into()), it.into())).collect();
        multiples.sort_by(|a, b| b.0.total_cmp(&a.0));
        for &(_, multiple) in multiples.iter().take(tune("gtake", 2.0) as usize) {
            let weights = inverse.iter().map(|it| fraction(multiple * it));
            let rows = basis.rows.iter().zip(weights).filter(|&(_, weight)| weight > MARGIN);
            let rows = rows.map(|(&row, weight)| (row, (weight * DIVISOR as f64) as i64 + 2));
            consider(&Weights { rows: rows.collect(), divisor: DIVISOR });
        }
    }
}
