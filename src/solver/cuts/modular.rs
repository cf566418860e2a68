//! Weights for small divisors. Rounding loses least when the sum's coefficients on the variables
//! in use are multiples of the divisor, so those are eliminated modulo it, largest value first.

use super::Weights;
use crate::solver::matrix::dot;
use crate::solver::program::Program;
use crate::solver::relax::{Relaxation, WHOLE};
use crate::solver::tune;

/// Elimination is cubic in the rows.
const MOST_ROWS: usize = 250;

pub(super) fn suggest(program: &Program, relaxation: &Relaxation, consider: &mut impl FnMut(&Weights)) {
    let point = &relaxation.point;
    let slack = |row: usize| (program.heads[row].limit as f64 - dot(&program.rows[row], point)).max(0.0);
    let mut rows: Vec<(usize, f64)> = (0..program.rows.len()).map(|row| (row, slack(row))).collect();
    rows.retain(|row| row.1 < 0.9);
    rows.sort_by(|a, b| a.1.total_cmp(&b.1));
    rows.truncate(MOST_ROWS);

    // Each variable is measured from its nearer bound.
    let is_high = |column: usize| 2.0 * point[column] > program.upper[column] as f64;
    let distance = |column: usize| point[column].min(program.upper[column] as f64 - point[column]);
    let mut support: Vec<usize> = rows.iter().flat_map(|row| &program.rows[row.0]).map(|term| term.0).filter(|&it| distance(it) > WHOLE).collect();
    support.sort_by(|&a, &b| distance(b).total_cmp(&distance(a)).then(a.cmp(&b)));
    support.dedup();
    let mut positions = vec![None; program.width()];
    support.iter().enumerate().for_each(|(position, &column)| positions[column] = Some(position));

    // A line holds the coefficients on the support, the weight of each row, and the limit.
    let losses: Vec<f32> = support.iter().map(|&it| distance(it)).chain(rows.iter().map(|row| row.1)).map(|it| it as f32).collect();
    let width = losses.len() + 1;
    let mut exact = vec![0_i64; rows.len() * width];
    for (at, (line, &(row, _))) in exact.chunks_exact_mut(width).zip(&rows).enumerate() {
        let mut limit = program.heads[row].limit;
        for &(column, size) in &program.rows[row] {
            if is_high(column) {
                limit -= crate::solver::program::wide(size, program.upper[column]);
            }
            if let Some(position) = positions[column] {
                line[position] = if is_high(column) { -size } else { size };
            }
        }
        line[support.len() + at] = 1;
        line[width - 1] = (limit % 420) as i64;
    }
    let mut system = System { exact, losses, rows, variables: support.len(), consider };
    let mask = tune("ks", 3.0) as u32;
    if mask & 1 > 0 { system.eliminate::<2>(); }
    if mask & 2 > 0 { system.eliminate::<3>(); }
    if mask & 4 > 0 { system.eliminate::<5>(); }
    if mask & 8 > 0 { system.eliminate::<7>(); }
    if mask & 16 > 0 { system.eliminate::<4>(); }
    if mask & 32 > 0 { system.eliminate::<6>(); }
}

struct System<'a, F> {
    exact: Vec<i64>,
    /// What one unit of remainder at each position takes off the violation.
    losses: Vec<f32>,
    rows: Vec<(usize, f64)>,
    variables: usize,
    consider: &'a mut F,
}

impl<F: FnMut(&Weights)> System<'_, F> {
    fn eliminate<const K: u8>(&mut self) {
        let width = self.losses.len() + 1;
        let mut lines: Vec<u8> = self.exact.iter().map(|it| it.rem_euclid(K.into()) as u8).collect();
        let mut is_pivot = vec![false; self.rows.len()];
        let mut seen = rustc_hash::FxHashSet::default();
        lines.chunks_exact(width).for_each(|line| self.try_line::<K>(line, &mut seen));
        let all = tune("all", 0.0) > 0.0;
        for position in 0..self.variables {
            let inverse = |it: u8| (1..K).find(|&other| it * other % K == 1);
            let candidates = lines.chunks_exact(width).enumerate().filter(|(at, line)| !is_pivot[*at] && inverse(line[position]).is_some());
            let load = |line: &[u8]| line[self.variables..].iter().zip(&self.losses[self.variables..]).map(|(&it, loss)| if it > 0 { 0.01 + loss } else { 0.0 }).sum::<f32>();
            let Some((at, pivot)) = candidates.min_by(|a, b| load(a.1).total_cmp(&load(b.1))) else { continue };
            let (pivot, inverse) = (pivot.to_vec(), inverse(pivot[position]).unwrap_or(1));
            is_pivot[at] = true;
            for (other, line) in lines.chunks_exact_mut(width).enumerate() {
                if other != at && line[position] != 0 && (all || !is_pivot[other]) {
                    let factor = (K - line[position]) * inverse % K;
                    line.iter_mut().zip(&pivot).for_each(|(it, by)| *it = it.wrapping_add(factor.wrapping_mul(*by)) % K);
                    self.try_line::<K>(line, &mut seen);
                }
            }
        }
    }

    fn try_line<const K: u8>(&mut self, line: &[u8], seen: &mut rustc_hash::FxHashSet<Vec<(usize, i64)>>) {
        for multiple in 1..K {
            let mut violation = f32::from(line[line.len() - 1] * multiple % K) - 0.1 * f32::from(K);
            let is_violated = violation > 0.0 && line.iter().zip(&self.losses).filter(|it| *it.0 != 0).all(|(it, loss)| {
                violation -= f32::from(it * multiple % K) * loss;
                violation > 0.0
            });
            if is_violated {
                let weights = self.rows.iter().zip(&line[self.variables..]).filter(|it| *it.1 != 0);
                let rows: Vec<_> = weights.map(|(row, it)| (row.0, i64::from(it * multiple % K))).collect();
                if seen.insert(rows.clone()) {
                    (self.consider)(&Weights { rows, divisor: K.into() });
                }
            }
        }
    }
}
