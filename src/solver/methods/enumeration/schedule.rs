//! Everything about an enumeration that doesn't depend on the partial solution.

use std::cmp::Reverse;

use super::layer::{GAP_BITS, Layer, Linear, PROHIBITIVE, Residual, Touch};
use super::{look_ahead, order};
use crate::solver::domain::Domain;
use crate::solver::lp::DualBound;
use crate::solver::program::{Program, wide};
use crate::stop::Stop;

const WIDEST_RANGE: i64 = 128;

pub(super) struct Schedule {
    pub layers: Vec<Layer>,
    pub touches: Vec<Touch>,
    pub tables: Vec<i64>,
    pub slots: usize,
    pub first_excess: i64,
    pub gap: i64,
    /// Losses are the dual bound's fixed point without this many bits.
    pub dropped_bits: u32,
}

impl Schedule {
    /// `domain` lies within the certified bounds. `None` if some number is too large.
    pub fn new(
        program: &Program,
        dual_bound: &DualBound,
        domain: &Domain,
        gap: i128,
        sweeps: usize,
        stop: &Stop,
    ) -> Option<Self> {
        if (0..program.column_count()).any(|column| domain.range(column) > WIDEST_RANGE) {
            return None;
        }
        let dropped_bits = (gap.max(1).ilog2() + 1).saturating_sub(GAP_BITS);
        let scaled =
            |fixed: i128| (fixed.saturating_abs() >> dropped_bits).min(PROHIBITIVE.into()) as i64;
        let excess_of = |column: usize| {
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
        let mut first_excess: i64 =
            fixed.map(|column| excess_of(column).start.min(PROHIBITIVE)).sum();

        let mut layers = Vec::new();
        let groups = if program.has_equality() || program.rows.len() > order::MOST_ROWS {
            order::by_price(program, &is_free)
        } else {
            order::row_by_row(program, is_free)
        };
        for mut group in groups {
            if !program.has_equality() {
                // Few partial solutions can afford a costly variable, so those go while there are few.
                group.sort_by_key(|&column| Reverse(dual_bound.reduced[column].unsigned_abs()));
            }
            layers.extend(group.iter().map(|&column| Layer {
                column,
                range: domain.range(column),
                cost: program.cost[column],
                excess: excess_of(column),
                touches: 0..0,
                ends_row: group.last() == Some(&column),
            }));
        }
        let mut rows = Vec::with_capacity(program.rows.len());
        for (row, terms) in program.rows.lines().enumerate() {
            let sizes = terms
                .iter()
                .map(|&(column, coefficient)| wide(coefficient, domain.range(column)).abs());
            let reach = i64::try_from(sizes.sum::<i128>()).ok()?;
            let residual = i64::try_from(domain.residual(row)).unwrap_or(i64::MAX);
            let is_equality = program.row_bounds[row].is_equality();
            let dual = if is_equality { PROHIBITIVE } else { scaled(dual_bound.duals[row]) };
            first_excess += (dual * (residual - reach).clamp(0, PROHIBITIVE)).min(PROHIBITIVE);
            let residual = Residual::try_from(residual.min(reach)).ok()?;
            rows.push(RowState { residual, dual, later: reach, slot: None });
        }
        let (mut touches, slots) = touches(program, &mut layers, rows)?;
        let (tables, ahead) = look_ahead::tables(&layers, &mut touches, slots, sweeps, stop);
        let (first_excess, gap) = (first_excess + ahead, scaled(gap));
        Some(Self { layers, touches, tables, slots, first_excess, gap, dropped_bits })
    }
}

struct RowState {
    residual: Residual,
    dual: i64,
    /// The most that the layers still to come can take.
    later: i64,
    /// Once it is open.
    slot: Option<usize>,
}

/// The touches of all layers, and how many slots they need.
fn touches(
    program: &Program,
    layers: &mut [Layer],
    mut rows: Vec<RowState>,
) -> Option<(Vec<Touch>, usize)> {
    let mut random = fastrand::Rng::with_seed(0);
    let (mut salts, mut free_slots) = (Vec::new(), Vec::new());
    let mut touches = Vec::with_capacity(program.rows.entry_count());
    for layer in layers {
        let start = touches.len();
        for &(row, slope) in &program.columns[layer.column] {
            if slope.abs() > Residual::MAX.into() {
                return None;
            }
            let row = &mut rows[row];
            let mut takes = Linear { start: -slope.min(0) * layer.range, slope };
            let slot = *row.slot.get_or_insert_with(|| {
                takes.start -= i64::from(row.residual);
                free_slots.pop().unwrap_or_else(|| {
                    salts.push(random.u64(..));
                    salts.len() - 1
                })
            });
            row.later -= slope.abs() * layer.range;
            let (later, dual, salt) = (row.later, row.dual, salts[slot]);
            touches.push(Touch { slot, takes, later, dual, salt, ..Touch::default() });
        }
        layer.touches = start..touches.len();
        let closing = touches[start..].iter().filter(|touch| touch.later == 0);
        free_slots.extend(closing.map(|touch| touch.slot));
    }
    Some((touches, salts.len()))
}
