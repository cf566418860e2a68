//! The plans to be had at once, when the search was stopped.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;

use crate::shop::purchase::add_count;
use crate::shop::verify::{Baskets, base};
use crate::shop::{CheckedDiscount, Instance, Purchase, verify};

/// Purchases that may be plans, from the offers of `found` or from singles alone. Each comes
/// with only its scoped discounts and the sellers', and the cheapest also with the others that look best.
pub(super) fn purchases(
    instance: &Instance,
    found: impl IntoIterator<Item = Purchase>,
) -> Vec<Purchase> {
    let mut purchases: Vec<Purchase> = found.into_iter().chain([all_singles(instance)]).collect();
    for purchase in &mut purchases {
        purchase.discounts.retain(|&discount| {
            let CheckedDiscount { scope, seller, .. } = &instance.shop.discounts[discount];
            scope.is_some() || seller.is_some()
        });
        for (index, variable) in instance.variables.iter().enumerate() {
            purchase.variables.entry(index).or_insert(variable.low);
        }
    }
    if !instance.shop.own_discounts.is_empty() {
        purchases.extend(with_discounts(instance, &purchases).unwrap_or_default());
    }
    purchases
}

fn all_singles(instance: &Instance) -> Purchase {
    let singles = instance.basket.items().iter().map(|item| (item.product, item.count));
    let mut purchase = Purchase { singles: singles.collect(), ..Purchase::default() };
    for (at, want) in instance.basket.alternatives.iter().enumerate() {
        if let Some(product) = want.cheapest(&instance.shop) {
            purchase.served.insert(at, [(product, want.count)].into());
            add_count(&mut purchase.singles, product, want.count);
        }
    }
    purchase
}

/// The cheapest purchase with more discounts: once with more scoped ones, and once without, since
/// those can use up a tier or take the total below a `spend`.
fn with_discounts(instance: &Instance, purchases: &[Purchase]) -> Option<Vec<Purchase>> {
    let priced = |purchase| Some((verify(instance, &[], purchase).ok()?, purchase));
    let (plan, purchase) =
        purchases.iter().filter_map(priced).min_by_key(|(plan, _)| plan.price)?;
    let total = plan.subtotal - plan.discounts.iter().map(|taken| taken.amount).sum::<i64>();
    let instance = &*Baskets::of(instance, purchase).ok()?.at_the_shop;
    let plain = Checkout { instance, purchase: purchase.clone(), total };
    let mut scoped = plain.clone();
    scoped.take_scoped();
    let mut checkouts = vec![plain, scoped];
    checkouts.dedup_by_key(|checkout| checkout.total);
    Some(checkouts.into_iter().map(Checkout::take_the_others).collect())
}

/// A purchase from the shop itself, and what its discounts so far leave to pay.
#[derive(Clone)]
struct Checkout<'a> {
    instance: &'a Instance,
    purchase: Purchase,
    total: i64,
}

impl Checkout<'_> {
    /// What the discount takes off this base or total, unless its `spend` is not reached.
    fn amount(&self, discount: &CheckedDiscount, base: i64) -> Option<i64> {
        let Instance { shop, basket, .. } = self.instance;
        let spent = match &discount.scope {
            _ if !discount.is_on_regular => base,
            Some(scope) => basket.count_and_worth(shop, scope).1,
            None => basket.regular_price(),
        };
        (spent >= discount.spend).then(|| discount.amount(base, shop.rounding))
    }

    fn meets_the_conditions(&self, discount: &CheckedDiscount) -> bool {
        let Instance { shop, basket, .. } = self.instance;
        discount.requires.iter().all(|condition| condition.lack(shop, basket).is_none())
    }

    fn has_the_tier_of(&self, discount: &CheckedDiscount) -> bool {
        let discounts = &self.instance.shop.discounts;
        let mut taken = self.purchase.discounts.iter();
        taken.any(|&other| discounts[other].shares_a_tier_with(discount))
    }

    fn take(&mut self, discount: usize, amount: i64) {
        self.purchase.discounts.insert(discount);
        self.total -= amount;
    }

    /// Takes the scoped discounts from the largest down, unless they clash with one that is taken.
    fn take_scoped(&mut self) {
        let shop = &*self.instance.shop;
        let mut in_a_taken_scope = FixedBitSet::with_capacity(shop.prices.len());
        let mut open = Vec::new();
        for (index, discount) in shop.discounts_of(None) {
            let Some(scope) = &discount.scope else { continue };
            if self.purchase.discounts.contains(&index) {
                in_a_taken_scope.extend(scope.products().iter().copied());
            } else if self.meets_the_conditions(discount)
                && let Ok(base) = base(self.instance, &self.purchase, scope)
                && let Some(amount @ 1..) = self.amount(discount, base)
            {
                open.push((Reverse(amount), index, scope.products()));
            }
        }
        open.sort_unstable();
        for (Reverse(amount), index, products) in open {
            let overlaps = products.iter().any(|&product| in_a_taken_scope.contains(product));
            if !overlaps && !self.has_the_tier_of(&shop.discounts[index]) {
                in_a_taken_scope.extend(products.iter().copied());
                self.take(index, amount);
            }
        }
    }

    /// Takes each discount on the whole basket in turn, unless a later one of its tier would take
    /// more off the same total.
    fn take_the_others(mut self) -> Purchase {
        let discounts = &self.instance.shop.discounts;
        let is_open = |&at: &usize| {
            discounts[at].scope.is_none() && self.meets_the_conditions(&discounts[at])
        };
        let open: Vec<usize> =
            self.instance.shop.own_discounts.iter().copied().filter(is_open).collect();
        for (position, &index) in open.iter().enumerate() {
            let discount = &discounts[index];
            let Some(amount) = self.amount(discount, self.total) else { continue };
            let is_a_better_rival = |&later: &usize| {
                discounts[later].shares_a_tier_with(discount)
                    && self.amount(&discounts[later], self.total) > Some(amount)
            };
            if !self.has_the_tier_of(discount) && !open[position..].iter().any(is_a_better_rival) {
                self.take(index, amount);
            }
        }
        self.purchase
    }
}
