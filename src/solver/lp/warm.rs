//! A program's relaxation, solved again and again under other bounds.
//!
//! Floats can't hold counts of 10^9 and totals of 10^15 to a fraction of a unit. So this uses
//! iterative refinement: the simplex sees only the difference from a whole point and from exact
//! duals, and both are moved closer whenever that difference grows too large.

use super::dual_bound::{DualBound, ONE, to_fixed, to_float};
use super::{Vertex, first_basis, scaling};
use crate::solver::domain::Domain;
use crate::solver::log::Work;
use crate::solver::lp::simplex::{BasisStatus, Bounds, End, Simplex};
use crate::solver::program::Program;
use crate::stop::Stop;

/// How far a value may lie outside its bounds, in items.
const TOLERANCE: f64 = 1e-7;
/// A row's tolerance grows with its coefficients beyond this size.
const LARGE_COEFFICIENT: f64 = 1e3;
/// A point further than this from the origin becomes the origin.
const FAR: f64 = 1e4;
/// A dual bound may fall short of the simplex's objective by this much of a minor unit.
const NEGLIGIBLE: f64 = 1e-3;
const MOST_REFINEMENTS: usize = 4;
/// After this many pivots the values are computed anew, and any perturbation ends.
const SLICE: usize = 500;
/// The simplex's steps in one unit of work.
const STEPS_A_UNIT: usize = 500;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::solver) enum Failure {
    /// It is proven that nothing within the bounds meets the rows.
    Infeasible,
    /// The floats failed, or the stop is due.
    Unsolved,
}

pub(in crate::solver) struct Lp {
    simplex: Simplex,
    /// For each column and then each slack, what one unit of it in the simplex stands for.
    units: Vec<f64>,
    origin: Vec<i64>,
    origin_cost: i128,
    /// The simplex's costs are the reduced costs at these.
    base_duals: Vec<i128>,
    /// The value of each variable, after a solve.
    pub point: Vec<f64>,
    counted_steps: usize,
}

impl Lp {
    /// Starts from the basis nearest to `statuses`.
    pub fn new(program: &Program, domain: &Domain, statuses: &[BasisStatus], stop: &Stop) -> Self {
        let (units, column_count) = (scaling::units(program), program.column_count());
        let scaled = |row: usize, at: usize, coefficient: i64| {
            coefficient as f64 * units[at] / units[column_count + row]
        };
        let rows = program.rows.map(scaled);
        let columns =
            program.columns.map(|column, row, coefficient| scaled(row, column, coefficient));
        let mut cost: Vec<f64> =
            program.cost.iter().zip(&units).map(|(&cost, unit)| cost as f64 * unit).collect();
        cost.resize(units.len(), 0.0);
        let mut lp = Self {
            simplex: Simplex::new(rows, columns, cost, stop.clone()),
            units,
            origin: vec![0; column_count],
            origin_cost: 0,
            base_duals: vec![0; program.rows.len()],
            point: vec![0.0; column_count],
            counted_steps: 0,
        };
        lp.simplex.steps += 10 * program.rows.entry_count();
        lp.set_slack_bounds(program);
        lp.set_all_bounds(domain);
        lp.load(statuses);
        lp
    }

    /// For a program's first relaxation. It starts from microlp's vertex, or else near a `solution`.
    pub fn first(
        program: &Program,
        domain: &Domain,
        vertex: Option<&Vertex>,
        solution: Option<&[i64]>,
        stop: &Stop,
    ) -> Self {
        let Some(vertex) = vertex else {
            return Self::new(program, domain, &first_basis(program, solution), stop);
        };
        let mut lp = Self::new(program, domain, &vertex.basis(program), stop);
        let duals = vertex.duals.iter().zip(&lp.units[program.column_count()..]);
        lp.simplex.cross_over(&Vec::from_iter(duals.map(|(dual, unit)| dual * unit)));
        lp
    }

    pub fn statuses(&self) -> &[BasisStatus] {
        &self.simplex.state.statuses
    }

    pub fn load(&mut self, statuses: &[BasisStatus]) {
        self.simplex.load(statuses);
    }

    /// The position in the basis of each basic column, and that column.
    pub fn basic_columns(&self) -> impl Iterator<Item = (usize, usize)> {
        self.simplex
            .state
            .basic
            .iter()
            .copied()
            .enumerate()
            .filter(|basic| basic.1 < self.point.len())
    }

    pub fn pivots(&self) -> usize {
        self.simplex.pivots
    }

    /// The work done since the last call.
    pub fn take_work(&mut self) -> Work {
        let work = (self.simplex.steps - self.counted_steps) / STEPS_A_UNIT;
        self.counted_steps += work * STEPS_A_UNIT;
        work as Work
    }

    /// Tells the simplex of one variable's bounds in the domain.
    pub fn set_bounds(&mut self, column: usize, lower: i64, upper: i64) {
        let (origin, per_item) = (self.origin[column], 1.0 / self.units[column]);
        let bounds = Bounds {
            lower: (lower - origin) as f64 * per_item,
            upper: (upper - origin) as f64 * per_item,
            tolerance: TOLERANCE * per_item,
        };
        self.simplex.set_bounds(column, bounds);
    }

    pub fn set_all_bounds(&mut self, domain: &Domain) {
        (0..self.point.len())
            .for_each(|at| self.set_bounds(at, domain.lower[at], domain.upper[at]));
    }

    fn set_slack_bounds(&mut self, program: &Program) {
        for (row, slack) in program.slacks(&self.origin).into_iter().enumerate() {
            let (row_bound, variable) = (&program.row_bounds[row], program.column_count() + row);
            let unit = self.units[variable];
            // The simplex needs some upper bound, and the variables' own keep the slack below this.
            let most = match row_bound.is_equality() {
                true => 0.0,
                false => {
                    2.0 * program.reach(program.rows[row].iter().copied(), row_bound.rhs) as f64
                }
            };
            let looseness = (program.largest[row] as f64 / LARGE_COEFFICIENT).max(1.0);
            let bounds = Bounds {
                lower: -(slack as f64) / unit,
                upper: (most - slack as f64) / unit,
                tolerance: TOLERANCE * looseness / unit,
            };
            self.simplex.set_bounds(variable, bounds);
        }
    }

    /// Solves within `domain`, whose bounds must have been set. It may stop short of the optimum
    /// once the dual bound is above `target`.
    pub fn solve(
        &mut self,
        program: &Program,
        domain: &Domain,
        target: i128,
    ) -> Result<DualBound, Failure> {
        let mut best = Err(Failure::Unsolved);
        for attempt in 0..MOST_REFINEMENTS {
            let cutoff = if attempt == 0 { self.cutoff(target) } else { f64::INFINITY };
            let end = self.run(cutoff);
            if end == End::OutOfPivots {
                break;
            }
            if end == End::Infeasible {
                if DualBound::refutation(program, domain, self.ray()).is_some() {
                    return Err(Failure::Infeasible);
                }
                self.read_point();
                self.move_origin(program, domain);
                self.simplex.refactorise();
                continue;
            }
            self.simplex.steps += 2 * program.rows.entry_count() + 4 * program.column_count();
            let dual_bound = DualBound::new(program, domain, &program.cost, self.duals());
            let dual_bound = dual_bound.ok_or(Failure::Unsolved)?;
            if dual_bound.whole_bound() > target {
                return Ok(dual_bound);
            }
            let is_far = self.read_point();
            if end == End::Optimal && !is_far && self.shortfall(&dual_bound).abs() < NEGLIGIBLE {
                return Ok(dual_bound);
            }
            self.move_origin(program, domain);
            self.move_duals(&dual_bound);
            best = Ok(dual_bound);
        }
        best
    }

    /// The relaxation's value, counted from some fixed cost.
    pub fn objective(&self) -> f64 {
        self.simplex.state.objective
    }

    /// Strong branching: about how much the value rises if `column` is kept to each of these
    /// ranges. It is infinite where it seems to pass `target`.
    pub fn try_both_sides(
        &mut self,
        column: usize,
        ranges: [(i64, i64); 2],
        target: i128,
        most_pivots: usize,
    ) -> [f64; 2] {
        let (state, bounds) = (self.simplex.state.clone(), self.simplex.bounds[column]);
        ranges.map(|(lower, upper)| {
            self.set_bounds(column, lower, upper);
            let rise = match self.simplex.run(self.cutoff(target), most_pivots) {
                End::CutOff | End::Infeasible => f64::INFINITY,
                End::Optimal | End::OutOfPivots => (self.objective() - state.objective).max(0.0),
            };
            (self.simplex.state, self.simplex.bounds[column]) = (state.clone(), bounds);
            self.simplex.steps += self.units.len() + 300;
            rise
        })
    }

    /// Solves again without a dual bound. False unless it reaches an optimum within `target`.
    pub fn estimate(&mut self, target: i128, most_pivots: usize) -> bool {
        let is_solved = self.simplex.run(self.cutoff(target), most_pivots) == End::Optimal;
        self.read_point();
        is_solved
    }

    /// Runs `work`, which may set bounds and estimate, and then puts everything back.
    pub fn excursion<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = (self.simplex.state.clone(), self.simplex.bounds.clone(), self.point.clone());
        let result = work(self);
        (self.simplex.state, self.simplex.bounds, self.point) = before;
        result
    }

    /// About the squared length of a basic column's [`Self::tableau_weights`].
    pub fn edge_weight(&self, column: usize) -> f64 {
        self.simplex.state.weights[column]
    }

    /// The weights on the rows whose sum holds the basic column at `position` once, and no other.
    pub fn tableau_weights(&mut self, position: usize) -> Vec<(usize, f64)> {
        let (unit, column_count) =
            (self.units[self.simplex.state.basic[position]], self.point.len());
        let mut weights = self.simplex.inverse_row(position);
        weights
            .iter_mut()
            .for_each(|(row, weight)| *weight *= unit / self.units[column_count + *row]);
        weights.retain(|term| term.1.abs() > 1e-13);
        weights
    }

    fn cutoff(&self, target: i128) -> f64 {
        target.saturating_sub(self.origin_cost) as f64 + NEGLIGIBLE
    }

    fn run(&mut self, cutoff: f64) -> End {
        for _ in 0..=(10_000 + 20 * self.units.len()) / SLICE {
            let end = self.simplex.run(cutoff, SLICE);
            if end != End::OutOfPivots || self.simplex.is_stopped() {
                return end;
            }
        }
        End::OutOfPivots
    }

    fn duals(&mut self) -> Vec<i128> {
        let (column_count, mut duals) = (self.point.len(), self.base_duals.clone());
        for (row, change) in self.simplex.duals() {
            duals[row] =
                duals[row].saturating_add(to_fixed(change / self.units[column_count + row]));
        }
        let slacks = duals.iter_mut().zip(&self.statuses()[column_count..]);
        slacks.filter(|(_, status)| **status == BasisStatus::Basic).for_each(|(dual, _)| *dual = 0);
        duals
    }

    /// After [`Failure::Infeasible`], the weights on the rows that show it, in fixed point.
    pub fn ray(&self) -> Vec<i128> {
        let units = &self.units[self.point.len()..];
        let weights = || self.simplex.ray().iter().map(|&(row, weight)| (row, weight / units[row]));
        let largest = weights().fold(f64::MIN_POSITIVE, |most, (_, weight)| weight.abs().max(most));
        let mut ray = vec![0; units.len()];
        weights().for_each(|(row, weight)| ray[row] = to_fixed(weight / largest));
        ray
    }

    /// Fills in `point`. True if it is far from the origin.
    fn read_point(&mut self) -> bool {
        let mut is_far = false;
        let values = self.simplex.state.values.iter().zip(&self.units);
        for ((point, &origin), (value, unit)) in self.point.iter_mut().zip(&self.origin).zip(values)
        {
            *point = origin as f64 + value * unit;
            is_far |= (value * unit).abs() > FAR;
        }
        is_far
    }

    /// How far the dual bound is below the simplex's objective.
    fn shortfall(&self, dual_bound: &DualBound) -> f64 {
        let origin = self.origin_cost.saturating_mul(ONE);
        self.objective() - to_float(dual_bound.bound.saturating_sub(origin))
    }

    fn move_origin(&mut self, program: &Program, domain: &Domain) {
        self.origin = self.rounded_point(domain);
        self.origin_cost = program.cost_of(&self.origin);
        self.set_slack_bounds(program);
        self.set_all_bounds(domain);
    }

    fn move_duals(&mut self, dual_bound: &DualBound) {
        let exact = dual_bound.reduced.iter().chain(&dual_bound.duals).zip(&self.units);
        self.simplex.set_costs(exact.map(|(&cost, unit)| to_float(cost) * unit).collect());
        self.base_duals.clone_from(&dual_bound.duals);
    }

    /// The nearest whole point within the domain.
    pub fn rounded_point(&self, domain: &Domain) -> Vec<i64> {
        let values = self.simplex.state.values.iter().zip(&self.units).zip(&self.origin);
        let nearest = values
            .map(|((value, unit), origin)| origin.saturating_add((value * unit).round() as i64));
        nearest
            .enumerate()
            .map(|(at, value)| value.clamp(domain.lower[at], domain.upper[at]))
            .collect()
    }
}
