//! What a workbook says of a sheet besides its values.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::error::Fault;
use crate::input::sheet::Origin;

/// Counted from 0. Positions are ordered row by row.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Position {
    pub row: u32,
    pub column: u32,
}

#[derive(Clone, Default)]
pub(super) struct CellMarkup {
    pub origin: Origin,
    /// What its number format shows beside the digits.
    pub label: Option<Arc<str>>,
    /// Its text, where calamine would add that of a picture or a text box.
    pub own_text: Option<Arc<str>>,
}

#[derive(Default)]
pub(super) struct Markup {
    pub hidden_rows: Lines,
    pub hidden_columns: Lines,
    /// From the first cell of each merged range to its last.
    pub merged: BTreeMap<Position, Position>,
    pub cells: BTreeMap<Position, CellMarkup>,
}

impl Markup {
    pub fn note_cell(&mut self, position: Position, cell: CellMarkup) {
        if cell.origin != Origin::Typed || cell.label.is_some() || cell.own_text.is_some() {
            self.cells.insert(position, cell);
        }
    }
}

/// Rows or columns, as ranges that don't overlap.
#[derive(Default)]
pub(super) struct Lines(BTreeMap<u32, u32>);

impl Lines {
    pub fn add(&mut self, lines: RangeInclusive<u32>) {
        self.0.insert(*lines.start(), *lines.end());
    }

    pub fn contains(&self, line: u32) -> bool {
        self.0.range(..=line).next_back().is_some_and(|(_, &last)| line <= last)
    }
}

/// The text in an Excel number format, such as the `£` of `[$£-809]#,##0.00` or the `kg` of
/// `0 "kg"`. Only the first section counts, which is for positive numbers.
pub(super) fn label_of_format(code: &str) -> Option<Arc<str>> {
    let (mut text, mut characters) = (String::new(), code.chars());
    while let Some(c) = characters.next().filter(|&c| c != ';') {
        match c {
            '"' => text.extend(characters.by_ref().take_while(|&c| c != '"')),
            '\\' => text.extend(characters.next()),
            // These pad with the next character.
            '_' | '*' => drop(characters.next()),
            '[' => {
                let inside: String = characters.by_ref().take_while(|&c| c != ']').collect();
                text.extend(inside.strip_prefix('$').and_then(|rest| rest.split('-').next()));
            }
            _ if c.is_ascii_alphanumeric() || "#?.,@/".contains(c) => {}
            _ => text.push(c),
        }
    }
    label_beside_digits(&text)
}

/// What is left of a number as it is shown, without its digits, marks and signs.
pub(super) fn label_beside_digits(shown: &str) -> Option<Arc<str>> {
    let is_part_of_a_number =
        |c: char| c.is_numeric() || c.is_whitespace() || ".,'’+-−–()#".contains(c);
    let words: Vec<&str> =
        shown.split(is_part_of_a_number).filter(|word| !word.is_empty()).collect();
    let is_plain = matches!(words[..], [] | ["E"] | ["e"] | ["/"]);
    (!is_plain).then(|| words.join(" ").into())
}

pub(super) fn unreadable(cause: impl std::fmt::Display) -> Fault {
    let fault =
        Fault::syntax(format!("this file is not text, and can't be read as a workbook: {cause}"));
    fault.help("save it as CSV, or as .xlsx without a password")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_formats_label_is_its_text() {
        for (code, label) in [
            ("General", None),
            ("#,##0.00;[Red]-#,##0.00", None),
            ("0.00E+00", None),
            ("[$-409]0.00", None),
            ("[$£-809]#,##0.00", Some("£")),
            (r"#,##0.00\ [$EUR]", Some("EUR")),
            (r#"_("$"* #,##0.00_);_("$"* \(#,##0.00\)"#, Some("$")),
            (r"#,##0.00\ _€", None),
            (r#"0 "kg""#, Some("kg")),
            ("0%", Some("%")),
        ] {
            assert_eq!(label_of_format(code).as_deref(), label, "{code}");
        }
    }
}
