//! A discount on the whole basket.

use super::limits;
use super::rounding::{Rounding, Share};
use crate::error::Fault;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reduction {
    Percent(Share),
    Amount(i64),
}

/// A discount on the whole basket, after the offers. Amounts are in minor units.
///
/// A plan takes it once or leaves it. Those taken apply in the order they were added, each to the
/// running total, and none takes that below 0.
///
/// ```
/// use shopilp::{Discount, Instance, Offer, Options, Shop};
///
/// let mut shop = Shop::new();
/// shop.add_product("wine", 17)?;
/// shop.add_offer(Offer::for_price("pair", 31).item("wine", 2))?;
/// shop.add_discount(Discount::amount_off("ten-off-fifty", 10).spend(50))?;
/// let plan = Instance::new(shop, [("wine", 3)])?.solve(&Options::new())?.plan.unwrap();
/// assert_eq!((plan.subtotal, plan.price, plan.offers.len()), (51, 41, 0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Discount {
    pub(crate) name: String,
    pub(crate) reduction: Reduction,
    pub(crate) spend: i64,
    pub(crate) is_on_regular: bool,
    pub(crate) max_off: Option<i64>,
    pub(crate) tier: Option<String>,
}

impl Discount {
    pub(crate) fn new(name: String, reduction: Reduction) -> Self {
        Self { name, reduction, spend: 0, is_on_regular: false, max_off: None, tier: None }
    }

    /// Takes `percent` off the running total, rounded once.
    pub fn percent_off(name: impl Into<String>, percent: u32) -> Self {
        Self::new(name.into(), Reduction::Percent(Share::percent(percent)))
    }

    /// Like [`Discount::percent_off`], in hundredths of a percent: 1250 is 12.5%.
    pub fn basis_points_off(name: impl Into<String>, points: u32) -> Self {
        Self::new(name.into(), Reduction::Percent(Share::basis_points(points)))
    }

    /// Takes `amount` off the running total.
    pub fn amount_off(name: impl Into<String>, amount: i64) -> Self {
        Self::new(name.into(), Reduction::Amount(amount))
    }

    /// It may be taken only at a running total of `amount` or more.
    pub fn spend(self, amount: i64) -> Self {
        Self { spend: amount, is_on_regular: false, ..self }
    }

    /// It may be taken only if the basket's regular price is `amount` or more.
    pub fn spend_on_regular(self, amount: i64) -> Self {
        Self { spend: amount, is_on_regular: true, ..self }
    }

    /// It takes off at most `amount`.
    pub fn max_off(self, amount: i64) -> Self {
        Self { max_off: Some(amount), ..self }
    }

    /// Of the discounts with the same tier, at most one is taken.
    pub fn tier(self, tier: impl Into<String>) -> Self {
        Self { tier: Some(tier.into()), ..self }
    }

    /// What it takes off this running total, if it is taken.
    pub(crate) fn amount(&self, total: i64, rounding: Rounding) -> i64 {
        let due = match self.reduction {
            Reduction::Percent(share) => total - rounding.reduce(total, share),
            Reduction::Amount(amount) => amount.min(total),
        };
        due.min(self.max_off.unwrap_or(i64::MAX))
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
