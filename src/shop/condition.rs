//! Conditions on the basket, which use up no items.

use super::selection::{Named, owned};
use super::{Basket, CheckedCondition, Shop, limits};
use crate::error::Fault;

/// Something that the basket must have for an [`Offer`](crate::Offer) or a
/// [`Discount`](crate::Discount). It uses up no items, so they can still be in other offers.
///
/// It sees what is bought from the shop itself, with any fillers.
///
/// ```
/// use shopilp::{Condition, Instance, Offer, Options, Place, Shop};
///
/// let mut shop = Shop::new();
/// shop.add_product("jacket", 75)?;
/// shop.add_product("tote", 30)?;
/// let free_tote = Offer::named("free-tote").place(Place::exactly(1, ["tote"]).each(0));
/// shop.add_offer(free_tote.requires(Condition::new().except(["tote"]).spend(99)))?;
/// let instance = Instance::new(shop, [("jacket", 1), ("tote", 1)])?;
/// assert_eq!(instance.solve(&Options::new())?.price(), Some(105));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Condition {
    products: Named,
    count: u64,
    spend: i64,
}

impl Default for Condition {
    fn default() -> Self {
        Self { products: Named::default(), count: 1, spend: 0 }
    }
}

impl Condition {
    /// The basket must have an item of any of the products so far.
    pub fn new() -> Self {
        Self::default()
    }

    /// Only these products or groups count. In a shop file this is `from`.
    pub fn on(mut self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        self.products.from = Some(owned(names));
        self
    }

    /// These products or groups don't count.
    pub fn except(mut self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        self.products.except.extend(owned(names));
        self
    }

    /// The basket must have at least `count` of those items.
    pub fn count(self, count: u64) -> Self {
        Self { count, ..self }
    }

    /// The regular sum of those items must reach `amount`, in minor units.
    pub fn spend(self, amount: i64) -> Self {
        Self { spend: amount, ..self }
    }

    pub(super) fn resolve(&self, shop: &mut Shop) -> Result<CheckedCondition, Fault> {
        Ok(CheckedCondition {
            count: limits::COUNT.check(self.count, "a condition's count")?,
            spend: limits::AMOUNT.check(self.spend, "`spend`")?,
            among: shop.product_set(self.products.resolve(shop)?)?,
        })
    }
}

impl CheckedCondition {
    /// What the basket lacks, in words. `None` if it meets the condition.
    pub fn lack(&self, shop: &Shop, basket: &Basket) -> Option<String> {
        let (count, worth) = basket.count_and_worth(shop, &self.among);
        if worth < self.spend {
            let [spend, more] =
                [self.spend, self.spend - worth].map(|amount| shop.format_amount(amount));
            return Some(format!("requires a spend of {spend}, so {more} more is needed"));
        }
        let (items, more) = (crate::text::counted(self.count, "item"), self.count - count);
        let verb = if more == 1 { "is" } else { "are" };
        (more > 0)
            .then(|| format!("requires {items} of certain products, so {more} more {verb} needed"))
    }
}
