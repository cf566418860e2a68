//! The [`Link`]s of a program.
//!
//! A switch can have a switch of its own, so the links form a forest. Each tree is a *block*, such
//! as a seller's order with all that is bought there.

use crate::disjoint_sets::DisjointSets;
use crate::solver::program::{Link, Program};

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

impl Links {
    pub fn new(program: &Program) -> Self {
        let column_count = program.column_count();
        let (mut of, mut below) = (vec![None; column_count], vec![Vec::new(); column_count]);
        let (mut blocks, mut other_rows) = (DisjointSets::new(column_count), Vec::new());
        for row in 0..program.rows.len() {
            match program.as_link(row) {
                Some((column, link))
                    if of[column].is_none() && !blocks.are_joined(column, link.switch) =>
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
            pairs.any(|pair| !blocks.are_joined(pair[0].0, pair[1].0))
        };
        let joining_rows: Vec<usize> = other_rows.iter().copied().filter(joins_blocks).collect();
        let is_switch: Vec<bool> = below.iter().map(|columns| !columns.is_empty()).collect();
        let is_plain = joining_rows.len() == other_rows.len()
            && (0..column_count).all(|column| is_switch[column] || of[column].is_some());
        Self { of, is_switch, order, other_rows, joining_rows, is_plain }
    }
}
