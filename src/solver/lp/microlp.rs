//! The adapter to good_lp and microlp, which solve each component's first relaxation.
//!
//! Its duals give the first bound. If its point is whole, that is the optimum. Otherwise the point
//! and the duals show a basis, from which the search goes on.

use std::time::Duration;

use good_lp::solvers::microlp::MicroLpProblem;
use good_lp::{Expression, ProblemVariables, SolverModel, variable};
use microlp::{SolveOptions, SolveOutcome};

use super::dual_bound::{DualBound, to_fixed};
use super::simplex::BasisStatus;
use super::{WHOLE, slack_basis};
use crate::recovery;
use crate::solver::domain::Domain;
use crate::solver::matrix::{Entry, dot};
use crate::solver::program::{Link, Program, wide};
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
    point: Vec<f64>,
    duals: Vec<f64>,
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

/// How a program is restated for microlp, so that it needs fewer pivots.
struct Handover {
    /// For each row, a variable that is left out because the row defines it, and its coefficient.
    /// It is only in that equality, and the others can't push it below 0.
    defined: Vec<Option<Entry>>,
    /// Multiples of the rows that are added to the cost. With the slacks' own prices put back no
    /// cost is negative, which is a dual feasible start.
    shifts: Vec<f64>,
    /// For each row, a link that is left out, and its column. Nothing else lifts its switch, so the
    /// relaxation has the switch at the column's share of its limit.
    folded: Vec<Option<(usize, Link)>>,
}

/// Whether the link alone keeps its switch above 0, and never pushes it past 1.
fn decides_its_switch(program: &Program, &(column, link): &(usize, Link)) -> bool {
    let is_unpriced = |row: usize| program.row_bounds[row].price == 0.0;
    let holds_it_down = |&(row, coefficient): &Entry| {
        coefficient > 0 && !program.row_bounds[row].is_equality() && program.as_link(row).is_none()
    };
    let mut terms = program.columns[link.switch].iter();
    program.cost[link.switch] >= 0
        && program.upper[column] <= link.most
        && terms.all(|term| is_unpriced(term.0) && (term.0 == link.row || holds_it_down(term)))
}

impl Handover {
    fn new(program: &Program) -> Self {
        let defined_by =
            |row| program.defined_column(row).filter(|_| program.row_bounds[row].rhs <= 0);
        let defined: Vec<_> = (0..program.rows.len()).map(defined_by).collect();
        let shifts =
            program.row_bounds.iter().zip(&defined).map(|(row_bound, defined)| match *defined {
                Some((column, coefficient)) => program.cost[column] as f64 / -coefficient as f64,
                None => row_bound.price,
            });
        let folded = (0..program.rows.len())
            .map(|row| program.as_link(row).filter(|link| decides_its_switch(program, link)));
        Self { shifts: shifts.collect(), defined, folded: folded.collect() }
    }

    /// The program's columns come first, and then the slacks that have a price.
    fn problem(&self, program: &Program) -> MicroLpProblem {
        let mut variables = ProblemVariables::new();
        let mut add = |upper: f64| variables.add(variable().min(0).max(upper));
        let costs = program.columns.lines().zip(&program.cost);
        let costs =
            Vec::from_iter(costs.map(|(terms, &cost)| cost as f64 + dot(terms, &self.shifts)));
        // Each column is some variable times a factor.
        let mut columns = Vec::with_capacity(program.column_count());
        for (column, terms) in program.columns.lines().enumerate() {
            let (cost, upper) = (costs[column], program.upper[column]);
            // A bound that a priced row implies would only cost pivots.
            let implies_it = |&(row, coefficient): &Entry| {
                let row_bound = &program.row_bounds[row];
                coefficient > 0
                    && row_bound.price > 0.0
                    && wide(coefficient, upper) >= row_bound.rhs
            };
            let is_implied = cost >= 0.0 && terms.iter().any(implies_it);
            columns.push((add(if is_implied { f64::INFINITY } else { upper as f64 }), 1.0));
        }
        for &(column, link) in self.folded.iter().flatten() {
            columns[link.switch] = (columns[column].0, 1.0 / link.most as f64);
        }
        let mut total = Expression::with_capacity(program.column_count());
        for (&(variable, factor), cost) in columns.iter().zip(costs) {
            total.add_mul(cost * factor, variable);
        }
        let mut rows = Vec::with_capacity(program.rows.len());
        for row in self.kept_rows() {
            let (terms, row_bound, defined) =
                (&program.rows[row], &program.row_bounds[row], self.defined[row]);
            let mut left = Expression::with_capacity(terms.len() + 1);
            for &(column, coefficient) in terms.iter().filter(|&&term| Some(term) != defined) {
                let (variable, factor) = columns[column];
                left.add_mul(coefficient as f64 * factor, variable);
            }
            rows.push(match defined {
                Some((column, coefficient)) => {
                    left.leq((row_bound.rhs - wide(coefficient, program.upper[column])) as f64)
                }
                None if row_bound.is_equality() => left.eq(row_bound.rhs as f64),
                None if row_bound.price == 0.0 => left.leq(row_bound.rhs as f64),
                None => {
                    let slack = add(f64::INFINITY);
                    total.add_mul(row_bound.price, slack);
                    (left + slack).eq(row_bound.rhs as f64)
                }
            });
        }
        variables.minimise(total).using(good_lp::microlp).with_all(rows)
    }

    fn kept_rows(&self) -> impl Iterator<Item = usize> {
        (0..self.folded.len()).filter(|&row| self.folded[row].is_none())
    }

    /// microlp's vertex in the program's own terms.
    fn take_back(&self, program: &Program, Vertex { mut point, duals }: Vertex) -> Vertex {
        point.truncate(program.column_count());
        for (row, defined) in self.defined.iter().enumerate() {
            let Some((column, coefficient)) = *defined else { continue };
            point[column] = 0.0;
            point[column] = (program.row_bounds[row].rhs as f64 - dot(&program.rows[row], &point))
                / coefficient as f64;
        }
        let mut all_duals = self.shifts.clone();
        self.kept_rows().zip(duals).for_each(|(row, dual)| all_duals[row] -= dual);
        for &(column, Link { row, switch, most }) in self.folded.iter().flatten() {
            point[switch] = point[column] / most as f64;
            let cost = program.cost[switch] as f64 + dot(&program.columns[switch], &all_duals);
            all_duals[row] = cost / most as f64;
        }
        Vertex { point, duals: all_duals }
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
