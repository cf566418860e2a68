//! Weights that add up a few rows along a path, as Marchand and Wolsey do. Rounding them gives flow
//! covers for fixed charges.
//!
//! Take `x - s = 3`, where `x <= 10y` and `s` is what is left over. At `y = 0.3`, putting `10y` for
//! `x` and rounding gives `y >= 1`. Where a column between its bounds spoils that, adding another of
//! its rows takes it out.

use num_integer::Integer;

use super::divisors;
use super::mir::Weights;
use crate::solver::lp::WHOLE;
use crate::solver::matrix::{Entry, dot};
use crate::solver::program::{Link, Program, RowKind};
use crate::stop::Stop;

const MOST_ROWS: usize = 6;
/// A longer sum would give too dense a cut.
const MOST_TERMS: usize = 150;
/// All weights and coefficients stay below this, so no product of two overflows.
const LARGEST: i64 = 1 << 30;

/// Each row alone, and if it `aggregates` also sums of them. Also returns the steps taken.
pub(super) fn weights(
    program: &Program,
    point: &[f64],
    aggregates: bool,
    stop: &Stop,
) -> (Vec<Weights>, usize) {
    let slacks = program.rows.lines().zip(&program.row_bounds);
    let slacks =
        Vec::from_iter(slacks.map(|(terms, row_bound)| row_bound.rhs as f64 - dot(terms, point)));
    let slack = |row: usize| slacks[row];
    let mut links: Vec<Option<Link>> = vec![None; program.column_count()];
    let mut is_usable = vec![false; program.rows.len()];
    for (row, terms) in
        program.rows.lines().enumerate().filter(|&(row, _)| program.largest[row] < LARGEST)
    {
        match program.as_link(row) {
            Some((column, link))
                if links[column].is_none_or(|other| slack(row) < slack(other.row)) =>
            {
                links[column] = Some(link);
            }
            Some(_) => {}
            None => {
                is_usable[row] = program.row_bounds[row].kind != RowKind::Cut
                    && terms.len() <= MOST_TERMS
                    && slack(row) <= 0.1 * program.largest[row] as f64;
            }
        }
    }
    let (aggregator, mut found, mut steps) =
        (Aggregator { program, point, links, is_usable }, Vec::new(), 0);
    let mut round = |rows: &[Entry], terms: &[Entry]| {
        found.extend(divisors::choose(program, (point, &slacks), rows, terms, &mut steps));
    };
    for row in stop.until_due(0..program.rows.len()) {
        if program.row_bounds[row].kind != RowKind::Cut
            && program.largest[row] > 1
            && slack(row) < program.largest[row] as f64
        {
            round(&[(row, 1)], &program.rows[row]);
        }
        let is_a_start = aggregates && aggregator.is_usable[row];
        let mut next =
            is_a_start.then(|| Sum { rows: vec![(row, 1)], terms: program.rows[row].to_vec() });
        while let Some(sum) =
            next.filter(|sum| sum.rows.len() <= MOST_ROWS && sum.terms.len() <= MOST_TERMS)
        {
            aggregator.with_links(&sum).into_iter().for_each(|sum| round(&sum.rows, &sum.terms));
            next = aggregator.longer(&sum);
        }
    }
    (found, steps)
}

/// Some rows with their weights, and what they add up to, in order of the columns.
#[derive(Clone)]
struct Sum {
    rows: Vec<Entry>,
    terms: Vec<Entry>,
}

impl Sum {
    /// `times` itself plus `weight` times the row. `None` if that has too large a number.
    fn plus(mut self, times: i64, (row, weight): Entry, program: &Program) -> Option<Self> {
        self.rows.iter_mut().chain(&mut self.terms).for_each(|term| term.1 *= times);
        self.rows.push((row, weight));
        self.terms.extend(
            program.rows[row].iter().map(|&(column, coefficient)| (column, weight * coefficient)),
        );
        self.terms.sort_by_key(|term| term.0);
        self.terms.dedup_by(|next, first| {
            first.1 += if next.0 == first.0 { next.1 } else { 0 };
            next.0 == first.0
        });
        self.terms.retain(|term| term.1 != 0);
        self.rows.iter().chain(&self.terms).all(|term| term.1.abs() < LARGEST).then_some(self)
    }
}

struct Aggregator<'a> {
    program: &'a Program,
    point: &'a [f64],
    /// For each column, its tightest link.
    links: Vec<Option<Link>>,
    /// The rows that are short, nearly tight, and no links or cuts.
    is_usable: Vec<bool>,
}

impl Aggregator<'_> {
    fn distance_to_a_bound(&self, column: usize) -> f64 {
        self.point[column].min(self.program.upper[column] as f64 - self.point[column])
    }

    fn distance_to_its_link(&self, column: usize) -> Option<f64> {
        self.links[column]
            .map(|link| link.most as f64 * self.point[link.switch] - self.point[column])
    }

    /// With its switch in place of each column that is nearer to its link than to a bound. `None`
    /// for one row as it stands, which is tried anyway.
    fn with_links(&self, sum: &Sum) -> Option<Sum> {
        let mut linked = sum.clone();
        for &(column, coefficient) in &sum.terms {
            let is_near = |_: &Link| {
                self.distance_to_its_link(column) < Some(self.distance_to_a_bound(column) - WHOLE)
            };
            if let Some(link) = self.links[column].filter(is_near) {
                linked = linked.plus(1, (link.row, -coefficient), self.program)?;
            }
        }
        (linked.rows.len() > 1).then_some(linked)
    }

    /// With one more row, which takes out the column that is furthest from its bounds and its link.
    fn longer(&self, sum: &Sum) -> Option<Sum> {
        let distance = |column: usize| {
            self.distance_to_a_bound(column)
                .min(self.distance_to_its_link(column).unwrap_or(f64::MAX))
        };
        let is_new = |row: usize| self.is_usable[row] && sum.rows.iter().all(|used| used.0 != row);
        let wide = sum
            .terms
            .iter()
            .filter(|term| self.program.upper[term.0] > 1 && distance(term.0) > WHOLE);
        let steps = wide.filter_map(|&(column, coefficient)| {
            let rows = self.program.columns[column].iter().filter(|term| is_new(term.0));
            Some((
                distance(column),
                coefficient,
                *rows.min_by_key(|term| self.program.rows[term.0].len())?,
            ))
        });
        let (_, coefficient, (row, own)) = steps.max_by(|a, b| a.0.total_cmp(&b.0))?;
        let factor = coefficient.gcd(&own) * own.signum();
        sum.clone().plus(own / factor, (row, -coefficient / factor), self.program)
    }
}
