//! From a subtotal to the price: every choice of discounts, and then of variables.

use super::budget::{Budget, Need, Skip};
use super::money::rounded;
use super::question::Question;
use super::rules::{Rules, Totals};
use crate::shop::{Coupon, Quantity, Reduction};

/// What one way takes at each discount, and for each rule or tier that it carries.
const WAY_STEPS: usize = 200;
const ENTRY_STEPS: usize = 8;

/// A way through the discounts so far.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Way<'a> {
    running: i128,
    totals: Totals,
    tiers: Vec<&'a str>,
    /// Whether it fell short of a `spend`, and its running total was lifted to that. It is then no
    /// plan, but no dearer subtotal gets a lower price from the same discounts.
    is_lifted: bool,
}

pub(super) struct Checkout<'a> {
    question: Question<'a>,
    rules: &'a Rules,
    /// The highest value worth trying for each variable.
    highest: Vec<i64>,
    pub lowest: Option<i128>,
    lowest_if_lifted: Option<i128>,
    /// False once the subtotals that are tried include all the dearer ones that matter.
    lifts: bool,
}

impl<'a> Checkout<'a> {
    pub fn new(question: Question<'a>, rules: &'a Rules, lifts: bool) -> Self {
        let variables = question.instance.variables.iter().enumerate();
        let highest =
            variables.map(|(index, variable)| match rules.mentions(Quantity::Variable(index)) {
                [] if !rules.may_favour_a_dearer_plan() => variable.low,
                _ => variable.high,
            });
        let highest = highest.collect();
        Self { question, rules, highest, lowest: None, lowest_if_lifted: None, lifts }
    }

    /// The least that one subtotal takes.
    pub fn need(&self) -> Need {
        let variables = self.question.instance.variables.iter().zip(&self.highest);
        let values = variables.map(|(variable, highest)| (highest - variable.low + 1) as u128);
        Need { steps: values.fold(self.steps_for_values() as u128, u128::saturating_mul), bytes: 0 }
    }

    fn steps_for_values(&self) -> usize {
        let variables = 0..self.highest.len();
        let mentions = variables.map(|it| 3 + self.rules.mentions(Quantity::Variable(it)).len());
        WAY_STEPS / 2 + ENTRY_STEPS * (self.rules.len() + mentions.sum::<usize>())
    }

    /// Whether a subtotal above those tried could reach a `spend`, and so a lower price.
    pub fn may_gain_by_spending_more(&self) -> bool {
        self.lowest_if_lifted.is_some_and(|lifted| self.lowest.is_none_or(|it| lifted < it))
    }

    /// Lowers `lowest` to the best price for offers and singles with this subtotal and totals.
    pub fn try_out(
        &mut self,
        subtotal: i128,
        mut totals: Totals,
        budget: &mut Budget,
    ) -> Result<(), Skip> {
        self.rules.count(&mut totals, Quantity::Subtotal, subtotal)?;
        let mut ways = vec![Way { running: subtotal, totals, tiers: Vec::new(), is_lifted: false }];
        for (index, discount) in self.question.shop.discounts.iter().enumerate() {
            let entries =
                self.rules.len() + ways.iter().map(|it| it.tiers.len()).max().unwrap_or(0);
            budget.spend(ways.len() * (WAY_STEPS + ENTRY_STEPS * entries))?;
            budget.hold(2 * ways.len() * (2 * size_of::<Way>() + 32 * (entries + 2)))?;
            for at in 0..ways.len() {
                if let Some(mut way) = self.taking(discount, &ways[at]) {
                    self.rules.count(&mut way.totals, Quantity::Taken(index), 1)?;
                    ways.push(way);
                }
            }
            ways.sort();
            ways.dedup();
        }
        ways.iter().try_for_each(|way| self.try_variables(way, budget))
    }

    fn taking(&self, discount: &'a Coupon, way: &Way<'a>) -> Option<Way<'a>> {
        let is_tier_taken = discount.tier.as_deref().is_some_and(|tier| way.tiers.contains(&tier));
        let is_out_of_reach = match discount.is_on_regular {
            true => self.question.instance.regular_price() < discount.spend,
            false => way.running < discount.spend.into() && !self.lifts,
        };
        if is_tier_taken || is_out_of_reach {
            return None;
        }
        let mut way = way.clone();
        if !discount.is_on_regular && way.running < discount.spend.into() {
            way.running = discount.spend.into();
            way.is_lifted = true;
        }
        let due = match discount.reduction {
            Reduction::Amount(amount) => way.running.min(amount.into()),
            Reduction::Percent(share) => {
                rounded(way.running * i128::from(share.0), self.question.shop.rounding)
            }
        };
        way.running -= discount.max_off.map_or(due, |most| due.min(most.into()));
        way.tiers.extend(discount.tier.as_deref());
        Some(way)
    }

    /// Counts through the variables' values like an odometer.
    fn try_variables(&mut self, way: &Way, budget: &mut Budget) -> Result<(), Skip> {
        let (variables, steps) = (&self.question.instance.variables, self.steps_for_values());
        let mut values: Vec<i64> = variables.iter().map(|variable| variable.low).collect();
        loop {
            budget.spend(steps)?;
            let (mut price, mut totals) = (way.running, way.totals.clone());
            for (index, (variable, &value)) in variables.iter().zip(&values).enumerate() {
                price += i128::from(variable.cost) * i128::from(value);
                self.rules.count(&mut totals, Quantity::Variable(index), value.into())?;
            }
            self.rules.count(&mut totals, Quantity::Cost, price)?;
            if self.rules.list.iter().zip(totals).all(|(rule, total)| rule.holds_at(total)) {
                let lowest =
                    if way.is_lifted { &mut self.lowest_if_lifted } else { &mut self.lowest };
                *lowest = Some(lowest.map_or(price, |lowest| lowest.min(price)));
            }
            let Some(next) = (0..values.len()).find(|&at| values[at] < self.highest[at]) else {
                return Ok(());
            };
            values[next] += 1;
            (0..next).for_each(|at| values[at] = variables[at].low);
        }
    }
}
