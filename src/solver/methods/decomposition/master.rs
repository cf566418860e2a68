//! The master program: choose one known pattern for each block, within the linking rows.

use super::blocks::Pattern;
use crate::solver::domain::Domain;
use crate::solver::lp::{Lp, first_basis, to_float};
use crate::solver::matrix::Matrix;
use crate::solver::program::{Program, RowBound, RowKind};
use crate::stop::Stop;

/// How far the relaxation may break a linking row, for a price.
const MOST_BREACH: i64 = 1_000_000;

/// A 0/1 variable for each pattern, block after block. The linking rows come first. `breaches`
/// gives each of those a price for going over, and a reward for staying under.
pub(super) fn program(
    links: &[RowBound],
    pools: &[Vec<Pattern>],
    breaches: &[(i64, i64)],
) -> Option<Program> {
    let (mut cost, mut columns) = (Vec::new(), Matrix::with_capacity(0, 0));
    for (block, pool) in pools.iter().enumerate() {
        for pattern in pool {
            let totals = pattern.totals.iter().copied().enumerate().filter(|term| term.1 != 0);
            columns.push(totals.chain([(links.len() + block, 1)]));
            cost.push(pattern.cost);
        }
    }
    let mut upper = vec![1; cost.len()];
    for (row, &(over, under)) in breaches.iter().enumerate() {
        columns.push([(row, -1)]);
        columns.push([(row, 1)]);
        cost.extend([over, -under]);
        upper.extend([MOST_BREACH; 2]);
    }
    let one_each = pools.iter().map(|_| RowBound::new(1, RowKind::Equality));
    let row_bounds: Vec<RowBound> = links.iter().copied().chain(one_each).collect();
    let rows = columns.transposed(row_bounds.len());
    Some(Program::new(cost, upper, row_bounds, rows)).filter(Program::is_within_reach)
}

/// The duals of the first `count` rows in the relaxation.
pub(super) fn duals(program: &Program, count: usize, stop: &Stop) -> Option<Vec<f64>> {
    let domain = Domain::new(program);
    let mut lp = Lp::new(program, &domain, &first_basis(program, None), stop);
    let dual_bound = lp.solve(program, &domain, i128::MAX).ok()?;
    Some(dual_bound.duals[..count].iter().map(|&dual| to_float(dual)).collect())
}
