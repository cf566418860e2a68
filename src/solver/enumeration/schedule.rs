//! Everything about an enumeration that doesn't depend on the partial solution, in small integers.
//! Losses are rounded down, so they never overstate.

use std::cmp::Reverse;
use std::ops::Range;

use super::look_ahead::{self, LookAhead};
use super::order;
use crate::solver::domain::Domain;
use crate::solver::program::{Program, RowKind};
use crate::solver::relax::Certificate;

/// What a row's terms may still add up to, beyond the least that they can.
pub(super) type Room = u16;

/// The allowance is scaled to fit these bits.
const ALLOWANCE_BITS: u32 = 22;
/// A loss beyond any allowance.
pub(super) const PROHIBITIVE: i64 = 1 << (ALLOWANCE_BITS + 2);
const WIDEST_RANGE: i64 = 128;
const MOST_ROWS: usize = 512;
const MOST_ENTRIES: usize = 20_000;

/// Fixing one variable.
pub(super) struct Turn {
    pub column: usize,
    pub range: i64,
    pub cost: i64,
    /// Its loss is `loss.0 + loss.1 * steps` at that many steps above its lower bound.
    pub loss: (i64, i64),
    pub touches: Range<usize>,
    /// Whether some row is done after it, which makes many states alike.
    pub ends_row: bool,
}

/// What fixing a variable does to one row.
#[derive(Clone, Copy, Default)]
pub(super) struct Touch {
    pub slot: usize,
    /// It takes `takes.0 + takes.1 * steps` of the room.
    pub takes: (i64, i64),
    /// The most that later variables can take. Room beyond that is slack for certain.
    pub later: i64,
    pub dual: i64,
    /// Where the row's look-ahead tables start, before and after. They give the least loss that
    /// the row can still cause, by room. `length` is 0 for a row without tables.
    pub before: usize,
    pub after: usize,
    pub length: usize,
    /// What a unit of its room adds to a state's hash.
    pub salt: u64,
}

impl Touch {
    pub fn taken(&self, steps: i64) -> i64 {
        self.takes.0.wrapping_add(self.takes.1.wrapping_mul(steps))
    }
}

pub(super) struct Schedule {
    pub turns: Vec<Turn>,
    pub touches: Vec<Touch>,
    pub tables: Vec<i64>,
    pub lower: Vec<i64>,
    /// The room of each row at the start: the program's own rows first, and then the cuts.
    pub rooms: Vec<Room>,
    pub own_rows: usize,
    pub first_loss: i64,
    pub allowance: i64,
    pub target: i128,
    dropped_bits: u32,
}

impl Schedule {
    pub fn new(program: &Program, certificate: &Certificate, target: i128, sweeps: usize) -> Option<Self> {
        let dearest: i128 = program.dearest();
        let is_small = program.rows.len() <= MOST_ROWS
            && program.rows.entry_count() <= MOST_ENTRIES
            && dearest - program.loosest_bound() <= i64::MAX.into();
        let target = target.min(dearest);
        let allowance = Some(certificate.allowance(target)).filter(|&it| is_small && it < i128::MAX)?;
        let dropped_bits = (allowance.max(1).ilog2() + 1).saturating_sub(ALLOWANCE_BITS);
        let scaled = |fixed: i128| (fixed.saturating_abs() >> dropped_bits).min(PROHIBITIVE.into()) as i64;

        let mut domain = Domain::new(program);
        let is_empty = certificate.tighten(program, &mut domain, target).and_then(|_| domain.propagate(program)).is_err();
        let mut schedule = Self {
            turns: Vec::new(),
            touches: Vec::new(),
            tables: vec![0],
            lower: domain.lower.clone(),
            rooms: Vec::new(),
            own_rows: 0,
            first_loss: if is_empty { PROHIBITIVE } else { 0 },
            allowance: scaled(allowance),
            target,
            dropped_bits,
        };
        if is_empty {
            return Some(schedule);
        }
        if (0..program.width()).any(|column| domain.range(column) > WIDEST_RANGE) {
            return None;
        }

        let mut is_free: Vec<bool> = (0..program.width()).map(|column| domain.range(column) > 0).collect();
        let mut rows = order::rows(program, &is_free);
        schedule.own_rows = rows.len();
        // A cut without a dual adds no loss, and the rows imply it.
        rows.extend((0..program.rows.len()).filter(|&row| program.heads[row].kind == RowKind::Cut && scaled(certificate.duals[row]) > 0));
        let loss_line = |column: usize| {
            let (size, lower) = (scaled(certificate.reduced[column]), domain.lower[column]);
            let distance = if certificate.reduced[column] >= 0 { lower } else { program.upper[column] - lower };
            let far = distance.min(PROHIBITIVE);
            (size * far, if certificate.reduced[column] >= 0 { size } else { -size })
        };
        let fixed = (0..program.width()).filter(|&column| !is_free[column]);
        schedule.first_loss = fixed.map(|column| loss_line(column).0.min(PROHIBITIVE)).sum();
        let every_column: Vec<(usize, i64)> = (0..program.width()).map(|column| (column, 0)).collect();
        for terms in rows[..schedule.own_rows].iter().map(|&row| &program.rows[row]).chain([&every_column[..]]) {
            let start = schedule.turns.len();
            for &(column, _) in terms.iter().filter(|term| std::mem::take(&mut is_free[term.0])) {
                let (range, cost, loss) = (domain.range(column), program.cost[column], loss_line(column));
                schedule.turns.push(Turn { column, range, cost, loss, touches: 0..0, ends_row: false });
            }
            // Few partial solutions can afford a costly variable, so those go while there are few.
            if crate::solver::tune("rev", 1.0) > 0.0 {
            schedule.turns[start..].sort_by_key(|turn| Reverse(turn.loss.1.abs()));
            } else { schedule.turns[start..].sort_by_key(|turn| turn.loss.1.abs()); }
            schedule.turns[start..].last_mut().into_iter().for_each(|turn| turn.ends_row = true);
        }
        let duals = rows.iter().map(|&row| match program.heads[row].kind {
            RowKind::Equality => PROHIBITIVE,
            _ => scaled(certificate.duals[row]),
        });
        schedule.add_touches(program, &domain, &rows, &duals.collect::<Vec<_>>(), sweeps)?;
        Some(schedule)
    }

    fn add_touches(&mut self, program: &Program, domain: &Domain, rows: &[usize], duals: &[i64], sweeps: usize) -> Option<()> {
        let mut slots = vec![None; program.rows.len()];
        rows.iter().enumerate().for_each(|(slot, &row)| slots[row] = Some(slot));
        let mut salts = fastrand::Rng::with_seed(0);
        let salts: Vec<u64> = (0..rows.len()).map(|slot| if slot < self.own_rows { salts.u64(..) } else { 0 }).collect();
        let mut reach = vec![0; rows.len()];
        self.touches.reserve(program.rows.entry_count());
        for turn in &mut self.turns {
            let start = self.touches.len();
            for &(row, size) in &program.columns[turn.column] {
                let Some(slot) = slots[row] else { continue };
                let size = Some(size).filter(|size| size.abs() <= Room::MAX.into())?;
                let takes = (if size < 0 { -size * turn.range } else { 0 }, size);
                reach[slot] += size.abs() * turn.range;
                self.touches.push(Touch { slot, takes, later: -reach[slot], dual: duals[slot], salt: salts[slot], ..Touch::default() });
            }
            turn.touches = start..self.touches.len();
        }
        self.touches.iter_mut().for_each(|touch| touch.later += reach[touch.slot]);
        let mut rooms = Vec::with_capacity(rows.len());
        for (slot, &row) in rows.iter().enumerate() {
            let room = i64::from(Room::try_from(domain.room(row)).ok()?);
            rooms.push(room.min(reach[slot]));
            self.first_loss += duals[slot] * (room - rooms[slot]);
        }
        let (tables, starts) = look_ahead::lay_out(&self.turns, &mut self.touches, &rooms, duals);
        let mut look_ahead = LookAhead::new(&self.turns, &self.touches, tables, self.own_rows);
        look_ahead.balance(sweeps, &starts, &rooms);
        self.tables = look_ahead.into_tables();
        let tabled = starts.iter().zip(&rooms).filter(|it| *it.0 > 0);
        self.first_loss += tabled.map(|(&start, &room)| self.tables[start + room as usize]).sum::<i64>();
        self.rooms = rooms.into_iter().map(|room| room as Room).collect();
        if crate::solver::tune("dbg", 0.0) > 1.0 { eprintln!("   first {:.3} turns {}", self.first_loss as f64 / self.allowance as f64, self.turns.len()); }
        Some(())
    }

    /// The least that a solution with this loss costs.
    pub fn cost_at(&self, certificate: &Certificate, loss: i64) -> i128 {
        Certificate::round_up(certificate.bound + (i128::from(loss) << self.dropped_bits))
    }
}
