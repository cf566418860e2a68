//! Cutting planes. Floats only suggest weights for the rows; `rounding` makes the cut from those
//! in integers, so it is valid whatever they are.

mod modular;
mod rounding;

use self::rounding::Rounder;
use super::matrix::dot;
use super::program::{Cut, Program};
use super::relax::Relaxation;

/// How far a cut must lie from the point. Each one slows microlp down, so few are worth it.
const LEAST_DEPTH: f64 = 0.05;
/// The largest cosine between two cuts of one round.
const MOST_ALIKE: f64 = 0.4;
/// One cut for this many tight rows, and a few more.
const ROWS_FOR_A_CUT: usize = 5;
const SPARE_CUTS: usize = 3;

/// Whole weights on rows, and what their sum is divided by.
#[derive(PartialEq, Eq, Hash, Clone)]
struct Weights {
    rows: Vec<(usize, i64)>,
    divisor: i64,
}

struct Candidate {
    merit: f64,
    length: f64,
    cut: Cut,
}

/// Cuts that the relaxation's point breaks: deep ones, and unlike each other.
pub(super) fn separate(program: &Program, relaxation: &Relaxation) -> Vec<Cut> {
    let mut rounder = Rounder::new(program, &relaxation.point);
    let measure = |cut: Cut| {
        let length = cut.terms.iter().map(|&(_, size)| (size as f64).powi(2)).sum::<f64>().sqrt();
        let depth = (dot(&cut.terms, &relaxation.point) - cut.limit as f64) / length;
        // Of two equally deep cuts, the sparser costs microlp less.
        let merit = depth / (cut.terms.len() as f64).sqrt().sqrt();
        (depth > LEAST_DEPTH).then_some(Candidate { merit, length, cut })
    };
    let suggested = modular::suggest(program, &relaxation.point);
    let mut found: Vec<_> =
        suggested.iter().filter_map(|it| rounder.round(it)).filter_map(measure).collect();
    found.sort_by(|a, b| b.merit.total_cmp(&a.merit));

    let most = relaxation.basis.rows.len() / ROWS_FOR_A_CUT + SPARE_CUTS;
    let (mut chosen, mut direction) = (Vec::<Candidate>::new(), vec![0.0; program.width()]);
    for candidate in found {
        let terms = &candidate.cut.terms;
        terms.iter().for_each(|&(column, size)| direction[column] = size as f64 / candidate.length);
        let is_new =
            chosen.iter().all(|it| dot(&it.cut.terms, &direction) < MOST_ALIKE * it.length);
        terms.iter().for_each(|&(column, _)| direction[column] = 0.0);
        chosen.extend(is_new.then_some(candidate));
        if chosen.len() == most {
            break;
        }
    }
    chosen.into_iter().map(|candidate| candidate.cut).collect()
}
