//! The sizes within which every result is exact.

use crate::error::Fault;

/// The most that some number may be, and what a refusal calls it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Limit {
    pub most: i64,
    name: &'static str,
}

pub(crate) const PRODUCTS: Limit = Limit { most: 100_000, name: "100,000 products" };
pub(crate) const OFFERS: Limit = Limit { most: 1_000_000, name: "1,000,000 offers" };
pub(crate) const DISCOUNTS: Limit = Limit { most: 1_000, name: "1,000 discounts" };
pub(crate) const ALL_DISCOUNTS: Limit = Limit { most: 100_000, name: "100,000 discounts in all" };
pub(crate) const SELLERS: Limit = Limit { most: 100_000, name: "100,000 sellers" };
pub(crate) const LISTINGS: Limit = Limit { most: 1_000_000, name: "1,000,000 listings" };
pub(crate) const ALTERNATIVES: Limit =
    Limit { most: 100_000, name: "100,000 products in alternatives" };
pub(crate) const VARIABLES: Limit = Limit { most: 10_000, name: "10,000 variables" };
pub(crate) const STEPS: Limit = Limit { most: 100, name: "100 steps" };
pub(crate) const GOALS: Limit = Limit { most: 32, name: "32 goals" };
pub(crate) const NESTING: Limit = Limit { most: 32, name: "32 levels" };
pub(crate) const INSTANCES: Limit = Limit { most: 200_000, name: "200,000 rules" };
pub(crate) const EXPANSION: Limit = Limit { most: 20_000_000, name: "20,000,000 steps" };
pub(crate) const INSTANCE_BYTES: Limit =
    Limit { most: 16 << 20, name: "16 MiB of rules, written out" };
pub(crate) const PLACE_PRODUCTS: Limit =
    Limit { most: 50_000_000, name: "50,000,000 products in places" };
pub(crate) const NAMES_TRIED: Limit =
    Limit { most: 200_000_000, name: "200,000,000 names tried against patterns" };
pub(crate) const MATCHES: Limit =
    Limit { most: 20_000_000, name: "20,000,000 matches of different patterns and groups" };
pub(crate) const COUNT: Limit = Limit { most: 10_i64.pow(9), name: "10^9 for a count" };
pub(crate) const AMOUNT: Limit = Limit { most: 10_i64.pow(15), name: "10^15 minor units" };
pub(crate) const RULE_NUMBER: Limit = Limit { most: 10_i64.pow(18), name: "10^18 in a rule" };
pub(crate) const CODE: Limit = Limit { most: 10_i64.pow(18), name: "10^18" };
pub(crate) const DECIMALS: Limit = Limit { most: 9, name: "9 decimals" };
pub(crate) const FILE_BYTES: Limit = Limit { most: 64 << 20, name: "64 MiB" };
pub(crate) const LARGE_FILE_BYTES: Limit = Limit { most: 1 << 30, name: "1 GiB" };
#[cfg(feature = "workbooks")]
pub(crate) const UNPACKED_BYTES: Limit = Limit { most: 256 << 20, name: "256 MiB unpacked" };
#[cfg(feature = "workbooks")]
pub(crate) const CELLS: Limit = Limit { most: 10_000_000, name: "10,000,000 cells" };
#[cfg(feature = "workbooks")]
pub(crate) const MERGED_CELLS: Limit =
    Limit { most: 2_000_000, name: "2,000,000 cells in merged ranges" };
#[cfg(feature = "workbooks")]
pub(crate) const SHEET_ROWS: Limit = Limit { most: 1 << 20, name: "1,048,576 rows" };
#[cfg(feature = "workbooks")]
pub(crate) const SHEET_COLUMNS: Limit = Limit { most: 1 << 14, name: "16,384 columns" };

impl Limit {
    /// The value, if it lies between zero and the limit. `what` names it in the refusal.
    pub fn check(self, value: impl TryInto<i128>, what: &str) -> Result<i64, Fault> {
        match value.try_into().unwrap_or(i128::MAX) {
            ..0 => Err(Fault::new(format!("{what} can't be negative"))),
            value if value <= self.most.into() => Ok(value as i64),
            _ => Err(Fault::limit(format!("{what} is beyond the limit of {}", self.name))),
        }
    }
}
