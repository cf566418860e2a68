//! Tables as shops and spreadsheets export them: baskets, price lists, listings and orders.
//!
//! `rows` cuts the text into cells. `layout` finds the header, and `columns` gives its headings
//! their roles, from the data in `exports` and `headings`. The cells of other rows never decide
//! what a row means.

pub(super) mod basket;
mod body;
mod columns;
mod currency;
mod exports;
mod headings;
mod layout;
pub(super) mod listings;
mod numbers;
pub(crate) mod orders;
pub(super) mod prices;
mod report;
mod rows;
mod settings;

pub(super) use currency::Currencies;
pub(super) use layout::{Kind, Table, has_listings};
pub(super) use report::Report;
pub(super) use settings::Settings;
pub use settings::{Column, DecimalMark};
