//! Reading users' files: decoding, format detection, and a file for each format.

pub(crate) mod basket_line;
mod contest;
mod decode;
pub(crate) mod document;
mod format;
mod leetcode;
mod lines;
mod reader;
mod rules;
mod sheet;
mod shop_file;
mod source;
mod table;
mod warnings;
mod workbook;

pub use format::Format;
pub(crate) use lines::{RawLine, lines_of};
pub(crate) use reader::Baskets;
pub use reader::Reader;
pub use source::Source;
pub use table::{Column, DecimalMark};
pub(crate) use table::{Order, Orders};
use warnings::Warnings;
