//! The adapter to good_lp and microlp, which solve each component's first relaxation.
//!
//! microlp doesn't hand out its basis. So each row's right-hand side is perturbed by a different
//! tiny amount. Then no vertex is degenerate, and the values show the basis.

use std::time::Duration;

use good_lp::solvers::microlp::MicroLpProblem;
use good_lp::{Expression, ProblemVariables, SolverModel, variable};
use microlp::{SolveOptions, SolveOutcome};

use crate::recovery;
use crate::solver::lp::simplex::BasisStatus;
use crate::solver::lp::slack_basis;
use crate::solver::matrix::{Entry, dot};
use crate::solver::program::{Program, wide};
use crate::stop::Stop;

/// As a part of the row's largest coefficient.
const PERTURBATION: f64 = 1e-6;
/// microlp's tolerances are absolute, so ranges and costs are scaled down to these.
const WIDEST_RANGE: f64 = 1e4;
const LARGEST_COST: f64 = 1e6;
/// How long microlp runs between looks at the stop.
const SLICE: Duration = Duration::from_millis(20);
/// microlp reads the clock every 1,000 pivots. With more coefficients than this that is too
/// seldom, so the solve runs on a thread that can be left behind.
const ENTRIES_WORTH_A_THREAD: usize = 8_000;
/// With more coefficients than this, even handing the program over takes seconds.
const MOST_ENTRIES: usize = 500_000;

/// The optimal basis. If microlp finds none, it is the basis of all slacks, and the dual simplex
/// finds out why.
pub(in crate::solver) fn first_basis(program: &Program, stop: &Stop) -> Vec<BasisStatus> {
    if program.rows.entry_count() > MOST_ENTRIES {
        return slack_basis(program);
    }
    let scaled = Scaled::new(program);
    let problem = scaled.problem(program);
    let values = if program.rows.entry_count() > ENTRIES_WORTH_A_THREAD {
        stop.wait_for(move |stop| run(&problem, stop)).and_then(Result::ok).flatten()
    } else {
        run(&problem, stop)
    };
    match values {
        Some(values) => scaled.basis(program, values),
        None => slack_basis(program),
    }
}

/// A program as microlp gets it.
struct Scaled {
    /// For each variable, how many items one unit stands for.
    units: Vec<f64>,
    /// For each row, its perturbed right-hand side and its largest coefficient.
    rhs_values: Vec<f64>,
    row_scales: Vec<f64>,
    /// For each row, a variable that is left out because the row defines it, and its coefficient.
    defined: Vec<Option<Entry>>,
}

/// A variable that is only in this equality, and that the others can't push below 0, as an offer's
/// uses are in its one place. Leaving it out saves microlp some pivots.
fn defined_by(program: &Program, row: usize) -> Option<Entry> {
    program.defined_column(row).filter(|_| program.heads[row].rhs <= 0)
}

impl Scaled {
    fn new(program: &Program) -> Self {
        let unit = |&upper: &i64| (upper as f64 / WIDEST_RANGE).max(1.0);
        let units: Vec<f64> = program.upper.iter().map(unit).collect();
        let defined: Vec<_> = (0..program.rows.len()).map(|row| defined_by(program, row)).collect();
        let mut scatter = fastrand::Rng::with_seed(0);
        let rows =
            program.rows.lines().zip(&program.heads).zip(&defined).map(|((terms, head), it)| {
                let sizes = terms
                    .iter()
                    .map(|&(column, coefficient)| coefficient.abs() as f64 * units[column]);
                let largest = sizes.fold(1.0, f64::max);
                let rhs = head.rhs
                    - it.map_or(0, |(at, coefficient)| wide(coefficient, program.upper[at]));
                (rhs as f64 + largest * PERTURBATION * (1.0 + scatter.f64()), largest)
            });
        let (rhs_values, row_scales) = rows.unzip();
        Self { units, rhs_values, row_scales, defined }
    }

    fn range(&self, program: &Program, column: usize) -> f64 {
        program.upper[column] as f64 / self.units[column]
    }

    /// The cost of each variable, and then of each row's slack. With the regular prices put back
    /// on the slacks no cost is negative, which is a dual feasible start.
    fn costs(&self, program: &Program) -> Vec<f64> {
        let mut prices: Vec<f64> = program.heads.iter().map(|head| head.price).collect();
        let mut duals = prices.clone();
        for (row, &(column, coefficient)) in
            self.defined.iter().enumerate().flat_map(|it| Some((it.0, it.1.as_ref()?)))
        {
            (prices[row], duals[row]) = (0.0, program.cost[column] as f64 / -coefficient as f64);
        }
        let columns = program.columns.lines().zip(&program.cost);
        let own = columns.map(|(terms, &cost)| cost as f64 + dot(terms, &duals));
        let units = self.units.iter().chain(&self.row_scales);
        let mut costs: Vec<f64> =
            own.chain(prices).zip(units).map(|(cost, unit)| cost * unit).collect();
        let largest = costs.iter().fold(LARGEST_COST, |most, cost| cost.abs().max(most));
        costs.iter_mut().for_each(|cost| *cost *= LARGEST_COST / largest);
        costs
    }

    fn problem(&self, program: &Program) -> MicroLpProblem {
        let costs = self.costs(program);
        let (mut variables, mut total) =
            (ProblemVariables::new(), Expression::with_capacity(costs.len()));
        let mut add = |cost: f64, upper: f64| {
            let added = variables.add(variable().min(0).max(upper));
            total.add_mul(cost, added);
            added
        };
        // A bound that a product's row implies would only cost pivots.
        let upper = |column: usize| {
            let implies_it = |&(row, coefficient): &Entry| {
                let head = &program.heads[row];
                coefficient > 0
                    && head.price > 0.0
                    && wide(coefficient, program.upper[column]) >= head.rhs
            };
            let is_implied = costs[column] >= 0.0 && program.columns[column].iter().any(implies_it);
            if is_implied { f64::INFINITY } else { self.range(program, column) }
        };
        let columns: Vec<_> =
            (0..program.column_count()).map(|at| add(costs[at], upper(at))).collect();
        let rows = program.rows.lines().zip(&costs[columns.len()..]).enumerate();
        let rows = rows.map(|(row, (terms, &cost))| {
            let mut left = Expression::with_capacity(terms.len() + 1);
            for &(column, coefficient) in
                terms.iter().filter(|&&term| Some(term) != self.defined[row])
            {
                left.add_mul(coefficient as f64 * self.units[column], columns[column]);
            }
            if program.heads[row].is_equality() && self.defined[row].is_none() {
                return left.eq(self.rhs_values[row]);
            }
            if cost == 0.0 {
                return left.leq(self.rhs_values[row]);
            }
            left.add_mul(self.row_scales[row], add(cost, f64::INFINITY));
            left.eq(self.rhs_values[row])
        });
        let rows: Vec<good_lp::Constraint> = rows.collect();
        variables.minimise(total).using(good_lp::microlp).with_all(rows)
    }

    fn basis(&self, program: &Program, mut values: Vec<f64>) -> Vec<BasisStatus> {
        self.defined.iter().flatten().for_each(|&(column, _)| values[column] = 0.0);
        let mut slacks = self.rhs_values.clone();
        let mut statuses = slack_basis(program);
        // microlp keeps a nonbasic variable exactly on its bound.
        for column in (0..program.column_count()).filter(|&column| values[column] != 0.0) {
            let is_full = values[column] == self.range(program, column);
            statuses[column] = if is_full { BasisStatus::Upper } else { BasisStatus::Basic };
            let items = values[column] * self.units[column];
            program.columns[column]
                .iter()
                .for_each(|&(row, coefficient)| slacks[row] -= coefficient as f64 * items);
        }
        // As many rows are tight as columns are basic.
        let basic = statuses[..program.column_count()]
            .iter()
            .filter(|&&status| status == BasisStatus::Basic)
            .count();
        let looseness = |&row: &usize| (slacks[row] / self.row_scales[row]).abs();
        let mut rows: Vec<usize> = (0..slacks.len()).collect();
        rows.sort_by(|a, b| looseness(a).total_cmp(&looseness(b)));
        for (rank, row) in rows.into_iter().enumerate() {
            let is_tight = rank < basic;
            if let Some((column, _)) = self.defined[row] {
                statuses[column] = if is_tight { BasisStatus::Upper } else { BasisStatus::Basic };
            }
            if is_tight || self.defined[row].is_some() {
                statuses[program.column_count() + row] = BasisStatus::Lower;
            }
        }
        statuses
    }
}

/// Runs microlp to the end, slice by slice.
fn run(problem: &MicroLpProblem, stop: &Stop) -> Option<Vec<f64>> {
    let solve = || {
        let mut options = SolveOptions::default();
        options.time_limit = Some(SLICE);
        // The program is presolved already.
        options.presolve = false;
        let mut outcome = problem.as_inner().solve_with(options).ok()?;
        loop {
            match outcome {
                SolveOutcome::Solution(it) => return Some(it.iter().map(|it| it.1).collect()),
                _ if stop.is_due() => return None,
                paused => outcome = paused.resume().ok()?,
            }
        }
    };
    recovery::attempt(solve).ok()?
}
