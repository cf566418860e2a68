//! Scaling by powers of two, which changes no digit.

use crate::solver::matrix::Entry;
use crate::solver::program::{Program, RowKind};

/// With no coefficient above this, scaling the rows is enough.
const MODEST: i64 = 10_000;
const PASSES: usize = 3;

/// For each column and then each slack, what one unit of it in the simplex stands for. Each row's
/// largest coefficient becomes about 1, after geometric scaling where some are large.
pub(super) fn units(program: &Program) -> Vec<f64> {
    let mut units = vec![1.0; program.column_count()];
    let mut rows = program.largest.iter().zip(&program.row_bounds);
    if rows.all(|(&size, row_bound)| size <= MODEST || row_bound.kind == RowKind::Cut) {
        units.extend(program.largest.iter().map(|&size| power_of_two(size as f64)));
        return units;
    }
    let balance = |terms: &[Entry], across: &[f64]| {
        let (least, most) = extremes(terms, across);
        power_of_two(1.0 / (least * most).sqrt())
    };
    for _ in 0..PASSES {
        let factors: Vec<f64> = program.rows.lines().map(|terms| balance(terms, &units)).collect();
        units = program.columns.lines().map(|terms| balance(terms, &factors)).collect();
    }
    let slacks = program.rows.lines().map(|terms| power_of_two(extremes(terms, &units).1));
    let slacks: Vec<f64> = slacks.collect();
    [units, slacks].concat()
}

/// The least and the greatest size in a line, scaled across.
fn extremes(terms: &[Entry], across: &[f64]) -> (f64, f64) {
    let sizes = terms.iter().map(|&(at, coefficient)| coefficient.abs() as f64 * across[at]);
    sizes.map(|size| (size, size)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((1.0, 1.0))
}

/// Rounds down, by clearing the mantissa.
fn power_of_two(size: f64) -> f64 {
    f64::from_bits(size.to_bits() & f64::INFINITY.to_bits())
}
