//! Finding a *symmetry*: a permutation of the columns that leaves the program as it is.
//!
//! Two colourings are refined side by side, and a column of each is marked, until they differ only in
//! columns whose colour is unique. That suggests a permutation, which is then checked in integers.

use rustc_hash::{FxHashMap, FxHashSet};

use super::colouring::Colouring;
use crate::solver::log::Work;
use crate::solver::matrix::Entry;
use crate::solver::program::Program;
use crate::stop::Stop;

/// The coefficients that are recoloured in one unit of work.
const ENTRIES_A_UNIT: usize = 150;
/// Each level holds two colourings.
const MOST_LEVELS: usize = 64;

/// A row with its terms in order.
#[derive(PartialEq, Eq, Hash)]
struct SortedRow {
    terms: Vec<Entry>,
    rhs: i128,
    is_equality: bool,
}

impl SortedRow {
    fn new(program: &Program, row: usize, image: impl Fn(usize) -> usize) -> Self {
        let mut terms =
            Vec::from_iter(program.rows[row].iter().map(|term| (image(term.0), term.1)));
        terms.sort_unstable();
        let row_bound = &program.row_bounds[row];
        Self { terms, rhs: row_bound.rhs, is_equality: row_bound.is_equality() }
    }
}

pub(super) struct Finder<'a> {
    program: &'a Program,
    /// Filled in for the first check.
    rows: FxHashSet<SortedRow>,
    pub work: Work,
    budget: Work,
    stop: &'a Stop,
}

impl<'a> Finder<'a> {
    pub fn new(program: &'a Program, budget: Work, stop: &'a Stop) -> Self {
        Self { program, rows: FxHashSet::default(), work: 0, budget, stop }
    }

    pub fn can_go_on(&self) -> bool {
        self.work < self.budget && !self.stop.is_due()
    }

    pub fn first_colouring(&mut self) -> Colouring {
        self.counted(Colouring::new(self.program))
    }

    pub fn mark(&mut self, colouring: &Colouring, column: usize) -> Colouring {
        self.counted(colouring.with_marked(self.program, column))
    }

    fn counted(&mut self, colouring: Colouring) -> Colouring {
        let entries = self.program.rows.entry_count() + 2 * self.program.column_count();
        self.work += (colouring.rounds * entries / ENTRIES_A_UNIT) as Work + 1;
        colouring
    }

    /// A symmetry that takes each column to one of the same colour in `to`, as each column's image.
    pub fn symmetry(&mut self, from: &Colouring, to: &Colouring) -> Option<Vec<usize>> {
        self.search(from, to, MOST_LEVELS)
    }

    fn search(&mut self, from: &Colouring, to: &Colouring, levels: usize) -> Option<Vec<usize>> {
        if !from.is_like(to) {
            return None;
        }
        let all = 0..self.program.column_count();
        let moving = Vec::from_iter(all.clone().filter(|&at| from.columns[at] != to.columns[at]));
        let Some(&unsure) = moving.iter().find(|&&at| from.size_of_class(at) > 1) else {
            let by_colour = FxHashMap::from_iter(moving.iter().map(|&at| (to.columns[at], at)));
            let mut images = Vec::from_iter(all);
            for at in moving {
                images[at] = *by_colour.get(&from.columns[at])?;
            }
            return self.is_a_symmetry(&images).then_some(images);
        };
        let (levels, marked) = (levels.checked_sub(1)?, self.mark(from, unsure));
        for image in to.columns_of(from.columns[unsure]) {
            let other = self.can_go_on().then(|| self.mark(to, image))?;
            if let Some(images) = self.search(&marked, &other, levels) {
                return Some(images);
            }
        }
        None
    }

    fn is_a_symmetry(&mut self, images: &[usize]) -> bool {
        let program = self.program;
        if self.rows.is_empty() {
            self.rows
                .extend((0..program.rows.len()).map(|row| SortedRow::new(program, row, |at| at)));
        }
        self.work += (4 * program.rows.entry_count() / ENTRIES_A_UNIT) as Work;
        let facts = |column: usize| (program.cost[column], program.upper[column]);
        let is_kept =
            |row: usize| self.rows.contains(&SortedRow::new(program, row, |at| images[at]));
        FxHashSet::from_iter(images).len() == images.len()
            && images.iter().enumerate().all(|(column, &image)| facts(column) == facts(image))
            && (0..program.rows.len()).all(is_kept)
    }
}
