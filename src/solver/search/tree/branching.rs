//! Reliability branching: split where pseudo-costs promise most on both sides, and try both sides
//! (strong branching) while a variable's pseudo-costs rest on few records. A variable that is in many
//! conflicts counts for more. Any choice is correct.

use super::conflicts::Conflicts;
use crate::solver::domain::Domain;
use crate::solver::lp::{Lp, WHOLE};
use crate::solver::presolve::Subproblem;
use crate::solver::program::Program;
use crate::solver::search::PseudoCosts;

/// Pseudo-costs with this many records each way are reliable.
const RELIABLE: u32 = 2;
/// The choice stands once this many candidates in a row were no better.
const LOOK_AHEAD: usize = 2;
const STRONG_PIVOTS: usize = 12;
/// In the product rule, so that a side without a rise doesn't hide the other.
const LEAST_RISE: f64 = 1e-3;

/// An implied integer is narrow up to this bound, as a count of items is and a sum of money is not.
const NARROW: i64 = 30;
/// Its score counts this much, since another split often makes it whole.
const WEIGHT_OF_A_NARROW_ONE: f64 = 0.2;

/// Which implied integers are candidates beside the other variables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ImpliedIntegers {
    Last,
    Narrow,
    All,
}

/// When to try both sides of a split before choosing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum StrongBranching {
    Never,
    UntilReliable,
    Always,
}

/// `x <= floor` or `x > floor`. Neither side is empty.
pub(super) struct Split {
    pub column: usize,
    pub floor: i64,
    /// For down and up: how far the point must move, and how much the relaxation should rise.
    pub distances: [f64; 2],
    pub rises: [f64; 2],
    weight: f64,
}

impl Split {
    /// The product rule.
    fn score(&self) -> f64 {
        self.weight * self.rises.iter().map(|rise| rise.max(LEAST_RISE)).product::<f64>()
    }

    pub fn ranges(&self, domain: &Domain) -> [(i64, i64); 2] {
        [(domain.lower[self.column], self.floor), (self.floor + 1, domain.upper[self.column])]
    }

    /// Halves the variable with the largest numbers, which is what floats are likeliest to have
    /// stumbled on. This always makes progress, so the search ends even if they never help.
    pub fn blind(program: &Program, domain: &Domain) -> Option<Self> {
        let size = |&column: &usize| {
            let sizes = program.columns[column].iter().map(|term| term.1.abs());
            (sizes.max(), program.cost[column].abs())
        };
        let column = (0..program.column_count())
            .filter(|&column| domain.range(column) > 0)
            .max_by_key(size)?;
        let floor = domain.lower[column] + (domain.range(column) - 1) / 2;
        Some(Self { column, floor, distances: [0.0; 2], rises: [0.0; 2], weight: 1.0 })
    }
}

/// What a choice of split looks at and learns from.
pub(super) struct Brancher<'a> {
    pub sub: &'a Subproblem,
    pub domain: &'a Domain,
    pub lp: &'a mut Lp,
    pub pseudo_costs: &'a mut PseudoCosts,
    pub conflicts: &'a Conflicts,
}

impl Brancher<'_> {
    /// A split on a fractional variable, if there is one.
    pub fn choose(
        &mut self,
        target: i128,
        strong: StrongBranching,
        implied: ImpliedIntegers,
    ) -> Option<Split> {
        let mut candidates = self.candidates(implied, WHOLE);
        if candidates.is_empty() {
            candidates = self.candidates(ImpliedIntegers::All, WHOLE);
        }
        if strong == StrongBranching::Never || candidates.len() < 2 {
            return candidates.into_iter().max_by(|a, b| a.score().total_cmp(&b.score()));
        }
        candidates.sort_by(|a, b| b.score().total_cmp(&a.score()));
        let (mut best, mut tries_left) = (None::<Split>, LOOK_AHEAD);
        for mut split in candidates {
            if strong == StrongBranching::Always
                || self.pseudo_costs.reliability(self.original(&split)) < RELIABLE
            {
                self.try_both_sides(&mut split, target);
            }
            if split.rises.contains(&f64::INFINITY) {
                return Some(split);
            }
            if best.as_ref().is_none_or(|best| split.score() > best.score()) {
                (best, tries_left) = (Some(split), LOOK_AHEAD);
            } else if tries_left == 0 {
                break;
            } else {
                tries_left -= 1;
            }
        }
        best
    }

    /// For a point that looks whole and is no solution: a large coefficient can make much of a
    /// tiny fraction.
    pub fn choose_on_tiny_fraction(&self) -> Option<Split> {
        let program = &self.sub.program;
        let effect = |split: &Split| {
            let sizes = program.columns[split.column].iter().map(|term| term.1.abs());
            sizes.max().unwrap_or(1) as f64 * split.distances[0].min(split.distances[1])
        };
        let splits = self
            .candidates(ImpliedIntegers::All, 0.0)
            .into_iter()
            .filter(|split| effect(split) > 1e-3);
        splits.max_by(|a, b| effect(a).total_cmp(&effect(b)))
    }

    fn original(&self, split: &Split) -> usize {
        self.sub.embedding.columns[split.column]
    }

    fn candidates(&self, implied: ImpliedIntegers, least_fraction: f64) -> Vec<Split> {
        let Subproblem { program, embedding, .. } = self.sub;
        let splits = self.lp.basic_columns().filter_map(|(_, column)| {
            let weight = match implied {
                _ if !program.is_implied_integer[column] => 1.0,
                ImpliedIntegers::All => 1.0,
                ImpliedIntegers::Narrow if program.upper[column] <= NARROW => {
                    WEIGHT_OF_A_NARROW_ONE
                }
                _ => return None,
            };
            let value = self.lp.point[column];
            let floor = value as i64;
            let distances = [value - floor as f64, (floor + 1) as f64 - value];
            if distances[0].min(distances[1]) <= least_fraction || self.domain.range(column) == 0 {
                return None;
            }
            // Reduced-cost fixing may have moved a bound past the point.
            let floor = floor.clamp(self.domain.lower[column], self.domain.upper[column] - 1);
            let costs = self.pseudo_costs.of(embedding.columns[column]);
            let rises = [0, 1].map(|way| distances[way] * costs[way] / embedding.unit as f64);
            let weight = weight * self.conflicts.activity(column);
            Some(Split { column, floor, distances, rises, weight })
        });
        splits.collect()
    }

    fn try_both_sides(&mut self, split: &mut Split, target: i128) {
        split.rises =
            self.lp.try_both_sides(split.column, split.ranges(self.domain), target, STRONG_PIVOTS);
        for way in [0, 1].into_iter().filter(|&way| split.rises[way].is_finite()) {
            let rise = split.rises[way] * self.sub.embedding.unit as f64 / split.distances[way];
            self.pseudo_costs.record(self.original(split), way == 1, rise);
        }
    }
}
