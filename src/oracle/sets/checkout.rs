//! From a subtotal to the price: every choice of discounts, and then of variables.

use super::meter::{Meter, STATE_STEPS};
use super::money::rounded;
use crate::oracle::effort::Skip;
use crate::shop::{Constraint, Discount, Instance, Quantity, Reduction};

/// One running total for each rule.
pub(super) type Totals = Vec<i128>;

/// Adds `value` units of a quantity to the totals.
pub(super) fn count(
    totals: &mut Totals,
    rules: &[&Constraint],
    quantity: Quantity,
    value: i128,
) -> Result<(), Skip> {
    for (total, rule) in totals.iter_mut().zip(rules) {
        let term = value.checked_mul(rule.coefficient(quantity).into());
        *total = term.and_then(|term| total.checked_add(term)).ok_or(Skip::Amounts)?;
    }
    Ok(())
}

/// A way through the discounts so far.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Way<'a> {
    running: i128,
    totals: Totals,
    tiers: Vec<&'a str>,
}

pub(super) struct Checkout<'a> {
    pub instance: &'a Instance,
    pub rules: &'a [&'a Constraint],
    pub lowest: Option<i128>,
    /// Whether a running total has fallen short of a discount's `spend`.
    pub has_missed_a_spend: bool,
}

impl<'a> Checkout<'a> {
    /// Lowers `lowest` to the best price for offers and singles with this subtotal and totals.
    pub fn try_out(
        &mut self,
        subtotal: i128,
        mut totals: Totals,
        meter: &mut Meter,
    ) -> Result<(), Skip> {
        count(&mut totals, self.rules, Quantity::Subtotal, subtotal)?;
        let mut ways = vec![Way { running: subtotal, totals, tiers: Vec::new() }];
        for (index, discount) in self.instance.shop.discounts.iter().enumerate() {
            for at in 0..ways.len() {
                if let Some(mut way) = self.taking(discount, &ways[at]) {
                    count(&mut way.totals, self.rules, Quantity::Taken(index), 1)?;
                    ways.push(way);
                }
            }
            ways.sort_unstable();
            ways.dedup();
            meter.spend(STATE_STEPS * ways.len(), ways.len())?;
        }
        ways.iter().try_for_each(|way| self.try_variables(way, meter))
    }

    fn taking(&mut self, discount: &'a Discount, way: &Way<'a>) -> Option<Way<'a>> {
        if discount.tier.as_deref().is_some_and(|tier| way.tiers.contains(&tier)) {
            return None;
        }
        if discount.is_on_regular {
            (self.instance.regular_price() >= discount.spend).then_some(())?;
        } else if way.running < discount.spend.into() {
            self.has_missed_a_spend = true;
            return None;
        }
        let due = match discount.reduction {
            Reduction::Amount(amount) => way.running.min(amount.into()),
            Reduction::Percent(share) => {
                rounded(way.running * i128::from(share.0), self.instance.shop.rounding)
            }
        };
        let mut way = way.clone();
        way.running -= discount.max_off.map_or(due, |most| due.min(most.into()));
        way.tiers.extend(discount.tier.as_deref());
        Some(way)
    }

    /// Counts through the variables' values like an odometer.
    fn try_variables(&mut self, way: &Way, meter: &mut Meter) -> Result<(), Skip> {
        let variables = &self.instance.variables;
        let mut values: Vec<i64> = variables.iter().map(|variable| variable.low).collect();
        loop {
            meter.spend(STATE_STEPS + variables.len() * self.rules.len(), 0)?;
            let (mut price, mut totals) = (way.running, way.totals.clone());
            for (index, (variable, &value)) in variables.iter().zip(&values).enumerate() {
                price += i128::from(variable.cost) * i128::from(value);
                count(&mut totals, self.rules, Quantity::Variable(index), value.into())?;
            }
            count(&mut totals, self.rules, Quantity::Cost, price)?;
            if self.rules.iter().zip(totals).all(|(rule, total)| rule.holds_at(total)) {
                self.lowest = Some(self.lowest.map_or(price, |lowest| lowest.min(price)));
            }
            let Some(next) = (0..values.len()).find(|&at| values[at] < variables[at].high) else {
                return Ok(());
            };
            values[next] += 1;
            values.iter_mut().zip(variables).take(next).for_each(|(value, it)| *value = it.low);
        }
    }
}
