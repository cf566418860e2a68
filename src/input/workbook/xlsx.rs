//! Excel's `.xlsx` files.

use std::collections::HashMap;
use std::io::Cursor;
use std::sync::Arc;

use calamine::{Reader, Style, Xlsx};
use quick_xml::events::{BytesStart, Event};

use super::archive::{Archive, attribute, number};
use super::markup::{CellMarkup, Markup, Position, label_of_format, unreadable};
use super::writer::{Book, is_a_worksheet};
use crate::error::Fault;
use crate::input::sheet::{Origin, Sheet};

/// A format with a lower id is built in. Its `$` stands for the currency of whoever opens the file.
const FIRST_OWN_FORMAT: u32 = 164;

pub(super) fn read(bytes: &[u8], mut archive: Archive) -> Result<Vec<Sheet>, Fault> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let (paths, mut book) = (paths_of_sheets(&mut archive)?, Book::default());
    let mut labels = None;
    for sheet in workbook.sheets_metadata().to_vec().into_iter().filter(is_a_worksheet) {
        // As a stream, since a cell far from the others would make a range of the sheet huge.
        let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(unreadable)?;
        let labels = labels.get_or_insert_with(|| Vec::from_iter(cells.styles().iter().map(label)));
        let path = paths.get(&sheet.name).ok_or_else(|| unreadable("a sheet has no part"))?;
        let mut scanner = Scanner { labels, ..Scanner::default() };
        archive.walk(path, |event| {
            scanner.see(event);
            Ok(())
        })?;
        let mut writer = book.begin(&sheet, scanner.markup)?;
        while let Some(cell) = cells.next_cell().map_err(unreadable)? {
            let (row, column) = cell.get_position();
            writer.add(Position { row, column }, &cell.get_value().clone().into())?;
        }
        writer.finish()?;
    }
    Ok(book.sheets)
}

fn label(style: &Style) -> Option<Arc<str>> {
    let format = style.number_format.as_ref()?;
    let is_built_in = format.format_id.is_some_and(|id| id < FIRST_OWN_FORMAT);
    label_of_format(&format.format_code).filter(|label| !is_built_in || &**label != "$")
}

/// The part that holds each sheet, by the sheet's name.
fn paths_of_sheets(archive: &mut Archive) -> Result<HashMap<String, String>, Fault> {
    let is_the_workbook = |tag: &BytesStart| {
        attribute(tag, "Type").is_some_and(|kind| kind.ends_with("/officeDocument"))
    };
    let main = targets(archive, "_rels/.rels", is_the_workbook).ok();
    let main = main.and_then(|targets| targets.into_values().next());
    let main = main.as_deref().map_or("xl/workbook.xml", |path| path.trim_start_matches('/'));
    let (folder, file) = main.split_at(main.rfind('/').map_or(0, |slash| slash + 1));
    let targets = targets(archive, &format!("{folder}_rels/{file}.rels"), |_| true)?;
    let path = |target: &String| match target.strip_prefix('/') {
        Some(from_the_top) => from_the_top.to_owned(),
        None if target.starts_with(folder) => target.clone(),
        None => format!("{folder}{target}"),
    };
    let mut paths = HashMap::new();
    archive.walk(main, |event| {
        if let Event::Start(tag) = event
            && tag.local_name().as_ref() == "sheet"
        {
            let target = attribute(&tag, "id").and_then(|id| targets.get(&id));
            paths.extend(attribute(&tag, "name").zip(target.map(path)));
        }
        Ok(())
    })?;
    Ok(paths)
}

/// Where the wanted relationships in a part lead, by their ids.
fn targets(
    archive: &mut Archive,
    path: &str,
    is_wanted: impl Fn(&BytesStart) -> bool,
) -> Result<HashMap<String, String>, Fault> {
    let mut targets = HashMap::new();
    archive.walk(path, |event| {
        if let Event::Start(tag) = event
            && is_wanted(&tag)
        {
            targets.extend(attribute(&tag, "Id").zip(attribute(&tag, "Target")));
        }
        Ok(())
    })?;
    Ok(targets)
}

/// Gathers a sheet's markup from its XML.
#[derive(Default)]
struct Scanner<'a> {
    /// For each style.
    labels: &'a [Option<Arc<str>>],
    markup: Markup,
    /// Of the cell in hand, or else of the next.
    position: Position,
    cell: CellMarkup,
    /// Whether the cell in hand holds text. Only then is an empty value a result.
    holds_text: bool,
}

impl Scanner<'_> {
    fn see(&mut self, event: Event) {
        match event {
            Event::Start(tag) => self.start(&tag),
            Event::End(tag) if tag.local_name().as_ref() == "c" => {
                self.markup.note_cell(self.position, std::mem::take(&mut self.cell));
                self.position.column = self.position.column.saturating_add(1);
            }
            Event::End(tag) if tag.local_name().as_ref() == "row" => {
                self.position = Position { row: self.position.row.saturating_add(1), column: 0 };
            }
            _ => {}
        }
    }

    fn start(&mut self, tag: &BytesStart) {
        let from_zero = |name| number(tag, name).map(|line| line.saturating_sub(1));
        let is_hidden = |size| {
            attribute(tag, "hidden").is_some_and(|flag| flag == "1" || flag == "true")
                || attribute(tag, size).is_some_and(|size| size.parse() == Ok(0.0))
        };
        match tag.local_name().as_ref() {
            "col" if is_hidden("width") => {
                let (first, last) = (from_zero("min").unwrap_or(0), from_zero("max").unwrap_or(0));
                self.markup.hidden_columns.add(first..=last);
            }
            "row" => {
                self.position.row = from_zero("r").unwrap_or(self.position.row);
                if is_hidden("ht") {
                    self.markup.hidden_rows.add(self.position.row..=self.position.row);
                }
            }
            "c" => {
                let given = attribute(tag, "r").and_then(|name| position(&name));
                self.position = given.unwrap_or(self.position);
                let label = self.labels.get(number(tag, "s").unwrap_or(0) as usize);
                self.cell = CellMarkup { label: label.cloned().flatten(), ..CellMarkup::default() };
                self.holds_text = attribute(tag, "t").is_some_and(|kind| kind == "str");
            }
            // The writer corrects this once calamine gives a value.
            "f" => self.cell.origin = Origin::FormulaWithoutValue,
            "v" if self.holds_text && self.cell.origin != Origin::Typed => {
                self.cell.origin = Origin::Formula
            }
            "mergeCell" => {
                let range = attribute(tag, "ref").unwrap_or_default();
                let ends = range.split_once(':').unwrap_or_default();
                self.markup.merged.extend(position(ends.0).zip(position(ends.1)));
            }
            _ => {}
        }
    }
}

/// From a name such as `AB12`.
fn position(name: &str) -> Option<Position> {
    let name = name.replace('$', "");
    let (letters, digits) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
    let column = letters.chars().try_fold(0_u32, |column, letter| {
        column.checked_mul(26)?.checked_add(letter.to_digit(36)? - 9)
    })?;
    Some(Position {
        row: digits.parse::<u32>().ok()?.checked_sub(1)?,
        column: column.checked_sub(1)?,
    })
}
