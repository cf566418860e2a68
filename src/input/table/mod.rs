//! Tables as shops and spreadsheets export them: baskets, price lists and lists of orders.

pub(super) mod basket;
mod columns;
mod dialect;
mod headings;
mod layout;
mod numbers;
pub(crate) mod orders;
pub(super) mod prices;
mod rows;

pub use columns::Column;
pub(super) use columns::GivenColumns;
