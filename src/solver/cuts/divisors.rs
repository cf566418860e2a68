//! The divisor for a sum of rows, and the bounds to count from, that promise the deepest rounding cut.
//! It is all in floats, since any choice gives a valid cut.
//!
//! For `3a + 4b + 5c <= 8` at `a = b = 1` and `c = 0.2`, the nearer bounds give a cut that the point meets.
//! Counting `c` from its upper bound too, and dividing by 5, gives the cover `a + b + c <= 2`.

use super::mir::{LEAST_FRACTION, Origin, Weights, is_nearer_its_upper_bound};
use crate::solver::lp::WHOLE;
use crate::solver::matrix::Entry;
use crate::solver::program::Program;

const MOST_DIVISORS: usize = 6;
const MOST_FLIPS: usize = 8;

/// A term, as it is counted from one of its bounds.
#[derive(Clone, Copy)]
struct Term {
    column: usize,
    coefficient: f64,
    value: f64,
    range: f64,
}

impl Term {
    /// Counts it from its other bound. Returns what that adds to the right-hand side.
    fn flip(&mut self) -> f64 {
        (self.coefficient, self.value) = (-self.coefficient, self.range - self.value);
        self.coefficient * self.range
    }
}

struct Sum {
    /// Those between their bounds come first.
    terms: Vec<Term>,
    between: usize,
    /// Each slack's weight and value.
    slacks: Vec<(f64, f64)>,
    rhs: f64,
    steps: usize,
}

impl Sum {
    /// How far the point lies beyond the cut, or 0.
    fn depth(&mut self, divisor: i64) -> f64 {
        let inverse = 1.0 / divisor as f64;
        let (whole, fraction) = parts(self.rhs * inverse);
        if fraction.min(1.0 - fraction) < LEAST_FRACTION {
            return 0.0;
        }
        let steepness = 1.0 / (1.0 - fraction);
        let rounded = |coefficient: f64| {
            let (whole, own) = parts(coefficient * inverse);
            whole + (own - fraction).max(0.0) * steepness
        };
        let of_columns =
            self.terms[..self.between].iter().map(|term| rounded(term.coefficient) * term.value);
        let of_slacks = self.slacks.iter().map(|&(weight, value)| rounded(weight) * value);
        let violation = of_columns.chain(of_slacks).sum::<f64>() - whole;
        self.steps += 4 * self.between + 10;
        if violation <= WHOLE {
            return 0.0;
        }
        self.steps += 4 * self.terms.len();
        violation
            / self
                .terms
                .iter()
                .map(|term| rounded(term.coefficient).powi(2))
                .sum::<f64>()
                .sqrt()
                .max(WHOLE)
    }

    fn best_of(&mut self, divisors: impl IntoIterator<Item = i64>) -> Option<(f64, i64)> {
        let tried =
            divisors.into_iter().filter(|&it| it > 1).map(|divisor| (self.depth(divisor), divisor));
        tried.reduce(|best, next| if next.0 > best.0 { next } else { best })
    }
}

/// Rounded down, and what is left. Without SSE 4, `floor` is a call.
fn parts(number: f64) -> (f64, f64) {
    let towards_zero = number as i64 as f64;
    let whole = if towards_zero > number { towards_zero - 1.0 } else { towards_zero };
    (whole, number - whole)
}

/// `terms` are what the weighted `rows` add up to. `None` if no choice cuts the point off.
pub(super) fn choose(
    program: &Program,
    (point, slacks): (&[f64], &[f64]),
    rows: &[Entry],
    terms: &[Entry],
    steps: &mut usize,
) -> Option<Weights> {
    let mut rhs =
        rows.iter().map(|&(row, weight)| program.row_bounds[row].rhs as f64 * weight as f64).sum();
    let counted = |&(column, coefficient): &Entry| {
        let range = program.upper[column] as f64;
        let mut term =
            Term { column, coefficient: coefficient as f64, value: point[column], range };
        if is_nearer_its_upper_bound(program, point, column) {
            rhs += term.flip();
        }
        term
    };
    let (mut terms, at_a_bound): (Vec<Term>, Vec<Term>) =
        terms.iter().map(counted).partition(|term| term.value > WHOLE);
    terms.sort_by(|a, b| (b.value / b.range).total_cmp(&(a.value / a.range)));
    let mut divisors = Vec::new();
    for size in terms.iter().map(|term| term.coefficient.abs() as i64) {
        divisors.extend(
            (size > 1 && divisors.len() < MOST_DIVISORS && !divisors.contains(&size))
                .then_some(size),
        );
    }
    let between = terms.len();
    terms.extend(at_a_bound);
    // In a cover, that is its largest coefficient.
    let in_use = terms.iter().filter(|term| point[term.column] > WHOLE);
    divisors.extend(in_use.map(|term| term.coefficient.abs() as i64).max());
    let slacks =
        rows.iter().map(|&(row, weight)| (weight as f64, slacks[row])).filter(|it| it.1 > WHOLE);
    let mut sum = Sum { steps: 10 * terms.len(), terms, between, slacks: slacks.collect(), rhs };

    let (mut best, mut except) =
        (sum.best_of(divisors.clone()).filter(|_| between > 0)?, Vec::new());
    for at in 0..between.min(MOST_FLIPS) {
        sum.rhs += sum.terms[at].flip();
        // Until there is a cut, each divisor gets another chance.
        let tried =
            if best.0 > 0.0 { sum.best_of([best.1]) } else { sum.best_of(divisors.clone()) };
        match tried.filter(|tried| tried.0 > best.0) {
            Some(better) => {
                best = better;
                except.push(sum.terms[at].column);
            }
            None => sum.rhs += sum.terms[at].flip(),
        }
    }
    let (depth, divisor) = sum.best_of([1, 2, 4, 8].map(|part| best.1 / part))?;
    *steps += sum.steps;
    (depth > 0.0).then(|| Weights {
        rows: rows.to_vec(),
        divisor,
        origin: Origin::Nearer { except },
    })
}
