//! A relaxation as steps in its group, and a path of steps as values again.

use super::basis::Basis;
use super::lattice::{Element, Lattice};
use crate::solver::lp::Relaxation;
use crate::solver::lp::simplex::BasisStatus;
use crate::solver::program::{Program, wide};

/// No value is taken further from 0 than this, so that sums over rows fit.
const FARTHEST: i64 = 10_i64.pow(15);
/// Lengths drop this many bits of the dual bound's fixed point, and its noise with them.
pub(super) const DROPPED_BITS: u32 = 36;
/// Longer steps are shortened to this, which only weakens the bound, so that sums fit.
const LONGEST: u64 = 1 << 61;

/// Moving a variable by one unit, or leaving a unit of slack in a tight row.
pub(super) struct Step {
    pub element: Element,
    pub length: u64,
    change: Change,
}

#[derive(Clone, Copy)]
enum Change {
    Variable { column: usize, by: i64 },
    Slack { row: usize },
}

/// Steps, shortest first, and the element that they must add up to.
pub(super) struct Paths {
    pub lattice: Lattice,
    pub steps: Vec<Step>,
    pub goal: Element,
    basis: Basis,
}

/// A cost in the dual bound's fixed point, as a length.
pub(super) fn length(cost: i128) -> u64 {
    (cost.unsigned_abs() >> DROPPED_BITS).min(LONGEST.into()) as u64
}

impl Paths {
    pub fn new(program: &Program, relaxation: &Relaxation) -> Option<Self> {
        let (basis, dual_bound) = (Basis::new(program, relaxation)?, &relaxation.dual_bound);
        let tight = |column: usize| basis.tight_terms(program, column);
        let mut matrix = vec![vec![0; basis.columns.len()]; basis.rows.len()];
        for (at, &column) in basis.columns.iter().enumerate() {
            tight(column).for_each(|(position, coefficient)| matrix[position][at] = coefficient);
        }
        let lattice = Lattice::new(matrix)?;

        let mut steps = Vec::new();
        for (column, &resting) in basis.resting.iter().enumerate() {
            if relaxation.statuses[column] == BasisStatus::Basic {
                continue;
            }
            let (cost, upper) = (dual_bound.reduced[column], program.upper[column]);
            let by = if resting == upper { -1 } else { 1 };
            // Only distance from the favoured bound is priced. Free steps one way reach every
            // element that steps the other way do, since the group is finite.
            let is_priced = resting == if cost >= 0 { 0 } else { upper };
            let element =
                lattice.element(tight(column).map(|(at, coefficient)| (at, wide(coefficient, by))));
            let length = if is_priced { length(cost) } else { 0 };
            steps.push(Step { element, length, change: Change::Variable { column, by } });
        }
        for (at, &row) in basis.rows.iter().enumerate() {
            if !program.row_bounds[row].is_equality() {
                let (element, length) =
                    (lattice.element([(at, 1)].into_iter()), length(dual_bound.duals[row]));
                steps.push(Step { element, length, change: Change::Slack { row } });
            }
        }
        steps.sort_by_key(|step| step.length);
        let slacks = program.slacks(&basis.resting);
        let goal = lattice.element(basis.rows.iter().map(|&row| slacks[row]).enumerate());
        Some(Self { lattice, steps, goal, basis })
    }

    pub fn has_free_step(&self) -> bool {
        self.steps.first().is_some_and(|step| step.length == 0)
    }

    /// All variables' values after the steps at these positions. Floats find the basic ones, and
    /// integers confirm them: `None` if that fails.
    pub fn values(&self, program: &Program, path: &[usize]) -> Option<Vec<i64>> {
        const MOST_PASSES: usize = 4;
        let basis = &self.basis;
        let (mut values, mut left_slack) = (basis.resting.clone(), vec![0; program.rows.len()]);
        for &step in path {
            match self.steps[step].change {
                Change::Variable { column, by } => values[column] += by,
                Change::Slack { row } => left_slack[row] += 1,
            }
        }
        for _ in 0..MOST_PASSES {
            let mut slacks = program.slacks(&values);
            slacks
                .iter_mut()
                .zip(&left_slack)
                .for_each(|(slack, left)| *slack = slack.saturating_sub(*left));
            if basis.rows.iter().all(|&row| slacks[row] == 0) {
                return Some(values);
            }
            for (column, change) in basis.changes_to_meet(&slacks) {
                values[column] += (change.round() as i64).clamp(-FARTHEST, FARTHEST);
            }
        }
        None
    }
}
