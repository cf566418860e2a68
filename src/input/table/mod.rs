//! Tables as shops and spreadsheets export them: baskets, price lists, listings and orders.
//!
//! `files` leads each file through the same steps. `sheets` picks a workbook's sheets, `rows` cuts
//! the text into cells, the `finder` finds the header, and `header` gives its headings their roles.
//! A `layout` turns a grid and the like into long rows, with one product and one number each.
//! The `account` then goes through the rows, and hands those with data to the reader for that kind
//! of table. Whatever holds data and is not read, it names.

mod account;
mod advice;
mod basket;
mod body;
mod columns;
mod currency;
mod deck;
mod doubtful_wants;
mod files;
mod finder;
mod header;
mod headings;
mod known_headings;
mod layout;
mod listings;
mod looks;
mod no_data;
mod numbers;
mod orders;
mod origins;
mod platforms;
mod prices;
mod product;
mod role;
mod rows;
mod settings;
mod sheets;
mod want_list;

pub(super) use currency::Currencies;
pub(super) use files::{BasketSource, TableFiles, has_listings};
pub use numbers::DecimalMark;
pub(crate) use orders::{Order, Orders};
pub use role::Column;
pub(super) use settings::Settings;
