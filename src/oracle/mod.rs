//! The cross-check: the lowest price by dynamic programming.
//!
//! It has its own reading of the offers and rules, and uses nothing of the model or the solver, so
//! it can't share their mistakes. `sourcing` splits the basket between the sellers and the shop.
//! For the shop's part, `shop_part` takes the method that needs the fewest steps.
//!
//! | method | its state | suits |
//! | --- | --- | --- |
//! | `tables` | the items bought so far | offers whose uses and items each have a price |
//! | `sweep` | how full each offer's current use is | many products under a few offers at a time |
//! | `sets` | the items bought so far, with every subtotal that matters | anything small |

mod budget;
mod checkout;
mod money;
mod question;
mod rules;
mod scopes;
mod sets;
mod shop_part;
mod sourcing;
mod sweep;
mod tables;
#[cfg(test)]
mod tests;

pub(crate) use budget::{Effort, Skip};

use self::budget::Budget;
use self::shop_part::ShopPart;
use self::sourcing::{Allocation, Sourcing};
use crate::shop::{CheckedRule, Instance};
use crate::stop::Stop;

/// What it takes to make one more basket for the shop.
const BASKET_STEPS: usize = 2_000;

/// A check that is worth starting.
pub(crate) struct Oracle<'a> {
    instance: &'a Instance,
    rules: &'a [&'a CheckedRule],
    start: Start<'a>,
    budget: Budget,
}

enum Start<'a> {
    /// The whole basket is bought from the shop.
    ShopPart(Box<ShopPart<'a>>),
    Sourcing(Sourcing<'a>),
}

impl<'a> Oracle<'a> {
    /// Sizes the check up without running it. Fails if it is expected to be too large.
    pub fn prepare(
        instance: &'a Instance,
        rules: &'a [&'a CheckedRule],
        effort: Effort,
        stop: &Stop,
    ) -> Result<Self, Skip> {
        let mut budget = Budget::new(effort, stop);
        let start = match Sourcing::new(instance, rules, &budget)? {
            Some(sourcing) => Start::Sourcing(sourcing),
            None => Start::ShopPart(ShopPart::prepare(instance, rules, &[], &mut budget)?.into()),
        };
        Ok(Self { instance, rules, start, budget })
    }

    /// The lowest price, or `None` if there is no plan.
    pub fn lowest_price(self) -> Result<Option<i64>, Skip> {
        let Self { instance, rules, start, mut budget } = self;
        let allocations = match start {
            Start::ShopPart(part) => return part.lowest_price(&mut budget),
            Start::Sourcing(sourcing) => sourcing.allocations(&mut budget)?,
        };
        let mut lowest: Option<i128> = None;
        for Allocation { basket, totals, cost } in allocations {
            // The splits come cheapest first, and the shop's part is never below 0.
            if lowest.is_some_and(|lowest| lowest <= cost) {
                break;
            }
            budget.spend(BASKET_STEPS)?;
            let at_the_shop = instance.with_basket(basket);
            let price = budget.lending(|budget| {
                ShopPart::prepare(&at_the_shop, rules, &totals, budget)?.lowest_price(budget)
            })?;
            lowest = lowest.into_iter().chain(price.map(|own| i128::from(own) + cost)).min();
        }
        lowest.map(|price| price.try_into().or(Err(Skip::Amounts))).transpose()
    }
}
