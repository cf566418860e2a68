//! Colour refinement: columns that a symmetry could exchange keep the same colour.
//!
//! A colour is a hash of all that is known of a column or a row. Each round adds the colours of its
//! neighbours. Colours only suggest a symmetry, so a collision can do no harm.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::solver::matrix::Matrix;
use crate::solver::program::Program;

/// Along a chain of rows, each round would tell only two more columns apart.
const MOST_ROUNDS: usize = 20;

pub(super) type Colour = u64;

/// Unlike the plain hash, its results can be added up without cancelling.
fn colour_of(facts: impl Hash) -> Colour {
    fastrand::Rng::with_seed(FxBuildHasher.hash_one(facts)).u64(..)
}

#[derive(Clone)]
pub(super) struct Colouring {
    pub columns: Vec<Colour>,
    rows: Vec<Colour>,
    /// How many columns have each colour.
    sizes: FxHashMap<Colour, usize>,
    /// How many rounds its last refinement took.
    pub rounds: usize,
}

impl Colouring {
    pub fn new(program: &Program) -> Self {
        let columns = program.cost.iter().zip(&program.upper).map(colour_of).collect();
        let rows = program.row_bounds.iter().map(|it| colour_of((it.rhs, it.is_equality())));
        Self { columns, rows: rows.collect(), sizes: FxHashMap::default(), rounds: 0 }
            .refined(program)
    }

    /// What follows once this column has a colour of its own.
    pub fn with_marked(&self, program: &Program, column: usize) -> Self {
        let mut marked = self.clone();
        marked.columns[column] = colour_of(self.columns[column]);
        marked.refined(program)
    }

    /// How many columns look like this one.
    pub fn size_of_class(&self, column: usize) -> usize {
        self.sizes[&self.columns[column]]
    }

    pub fn columns_of(&self, colour: Colour) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(move |&column| self.columns[column] == colour)
    }

    /// Whether a permutation of the columns could turn one into the other.
    pub fn is_like(&self, other: &Self) -> bool {
        self.sizes == other.sizes
    }

    fn refined(mut self, program: &Program) -> Self {
        for round in 1..=MOST_ROUNDS {
            recolour(&mut self.rows, &program.rows, &self.columns);
            recolour(&mut self.columns, &program.columns, &self.rows);
            let classes = self.sizes.len();
            self.sizes.clear();
            self.columns.iter().for_each(|&colour| *self.sizes.entry(colour).or_default() += 1);
            self.rounds = round;
            if [classes, self.columns.len()].contains(&self.sizes.len()) {
                break;
            }
        }
        self
    }
}

fn recolour(colours: &mut [Colour], lines: &Matrix, neighbours: &[Colour]) {
    for (colour, terms) in colours.iter_mut().zip(lines.lines()) {
        let seen = terms.iter().map(|&(at, coefficient)| colour_of((neighbours[at], coefficient)));
        *colour = colour_of((*colour, seen.fold(0, Colour::wrapping_add)));
    }
}
