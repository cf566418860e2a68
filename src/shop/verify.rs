//! The recheck: a proposed purchase against the user's own input, in integers.

use std::collections::BTreeMap;

use super::filling::fills_exactly;
use super::shares::share_out;
use super::{Bundle, Constraint, Instance, Item, Items, Line, OfferUse, Plan, Quantity, Single};
use crate::text::{counted, quoted};

/// A proposed way to buy the basket, not yet checked.
#[derive(Debug, Clone, Default)]
pub(crate) struct Purchase {
    /// By offer.
    pub uses: BTreeMap<usize, Use>,
    /// By product.
    pub singles: BTreeMap<usize, i64>,
}

/// All uses of one offer.
#[derive(Debug, Clone, Default)]
pub(crate) struct Use {
    pub times: i64,
    /// By product, the items in the `choose` places.
    pub chosen: BTreeMap<usize, i64>,
}

/// Why some values are not a plan. The message names the row, rule or variable.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Violation {
    /// A value is not a whole number, or lies outside its bounds.
    #[error("{0}")]
    Value(String),
    /// The items don't add up to the basket, or don't fill an offer.
    #[error("{0}")]
    Row(String),
    /// A rule is broken.
    #[error("{0}")]
    Rule(String),
    /// A total doesn't fit in 64 bits, which only rules that force dear offers can cause.
    #[error("the plan's total or item count is beyond the limit of 2^63 - 1")]
    Overflow,
}

fn narrow(number: i128) -> Result<i64, Violation> {
    number.try_into().map_err(|_| Violation::Overflow)
}

/// What a plan takes of one product and pays for it.
#[derive(Clone, Copy, Default)]
struct Tally {
    taken: i128,
    paid: i128,
}

/// Checks `purchase` against the basket, the offers and `rules`, and prices it.
pub(crate) fn verify(
    instance: &Instance,
    rules: &[&Constraint],
    purchase: &Purchase,
) -> Result<Plan, Violation> {
    let (shop, basket) = (&*instance.shop, &instance.basket);
    let name = |product| shop.product_names.get(product).to_owned();
    let mut tallies: BTreeMap<usize, Tally> = BTreeMap::new();
    let mut offers = Vec::new();
    for (&offer, uses) in &purchase.uses {
        let items = items_of(instance, offer, uses)?;
        if uses.times == 0 {
            continue;
        }
        let pricing = shop.offers[offer].pricing;
        let worth = |item: &Item, each: i64| i128::from(item.count) * i128::from(each);
        let by_item = items.iter().map(|it| worth(it, pricing.per_item(shop.prices[it.product])));
        let by_use = i128::from(uses.times) * i128::from(pricing.per_use());
        let paid = narrow(by_item.fold(by_use, i128::saturating_add))?;
        let is_free = items.iter().all(|item| shop.prices[item.product] == 0);
        let weight = |item: &Item| worth(item, if is_free { 1 } else { shop.prices[item.product] });
        narrow(items.iter().map(|item| i128::from(item.count)).sum())?;
        let weights: Vec<i128> = items.iter().map(weight).collect();
        for (item, share) in items.iter().zip(share_out(paid, &weights)) {
            let tally = tallies.entry(item.product).or_default();
            tally.taken += i128::from(item.count);
            tally.paid += i128::from(share);
        }
        let named = |item: &Item| Items { product: name(item.product), count: item.count as u64 };
        offers.push(OfferUse {
            offer: shop.offer_names.get(offer).to_owned(),
            times: uses.times as u64,
            paid,
            items: items.iter().map(named).collect(),
        });
    }
    for (&product, &count) in &purchase.singles {
        if !(0..=basket.count(product)).contains(&count) {
            let (product, wanted) = (quoted(&name(product)), basket.count(product));
            let message = format!("{count} singles of product {product}: the basket has {wanted}");
            return Err(Violation::Value(message));
        }
        let tally = tallies.entry(product).or_default();
        tally.taken += i128::from(count);
        tally.paid += i128::from(count * shop.prices[product]);
    }

    let price = narrow(tallies.values().map(|tally| tally.paid).sum())?;
    let mut plan = Plan { price, offers, singles: vec![], lines: vec![], extra: vec![] };
    let unwanted = tallies.keys().filter(|&&product| basket.position(product).is_none());
    let unwanted = unwanted.map(|&product| Item { product, count: 0 });
    for Item { product, count } in basket.items().iter().copied().chain(unwanted) {
        let Tally { taken, paid } = tallies.get(&product).copied().unwrap_or_default();
        let extra = narrow(taken)? - count;
        if extra < 0 || (extra > 0 && !instance.allows_extra()) {
            let product = quoted(&name(product));
            let message = format!("the plan buys {taken} of product {product}, not {count}");
            return Err(Violation::Row(message));
        }
        if extra > 0 {
            plan.extra.push(Items { product: name(product), count: extra as u64 });
        }
        if let Some(&singles @ 1..) = purchase.singles.get(&product) {
            let paid = singles * shop.prices[product];
            plan.singles.push(Single { product: name(product), count: singles as u64, paid });
        }
        if taken > 0 {
            let (regular, paid) = (count * shop.prices[product], narrow(paid)?);
            plan.lines.push(Line { product: name(product), count: count as u64, regular, paid });
        }
    }
    rules.iter().try_for_each(|rule| check_rule(rule, purchase, price))?;
    Ok(plan)
}

/// Everything that the uses of an offer hold, if the offer allows those uses.
fn items_of(instance: &Instance, offer: usize, uses: &Use) -> Result<Vec<Item>, Violation> {
    let bundle = &instance.shop.offers[offer];
    let name = || quoted(instance.shop.offer_names.get(offer));
    let most = allowed_uses(instance, bundle);
    if !(0..=most).contains(&uses.times) {
        let (name, times) = (name(), uses.times);
        let most = counted(most, "time");
        return Err(Violation::Value(format!("offer {name} may be used {most}, not {times}")));
    }
    let chosen: Vec<Item> =
        uses.chosen.iter().map(|(&product, &count)| Item { product, count }).collect();
    if chosen.iter().any(|item| item.count < 0)
        || !fills_exactly(&bundle.choices, uses.times, &chosen)
    {
        let (name, uses) = (name(), counted(uses.times, "use"));
        return Err(Violation::Row(format!("the items don't make up {uses} of offer {name}")));
    }
    let mut counts = uses.chosen.clone();
    for item in &bundle.items {
        let count = counts.entry(item.product).or_default();
        *count = narrow(i128::from(*count) + i128::from(item.count) * i128::from(uses.times))?;
    }
    let items = counts.into_iter().map(|(product, count)| Item { product, count });
    Ok(items.filter(|item| item.count > 0).collect())
}

/// The cap that the offer's `limit` and the rule for extra items put on its uses. Without extra
/// items the basket caps them too, which the product counts show.
fn allowed_uses(instance: &Instance, bundle: &Bundle) -> i64 {
    let limit = bundle.limit.unwrap_or(i64::MAX);
    if !instance.allows_extra() {
        return if bundle.products().next().is_some() { limit } else { 0 };
    }
    let basket = &instance.basket;
    let fixed = bundle.items.iter().map(|item| (basket.count(item.product), item.count));
    let chosen = bundle.choices.iter().map(|choice| {
        (basket.wanted_among(choice).iter().map(|item| item.count).sum(), choice.count)
    });
    let to_cover = fixed.chain(chosen).map(|(wanted, each)| (wanted + each - 1) / each);
    to_cover.max().unwrap_or(0).min(limit)
}

fn check_rule(rule: &Constraint, purchase: &Purchase, price: i64) -> Result<(), Violation> {
    let times = |offer| purchase.uses.get(&offer).map_or(0, |uses| uses.times);
    let all_times = || purchase.uses.values().map(|uses| i128::from(uses.times));
    let mut total: i128 = 0;
    for &(quantity, coefficient) in &rule.terms {
        let value: i128 = match quantity {
            Quantity::Offer(offer) => times(offer).into(),
            Quantity::Used(offer) => times(offer).min(1).into(),
            Quantity::Single(product) => purchase.singles.get(&product).map_or(0, |&n| n.into()),
            Quantity::AllOffers => all_times().sum(),
            Quantity::AllUsed => all_times().map(|times| times.min(1)).sum(),
            Quantity::AllSingles => purchase.singles.values().map(|&n| i128::from(n)).sum(),
            Quantity::Cost => price.into(),
        };
        let term = value.checked_mul(coefficient.into());
        total = term.and_then(|term| total.checked_add(term)).ok_or(Violation::Overflow)?;
    }
    if rule.holds_at(total) {
        return Ok(());
    }
    let place = rule.place.as_ref().map(|at| format!(" ({}, line {})", quoted(&at.file), at.line));
    let (name, place) = (quoted(rule.name()), place.unwrap_or_default());
    Err(Violation::Rule(format!("the plan breaks the rule {name}{place}")))
}
