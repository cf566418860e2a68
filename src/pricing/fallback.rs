//! The best plan to be had at once, when the search was stopped.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use crate::shop::{Constraint, Coupon, Instance, Plan, Purchase, verify};

/// The cheapest valid plan from the offers of `found`, or from singles alone. Each is tried
/// with only its scoped discounts, and the cheapest also with the others that look best.
pub(super) fn best_plan(
    instance: &Instance,
    rules: &[&Constraint],
    found: impl IntoIterator<Item = Purchase>,
) -> Option<Plan> {
    let mut purchases: Vec<Purchase> = found.into_iter().chain([all_singles(instance)]).collect();
    for purchase in &mut purchases {
        purchase.discounts.retain(|&it| instance.shop.discounts[it].scope.is_some());
        for (index, variable) in instance.variables.iter().enumerate() {
            purchase.variables.entry(index).or_insert(variable.low);
        }
    }
    if !instance.shop.discounts.is_empty() {
        let subtotal = |it: &Purchase| {
            let plan = verify(instance, &[], it).ok()?;
            Some(plan.subtotal - plan.discounts.iter().map(|it| it.amount).sum::<i64>())
        };
        let priced = purchases.iter().filter_map(|it| Some((subtotal(it)?, it)));
        let least = priced.min_by_key(|(subtotal, _)| *subtotal);
        purchases
            .extend(least.map(|(subtotal, it)| with_discounts(instance, subtotal, it.clone())));
    }
    purchases.iter().flat_map(|it| verify(instance, rules, it)).min_by_key(|plan| plan.price)
}

fn all_singles(instance: &Instance) -> Purchase {
    let singles = instance.basket.items().iter().map(|item| (item.product, item.count));
    Purchase { singles: singles.collect(), ..Purchase::default() }
}

/// Takes each discount in turn, unless a later one of its tier would take more off the same total.
fn with_discounts(instance: &Instance, mut total: i64, mut purchase: Purchase) -> Purchase {
    let (shop, discounts) = (&instance.shop, &instance.shop.discounts);
    let mut tiers_taken: FxHashSet<&String> =
        purchase.discounts.iter().flat_map(|&it| &discounts[it].tier).collect();
    let is_open = |it: &Coupon| {
        it.scope.is_none() && it.requires.iter().all(|it| it.lack(shop, &instance.basket).is_none())
    };
    let are_open: Vec<bool> = discounts.iter().map(is_open).collect();
    for (index, discount) in discounts.iter().enumerate() {
        let amount = |at: usize| {
            let spent = if discounts[at].is_on_regular { instance.regular_price() } else { total };
            (are_open[at] && spent >= discounts[at].spend)
                .then(|| discounts[at].amount(total, shop.rounding))
        };
        let Some(own_amount) = amount(index) else { continue };
        if let Some(tier) = &discount.tier {
            let rivals = (index..discounts.len()).filter(|&at| discounts[at].tier == discount.tier);
            let best = rivals.min_by_key(|&at| Reverse(amount(at)));
            if best != Some(index) || !tiers_taken.insert(tier) {
                continue;
            }
        }
        total -= own_amount;
        purchase.discounts.insert(index);
    }
    purchase
}
