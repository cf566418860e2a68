//! The bounded dual simplex method, with steepest-edge pricing. It works in floats, and nothing
//! that it says is trusted.
//!
//! It minimises `cost · x` subject to `A x + slacks = 0`. Variables are the columns and then the
//! slacks, and all have two finite bounds. So any basis is dual feasible once each nonbasic
//! variable rests on the bound that its reduced cost favours, and there is no first phase. After
//! a split such as `x <= 2` where `x` was 2.5, a few pivots lead to the new optimum.

mod crossover;
mod factor;
mod ratio_test;
mod sieve;

pub(in crate::solver) use self::factor::Factor;
use self::factor::NOISE;
use self::ratio_test::Breakpoint;
use self::sieve::Sieve;
use crate::solver::matrix::{Entry, Matrix};
use crate::stop::Stop;

const MOST_UPDATES: usize = 50;
const SMALLEST_PIVOT: f64 = 1e-9;
const DUAL_TOLERANCE: f64 = 1e-9;
/// What floats lose of the largest dual.
const RELATIVE_DUAL_TOLERANCE: f64 = 1e-13;
const SMALLEST_WEIGHT: f64 = 1e-4;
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

#[derive(Clone, Copy, Default)]
pub(in crate::solver) struct Bounds {
    pub lower: f64,
    pub upper: f64,
    /// How far outside them a value still counts as within.
    pub tolerance: f64,
}

/// All that pivots change. Strong branching keeps a copy to come back to.
#[derive(Clone, Default)]
pub(in crate::solver) struct State {
    factor: Factor,
    /// The variable at each position.
    pub basic: Vec<usize>,
    pub statuses: Vec<BasisStatus>,
    pub values: Vec<f64>,
    pub objective: f64,
    reduced: Vec<f64>,
    /// For each basic variable, about the squared length of its row of the basis inverse.
    pub weights: Vec<f64>,
    dual_tolerance: f64,
}

impl State {
    /// A basic variable's squared violation for the length of its edge, or 0 within its bounds.
    #[inline]
    fn merit(&self, variable: usize, bounds: &[Bounds]) -> f64 {
        let (bounds, value) = (&bounds[variable], self.values[variable]);
        let violation = (bounds.lower - value).max(value - bounds.upper);
        let violation = if violation > bounds.tolerance { violation } else { 0.0 };
        violation * violation / self.weights[variable]
    }
}

/// The basic variable that a pivot takes to one of its bounds.
#[derive(Clone, Copy)]
struct Leaving {
    position: usize,
    /// Which bound that is, and its value.
    status: BasisStatus,
    goal: f64,
    /// The squared length of its row of the basis inverse.
    length: f64,
}

/// Buffers that every pivot needs.
#[derive(Default)]
struct Scratch {
    inverse_row: Vec<f64>,
    /// By position and by variable. Both are all zero between uses.
    by_position: Vec<f64>,
    by_variable: Vec<f64>,
    /// By position, the squared violation for the length of its edge.
    merits: Vec<f64>,
    /// The entries of the dense vector in hand.
    nonzeros: Sieve<Entry<f64>>,
    pivot_row: Sieve<Entry<f64>>,
    breakpoints: Sieve<Breakpoint>,
    flips: Vec<usize>,
}

pub(in crate::solver) struct Simplex {
    rows: Matrix<f64>,
    columns: Matrix<f64>,
    cost: Vec<f64>,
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
        let (height, variable_count) = (rows.len(), cost.len());
        let state = State {
            values: vec![0.0; variable_count],
            reduced: vec![0.0; variable_count],
            weights: vec![1.0; variable_count],
            ..State::default()
        };
        let scratch = Scratch {
            inverse_row: vec![0.0; height],
            by_position: vec![0.0; height],
            by_variable: vec![0.0; variable_count],
            merits: vec![0.0; height],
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
        statuses.clone_into(&mut self.state.statuses);
        self.refactorise();
    }

    /// Clears the rounding errors that pivots have gathered.
    pub fn refactorise(&mut self) {
        self.factorise();
        self.compute_reduced_costs();
    }

    pub fn set_costs(&mut self, cost: Vec<f64>) {
        self.cost = cost;
        self.compute_reduced_costs();
    }

    /// Pivots until the bounds are met, or the objective passes `cutoff`.
    pub fn run(&mut self, cutoff: f64, most_pivots: usize) -> End {
        self.compute_values();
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
            let Some(position) = self.choose_leaving() else {
                let Some(cost) = true_cost.take() else { return End::Optimal };
                self.set_costs(cost);
                self.compute_values();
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

    /// The weights on the rows that make each basic variable's reduced cost 0.
    pub fn duals(&self) -> Vec<f64> {
        let mut duals: Vec<f64> =
            self.state.basic.iter().map(|&variable| -self.cost[variable]).collect();
        self.state.factor.solve_transposed(&mut duals);
        duals
    }

    /// After [`End::Infeasible`], weights on the rows whose sum no values within the bounds meet.
    pub fn ray(&self) -> &[f64] {
        &self.scratch.inverse_row
    }

    /// The weights on the rows whose sum holds just one basic variable, the one at `position`.
    pub fn inverse_row(&mut self, position: usize) -> &[f64] {
        let row = &mut self.scratch.inverse_row;
        row.fill(0.0);
        row[position] = 1.0;
        self.state.factor.solve_transposed(row);
        self.steps += self.state.factor.size() + row.len();
        row
    }

    fn factorise(&mut self) {
        let (column_count, state) = (self.columns.len(), &mut self.state);
        let candidates: Vec<usize> = (0..column_count)
            .filter(|&column| state.statuses[column] == BasisStatus::Basic)
            .collect();
        let is_tight = state.statuses[column_count..]
            .iter()
            .map(|&status| status != BasisStatus::Basic)
            .collect();
        let occupants = state.factor.rebuild(&self.columns, &candidates, is_tight, &self.stop);
        state.basic.clear();
        state.basic.extend(
            occupants.iter().zip(column_count..).map(|(occupant, slack)| occupant.unwrap_or(slack)),
        );
        candidates.iter().for_each(|&column| state.statuses[column] = BasisStatus::Lower);
        state.basic.iter().for_each(|&variable| state.statuses[variable] = BasisStatus::Basic);
        self.steps += 12 * state.factor.size() + state.statuses.len() + 500;
    }

    fn compute_reduced_costs(&mut self) {
        let (duals, column_count) = (self.duals(), self.columns.len());
        let state = &mut self.state;
        state.reduced.copy_from_slice(&self.cost);
        let mut largest = 0.0_f64;
        for (row, &dual) in duals.iter().enumerate().filter(|entry| *entry.1 != 0.0) {
            self.rows[row]
                .iter()
                .for_each(|&(column, coefficient)| state.reduced[column] += dual * coefficient);
            state.reduced[column_count + row] += dual;
            largest = largest.max(dual.abs());
        }
        state.basic.iter().for_each(|&variable| state.reduced[variable] = 0.0);
        state.dual_tolerance = DUAL_TOLERANCE + RELATIVE_DUAL_TOLERANCE * largest;
        self.steps += self.rows.entry_count() + state.factor.size();
    }

    /// Rests each nonbasic variable on its favoured bound, and solves for the basic ones.
    fn compute_values(&mut self) {
        let State { statuses, values, reduced, factor, dual_tolerance, .. } = &mut self.state;
        let (sum, mut objective) = (&mut self.scratch.by_position, 0.0);
        let each =
            statuses.iter_mut().zip(values.iter_mut()).zip(self.bounds.iter().zip(&*reduced));
        for (variable, ((status, value), (bounds, &cost))) in each.enumerate() {
            if *status == BasisStatus::Basic {
                continue;
            }
            if cost * status.direction() < -*dual_tolerance {
                *status = if cost < 0.0 { BasisStatus::Upper } else { BasisStatus::Lower };
            }
            *value = if *status == BasisStatus::Upper { bounds.upper } else { bounds.lower };
            if *value != 0.0 {
                add_column(&self.columns, variable, -*value, sum);
                objective += cost * *value;
            }
        }
        factor.solve(sum);
        self.steps += 2 * statuses.len() + factor.size();
        self.state.objective = objective;
        for (position, (value, merit)) in sum.iter_mut().zip(&mut self.scratch.merits).enumerate() {
            let variable = self.state.basic[position];
            self.state.values[variable] = std::mem::take(value);
            *merit = self.state.merit(variable, &self.bounds);
        }
    }

    /// The position with the greatest merit, if any breaks a bound.
    fn choose_leaving(&mut self) -> Option<usize> {
        let Scratch { merits, nonzeros, .. } = &mut self.scratch;
        nonzeros.gather(merits, 0.0);
        let best = nonzeros.iter().reduce(|best, next| if next.1 > best.1 { next } else { best });
        best.map(|best| best.0)
    }

    /// Takes the variable at `position` to the bound that it breaks. False if nothing can.
    fn pivot(&mut self, position: usize) -> bool {
        let leaving = self.state.basic[position];
        let (bounds, value) = (self.bounds[leaving], self.state.values[leaving]);
        let (status, goal) = match value > bounds.upper {
            true => (BasisStatus::Upper, bounds.upper),
            false => (BasisStatus::Lower, bounds.lower),
        };
        let length = self.compute_pivot_row(position, status);
        let Scratch { breakpoints, flips, .. } = &mut self.scratch;
        let violation = (value - goal).abs() - bounds.tolerance;
        let tolerance = self.state.dual_tolerance;
        let Some(entering) = ratio_test::choose(breakpoints, violation, tolerance, flips) else {
            return false;
        };
        self.flip();
        self.exchange(entering, Leaving { position, status, goal, length });
        true
    }

    /// Moves the duals along the pivot row.
    fn take_dual_step(&mut self, step: f64) {
        if step > 0.0 {
            for &(variable, coefficient) in &*self.scratch.pivot_row {
                self.state.reduced[variable] += step * coefficient;
            }
        }
    }

    /// Changes the basis, once the pivot row is computed and the entering variable chosen.
    fn exchange(&mut self, entering: Breakpoint, leaving: Leaving) {
        let pivot = self.enter(entering.variable, leaving);
        let step = entering.cost / entering.pivot;
        self.take_dual_step(step);

        let (Leaving { position, status, .. }, state) = (leaving, &mut self.state);
        let leaving = state.basic[position];
        (state.reduced[leaving], state.reduced[entering.variable]) =
            (step * status.direction(), 0.0);
        (state.statuses[leaving], state.statuses[entering.variable]) = (status, BasisStatus::Basic);
        state.basic[position] = entering.variable;
        self.scratch.merits[position] = state.merit(entering.variable, &self.bounds);

        let is_accurate = (pivot.abs() - entering.pivot).abs() <= 1e-6 * entering.pivot
            && state.factor.update_count() < MOST_UPDATES
            && state.factor.update(position, pivot, &mut self.scratch.by_position);
        self.steps += 3 * state.factor.size() + 6 * state.basic.len() + 100;
        self.pivots += 1;
        if !is_accurate {
            self.refactorise();
            self.compute_values();
        }
    }

    /// The leaving row of the tableau, signed so that the dual step adds to the reduced costs.
    /// Returns the squared length of its row of the basis inverse.
    fn compute_pivot_row(&mut self, position: usize, leaves_to: BasisStatus) -> f64 {
        self.inverse_row(position);
        let Scratch { inverse_row, by_variable, nonzeros, pivot_row, breakpoints, .. } =
            &mut self.scratch;
        let State { statuses, reduced, .. } = &self.state;
        let (first_slack, mut length) = (self.columns.len(), 0.0);
        nonzeros.gather(inverse_row, NOISE);
        for &(row, weight) in &**nonzeros {
            let (weight, terms) = (weight * leaves_to.direction(), &self.rows[row]);
            terms.iter().for_each(|&(column, entry)| by_variable[column] += weight * entry);
            (inverse_row[row], by_variable[first_slack + row]) = (weight, weight);
            length += weight * weight;
            self.steps += terms.len();
        }
        pivot_row.gather(by_variable, 0.0);
        pivot_row.retain(|(variable, _)| {
            by_variable[variable] = 0.0;
            statuses[variable] != BasisStatus::Basic
        });
        breakpoints.clear(pivot_row.len());
        breakpoints.offer(pivot_row.iter().map(|&(variable, entry)| {
            let (direction, bounds) = (statuses[variable].direction(), &self.bounds[variable]);
            let (pivot, range) = (-entry * direction, bounds.upper - bounds.lower);
            let cost = (reduced[variable] * direction).max(0.0);
            let can_enter = (pivot > SMALLEST_PIVOT) & (range > 0.0);
            (Breakpoint { variable, pivot, cost, range }, can_enter)
        }));
        self.steps += first_slack / 2 + 6 * pivot_row.len();
        length
    }

    /// Moves the variables that the ratio test passed to their other bounds.
    fn flip(&mut self) {
        let (Scratch { flips, by_position: change, nonzeros, merits, .. }, state) =
            (&mut self.scratch, &mut self.state);
        if flips.is_empty() {
            return;
        }
        for &variable in &*flips {
            let (status, value) = match state.statuses[variable] {
                BasisStatus::Upper => (BasisStatus::Lower, self.bounds[variable].lower),
                _ => (BasisStatus::Upper, self.bounds[variable].upper),
            };
            let distance = value - state.values[variable];
            add_column(&self.columns, variable, distance, change);
            state.objective += state.reduced[variable] * distance;
            (state.statuses[variable], state.values[variable]) = (status, value);
        }
        state.factor.solve(change);
        nonzeros.gather(change, 0.0);
        for &(position, _) in &**nonzeros {
            let variable = state.basic[position];
            state.values[variable] -= std::mem::take(&mut change[position]);
            merits[position] = state.merit(variable, &self.bounds);
        }
    }

    /// Moves `entering` until the leaving variable reaches its goal, and updates the steepest-edge
    /// weights. Returns the pivot.
    fn enter(
        &mut self,
        entering: usize,
        Leaving { position, status, goal, length }: Leaving,
    ) -> f64 {
        let Scratch { by_position: column, inverse_row: products, nonzeros, merits, .. } =
            &mut self.scratch;
        let state = &mut self.state;
        let leaving = state.basic[position];
        add_column(&self.columns, entering, 1.0, column);
        state.factor.solve_entering(column, nonzeros);
        state.factor.solve(products);

        let pivot = column[position];
        let (inverse, distance) = (1.0 / pivot, (state.values[leaving] - goal) / pivot);
        nonzeros.gather(column, 0.0);
        for &(at, entry) in &**nonzeros {
            let variable = state.basic[at];
            let (ratio, weight) = (entry * inverse, &mut state.weights[variable]);
            *weight += ratio * (ratio * length - 2.0 * status.direction() * products[at]);
            *weight = weight.max(SMALLEST_WEIGHT);
            state.values[variable] -= distance * entry;
            (column[at], merits[at]) = (0.0, state.merit(variable, &self.bounds));
        }
        state.weights[entering] = (length / (pivot * pivot)).max(SMALLEST_WEIGHT);
        state.weights[leaving] = 1.0;
        state.values[entering] += distance;
        state.values[leaving] = goal;
        state.objective += state.reduced[entering] * distance;
        pivot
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

/// Adds a multiple of a variable's column to a dense vector.
#[inline]
fn add_column(columns: &Matrix<f64>, variable: usize, times: f64, sum: &mut [f64]) {
    match variable.checked_sub(columns.len()) {
        Some(row) => sum[row] += times,
        None => {
            columns[variable].iter().for_each(|&(row, coefficient)| sum[row] += times * coefficient)
        }
    }
}
