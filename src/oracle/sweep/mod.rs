//! The least subtotal by one sweep over the items, dearest first.
//!
//! The best way to group an offer's items into uses is in order of price. So all that matters, as
//! the items go by, is how full each offer's current use is. The table has a cell for each
//! combination of those fill levels, over the offers that have had an item and have more to come.
//! Under one "3 for 2" it has three cells, however long the basket is.

mod levels;

use std::cmp::Reverse;

use self::levels::{Levels, Transition};
use super::budget::{Budget, Need, Skip};
use super::question::{Group, Question, Wanted};

/// No plan reaches the cell. Two such numbers can be added.
const NONE: i64 = i64::MAX / 2;
/// What one pass over a part of the table takes besides its cells.
const PASS_STEPS: u128 = 6;

/// One product of the basket, with the offers that can take it.
struct Line {
    wanted: Wanted,
    /// Each offer, and what taking one item does to its level.
    takers: Vec<(usize, Vec<Transition>)>,
    /// The offers whose first product this is, and those whose last.
    opening: Vec<usize>,
    closing: Vec<usize>,
}

pub(super) struct Sweep {
    lines: Vec<Line>,
    /// For each level of each offer, whether its uses are full there.
    is_full: Vec<Vec<bool>>,
}

impl Sweep {
    /// `None` unless the method suits the offers, fits the budget, and takes fewer steps than
    /// `to_beat`.
    pub fn new(
        question: Question,
        group: &Group,
        to_beat: u128,
        budget: &mut Budget,
    ) -> Result<Option<(Self, Need)>, Skip> {
        if question.allows_extra
            || !group.offers.iter().all(|offer| levels::suits(question, group, offer))
        {
            return Ok(None);
        }
        let mut sweep = Self::without_levels(group);
        let is_worth_it =
            |need: Need, budget: &Budget| need.steps < to_beat && budget.allow(need).is_ok();
        // Listing the levels takes a while, so this first sizes it up with a guess that is low.
        let mut sizes: Vec<usize> = group.offers.iter().map(levels::items_in_a_use).collect();
        if !is_worth_it(sweep.need(&sizes), budget) {
            return Ok(None);
        }
        let mut all_levels: Vec<Levels> =
            group.offers.iter().map(|offer| Levels::new(group, offer)).collect();
        for Line { wanted, takers, .. } in &mut sweep.lines {
            for (offer, transitions) in takers {
                let Some(found) = all_levels[*offer].advance(question, *wanted, budget)? else {
                    return Ok(None);
                };
                *transitions = found;
            }
        }
        sweep.is_full = all_levels.iter().map(Levels::are_full).collect();
        sizes = sweep.is_full.iter().map(Vec::len).collect();
        let need = sweep.need(&sizes);
        Ok(is_worth_it(need, budget).then_some((sweep, need)))
    }

    fn without_levels(group: &Group) -> Self {
        let line = |&wanted| Line { wanted, takers: vec![], opening: vec![], closing: vec![] };
        let mut lines: Vec<Line> = group.wanted.iter().map(line).collect();
        let order = |position: &usize| (Reverse(group.wanted[*position].price), *position);
        for (offer, usable) in group.offers.iter().enumerate() {
            let mut positions: Vec<usize> =
                usable.products().flat_map(|product| group.position(product)).collect();
            positions.sort_unstable_by_key(order);
            positions.dedup();
            positions.iter().for_each(|&at| lines[at].takers.push((offer, Vec::new())));
            lines[positions[0]].opening.push(offer);
            lines[positions[positions.len() - 1]].closing.push(offer);
        }
        lines.sort_by_key(|line| Reverse(line.wanted.price));
        Self { lines, is_full: Vec::new() }
    }

    /// What it takes if the offers have this many levels.
    fn need(&self, sizes: &[usize]) -> Need {
        let (mut need, mut cells) = (Need::default(), 1_u128);
        for line in &self.lines {
            let grown = line
                .opening
                .iter()
                .try_fold(cells, |all, &offer| all.checked_mul(sizes[offer] as u128));
            let Some(grown) = grown.filter(|&size| size < 1 << 40) else {
                return Need { steps: u128::MAX, bytes: u128::MAX };
            };
            let mut steps = grown + PASS_STEPS;
            for (offer, transitions) in &line.takers {
                let size = sizes[*offer] as u128;
                steps += (2 * grown / size + PASS_STEPS) * size.max(transitions.len() as u128);
            }
            steps = steps.saturating_mul(line.wanted.count as u128);
            need = need.then(Need { steps, bytes: 2 * grown * size_of::<i64>() as u128 });
            cells = line.closing.iter().fold(grown, |all, &offer| all / sizes[offer] as u128);
        }
        need
    }

    pub fn least_subtotal(self, budget: &mut Budget) -> Result<i128, Skip> {
        // The open offers, each with its number of levels. The first varies fastest in the table.
        let mut open: Vec<(usize, usize)> = Vec::new();
        let (mut table, mut next) = (vec![0], Vec::new());
        for line in &self.lines {
            for &offer in &line.opening {
                open.push((offer, self.is_full[offer].len()));
                table.resize(table.len() * self.is_full[offer].len(), NONE);
            }
            for _ in 0..line.wanted.count {
                next.clear();
                next.extend(table.iter().map(|cost| (cost + line.wanted.price).min(NONE)));
                budget.spend(table.len())?;
                for (offer, transitions) in &line.takers {
                    let (stride, size) = (stride_of(&open, *offer), self.is_full[*offer].len());
                    budget.spend(2 * table.len() / size * transitions.len())?;
                    for (before, after) in
                        table.chunks(stride * size).zip(next.chunks_mut(stride * size))
                    {
                        for &Transition { from, to, cost } in transitions {
                            improve(
                                &mut after[to * stride..][..stride],
                                &before[from * stride..],
                                cost,
                            );
                        }
                    }
                }
                std::mem::swap(&mut table, &mut next);
            }
            for &offer in &line.closing {
                table = self.without(offer, stride_of(&open, offer), &table);
                open.retain(|entry| entry.0 != offer);
            }
        }
        Ok(table[0].into())
    }

    /// The table without this offer's levels, of which only the full ones count.
    fn without(&self, offer: usize, stride: usize, table: &[i64]) -> Vec<i64> {
        let is_full = &self.is_full[offer];
        let mut smaller = vec![NONE; table.len() / is_full.len()];
        for (before, after) in table.chunks(stride * is_full.len()).zip(smaller.chunks_mut(stride))
        {
            for level in (0..is_full.len()).filter(|&level| is_full[level]) {
                improve(after, &before[level * stride..], 0);
            }
        }
        smaller
    }
}

/// How far apart the cells for two neighbouring levels of the offer are.
fn stride_of(open: &[(usize, usize)], offer: usize) -> usize {
    open.iter().take_while(|entry| entry.0 != offer).map(|entry| entry.1).product()
}

fn improve(cells: &mut [i64], sources: &[i64], cost: i64) {
    for (cell, source) in cells.iter_mut().zip(sources) {
        // No source is above `NONE`, and no cost near it.
        *cell = source.wrapping_add(cost).min(*cell);
    }
}
