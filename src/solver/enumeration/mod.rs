//! Enumeration within the gap: reduced-cost fixing carried through to whole solutions.
//!
//! By the certificate, a solution's cost exceeds the bound by its *loss*: reduced costs for the
//! variables that leave their favoured bound, and duals for slack. Variables are fixed one after
//! another, and a partial solution is dropped once its loss is certain to exceed the gap. If more
//! survive than `width`, only those of least loss go on, and the least loss dropped is a bound.

mod frontier;
mod look_ahead;
mod order;
mod schedule;

use self::frontier::Frontier;
use self::schedule::Schedule;
use super::program::Program;
use super::relax::{Certificate, Findings};
use crate::stop::Stop;

/// This bounds the memory of one pass.
const MOST_STATE_TURNS: usize = 10_000_000;

/// Looks for solutions that cost at most `target`. `certificate` must be for the program's own
/// bounds. `None` if the program's numbers are too large for this.
pub(super) fn run(program: &Program, certificate: &Certificate, target: i128, level: u32, stop: &Stop) -> Option<Findings> {
    let growth = super::tune("wg", 8.0) as usize;
    let width = super::tune("w0", 32.0) as usize * growth.pow(level);
    let schedule = Schedule::new(program, certificate, target, if level == 0 && program.rows.len() < super::tune("swr", 12.0) as usize { 0 } else { (super::tune("sw", 3.0) + super::tune("swl", 2.0) * level as f64) as usize })?;
    let mut frontier = Frontier::new(&schedule, width);
    let mut visits = 0;
    for (index, turn) in schedule.turns.iter().enumerate() {
        if index % 64 == 63 && stop.is_due() {
            return None;
        }
        visits += frontier.len() * (turn.touches.len() + 2);
        frontier.fix(turn);
    }
    let values = frontier.cheapest(program.width());
    let unexplored = frontier.least_dropped.map(|loss| schedule.cost_at(certificate, loss));
    let found = values.as_ref().map(|values| program.cost_of(values));
    let bound = unexplored.into_iter().chain(found).fold(schedule.target + 1, i128::min);
    let work = (visits / 100 + schedule.touches.len()) as u64 + 10;
    let can_go_further = width * growth * (schedule.turns.len() + schedule.rooms.len()) <= MOST_STATE_TURNS;
    Some(Findings { bound, values, work, can_go_further })
}
