//! A program in the coordinates of a reduced basis. It has the same whole solutions, one for one.

use super::lll::Basis;
use crate::solver::domain::Domain;
use crate::solver::log::Work;
use crate::solver::lp::simplex::BasisStatus;
use crate::solver::lp::{Failure, Lp, first_basis};
use crate::solver::matrix::Matrix;
use crate::solver::program::{LARGEST_REACH, Program, RowBound, RowKind, wide};
use crate::solver::search::Context;

/// How wide a sum that has just one value counts as.
const LEAST_WIDTH: f64 = 0.05;
/// A coordinate with more values than this is branched on last.
const THIN: i64 = 30;
const LARGEST_COORDINATE: i128 = 1 << 60;
const STEPS_A_UNIT: usize = 1000;

pub(super) struct Reformulation {
    pub program: Program,
    /// What the original's solution costs beyond this program's.
    pub offset: i128,
    vectors: Vec<Vec<i64>>,
    /// The original's values where all coordinates are 0.
    origin: Vec<i128>,
}

impl Reformulation {
    /// It is [`Failure::Unsolved`] if the numbers grow too large.
    pub fn new(original: &Program, context: &mut Context) -> Result<Self, Failure> {
        let count = original.column_count();
        let images = |column: usize| {
            let mut images = vec![0; original.rows.len()];
            original.columns[column]
                .iter()
                .for_each(|&(row, coefficient)| images[row] = coefficient);
            images.push(original.cost[column]);
            images
        };
        let mut basis = Basis::new((0..count).map(images).collect());

        // Each variable, each row and the cost is weighted by how little it can vary.
        let mut finder = ExtentFinder::new(original);
        let mut extents = Vec::new();
        for entry in 0..=count + original.rows.len() {
            extents.push(
                finder
                    .extent(basis.vectors.iter().map(|vector| vector[entry]).collect(), context)?,
            );
        }
        let weight = |(least, most): &(i128, i128)| 1.0 / ((most - least) as f64 + LEAST_WIDTH);
        let reduced = basis.reduce(&extents.iter().map(weight).collect::<Vec<_>>(), &context.stop);
        context.work += (basis.steps / STEPS_A_UNIT) as Work;
        reduced.ok_or(Failure::Unsolved)?;

        let (mut lower, mut upper) = (Vec::new(), Vec::new());
        for coordinate in basis.inverse {
            let (least, most) = finder.extent(coordinate, context)?;
            if least.abs().max(most.abs()) > LARGEST_COORDINATE {
                return Err(Failure::Unsolved);
            }
            lower.push(least as i64);
            upper.push((most - least) as i64);
        }
        Self::assemble(original, basis.vectors, &extents, &lower, upper).ok_or(Failure::Unsolved)
    }

    /// The extents of the original's variables become rows, ahead of its own.
    fn assemble(
        original: &Program,
        vectors: Vec<Vec<i64>>,
        extents: &[(i128, i128)],
        lower: &[i64],
        upper: Vec<i64>,
    ) -> Option<Self> {
        let count = vectors.len();
        let at_origin = |entry: usize| {
            let mut terms =
                vectors.iter().zip(lower).map(|(vector, &times)| wide(vector[entry], times));
            terms.try_fold(0, i128::checked_add).filter(|sum| sum.abs() < LARGEST_REACH)
        };
        let (mut row_bounds, mut rows) = (Vec::new(), Matrix::with_capacity(0, 0));
        let mut add = |entry: usize, sign: i64, rhs: i128, kind: RowKind| {
            row_bounds.push(RowBound::new(rhs - i128::from(sign) * at_origin(entry)?, kind));
            let terms = vectors.iter().map(|vector| sign * vector[entry]).enumerate();
            rows.push(terms.filter(|term| term.1 != 0));
            Some(())
        };
        for (column, &(least, most)) in extents[..count].iter().enumerate() {
            add(column, 1, most, RowKind::Inequality)?;
            add(column, -1, -least, RowKind::Inequality)?;
        }
        for (row, row_bound) in original.row_bounds.iter().enumerate() {
            let kind =
                if row_bound.is_equality() { RowKind::Equality } else { RowKind::Inequality };
            add(count + row, 1, row_bound.rhs, kind)?;
        }
        let cost_entry = count + original.rows.len();
        let cost = vectors.iter().map(|vector| vector[cost_entry]).collect();
        let mut program = Program::new(cost, upper, row_bounds, rows);
        program.is_implied_integer = program.upper.iter().map(|&range| range > THIN).collect();
        let (offset, origin) =
            (at_origin(cost_entry)?, (0..count).map(at_origin).collect::<Option<_>>()?);
        program.is_within_reach().then_some(Self { program, offset, vectors, origin })
    }

    /// The original's values, for a solution of this program.
    pub fn restore(&self, coordinates: &[i64]) -> Vec<i64> {
        let value = |(column, origin): (usize, &i128)| {
            let steps = self
                .vectors
                .iter()
                .zip(coordinates)
                .map(|(vector, &times)| wide(vector[column], times));
            i64::try_from(origin + steps.sum::<i128>())
                .expect("rows keep each value within its bounds")
        };
        self.origin.iter().enumerate().map(value).collect()
    }
}

/// Finds how far a sum of the variables can vary, by relaxations with that sum as their cost.
struct ExtentFinder {
    program: Program,
    domain: Domain,
    basis: Vec<BasisStatus>,
}

impl ExtentFinder {
    fn new(program: &Program) -> Self {
        let basis = first_basis(program, None);
        Self { domain: Domain::new(program), program: program.clone(), basis }
    }

    /// The least and the most of the sum with these coefficients, over all whole solutions.
    fn extent(&mut self, sum: Vec<i64>, context: &mut Context) -> Result<(i128, i128), Failure> {
        let negated = sum.iter().map(|coefficient| -coefficient).collect();
        let (least, most) = (self.least(sum, context)?, -self.least(negated, context)?);
        if least > most { Err(Failure::Infeasible) } else { Ok((least, most)) }
    }

    fn least(&mut self, sum: Vec<i64>, context: &mut Context) -> Result<i128, Failure> {
        self.program.cost = sum;
        if !self.program.is_within_reach() {
            return Err(Failure::Unsolved);
        }
        let mut lp = Lp::new(&self.program, &self.domain, &self.basis, &context.stop);
        let solved = lp.solve(&self.program, &self.domain, i128::MAX);
        context.work += lp.take_work() + 8;
        lp.statuses().clone_into(&mut self.basis);
        let by_bounds = self.program.loosest_bound();
        match solved {
            Ok(dual_bound) => Ok(dual_bound.whole_bound().max(by_bounds)),
            Err(Failure::Unsolved) => Ok(by_bounds),
            Err(Failure::Infeasible) => Err(Failure::Infeasible),
        }
    }
}
