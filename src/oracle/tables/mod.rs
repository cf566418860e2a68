//! The lowest price under fixed bundles and mix-and-match, by dense tables over item counts.

mod layers;
mod moves;
mod table;
mod totals;

use self::layers::Layering;
use self::moves::{Effect, Moves};
use self::table::{Cell, Shape};
use self::totals::Totals;
use super::budget::{Budget, Need, Skip};
use super::question::{Group, Question};
use super::rules::Rules;
use crate::shop::Quantity;

/// No memory holds a table with more cells.
const MOST_CELLS: u128 = 1 << 40;

pub(super) struct Tables {
    groups: Vec<Moves>,
    allows_extra: bool,
    /// No plan that could be the answer costs more than this.
    dearest: i128,
}

impl Tables {
    /// Also returns what it needs, at the least where rules add tables. `None` if the offers don't
    /// suit it, or no memory could hold it.
    pub fn new(
        question: Question,
        groups: &[Group],
        rules: &Rules,
        budget: &Budget,
    ) -> Option<(Self, Need)> {
        // A rule over everything has an effect on every move.
        let general = [Quantity::AllOffers, Quantity::AllUsed, Quantity::AllSingles];
        let effects: usize = general.iter().map(|&quantity| rules.mentions(quantity).len()).sum();
        let moves: usize = groups.iter().map(|group| group.wanted.len() + group.offers.len()).sum();
        let effect_bytes = 2 * moves * effects * size_of::<Effect>();
        if groups.iter().any(|group| group.combinations() > MOST_CELLS)
            || budget.hold(effect_bytes).is_err()
        {
            return None;
        }
        let all_moves = groups.iter().map(|group| Moves::new(question, group, rules));
        let all_moves: Vec<Moves> = all_moves.collect::<Option<_>>()?;
        let dearest = match rules.len() {
            0 => groups.iter().map(Group::regular_price).sum(),
            _ => all_moves.iter().map(Moves::dearest).fold(0, i128::saturating_add),
        };
        let (allows_extra, cell_bytes) = (question.allows_extra, cell_bytes(dearest));
        let mut need = Need::default();
        for moves in &all_moves {
            let shape = Shape::new(&moves.counts, allows_extra, cell_bytes);
            let passes = moves.list.iter().map(|step| step.least_steps(&shape));
            let steps = passes.fold(shape.steps_to_allocate(), u128::saturating_add);
            need = need.then(Need { steps, bytes: shape.working_bytes() as u128 });
        }
        Some((Self { groups: all_moves, allows_extra, dearest }, need))
    }

    /// The lowest price, or `None` if no plan meets the rules that it was made with.
    pub fn lowest_price(self, rules: &Rules, budget: &mut Budget) -> Result<Option<i64>, Skip> {
        match cell_bytes(self.dearest) {
            2 => self.fill::<i16>(rules, budget),
            4 => self.fill::<i32>(rules, budget),
            _ => self.fill::<i64>(rules, budget),
        }
    }

    fn fill<C: Cell>(self, rules: &Rules, budget: &mut Budget) -> Result<Option<i64>, Skip> {
        let totals = Totals::new(rules, &self.groups, self.dearest)?;
        let mut layering = Layering::<C>::new(totals, budget, self.allows_extra);
        self.groups.iter().try_for_each(|group| layering.buy(group))?;
        match layering.lowest_price() {
            // A plan too dear for a cell looks like no plan.
            None if self.dearest >= i64::NONE.into() => Err(Skip::Amounts),
            price => Ok(price),
        }
    }
}

fn cell_bytes(dearest: i128) -> usize {
    if dearest < i16::NONE.into() {
        2
    } else if dearest < i32::NONE.into() {
        4
    } else {
        8
    }
}
