//! The recheck: a proposed purchase against the user's own input, in integers.

mod baskets;
mod discounts;
mod filling;
mod lines;
mod offer_uses;
mod offers;
mod parcels;
mod rules;
mod shares;
mod tally;
mod variables;

pub(crate) use self::baskets::Baskets;
pub(crate) use self::discounts::base;
use self::offer_uses::offer_use;
pub(crate) use self::rules::Values;
use self::tally::{Tallies, Tally, in_order};
use super::purchase::{Counts, Purchase, Violation, narrow};
use super::{CheckedRule, Instance, Item, Plan, Single};
use crate::text::quoted;

/// Checks `purchase` against the basket, the shop and `rules`, and prices it.
pub(crate) fn verify(
    instance: &Instance,
    rules: &[&CheckedRule],
    purchase: &Purchase,
) -> Result<Plan, Violation> {
    let baskets = Baskets::of(instance, purchase)?;
    let at_the_shop = &*baskets.at_the_shop;
    let (mut plan, mut tallies) = (Plan::empty(), Tallies::new());
    for (&offer, uses) in &purchase.uses {
        if instance.shop.offers[offer].seller.is_none() {
            plan.offers.extend(offer_use(at_the_shop, offer, uses, &mut tallies)?);
        }
    }
    add_singles(at_the_shop, &purchase.singles, &mut tallies, &mut plan)?;
    check_counts(at_the_shop, &tallies)?;
    plan.subtotal = narrow(tallies.values().map(|tally| tally.paid).sum())?;
    plan.discounts = discounts::take(at_the_shop, purchase, None, &mut tallies)?;
    plan.price = plan.subtotal - plan.discounts.iter().map(|taken| taken.amount).sum::<i64>();
    parcels::add(instance, purchase, &mut tallies, &mut plan)?;
    baskets.add_differences(instance, purchase, &tallies, &mut plan)?;
    plan.lines = lines::of(instance, purchase, &tallies);
    variables::add(instance, purchase, &mut plan)?;
    rules::check(instance, rules, purchase, &mut plan)?;
    Ok(plan)
}

fn add_singles(
    instance: &Instance,
    singles: &Counts,
    tallies: &mut Tallies,
    plan: &mut Plan,
) -> Result<(), Violation> {
    for Item { product, count } in offers::listed(singles) {
        let (name, wanted) =
            (instance.shop.product_names.get(product), instance.basket.count(product));
        if !instance.shop.is_priced(product) {
            return Err(Violation::Value(format!("product {} has no regular price", quoted(name))));
        }
        if !(0..=wanted).contains(&count) {
            let message =
                format!("{count} singles of product {}: the basket has {wanted}", quoted(name));
            return Err(Violation::Value(message));
        }
        let (tally, paid) =
            (tallies.entry(product).or_default(), count * instance.shop.prices[product]);
        tally.taken += i128::from(count);
        tally.paid += i128::from(paid);
        plan.singles.push(Single { product: name.to_owned(), count: count as u64, paid });
    }
    Ok(())
}

/// Fails unless the tallies are the basket, with any extra items that it allows.
fn check_counts(instance: &Instance, tallies: &Tallies) -> Result<(), Violation> {
    for (Item { product, count }, Tally { taken, .. }) in in_order(&instance.basket, tallies) {
        let (name, extra) = (instance.shop.product_names.get(product), narrow(taken)? - count);
        if extra < 0 || (extra > 0 && !instance.allows_extra()) {
            let message = format!("the plan buys {taken} of product {}, not {count}", quoted(name));
            return Err(Violation::Row(message));
        }
    }
    Ok(())
}
