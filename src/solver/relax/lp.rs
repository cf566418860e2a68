//! The adapter to good_lp and microlp: one linear program, solved in floats.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use good_lp::solvers::microlp::MicroLpProblem;
use good_lp::{Expression, ProblemVariables, SolverModel, variable};
use microlp::{SolveOptions, SolveOutcome};

use super::basis::Vertex;
use super::certificate::{Certificate, to_fixed, to_float};
use crate::solver::program::{Program, wide};
use crate::stop::Stop;

/// Each row is loosened by a different amount of about this much of its largest coefficient.
/// Then no vertex is degenerate, so the values show the basis, which microlp doesn't hand out.
const LOOSENING: f64 = 1e-6;
/// A row that is over its limit by less than this much of its largest coefficient is tight.
const TIGHT: f64 = 1e-9;
/// microlp's tolerances are absolute, so costs are kept within this.
const LARGEST_COST: f64 = 1e6;
/// How long microlp runs between looks at the stop.
const SLICE: Duration = Duration::from_millis(20);
/// microlp reads the clock every 1,000 pivots. With more coefficients than this that is too
/// seldom, so the solve runs on a thread that can be left behind.
const ENTRIES_WORTH_A_THREAD: usize = 8_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::solver) enum Failure {
    Infeasible,
    /// microlp failed, cycled or was stopped.
    Unsolved,
}

/// The part of a program that microlp is shown.
pub(super) struct Frame<'a> {
    pub lower: &'a [i64],
    pub upper: &'a [i64],
    /// Wider ranges are scaled down to this.
    pub widest: f64,
}

#[derive(Clone, Copy)]
pub(super) enum Objective<'a> {
    /// The cost, rewritten with known duals as `reduced · x + duals · slack`. Good duals make the
    /// start dual feasible and the numbers small. `is_close` cuts large costs off instead of
    /// scaling, to keep the small ones in sight.
    Cost { known: &'a Certificate, is_close: bool },
    /// How far the rows are broken.
    Violation,
}

/// A program's numbers as microlp gets them: counted from the frame's lower bounds, and scaled.
struct Scaled {
    /// For each variable, how many items one unit stands for, and its range in those units.
    units: Vec<f64>,
    ranges: Vec<f64>,
    /// For each row, its loosened limit and its largest coefficient.
    limits: Vec<f64>,
    sizes: Vec<f64>,
}

/// The optimal vertex. [`Failure::Infeasible`] is only microlp's word.
pub(super) fn solve(
    program: &Program,
    frame: &Frame,
    objective: Objective,
    stop: &Stop,
) -> Result<Vertex, Failure> {
    let scaled = Scaled::new(program, frame);
    let problem = scaled.problem(program, objective);
    let most_pivots = 10_000 + 50 * (program.width() + program.rows.len()) as u64;
    let values = if program.rows.entry_count() > ENTRIES_WORTH_A_THREAD {
        run_aside(problem, most_pivots, stop)
    } else {
        run(&problem, most_pivots, stop)
    }?;

    let (mut slacks, mut resting) = (scaled.limits, Vec::with_capacity(program.width()));
    for (column, &value) in values.iter().enumerate().take(program.width()) {
        // microlp keeps a variable outside the basis exactly on its bound.
        resting.push(match value {
            0.0 => Some(frame.lower[column]),
            _ => (value == scaled.ranges[column]).then_some(frame.upper[column]),
        });
        if value != 0.0 {
            let items = value * scaled.units[column];
            program.columns[column]
                .iter()
                .for_each(|&(row, size)| slacks[row] -= size as f64 * items);
        }
    }
    slacks.iter_mut().zip(&scaled.sizes).for_each(|(slack, size)| *slack /= size);
    let mut known_duals = vec![0; slacks.len()];
    if matches!(objective, Objective::Violation) {
        // A broken row's dual is its penalty. The smallest is made 1, to keep its digits.
        let broken = || (0..slacks.len()).filter(|&row| slacks[row] < -TIGHT);
        let largest = broken().map(|row| scaled.sizes[row]).fold(1.0, f64::max);
        broken().for_each(|row| known_duals[row] = to_fixed(largest / scaled.sizes[row]));
    }
    Ok(Vertex { resting, slacks, known_duals })
}

impl Scaled {
    fn new(program: &Program, frame: &Frame) -> Self {
        let widths =
            || frame.lower.iter().zip(frame.upper).map(|(lower, upper)| (upper - lower) as f64);
        let units: Vec<f64> = widths().map(|width| (width / frame.widest).max(1.0)).collect();
        let ranges = widths().zip(&units).map(|(width, unit)| width / unit).collect();
        let mut scatter = fastrand::Rng::with_seed(0);
        let rows = program.rows.lines().zip(&program.heads).map(|(terms, head)| {
            let (mut limit, mut largest) = (head.limit, 1.0_f64);
            for &(column, size) in terms {
                limit -= wide(size, frame.lower[column]);
                largest = largest.max(size.abs() as f64 * units[column]);
            }
            (limit as f64 + largest * LOOSENING * (1.0 + scatter.f64()), largest)
        });
        let (limits, sizes) = rows.unzip();
        Self { units, ranges, limits, sizes }
    }

    /// The cost of each variable, and then of each row's slack or excess.
    fn costs(&self, objective: Objective) -> Vec<f64> {
        let Objective::Cost { known, is_close } = objective else {
            return [vec![0.0; self.units.len()], vec![1.0; self.sizes.len()]].concat();
        };
        let exact = known.reduced.iter().chain(&known.duals);
        let costs = exact
            .zip(self.units.iter().chain(&self.sizes))
            .map(|(&cost, unit)| to_float(cost) * unit);
        let costs: Vec<f64> = costs.collect();
        let largest =
            |numbers: &[f64]| numbers.iter().fold(1.0, |most: f64, it| most.max(it.abs()));
        let unit =
            if is_close { largest(&self.units) } else { (largest(&costs) / LARGEST_COST).max(1.0) };
        costs.into_iter().map(|cost| (cost / unit).clamp(-LARGEST_COST, LARGEST_COST)).collect()
    }

    fn problem(&self, program: &Program, objective: Objective) -> MicroLpProblem {
        let costs = self.costs(objective);
        let (mut variables, mut total) =
            (ProblemVariables::new(), Expression::with_capacity(costs.len()));
        let mut add = |cost: f64, upper: f64| {
            let added = variables.add(variable().min(0).max(upper));
            total.add_mul(cost, added);
            added
        };
        let columns: Vec<_> =
            costs.iter().zip(&self.ranges).map(|(&cost, &range)| add(cost, range)).collect();
        let rows = program.rows.lines().zip(&costs[columns.len()..]).enumerate();
        let rows = rows.map(|(row, (terms, &cost))| {
            let mut left = Expression::with_capacity(terms.len() + 1);
            for &(column, size) in terms {
                left.add_mul(size as f64 * self.units[column], columns[column]);
            }
            match objective {
                Objective::Violation => left.add_mul(-self.sizes[row], add(cost, f64::INFINITY)),
                Objective::Cost { .. } if cost == 0.0 => {}
                Objective::Cost { .. } => {
                    left.add_mul(self.sizes[row], add(cost, f64::INFINITY));
                    return left.eq(self.limits[row]);
                }
            }
            left.leq(self.limits[row])
        });
        let rows: Vec<good_lp::Constraint> = rows.collect();
        variables.minimise(total).using(good_lp::microlp).with_all(rows)
    }
}

/// Runs microlp to the end, slice by slice. It can cycle, and asserts on some numerical trouble.
fn run(problem: &MicroLpProblem, most_pivots: u64, stop: &Stop) -> Result<Vec<f64>, Failure> {
    let solve = || {
        let mut options = SolveOptions::default();
        options.time_limit = Some(SLICE);
        let mut outcome = problem.as_inner().solve_with(options);
        loop {
            match outcome {
                Ok(SolveOutcome::Solution(solution)) => {
                    return Ok(solution.iter().map(|it| it.1).collect());
                }
                Ok(paused) if paused.stats().lp_iterations < most_pivots && !stop.is_due() => {
                    outcome = paused.resume();
                }
                Err(microlp::Error::Infeasible) => return Err(Failure::Infeasible),
                _ => return Err(Failure::Unsolved),
            }
        }
    };
    catch_unwind(AssertUnwindSafe(solve)).unwrap_or(Err(Failure::Unsolved))
}

fn run_aside(problem: MicroLpProblem, most_pivots: u64, stop: &Stop) -> Result<Vec<f64>, Failure> {
    let ((sender, result), its_stop) = (channel(), stop.clone());
    let solve = move || drop(sender.send(run(&problem, most_pivots, &its_stop)));
    std::thread::Builder::new().spawn(solve).map_err(|_| Failure::Unsolved)?;
    loop {
        match result.recv_timeout(SLICE) {
            Ok(solved) => return solved,
            Err(RecvTimeoutError::Timeout) if !stop.is_due() => {}
            Err(_) => return Err(Failure::Unsolved),
        }
    }
}
