//! A workbook's cells as CSV. All text is in quotes and every number is bare, so that the table
//! reader can tell them apart.

use std::collections::BTreeMap;
use std::sync::Arc;

use calamine::{Data, Range, SheetType, SheetVisible};

use super::markup::{CellMarkup, Markup, Position, unreadable};
use crate::error::Fault;
use crate::input::sheet::{Mark, Origin, Sheet};
use crate::shop::limits;
use crate::text::quoted;

/// Spreadsheets keep this many digits. The rest of a float is noise, as in 0.7999999999999999.
const DIGITS: usize = 15;

pub(super) fn is_a_worksheet(sheet: &calamine::Sheet) -> bool {
    sheet.typ == SheetType::WorkSheet
}

/// The sheets so far.
#[derive(Default)]
pub(super) struct Book {
    pub sheets: Vec<Sheet>,
    bytes: usize,
    merged_cells: u64,
}

impl Book {
    pub fn begin(&mut self, sheet: &calamine::Sheet, markup: Markup) -> Result<Writer<'_>, Fault> {
        // calamine finds a sheet by its name, so it would give one of the two twice.
        if self.sheets.iter().any(|other| other.name.as_ref() == Some(&sheet.name)) {
            return Err(unreadable(format!("two sheets are named {}", quoted(&sheet.name))));
        }
        let lacking =
            markup.cells.iter().filter(|(_, cell)| cell.origin == Origin::FormulaWithoutValue);
        let pending =
            lacking.map(|(&at, cell)| (at, Cell { text: "".into(), markup: cell.clone() }));
        let (name, is_hidden) = (Some(sheet.name.clone()), sheet.visible != SheetVisible::Visible);
        let sheet = Sheet { name, is_hidden, ..Sheet::default() };
        Ok(Writer { book: self, sheet, pending: pending.collect(), markup, last: None })
    }

    pub fn add_range(
        &mut self,
        sheet: &calamine::Sheet,
        markup: Markup,
        range: &Range<Data>,
    ) -> Result<(), Fault> {
        let (mut writer, (top, left)) =
            (self.begin(sheet, markup)?, range.start().unwrap_or_default());
        for (row, column, value) in range.used_cells() {
            writer.add(Position { row: top + row as u32, column: left + column as u32 }, value)?;
        }
        writer.finish()
    }
}

#[derive(Clone)]
struct Cell {
    text: Arc<str>,
    markup: CellMarkup,
}

/// One sheet in the making. It takes the cells in order.
pub(super) struct Writer<'a> {
    book: &'a mut Book,
    sheet: Sheet,
    markup: Markup,
    /// The cells ahead that calamine has no value for: those in a merged range, and formulas that
    /// were never worked out.
    pending: BTreeMap<Position, Cell>,
    last: Option<Position>,
}

impl Writer<'_> {
    pub fn add(&mut self, position: Position, value: &Data) -> Result<(), Fault> {
        let mut markup = self.markup.cells.get(&position).cloned().unwrap_or_default();
        let text = match value {
            Data::Empty => return Ok(()),
            Data::Int(number) => number.to_string(),
            Data::Float(number) => without_noise(*number),
            // As a number it could pass for a quantity or a price.
            Data::DateTime(date) => format!("\"date {}\"", date.as_f64()),
            Data::DateTimeIso(date) | Data::DurationIso(date) => in_quotes(&format!("date {date}")),
            Data::String(text) => in_quotes(markup.own_text.as_deref().unwrap_or(text)),
            other => in_quotes(&other.to_string()),
        };
        markup.label.take_if(|_| text.starts_with('"'));
        if markup.origin == Origin::FormulaWithoutValue {
            markup.origin = Origin::Formula;
        }
        self.write_pending(Some(position))?;
        // A merged cell hides what was there before it.
        let covering =
            self.pending.remove(&position).filter(|cell| cell.markup.origin == Origin::Merged);
        self.write(position, covering.unwrap_or(Cell { text: text.into(), markup }))
    }

    pub fn finish(mut self) -> Result<(), Fault> {
        self.write_pending(None)?;
        self.book.sheets.push(self.sheet);
        Ok(())
    }

    fn write_pending(&mut self, before: Option<Position>) -> Result<(), Fault> {
        while let Some(entry) = self.pending.first_entry()
            && before.is_none_or(|before| *entry.key() < before)
        {
            let (position, cell) = entry.remove_entry();
            self.write(position, cell)?;
        }
        Ok(())
    }

    fn write(&mut self, position: Position, cell: Cell) -> Result<(), Fault> {
        if self.last >= Some(position) {
            return Err(unreadable("its cells are out of order"));
        }
        let last = self.last.replace(position).unwrap_or_default();
        let lines = (position.row - last.row) as usize;
        let commas = (position.column - if lines > 0 { 0 } else { last.column }) as usize;
        self.book.bytes += lines + commas + cell.text.len();
        limits::FILE_BYTES.check(self.book.bytes, "the text of this workbook's cells")?;
        let Sheet { text, marks, .. } = &mut self.sheet;
        text.extend(std::iter::repeat_n('\n', lines).chain(std::iter::repeat_n(',', commas)));
        let mark = Mark {
            offset: 0,
            origin: cell.markup.origin,
            is_in_a_hidden_row: self.markup.hidden_rows.contains(position.row),
            is_in_a_hidden_column: self.markup.hidden_columns.contains(position.column),
            label: cell.markup.label.clone(),
        };
        marks.extend((mark != Mark::default()).then_some(Mark { offset: text.len(), ..mark }));
        text.push_str(&cell.text);
        self.spread(position, cell)
    }

    /// Gives the value of a merged cell to all that it covers.
    fn spread(&mut self, first: Position, mut cell: Cell) -> Result<(), Fault> {
        let Some(&last) = self.markup.merged.get(&first) else { return Ok(()) };
        let (rows, columns) = (first.row..=last.row, first.column..=last.column);
        let length = |from: u32, to: u32| u64::from(to.saturating_sub(from)) + 1;
        let area = length(first.row, last.row).saturating_mul(length(first.column, last.column));
        self.book.merged_cells = self.book.merged_cells.saturating_add(area);
        limits::MERGED_CELLS.check(self.book.merged_cells, "this workbook")?;
        if cell.markup.origin != Origin::FormulaWithoutValue {
            cell.markup.origin = Origin::Merged;
        }
        let covered =
            rows.flat_map(|row| columns.clone().map(move |column| Position { row, column }));
        self.pending.extend(covered.skip(1).map(|position| (position, cell.clone())));
        Ok(())
    }
}

/// On one line, so that lines and rows have the same numbers.
fn in_quotes(text: &str) -> String {
    let text = text.replace(['\u{feff}', '\u{200b}'], "").replace(['\r', '\n', '\0'], " ");
    format!("\"{}\"", text.replace('"', "\"\""))
}

/// A number with more digits than are kept is written as a spreadsheet shows a rounded one.
fn without_noise(number: f64) -> String {
    let rounded = format!("{number:.0$E}", DIGITS - 1);
    if number.abs() >= 10_f64.powi(DIGITS as i32) {
        return rounded.replace('E', "E+");
    }
    rounded.parse().unwrap_or(number).to_string()
}

#[cfg(test)]
mod tests {
    use super::without_noise;

    #[test]
    fn floats_lose_their_noise_and_codes_keep_their_digits() {
        for (number, text) in [
            (0.799_999_999_999_999_9, "0.8"),
            (1.1 * 3.0, "3.3"),
            (3.0, "3"),
            (7_290_112_005_649.0, "7290112005649"),
            (5_551_234_567_890_123_456.0, "5.55123456789012E+18"),
        ] {
            assert_eq!(without_noise(number), text);
        }
    }
}
