//! Rounding heuristics: a greedy solution, and solutions rounded from a relaxation's point.

use crate::solver::lp::WHOLE;
use crate::solver::program::{Program, wide};
use crate::solver::search::Context;
use crate::solver::search::Root;
use crate::solver::search::plugin::{Plugin, Timing};

pub(super) const GREEDY: Plugin = Plugin { name: "greedy", timing: Timing::BeforeLp(greedy) };
pub(super) const PLUGIN: Plugin = Plugin { name: "rounding", timing: Timing::AfterLp(rounded) };

/// Takes the variables in order of saving for the share of the rows that they use.
fn greedy(program: &Program, _: &Context) -> Option<Vec<i64>> {
    let promise = |column: usize| {
        let share = |&(row, coefficient): &(usize, i64)| {
            coefficient.abs() as f64 / (program.row_bounds[row].rhs.abs() as f64 + 1.0)
        };
        program.cost[column] as f64 / program.columns[column].iter().map(share).sum::<f64>()
    };
    completed(program, vec![0; program.column_count()], promise)
}

/// Rounds the point down, and fills the room that this leaves in order of value and reduced cost.
fn rounded(root: &mut Root, _: &Context) -> Option<Vec<i64>> {
    let (program, point) = (&root.sub.program, &root.lp.point);
    let dual_bound = root.dual_bound.as_ref()?;
    let values = point
        .iter()
        .zip(&program.upper)
        .map(|(value, &upper)| ((value + WHOLE) as i64).clamp(0, upper));
    let values: Vec<i64> = values.collect();
    let promise = |column: usize| match point[column] - values[column] as f64 {
        fraction if fraction > WHOLE => -fraction,
        _ => ((dual_bound.reduced[column] >> 50) as i64).max(0) as f64,
    };
    completed(program, values.clone(), promise)
}

/// Raises variables, lowest `rank` first, to mend broken rows and then wherever that saves.
fn completed(
    program: &Program,
    mut values: Vec<i64>,
    rank: impl Fn(usize) -> f64,
) -> Option<Vec<i64>> {
    let mut slacks = program.slacks(&values);
    let is_useful = |&column: &usize| {
        let terms = &program.columns[column];
        values[column] < program.upper[column]
            && terms
                .iter()
                .all(|&(row, coefficient)| coefficient < 0 || slacks[row] >= coefficient.into())
            && terms
                .iter()
                .all(|&(row, _)| slacks[row] != 0 || !program.row_bounds[row].is_equality())
            && (program.cost[column] < 0 || terms.iter().any(|&(row, _)| slacks[row] < 0))
    };
    let mut order: Vec<(f64, usize)> = (0..program.column_count())
        .filter(is_useful)
        .map(|column| (rank(column), column))
        .collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (_, column) in order {
        let terms = &program.columns[column];
        let (mut most, mut needed) = (i128::from(program.upper[column] - values[column]), 0);
        for &(row, coefficient) in terms {
            if coefficient > 0 && slacks[row] < most * i128::from(coefficient) {
                most = if slacks[row] < coefficient.into() {
                    0
                } else {
                    slacks[row] / i128::from(coefficient)
                };
            } else if coefficient < 0 && slacks[row] < 0 {
                needed = needed.max(num_integer::div_ceil(slacks[row], coefficient.into()));
            }
        }
        let step = if program.cost[column] < 0 { most } else { most.min(needed) } as i64;
        if step > 0 {
            values[column] += step;
            terms.iter().for_each(|&(row, coefficient)| slacks[row] -= wide(coefficient, step));
        }
    }
    give_back(program, &mut values, &mut slacks);
    trim(program, &mut values, &mut slacks);
    program
        .row_bounds
        .iter()
        .zip(slacks)
        .all(|(row_bound, slack)| row_bound.allows(slack))
        .then_some(values)
}

/// Lowers variables to mend the rows that are still broken, as when a `used` could not be raised.
fn give_back(program: &Program, values: &mut [i64], slacks: &mut [i128]) {
    for row in 0..slacks.len() {
        for &(column, coefficient) in program.rows[row].iter().filter(|term| term.1 > 0) {
            if slacks[row] >= 0 {
                break;
            }
            let step = num_integer::div_ceil(-slacks[row], coefficient.into())
                .min(values[column].into()) as i64;
            values[column] -= step;
            program.columns[column]
                .iter()
                .for_each(|&(row, coefficient)| slacks[row] += wide(coefficient, step));
        }
    }
}

/// Lowers variables that cost something as far as the rows allow, the dearest first.
fn trim(program: &Program, values: &mut [i64], slacks: &mut [i128]) {
    let is_paid_for = |&column: &usize| program.cost[column] > 0 && values[column] > 0;
    let mut order: Vec<usize> = (0..program.column_count()).filter(is_paid_for).collect();
    order.sort_by_key(|&column| -program.cost[column]);
    for column in order {
        let terms = &program.columns[column];
        let spare = terms.iter().map(|&(row, coefficient)| match coefficient {
            _ if program.row_bounds[row].is_equality() => 0,
            ..0 => slacks[row].max(0) / i128::from(-coefficient),
            _ => i128::MAX,
        });
        let step = spare.fold(values[column].into(), i128::min) as i64;
        values[column] -= step;
        terms.iter().for_each(|&(row, coefficient)| slacks[row] += wide(coefficient, step));
    }
}
