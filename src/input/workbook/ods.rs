//! OpenDocument's `.ods` files.

use std::io::Cursor;
use std::sync::Arc;

use calamine::{Ods, Reader};
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::archive::{Archive, attribute, number};
use super::markup::{CellMarkup, Markup, Position, label_beside_digits, unreadable};
use super::writer::Book;
use crate::error::Fault;
use crate::input::sheet::{Origin, Sheet};
use crate::shop::limits;

pub(super) const CONTENT: &str = "content.xml";

pub(super) fn read(bytes: &[u8], mut archive: Archive) -> Result<Vec<Sheet>, Fault> {
    let mut scanner = Scanner::default();
    archive.walk(CONTENT, |event| scanner.see(event))?;
    let mut workbook = Ods::new(Cursor::new(bytes)).map_err(unreadable)?;
    let (sheets, mut book) = (workbook.sheets_metadata().to_vec(), Book::default());
    if sheets.len() != scanner.finished.len() {
        return Err(unreadable("a sheet has no name"));
    }
    for (sheet, markup) in sheets.iter().zip(scanner.finished) {
        book.add_range(sheet, markup, &workbook.worksheet_range(&sheet.name).map_err(unreadable)?)?;
    }
    Ok(book.sheets)
}

/// Gathers each sheet's markup, and holds its size to the limits. The format says "this cell, a
/// million times" in a few bytes, and calamine copies it so often, or drops it past the sheet's edge.
#[derive(Default)]
struct Scanner {
    finished: Vec<Markup>,
    sheet: Extent,
    markup: Markup,
    cell: Option<Cell>,
    /// How many tables are open. One within another belongs to a drawing.
    depth: usize,
    /// How many comments, pictures and text boxes are open. Their text is not their cell's.
    asides: usize,
    earlier_cells: u64,
    bytes: u64,
}

#[derive(Default)]
struct Extent {
    /// Of the cell in hand, or else of the next.
    position: Position,
    row_repeats: u32,
    described_columns: u32,
    /// Up to the last cell that is not empty.
    rows: u64,
    columns: u64,
}

#[derive(Default)]
struct Cell {
    repeats: u32,
    is_a_formula: bool,
    has_a_type: bool,
    has_a_paragraph: bool,
    is_a_number: bool,
    currency: Option<String>,
    /// Its own text.
    shown: String,
    has_a_drawing: bool,
    /// Whether it has a value apart from that text.
    has_a_value: bool,
    /// What one copy of it takes.
    bytes: u64,
}

fn is_an_aside(name: &str) -> bool {
    name == "office:annotation" || name.starts_with("draw:")
}

impl Scanner {
    fn see(&mut self, event: Event) -> Result<(), Fault> {
        match (event, &mut self.cell) {
            (Event::Start(tag), _) => self.start(&tag),
            (Event::End(tag), _) => return self.end(tag.name().0),
            (Event::Text(text), Some(cell)) if self.asides == 0 => {
                cell.bytes += text.trim().len() as u64;
                cell.shown.push_str(&text);
            }
            (Event::GeneralRef(name), Some(cell)) if self.asides == 0 => {
                cell.shown.push_str(&unescape(&format!("&{};", &*name)).map_err(unreadable)?);
            }
            // calamine copies a drawing's text too.
            (Event::Text(text), Some(cell)) if cell.has_a_drawing && cell.has_a_type => {
                cell.bytes += text.trim().len() as u64;
            }
            _ => {}
        }
        Ok(())
    }

    fn start(&mut self, tag: &BytesStart) {
        let repeats = |name| number(tag, name).unwrap_or(1).max(1);
        let is_hidden = || attribute(tag, "visibility").is_some_and(|state| state != "visible");
        let last = |first: u32, count: u32| first.saturating_add(count - 1);
        let Extent { position, row_repeats, described_columns, .. } = &mut self.sheet;
        match (tag.name().0, &mut self.cell) {
            ("table:table", _) => self.depth += 1,
            (name, cell) if is_an_aside(name) => {
                self.asides += 1;
                cell.iter_mut().for_each(|cell| cell.has_a_drawing |= name.starts_with("draw:"));
            }
            ("text:s", Some(cell)) => {
                cell.bytes += u64::from(repeats("c"));
                cell.shown.extend((self.asides == 0).then_some(' '));
            }
            ("text:p", Some(cell)) if self.asides == 0 => {
                cell.has_a_paragraph = true;
                cell.shown.push(' ');
            }
            _ if self.depth != 1 => {}
            ("table:table-column", _) => {
                let columns = *described_columns
                    ..=last(*described_columns, repeats("number-columns-repeated"));
                *described_columns = columns.end().saturating_add(1);
                if is_hidden() {
                    self.markup.hidden_columns.add(columns);
                }
            }
            ("table:table-row", _) => {
                *row_repeats = repeats("number-rows-repeated");
                if is_hidden() {
                    self.markup.hidden_rows.add(position.row..=last(position.row, *row_repeats));
                }
            }
            ("table:table-cell" | "table:covered-table-cell", _) => {
                let row = last(position.row, repeats("number-rows-spanned"));
                let corner = Position {
                    row,
                    column: last(position.column, repeats("number-columns-spanned")),
                };
                self.markup.merged.extend((corner != *position).then_some((*position, corner)));
                self.cell = Some(Cell::new(tag));
            }
            _ => {}
        }
    }

    fn end(&mut self, name: &str) -> Result<(), Fault> {
        match name {
            _ if is_an_aside(name) => self.asides = self.asides.saturating_sub(1),
            "table:table" => {
                self.depth = self.depth.saturating_sub(1);
                if self.depth == 0 {
                    let Extent { rows, columns, .. } = std::mem::take(&mut self.sheet);
                    self.earlier_cells += rows * columns;
                    self.finished.push(std::mem::take(&mut self.markup));
                }
            }
            _ if self.depth != 1 => {}
            "table:table-row" => {
                let row = self.sheet.position.row.saturating_add(self.sheet.row_repeats);
                self.sheet.position = Position { row, column: 0 };
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let cell = self.cell.take().unwrap_or_default();
                if cell.bytes > 0 {
                    self.add(&cell)?;
                }
                self.sheet.position.column =
                    self.sheet.position.column.saturating_add(cell.repeats);
            }
            _ => {}
        }
        Ok(())
    }

    /// Counts a cell that is not empty, with all its repeats.
    fn add(&mut self, cell: &Cell) -> Result<(), Fault> {
        let Extent { position, row_repeats, rows, columns, .. } = &mut self.sheet;
        let end = |first: u32, count: u32| u64::from(first) + u64::from(count);
        *rows = end(position.row, *row_repeats);
        *columns = end(position.column, cell.repeats).max(*columns);
        limits::SHEET_ROWS.check(*rows, "a sheet of this workbook")?;
        limits::SHEET_COLUMNS.check(*columns, "a sheet of this workbook")?;
        limits::CELLS.check(*rows * *columns + self.earlier_cells, "this workbook")?;
        let copies = u64::from(*row_repeats) * u64::from(cell.repeats);
        self.bytes = self.bytes.saturating_add(cell.bytes.saturating_mul(copies));
        limits::UNPACKED_BYTES.check(self.bytes, "this workbook")?;

        let markup = cell.markup();
        for row in position.row..position.row + *row_repeats {
            for column in position.column..position.column + cell.repeats {
                self.markup.note_cell(Position { row, column }, markup.clone());
            }
        }
        Ok(())
    }
}

impl Cell {
    fn new(tag: &BytesStart) -> Self {
        let is_content = |key: &str| key.contains("value") || key == "table:formula";
        let content = tag.attributes().flatten().filter(|attribute| is_content(attribute.key.0));
        Self {
            repeats: number(tag, "number-columns-repeated").unwrap_or(1),
            is_a_formula: attribute(tag, "formula").is_some(),
            has_a_type: attribute(tag, "value-type").is_some(),
            is_a_number: attribute(tag, "value").is_some(),
            has_a_value: attribute(tag, "string-value").is_some(),
            currency: attribute(tag, "currency"),
            bytes: content.map(|attribute| attribute.value.len() as u64).sum(),
            ..Self::default()
        }
    }

    fn markup(&self) -> CellMarkup {
        let shows_text = !self.shown.trim().is_empty();
        let origin = match (self.is_a_formula, self.has_a_type) {
            (false, true) => Origin::Typed,
            (true, true) => Origin::Formula,
            // A formula whose result is the empty text has only an empty paragraph.
            (true, false) if self.has_a_paragraph && !shows_text => Origin::Formula,
            (false, false) if !shows_text => Origin::Typed,
            // calamine drops the text of a cell without a type.
            (_, false) => Origin::FormulaWithoutValue,
        };
        let shown = || label_beside_digits(&self.shown).filter(|_| self.is_a_number);
        let label = self.currency.as_deref().map(Arc::from).or_else(shown);
        let own_text = (self.has_a_drawing && !self.has_a_value).then(|| self.shown.trim().into());
        CellMarkup { origin, label, own_text }
    }
}
