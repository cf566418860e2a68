//! The optimal basis, recovered from microlp's values, and the duals and the point that it gives.

use super::certificate::{Certificate, ONE, reduced_cost, to_fixed, to_float};
use super::factor::Factor;
use crate::solver::matrix::{Entry, Matrix};
use crate::solver::program::Program;
use crate::stop::Stop;

/// Duals are corrected until their error can move the bound by no more than this.
const HARMLESS_ERROR: f64 = 1e-5;
const MOST_CORRECTIONS: usize = 3;

/// What the values of a solved relaxation show.
pub(super) struct Vertex {
    /// For each variable, the bound that it rests on, if any.
    pub resting: Vec<Option<i64>>,
    /// For each row, its slack relative to its coefficients.
    pub slacks: Vec<f64>,
    /// The duals of the rows that are not tight.
    pub known_duals: Vec<i128>,
}

/// The variables that rest on no bound, and as many tight rows, which fix their values.
pub(in crate::solver) struct Basis {
    pub columns: Vec<usize>,
    pub rows: Vec<usize>,
    pub resting: Vec<Option<i64>>,
    /// For each row of the program, its position in `rows`.
    positions: Vec<Option<usize>>,
    factor: Factor,
}

impl Basis {
    pub(super) fn new(program: &Program, vertex: &Vertex, stop: &Stop) -> Option<Self> {
        let Vertex { resting, slacks, .. } = vertex;
        let columns: Vec<usize> =
            (0..program.width()).filter(|&it| resting[it].is_none()).collect();
        let mut rows: Vec<usize> = (0..slacks.len()).collect();
        if columns.len() < rows.len() {
            rows.select_nth_unstable_by(columns.len(), |&a, &b| {
                slacks[a].abs().total_cmp(&slacks[b].abs())
            });
        }
        let mut rows = rows.get(..columns.len())?.to_vec();
        rows.sort_unstable();
        let mut positions = vec![None; slacks.len()];
        rows.iter().enumerate().for_each(|(position, &row)| positions[row] = Some(position));
        let entries = columns.iter().map(|&column| program.columns[column].len()).sum();
        let mut matrix = Matrix::with_capacity(columns.len(), entries);
        for &column in &columns {
            matrix.push(in_tight_rows(&program.columns[column], &positions));
        }
        Some(Self {
            factor: Factor::new(matrix, stop)?,
            columns,
            rows,
            resting: resting.clone(),
            positions,
        })
    }

    /// The bound from `duals`, once those of the tight rows are set to give each basic variable a
    /// reduced cost of 0. Exact residuals correct what the floats got wrong.
    pub(super) fn certify(
        &self,
        program: &Program,
        cost: &[i64],
        mut duals: Vec<i128>,
    ) -> Option<Certificate> {
        for _ in 0..=MOST_CORRECTIONS {
            let (mut errors, mut harm) = (Vec::with_capacity(self.columns.len()), 0.0);
            for &column in &self.columns {
                let own = i128::from(cost[column]) * ONE;
                let error = to_float(reduced_cost(own, &program.columns[column], &duals)?);
                harm += error.abs() * program.upper[column] as f64;
                errors.push(error);
            }
            if harm < HARMLESS_ERROR {
                break;
            }
            for (&row, change) in self.rows.iter().zip(self.factor.solve_transposed(&errors)) {
                duals[row] = duals[row].checked_sub(to_fixed(change))?;
            }
        }
        Certificate::new(program, cost, duals)
    }

    /// The values at this basis, with the rows at their true limits.
    pub(super) fn point(&self, program: &Program) -> Vec<f64> {
        let values = self.resting_values();
        let mut point: Vec<f64> = values.iter().map(|&value| value as f64).collect();
        let changes = self.changes_to_meet(&program.slacks(&values));
        self.columns.iter().zip(changes).for_each(|(&column, value)| point[column] = value);
        point
    }

    /// How the basic variables must move to take up these slacks in the tight rows.
    pub fn changes_to_meet(&self, slacks: &[i128]) -> Vec<f64> {
        self.factor.solve(&self.rows.iter().map(|&row| slacks[row] as f64).collect::<Vec<_>>())
    }

    /// The weights on the tight rows whose sum holds no other basic variable than this one.
    pub fn weights_for(&self, column: usize) -> Vec<f64> {
        let unit: Vec<f64> = self.columns.iter().map(|&basic| f64::from(basic == column)).collect();
        self.factor.solve_transposed(&unit)
    }

    /// A variable's coefficients in the tight rows, by position in `rows`.
    pub fn tight_terms<'a>(
        &'a self,
        program: &'a Program,
        column: usize,
    ) -> impl Iterator<Item = Entry> + Clone + 'a {
        in_tight_rows(&program.columns[column], &self.positions)
    }

    /// The values of the variables at a bound, and 0 for the basic ones.
    pub fn resting_values(&self) -> Vec<i64> {
        self.resting.iter().map(|bound| bound.unwrap_or(0)).collect()
    }
}

fn in_tight_rows<'a>(
    terms: &'a [Entry],
    positions: &'a [Option<usize>],
) -> impl Iterator<Item = Entry> + Clone + 'a {
    terms.iter().filter_map(|&(row, size)| Some((positions[row]?, size)))
}
