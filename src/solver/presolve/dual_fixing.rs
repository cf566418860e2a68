//! Dual fixing: a variable that no row stops from moving the way its cost prefers goes all the
//! way. Any solution stays one after that move, and costs no more, so an optimum survives.

use crate::solver::domain::Domain;
use crate::solver::program::Program;

/// Fixes such variables, counting only the rows that can still bind. True if it fixed any.
pub(super) fn fix(program: &Program, domain: &mut Domain, can_bind: &[bool]) -> bool {
    let mut has_fixed = false;
    for (column, terms) in program.columns.lines().enumerate() {
        if domain.range(column) == 0 {
            continue;
        }
        let is_stopped = |sign: i64| {
            let opposes = |row: usize, coefficient: i64| {
                coefficient.signum() == sign || program.row_bounds[row].is_equality()
            };
            terms.iter().any(|&(row, coefficient)| can_bind[row] && opposes(row, coefficient))
        };
        if program.cost[column] >= 0 && !is_stopped(-1) {
            domain.cap(program, column, domain.lower[column]);
        } else if program.cost[column] <= 0 && !is_stopped(1) {
            domain.raise(program, column, domain.upper[column]);
        }
        has_fixed |= domain.range(column) == 0;
    }
    has_fixed
}
