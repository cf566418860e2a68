//! CSV text as rows of cells, each with its place.
//!
//! CSV crates mend broken quoting silently, which can merge rows. Here it is reported.

use std::borrow::Cow;
use std::ops::Range;

use super::numbers::{self, DecimalMark, Number, inside_formula};
use crate::error::Fault;
use crate::input::sheet::{Mark, Origin, Sheet};
use crate::text::is_unprintable;

/// Of delimiters that fit equally well the last wins: a comma may be a decimal comma.
pub(super) const DELIMITERS: [u8; 4] = [b',', b'|', b';', b'\t'];

/// A delimiter, and advice on a column, go by this many rows.
pub(super) const ROWS_SAMPLED: usize = 50;

#[derive(Clone)]
pub(super) struct Cell<'a> {
    /// Without its quotes and the spaces around it.
    pub text: Cow<'a, str>,
    pub span: Range<usize>,
    /// Whether a workbook holds it as a number. Its text then has a decimal point and no grouping.
    pub is_stored_as_a_number: bool,
    pub mark: Option<&'a Mark>,
}

impl<'a> Cell<'a> {
    pub fn is_number(&self) -> bool {
        numbers::looks_like_a_number(&self.text)
    }

    pub fn number(&self, mark: Option<DecimalMark>) -> Number<'_> {
        Number {
            text: &self.text,
            mark: if self.is_stored_as_a_number { Some(DecimalMark::Point) } else { mark },
        }
    }

    pub fn origin(&self) -> Origin {
        self.mark.map_or(Origin::Typed, |mark| mark.origin)
    }

    /// What a workbook's format shows beside its number.
    pub fn label(&self) -> Option<&'a str> {
        self.mark?.label.as_deref()
    }

    /// Points `fault` at this cell.
    pub fn blame(&self, fault: Fault) -> Fault {
        fault.at(self.span.clone())
    }

    /// Without what keeps it as text in a spreadsheet, as in `="0123"`, `'0123` and `'@home`.
    pub fn as_code(&self) -> &str {
        let is_escaped = |rest: &&str| {
            rest.starts_with(['=', '+', '-', '@'])
                || (rest.starts_with(|c: char| c.is_ascii_digit()) && !rest.contains(' '))
        };
        let unescaped = self.text.strip_prefix('\'').filter(is_escaped);
        inside_formula(&self.text).or(unescaped).unwrap_or(&self.text)
    }

    /// [`Self::as_code`], for as long as the table's text lives.
    pub fn to_code(&self) -> Cow<'a, str> {
        match self.as_code() {
            code if code.len() < self.text.len() => code.to_owned().into(),
            _ => self.text.clone(),
        }
    }
}

/// A row with something in it. Empty cells at its end are dropped.
#[derive(Clone, Default)]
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

    /// What to call a column by, if this is the header: its heading, or else `#` and its position.
    pub fn name_of(&self, column: usize) -> String {
        let is_its_own = |heading: &&Cell| {
            let namesakes =
                self.cells.iter().filter(|cell| cell.text.eq_ignore_ascii_case(&heading.text));
            namesakes.count() == 1
                && !heading.text.contains(|c: char| is_unprintable(c) && !c.is_whitespace())
        };
        match self.get(column).filter(is_its_own) {
            Some(heading) => heading.text.split_whitespace().collect::<Vec<_>>().join(" "),
            None => format!("#{}", column + 1),
        }
    }

    pub fn has_a_number(&self) -> bool {
        self.cells.iter().any(Cell::is_number)
    }

    /// The row without the copies from merged cells, and without formulas that have no value.
    pub fn as_typed(&self) -> Cow<'_, Self> {
        let is_filled_in =
            |cell: &Cell| matches!(cell.origin(), Origin::Merged | Origin::FormulaWithoutValue);
        if !self.cells.iter().any(is_filled_in) {
            return Cow::Borrowed(self);
        }
        let mut row = self.clone();
        for cell in row.cells.iter_mut().filter(|cell| is_filled_in(cell)) {
            (cell.text, cell.mark) = ("".into(), None);
        }
        row.drop_empty_cells_at_the_end();
        Cow::Owned(row)
    }

    fn drop_empty_cells_at_the_end(&mut self) {
        let counts =
            |cell: &Cell| !cell.text.is_empty() || cell.origin() == Origin::FormulaWithoutValue;
        self.cells.truncate(self.cells.iter().rposition(counts).map_or(0, |last| last + 1));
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
    pub marks: &'a [Mark],
}

impl<'a> Csv<'a> {
    pub fn of_text(text: &'a str, delimiter: u8) -> Self {
        Self { text, delimiter, is_sheet: false, marks: &[] }
    }

    pub fn of_a_sheet(sheet: &'a Sheet) -> Self {
        Self { text: &sheet.text, delimiter: b',', is_sheet: true, marks: &sheet.marks }
    }

    /// Every row [as typed](Row::as_typed), with each quoted cell as it stands.
    pub fn typed_rows(self) -> impl Iterator<Item = Row<'a>> {
        let typed = self.rows(0, never_lost).map(|row| row.as_typed().into_owned());
        typed.filter(|row| !row.cells.is_empty())
    }

    pub fn text_of(self, row: &Row) -> &'a str {
        &self.text[row.span.clone()]
    }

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
            let inside =
                text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(text);
            let lines: Vec<_> =
                inside.split('\n').map(|line| line.split(delimiter).collect()).collect();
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
            let mark = self.marks.binary_search_by_key(&at, |mark| mark.offset).ok();
            (cell, at) = self.cell_at(at).unwrap_or_else(|fault| {
                row.damage.get_or_insert(fault);
                self.plain_cell(at)
            });
            row.cells.push(Cell { mark: mark.map(|found| &self.marks[found]), ..cell });
            if self.text.as_bytes().get(at) != Some(&self.delimiter) {
                break;
            }
            at += 1;
        }
        row.span.end = at;
        row.width = row.cells.len();
        row.drop_empty_cells_at_the_end();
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
                Cell { text, span: opening..closing + 1, is_stored_as_a_number: false, mark: None },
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
        (Cell { text: text.into(), span, is_stored_as_a_number, mark: None }, end)
    }
}

/// A line cut at every character that could be meant as a delimiter.
pub(super) fn pieces(line: &str) -> impl Iterator<Item = &str> + Clone {
    let pieces = line.split(DELIMITERS.map(char::from)).map(|piece| piece.trim().trim_matches('"'));
    pieces.filter(|piece| !piece.is_empty())
}
