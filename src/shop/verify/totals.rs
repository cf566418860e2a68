//! The recheck of what comes after the subtotal: discounts and variables.

use super::shares::share_out;
use super::{Tallies, in_order};
use crate::shop::purchase::{Purchase, Violation, narrow};
use crate::shop::{DiscountUse, Instance, Plan, VariableValue};
use crate::text::quoted;

/// Takes the discounts off the plan's price and the tallies.
pub(super) fn apply_discounts(
    instance: &Instance,
    purchase: &Purchase,
    tallies: &mut Tallies,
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
            let (products, paid): (Vec<usize>, Vec<i128>) =
                in_order(&instance.basket, tallies).map(|it| (it.0.product, it.1.paid)).unzip();
            for (product, share) in products.into_iter().zip(share_out(amount, &paid)) {
                tallies.entry(product).and_modify(|tally| tally.paid -= i128::from(share));
            }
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
