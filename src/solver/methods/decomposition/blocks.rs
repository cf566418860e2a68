//! Finding the few rows that join many blocks, and solving one block.

use crate::solver::log::Work;
use crate::solver::matrix::Entry;
use crate::solver::presolve::{Subproblem, Total, components};
use crate::solver::program::{Program, RowBound, RowKind, wide};
use crate::solver::search::{Context, Search};

const MOST_LINKS: usize = 6;
const FEWEST_BLOCKS: usize = 4;
/// A block that takes more than this is too hard to be solved many times.
const MOST_WORK: Work = 100_000;

/// For each linking row, the least and the most that a block may add to it.
pub(super) type Window = Vec<(i128, i128)>;

pub(super) struct Block {
    /// Its variables among the whole program's.
    pub columns: Vec<usize>,
    pub program: Program,
    /// Its terms in each linking row.
    links: Vec<Vec<Entry>>,
}

/// One solution of a block.
#[derive(Clone)]
pub(super) struct Pattern {
    pub values: Vec<i64>,
    pub cost: i64,
    /// What it adds to each linking row.
    pub totals: Vec<i64>,
}

/// The search of a block ran out of work, or its numbers are too large.
pub(super) struct GaveUp;

/// The fewest of the longest rows without which no block holds more than a third of the rest.
pub(super) fn find(whole: &Subproblem) -> Option<(Vec<usize>, Vec<Block>)> {
    let program = &whole.program;
    let mut longest: Vec<usize> = (0..program.rows.len()).collect();
    longest.sort_by_key(|&row| std::cmp::Reverse(program.rows[row].len()));
    (1..=MOST_LINKS.min(longest.len())).find_map(|count| {
        let is_kept: Vec<bool> =
            (0..longest.len()).map(|row| !longest[..count].contains(&row)).collect();
        let (members, parts) = components::split(whole.with_rows(&is_kept, &[]).program);
        let sizes = || parts.iter().map(|part| part.rows.len()).filter(|&rows| rows > 0);
        if sizes().count() < FEWEST_BLOCKS || 3 * sizes().max()? > sizes().sum() {
            return None;
        }
        let links = longest[..count].to_vec();
        let blocks = members.into_iter().zip(parts);
        let blocks =
            blocks.map(|(columns, part)| Block::new(program, &links, columns, part)).collect();
        Some((links, blocks))
    })
}

impl Block {
    fn new(whole: &Program, links: &[usize], columns: Vec<usize>, program: Program) -> Self {
        let terms_in = |&link: &usize| {
            let coefficient =
                |column: usize| whole.columns[column].iter().find(|term| term.0 == link);
            columns
                .iter()
                .enumerate()
                .filter_map(|(at, &column)| Some((at, coefficient(column)?.1)))
                .collect()
        };
        Self { links: links.iter().map(terms_in).collect(), columns, program }
    }

    pub fn pattern(&self, values: Vec<i64>) -> Result<Pattern, GaveUp> {
        let narrow =
            |sum: i128| i64::try_from(sum).ok().filter(|size| size.abs() < 1 << 60).ok_or(GaveUp);
        let total = |terms: &Vec<Entry>| {
            narrow(terms.iter().map(|term| wide(term.1, values[term.0])).sum())
        };
        let totals = self.links.iter().map(total).collect::<Result<_, _>>()?;
        Ok(Pattern { cost: narrow(self.program.cost_of(&values))?, totals, values })
    }

    /// The window that holds all its solutions.
    pub fn widest_window(&self) -> Window {
        let extremes = |terms: &Vec<Entry>| {
            let each = || terms.iter().map(|term| wide(term.1, self.program.upper[term.0]));
            (each().map(|extreme| extreme.min(0)).sum(), each().map(|extreme| extreme.max(0)).sum())
        };
        self.links.iter().map(extremes).collect()
    }

    /// The solution within the window for which `scale * cost + prices · totals` is least, unless
    /// that is above `most`.
    pub fn cheapest(
        &self,
        (scale, prices): (i64, &[i64]),
        window: &Window,
        most: i128,
        context: &mut Context,
    ) -> Result<Option<Pattern>, GaveUp> {
        let Program { cost, row_bounds, rows, .. } = &self.program;
        let mut cost: Vec<i128> = cost.iter().map(|&cost| wide(cost, scale)).collect();
        let (mut row_bounds, mut rows) = (row_bounds.clone(), rows.clone());
        row_bounds.iter_mut().for_each(|row_bound| row_bound.price = 0.0);
        for ((terms, &price), &(low, high)) in self.links.iter().zip(prices).zip(window) {
            terms
                .iter()
                .for_each(|&(column, coefficient)| cost[column] += wide(coefficient, price));
            for (sign, rhs) in [(1, high), (-1, -low)] {
                row_bounds.push(RowBound::new(rhs, RowKind::Inequality));
                rows.push(terms.iter().map(|&(column, coefficient)| (column, sign * coefficient)));
            }
        }
        let mut program =
            self.program.with_columns(&Vec::from_iter(0..cost.len()), row_bounds, rows);
        program.cost = cost
            .into_iter()
            .map(|each| each.try_into().or(Err(GaveUp)))
            .collect::<Result<_, _>>()?;
        if !program.is_within_reach() {
            return Err(GaveUp);
        }
        context.work += 10 + program.rows.entry_count() as Work / 10;
        let Ok(sub) = Subproblem::whole(program).presolved() else { return Ok(None) };
        let ceiling = sub.embedding.below(Total(most.saturating_add(1)));
        let mut search = Search::nested(sub.program, ceiling, context);
        context.work += search.advance(MOST_WORK);
        if !search.is_finished() {
            return Err(GaveUp);
        }
        search.best_values().map(|values| self.pattern(sub.embedding.lift(values))).transpose()
    }
}
