//! What it costs to use a column at all: its own reduced cost, and those of the switches above it.
//!
//! A column whose *penalty* exceeds the gap is fixed at 0. Those with the least form a *core*, a
//! small program that mostly holds a very good solution.

use super::links::Links;
use crate::solver::domain::{Domain, Empty};
use crate::solver::lp::DualBound;
use crate::solver::program::{Program, wide};

/// A core can meet each joining row this many times over.
const SPARE_SUPPLY: i128 = 3;

pub(super) struct Penalties<'a> {
    program: &'a Program,
    links: &'a Links,
    /// By column, in fixed point.
    amounts: Vec<i128>,
}

impl<'a> Penalties<'a> {
    /// `domain` is the one that the bound is for.
    pub fn new(program: &'a Program, links: &'a Links, domain: &Domain, bound: &DualBound) -> Self {
        let mut amounts = vec![0_i128; program.column_count()];
        for &column in links.order.iter().filter(|&&column| domain.lower[column] == 0) {
            let above = links.of[column].map_or(0, |link| amounts[link.switch]);
            amounts[column] = above.saturating_add(bound.reduced[column].max(0));
        }
        Self { program, links, amounts }
    }

    /// Fixes the columns at 0 whose penalty is more than the gap.
    pub fn fix(&self, domain: &mut Domain, gap: i128) -> Result<(), Empty> {
        let mut too_dear = (0..self.amounts.len()).filter(|&column| self.amounts[column] > gap);
        too_dear.try_for_each(|column| domain.narrow(self.program, column, 0, 0))
    }

    /// The domain with about `size` linked columns left free, and those of the best solution.
    pub fn core(&self, domain: &Domain, size: usize, best: Option<&[i64]>) -> Domain {
        let (program, links) = (self.program, self.links);
        let mut needs = vec![0; program.rows.len()];
        let mut ranked = Vec::new();
        for &row in &links.joining_rows {
            needs[row] = SPARE_SUPPLY * program.row_bounds[row].rhs.abs();
            ranked.extend(program.rows[row].iter().map(|term| term.0));
        }
        ranked.retain(|&column| links.of[column].is_some() && domain.range(column) > 0);
        ranked.sort_unstable_by_key(|&column| (self.amounts[column], column));
        ranked.dedup();

        let mut is_kept = vec![false; program.column_count()];
        for (rank, &column) in ranked.iter().enumerate() {
            let terms = &program.columns[column];
            if rank < size || terms.iter().any(|&(row, _)| needs[row] > 0) {
                is_kept[column] = true;
                for &(row, coefficient) in terms {
                    needs[row] -= wide(coefficient.abs(), domain.upper[column]).min(needs[row]);
                }
            }
        }
        for &column in links.order.iter().rev() {
            is_kept[column] |= best.is_some_and(|values| values[column] > 0);
            if let Some(link) = links.of[column] {
                is_kept[link.switch] |= is_kept[column];
            }
        }

        let mut core = domain.clone();
        let switches = (0..program.column_count()).filter(|&column| links.is_switch[column]);
        for column in ranked.into_iter().chain(switches).filter(|&column| !is_kept[column]) {
            core.cap(program, column, 0);
        }
        core
    }
}
