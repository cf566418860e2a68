//! Excel's older `.xls` files, whose workbook is a stream of records.

use std::collections::HashMap;
use std::io::{Cursor, Read};
use std::sync::Arc;

use calamine::{Reader, Xls, XlsOptions};

use super::markup::{CellMarkup, Markup, Position, label_of_format, unreadable};
use super::writer::{Book, is_a_worksheet};
use crate::error::Fault;
use crate::input::sheet::{Origin, Sheet};
use crate::shop::limits;

/// The kinds of records that are read here, under their names in the format's specification.
const FORMULA: u16 = 0x0006;
const EOF: u16 = 0x000A;
const COL_INFO: u16 = 0x007D;
const BOUND_SHEET: u16 = 0x0085;
const MUL_RK: u16 = 0x00BD;
const XF: u16 = 0x00E0;
const NUMBER: u16 = 0x0203;
const ROW: u16 = 0x0208;
const RK: u16 = 0x027E;
const FORMAT: u16 = 0x041E;
const BOF: u16 = 0x0809;

const BIFF_8: u16 = 0x0600;
const HIDDEN_ROW: u16 = 0x20;
const HIDDEN_COLUMN: u16 = 0x01;
/// The ids of the built-in formats that show a percentage.
const PERCENTAGES: [u16; 2] = [9, 10];

pub(super) fn read(bytes: &[u8]) -> Result<Vec<Sheet>, Fault> {
    let mut options = XlsOptions::default();
    options.max_cells = limits::CELLS.most as usize;
    let mut workbook = Xls::new_with_options(Cursor::new(bytes), options).map_err(unreadable)?;
    let (stream, mut book) = (workbook_stream(bytes)?, Book::default());
    let globals = Globals::new(&stream);
    let sheets = workbook.sheets_metadata().to_vec().into_iter().zip(&globals.sheet_starts);
    for (sheet, &start) in sheets.filter(|(sheet, _)| is_a_worksheet(sheet)) {
        let mut markup = globals.markup(stream.get(start..).unwrap_or_default());
        let position = |(row, column)| Position { row, column };
        let merged = workbook.merge_cells_by_sheet_name(&sheet.name).map_err(unreadable)?;
        markup
            .merged
            .extend(merged.iter().map(|range| (position(range.start), position(range.end))));
        book.add_range(
            &sheet,
            markup,
            &workbook.worksheet_range(&sheet.name).map_err(unreadable)?,
        )?;
    }
    Ok(book.sheets)
}

fn workbook_stream(bytes: &[u8]) -> Result<Vec<u8>, Fault> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(unreadable)?;
    let name = if file.is_stream("Workbook") { "Workbook" } else { "Book" };
    let (stream, mut content) = (file.open_stream(name).map_err(unreadable)?, Vec::new());
    stream.take(bytes.len() as u64).read_to_end(&mut content).map_err(unreadable)?;
    Ok(content)
}

struct Record<'a> {
    kind: u16,
    data: &'a [u8],
}

impl Record<'_> {
    /// The 16 bits at this offset, or 0 past the end.
    fn word(&self, offset: usize) -> u16 {
        self.data
            .get(offset..)
            .and_then(<[u8]>::first_chunk)
            .map_or(0, |&bytes| u16::from_le_bytes(bytes))
    }

    /// The code in a `FORMAT` record.
    fn format_code(&self, is_biff_8: bool) -> String {
        let from = |offset: usize| self.data.get(offset..).unwrap_or_default();
        match (is_biff_8, self.word(4) & 1) {
            (false, _) => encoding_rs::WINDOWS_1252.decode(from(3)).0.into(),
            (true, 0) => from(5).iter().copied().map(char::from).collect(),
            (true, _) => encoding_rs::UTF_16LE.decode(from(5)).0.into(),
        }
    }
}

/// The records of the substream that starts here, without those of any chart within it.
fn records(mut stream: &[u8]) -> impl Iterator<Item = Record<'_>> {
    let mut depth = 0_usize;
    std::iter::from_fn(move || {
        loop {
            let head = Record { kind: 0, data: stream.get(..4)? };
            let (data, rest) = stream[4..].split_at_checked(head.word(2).into())?;
            let record = Record { kind: head.word(0), data };
            stream = rest;
            match record.kind {
                BOF => depth += 1,
                EOF if depth <= 1 => return None,
                EOF => depth -= 1,
                _ => {}
            }
            if depth == 1 {
                return Some(record);
            }
        }
    })
}

/// What the stream says before its sheets.
struct Globals {
    sheet_starts: Vec<usize>,
    /// For each cell style.
    labels: Vec<Option<Arc<str>>>,
}

impl Globals {
    fn new(stream: &[u8]) -> Self {
        let (mut sheet_starts, mut styles, mut is_biff_8) = (Vec::new(), Vec::new(), true);
        let mut formats: HashMap<u16, _> = PERCENTAGES.map(|id| (id, Some("%".into()))).into();
        for record in records(stream) {
            match record.kind {
                BOF => is_biff_8 = record.word(0) == BIFF_8,
                BOUND_SHEET => sheet_starts
                    .push(usize::from(record.word(2)) << 16 | usize::from(record.word(0))),
                FORMAT => drop(
                    formats.insert(record.word(0), label_of_format(&record.format_code(is_biff_8))),
                ),
                XF => styles.push(record.word(2)),
                _ => {}
            }
        }
        let labels = styles.iter().map(|format| formats.get(format).cloned().flatten());
        Self { sheet_starts, labels: labels.collect() }
    }

    fn markup(&self, sheet: &[u8]) -> Markup {
        let mut markup = Markup::default();
        let cell = |origin, style: u16| CellMarkup {
            own_text: None,
            origin,
            label: self.labels.get(usize::from(style)).cloned().flatten(),
        };
        for record in records(sheet) {
            let (first, second) = (record.word(0).into(), record.word(2).into());
            let position = Position { row: first, column: second };
            match record.kind {
                ROW if record.word(12) & HIDDEN_ROW != 0 => markup.hidden_rows.add(first..=first),
                COL_INFO if record.word(8) & HIDDEN_COLUMN != 0 => {
                    markup.hidden_columns.add(first..=second)
                }
                NUMBER | RK => markup.note_cell(position, cell(Origin::Typed, record.word(4))),
                FORMULA => markup.note_cell(position, cell(Origin::Formula, record.word(4))),
                MUL_RK => {
                    // Each number takes six bytes, of which the first two are its style.
                    let offsets = (4..record.data.len().saturating_sub(2)).step_by(6);
                    for (offset, column) in offsets.zip(position.column..) {
                        markup.note_cell(
                            Position { column, ..position },
                            cell(Origin::Typed, record.word(offset)),
                        );
                    }
                }
                _ => {}
            }
        }
        markup
    }
}
