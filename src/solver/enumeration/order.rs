//! The order in which to fix variables: row by row, keeping few rows half done, so that slack
//! shows early and many partial solutions come to the same state.

use crate::solver::program::{Program, RowKind};

/// The rows, cuts aside, in the order in which to finish them.
pub(super) fn rows(program: &Program, is_free: &[bool]) -> Vec<usize> {
    let mut left: Vec<usize> = (0..program.rows.len()).filter(|&row| program.heads[row].kind != RowKind::Cut).collect();
    let mut is_free = is_free.to_vec();
    let mut is_begun: Vec<bool> = program.heads.iter().map(|head| head.kind == RowKind::Cut).collect();
    let mut seen_in = vec![0; program.rows.len()];
    let (mut order, mut visit) = (Vec::with_capacity(left.len()), 0);
    let cw = crate::solver::tune("ocw", 0.5);
    while !left.is_empty() {
        let mut burden = |row: usize| {
            visit += 1;
            let mut burden = 0.0;
            for &(column, _) in program.rows[row].iter().filter(|term| is_free[term.0]) {
                burden += cw;
                for &(other, _) in &program.columns[column] {
                    if !is_begun[other] && std::mem::replace(&mut seen_in[other], visit) != visit {
                        burden += 1.0;
                    }
                }
            }
            (burden * 100.0) as u64
        };
        let next = (0..left.len()).min_by_key(|&at| burden(left[at])).unwrap_or(0);
        let row = left.swap_remove(next);
        for &(column, _) in &program.rows[row] {
            if std::mem::take(&mut is_free[column]) {
                program.columns[column].iter().for_each(|&(other, _)| is_begun[other] = true);
            }
        }
        order.push(row);
    }
    order
}
