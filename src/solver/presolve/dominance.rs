//! Dominance: a variable is dropped if others, which take no more of any row, save as much.
//!
//! The test runs on the rows, those of rules included, so an offer that a rule demands or that a
//! rule treats better is never dropped. A replacement must have no cap beyond what its rows imply.

use crate::solver::program::{Program, wide};
use crate::stop::Stop;

/// The most replacements tried, and combinations of them, for one variable.
const MOST_CANDIDATES: usize = 256;
const MOST_COMBINATIONS: usize = 16;

pub(in crate::solver) fn dominated(program: &Program, stop: &Stop) -> Vec<usize> {
    // Dynamic programming on one row finds all this by itself, and sooner.
    if program.rows.len() == 1 {
        return Vec::new();
    }
    let is_packing: Vec<bool> =
        program.rows.lines().map(|terms| terms.iter().all(|term| term.1 > 0)).collect();
    let only_takes = |&column: &usize| {
        let terms = &program.columns[column];
        let takes = |&(row, coefficient): &(usize, i64)| {
            coefficient > 0 && !program.row_bounds[row].is_equality()
        };
        !terms.is_empty() && terms.iter().all(takes)
    };
    // Smaller first, so that every possible replacement has been judged already.
    let mut order: Vec<usize> = (0..program.column_count()).filter(only_takes).collect();
    order.sort_by_cached_key(|&column| {
        let size =
            program.columns[column].iter().fold(0_i64, |sum, term| sum.saturating_add(term.1));
        (size, program.cost[column])
    });

    let mut finder =
        Finder { program, left: vec![0; program.rows.len()], candidates: vec![], tries: 0 };
    let mut replacements_by_first_row: Vec<Vec<usize>> = vec![Vec::new(); program.rows.len()];
    let mut dominated = Vec::new();
    for (turn, column) in order.into_iter().enumerate() {
        if turn % 1024 == 1023 && stop.is_due() {
            break;
        }
        let terms = &program.columns[column];
        let caps_it = |&(row, coefficient): &(usize, i64)| {
            is_packing[row]
                && wide(coefficient, program.upper[column] + 1) > program.row_bounds[row].rhs
        };
        if finder.can_replace(column, &replacements_by_first_row) {
            dominated.push(column);
        } else if program.cost[column] < 0 && terms.iter().any(caps_it) {
            replacements_by_first_row[terms[0].0].push(column);
        }
    }
    dominated
}

struct Finder<'a> {
    program: &'a Program,
    /// For each row, what the variable under test takes and its replacements so far don't.
    left: Vec<i64>,
    candidates: Vec<usize>,
    tries: usize,
}

impl Finder<'_> {
    fn can_replace(&mut self, column: usize, by_first_row: &[Vec<usize>]) -> bool {
        let terms = &self.program.columns[column];
        terms.iter().for_each(|&(row, coefficient)| self.left[row] = coefficient);
        let mut candidates = std::mem::take(&mut self.candidates);
        candidates.clear();
        let nearby = terms.iter().flat_map(|&(row, _)| &by_first_row[row]).take(MOST_CANDIDATES);
        candidates.extend(nearby.filter(|&&other| self.fits(other)));
        candidates.sort_unstable_by_key(|&other| (self.program.cost[other], other));
        (self.candidates, self.tries) = (candidates, 0);
        let is_replaced = self.saves(-i128::from(self.program.cost[column]), 0);
        terms.iter().for_each(|&(row, _)| self.left[row] = 0);
        is_replaced
    }

    fn fits(&self, column: usize) -> bool {
        self.program.columns[column].iter().all(|&(row, coefficient)| coefficient <= self.left[row])
    }

    /// Whether candidates from `first` on can save `amount` within what is left.
    fn saves(&mut self, amount: i128, first: usize) -> bool {
        if amount <= 0 {
            return true;
        }
        for at in first..self.candidates.len() {
            let column = self.candidates[at];
            if self.tries == MOST_COMBINATIONS {
                break;
            }
            if !self.fits(column) {
                continue;
            }
            self.tries += 1;
            let terms = &self.program.columns[column];
            terms.iter().for_each(|&(row, coefficient)| self.left[row] -= coefficient);
            let is_saved = self.saves(amount + i128::from(self.program.cost[column]), at);
            terms.iter().for_each(|&(row, coefficient)| self.left[row] += coefficient);
            if is_saved {
                return true;
            }
        }
        false
    }
}
