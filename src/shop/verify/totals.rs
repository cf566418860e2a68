//! The recheck of what comes after the subtotal: discounts, variables and rules.

use super::shares::share_out;
use crate::shop::purchase::{Purchase, Violation, narrow};
use crate::shop::{Constraint, DiscountUse, Instance, Plan, Quantity, VariableValue};
use crate::text::quoted;

/// Takes the discounts off the plan's price and its lines.
pub(super) fn apply_discounts(
    instance: &Instance,
    purchase: &Purchase,
    plan: &mut Plan,
) -> Result<(), Violation> {
    let (shop, mut tiers) = (&instance.shop, Vec::new());
    for discount in purchase.discounts.iter().map(|&taken| &shop.discounts[taken]) {
        let refusal = |cause: String| {
            Violation::Row(format!("the discount {} {cause}", quoted(&discount.name)))
        };
        let spent = if discount.is_on_regular { instance.regular_price() } else { plan.price };
        if spent < discount.spend {
            let [needed, spent] = [discount.spend, spent].map(|it| shop.format_amount(it));
            return Err(refusal(format!("needs a spend of {needed}, and has {spent}")));
        }
        if let Some(tier) = &discount.tier {
            if tiers.contains(&tier) {
                return Err(refusal(format!("is the second of the tier {}", quoted(tier))));
            }
            tiers.push(tier);
        }
        let amount = discount.amount(plan.price, shop.rounding);
        if amount > 0 {
            let paid: Vec<i128> = plan.lines.iter().map(|line| line.paid.into()).collect();
            let shares = share_out(amount, &paid);
            plan.lines.iter_mut().zip(shares).for_each(|(line, share)| line.paid -= share);
        }
        plan.price -= amount;
        plan.discounts.push(DiscountUse { discount: discount.name.clone(), amount });
    }
    Ok(())
}

pub(super) fn add_variables(
    instance: &Instance,
    purchase: &Purchase,
    plan: &mut Plan,
) -> Result<(), Violation> {
    for (index, variable) in instance.variables.iter().enumerate() {
        let (value, name) =
            (purchase.variables.get(&index).map_or(0, |it| *it), variable.name.clone());
        if !(variable.low..=variable.high).contains(&value) {
            let (name, low, high) = (quoted(&name), variable.low, variable.high);
            return Err(Violation::Value(format!(
                "the variable {name} is {value}, outside {low}..{high}"
            )));
        }
        let paid = narrow(i128::from(value) * i128::from(variable.cost))?;
        plan.price = plan.price.checked_add(paid).ok_or(Violation::Overflow)?;
        plan.variables.push(VariableValue { name, value: value as u64, paid });
    }
    Ok(())
}

pub(super) fn check_rule(
    instance: &Instance,
    rule: &Constraint,
    purchase: &Purchase,
    plan: &Plan,
) -> Result<(), Violation> {
    let mut total: i128 = 0;
    for &(quantity, coefficient) in &rule.terms {
        let term = value_of(quantity, instance, purchase, plan).checked_mul(coefficient.into());
        total = term.and_then(|term| total.checked_add(term)).ok_or(Violation::Overflow)?;
    }
    if rule.holds_at(total) {
        return Ok(());
    }
    let place =
        rule.location.as_ref().map(|at| format!(" ({}, line {})", quoted(&at.file), at.line));
    let (name, place) = (quoted(rule.name()), place.unwrap_or_default());
    Err(Violation::Rule(format!("the plan breaks the rule {name}{place}")))
}

fn value_of(quantity: Quantity, instance: &Instance, purchase: &Purchase, plan: &Plan) -> i128 {
    let times = |offer| purchase.uses.get(&offer).map_or(0, |uses| i128::from(uses.times));
    let all_times = || purchase.uses.values().map(|uses| i128::from(uses.times));
    match quantity {
        Quantity::Offer(offer) => times(offer),
        Quantity::Used(offer) => times(offer).min(1),
        Quantity::Items(offer) => {
            let fixed = instance.shop.offers[offer].items.iter().map(|it| i128::from(it.count));
            let places = purchase.uses.get(&offer).into_iter().flat_map(|it| it.places.values());
            let chosen = places.flat_map(|it| it.items.values()).map(|&count| i128::from(count));
            fixed.sum::<i128>() * times(offer) + chosen.sum::<i128>()
        }
        Quantity::Single(product) => purchase.singles.get(&product).map_or(0, |&it| it.into()),
        Quantity::Taken(discount) => purchase.discounts.contains(&discount).into(),
        Quantity::Variable(variable) => plan.variables[variable].value.into(),
        Quantity::AllOffers => all_times().sum(),
        Quantity::AllUsed => all_times().map(|times| times.min(1)).sum(),
        Quantity::AllSingles => purchase.singles.values().map(|&it| i128::from(it)).sum(),
        Quantity::Subtotal => plan.subtotal.into(),
        Quantity::Cost => plan.price.into(),
    }
}
