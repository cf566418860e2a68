//! A proposed way to buy the basket, and why it may be no plan.

use std::collections::{BTreeMap, BTreeSet};

/// Counts by product.
pub(crate) type Counts = BTreeMap<usize, i64>;

/// Nothing in it is checked yet.
#[derive(Debug, Clone, Default)]
pub(crate) struct Purchase {
    /// By offer.
    pub uses: BTreeMap<usize, Use>,
    pub singles: Counts,
    pub fillers: Counts,
    /// By alternative, the items that serve it. The rest of its count is left out.
    pub served: BTreeMap<usize, Counts>,
    /// Wanted items of products that are left out.
    pub missing: Counts,
    /// The count bought of each listing.
    pub listings: BTreeMap<usize, i64>,
    /// The discounts taken.
    pub discounts: BTreeSet<usize>,
    /// By variable. One that is left out is 0.
    pub variables: BTreeMap<usize, i64>,
}

/// All uses of one offer.
#[derive(Debug, Clone, Default)]
pub(crate) struct Use {
    pub times: i64,
    /// By place. Where it makes no difference which place an item is in, any may hold it.
    pub places: BTreeMap<usize, Filling>,
}

/// What one place holds over all uses.
#[derive(Debug, Clone, Default)]
pub(crate) struct Filling {
    pub items: Counts,
    /// Those of the items that count as the cheapest of their use.
    pub cheapest: Counts,
}

/// Adds to a count. It saturates, and the recheck refuses what is that large.
pub(crate) fn add_count(counts: &mut Counts, product: usize, count: i64) {
    let sum = counts.entry(product).or_default();
    *sum = sum.saturating_add(count);
}

/// Why some values are not a plan. The message names the row, rule or variable.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Violation {
    /// A value is not a whole number, or lies outside its bounds.
    #[error("{0}")]
    Value(String),
    /// The items don't add up to the basket, or don't meet an offer's, a discount's or a seller's
    /// terms.
    #[error("{0}")]
    Row(String),
    /// A rule is broken.
    #[error("{0}")]
    Rule(String),
    /// A total doesn't fit in 64 bits, which only dear listings or rules that force dear plans
    /// can cause.
    #[error("the plan's total or item count is beyond the limit of 2^63 - 1")]
    Overflow,
}

pub(super) fn narrow(number: i128) -> Result<i64, Violation> {
    number.try_into().map_err(|_| Violation::Overflow)
}
