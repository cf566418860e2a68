//! The order in which to fix variables: row by row, keeping few rows half done, so that slack
//! shows early and many partial solutions come to the same state.

use crate::solver::program::Program;

/// Beginning one more row weighs as much as fixing this many more variables.
const ROW_WEIGHT: usize = 2;

/// The free variables, in groups that each finish one row. Those in no row come last.
pub(super) fn groups(program: &Program, mut is_free: Vec<bool>) -> Vec<Vec<usize>> {
    let mut left: Vec<usize> = (0..program.rows.len()).collect();
    let mut is_begun = vec![false; left.len()];
    let (mut seen_in, mut visit) = (vec![0; left.len()], 0);
    let mut groups = Vec::with_capacity(left.len() + 1);
    loop {
        let free_in =
            |row: usize| program.rows[row].iter().map(|term| term.0).filter(|&it| is_free[it]);
        let mut burden = |row: usize| -> usize {
            visit += 1;
            let mut is_new = |other: usize| {
                !is_begun[other] && std::mem::replace(&mut seen_in[other], visit) != visit
            };
            let mut begins =
                |column: usize| program.columns[column].iter().filter(|it| is_new(it.0)).count();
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
