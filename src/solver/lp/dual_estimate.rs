//! An estimate of a relaxation's duals, from which microlp needs far fewer pivots.
//!
//! It takes steps of the primal-dual hybrid gradient method, in Halpern's form with restarts. Each
//! step moves the point against its reduced costs, and then the duals along the rows' excess. A poor
//! estimate only costs pivots, so single precision is enough.

use super::first_bound::first_duals;
use crate::solver::matrix::{Entry, Matrix};
use crate::solver::program::{Program, RowBound};

/// With fewer rows, microlp needs only a few pivots from anywhere.
const FEWEST_ROWS: usize = 10;
/// It takes a step for each row, up to this many.
const MOST_STEPS: usize = 400;
/// An epoch is the steps between two restarts. Each is half as long again as the one before.
const FIRST_EPOCH: usize = 10;

/// One for each row. Each is finite, and none is negative on an inequality.
pub(in crate::solver) fn duals(program: &Program) -> Vec<f64> {
    if program.rows.len() < FEWEST_ROWS {
        return first_duals(program);
    }
    let units = Units::new(program);
    let (mut point, mut duals) = (units.point(program), units.duals(program));
    // The primal weight multiplies the duals' step sizes, and divides the point's.
    let mut weight = normal_or(point.steepness() / duals.steepness(), 1.0);
    let (mut steps_left, mut epoch) = (program.rows.len().min(MOST_STEPS), FIRST_EPOCH);
    while steps_left > 0 {
        let steps = if steps_left < 2 * epoch { steps_left } else { epoch };
        for step in 0..steps {
            point.step(&duals.current, (1.0 / weight) as f32);
            duals.step(&point.reflected, weight as f32);
            let pull = 1.0 / (step + 2) as f32;
            point.pull_back(pull);
            duals.pull_back(pull);
        }
        weight = (weight * normal_or(duals.restart() / point.restart(), weight)).sqrt();
        (steps_left, epoch) = (steps_left - steps, epoch + epoch / 2);
    }
    let unscaled = |(&dual, unit): (&f32, &f64)| normal_or(f64::from(dual) / unit, 0.0);
    duals.stepped.iter().zip(&units.rows).map(unscaled).collect()
}

fn normal_or(value: f64, otherwise: f64) -> f64 {
    if value.is_normal() { value } else { otherwise }
}

/// What one unit of each column and of each row stands for in the steps.
struct Units {
    columns: Vec<f64>,
    rows: Vec<f64>,
}

impl Units {
    fn new(program: &Program) -> Self {
        let columns =
            Vec::from_iter(program.upper.iter().map(|&upper| (upper.max(1) as f64).sqrt()));
        let size = |&(column, coefficient): &Entry| coefficient.abs() as f64 * columns[column];
        let rows = program.rows.lines().map(|terms| terms.iter().map(size).fold(1.0, f64::max));
        Self { rows: rows.collect(), columns }
    }

    /// Its slopes are the reduced costs.
    fn point(&self, program: &Program) -> Side {
        let each = (0..program.column_count()).map(|column| Coordinate {
            constant: program.cost[column] as f64 * self.columns[column],
            lower: 0.0,
            upper: program.upper[column] as f64 / self.columns[column],
        });
        Side::new(each, &program.rows, |row, column| self.columns[column] / self.rows[row])
    }

    /// Their slopes are the slacks.
    fn duals(&self, program: &Program) -> Side {
        let coordinate = |(row_bound, unit): (&RowBound, &f64)| Coordinate {
            constant: row_bound.rhs as f64 / unit,
            lower: if row_bound.is_equality() { f64::NEG_INFINITY } else { 0.0 },
            upper: f64::INFINITY,
        };
        let each = program.row_bounds.iter().zip(&self.rows).map(coordinate);
        Side::new(each, &program.columns, |column, row| -self.columns[column] / self.rows[row])
    }
}

struct Coordinate {
    /// Its slope while the other side is all 0.
    constant: f64,
    lower: f64,
    upper: f64,
}

/// What a coordinate of the other side adds to the slope of one of this side's.
struct Coupling {
    from: u32,
    to: u32,
    coefficient: f32,
}

/// The point or the duals. Each moves down slopes that are linear in the other.
#[derive(Default)]
struct Side {
    constants: Vec<f32>,
    lower: Vec<f32>,
    upper: Vec<f32>,
    /// In order of `from`, so that no sum waits for the one before it.
    couplings: Vec<Coupling>,
    step_sizes: Vec<f32>,
    /// Where the epoch began, where the next step starts, and where the last one led.
    anchor: Vec<f32>,
    current: Vec<f32>,
    stepped: Vec<f32>,
    /// As far again beyond `stepped`.
    reflected: Vec<f32>,
}

impl Side {
    /// `matrix` has a line for each coordinate of the other side.
    fn new(
        coordinates: impl Iterator<Item = Coordinate>,
        matrix: &Matrix,
        scale: impl Fn(usize, usize) -> f64,
    ) -> Self {
        let mut side = Self::default();
        for Coordinate { constant, lower, upper } in coordinates {
            side.constants.push(constant as f32);
            side.lower.push(lower as f32);
            side.upper.push(upper as f32);
        }
        let mut sizes = vec![f32::EPSILON; side.constants.len()];
        side.couplings.reserve(matrix.entry_count());
        for (from, terms) in matrix.lines().enumerate() {
            for &(to, coefficient) in terms {
                let coefficient = (coefficient as f64 * scale(from, to)) as f32;
                side.couplings.push(Coupling { from: from as u32, to: to as u32, coefficient });
                sizes[to] += coefficient.abs();
            }
        }
        side.step_sizes = sizes.iter().map(|size| 1.0 / size).collect();
        for values in [&mut side.anchor, &mut side.current, &mut side.stepped, &mut side.reflected]
        {
            values.resize(sizes.len(), 0.0);
        }
        side
    }

    fn step(&mut self, other: &[f32], factor: f32) {
        // Slices of one length let the last loop work on several coordinates at once.
        let count = self.constants.len();
        let (current, step_sizes) = (&self.current[..count], &self.step_sizes[..count]);
        let (lower, upper) = (&self.lower[..count], &self.upper[..count]);
        // `reflected` holds the slopes until the last loop, which saves a buffer.
        let (stepped, slopes) = (&mut self.stepped[..count], &mut self.reflected[..count]);
        slopes.copy_from_slice(&self.constants);
        for &Coupling { from, to, coefficient } in &self.couplings {
            slopes[to as usize] += coefficient * other[from as usize];
        }
        for at in 0..count {
            let free = current[at] - factor * step_sizes[at] * slopes[at];
            stepped[at] = free.max(lower[at]).min(upper[at]);
            slopes[at] = 2.0 * stepped[at] - current[at];
        }
    }

    /// The next step starts this much of the way from the reflected values to the anchor.
    fn pull_back(&mut self, pull: f32) {
        let ends = self.reflected.iter().zip(&self.anchor);
        for (current, (reflected, anchor)) in self.current.iter_mut().zip(ends) {
            *current = reflected + pull * (anchor - reflected);
        }
    }

    /// Begins a new epoch. Returns how far the last one went.
    fn restart(&mut self) -> f64 {
        let moves = self.stepped.iter().zip(&self.anchor).map(|(now, then)| f64::from(now - then));
        let squares = moves.zip(&self.step_sizes).map(|(way, &size)| way * way / f64::from(size));
        let distance = squares.sum::<f64>().sqrt();
        self.anchor.clone_from(&self.stepped);
        self.current.clone_from(&self.stepped);
        distance
    }

    /// How long its first step is at a primal weight of 1.
    fn steepness(&self) -> f64 {
        let square = |(&slope, &size): (&f32, &f32)| f64::from(slope).powi(2) * f64::from(size);
        self.constants.iter().zip(&self.step_sizes).map(square).sum::<f64>().sqrt()
    }
}
