//! Everything about an enumeration that doesn't depend on the partial solution.

use std::cmp::Reverse;

use super::turn::{ALLOWANCE_BITS, Linear, PROHIBITIVE, Room, Touch, Turn};
use super::{look_ahead, order};
use crate::solver::domain::Domain;
use crate::solver::program::Program;
use crate::solver::relax::Certificate;

const WIDEST_RANGE: i64 = 128;

pub(super) struct Schedule {
    pub turns: Vec<Turn>,
    pub touches: Vec<Touch>,
    pub tables: Vec<i64>,
    pub rooms: Vec<Room>,
    pub first_loss: i64,
    pub allowance: i64,
    /// Losses are the certificate's fixed point without this many bits.
    pub dropped_bits: u32,
}

impl Schedule {
    /// `domain` lies within the certified bounds. `None` if some number is too large.
    pub fn new(
        program: &Program,
        certificate: &Certificate,
        domain: &Domain,
        allowance: i128,
        sweeps: usize,
    ) -> Option<Self> {
        if (0..program.width()).any(|column| domain.range(column) > WIDEST_RANGE) {
            return None;
        }
        let dropped_bits = (allowance.max(1).ilog2() + 1).saturating_sub(ALLOWANCE_BITS);
        let scaled =
            |fixed: i128| (fixed.saturating_abs() >> dropped_bits).min(PROHIBITIVE.into()) as i64;
        let loss_of = |column: usize| {
            let (size, lower) = (scaled(certificate.reduced[column]), domain.lower[column]);
            let (distance, slope) = match certificate.reduced[column] {
                0.. => (lower, size),
                _ => (program.upper[column] - lower, -size),
            };
            Linear { start: size * distance.min(PROHIBITIVE), slope }
        };
        let is_free: Vec<bool> =
            (0..program.width()).map(|column| domain.range(column) > 0).collect();
        let fixed = (0..program.width()).filter(|&column| !is_free[column]);
        let mut first_loss: i64 = fixed.map(|column| loss_of(column).start.min(PROHIBITIVE)).sum();

        let mut turns = Vec::new();
        for mut group in order::groups(program, is_free) {
            // Few partial solutions can afford a costly variable, so those go while there are few.
            group.sort_by_key(|&column| Reverse(certificate.reduced[column].unsigned_abs()));
            turns.extend(group.iter().map(|&column| Turn {
                column,
                range: domain.range(column),
                cost: program.cost[column],
                loss: loss_of(column),
                touches: 0..0,
                ends_row: group.last() == Some(&column),
            }));
        }
        let duals: Vec<i64> = certificate.duals.iter().map(|&dual| scaled(dual)).collect();
        let (mut touches, reach) = touches(program, &mut turns, &duals)?;
        let mut rooms = Vec::with_capacity(reach.len());
        for (row, reach) in reach.into_iter().enumerate() {
            let room = i64::try_from(domain.room(row)).unwrap_or(i64::MAX);
            rooms.push(Room::try_from(room.min(reach)).ok()?);
            first_loss += duals[row] * (room - reach).clamp(0, PROHIBITIVE);
        }
        let (tables, ahead) = look_ahead::tables(&turns, &mut touches, &rooms, sweeps);
        let (first_loss, allowance) = (first_loss + ahead, scaled(allowance));
        Some(Self { turns, touches, tables, rooms, first_loss, allowance, dropped_bits })
    }
}

/// The touches of all turns, and for each row the most that they can take together.
fn touches(program: &Program, turns: &mut [Turn], duals: &[i64]) -> Option<(Vec<Touch>, Vec<i64>)> {
    let mut random = fastrand::Rng::with_seed(0);
    let salts: Vec<u64> = duals.iter().map(|_| random.u64(..)).collect();
    let (mut touches, mut reach) =
        (Vec::with_capacity(program.rows.entry_count()), vec![0; duals.len()]);
    for turn in turns {
        let start = touches.len();
        for &(row, size) in &program.columns[turn.column] {
            let slope = Some(size).filter(|size| size.abs() <= Room::MAX.into())?;
            let takes = Linear { start: -slope.min(0) * turn.range, slope };
            reach[row] += slope.abs() * turn.range;
            let (later, dual, salt) = (-reach[row], duals[row], salts[row]);
            touches.push(Touch { row, takes, later, dual, salt, ..Touch::default() });
        }
        turn.touches = start..touches.len();
    }
    touches.iter_mut().for_each(|touch| touch.later += reach[touch.row]);
    Some((touches, reach))
}
