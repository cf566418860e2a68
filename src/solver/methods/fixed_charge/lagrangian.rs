//! The Lagrangian relaxation that keeps the links and puts a price on every other row.
//!
//! At given prices each block decides alone. A seller is opened if the listings that are cheaper
//! than their product's price save more than the shipping. The volume algorithm (Barahona and
//! Anbil) moves the prices along an average of the subgradients. All that is in floats, and only
//! suggests duals for a [`DualBound`].

use super::links::Links;
use super::own_rows::{BestPrice, OwnRow};
use crate::solver::domain::Domain;
use crate::solver::log::Work;
use crate::solver::lp::{DualBound, to_fixed};
use crate::solver::matrix::{Entry, Matrix};
use crate::solver::program::Program;
use crate::stop::Stop;

/// The most that one subgradient counts in the average.
const NEWEST_WEIGHT: f64 = 0.1;
/// A step is a part of what would close the gap. It grows after a gain, and shrinks otherwise.
const FIRST_STEP: f64 = 0.1;
const LONGEST_STEP: f64 = 2.0;
const GROWTH: f64 = 1.1;
const SHRINKAGE: f64 = 0.96;
const ROWS_A_SWITCH: usize = 4;
const ENTRIES_A_UNIT: usize = 200;

/// A column that the domain leaves free.
struct Free {
    column: usize,
    cost: f64,
    most: f64,
    /// The position of its switch, if that is free too.
    switch: Option<usize>,
    /// The position after the last of the columns below it.
    end: usize,
    own_rows: Vec<OwnRow>,
}

pub(super) struct Lagrangian<'a> {
    program: &'a Program,
    links: &'a Links,
    free: Vec<Free>,
    /// For each free column, its entries in the priced rows, each divided by its row's size.
    entries: Matrix<f64>,
    row_sizes: Vec<f64>,
    /// With every column at its lower bound: the cost, and how far each priced row is exceeded.
    least_cost: f64,
    least_excess: Vec<f64>,
    /// The positions of the priced rows that are some block's own. The ascent leaves them at 0.
    own_rows: Vec<usize>,
    own_prices: Vec<f64>,
    reduced: Vec<f64>,
    /// How much of its limit a column takes if it is raised.
    parts: Vec<f64>,
    /// The positions that the last solution raised.
    raised: Vec<usize>,
    /// By column, how much of the time it was raised. That approaches the relaxation's point.
    pub shares: Vec<f64>,
    pub work: Work,
}

/// Prices at which no column gains from a joining row, such as each product's lowest price.
pub(super) fn first_prices(program: &Program, links: &Links) -> Vec<f64> {
    let price = |&row: &usize| {
        let terms = &program.rows[row];
        let even =
            terms.iter().map(|&(at, coefficient)| -program.cost[at] as f64 / coefficient as f64);
        let price = if terms.iter().all(|term| term.1 > 0) {
            even.fold(f64::MIN, f64::max)
        } else if terms.iter().all(|term| term.1 < 0) {
            even.fold(f64::MAX, f64::min)
        } else {
            0.0
        };
        allowed(program, row, price * size_of_row(program, row))
    };
    links.other_rows.iter().map(price).collect()
}

/// The most that one column can bring to the row. Without this scale, a row whose columns have wide
/// ranges would swamp the others in each subgradient.
fn size_of_row(program: &Program, row: usize) -> f64 {
    let reach = |&(column, each): &Entry| each.abs() as f64 * program.upper[column] as f64;
    program.rows[row].iter().map(reach).fold(1.0, f64::max)
}

fn allowed(program: &Program, row: usize, price: f64) -> f64 {
    if program.row_bounds[row].is_equality() { price } else { price.max(0.0) }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl<'a> Lagrangian<'a> {
    pub fn new(program: &'a Program, links: &'a Links, domain: &Domain) -> Self {
        let mut priced = vec![None; program.rows.len()];
        links.other_rows.iter().enumerate().for_each(|(at, &row)| priced[row] = Some(at));
        let mut row_sizes = vec![1.0; program.rows.len()];
        links.other_rows.iter().for_each(|&row| row_sizes[row] = size_of_row(program, row));
        let scaled = |row: usize, amount: f64| amount / row_sizes[row];

        let mut positions = vec![None; program.column_count()];
        let (mut free, mut entries) = (Vec::<Free>::new(), Matrix::with_capacity(0, 0));
        for &column in links.order.iter().filter(|&&column| domain.range(column) > 0) {
            let link = links.of[column].filter(|link| positions[link.switch].is_some());
            positions[column] = Some(free.len());
            free.push(Free {
                column,
                cost: program.cost[column] as f64,
                most: link.map_or(domain.range(column), |link| link.most) as f64,
                switch: link.and_then(|link| positions[link.switch]),
                end: free.len() + 1,
                own_rows: Vec::new(),
            });
            let terms = program.columns[column].iter();
            entries.push(terms.filter_map(|&(row, coefficient)| {
                Some((priced[row]?, scaled(row, coefficient as f64)))
            }));
        }
        for at in (0..free.len()).rev() {
            if let Some(switch) = free[at].switch {
                free[switch].end = free[switch].end.max(free[at].end);
            }
        }

        let slacks = program.slacks(&domain.lower);
        let mut own_rows = Vec::new();
        for (at, &row) in links.other_rows.iter().enumerate().filter(|entry| slacks[*entry.1] == 0)
        {
            let terms = program.rows[row].iter().filter_map(|&(column, coefficient)| {
                Some((positions[column]?, scaled(row, coefficient as f64)))
            });
            let mut terms = Vec::from_iter(terms);
            terms.sort_unstable_by_key(|term| term.0);
            if let [(switch, size), ref below @ ..] = terms[..]
                && below.iter().all(|term| free[term.0].switch == Some(switch))
                && !program.row_bounds[row].is_equality()
            {
                free[switch].own_rows.push(OwnRow { at, size, terms: below.to_vec() });
                own_rows.push(at);
            }
        }
        let excess = links.other_rows.iter().map(|&row| scaled(row, -slacks[row] as f64));
        Self {
            program,
            links,
            entries,
            least_cost: program.cost_of(&domain.lower) as f64,
            least_excess: excess.collect(),
            row_sizes,
            own_rows,
            own_prices: vec![0.0; links.other_rows.len()],
            reduced: vec![0.0; free.len()],
            parts: vec![1.0; free.len()],
            raised: Vec::new(),
            shares: vec![0.0; program.column_count()],
            work: (10 * program.rows.entry_count() / ENTRIES_A_UNIT) as Work,
            free,
        }
    }

    /// Solves the blocks at these prices. Returns the bound, and each row's excess. A block that stays
    /// shut anyway has its own rows priced only if `is_thorough`.
    fn solve(&mut self, prices: &[f64], is_thorough: bool) -> (f64, Vec<f64>) {
        self.reduced.fill(0.0);
        self.parts.fill(1.0);
        for at in (0..self.free.len()).rev() {
            let charges: f64 =
                self.entries[at].iter().map(|&(row, coefficient)| prices[row] * coefficient).sum();
            self.reduced[at] += self.free[at].cost + charges;
            if self.reduced[at] < 0.0 || is_thorough {
                self.price_own_rows(at);
            }
            if let (Some(switch), true) = (self.free[at].switch, self.reduced[at] < 0.0) {
                self.reduced[switch] += self.reduced[at] * self.free[at].most;
            }
        }

        let (mut bound, mut excess, mut at) = (self.least_cost, self.least_excess.clone(), 0);
        bound += dot(prices, &excess);
        self.raised.clear();
        while let Some(column) = self.free.get(at) {
            if self.reduced[at] >= 0.0 {
                at = column.end;
                continue;
            }
            if column.switch.is_none() {
                bound += self.reduced[at] * column.most;
            }
            let value = column.most * self.parts[at];
            self.entries[at]
                .iter()
                .for_each(|&(row, coefficient)| excess[row] += coefficient * value);
            self.raised.push(at);
            at += 1;
        }
        self.own_rows.iter().for_each(|&row| excess[row] = 0.0);
        let touched = self.entries.entry_count() + 4 * prices.len();
        self.work += (touched / ENTRIES_A_UNIT) as Work + 1;
        (bound, excess)
    }

    /// Gives each of the switch's own rows in turn its best price.
    fn price_own_rows(&mut self, switch: usize) {
        let Self { free, reduced, parts, own_prices, .. } = self;
        for row in &free[switch].own_rows {
            let BestPrice { price, marginal } = row.best_price(reduced, |at| free[at].most);
            own_prices[row.at] = price;
            let Some((marginal, part)) = marginal else { continue };
            reduced[switch] += price * row.size;
            for &(at, each) in &row.terms {
                let before = reduced[at];
                reduced[at] += price * each;
                reduced[switch] += (reduced[at].min(0.0) - before.min(0.0)) * free[at].most;
            }
            (reduced[marginal], parts[marginal]) = (-f64::MIN_POSITIVE, part);
        }
    }

    /// Improves the prices for this many steps, or until the bound seems to pass `target`.
    pub fn ascend(&mut self, prices: &mut Vec<f64>, target: i128, steps: usize, stop: &Stop) {
        let (program, links) = (self.program, self.links);
        self.own_rows.iter().for_each(|&row| prices[row] = 0.0);
        let (mut best, mut average) = self.solve(prices, false);
        let widest_gap = self.widest_gap();
        let (mut step, mut scale) = (FIRST_STEP, 1.0);
        self.add_to_shares(1.0);
        for _ in (0..steps).take_while(|_| !stop.is_due()) {
            let mut direction = average.clone();
            for ((part, &price), &row) in direction.iter_mut().zip(&*prices).zip(&links.other_rows)
            {
                if price == 0.0 {
                    *part = allowed(program, row, *part);
                }
            }
            let squared_length = dot(&direction, &direction);
            if best > target as f64 + 0.5 || squared_length < 1e-12 {
                break;
            }
            let gap = (target as f64 + 1.0 - best).min(widest_gap);
            let distance = step * gap / squared_length;
            let moves = prices.iter().zip(&direction).zip(&links.other_rows);
            let trial =
                moves.map(|((price, part), &row)| allowed(program, row, price + distance * part));
            let trial: Vec<f64> = trial.collect();

            let (bound, excess) = self.solve(&trial, false);
            let weight = shortest_mix(&average, &excess);
            if bound > best {
                if dot(&excess, &direction) >= 0.0 {
                    step = (step * GROWTH).min(LONGEST_STEP);
                }
                (best, *prices) = (bound, trial);
            } else {
                step *= SHRINKAGE;
            }
            average.iter_mut().zip(&excess).for_each(|(mean, new)| *mean += weight * (new - *mean));
            // Counting each new solution for more is cheaper than fading all the old ones.
            scale /= 1.0 - weight;
            self.add_to_shares(weight * scale);
        }
        self.free.iter().for_each(|free| self.shares[free.column] /= scale);
    }

    /// A guess for when there is no good solution yet: a typical switch for every few rows.
    fn widest_gap(&self) -> f64 {
        let switches = self.free.iter().filter(|free| self.links.is_switch[free.column]);
        let costs: Vec<f64> = switches.map(|switch| switch.cost.abs()).collect();
        let typical = costs.iter().sum::<f64>() / costs.len().max(1) as f64;
        (1.0 + typical) * (1 + self.links.joining_rows.len() / ROWS_A_SWITCH) as f64
    }

    fn add_to_shares(&mut self, weight: f64) {
        self.raised.iter().for_each(|&at| self.shares[self.free[at].column] += weight);
    }

    /// The exact bound at these prices. A link's dual is what its column would gain.
    pub fn dual_bound(&mut self, prices: &[f64], domain: &Domain) -> Option<DualBound> {
        self.solve(prices, true);
        let program = self.program;
        let mut duals = vec![0; program.rows.len()];
        for (at, &row) in self.links.other_rows.iter().enumerate() {
            duals[row] = to_fixed((prices[at] + self.own_prices[at]) / self.row_sizes[row]);
        }
        for (free, &reduced) in self.free.iter().zip(&self.reduced) {
            if let (Some(link), Some(_), true) =
                (self.links.of[free.column], free.switch, reduced < 0.0)
            {
                duals[link.row] = to_fixed(-reduced);
            }
        }
        DualBound::new(program, domain, &program.cost, duals)
    }
}

/// The weight on the new subgradient that makes the average shortest, within limits.
fn shortest_mix(average: &[f64], new: &[f64]) -> f64 {
    let change: Vec<f64> = average.iter().zip(new).map(|(old, new)| old - new).collect();
    let best = dot(average, &change) / dot(&change, &change).max(f64::MIN_POSITIVE);
    best.clamp(NEWEST_WEIGHT / 10.0, NEWEST_WEIGHT)
}
