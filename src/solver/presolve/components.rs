//! Independent components: variables that share no row, directly or through others, are solved
//! apart.

use crate::disjoint_sets::DisjointSets;
use crate::solver::matrix::Matrix;
use crate::solver::program::Program;

/// Each component's columns, and its program.
pub(in crate::solver) fn split(program: Program) -> (Vec<Vec<usize>>, Vec<Program>) {
    let mut sets = DisjointSets::new(program.column_count());
    for terms in program.rows.lines() {
        terms.windows(2).for_each(|pair| sets.join(pair[0].0, pair[1].0));
    }
    let mut members: Vec<Vec<usize>> = Vec::new();
    // For each column, its component and its position there.
    let mut homes: Vec<(usize, usize)> = Vec::with_capacity(program.column_count());
    for column in 0..program.column_count() {
        let component = homes.get(sets.leader(column)).map_or(members.len(), |home| home.0);
        if component == members.len() {
            members.push(Vec::new());
        }
        homes.push((component, members[component].len()));
        members[component].push(column);
    }
    if members.len() == 1 {
        return (members, vec![program]);
    }
    let mut rows = vec![(Vec::new(), Matrix::with_capacity(0, 0)); members.len()];
    for (terms, &row_bound) in program.rows.lines().zip(&program.row_bounds) {
        let (row_bounds, matrix) = &mut rows[homes[terms[0].0].0];
        row_bounds.push(row_bound);
        matrix.push(terms.iter().map(|&(column, coefficient)| (homes[column].1, coefficient)));
    }
    let parts = members.iter().zip(rows);
    let parts =
        parts.map(|(columns, (row_bounds, rows))| program.with_columns(columns, row_bounds, rows));
    let parts = parts.collect();
    (members, parts)
}
