//! From a subtotal to the price: every choice of discounts, and then of variables.

use super::budget::{Budget, Need, Skip};
use super::money::taken_off;
use super::question::Question;
use super::rules::{Rules, Totals};
use super::scopes::{Bases, Scopes, added};
use crate::shop::Quantity;

/// What one choice takes at each discount, and for each rule or tier that it carries.
const CHOICE_STEPS: usize = 200;
const ENTRY_STEPS: usize = 8;

/// A choice among the discounts so far.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Choice<'a> {
    running: i128,
    totals: Totals,
    tiers: Vec<&'a str>,
    /// The scoped discounts that it has taken, while more may follow.
    scoped: Vec<usize>,
    /// Whether it fell short of a `spend`, and its running total or base was lifted to that. It is
    /// then no plan, but no dearer subtotal gets a lower price from the same discounts.
    is_lifted: bool,
}

/// What some items cost, and how much of that is in each scope.
#[derive(Clone, Default)]
pub(super) struct Spent {
    pub subtotal: i128,
    pub bases: Bases,
}

impl Spent {
    pub fn add(&mut self, other: &Self) {
        self.subtotal += other.subtotal;
        self.bases = added(&self.bases, &other.bases);
    }
}

/// The discounts whose conditions the basket meets, in the order in which they apply.
pub(super) fn open_discounts(
    question: Question,
    rules: &Rules,
    scopes: &Scopes,
    budget: &mut Budget,
) -> Result<Vec<usize>, Skip> {
    let (mut scoped, mut others) = (Vec::new(), Vec::new());
    for (index, discount) in question.shop.discounts_of(None) {
        let regular = match &discount.scope {
            Some(scope) => question.measure(scope).1,
            None => question.instance.regular_price(),
        };
        if (discount.is_on_regular && regular < discount.spend)
            || !question.meets(&discount.requires, budget)?
        {
            continue;
        }
        if discount.scope.is_none() {
            others.push(index);
        } else if scopes.position(index).is_some()
            || !rules.mentions(Quantity::Taken(index)).is_empty()
        {
            scoped.push(index);
        }
    }
    Ok([scoped, others].concat())
}

pub(super) struct Checkout<'a> {
    question: Question<'a>,
    rules: &'a Rules,
    scopes: &'a Scopes<'a>,
    /// From [`open_discounts`].
    discounts: &'a [usize],
    /// The highest value worth trying for each variable.
    highest: Vec<i64>,
    pub lowest: Option<i128>,
    lowest_if_lifted: Option<i128>,
    /// False once the subtotals that are tried include all the dearer ones that matter.
    lifts: bool,
}

impl<'a> Checkout<'a> {
    pub fn new(
        question: Question<'a>,
        rules: &'a Rules,
        scopes: &'a Scopes<'a>,
        discounts: &'a [usize],
        lifts: bool,
    ) -> Self {
        let variables = question.instance.variables.iter().enumerate();
        let highest =
            variables.map(|(index, variable)| match rules.mentions(Quantity::Variable(index)) {
                [] if !rules.may_favour_a_dearer_plan() => variable.low,
                _ => variable.high,
            });
        let highest = highest.collect();
        Self {
            question,
            rules,
            scopes,
            discounts,
            highest,
            lowest: None,
            lowest_if_lifted: None,
            lifts,
        }
    }

    /// The least that one subtotal takes.
    pub fn need(&self) -> Need {
        let variables = self.question.instance.variables.iter().zip(&self.highest);
        let values = variables.map(|(variable, highest)| (highest - variable.low + 1) as u128);
        Need { steps: values.fold(self.steps_for_values() as u128, u128::saturating_mul), bytes: 0 }
    }

    fn steps_for_values(&self) -> usize {
        let variables = 0..self.highest.len();
        let mentions =
            variables.map(|variable| 3 + self.rules.mentions(Quantity::Variable(variable)).len());
        CHOICE_STEPS / 2 + ENTRY_STEPS * (self.rules.len() + mentions.sum::<usize>())
    }

    /// Whether a subtotal above those tried could reach a `spend`, and so a lower price.
    pub fn may_gain_by_spending_more(&self) -> bool {
        self.lowest_if_lifted.is_some_and(|lifted| self.lowest.is_none_or(|lowest| lifted < lowest))
    }

    /// Lowers `lowest` to the best price for offers and singles that cost this, with these totals.
    pub fn try_out(
        &mut self,
        spent: &Spent,
        mut totals: Totals,
        budget: &mut Budget,
    ) -> Result<(), Skip> {
        self.rules.count(&mut totals, Quantity::Subtotal, spent.subtotal)?;
        let (tiers, scoped) = Default::default();
        let mut choices =
            vec![Choice { running: spent.subtotal, totals, tiers, scoped, is_lifted: false }];
        for &index in self.discounts {
            let discount = &self.question.shop.discounts[index];
            if discount.scope.is_none() {
                choices.iter_mut().for_each(|choice| choice.scoped.clear());
            }
            let carried =
                choices.iter().map(|choice| choice.tiers.len() + choice.scoped.len()).max();
            let entries = self.rules.len() + carried.unwrap_or(0);
            budget.spend(choices.len() * (CHOICE_STEPS + ENTRY_STEPS * entries))?;
            budget.hold(2 * choices.len() * (2 * size_of::<Choice>() + 32 * (entries + 2)))?;
            let rivals = self.rivals(index, budget)?;
            for at in 0..choices.len() {
                if !choices[at].scoped.iter().any(|taken| rivals.contains(taken))
                    && let Some(mut choice) = self.taking(index, &spent.bases, &choices[at])
                {
                    self.rules.count(&mut choice.totals, Quantity::Taken(index), 1)?;
                    choices.push(choice);
                }
            }
            choices.sort();
            choices.dedup();
        }
        choices.iter().try_for_each(|choice| self.try_variables(choice, budget))
    }

    /// The earlier discounts whose scope has a product of this one's.
    fn rivals(&self, index: usize, budget: &mut Budget) -> Result<Vec<usize>, Skip> {
        let discounts = &self.question.shop.discounts;
        let Some(scope) = &discounts[index].scope else { return Ok(Vec::new()) };
        let earlier = self.discounts.iter().copied().take_while(|&other| other != index);
        budget.spend(earlier.clone().count() * (ENTRY_STEPS + 10 * scope.products().len()))?;
        Ok(earlier
            .filter(|&other| discounts[other].scope.iter().any(|earlier| earlier.overlaps(scope)))
            .collect())
    }

    fn taking(&self, index: usize, bases: &Bases, choice: &Choice<'a>) -> Option<Choice<'a>> {
        let discount = &self.question.shop.discounts[index];
        let (base, can_rise) = match (&discount.scope, self.scopes.position(index)) {
            (None, _) => (choice.running, true),
            (Some(_), Some(position)) => (bases[position], true),
            (Some(_), None) => (0, false),
        };
        let shortfall =
            if discount.is_on_regular { 0 } else { (i128::from(discount.spend) - base).max(0) };
        let is_tier_taken =
            discount.tier.as_deref().is_some_and(|tier| choice.tiers.contains(&tier));
        if is_tier_taken || (shortfall > 0 && !(self.lifts && can_rise)) {
            return None;
        }
        let (mut choice, base) = (choice.clone(), base + shortfall);
        choice.is_lifted |= shortfall > 0;
        choice.running += shortfall - taken_off(discount, base, self.question.shop.rounding);
        choice.tiers.extend(discount.tier.as_deref());
        choice.scoped.extend(discount.scope.is_some().then_some(index));
        Some(choice)
    }

    /// Counts through the variables' values like an odometer.
    fn try_variables(&mut self, choice: &Choice, budget: &mut Budget) -> Result<(), Skip> {
        let (variables, steps) = (&self.question.instance.variables, self.steps_for_values());
        let mut values: Vec<i64> = variables.iter().map(|variable| variable.low).collect();
        loop {
            budget.spend(steps)?;
            let (mut price, mut totals) = (choice.running, choice.totals.clone());
            for (index, (variable, &value)) in variables.iter().zip(&values).enumerate() {
                price += i128::from(variable.cost) * i128::from(value);
                self.rules.count(&mut totals, Quantity::Variable(index), value.into())?;
            }
            self.rules.count(&mut totals, Quantity::Cost, price)?;
            if self.rules.accept(&totals) {
                let lowest =
                    if choice.is_lifted { &mut self.lowest_if_lifted } else { &mut self.lowest };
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
