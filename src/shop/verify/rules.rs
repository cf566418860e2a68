//! The recheck of the rules: every one of them, whether or not the model had a row for it.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::shop::purchase::{Purchase, Violation, narrow};
use crate::shop::{
    CheckedExpression, CheckedFunction, CheckedGoal, CheckedListing, CheckedRule, GoalValue,
    Instance, Operation, Plan, Quantity, Sum,
};
use crate::text::quoted;

/// The value of each quantity that a plan has. All others are 0.
pub(crate) struct Values {
    quantities: FxHashMap<Quantity, i128>,
    /// Each function so far, by its address. It is held, so that no other gets that address.
    functions: RefCell<FxHashMap<*const CheckedFunction, (Arc<CheckedFunction>, i128)>>,
}

/// Also gives the plan its goals' values.
pub(super) fn check(
    instance: &Instance,
    rules: &[&CheckedRule],
    purchase: &Purchase,
    plan: &mut Plan,
) -> Result<(), Violation> {
    if rules.is_empty() && instance.stated_goals().next().is_none() {
        return Ok(());
    }
    let values = Values::new(instance, purchase, plan);
    for rule in rules {
        if !values.meet(rule)? {
            let place = rule.wording.location.as_ref();
            let place = place.map(|at| format!(" ({}, line {})", quoted(&at.file), at.line));
            let (name, place) = (quoted(rule.name()), place.unwrap_or_default());
            return Err(Violation::Rule(format!("the plan breaks the rule {name}{place}")));
        }
    }
    plan.losses =
        instance.stated_goals().map(|goal| values.loss(goal)).collect::<Result<_, _>>()?;
    for goal in instance.written_goals() {
        let value = goal.value_at(values.loss(goal)?).ok_or(Violation::Overflow)?;
        plan.goals.push(GoalValue {
            name: goal.wording.name().to_owned(),
            goal: goal.wording.text.clone(),
            value,
            decimals: goal.decimals.unwrap_or(instance.shop.decimals()),
        });
    }
    Ok(())
}

impl Values {
    /// `plan` is what the purchase was checked to be.
    pub fn new(instance: &Instance, purchase: &Purchase, plan: &Plan) -> Self {
        let mut values = FxHashMap::default();
        let mut add = |quantity, value: i128| *values.entry(quantity).or_default() += value;
        let mut sellers = BTreeSet::new();
        for (&offer, uses) in &purchase.uses {
            let (checked, times) = (&instance.shop.offers[offer], i128::from(uses.times));
            if let Some(seller) = checked.seller.filter(|_| times > 0) {
                add(Quantity::Seller(seller), sellers.insert(seller).into());
                add(Quantity::Spent(seller), i128::from(checked.pricing.per_use()) * times);
            }
            add(Quantity::Offer(offer), times);
            add(Quantity::AllOffers, times);
            add(Quantity::Used(offer), times.min(1));
            add(Quantity::AllUsed, times.min(1));
            let fixed =
                checked.items.iter().map(|item| (item.product, i128::from(item.count) * times));
            let chosen = uses.places.values().flat_map(|filling| &filling.items);
            for (product, count) in
                fixed.chain(chosen.map(|(&product, &count)| (product, count.into())))
            {
                add(Quantity::Items(offer), count);
                add(Quantity::items_of(offer, product), count);
                add(Quantity::Bought(product), count);
            }
        }
        for (&product, &count) in &purchase.singles {
            add(Quantity::Single(product), count.into());
            add(Quantity::AllSingles, count.into());
            add(Quantity::Bought(product), count.into());
        }
        purchase.fillers.values().for_each(|&count| add(Quantity::AllFillers, count.into()));
        add(Quantity::AllMissing, plan.missing_count().into());
        for (&listing, &count) in purchase.listings.iter().filter(|entry| *entry.1 != 0) {
            let CheckedListing { seller, product, price, .. } =
                instance.shop.sellers.listings[listing];
            add(Quantity::Seller(seller), sellers.insert(seller).into());
            add(Quantity::Bought(product), count.into());
            add(Quantity::Supplied(listing), count.into());
            add(Quantity::Spent(seller), i128::from(price) * i128::from(count));
        }
        purchase.discounts.iter().for_each(|&discount| add(Quantity::Taken(discount), 1));
        for (index, variable) in plan.variables.iter().enumerate() {
            add(Quantity::Variable(index), variable.value.into());
        }
        add(Quantity::Subtotal, plan.subtotal.into());
        add(Quantity::Cost, plan.price.into());
        Self { quantities: values, functions: RefCell::default() }
    }

    fn of(&self, quantity: &Quantity) -> i128 {
        self.quantities.get(quantity).copied().unwrap_or(0)
    }

    fn of_sum(&self, sum: &Sum) -> i128 {
        if sum.len() <= self.quantities.len() {
            return sum.iter().map(|quantity| self.of(quantity)).sum();
        }
        self.quantities
            .iter()
            .filter(|entry| sum.binary_search(entry.0).is_ok())
            .map(|entry| entry.1)
            .sum()
    }

    /// The quantities that are not 0.
    pub fn held(&self) -> impl Iterator<Item = (Quantity, i128)> {
        self.quantities
            .iter()
            .map(|(&quantity, &value)| (quantity, value))
            .filter(|&(_, value)| value != 0)
    }

    fn of_function(&self, function: &Arc<CheckedFunction>) -> Result<i128, Violation> {
        if let Some(&(_, value)) = self.functions.borrow().get(&Arc::as_ptr(function)) {
            return Ok(value);
        }
        let value = match &function.operation {
            Operation::Sum(sum) => self.total(sum)?,
            Operation::Max(parts) => parts.iter().try_fold(i128::MIN, |max, part| {
                let value = self.total(&part.sum)?.checked_add(part.constant.into());
                value.map(|value| value.max(max)).ok_or(Violation::Overflow)
            })?,
            Operation::Count(conditions) => conditions.iter().try_fold(0, |count, condition| {
                self.meet(condition).map(|holds| count + i128::from(holds))
            })?,
        };
        self.functions.borrow_mut().insert(Arc::as_ptr(function), (Arc::clone(function), value));
        Ok(value)
    }

    pub fn total(&self, sum: &CheckedExpression) -> Result<i128, Violation> {
        let terms = sum.terms.iter().map(|(quantity, factor)| (Ok(self.of(quantity)), factor));
        let sums = sum.sums.iter().map(|(sum, factor)| (Ok(self.of_sum(sum)), factor));
        let functions =
            sum.functions.iter().map(|(inner, factor)| (self.of_function(inner), factor));
        terms.chain(sums).chain(functions).try_fold(0_i128, |total, (value, &factor)| {
            let product = value?.checked_mul(factor.into());
            product.and_then(|product| total.checked_add(product)).ok_or(Violation::Overflow)
        })
    }

    pub fn meet(&self, rule: &CheckedRule) -> Result<bool, Violation> {
        let each = rule
            .comparisons
            .iter()
            .map(|comparison| Ok(comparison.holds_at(self.total(&comparison.left)?)));
        let truths: Vec<bool> = each.collect::<Result<_, Violation>>()?;
        Ok(rule.formula.holds(&|&at| truths[at]))
    }

    pub fn loss(&self, goal: &CheckedGoal) -> Result<i64, Violation> {
        // One less must fit too, to ask for a better plan.
        let loss = narrow(self.total(&goal.loss)?)?;
        if loss < -i64::MAX + 1 { Err(Violation::Overflow) } else { Ok(loss) }
    }
}
