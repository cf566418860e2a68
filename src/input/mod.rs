//! Reading users' files: decoding, format detection, and a file for each format.

mod basket_csv;
pub(crate) mod basket_line;
mod contest;
mod csv_layout;
mod decode;
pub(crate) mod document;
mod format;
mod leetcode;
mod lines;
mod reader;
mod rules;
mod shop_file;
mod source;

pub use format::Format;
pub(crate) use lines::{Lines, RawLine};
pub use reader::Reader;
pub use source::Source;
