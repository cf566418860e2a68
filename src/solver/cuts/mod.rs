//! Cutting planes. Floats only suggest weights for the rows, or variables to probe. The cuts are
//! made from those in integers, so they are valid whatever the floats were.

mod covers;
mod disjunction;
mod gomory;
mod mir;
pub(super) mod probing;

pub(super) use disjunction::Disjunction;

use self::mir::{Rounder, Weights};
use self::probing::Probed;
use super::log::Work;
use super::lp::{Lp, WHOLE};
use super::matrix::dot;
use super::program::{Cut, Program, RowKind};
use crate::stop::Stop;

/// The rounder's steps in one unit of work.
const STEPS_A_UNIT: usize = 300;
/// How many rows of the tableau are tried, and more in a large program.
const TABLEAU_ROWS: usize = 20;
/// A denser cut slows the simplex more than it helps. A sum of many rows can still be sparse, as
/// along a path, but one of more rows than this is not worth adding up.
const MOST_TERMS: usize = 150;
const MOST_ROWS_IN_A_CUT: usize = 1000;
/// How far a cut must lie from the point.
const LEAST_DEPTH: f64 = 0.01;
/// The largest cosine between two cuts of one round.
const MOST_ALIKE: f64 = 0.7;

/// What a rounding cut was made from, and last divided by.
#[derive(Clone, Copy)]
struct Rounding<'a> {
    weights: &'a Weights,
    scale: i64,
}

struct Candidate<'a> {
    merit: f64,
    length: f64,
    cut: Cut,
    /// `None` if probing found it.
    origin: Option<Rounding<'a>>,
}

/// The cuts of one round.
#[derive(Default)]
pub(super) struct Round {
    pub cuts: Vec<Cut>,
    /// One for each cut, if they were asked for.
    pub reasons: Vec<Disjunction>,
    pub work: Work,
}

/// Cuts that the relaxation's point breaks. A stop leaves fewer or none.
pub(super) fn separate(program: &Program, lp: &mut Lp, needs_reasons: bool, stop: &Stop) -> Round {
    let fraction = |column: usize| (lp.point[column] - lp.point[column].round()).abs();
    let mut fractional: Vec<(usize, usize)> =
        lp.basic_columns().filter(|basic| fraction(basic.1) > LEAST_DEPTH).collect();
    let most = fractional.len() / 2 + 3;
    fractional.retain(|basic| !program.is_implied_integer[basic.1]);
    // A short row of the basis inverse gives a sparse, deep cut.
    let merit = |column: usize| fraction(column) / lp.edge_weight(column).sqrt();
    fractional.sort_by(|a, b| merit(b.1).total_cmp(&merit(a.1)));
    fractional.truncate(TABLEAU_ROWS + program.rows.len() / 15);

    let mut suggested = single_rows(program, &lp.point);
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
    let chosen = selected(candidates, most, program.column_count(), stop);
    let origins = chosen.iter().filter(|_| needs_reasons).filter_map(|candidate| candidate.origin);
    let reasons = origins
        .map(|Rounding { weights, scale }| Disjunction::new(program, &lp.point, weights, scale))
        .collect();
    let work = (rounder.steps + probed.steps + 10 * program.rows.entry_count()) / STEPS_A_UNIT;
    Round {
        cuts: chosen.into_iter().map(|candidate| candidate.cut).collect(),
        reasons,
        work: work as Work,
    }
}

/// Each row alone, divided by the coefficient of each variable that is between its bounds.
fn single_rows(program: &Program, point: &[f64]) -> Vec<Weights> {
    let mut found = Vec::new();
    for (row, terms) in program.rows.lines().enumerate() {
        if program.row_bounds[row].kind == RowKind::Cut || program.largest[row] == 1 {
            continue;
        }
        let is_between = |column: usize| {
            point[column] > WHOLE && point[column] < program.upper[column] as f64 - WHOLE
        };
        let sizes = terms.iter().filter(|term| is_between(term.0)).map(|term| term.1.abs());
        let mut divisors: Vec<i64> = sizes.filter(|&size| size > 1).collect();
        divisors.sort_unstable();
        divisors.dedup();
        found.extend(divisors.into_iter().map(|divisor| Weights {
            rows: vec![(row, 1)],
            divisor,
            switch: None,
        }));
    }
    found
}

fn measured<'a>(cut: Cut, origin: Option<Rounding<'a>>, point: &[f64]) -> Option<Candidate<'a>> {
    let length =
        cut.terms.iter().map(|&(_, coefficient)| (coefficient as f64).powi(2)).sum::<f64>().sqrt();
    let depth = (dot(&cut.terms, point) - cut.rhs as f64) / length;
    // Of two equally deep cuts, the sparser slows the simplex less.
    let merit = depth / (cut.terms.len() as f64).sqrt().sqrt();
    (depth > LEAST_DEPTH && cut.terms.len() <= MOST_TERMS).then_some(Candidate {
        merit,
        length,
        cut,
        origin,
    })
}

/// The best candidates that are unlike each other.
fn selected<'a>(
    mut candidates: Vec<Candidate<'a>>,
    most: usize,
    column_count: usize,
    stop: &Stop,
) -> Vec<Candidate<'a>> {
    candidates.sort_by(|a, b| b.merit.total_cmp(&a.merit));
    let (mut chosen, mut direction) = (Vec::<Candidate>::new(), vec![0.0; column_count]);
    let least = candidates.first().map_or(0.0, |best| best.merit / 10.0);
    for candidate in stop.until_due(candidates) {
        if chosen.len() == most || candidate.merit < least {
            break;
        }
        let terms = &candidate.cut.terms;
        terms.iter().for_each(|&(column, coefficient)| {
            direction[column] = coefficient as f64 / candidate.length
        });
        let is_new = chosen
            .iter()
            .all(|earlier| dot(&earlier.cut.terms, &direction) < MOST_ALIKE * earlier.length);
        terms.iter().for_each(|&(column, _)| direction[column] = 0.0);
        chosen.extend(is_new.then_some(candidate));
    }
    chosen
}
