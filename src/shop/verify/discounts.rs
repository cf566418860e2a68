//! The recheck of the discounts, and their amounts.

use super::offers;
use super::shares::share_out;
use super::tally::{Tallies, in_order};
use crate::shop::purchase::{Purchase, Violation, narrow};
use crate::shop::{CheckedDiscount, DiscountUse, Instance, ProductSet};
use crate::text::quoted;

/// Takes the purchase's discounts of this seller, or else of the shop itself, off all that the tallies
/// have paid. The scoped ones come first.
pub(super) fn take(
    instance: &Instance,
    purchase: &Purchase,
    seller: Option<usize>,
    tallies: &mut Tallies,
) -> Result<Vec<DiscountUse>, Violation> {
    let (shop, basket) = (&*instance.shop, &instance.basket);
    let taken = shop.discounts_of(seller).filter(|(index, _)| purchase.discounts.contains(index));
    let mut taken = Vec::from_iter(taken.map(|(_, discount)| discount));
    let (mut total, mut uses) =
        (narrow(tallies.values().map(|tally| tally.paid).sum())?, Vec::new());
    taken.sort_by_key(|discount| discount.scope.is_none());
    for (position, discount) in taken.iter().enumerate() {
        let refusal = |cause: String| {
            Violation::Row(format!("the discount {} {cause}", quoted(&discount.name)))
        };
        let lack = discount.requires.iter().find_map(|condition| condition.lack(shop, basket));
        if let Some(cause) = lack.or_else(|| clash(discount, &taken[..position])) {
            return Err(refusal(cause));
        }
        let (base, regular) = match &discount.scope {
            Some(scope) => {
                (base(instance, purchase, scope)?, basket.count_and_worth(shop, scope).1)
            }
            None => (total, basket.regular_price()),
        };
        let spent = if discount.is_on_regular { regular } else { base };
        if spent < discount.spend {
            let [needed, spent] = [discount.spend, spent].map(|amount| shop.format_amount(amount));
            return Err(refusal(format!("needs a spend of {needed}, and has {spent}")));
        }

        let amount = discount.amount(base, shop.rounding);
        let is_in_scope =
            |product| discount.scope.as_ref().is_none_or(|scope| scope.contains(product));
        let left = take_off(instance, tallies, amount, is_in_scope);
        // An offer's price is shared by regular price, so the scope's lines can hold less than the base.
        take_off(instance, tallies, left, |_| true);
        total -= amount;
        uses.push(DiscountUse { discount: discount.name.clone(), amount });
    }
    Ok(uses)
}

/// Why the discount can't be taken beside the earlier ones.
fn clash(discount: &CheckedDiscount, earlier: &[&CheckedDiscount]) -> Option<String> {
    earlier.iter().find_map(|other| {
        if let Some(tier) = discount.tier.as_ref().filter(|_| discount.tier == other.tier) {
            return Some(format!("is the second of the tier {}", quoted(tier)));
        }
        let overlaps = discount.scope.as_ref()?.overlaps(other.scope.as_ref()?);
        overlaps.then(|| format!("shares a product with {}", quoted(&other.name)))
    })
}

/// What the scope's items cost in the plan.
pub(crate) fn base(
    instance: &Instance,
    purchase: &Purchase,
    scope: &ProductSet,
) -> Result<i64, Violation> {
    let shop = &*instance.shop;
    let singles = purchase.singles.iter().filter(|single| scope.contains(*single.0));
    let singles = singles.map(|(&product, &count)| i128::from(count * shop.prices[product]));
    let uses = purchase
        .uses
        .iter()
        .filter(|&(&offer, uses)| uses.times > 0 && shop.offers[offer].seller.is_none());
    let uses = uses.map(|(&offer, uses)| offers::part_in(shop, &shop.offers[offer], uses, scope));
    narrow(singles.chain(uses).sum())
}

/// Shares the amount among the chosen products' lines, as far as they hold it. Returns the rest.
fn take_off(
    instance: &Instance,
    tallies: &mut Tallies,
    amount: i64,
    is_chosen: impl Fn(usize) -> bool,
) -> i64 {
    if amount == 0 {
        return 0;
    }
    let lines = in_order(&instance.basket, tallies).filter(|line| is_chosen(line.0.product));
    let (products, paid): (Vec<usize>, Vec<i128>) =
        lines.map(|line| (line.0.product, line.1.paid)).unzip();
    let shared = paid.iter().sum::<i128>().min(amount.into()) as i64;
    if shared > 0 {
        for (product, share) in products.into_iter().zip(share_out(shared, &paid)) {
            tallies.entry(product).and_modify(|tally| tally.paid -= i128::from(share));
        }
    }
    amount - shared
}
