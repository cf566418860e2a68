//! A relaxation's basic variables, and as many tight rows, which fix their values.

use crate::solver::lp::Relaxation;
use crate::solver::lp::simplex::{BasisStatus, Factor, Sparse};
use crate::solver::matrix::{Entry, Matrix};
use crate::solver::program::Program;
use crate::stop::Stop;

pub(super) struct Basis {
    pub columns: Vec<usize>,
    pub rows: Vec<usize>,
    /// The values of the nonbasic variables, and 0 for the basic ones.
    pub resting: Vec<i64>,
    /// For each row of the program, its position in `rows`.
    positions: Vec<Option<usize>>,
    factor: Factor,
    /// The column that each entry of a solve belongs to.
    solved: Vec<usize>,
}

impl Basis {
    /// `None` if it is singular.
    pub fn new(program: &Program, relaxation: &Relaxation) -> Option<Self> {
        let (column_statuses, row_statuses) = relaxation.statuses.split_at(program.column_count());
        let rows: Vec<usize> = (0..row_statuses.len())
            .filter(|&row| row_statuses[row] != BasisStatus::Basic)
            .collect();
        let mut positions = vec![None; row_statuses.len()];
        rows.iter().enumerate().for_each(|(position, &row)| positions[row] = Some(position));
        let resting = column_statuses.iter().zip(&program.upper);
        let mut basis = Self {
            columns: relaxation.basic_columns().collect(),
            resting: resting
                .map(|(&status, &upper)| if status == BasisStatus::Upper { upper } else { 0 })
                .collect(),
            rows,
            positions,
            factor: Factor::default(),
            solved: Vec::new(),
        };
        let row_count = basis.rows.len();
        let mut matrix = Matrix::with_capacity(row_count, row_count);
        for &column in &basis.columns {
            matrix.push(
                basis
                    .tight_terms(program, column)
                    .map(|(at, coefficient)| (at, coefficient as f64)),
            );
        }
        let all: Vec<usize> = (0..matrix.len()).collect();
        let variables;
        (basis.factor, variables) =
            Factor::new(&matrix, &all, vec![true; row_count], &Stop::default());
        let solved = variables.into_iter().map(|at| basis.columns.get(at).copied());
        basis.solved = solved.collect::<Option<_>>()?;
        Some(basis)
    }

    /// A variable's coefficients in the tight rows, by position in `rows`.
    pub fn tight_terms<'a>(
        &'a self,
        program: &'a Program,
        column: usize,
    ) -> impl Iterator<Item = Entry> + Clone + 'a {
        program.columns[column]
            .iter()
            .filter_map(|&(row, coefficient)| Some((self.positions[row]?, coefficient)))
    }

    /// How each basic variable must move to take up these slacks in the tight rows.
    pub fn changes_to_meet(&self, slacks: &[i128]) -> impl Iterator<Item = (usize, f64)> {
        let mut changes = Sparse::new(self.rows.len());
        for (&row, &position) in self.rows.iter().zip(self.factor.positions()) {
            changes.add(position, slacks[row] as f64);
        }
        self.factor.solve(&mut changes);
        self.solved.iter().copied().zip(changes.values)
    }
}
