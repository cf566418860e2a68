//! A discount as a shop holds it.

use super::rounding::{Rounding, Share};
use super::{CheckedCondition, ProductSet, limits};
use crate::error::Fault;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reduction {
    Percent(Share),
    Amount(i64),
}

#[derive(Debug, Clone)]
pub(crate) struct CheckedDiscount {
    pub name: String,
    pub reduction: Reduction,
    pub spend: i64,
    pub is_on_regular: bool,
    pub max_off: Option<i64>,
    pub tier: Option<String>,
    /// The products that it is for. `None` for the whole basket.
    pub scope: Option<ProductSet>,
    pub requires: Vec<CheckedCondition>,
    /// Whose it is, unless it is the shop's own. A seller's works on the goods of its parcel.
    pub seller: Option<usize>,
}

impl CheckedDiscount {
    /// One for the whole basket, without any terms.
    pub fn new(name: String, reduction: Reduction) -> Self {
        Self {
            name,
            reduction,
            spend: 0,
            is_on_regular: false,
            max_off: None,
            tier: None,
            scope: None,
            requires: Vec::new(),
            seller: None,
        }
    }

    /// What it takes off this running total or base, if it is taken.
    pub fn amount(&self, total: i64, rounding: Rounding) -> i64 {
        let due = match self.reduction {
            Reduction::Percent(share) => total - rounding.reduce(total, share),
            Reduction::Amount(amount) => amount.min(total),
        };
        due.min(self.max_off.unwrap_or(i64::MAX))
    }

    /// Each seller has tiers of its own.
    pub fn shares_a_tier_with(&self, other: &Self) -> bool {
        self.tier.is_some() && self.tier == other.tier && self.seller == other.seller
    }

    pub(super) fn check(&self) -> Result<(), Fault> {
        match self.reduction {
            Reduction::Percent(share) => drop(Share::checked(share.0.into())?),
            Reduction::Amount(amount) => drop(limits::AMOUNT.check(amount, "`amount_off`")?),
        }
        limits::AMOUNT.check(self.spend, "`spend`")?;
        limits::AMOUNT.check(self.max_off.unwrap_or(0), "`max_off`").map(drop)
    }
}
