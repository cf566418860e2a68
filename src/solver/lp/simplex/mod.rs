//! The bounded dual simplex method, with steepest-edge pricing. It works in floats, and nothing
//! that it says is trusted.
//!
//! It minimises `cost · x` subject to `A x + slacks = 0`. Variables are the columns and then the
//! slacks, and all have two finite bounds. So any basis is dual feasible once each nonbasic
//! variable rests on the bound that its reduced cost favours, and there is no first phase. After
//! a split such as `x <= 2` where `x` was 2.5, a few pivots lead to the new optimum.
//!
//! All vectors of a pivot are [`Sparse`], so it costs about what it touches.

mod crossover;
mod elimination;
mod factor;
mod fill;
mod idle_rows;
mod merits;
mod pivot;
mod pivot_row;
mod ratio_test;
mod sieve;
mod sparse;
mod values;

pub(in crate::solver) use self::factor::Factor;
use self::factor::Pending;
use self::merits::Merits;
use self::ratio_test::Breakpoint;
use self::sieve::Sieve;
use self::sparse::Bits;
pub(in crate::solver) use self::sparse::Sparse;
use crate::solver::matrix::{Entry, Matrix};
use crate::stop::Stop;

/// After a variable has moved this far, the values have lost digits and are computed anew.
const FAR: f64 = 1e3;
/// After this many pivots without progress, ties among the reduced costs are broken at random.
const STALL: usize = 60;
const STEPS_BETWEEN_LOOKS: usize = 1_000_000;

/// Where a variable stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::solver) enum BasisStatus {
    Upper = -1,
    Basic = 0,
    Lower = 1,
}

impl BasisStatus {
    /// The basis of the slacks alone.
    pub fn all_slacks(columns: usize, rows: usize) -> Vec<Self> {
        [vec![Self::Lower; columns], vec![Self::Basic; rows]].concat()
    }

    fn opposite(self) -> Self {
        if self == Self::Upper { Self::Lower } else { Self::Upper }
    }

    /// The way in which a nonbasic variable can move.
    fn direction(self) -> f64 {
        f64::from(self as i8)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::solver) enum End {
    Optimal,
    /// The objective passed the cutoff.
    CutOff,
    /// [`Simplex::ray`] shows it.
    Infeasible,
    /// The pivots ran out, or the stop is due.
    OutOfPivots,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::solver) struct Bounds {
    pub lower: f64,
    pub upper: f64,
    /// How far outside them a value still counts as within.
    pub tolerance: f64,
}

/// The nonbasic variables whose bounds differ. Only their reduced costs are kept up to date.
#[derive(Clone, Default)]
struct Movable {
    set: Bits,
    count: usize,
    /// In their columns.
    entries: usize,
}

/// What must be computed anew before the next pivot. Each includes those before it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Stale {
    Nothing,
    Values,
    #[default]
    ReducedCosts,
}

/// All that pivots change. Strong branching keeps a copy to come back to.
#[derive(Clone, Default)]
pub(in crate::solver) struct State {
    factor: Factor,
    /// The variable at each position, or `usize::MAX` at one that is retired.
    pub basic: Vec<usize>,
    /// The other way round, for the basic variables.
    positions: Vec<u32>,
    pub statuses: Vec<BasisStatus>,
    movable: Movable,
    pub values: Vec<f64>,
    pub objective: f64,
    reduced: Vec<f64>,
    /// For each basic variable, about the squared length of its row of the basis inverse.
    pub weights: Vec<f64>,
    merits: Merits,
    dual_tolerance: f64,
    stale: Stale,
    /// The variables whose bounds have changed since the last run.
    changed: Vec<usize>,
    /// The steps that the updates have added to the solves since the last factorisation.
    overhead: usize,
}

impl State {
    /// Moves the basic variable at this position.
    #[inline]
    fn shift(&mut self, position: usize, change: f64, bounds: &[Bounds]) {
        let variable = self.basic[position];
        let (bounds, value) = (&bounds[variable], self.values[variable] + change);
        self.values[variable] = value;
        let violation = larger(bounds.lower - value, value - bounds.upper);
        let violation = if violation > bounds.tolerance { violation } else { 0.0 };
        self.merits.set(position, violation * violation / self.weights[variable]);
    }

    fn note_a_move(&mut self, distance: f64) {
        if distance.abs() > FAR {
            self.stale = self.stale.max(Stale::Values);
        }
    }
}

/// Unlike `f64::max`, it is one instruction.
#[inline]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// Buffers that every pivot needs.
#[derive(Default)]
struct Scratch {
    inverse_row: Sparse,
    /// The same by row, and signed as the pivot row is.
    weights: Sieve<Entry<f64>>,
    /// Both are all 0 between uses.
    by_position: Sparse,
    by_variable: Sparse,
    pivot_row: Sieve<Entry<f64>>,
    breakpoints: Sieve<Breakpoint>,
    flips: Vec<usize>,
    pending: Pending,
}

pub(in crate::solver) struct Simplex {
    rows: Matrix<f64>,
    columns: Matrix<f64>,
    cost: Vec<f64>,
    /// Change these by [`Self::set_bounds`], unless they go back together with a copy of the state.
    pub bounds: Vec<Bounds>,
    pub state: State,
    scratch: Scratch,
    /// About how many numbers it has touched.
    pub steps: usize,
    pub pivots: usize,
    stop: Stop,
    next_look: usize,
}

impl Simplex {
    /// Set the bounds and [`Self::load`] a basis before the first run.
    pub fn new(rows: Matrix<f64>, columns: Matrix<f64>, cost: Vec<f64>, stop: Stop) -> Self {
        let (positions, variable_count) = (Factor::most_positions(rows.len()), cost.len());
        let state = State {
            positions: vec![0; variable_count],
            values: vec![0.0; variable_count],
            reduced: vec![0.0; variable_count],
            weights: vec![1.0; variable_count],
            ..State::default()
        };
        let scratch = Scratch {
            inverse_row: Sparse::new(positions),
            by_position: Sparse::new(positions),
            by_variable: Sparse::new(variable_count),
            ..Scratch::default()
        };
        let bounds = vec![Bounds::default(); variable_count];
        Self {
            rows,
            columns,
            cost,
            bounds,
            state,
            scratch,
            steps: 0,
            pivots: 0,
            stop,
            next_look: STEPS_BETWEEN_LOOKS,
        }
    }

    /// Moves to the basis nearest to `statuses`, which may have too many or too few basic variables.
    pub fn load(&mut self, statuses: &[BasisStatus]) {
        if self.state.statuses != statuses {
            statuses.clone_into(&mut self.state.statuses);
            self.refactorise();
        }
    }

    pub fn set_bounds(&mut self, variable: usize, bounds: Bounds) {
        let (old, state) = (std::mem::replace(&mut self.bounds[variable], bounds), &mut self.state);
        if old == bounds || state.stale == Stale::ReducedCosts {
            return;
        }
        if old.lower == old.upper && state.statuses[variable] != BasisStatus::Basic {
            state.stale = Stale::ReducedCosts;
        }
        state.changed.push(variable);
    }

    pub fn set_costs(&mut self, cost: Vec<f64>) {
        self.cost = cost;
        self.state.stale = Stale::ReducedCosts;
    }

    /// Pivots until the bounds are met, or the objective passes `cutoff`.
    pub fn run(&mut self, cutoff: f64, most_pivots: usize) -> End {
        self.catch_up();
        let (mut stalled, mut true_cost) = (0, None);
        let mut end = End::OutOfPivots;
        for _ in 0..most_pivots {
            if self.steps >= self.next_look {
                if self.stop.is_due() {
                    break;
                }
                self.next_look = self.steps + STEPS_BETWEEN_LOOKS;
            }
            let before = self.state.objective;
            if before > cutoff && true_cost.is_none() {
                return End::CutOff;
            }
            let Some(position) = self.state.merits.best() else {
                let Some(cost) = true_cost.take() else { return End::Optimal };
                self.set_costs(cost);
                self.catch_up();
                continue;
            };
            if !self.pivot(position) {
                end = End::Infeasible;
                break;
            }
            stalled = if self.state.objective > before { 0 } else { stalled + 1 };
            if stalled == STALL {
                true_cost.get_or_insert_with(|| self.cost.clone());
                self.perturb();
            }
        }
        if let Some(cost) = true_cost {
            self.set_costs(cost);
        }
        end
    }

    pub fn is_stopped(&self) -> bool {
        self.stop.is_due()
    }

    /// The weights on the rows that make each basic variable's reduced cost 0, unless they are 0.
    pub fn duals(&mut self) -> Vec<Entry<f64>> {
        for (position, &variable) in self.state.basic.iter().enumerate() {
            if let Some(cost) = self.cost.get(variable).filter(|&&cost| cost != 0.0) {
                self.scratch.by_position.add(position, -cost);
            }
        }
        self.solve_for_the_rows()
    }

    /// After [`End::Infeasible`], weights on the rows whose sum no values within the bounds meet.
    pub fn ray(&self) -> &[Entry<f64>] {
        &self.scratch.weights
    }

    /// The weights on the rows whose sum holds just one basic variable, the one at `position`.
    pub fn inverse_row(&mut self, position: usize) -> Vec<Entry<f64>> {
        self.scratch.by_position.add(position, 1.0);
        self.solve_for_the_rows()
    }

    fn solve_for_the_rows(&mut self) -> Vec<Entry<f64>> {
        let (vector, factor) = (&mut self.scratch.by_position, &self.state.factor);
        factor.solve_transposed(vector);
        let mut weights = Vec::with_capacity(factor.rows().len());
        vector.drain(|at, weight| {
            weights.extend((weight != 0.0).then_some((factor.rows()[at], weight)))
        });
        self.steps += std::mem::take(&mut vector.steps) + 2 * weights.len();
        weights
    }

    /// Clears the rounding errors that pivots have gathered.
    pub fn refactorise(&mut self) {
        self.release_idle_rows();
        let (column_count, state) = (self.columns.len(), &mut self.state);
        let (of_columns, of_rows) = state.statuses.split_at(column_count);
        let candidates =
            Vec::from_iter((0..column_count).filter(|&at| of_columns[at] == BasisStatus::Basic));
        let is_tight = of_rows.iter().map(|&status| status != BasisStatus::Basic).collect();
        (state.factor, state.basic) = Factor::new(&self.columns, &candidates, is_tight, &self.stop);
        candidates.iter().for_each(|&column| state.statuses[column] = BasisStatus::Lower);
        for (position, &variable) in (0..).zip(&state.basic) {
            (state.statuses[variable], state.positions[variable]) = (BasisStatus::Basic, position);
        }
        (state.stale, state.overhead) = (Stale::ReducedCosts, 0);
        self.steps += self.steps_to_refactorise();
    }

    fn steps_to_refactorise(&self) -> usize {
        16 * self.state.factor.size() + self.cost.len() + 1000
    }

    /// Makes each nonbasic variable a little dearer to move, each by a different amount.
    fn perturb(&mut self) {
        let (state, mut random) = (&mut self.state, fastrand::Rng::with_seed(self.pivots as u64));
        for (variable, status) in state.statuses.iter().enumerate() {
            let shift = status.direction() * 1e3 * state.dual_tolerance * (1.0 + random.f64());
            self.cost[variable] += shift;
            state.reduced[variable] += shift;
        }
    }
}
