//! The order in which to fix variables. It keeps few rows open, so that slack shows early and many
//! partial solutions come to the same state.

use crate::solver::matrix::Entry;
use crate::solver::program::Program;

/// With more rows, [`row_by_row`] takes too long.
pub(super) const MOST_ROWS: usize = 150;
/// Beginning one more row weighs as much as fixing this many more variables.
const ROW_WEIGHT: usize = 2;

/// The free variables, in groups that each finish one row. Those in no row come last.
pub(super) fn row_by_row(program: &Program, mut is_free: Vec<bool>) -> Vec<Vec<usize>> {
    let mut left: Vec<usize> = (0..program.rows.len()).collect();
    let mut is_begun = vec![false; left.len()];
    let (mut seen_in, mut visit) = (vec![0; left.len()], 0);
    let mut groups = Vec::with_capacity(left.len() + 1);
    loop {
        let free_in = |row: usize| {
            program.rows[row].iter().map(|term| term.0).filter(|&column| is_free[column])
        };
        let mut burden = |row: usize| -> usize {
            visit += 1;
            let mut is_new = |other: usize| {
                !is_begun[other] && std::mem::replace(&mut seen_in[other], visit) != visit
            };
            let mut begins = |column: usize| {
                program.columns[column].iter().filter(|term| is_new(term.0)).count()
            };
            free_in(row).map(|column| 1 + ROW_WEIGHT * begins(column)).sum()
        };
        let Some(next) = (0..left.len()).min_by_key(|&at| burden(left[at])) else { break };
        let group: Vec<usize> = free_in(left.swap_remove(next)).collect();
        for &column in &group {
            is_free[column] = false;
            program.columns[column].iter().for_each(|&(row, _)| is_begun[row] = true);
        }
        groups.push(group);
    }
    groups.push((0..program.column_count()).filter(|&column| is_free[column]).collect());
    groups
}

/// The free variables, grouped by the dearest slack among their rows. One whose rows have no slack
/// comes as soon as it lets a row close.
pub(super) fn by_price(program: &Program, is_free: &[bool]) -> Vec<Vec<usize>> {
    let price = |row: usize| program.row_bounds[row].price;
    let mut priced: Vec<usize> = (0..program.rows.len()).filter(|&row| price(row) > 0.0).collect();
    priced.sort_by(|&a, &b| price(b).total_cmp(&price(a)));
    let mut ranks = vec![None; program.column_count()];
    for (rank, &row) in priced.iter().enumerate().rev() {
        program.rows[row].iter().for_each(|&(column, _)| ranks[column] = Some(rank));
    }
    let last_rank = |terms: &[Entry]| terms.iter().filter_map(|&(column, _)| ranks[column]).max();
    let last_ranks: Vec<Option<usize>> = program.rows.lines().map(last_rank).collect();
    let mut groups = vec![Vec::new(); priced.len() + 1];
    for column in (0..program.column_count()).filter(|&column| is_free[column]) {
        let closings = program.columns[column].iter().filter_map(|&(row, _)| last_ranks[row]);
        groups[ranks[column].or(closings.min()).unwrap_or(priced.len())].push(column);
    }
    groups
}

/// How many rows are open at once, at most, in the order [`by_price`].
pub(super) fn most_open_rows(program: &Program) -> usize {
    let mut columns_seen = vec![0; program.rows.len()];
    let (mut open, mut most) = (0, 0);
    for column in by_price(program, &vec![true; program.column_count()]).concat() {
        for &(row, _) in &program.columns[column] {
            columns_seen[row] += 1;
            open += usize::from(columns_seen[row] == 1);
            most = open.max(most);
            open -= usize::from(columns_seen[row] == program.rows[row].len());
        }
    }
    most
}
