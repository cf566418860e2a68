//! CSV text as rows of cells, each with its place.
//!
//! CSV crates mend broken quoting silently, which can merge rows. Here it is reported.

use std::borrow::Cow;
use std::ops::Range;

use super::numbers;
use crate::error::Fault;

/// Of delimiters that fit equally well the last wins: a comma may be a decimal comma.
pub(super) const DELIMITERS: [u8; 4] = [b',', b'|', b';', b'\t'];

pub(super) struct Cell<'a> {
    /// Without its quotes and the spaces around it.
    pub text: Cow<'a, str>,
    pub span: Range<usize>,
    /// Whether a workbook holds it as a number. Its text then has a decimal point and no grouping.
    pub is_stored_as_a_number: bool,
}

impl<'a> Cell<'a> {
    pub fn is_number(&self) -> bool {
        numbers::looks_like_a_number(&self.text)
    }

    /// Without what keeps a code as text in a spreadsheet, as in `="0123"` and `'0123`.
    pub fn as_code(&self) -> &str {
        let formula = inside_formula(&self.text);
        let is_code =
            |rest: &&str| rest.starts_with(|c: char| c.is_ascii_digit()) && !rest.contains(' ');
        formula.or(self.text.strip_prefix('\'').filter(is_code)).unwrap_or(&self.text)
    }

    /// [`Self::as_code`], for as long as the table's text lives.
    pub fn to_code(&self) -> Cow<'a, str> {
        match self.as_code() {
            code if code.len() < self.text.len() => code.to_owned().into(),
            _ => self.text.clone(),
        }
    }
}

/// The text in a formula such as `="0123"`.
pub(super) fn inside_formula(text: &str) -> Option<&str> {
    text.strip_prefix("=\"")?.strip_suffix('"')
}

/// A row with something in it. Empty cells at its end are dropped.
pub(super) struct Row<'a> {
    pub cells: Vec<Cell<'a>>,
    /// How many cells it has, with those empty ones.
    pub width: usize,
    pub span: Range<usize>,
    /// What is wrong with its quoting. Then it is one line, and the broken quote is plain text.
    pub damage: Option<Fault>,
}

impl<'a> Row<'a> {
    /// The cell in `column`, if it is not empty.
    pub fn get(&self, column: usize) -> Option<&Cell<'a>> {
        self.cells.get(column).filter(|cell| !cell.text.is_empty())
    }

    pub fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::new(message).at(self.span.clone())
    }

    pub fn check_quoting(&self) -> Result<(), Fault> {
        self.damage.clone().map_or(Ok(()), Err)
    }
}

/// A quoted cell of several lines. Two stray quotes make one too, of the rows between them.
pub(super) struct LongCell<'a> {
    /// Its lines, cut at each delimiter.
    pub lines: Vec<Vec<&'a str>>,
    pub column: usize,
    /// Whether it holds as many delimiters as its row does.
    pub is_as_wide_as_a_row: bool,
}

/// Tells whether a [`LongCell`] holds a row that would be lost, or is just a note.
pub(super) trait IsLost: Fn(&LongCell) -> bool {}

impl<F: Fn(&LongCell) -> bool> IsLost for F {}

/// Takes every quoted cell as it stands.
pub(super) fn never_lost(_: &LongCell) -> bool {
    false
}

/// A text and its delimiter.
#[derive(Clone, Copy)]
pub(super) struct Csv<'a> {
    pub text: &'a str,
    pub delimiter: u8,
    /// In a workbook's sheet all text is in quotes, and every number is bare.
    pub is_sheet: bool,
}

impl<'a> Csv<'a> {
    /// The rows from the offset `start` on.
    pub fn rows(self, mut start: usize, is_lost: impl IsLost) -> impl Iterator<Item = Row<'a>> {
        let every_row = std::iter::from_fn(move || {
            let row = (start < self.text.len()).then(|| self.row_at(start, &is_lost))?;
            start = row.span.end + 1;
            Some(row)
        });
        every_row.filter(|row| !row.cells.is_empty())
    }

    /// A line break in quotes belongs to its cell, unless a row would be lost that way.
    pub fn row_at(self, start: usize, is_lost: impl IsLost) -> Row<'a> {
        let row = self.scan(start);
        let Some(length) = self.text[row.span.clone()].find('\n') else { return row };
        let hides_a_row = |(column, cell): (usize, &Cell)| {
            let (delimiter, text) = (char::from(self.delimiter), &self.text[cell.span.clone()]);
            let inside = text.strip_prefix('"').and_then(|it| it.strip_suffix('"')).unwrap_or(text);
            let lines: Vec<_> =
                inside.split('\n').map(|it| it.split(delimiter).collect()).collect();
            let is_as_wide_as_a_row = inside.matches(delimiter).count() + 1 >= row.cells.len();
            lines.len() > 1 && is_lost(&LongCell { lines, column, is_as_wide_as_a_row })
        };
        if row.damage.is_none() && !row.cells.iter().enumerate().any(hides_a_row) {
            return row;
        }
        let line = self.line(start, length);
        let help = "close it, or double a quote that is part of the text";
        Row { damage: line.damage.map(|fault| fault.help(help)), ..line }
    }

    fn line(self, start: usize, length: usize) -> Row<'a> {
        Self { text: &self.text[..start + length], ..self }.scan(start)
    }

    fn scan(self, start: usize) -> Row<'a> {
        let (mut row, mut at) =
            (Row { cells: vec![], width: 0, span: start..start, damage: None }, start);
        loop {
            let cell;
            (cell, at) = self.cell_at(at).unwrap_or_else(|fault| {
                row.damage.get_or_insert(fault);
                self.plain_cell(at)
            });
            row.cells.push(cell);
            if self.text.as_bytes().get(at) != Some(&self.delimiter) {
                break;
            }
            at += 1;
        }
        row.span.end = at;
        row.width = row.cells.len();
        let last = row.cells.iter().rposition(|cell| !cell.text.is_empty());
        row.cells.truncate(last.map_or(0, |last| last + 1));
        row
    }

    /// The cell that starts at `start`, and where it ends.
    fn cell_at(self, start: usize) -> Result<(Cell<'a>, usize), Fault> {
        let opening = self.text.len() - self.text[start..].trim_start_matches(' ').len();
        if !self.text[opening..].starts_with('"') {
            return Ok(self.plain_cell(start));
        }
        let fault = |message| Fault::syntax(message).at(opening..opening + 1);
        let closing =
            self.closing_quote(opening).ok_or_else(|| fault("this quote is never closed"))?;
        let (inside, end) = (&self.text[opening + 1..closing], self.end_of_cell(closing + 1));
        if self.text[closing + 1..end].trim().is_empty() {
            let text = inside.trim();
            let text =
                if text.contains('"') { text.replace("\"\"", "\"").into() } else { text.into() };
            return Ok((
                Cell { text, span: opening..closing + 1, is_stored_as_a_number: false },
                end,
            ));
        }
        // As in `"Big" cola`, the quotes are part of the text.
        if self.end_of_cell(opening) == end {
            return Ok(self.plain_cell(start));
        }
        Err(fault("this quote is never closed at the end of a cell"))
    }

    fn closing_quote(self, opening: usize) -> Option<usize> {
        let mut at = opening + 1;
        loop {
            at += self.text[at..].find('"')?;
            if !self.text[at + 1..].starts_with('"') {
                return Some(at);
            }
            at += 2;
        }
    }

    fn end_of_cell(self, from: usize) -> usize {
        let mut rest = self.text.as_bytes()[from..].iter();
        let length = rest.position(|&byte| byte == self.delimiter || byte == b'\n');
        length.map_or(self.text.len(), |length| from + length)
    }

    fn plain_cell(self, start: usize) -> (Cell<'a>, usize) {
        let end = self.end_of_cell(start);
        let rest = self.text[start..end].trim_start();
        let (text, start) = (rest.trim_end(), end - rest.len());
        let (span, is_stored_as_a_number) = (start..start + text.len(), self.is_sheet);
        (Cell { text: text.into(), span, is_stored_as_a_number }, end)
    }
}

/// A line cut at every character that could be meant as a delimiter.
pub(super) fn pieces(line: &str) -> impl Iterator<Item = &str> + Clone {
    let pieces = line.split(DELIMITERS.map(char::from)).map(|it| it.trim().trim_matches('"'));
    pieces.filter(|piece| !piece.is_empty())
}
