//! Refusing a small archive that unpacks to much, before a reader holds any of it.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::unreadable;
use crate::error::Fault;
use crate::shop::limits;

#[derive(PartialEq, Eq)]
pub(super) enum Format {
    Xlsx,
    Ods,
}

pub(super) fn check_archive(bytes: &[u8]) -> Result<Format, Fault> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut declared: u64 = 0;
    for at in 0..archive.len() {
        declared = declared.saturating_add(archive.by_index_raw(at).map_err(unreadable)?.size());
    }
    limits::UNPACKED_BYTES.check(declared, "this workbook")?;
    for at in 0..archive.len() {
        let part = archive.by_index(at).map_err(unreadable)?;
        let size = part.size();
        if io::copy(&mut part.take(size + 1), &mut io::sink()).map_err(unreadable)? > size {
            return Err(unreadable("a part is larger than it says"));
        }
    }
    let Ok(content) = archive.by_name("content.xml") else { return Ok(Format::Xlsx) };
    check_repeats(BufReader::new(content)).map(|()| Format::Ods)
}

/// The extent of an OpenDocument sheet so far. Rows and columns count up to the last full cell.
#[derive(Default)]
struct Extent {
    row: u64,
    row_repeats: u64,
    column: u64,
    cell_repeats: u64,
    rows: u64,
    columns: u64,
}

/// OpenDocument says "this cell, a million times" in a few bytes, and the reader copies it so often.
fn check_repeats(content: impl BufRead) -> Result<(), Fault> {
    let (mut xml, mut buffer) = (quick_xml::Reader::from_reader(content), Vec::new());
    let (mut sheet, mut earlier_cells, mut bytes) = (Extent::default(), 0_u64, 0_u64);
    loop {
        buffer.clear();
        let length = match xml.read_event_into(&mut buffer).map_err(unreadable)? {
            Event::Eof => return Ok(()),
            Event::Start(tag) | Event::Empty(tag) => match tag.name().0 {
                "table:table" => {
                    earlier_cells += sheet.rows * sheet.columns;
                    sheet = Extent::default();
                    0
                }
                "table:table-row" => {
                    sheet.row_repeats = count(&tag, "table:number-rows-repeated");
                    (sheet.row, sheet.column) = (sheet.row + sheet.row_repeats, 0);
                    0
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    sheet.cell_repeats = count(&tag, "table:number-columns-repeated");
                    sheet.column += sheet.cell_repeats;
                    let values = tag
                        .attributes()
                        .flatten()
                        .filter(|it| it.key.0.contains("value") || it.key.0 == "table:formula");
                    values.map(|it| it.value.len() as u64).sum()
                }
                "text:s" => count(&tag, "text:c"),
                _ => 0,
            },
            Event::Text(text) if sheet.column > 0 => text.trim().len() as u64,
            _ => 0,
        };
        if length > 0 {
            (sheet.rows, sheet.columns) = (sheet.row, sheet.columns.max(sheet.column));
            bytes =
                bytes.saturating_add(length.saturating_mul(sheet.row_repeats * sheet.cell_repeats));
            limits::UNPACKED_BYTES.check(bytes, "this workbook")?;
            let cells = sheet.rows.saturating_mul(sheet.columns).saturating_add(earlier_cells);
            limits::CELLS.check(cells, "this workbook")?;
        }
    }
}

fn count(tag: &BytesStart, attribute: &str) -> u64 {
    let value = tag.try_get_attribute(attribute).ok().flatten();
    value.and_then(|it| it.value.parse::<u64>().ok()).unwrap_or(1).min(u32::MAX.into())
}
