//! The lowest price under fixed bundles and mix-and-match, by dense tables over item counts.

mod budget;
mod groups;
mod layers;
mod table;
mod totals;

use self::budget::Budget;
use self::groups::Group;
use self::layers::Sweep;
use self::table::Cell;
use self::totals::Totals;
use super::effort::{Effort, Skip};
use crate::shop::{Constraint, Instance};
use crate::stop::Stop;

/// A check that is worth starting.
pub(super) struct Tables<'a> {
    groups: Vec<Group>,
    rules: &'a [&'a Constraint],
    budget: Budget,
    allows_extra: bool,
    /// No plan that could be the answer costs more than this.
    dearest: i128,
}

impl<'a> Tables<'a> {
    /// Sizes the check up without running it. Fails if it is certain to be too large.
    pub fn prepare(
        instance: &Instance,
        rules: &'a [&'a Constraint],
        effort: Effort,
    ) -> Result<Self, Skip> {
        let groups = groups::split(instance, rules, effort)?;
        let dearest = match rules {
            [] => instance.regular_price().into(),
            _ => groups.iter().map(Group::dearest).fold(0, i128::saturating_add),
        };
        let allows_extra = instance.allows_extra();
        let budget = Budget::admit(&groups, effort, cell_bytes(dearest), allows_extra)?;
        Ok(Self { groups, rules, budget, allows_extra, dearest })
    }

    /// The lowest price, or `None` if no plan meets the rules.
    pub fn lowest_price(self, stop: &Stop) -> Result<Option<i64>, Skip> {
        match cell_bytes(self.dearest) {
            2 => self.sweep::<i16>(stop),
            4 => self.sweep::<i32>(stop),
            _ => self.sweep::<i64>(stop),
        }
    }

    fn sweep<C: Cell>(self, stop: &Stop) -> Result<Option<i64>, Skip> {
        let totals = Totals::new(self.rules, &self.groups, self.dearest)?;
        let mut sweep = Sweep::<C>::new(totals, self.budget, self.allows_extra, stop);
        self.groups.iter().try_for_each(|group| sweep.buy(group))?;
        match sweep.lowest_price() {
            // A plan too dear for a cell looks like no plan.
            None if self.dearest >= i64::NONE.into() => Err(Skip::Amounts),
            price => Ok(price),
        }
    }
}

fn cell_bytes(dearest: i128) -> u128 {
    if dearest < i16::NONE.into() {
        2
    } else if dearest < i32::NONE.into() {
        4
    } else {
        8
    }
}
