//! A seller's terms: what it charges for a parcel, and the least that it sends.

use super::limits;
use crate::error::Fault;

/// From some size of a parcel on, a [`Seller`](crate::Seller) charges another shipping.
///
/// For each measure, the highest step that a parcel reaches applies. If steps on several measures
/// apply, the dearest does. [`Seller::free_from`](crate::Seller::free_from) overrides them all.
///
/// ```
/// use shopilp::{Instance, Listing, Options, Seller, Shop, Step};
///
/// let mut shop = Shop::new();
/// let north = Seller::new("north").shipping(115).step(Step::from_items(5, 210));
/// shop.add_seller(north.listing(Listing::new("owl", 10)))?;
/// assert_eq!(Instance::new(shop, [("owl", 6)])?.solve(&Options::new())?.price(), Some(270));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Step {
    /// What it looks at.
    pub measure: Measure,
    /// The least that the measure must come to.
    pub from: i64,
    /// What the parcel's shipping then is.
    pub shipping: i64,
}

/// A size of a parcel.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Measure {
    /// What its items cost, in minor units.
    Goods,
    /// How many items it has.
    Items,
    /// What they weigh, in the unit of the listings.
    Weight,
}

impl Step {
    /// What a file must give for one.
    pub(crate) const NEEDS: &str =
        "a step needs `shipping`, and one of `from_goods`, `from_items` and `from_weight`";

    /// The shipping once the goods cost `amount`.
    pub fn from_goods(amount: i64, shipping: i64) -> Self {
        Self { measure: Measure::Goods, from: amount, shipping }
    }

    /// The shipping from `count` items on.
    pub fn from_items(count: u64, shipping: i64) -> Self {
        Self { measure: Measure::Items, from: count.try_into().unwrap_or(i64::MAX), shipping }
    }

    /// The shipping once the items weigh `weight`.
    pub fn from_weight(weight: u64, shipping: i64) -> Self {
        Self { measure: Measure::Weight, from: weight.try_into().unwrap_or(i64::MAX), shipping }
    }
}

impl Measure {
    pub(crate) const ALL: [Self; 3] = [Self::Goods, Self::Items, Self::Weight];

    /// The key of a step on it in a shop file, in backticks.
    pub(crate) fn key(self) -> &'static str {
        ["`from_goods`", "`from_items`", "`from_weight`"][self as usize]
    }
}

/// One of a seller's terms.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SellerTerm {
    Shipping,
    FreeFrom,
    MinOrder,
}

impl SellerTerm {
    pub const ALL: [Self; 3] = [Self::Shipping, Self::FreeFrom, Self::MinOrder];

    /// Its key in a shop file, in backticks.
    pub fn key(self) -> &'static str {
        ["`shipping`", "`free_from`", "`min_order`"][self as usize]
    }
}

/// A seller's terms, as far as they have been given.
#[derive(Debug, Clone, Default)]
pub(crate) struct SellerTerms {
    /// By [`SellerTerm`].
    pub(super) amounts: [Option<i64>; 3],
    /// In order of measure and size.
    pub steps: Vec<Step>,
}

impl SellerTerms {
    pub fn shipping(&self) -> i64 {
        self.amounts[SellerTerm::Shipping as usize].unwrap_or(0)
    }

    pub fn has_shipping(&self) -> bool {
        self.amounts[SellerTerm::Shipping as usize].is_some() || !self.steps.is_empty()
    }

    pub fn free_from(&self) -> Option<i64> {
        self.amounts[SellerTerm::FreeFrom as usize]
    }

    pub fn has_steps_on(&self, measure: Measure) -> bool {
        self.steps.iter().any(|step| step.measure == measure)
    }

    /// Fails beyond a limit, and on another shipping from the same size.
    pub(super) fn add_step(&mut self, step: Step) -> Result<(), Fault> {
        let limit = if step.measure == Measure::Goods { limits::AMOUNT } else { limits::COUNT };
        limit.check(step.from, step.measure.key())?;
        limits::AMOUNT.check(step.shipping, SellerTerm::Shipping.key())?;
        match self
            .steps
            .binary_search_by_key(&(step.measure, step.from), |known| (known.measure, known.from))
        {
            Ok(at) if self.steps[at] == step => {}
            Ok(_) => {
                let cause = format!(
                    "this seller has another `shipping` for the same {}",
                    step.measure.key()
                );
                return Err(Fault::new(cause));
            }
            Err(at) => {
                limits::STEPS.check(self.steps.len() + 1, "a seller's number of steps")?;
                self.steps.insert(at, step);
            }
        }
        Ok(())
    }

    pub fn min_order(&self) -> i64 {
        self.amounts[SellerTerm::MinOrder as usize].unwrap_or(0)
    }
}
