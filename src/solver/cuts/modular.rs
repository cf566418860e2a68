//! Weights for the divisors 2 and 3. Rounding loses least when the sum's coefficients on the
//! variables in use are multiples of the divisor, so those are eliminated modulo it, largest
//! value first.

use rustc_hash::FxHashSet;

use super::Weights;
use crate::solver::matrix::dot;
use crate::solver::program::{Program, wide};
use crate::solver::relax::WHOLE;

/// Elimination is cubic in the rows, and linear in the variables.
const MOST_ROWS: usize = 250;
const MOST_VARIABLES: usize = 500;
/// A row with more slack than this can't be in a cut that the point breaks by much.
const MOST_SLACK: f64 = 0.9;
/// How far the point must break a cut, in units of its left side.
const LEAST_VIOLATION: f32 = 0.1;
/// A common multiple of the divisors.
const MODULUS: i128 = 6;

/// Rows as lines of residues: the coefficients on the variables in use, then the weight of each
/// row in the line, then the limit.
struct System {
    rows: Vec<usize>,
    variables: usize,
    lines: Vec<u8>,
    /// What one unit of remainder at each position takes off the violation.
    losses: Vec<f32>,
}

pub(super) fn suggest(program: &Program, point: &[f64]) -> Vec<Weights> {
    let system = System::new(program, point);
    let mut found = Vec::new();
    system.eliminate::<2>(&mut found);
    system.eliminate::<3>(&mut found);
    let mut seen = FxHashSet::default();
    found.retain(|weights| seen.insert(weights.clone()));
    found
}

impl System {
    fn new(program: &Program, point: &[f64]) -> Self {
        let slack = |row: usize| {
            (program.heads[row].limit as f64 - dot(&program.rows[row], point)).max(0.0)
        };
        let mut rows: Vec<(usize, f64)> =
            (0..program.rows.len()).map(|row| (row, slack(row))).collect();
        rows.retain(|row| row.1 < MOST_SLACK);
        rows.sort_by(|a, b| a.1.total_cmp(&b.1));
        rows.truncate(MOST_ROWS);

        // Each variable is measured from its nearer bound.
        let is_high = |column: usize| 2.0 * point[column] > program.upper[column] as f64;
        let distance =
            |column: usize| point[column].min(program.upper[column] as f64 - point[column]);
        let columns = rows.iter().flat_map(|row| &program.rows[row.0]).map(|term| term.0);
        let mut in_use: Vec<usize> = columns.filter(|&column| distance(column) > WHOLE).collect();
        in_use.sort_by(|&a, &b| distance(b).total_cmp(&distance(a)).then(a.cmp(&b)));
        in_use.dedup();
        in_use.truncate(MOST_VARIABLES);
        let mut positions = vec![None; program.width()];
        in_use
            .iter()
            .enumerate()
            .for_each(|(position, &column)| positions[column] = Some(position));

        let losses =
            in_use.iter().map(|&column| distance(column)).chain(rows.iter().map(|row| row.1));
        let losses: Vec<f32> = losses.map(|loss| loss as f32).collect();
        let mut lines = vec![0; rows.len() * (losses.len() + 1)];
        for (at, (line, &(row, _))) in
            lines.chunks_exact_mut(losses.len() + 1).zip(&rows).enumerate()
        {
            let mut limit = program.heads[row].limit;
            for &(column, mut size) in &program.rows[row] {
                if is_high(column) {
                    limit -= wide(size, program.upper[column]);
                    size = -size;
                }
                if let Some(position) = positions[column] {
                    line[position] = size.rem_euclid(MODULUS as i64) as u8;
                }
            }
            line[in_use.len() + at] = 1;
            line[losses.len()] = limit.rem_euclid(MODULUS) as u8;
        }
        Self {
            rows: rows.into_iter().map(|row| row.0).collect(),
            variables: in_use.len(),
            lines,
            losses,
        }
    }

    /// Gaussian elimination modulo `K`, trying every line on the way. Each nonzero residue of 2
    /// and of 3 is its own inverse.
    fn eliminate<const K: u8>(&self, found: &mut Vec<Weights>) {
        let reduced = |line: &[u8]| line.iter().map(|residue| residue % K).collect();
        let mut lines: Vec<Vec<u8>> =
            self.lines.chunks_exact(self.losses.len() + 1).map(reduced).collect();
        lines.iter().for_each(|line| self.try_line::<K>(line, found));
        for position in 0..self.variables {
            let holders = lines.iter().enumerate().filter(|(_, line)| line[position] != 0);
            let loads = holders.map(|(at, line)| (self.load(line), at));
            let Some((_, lightest)) = loads.min_by(|a, b| a.0.total_cmp(&b.0)) else { continue };
            let pivot = lines.swap_remove(lightest);
            for line in lines.iter_mut().filter(|line| line[position] != 0) {
                let factor = (K - line[position]) * pivot[position] % K;
                // Residues are too small to wrap, and a check would stop the loop being vectorised.
                let add =
                    |(it, by): (&mut u8, &u8)| *it = it.wrapping_add(factor.wrapping_mul(*by)) % K;
                line.iter_mut().zip(&pivot).for_each(add);
                self.try_line::<K>(line, found);
            }
        }
    }

    /// The slack of the rows in a line, and a little for each of them.
    fn load(&self, line: &[u8]) -> f32 {
        let rows = line.iter().zip(&self.losses).skip(self.variables).filter(|it| *it.0 != 0);
        rows.map(|(_, slack)| slack + 0.01).sum()
    }

    fn try_line<const K: u8>(&self, line: &[u8], found: &mut Vec<Weights>) {
        for multiple in 1..K {
            let residue = |it: &u8| it * multiple % K;
            let mut spare =
                f32::from(residue(&line[self.losses.len()])) - LEAST_VIOLATION * f32::from(K);
            let mut parts = line.iter().zip(&self.losses).filter(|it| *it.0 != 0);
            if spare > 0.0
                && parts.all(|(it, loss)| {
                    spare -= f32::from(residue(it)) * loss;
                    spare > 0.0
                })
            {
                let weights = self.rows.iter().zip(&line[self.variables..]).filter(|it| *it.1 != 0);
                let rows = weights.map(|(&row, it)| (row, residue(it).into())).collect();
                found.push(Weights { rows, divisor: K.into() });
            }
        }
    }
}
