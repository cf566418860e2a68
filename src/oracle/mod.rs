//! The cross-check: the lowest price by dynamic programming over item counts.
//!
//! It reads the shop and nothing of the model or the solver, so it can't share their mistakes.

mod effort;
mod sets;
mod tables;

pub(crate) use effort::{Effort, Skip};

use self::sets::Sets;
use self::tables::Tables;
use crate::shop::{Bundle, Constraint, Instance, Pricing, Quantity, RoundOn};
use crate::stop::Stop;

/// A check that is worth starting.
pub(crate) struct Oracle<'a>(Method<'a>);

enum Method<'a> {
    Tables(Tables<'a>),
    Sets(Sets<'a>),
}

impl<'a> Oracle<'a> {
    /// Sizes the check up without running it. Fails if it is certain to be too large.
    pub fn prepare(
        instance: &'a Instance,
        rules: &'a [&'a Constraint],
        effort: Effort,
    ) -> Result<Self, Skip> {
        if !suits_tables(instance, rules) {
            return Ok(Self(Method::Sets(Sets::prepare(instance, rules, effort)?)));
        }
        let effort = effort.on(&instance.basket);
        Ok(Self(Method::Tables(Tables::prepare(instance, rules, effort)?)))
    }

    /// The lowest price, or `None` if no plan meets the rules.
    pub fn lowest_price(self, stop: &Stop) -> Result<Option<i64>, Skip> {
        match self.0 {
            Method::Tables(tables) => tables.lowest_price(stop),
            Method::Sets(sets) => sets.lowest_price(stop),
        }
    }
}

/// Tables are far quicker, but need each use and each item to have a price of its own.
fn suits_tables(instance: &Instance, rules: &[&Constraint]) -> bool {
    let shop = &instance.shop;
    let is_priced_in_parts = |bundle: &Bundle| {
        let is_additive = match bundle.pricing {
            Pricing::Fixed(_) => true,
            Pricing::PercentOff(_) => shop.round_on == RoundOn::Item,
            Pricing::AmountOff(_) | Pricing::Regular => false,
        };
        is_additive && bundle.spend == 0 && !bundle.tells_places_apart()
    };
    let mut terms = rules.iter().flat_map(|rule| &rule.terms);
    shop.discounts.is_empty()
        && instance.variables.is_empty()
        && !terms.any(|term| matches!(term.0, Quantity::Items(_) | Quantity::Subtotal))
        && instance
            .touching_offers()
            .into_iter()
            .all(|offer| is_priced_in_parts(&shop.offers[offer]))
}
