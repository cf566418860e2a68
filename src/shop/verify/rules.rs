//! The recheck of the rules: every one of them, whether or not the model had a row for it.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::shop::purchase::{Purchase, Violation};
use crate::shop::{CheckedListing, CheckedRule, Instance, Plan, Quantity, Sum};
use crate::text::quoted;

/// The value of each quantity that the plan has. All others are 0.
struct Values(FxHashMap<Quantity, i128>);

pub(super) fn check(
    instance: &Instance,
    rules: &[&CheckedRule],
    purchase: &Purchase,
    plan: &Plan,
) -> Result<(), Violation> {
    if rules.is_empty() {
        return Ok(());
    }
    let values = Values::new(instance, purchase, plan);
    for rule in rules {
        if !rule.holds_at(values.total(rule).ok_or(Violation::Overflow)?) {
            let place = rule.location.as_ref();
            let place = place.map(|at| format!(" ({}, line {})", quoted(&at.file), at.line));
            let (name, place) = (quoted(rule.name()), place.unwrap_or_default());
            return Err(Violation::Rule(format!("the plan breaks the rule {name}{place}")));
        }
    }
    Ok(())
}

/// For each rule, whether the plan breaks it, or has totals too large to tell.
pub(crate) fn are_broken(
    instance: &Instance,
    rules: &[&CheckedRule],
    purchase: &Purchase,
    plan: &Plan,
) -> Vec<bool> {
    let values = Values::new(instance, purchase, plan);
    rules.iter().map(|rule| values.total(rule).is_none_or(|total| !rule.holds_at(total))).collect()
}

impl Values {
    fn new(instance: &Instance, purchase: &Purchase, plan: &Plan) -> Self {
        let mut values = FxHashMap::default();
        let mut add = |quantity, value: i128| *values.entry(quantity).or_default() += value;
        for (&offer, uses) in &purchase.uses {
            let times = i128::from(uses.times);
            add(Quantity::Offer(offer), times);
            add(Quantity::AllOffers, times);
            add(Quantity::Used(offer), times.min(1));
            add(Quantity::AllUsed, times.min(1));
            for item in &instance.shop.offers[offer].items {
                add(Quantity::Items(offer), i128::from(item.count) * times);
            }
            for &count in uses.places.values().flat_map(|filling| filling.items.values()) {
                add(Quantity::Items(offer), count.into());
            }
        }
        for (&product, &count) in &purchase.singles {
            add(Quantity::Single(product), count.into());
            add(Quantity::AllSingles, count.into());
        }
        purchase.fillers.values().for_each(|&count| add(Quantity::AllFillers, count.into()));
        let mut sellers = BTreeSet::new();
        for (&listing, &count) in purchase.listings.iter().filter(|entry| *entry.1 != 0) {
            let CheckedListing { seller, price, .. } = instance.shop.sellers.listings[listing];
            add(Quantity::Seller(seller), sellers.insert(seller).into());
            add(Quantity::Spent(seller), i128::from(price) * i128::from(count));
        }
        purchase.discounts.iter().for_each(|&discount| add(Quantity::Taken(discount), 1));
        for (index, variable) in plan.variables.iter().enumerate() {
            add(Quantity::Variable(index), variable.value.into());
        }
        add(Quantity::Subtotal, plan.subtotal.into());
        add(Quantity::Cost, plan.price.into());
        Self(values)
    }

    fn of(&self, quantity: &Quantity) -> i128 {
        self.0.get(quantity).copied().unwrap_or(0)
    }

    fn of_sum(&self, sum: &Sum) -> i128 {
        if sum.len() <= self.0.len() {
            return sum.iter().map(|quantity| self.of(quantity)).sum();
        }
        self.0.iter().filter(|entry| sum.binary_search(entry.0).is_ok()).map(|entry| entry.1).sum()
    }

    /// The rule's left side. `None` on overflow.
    fn total(&self, rule: &CheckedRule) -> Option<i128> {
        let terms =
            rule.terms.iter().map(|(quantity, coefficient)| (self.of(quantity), coefficient));
        let sums = rule.sums.iter().map(|(sum, coefficient)| (self.of_sum(sum), coefficient));
        terms.chain(sums).try_fold(0_i128, |total, (value, &coefficient)| {
            total.checked_add(value.checked_mul(coefficient.into())?)
        })
    }
}
