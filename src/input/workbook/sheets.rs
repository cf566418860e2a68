//! A workbook's cells as CSV. All text is in quotes and every number is bare, so that the table
//! reader can tell them apart.

use std::io::{Cursor, Read, Seek};

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Xls, XlsOptions, Xlsx};

use super::unreadable;
use crate::error::Fault;
use crate::input::source::Sheet;
use crate::shop::limits;

/// Spreadsheets keep this many digits. The rest of a float is noise, as in 0.7999999999999999.
const DIGITS: usize = 15;

pub(super) fn of_xlsx(bytes: &[u8]) -> Result<Vec<Sheet>, Fault> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut writer = Writer::default();
    for sheet in worksheets(&workbook) {
        // As a stream, since a cell far from the others would make a range of the sheet huge.
        let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(unreadable)?;
        while let Some(cell) = cells.next_cell().map_err(unreadable)? {
            writer.add(cell.get_position(), &cell.get_value().clone().into())?;
        }
        writer.end_sheet(sheet);
    }
    Ok(writer.sheets)
}

pub(super) fn of_xls(bytes: &[u8]) -> Result<Vec<Sheet>, Fault> {
    let mut options = XlsOptions::default();
    options.max_cells = limits::CELLS.most as usize;
    of_ranges(Xls::new_with_options(Cursor::new(bytes), options).map_err(unreadable)?)
}

pub(super) fn of_ods(bytes: &[u8]) -> Result<Vec<Sheet>, Fault> {
    of_ranges(Ods::new(Cursor::new(bytes)).map_err(unreadable)?)
}

fn of_ranges<R: Read + Seek>(
    mut workbook: impl Reader<R, Error: std::fmt::Display>,
) -> Result<Vec<Sheet>, Fault> {
    let mut writer = Writer::default();
    for sheet in worksheets(&workbook) {
        let range = workbook.worksheet_range(&sheet.name).map_err(unreadable)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            writer.add((top + row as u32, left + column as u32), value)?;
        }
        writer.end_sheet(sheet);
    }
    Ok(writer.sheets)
}

fn worksheets<R: Read + Seek>(workbook: &impl Reader<R>) -> Vec<calamine::Sheet> {
    workbook.sheets_metadata().iter().filter(|it| it.typ == SheetType::WorkSheet).cloned().collect()
}

#[derive(Default)]
struct Writer {
    sheets: Vec<Sheet>,
    earlier_bytes: usize,
    text: String,
    /// The row and column of the last cell.
    last: Option<(u32, u32)>,
}

impl Writer {
    fn add(&mut self, (row, column): (u32, u32), value: &Data) -> Result<(), Fault> {
        let text = match value {
            Data::Empty => return Ok(()),
            Data::Int(number) => number.to_string(),
            Data::Float(number) => without_noise(*number),
            // As a number it could pass for a quantity or a price.
            Data::DateTime(date) => format!("\"date {}\"", date.as_f64()),
            Data::DateTimeIso(date) | Data::DurationIso(date) => in_quotes(&format!("date {date}")),
            other => in_quotes(&other.to_string()),
        };
        if self.last >= Some((row, column)) {
            return Err(unreadable("its cells are out of order"));
        }
        let (last_row, last_column) = self.last.replace((row, column)).unwrap_or_default();
        let (lines, commas) =
            (row - last_row, if row > last_row { column } else { column - last_column });
        let size =
            self.earlier_bytes + self.text.len() + lines as usize + commas as usize + text.len();
        limits::FILE_BYTES.check(size, "the text of this workbook's cells")?;
        self.text.extend(std::iter::repeat_n('\n', lines as usize));
        self.text.extend(std::iter::repeat_n(',', commas as usize));
        self.text.push_str(&text);
        Ok(())
    }

    fn end_sheet(&mut self, sheet: calamine::Sheet) {
        let (text, is_hidden) =
            (std::mem::take(&mut self.text), sheet.visible != SheetVisible::Visible);
        self.earlier_bytes += text.len();
        self.last = None;
        self.sheets.push(Sheet { name: Some(sheet.name), text, is_hidden });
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
