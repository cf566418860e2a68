//! The adapter to good_lp and microlp: one linear relaxation, solved and re-solved in floats.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use good_lp::{Expression, ProblemVariables, SolverModel, variable};
use microlp::{ComparisonOp, SolveOptions, SolveOutcome};

use super::basis::Vertex;
use super::certificate::{to_fixed, to_float};
use crate::solver::program::{Program, wide};
use crate::stop::Stop;

/// Each row is loosened by a different amount of about this much of its largest coefficient.
/// Then no vertex is degenerate, so the values show the basis, which microlp doesn't hand out.
const LOOSENING: f64 = 1e-6;
/// A value this close to a bound is at it.
const AT_BOUND: f64 = 1e-10;
/// microlp's tolerances are absolute, so costs are kept within this.
const LARGEST_COST: f64 = 1e6;
/// How long microlp runs between looks at the stop.
const SLICE: Duration = Duration::from_millis(20);
/// microlp reads the clock every 1,000 pivots. With more coefficients than this that is too
/// seldom, so the solve runs on a thread that can be left behind.
const ENTRIES_WORTH_A_THREAD: usize = 20_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::solver) enum Failure {
    /// microlp says so, which is no proof.
    Infeasible,
    /// It failed, cycled or was stopped.
    Unsolved,
}

/// The part of a program that microlp is shown, and in what units.
pub(super) struct Frame<'a> {
    pub lower: &'a [i64],
    pub upper: &'a [i64],
    /// Wider ranges are scaled down to this.
    pub widest: f64,
    pub objective: Objective<'a>,
}

pub(super) enum Objective<'a> {
    /// The cost, rewritten with these duals: `reduced · x + duals · slack`. Good duals make the
    /// start dual feasible and the numbers small. `is_close` cuts large ones off instead of
    /// scaling, to keep the small ones in sight.
    Cost { reduced: &'a [i128], duals: &'a [i128], is_close: bool },
    /// How far the rows are broken.
    Violation,
}

/// What all re-solves of one relaxation share.
struct Layout {
    variables: Vec<microlp::Variable>,
    origin: Vec<i64>,
    units: Vec<f64>,
    /// For each row, its loosened limit from the origin, and its largest scaled coefficient.
    rows: Vec<(f64, f64)>,
    cost_unit: f64,
    most_pivots: u64,
}

#[derive(Clone)]
pub(in crate::solver) struct Lp {
    solution: microlp::Solution,
    layout: Arc<Layout>,
    /// The bounds that microlp knows.
    bounds: Vec<(i64, i64)>,
}

impl Lp {
    pub(super) fn solve(program: &Program, frame: &Frame, stop: &Stop) -> Result<Self, Failure> {
        let bounds: Vec<(i64, i64)> = frame.lower.iter().copied().zip(frame.upper.iter().copied()).collect();
        let units = bounds.iter().map(|(lower, upper)| ((upper - lower) as f64 / frame.widest).max(1.0));
        let units: Vec<f64> = units.collect();
        let rows = program.rows.lines().zip(&program.heads).enumerate().map(|(row, (terms, head))| {
            let (mut limit, mut largest) = (head.limit, 1.0_f64);
            for &(column, size) in terms {
                limit -= wide(size, frame.lower[column]);
                largest = largest.max(size.abs() as f64 * units[column]);
            }
            (limit as f64 + largest * LOOSENING * (1.0 + scatter(row)), largest)
        });
        let rows = rows.collect();
        let most_pivots = 10_000 + 50 * (program.width() + program.rows.len()) as u64;
        let origin = frame.lower.to_vec();
        let mut layout = Layout { variables: vec![], origin, units, rows, cost_unit: 1.0, most_pivots };
        let problem = build(program, frame, &mut layout);
        let solution = if program.rows.entry_count() > ENTRIES_WORTH_A_THREAD {
            solve_aside(problem.as_inner().clone(), most_pivots, stop)
        } else {
            solve_here(problem.as_inner(), most_pivots, stop)
        }?;
        layout.variables = solution.iter().take(program.width()).map(|it| it.0).collect();
        Ok(Self { solution, layout: Arc::new(layout), bounds })
    }

    /// The variable's value above the origin.
    fn height(&self, column: usize) -> f64 {
        self.solution.var_value_raw(self.layout.variables[column]) * self.layout.units[column]
    }

    pub fn value(&self, column: usize) -> f64 {
        self.layout.origin[column] as f64 + self.height(column)
    }

    /// The objective up to a constant, for comparing re-solves of one relaxation.
    pub fn objective(&self) -> f64 {
        self.solution.objective() * self.layout.cost_unit
    }

    /// Re-solves with one variable between new bounds, one of which its value breaks.
    pub fn confined(self, column: usize, lower: i64, upper: i64, stop: &Stop) -> Result<Self, Failure> {
        let is_too_high = self.value(column) > upper as f64;
        let Self { solution, layout, mut bounds } = self;
        let variable = layout.variables[column];
        let scaled = |bound: i64| (bound - layout.origin[column]) as f64 / layout.units[column];
        let pivots = solution.stats().lp_iterations;
        let solution = finish(pivots + layout.most_pivots, stop, || {
            if lower == upper {
                bounds[column] = (lower, upper);
                solution.fix_var(variable, scaled(lower))
            } else if is_too_high {
                bounds[column].1 = upper;
                solution.add_constraint([(variable, 1.0)], ComparisonOp::Le, scaled(upper))
            } else {
                bounds[column].0 = lower;
                solution.add_constraint([(variable, 1.0)], ComparisonOp::Ge, scaled(lower))
            }
        })?;
        Ok(Self { solution, layout, bounds })
    }

    /// Which variables are at a bound, and how tight each row is.
    pub(super) fn vertex(&self, program: &Program) -> Vertex {
        let layout = &self.layout;
        let mut slacks: Vec<f64> = layout.rows.iter().map(|row| row.0).collect();
        let mut resting = Vec::with_capacity(program.width());
        for (column, &(lower, upper)) in self.bounds.iter().enumerate() {
            let height = self.height(column);
            if height != 0.0 {
                program.columns[column].iter().for_each(|&(row, size)| slacks[row] -= size as f64 * height);
            }
            let is_at = |&bound: &i64| {
                ((bound - layout.origin[column]) as f64 - height).abs() <= AT_BOUND * layout.units[column]
            };
            resting.push([lower, upper].into_iter().find(is_at));
        }
        slacks.iter_mut().zip(&layout.rows).for_each(|(slack, row)| *slack /= row.1);
        Vertex { resting, slacks }
    }

    /// For [`Objective::Violation`]: the vertex, and the duals of the rows that stay broken.
    pub(super) fn violated_vertex(&self, program: &Program) -> (Vertex, Vec<i128>) {
        let (vertex, rows) = (self.vertex(program), &self.layout.rows);
        // Scaled up so that the smallest dual is 1, and keeps its digits in fixed point.
        let is_broken = |row: &usize| vertex.slacks[*row] < -AT_BOUND;
        let largest = (0..rows.len()).filter(is_broken).map(|row| rows[row].1).fold(1.0, f64::max);
        let dual = |row: usize| if is_broken(&row) { to_fixed(largest / rows[row].1) } else { 0 };
        let duals = (0..rows.len()).map(dual).collect();
        (vertex, duals)
    }
}

/// A fixed number in `[0, 1)` for each row, with no simple relation among them.
fn scatter(row: usize) -> f64 {
    fastrand::Rng::with_seed(row as u64).f64()
}

fn build(program: &Program, frame: &Frame, layout: &mut Layout) -> good_lp::solvers::microlp::MicroLpProblem {
    let units = &layout.units;
    // The cost of each variable, and then of each row's slack, in units of its largest coefficient.
    let mut costs: Vec<f64> = match frame.objective {
        Objective::Cost { reduced, duals, .. } => {
            let sizes = units.iter().chain(layout.rows.iter().map(|row| &row.1));
            reduced.iter().chain(duals).zip(sizes).map(|(&cost, size)| to_float(cost) * size).collect()
        }
        Objective::Violation => [vec![0.0; program.width()], vec![1.0; program.rows.len()]].concat(),
    };
    let largest = |numbers: &[f64]| numbers.iter().fold(1.0, |most: f64, it| most.max(it.abs()));
    layout.cost_unit = match frame.objective {
        Objective::Cost { is_close: true, .. } => largest(units),
        _ => (largest(&costs) / LARGEST_COST).max(1.0),
    };
    costs.iter_mut().for_each(|it| *it = (*it / layout.cost_unit).clamp(-LARGEST_COST, LARGEST_COST));

    let (mut variables, mut objective) = (ProblemVariables::new(), Expression::with_capacity(costs.len()));
    let mut add = |cost: f64, upper: f64| {
        let added = variables.add(variable().min(0).max(upper));
        objective.add_mul(cost, added);
        added
    };
    let range = |column: usize| (frame.upper[column] - frame.lower[column]) as f64 / units[column];
    let columns: Vec<_> = (0..program.width()).map(|column| add(costs[column], range(column))).collect();
    let rows = program.rows.lines().zip(&layout.rows).zip(&costs[program.width()..]);
    let rows = rows.map(|((terms, &(limit, largest)), &slack_cost)| {
        let mut left = Expression::with_capacity(terms.len() + 1);
        terms.iter().for_each(|&(column, size)| left.add_mul(size as f64 * units[column], columns[column]));
        if slack_cost == 0.0 {
            return left.leq(limit);
        }
        let slack = add(slack_cost, f64::INFINITY);
        if matches!(frame.objective, Objective::Violation) {
            left.add_mul(-largest, slack);
            return left.leq(limit);
        }
        left.add_mul(largest, slack);
        left.eq(limit)
    });
    let rows: Vec<good_lp::Constraint> = rows.collect();
    variables.minimise(objective).using(good_lp::microlp).with_all(rows)
}

fn solve_here(problem: &microlp::Problem, most_pivots: u64, stop: &Stop) -> Result<microlp::Solution, Failure> {
    let mut options = SolveOptions::default();
    options.time_limit = Some(SLICE);
    finish(most_pivots, stop, || problem.solve_with(options))
}

fn solve_aside(problem: microlp::Problem, most_pivots: u64, stop: &Stop) -> Result<microlp::Solution, Failure> {
    let ((sender, result), its_stop) = (channel(), stop.clone());
    let solve = move || drop(sender.send(solve_here(&problem, most_pivots, &its_stop)));
    std::thread::Builder::new().spawn(solve).map_err(|_| Failure::Unsolved)?;
    loop {
        match result.recv_timeout(SLICE) {
            Ok(solved) => return solved,
            Err(RecvTimeoutError::Timeout) if !stop.is_due() => {}
            Err(_) => return Err(Failure::Unsolved),
        }
    }
}

/// Runs microlp to the end, slice by slice. It asserts on some numerical trouble, and can cycle.
fn finish(
    most_pivots: u64,
    stop: &Stop,
    start: impl FnOnce() -> Result<SolveOutcome, microlp::Error>,
) -> Result<microlp::Solution, Failure> {
    let run = || {
        let mut outcome = start();
        loop {
            match outcome {
                Ok(SolveOutcome::Solution(solution)) => return Ok(solution),
                Ok(paused) if paused.stats().lp_iterations < most_pivots && !stop.is_due() => {
                    outcome = paused.resume();
                }
                Err(microlp::Error::Infeasible) => return Err(Failure::Infeasible),
                _ => return Err(Failure::Unsolved),
            }
        }
    };
    catch_unwind(AssertUnwindSafe(run)).unwrap_or(Err(Failure::Unsolved))
}
