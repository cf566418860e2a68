//! A discount as a user describes it.

use super::rounding::Share;
use super::selection::{Named, owned};
use super::{CheckedDiscount, Condition, Reduction, Shop};
use crate::error::{Diagnostic, Fault};

/// A discount that comes off after the offers. Amounts are in minor units.
///
/// A plan takes it once or leaves it. Those taken apply in the order they were added, each to the
/// running total, and none takes that below 0. One that is [scoped](Discount::on) comes before them.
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
    pub(super) checked: CheckedDiscount,
    scope: Option<Named>,
    conditions: Vec<Condition>,
}

impl Discount {
    fn new(name: String, reduction: Reduction) -> Self {
        Self { checked: CheckedDiscount::new(name, reduction), scope: None, conditions: Vec::new() }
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
    pub fn spend(mut self, amount: i64) -> Self {
        (self.checked.spend, self.checked.is_on_regular) = (amount, false);
        self
    }

    /// It may be taken only if the basket's regular price is `amount` or more.
    pub fn spend_on_regular(mut self, amount: i64) -> Self {
        (self.checked.spend, self.checked.is_on_regular) = (amount, true);
        self
    }

    /// It takes off at most `amount`.
    pub fn max_off(mut self, amount: i64) -> Self {
        self.checked.max_off = Some(amount);
        self
    }

    /// Of the discounts with the same tier, at most one is taken.
    pub fn tier(mut self, tier: impl Into<String>) -> Self {
        self.checked.tier = Some(tier.into());
        self
    }

    /// Scopes it to these products or groups. In a shop file this is `from`.
    ///
    /// It then works on its *base*, which is what their items cost after the offers. An offer with
    /// one joint price adds to the base only if all the products that it names are in scope. Two
    /// scoped discounts that share a product exclude each other.
    ///
    /// ```
    /// use shopilp::{Discount, Instance, Options, Shop};
    ///
    /// let mut shop = Shop::new();
    /// shop.add_product("phone", 300)?;
    /// shop.add_product("cable", 9)?;
    /// shop.add_discount(Discount::amount_off("accessories", 10).on(["cable"]))?;
    /// let instance = Instance::new(shop, [("phone", 1), ("cable", 1)])?;
    /// assert_eq!(instance.solve(&Options::new())?.price(), Some(300));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn on(mut self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        self.scope.get_or_insert_default().from = Some(owned(names));
        self
    }

    /// Takes these products or groups out of its scope, which by default is all the products so far.
    pub fn except(mut self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        self.scope.get_or_insert_default().except.extend(owned(names));
        self
    }

    /// It may be taken only if the basket meets the condition. Several must all hold.
    pub fn requires(mut self, condition: Condition) -> Self {
        self.conditions.push(condition);
        self
    }
}

impl Shop {
    /// Adds a discount. Fails on a repeated name, an unknown product, or beyond a limit.
    pub fn add_discount(&mut self, discount: Discount) -> Result<(), Diagnostic> {
        Ok(self.add_discount_of(None, discount)?)
    }

    pub(super) fn add_discount_of(
        &mut self,
        seller: Option<usize>,
        discount: Discount,
    ) -> Result<(), Fault> {
        let Discount { mut checked, scope, conditions } = discount;
        if seller.is_some() && (checked.is_on_regular || scope.is_some() || !conditions.is_empty())
        {
            return Err(Fault::new(
                "a seller's discount has no scope, no conditions and no spend at regular prices",
            ));
        }
        checked.seller = seller;
        if let Some(named) = scope {
            checked.scope = Some(self.product_set(named.resolve(self)?)?);
        }
        checked.requires =
            conditions.iter().map(|condition| condition.resolve(self)).collect::<Result<_, _>>()?;
        self.push_discount(checked)
    }
}
