//! Enumeration within the gap: reduced-cost fixing carried through to whole solutions.
//!
//! By the certificate, a solution's cost exceeds the bound by its *loss*: reduced costs for the
//! variables that leave their favoured bound, and duals for slack. Variables are fixed one after
//! another, and a partial solution is dropped once its loss is certain to exceed the gap. If more
//! survive than `width`, only those of least loss go on, and the least loss dropped is a bound.

mod frontier;
mod order;
mod schedule;

use self::frontier::Frontier;
use self::schedule::Schedule;
use super::program::Program;
use super::relax::{Certificate, Findings};
use crate::stop::Stop;

/// Looks for solutions that cost at most `target`. `certificate` must be for the program's own
/// bounds. `None` if the program's numbers are too large for this.
pub(super) fn run(program: &Program, certificate: &Certificate, target: i128, width: usize, stop: &Stop) -> Option<Findings> {
    let schedule = Schedule::new(program, certificate, target)?;
    let mut frontier = Frontier::new(&schedule, width);
    for (index, turn) in schedule.turns.iter().enumerate() {
        if index % 64 == 63 && stop.is_due() {
            return None;
        }
        frontier.fix(turn);
    }
    let values = frontier.cheapest(program.width());
    let unexplored = frontier.least_dropped.map(|loss| schedule.cost_at(certificate, loss));
    let found = values.as_ref().map(|values| program.cost_of(values));
    let bound = unexplored.into_iter().chain(found).fold(schedule.target + 1, i128::min);
    Some(Findings { bound, values })
}
