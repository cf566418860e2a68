//! Cutting planes. Floats only suggest weights for the rows, or variables to probe. The cuts are
//! made from those in integers, so they are valid whatever the floats were.

mod aggregation;
mod covers;
mod disjunction;
mod divisors;
mod gomory;
mod mir;
pub(super) mod probing;

pub(super) use disjunction::Disjunction;

use self::mir::{Rounder, Weights};
use self::probing::Probed;
use super::log::Work;
use super::lp::Lp;
use super::matrix::dot;
use super::program::{Cut, Program};
use crate::stop::Stop;

/// The rounder's steps in one unit of work.
const STEPS_A_UNIT: usize = 300;
/// How many rows of the tableau are tried, and more in a large program.
const TABLEAU_ROWS: usize = 20;
/// A denser cut mostly slows the simplex more than it helps.
const MOST_TERMS: usize = 150;
/// A sum of many rows can still be sparse, as along a path, but one of more rows than this is not
/// worth adding up.
const MOST_ROWS_IN_A_CUT: usize = 1000;
/// A variable with a smaller fraction gives no Gomory cut.
const LEAST_FRACTION: f64 = 0.01;

/// What a rounding cut was made from, and last divided by.
#[derive(Clone, Copy)]
struct Rounding<'a> {
    weights: &'a Weights,
    scale: i64,
}

struct Candidate<'a> {
    depth: f64,
    merit: f64,
    length: f64,
    cut: Cut,
    /// `None` if probing found it.
    origin: Option<Rounding<'a>>,
}

/// How many of the cuts that are found go into the relaxation. Each slows the simplex.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Choice {
    Few,
    Many,
}

struct Limits {
    /// For each fractional variable.
    cuts: f64,
    /// How far a cut must lie from the point.
    least_depth: f64,
    /// As a part of the best one's.
    least_merit: f64,
    /// The largest cosine between two cuts of one round.
    most_alike: f64,
    /// For a round that has no sparse cut.
    most_terms: usize,
}

impl Choice {
    fn limits(self) -> Limits {
        match self {
            Self::Few => Limits {
                cuts: 0.5,
                least_depth: 0.01,
                least_merit: 0.1,
                most_alike: 0.7,
                most_terms: MOST_TERMS,
            },
            Self::Many => Limits {
                cuts: 1.5,
                least_depth: 0.001,
                least_merit: 0.01,
                most_alike: 0.9,
                most_terms: 2000,
            },
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Request {
    pub choice: Choice,
    /// Whether sums of rows are tried.
    pub aggregates: bool,
    pub needs_reasons: bool,
}

/// The cuts of one round.
#[derive(Default)]
pub(super) struct Round {
    pub cuts: Vec<Cut>,
    /// One for each cut, if they were asked for.
    pub reasons: Vec<Disjunction>,
    /// How many sums of rows promised a cut.
    pub sums: usize,
    pub work: Work,
}

/// Cuts that the relaxation's point breaks. A stop leaves fewer or none.
pub(super) fn separate(program: &Program, lp: &mut Lp, request: Request, stop: &Stop) -> Round {
    let Request { choice, aggregates, needs_reasons } = request;
    let fraction = |column: usize| (lp.point[column] - lp.point[column].round()).abs();
    let mut fractional: Vec<(usize, usize)> =
        lp.basic_columns().filter(|basic| fraction(basic.1) > LEAST_FRACTION).collect();
    let limits = choice.limits();
    let most = (fractional.len() as f64 * limits.cuts) as usize + 3;
    fractional.retain(|basic| !program.is_implied_integer[basic.1]);
    // A short row of the basis inverse gives a sparse, deep cut.
    let merit = |column: usize| fraction(column) / lp.edge_weight(column).sqrt();
    fractional.sort_by(|a, b| merit(b.1).total_cmp(&merit(a.1)));
    fractional.truncate(TABLEAU_ROWS + program.rows.len() / 15);

    let (mut suggested, steps) = aggregation::weights(program, &lp.point, aggregates, stop);
    let sums = suggested.iter().filter(|weights| weights.rows.len() > 1).count();
    suggested.extend(covers::weights(program, &lp.point));
    for (position, _) in stop.until_due(fractional) {
        let weights = lp.tableau_weights(position);
        if weights.len() <= MOST_ROWS_IN_A_CUT {
            suggested.push(gomory::weights(&weights));
        }
    }
    let mut rounder = Rounder::new(program, &lp.point);
    let mut candidates = Vec::from_iter(stop.until_due(&suggested).filter_map(|weights| {
        let (cut, scale) = rounder.round(weights)?;
        measured(cut, Some(Rounding { weights, scale }), &lp.point)
    }));
    // A certificate can't state what propagation finds.
    let probed =
        if needs_reasons { Probed::default() } else { probing::cuts(program, &lp.point, stop) };
    candidates.extend(probed.cuts.into_iter().filter_map(|cut| measured(cut, None, &lp.point)));
    let chosen = selected(candidates, most, &limits, program.column_count(), stop);
    let origins = chosen.iter().filter(|_| needs_reasons).filter_map(|candidate| candidate.origin);
    let reasons = origins
        .map(|Rounding { weights, scale }| Disjunction::new(program, &lp.point, weights, scale))
        .collect();
    let work =
        (steps + rounder.steps + probed.steps + 10 * program.rows.entry_count()) / STEPS_A_UNIT;
    Round {
        cuts: chosen.into_iter().map(|candidate| candidate.cut).collect(),
        reasons,
        sums,
        work: work as Work,
    }
}

fn measured<'a>(cut: Cut, origin: Option<Rounding<'a>>, point: &[f64]) -> Option<Candidate<'a>> {
    let length =
        cut.terms.iter().map(|&(_, coefficient)| (coefficient as f64).powi(2)).sum::<f64>().sqrt();
    let depth = (dot(&cut.terms, point) - cut.rhs as f64) / length;
    // Of two equally deep cuts, the sparser slows the simplex less.
    let merit = depth / (cut.terms.len() as f64).sqrt().sqrt();
    (!cut.terms.is_empty()).then_some(Candidate { depth, merit, length, cut, origin })
}

/// The best candidates that are unlike each other.
fn selected<'a>(
    mut candidates: Vec<Candidate<'a>>,
    most: usize,
    limits: &Limits,
    column_count: usize,
    stop: &Stop,
) -> Vec<Candidate<'a>> {
    candidates.retain(|candidate| candidate.depth > limits.least_depth);
    let has_a_sparse_one =
        candidates.iter().any(|candidate| candidate.cut.terms.len() <= MOST_TERMS);
    let most_terms = if has_a_sparse_one { MOST_TERMS } else { limits.most_terms };
    candidates.retain(|candidate| candidate.cut.terms.len() <= most_terms);
    candidates.sort_by(|a, b| b.merit.total_cmp(&a.merit));
    let (mut chosen, mut direction) = (Vec::<Candidate>::new(), vec![0.0; column_count]);
    let least = candidates.first().map_or(0.0, |best| best.merit * limits.least_merit);
    for candidate in stop.until_due(candidates) {
        if chosen.len() == most || candidate.merit < least {
            break;
        }
        let terms = &candidate.cut.terms;
        terms.iter().for_each(|&(column, coefficient)| {
            direction[column] = coefficient as f64 / candidate.length
        });
        let is_new = chosen.iter().all(|earlier| {
            dot(&earlier.cut.terms, &direction) < limits.most_alike * earlier.length
        });
        terms.iter().for_each(|&(column, _)| direction[column] = 0.0);
        chosen.extend(is_new.then_some(candidate));
    }
    chosen
}
