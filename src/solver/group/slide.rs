//! Sliding a path's values along a flat face until they fit their bounds.
//!
//! Where all offers give the same discount, many steps cost nothing. Repeating one until its
//! element comes back to 0 changes the values, but neither their cost nor their wholeness.

use super::paths::FARTHEST;
use crate::solver::program::Program;

const MOST_MOVES: usize = 16;
/// A direction is tried at multiples of 1, 2, 4, ... up to two to this power.
const MOST_DOUBLINGS: u32 = 12;

/// Adds multiples of the `directions`, each time the one that breaks the program least.
pub(super) fn into_bounds(
    program: &Program,
    mut values: Vec<i64>,
    directions: &[Vec<i64>],
) -> Option<Vec<i64>> {
    let mut broken = violation(program, &values);
    for _ in 0..MOST_MOVES {
        if broken == 0 {
            break;
        }
        let moves = directions.iter().flat_map(|direction| {
            (0..=MOST_DOUBLINGS).map(move |power| (direction, 1_i64 << power))
        });
        let moved = moves.filter_map(|(direction, times)| {
            let each = values
                .iter()
                .zip(direction)
                .map(|(value, by)| value.checked_add(by.checked_mul(times)?));
            each.map(|value| value.filter(|value| value.abs() <= FARTHEST))
                .collect::<Option<Vec<i64>>>()
        });
        let scored = moved.map(|values| (violation(program, &values), values));
        (broken, values) = scored.min_by_key(|it| it.0).filter(|it| it.0 < broken)?;
    }
    (broken == 0).then_some(values)
}

fn violation(program: &Program, values: &[i64]) -> i128 {
    let bounds = values
        .iter()
        .zip(&program.upper)
        .map(|(&value, &upper)| (value - value.clamp(0, upper)).abs());
    let rows = program.slacks(values).into_iter().map(|slack| (-slack).max(0));
    bounds.map(i128::from).chain(rows).sum()
}
