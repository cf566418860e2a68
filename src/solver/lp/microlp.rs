//! microlp solves each component's first relaxation, unless that is beyond its budget.
//!
//! It starts from an estimate of the duals. Its own duals give the first bound. If its point is
//! whole, that is the optimum. Otherwise the point and the duals lead to a basis, from which the
//! search goes on.

use std::time::Duration;

use good_lp::solvers::microlp::MicroLpProblem;
use good_lp::{Expression, ProblemVariables, SolverModel, variable};
use microlp::{SolveOptions, SolveOutcome};

use super::WHOLE;
use super::dual_bound::DualBound;
use super::dual_estimate;
use super::simplex::BasisStatus;
use crate::recovery;
use crate::solver::log::Work;
use crate::solver::matrix::dot;
use crate::solver::program::Program;
use crate::stop::Stop;

/// How long microlp runs between looks at the stop.
const SLICE: Duration = Duration::from_millis(20);
/// microlp reads the clock every 1,000 pivots. With more coefficients than this that is too
/// seldom, so the solve runs on a thread that can be left behind.
const ENTRIES_WORTH_A_THREAD: usize = 8_000;
/// It has no limit on its pivots, and one in seconds would make runs differ. So it is not asked if
/// it is expected to take more work than this.
const BUDGET: Work = 10_000;
const STEPS_A_UNIT: usize = 400;
/// It flips no bounds in its ratio test, so this many columns cost a pivot as a row does.
const COLUMNS_A_PIVOT: usize = 8;

/// The optimum of a program's relaxation, in floats.
pub(in crate::solver) struct Vertex {
    point: Vec<f64>,
    pub(super) duals: Vec<f64>,
}

impl Vertex {
    /// About what [`Self::find`] takes: some pivots, each of which touches every coefficient.
    pub fn work(program: &Program) -> Work {
        let pivots = program.rows.len() + program.column_count() / COLUMNS_A_PIVOT;
        (pivots.saturating_mul(program.rows.entry_count()) / STEPS_A_UNIT) as Work
    }

    /// `None` if that is beyond the budget, or if microlp finds none. The dual simplex then finds out why.
    pub fn find(program: &Program, stop: &Stop) -> Option<Self> {
        if Self::work(program) > BUDGET {
            return None;
        }
        let start = dual_estimate::duals(program);
        let problem = shifted_problem(program, &start);
        let vertex = if program.rows.entry_count() > ENTRIES_WORTH_A_THREAD {
            stop.wait_for(move |stop| run(&problem, stop))?.ok()?
        } else {
            run(&problem, stop)
        };
        let Self { mut point, duals: changes } = vertex?;
        point.truncate(program.column_count());
        let duals = start.iter().zip(changes).map(|(start, change)| start - change).collect();
        Some(Self { point, duals })
    }

    pub fn dual_bound(&self, program: &Program) -> Option<DualBound> {
        DualBound::from_floats(program, &self.duals)
    }

    /// The point, unless it is fractional.
    pub fn whole_point(&self) -> Option<Vec<i64>> {
        let whole =
            |value: &f64| ((value - value.round()).abs() <= WHOLE).then_some(value.round() as i64);
        self.point.iter().map(whole).collect()
    }

    /// The variables between their bounds are basic. Those may be too few, and slacks fill in.
    pub(super) fn basis(&self, program: &Program) -> Vec<BasisStatus> {
        let of_a_column = |(&value, &upper): (&f64, &i64)| match value {
            ..=WHOLE => BasisStatus::Lower,
            _ if value >= upper as f64 - WHOLE => BasisStatus::Upper,
            _ => BasisStatus::Basic,
        };
        let of_a_row = |row: usize| {
            let slack = program.row_bounds[row].rhs as f64 - dot(&program.rows[row], &self.point);
            let is_tight = slack <= WHOLE * program.largest[row] as f64;
            if is_tight { BasisStatus::Lower } else { BasisStatus::Basic }
        };
        let columns = self.point.iter().zip(&program.upper).map(of_a_column);
        columns.chain((0..program.rows.len()).map(of_a_row)).collect()
    }
}

/// The relaxation, with each row times its dual added to the cost. That changes no optimum, and
/// microlp starts from those duals. The program's columns come first, and then the slacks that cost
/// something.
fn shifted_problem(program: &Program, duals: &[f64]) -> MicroLpProblem {
    let mut variables = ProblemVariables::new();
    let mut total = Expression::with_capacity(program.column_count());
    let mut add = |cost: f64, upper: f64| {
        let added = variables.add(variable().min(0).max(upper));
        total.add_mul(cost, added);
        added
    };
    let columns = Vec::from_iter(program.columns.lines().enumerate().map(|(column, terms)| {
        add(program.cost[column] as f64 + dot(terms, duals), program.upper[column] as f64)
    }));
    let rows = Vec::from_iter(program.rows.lines().enumerate().map(|(row, terms)| {
        let mut left = Expression::with_capacity(terms.len() + 1);
        for &(column, coefficient) in terms {
            left.add_mul(coefficient as f64, columns[column]);
        }
        let rhs = program.row_bounds[row].rhs as f64;
        if program.row_bounds[row].is_equality() {
            left.eq(rhs)
        } else if duals[row] == 0.0 {
            left.leq(rhs)
        } else {
            (left + add(duals[row], f64::INFINITY)).eq(rhs)
        }
    }));
    variables.minimise(total).using(good_lp::microlp).with_all(rows)
}

/// Runs microlp to the end, slice by slice.
fn run(problem: &MicroLpProblem, stop: &Stop) -> Option<Vertex> {
    let solve = || {
        let mut options = SolveOptions::default();
        options.time_limit = Some(SLICE);
        // The program is presolved already.
        options.presolve = false;
        let mut outcome = problem.as_inner().solve_with(options).ok()?;
        loop {
            match outcome {
                SolveOutcome::Solution(solution) => {
                    let point = solution.iter().map(|(_, value)| value).collect();
                    return Some(Vertex { point, duals: solution.duals()?.to_vec() });
                }
                _ if stop.is_due() => return None,
                paused => outcome = paused.resume().ok()?,
            }
        }
    };
    recovery::attempt(solve).ok()?
}
