//! Finding the *links* of a program: rows `x <= most * y`, where the *switch* `y` is 0 or 1.
//!
//! A switch can have a switch of its own, so the links form a forest. Each tree is a *block*, such
//! as a seller's order with all that is bought there.

use crate::disjoint_sets::DisjointSets;
use crate::solver::program::Program;

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub row: usize,
    pub switch: usize,
    pub most: i64,
}

pub(super) struct Links {
    /// For each column, the link to its switch.
    pub of: Vec<Option<Link>>,
    pub is_switch: Vec<bool>,
    /// All columns. Each switch comes just before the columns below it.
    pub order: Vec<usize>,
    /// The rows that are no links.
    pub other_rows: Vec<usize>,
    /// Those of them that lie in more than one block, as a product's row does.
    pub joining_rows: Vec<usize>,
    /// Whether every column has a link, and every other row joins blocks.
    pub is_plain: bool,
}

/// The column that the row ties to a switch, if it has that form.
pub(super) fn as_link(program: &Program, row: usize) -> Option<(usize, Link)> {
    let (column, (switch, coefficient)) = match program.rows[row] {
        [(column, 1), other] | [other, (column, 1)] => (column, other),
        _ => return None,
    };
    let row_bound = &program.row_bounds[row];
    let is_link = coefficient < 0
        && program.upper[switch] == 1
        && row_bound.rhs == 0
        && !row_bound.is_equality();
    is_link.then_some((column, Link { row, switch, most: -coefficient }))
}

impl Links {
    pub fn new(program: &Program) -> Self {
        let column_count = program.column_count();
        let (mut of, mut below) = (vec![None; column_count], vec![Vec::new(); column_count]);
        let (mut blocks, mut other_rows) = (DisjointSets::new(column_count), Vec::new());
        for row in 0..program.rows.len() {
            match as_link(program, row) {
                Some((column, link))
                    if of[column].is_none()
                        && blocks.leader(column) != blocks.leader(link.switch) =>
                {
                    blocks.join(column, link.switch);
                    below[link.switch].push(column);
                    of[column] = Some(link);
                }
                _ => other_rows.push(row),
            }
        }

        let mut waiting: Vec<usize> =
            (0..column_count).filter(|&column| of[column].is_none()).collect();
        let mut order = Vec::with_capacity(column_count);
        while let Some(column) = waiting.pop() {
            order.push(column);
            waiting.extend(&below[column]);
        }
        let joins_blocks = |row: &usize| {
            let mut pairs = program.rows[*row].windows(2);
            pairs.any(|pair| blocks.leader(pair[0].0) != blocks.leader(pair[1].0))
        };
        let joining_rows: Vec<usize> = other_rows.iter().copied().filter(joins_blocks).collect();
        let is_switch: Vec<bool> = below.iter().map(|columns| !columns.is_empty()).collect();
        let is_plain = joining_rows.len() == other_rows.len()
            && (0..column_count).all(|column| is_switch[column] || of[column].is_some());
        Self { of, is_switch, order, other_rows, joining_rows, is_plain }
    }
}
