//! Cutting planes. Floats only suggest weights for the rows; `rounding` makes the cut from those
//! in integers, so it is valid whatever they are.

mod modular;
mod rounding;

use self::rounding::Rounder;
use super::program::{Cut, Program};
use super::relax::Relaxation;
use super::tune;

/// Whole weights on rows, and what their sum is divided by.
struct Weights {
    rows: Vec<(usize, i64)>,
    divisor: i64,
}

/// Up to `most` cuts that the relaxation's point breaks: deep ones, and unlike each other.
pub(super) fn separate(program: &Program, relaxation: &Relaxation, most: usize) -> Vec<Cut> {
    let mut rounder = Rounder::new(program, &relaxation.point);
    let mut found: Vec<(f64, f64, Cut)> = Vec::new();
    let mut consider = |weights: &Weights| {
        let Some(cut) = rounder.round(weights) else { return };
        let length = cut.terms.iter().map(|&(_, size)| (size as f64).powi(2)).sum::<f64>().sqrt();
        let depth = (super::matrix::dot(&cut.terms, &relaxation.point) - cut.limit as f64) / length;
        if depth > tune("depth", 0.01) {
            found.push((depth, length, cut));
        }
    };
    modular::suggest(program, relaxation, &mut consider);
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut chosen: Vec<(f64, Cut)> = Vec::new();
    let mut direction = vec![0.0; program.width()];
    let par = tune("par", 0.8);
    for (_, length, cut) in found {
        cut.terms.iter().for_each(|&(column, size)| direction[column] = size as f64 / length);
        let is_new = chosen.iter().all(|(length, other)| super::matrix::dot(&other.terms, &direction) < par * length);
        cut.terms.iter().for_each(|&(column, _)| direction[column] = 0.0);
        if is_new {
            chosen.push((length, cut));
        }
        if chosen.len() == most {
            break;
        }
    }
    chosen.into_iter().map(|(_, cut)| cut).collect()
}
