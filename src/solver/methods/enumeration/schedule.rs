//! Everything about an enumeration that doesn't depend on the partial solution.

use std::cmp::Reverse;

use super::layer::{ALLOWANCE_BITS, Layer, Linear, PROHIBITIVE, Residual, Touch};
use super::{look_ahead, order};
use crate::solver::domain::Domain;
use crate::solver::lp::DualBound;
use crate::solver::program::Program;

const WIDEST_RANGE: i64 = 128;

pub(super) struct Schedule {
    pub layers: Vec<Layer>,
    pub touches: Vec<Touch>,
    pub tables: Vec<i64>,
    pub residuals: Vec<Residual>,
    pub first_loss: i64,
    pub allowance: i64,
    /// Losses are the dual bound's fixed point without this many bits.
    pub dropped_bits: u32,
}

impl Schedule {
    /// `domain` lies within the certified bounds. `None` if some number is too large.
    pub fn new(
        program: &Program,
        dual_bound: &DualBound,
        domain: &Domain,
        allowance: i128,
        sweeps: usize,
    ) -> Option<Self> {
        if (0..program.column_count()).any(|column| domain.range(column) > WIDEST_RANGE) {
            return None;
        }
        let dropped_bits = (allowance.max(1).ilog2() + 1).saturating_sub(ALLOWANCE_BITS);
        let scaled =
            |fixed: i128| (fixed.saturating_abs() >> dropped_bits).min(PROHIBITIVE.into()) as i64;
        let loss_of = |column: usize| {
            let (size, lower) = (scaled(dual_bound.reduced[column]), domain.lower[column]);
            let (distance, slope) = match dual_bound.reduced[column] {
                0.. => (lower, size),
                _ => (program.upper[column] - lower, -size),
            };
            Linear { start: size * distance.min(PROHIBITIVE), slope }
        };
        let is_free: Vec<bool> =
            (0..program.column_count()).map(|column| domain.range(column) > 0).collect();
        let fixed = (0..program.column_count()).filter(|&column| !is_free[column]);
        let mut first_loss: i64 = fixed.map(|column| loss_of(column).start.min(PROHIBITIVE)).sum();

        let mut layers = Vec::new();
        for mut group in order::groups(program, is_free) {
            // Few partial solutions can afford a costly variable, so those go while there are few.
            group.sort_by_key(|&column| Reverse(dual_bound.reduced[column].unsigned_abs()));
            layers.extend(group.iter().map(|&column| Layer {
                column,
                range: domain.range(column),
                cost: program.cost[column],
                loss: loss_of(column),
                touches: 0..0,
                ends_row: group.last() == Some(&column),
            }));
        }
        let duals: Vec<i64> = dual_bound.duals.iter().map(|&dual| scaled(dual)).collect();
        let (mut touches, reach) = touches(program, &mut layers, &duals)?;
        let mut residuals = Vec::with_capacity(reach.len());
        for (row, reach) in reach.into_iter().enumerate() {
            let residual = i64::try_from(domain.residual(row)).unwrap_or(i64::MAX);
            residuals.push(Residual::try_from(residual.min(reach)).ok()?);
            first_loss += duals[row] * (residual - reach).clamp(0, PROHIBITIVE);
        }
        let (tables, ahead) = look_ahead::tables(&layers, &mut touches, &residuals, sweeps);
        let (first_loss, allowance) = (first_loss + ahead, scaled(allowance));
        Some(Self { layers, touches, tables, residuals, first_loss, allowance, dropped_bits })
    }
}

/// The touches of all layers, and for each row the most that they can take together.
fn touches(
    program: &Program,
    layers: &mut [Layer],
    duals: &[i64],
) -> Option<(Vec<Touch>, Vec<i64>)> {
    let mut random = fastrand::Rng::with_seed(0);
    let salts: Vec<u64> = duals.iter().map(|_| random.u64(..)).collect();
    let (mut touches, mut reach) =
        (Vec::with_capacity(program.rows.entry_count()), vec![0; duals.len()]);
    for layer in layers {
        let start = touches.len();
        for &(row, coefficient) in &program.columns[layer.column] {
            let slope = Some(coefficient)
                .filter(|coefficient| coefficient.abs() <= Residual::MAX.into())?;
            let takes = Linear { start: -slope.min(0) * layer.range, slope };
            reach[row] += slope.abs() * layer.range;
            let (later, dual, salt) = (-reach[row], duals[row], salts[row]);
            touches.push(Touch { row, takes, later, dual, salt, ..Touch::default() });
        }
        layer.touches = start..touches.len();
    }
    touches.iter_mut().for_each(|touch| touch.later += reach[touch.row]);
    Some((touches, reach))
}
