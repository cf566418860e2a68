//! A text file or one sheet of a workbook, with what a workbook says of its cells.

use std::sync::Arc;

/// A workbook's sheet is held as CSV, with a line for each of its rows.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Sheet {
    /// `None` for a text file.
    pub name: Option<String>,
    pub text: String,
    pub is_hidden: bool,
    /// In the order of the text. A plain cell has none.
    pub marks: Vec<Mark>,
}

/// What a cell's value doesn't show.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Mark {
    /// Where the cell starts in the text.
    pub offset: usize,
    pub origin: Origin,
    pub is_in_a_hidden_row: bool,
    pub is_in_a_hidden_column: bool,
    /// What its number format shows beside the digits, such as `£` or `kg`.
    pub label: Option<Arc<str>>,
}

/// Where a cell's value comes from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Origin {
    #[default]
    Typed,
    Formula,
    /// No spreadsheet has worked it out, so the cell's text is empty.
    FormulaWithoutValue,
    /// It is a copy from the merged cell that covers it.
    Merged,
}
