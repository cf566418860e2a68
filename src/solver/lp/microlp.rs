//! microlp solves each component's first relaxation.
//!
//! Its duals give the first bound. If its point is whole, that is the optimum. Otherwise the point
//! and the duals show a basis, from which the search goes on.

use std::time::Duration;

use good_lp::solvers::microlp::MicroLpProblem;
use microlp::{SolveOptions, SolveOutcome};

use super::dual_bound::{DualBound, to_fixed};
use super::handover::Handover;
use super::simplex::BasisStatus;
use super::{WHOLE, slack_basis};
use crate::recovery;
use crate::solver::domain::Domain;
use crate::solver::matrix::dot;
use crate::solver::program::Program;
use crate::stop::Stop;

/// A reduced cost or a dual below this part of the largest cost counts as 0.
const NEGLIGIBLE: f64 = 1e-10;
/// How long microlp runs between looks at the stop.
const SLICE: Duration = Duration::from_millis(20);
/// microlp reads the clock every 1,000 pivots. With more coefficients than this that is too
/// seldom, so the solve runs on a thread that can be left behind.
const ENTRIES_WORTH_A_THREAD: usize = 8_000;
/// With more coefficients than this, even handing the program over takes seconds.
const MOST_ENTRIES: usize = 500_000;

/// The optimum of a program's relaxation, in floats.
pub(in crate::solver) struct Vertex {
    pub(super) point: Vec<f64>,
    pub(super) duals: Vec<f64>,
}

impl Vertex {
    /// `None` if microlp finds none. The dual simplex then finds out why.
    pub fn find(program: &Program, stop: &Stop) -> Option<Self> {
        if program.rows.entry_count() > MOST_ENTRIES {
            return None;
        }
        let handover = Handover::new(program);
        let problem = handover.problem(program);
        let vertex = if program.rows.entry_count() > ENTRIES_WORTH_A_THREAD {
            stop.wait_for(move |stop| run(&problem, stop))?.ok()?
        } else {
            run(&problem, stop)
        };
        Some(handover.take_back(program, vertex?))
    }

    pub fn dual_bound(&self, program: &Program) -> Option<DualBound> {
        let duals = self.duals.iter().map(|&dual| to_fixed(dual)).collect();
        DualBound::new(program, &Domain::new(program), &program.cost, duals)
    }

    /// The point, unless it is fractional.
    pub fn whole_point(&self) -> Option<Vec<i64>> {
        let whole =
            |value: &f64| ((value - value.round()).abs() <= WHOLE).then_some(value.round() as i64);
        self.point.iter().map(whole).collect()
    }

    /// The columns without a reduced cost are basic, and the rows without slack are not. Where
    /// there are ties those are too many, and the factorisation chooses.
    pub fn basis(&self, program: &Program) -> Vec<BasisStatus> {
        let largest = program.cost.iter().fold(1, |largest, cost| cost.abs().max(largest));
        let is_zero = |value: f64| value.abs() <= NEGLIGIBLE * largest as f64;
        let (mut statuses, mut basic) = (slack_basis(program), 0);
        for (column, terms) in program.columns.lines().enumerate() {
            if is_zero(program.cost[column] as f64 + dot(terms, &self.duals)) {
                statuses[column] = BasisStatus::Basic;
                basic += 1;
            }
        }
        let has_ties = self.duals.iter().filter(|&&dual| !is_zero(dual)).count() != basic;
        for (row, terms) in program.rows.lines().enumerate() {
            let slack = program.row_bounds[row].rhs as f64 - dot(terms, &self.point);
            if !is_zero(self.duals[row])
                || (has_ties && slack <= WHOLE * program.largest[row] as f64)
            {
                statuses[program.column_count() + row] = BasisStatus::Lower;
            }
        }
        statuses
    }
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
