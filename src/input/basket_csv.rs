//! Baskets as spreadsheets save them: rows of cells, and the quantities in them.

use std::ops::Range;

use super::csv_layout::{Layout, is_header};
use super::{Reader, Source};
use crate::error::{Diagnostic, Fault};
use crate::shop::money::{DecimalError, parse_decimal};
use crate::shop::{Basket, Shop, limits};
use crate::text::quoted;

/// Of delimiters that fit equally well the last wins: a comma may be a decimal comma.
const DELIMITERS: [u8; 4] = [b',', b'|', b';', b'\t'];
const ROWS_SAMPLED: usize = 50;

pub(super) struct Cell {
    pub text: String,
    pub span: Range<usize>,
}

/// A row with something in it. Empty cells at its end are dropped.
pub(super) struct Row {
    pub cells: Vec<Cell>,
    pub span: Range<usize>,
    has_open_quote: bool,
}

impl Row {
    /// The cell in `column`, if it is not empty.
    pub fn get(&self, column: usize) -> Option<&Cell> {
        self.cells.get(column).filter(|cell| !cell.text.is_empty())
    }

    pub fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::new(message).at(self.span.clone())
    }

    pub fn names_a_product(&self, shop: &Shop) -> bool {
        self.cells.iter().any(|cell| shop.product_names.knows(&cell.text))
    }
}

pub(super) fn read(
    reader: &mut Reader,
    source: &Source,
    shop: &Shop,
) -> Result<Basket, Diagnostic> {
    let text = source.text();
    let fit = |&delimiter: &u8| {
        let sample: Vec<Row> = rows(text, delimiter).take(ROWS_SAMPLED).collect();
        let split = || sample.iter().filter(|row| row.cells.len() > 1);
        let named = split().filter(|row| row.names_a_product(shop)).count();
        (split().any(is_header), named, split().count())
    };
    let delimiter = DELIMITERS.into_iter().max_by_key(fit).unwrap_or(b',');
    let rows: Vec<Row> = rows(text, delimiter).collect();
    if let Some(row) = rows.iter().find(|row| row.has_open_quote) {
        return Err(source.locate(row.fault("a quote in this row is never closed")));
    }
    let layout = Layout::find(&rows, shop).map_err(|fault| source.locate(fault))?;
    if let Some(row) = layout.unknown_header.map(|at| &rows[at]) {
        reader.warn(source, row.fault("this row is taken for a header, and skipped"))?;
    }
    let mut basket = Basket::default();
    for row in rows[layout.first_row..].iter().filter(|row| !is_header(row)) {
        add_row(row, &layout, shop, &mut basket).map_err(|fault| source.locate(fault))?;
    }
    Ok(basket)
}

fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let mut builder = csv::ReaderBuilder::new();
    let builder = builder.delimiter(delimiter).has_headers(false).flexible(true);
    let (mut reader, mut record) = (builder.from_reader(text.as_bytes()), csv::StringRecord::new());
    let every_row = std::iter::from_fn(move || {
        let start = reader.position().byte() as usize;
        // Reading valid UTF-8 from memory, with rows of any length, can't fail.
        reader.read_record(&mut record).ok().filter(|&is_row| is_row)?;
        let raw = &text[start..reader.position().byte() as usize];
        let (mut at, end) = (start + raw.len() - raw.trim_start().len(), start + raw.len());
        let span = at..end;
        let mut cells: Vec<Cell> = Vec::new();
        for field in &record {
            // The csv crate keeps the quotes of a field that has a space before them.
            let unquoted = field
                .strip_prefix(' ')
                .and_then(|field| field.trim().strip_prefix('"')?.strip_suffix('"'));
            let field = unquoted.unwrap_or(field).trim();
            let found =
                text[at..end].find(field).map(|offset| at + offset..at + offset + field.len());
            at = found.as_ref().map_or(at, |found| found.end);
            cells.push(Cell { text: field.to_owned(), span: found.unwrap_or(span.clone()) });
        }
        cells.truncate(cells.iter().rposition(|cell| !cell.text.is_empty()).map_or(0, |at| at + 1));
        let has_open_quote = raw.trim().contains('\n') && raw.matches('"').count() % 2 == 1;
        Some(Row { cells, span, has_open_quote })
    });
    every_row.filter(|row| !row.cells.is_empty())
}

fn add_row(row: &Row, layout: &Layout, shop: &Shop, basket: &mut Basket) -> Result<(), Fault> {
    if let Some(surplus) = layout.width.and_then(|width| row.cells.get(width)) {
        let fault = Fault::new("this row has more cells than the header").at(surplus.span.clone());
        return Err(fault.help("put a cell that holds the delimiter in double quotes"));
    }
    let name = row.get(layout.product).ok_or_else(|| row.fault("this row has no product"))?;
    let cell = row.get(layout.quantity);
    let product = match shop.product(&name.text) {
        Err(_) if row.cells.len() == 1 && name.text.starts_with('#') => return Ok(()),
        Err(_) if is_total(name, cell, basket) => return Ok(()),
        found => found.map_err(|fault| fault.at(name.span.clone()))?,
    };
    let cell = cell.ok_or_else(|| row.fault(format!("{} has no quantity", quoted(&name.text))))?;
    let added = quantity(&cell.text).and_then(|count| basket.add(shop, product, count));
    added.map_err(|fault| fault.at(cell.span.clone()))
}

/// Whether the row is a spreadsheet's sum of the quantities above it.
fn is_total(name: &Cell, cell: Option<&Cell>, basket: &Basket) -> bool {
    let label = name.text.trim_end_matches(':').to_lowercase();
    let sum = || basket.items().iter().map(|item| item.count).sum::<i64>();
    ["total", "totals", "grand total", "sum", "summe"].contains(&&*label)
        && cell.is_none_or(|cell| quantity(&cell.text).is_ok_and(|count| count == sum()))
}

/// A whole number in any locale's spelling, unless two locales read it differently.
fn quantity(text: &str) -> Result<i64, Fault> {
    let narrow = |c: char| {
        if ('０'..='９').contains(&c) {
            (b'0' + (c as u32 - '０' as u32) as u8).into()
        } else {
            c
        }
    };
    let number: String = text.chars().map(narrow).collect();
    let number = number.trim_start_matches(['=', '\'']).trim_matches('"');
    let is_mark = |c: char| c == '.' || c == ',';
    let is_gap = |c: char| c.is_whitespace() || c == '\'' || c == '’';
    let is_grouped = |whole: &str| {
        let mut groups = whole.split(|c| is_mark(c) || is_gap(c));
        let first = groups.next().unwrap_or_default();
        (1..=3).contains(&first.len()) && first != "0" && groups.all(|group| group.len() == 3)
    };
    let marks: Vec<&str> = number.matches(is_mark).collect();
    let (whole, fraction) = match marks[..] {
        [_] if is_grouped(number) && !number.contains(is_gap) => {
            let message = format!("{} is ambiguous: a fraction, or thousands?", quoted(text));
            return Err(Fault::new(message).help("write a whole number without a separator"));
        }
        [.., before, last] if before == last => (number, "0"),
        _ => number.rsplit_once(is_mark).unwrap_or((number, "")),
    };
    let whole = if is_grouped(whole) {
        whole.replace(|c| is_mark(c) || is_gap(c), "")
    } else {
        whole.into()
    };
    let plain = if fraction.is_empty() { whole } else { format!("{whole}.{fraction}") };
    match parse_decimal(&plain, 0) {
        Ok(count) => limits::COUNT.check(count, "a quantity"),
        Err(DecimalError::TooPrecise) => {
            Err(Fault::new(format!("a quantity must be whole, not the fraction {}", quoted(text))))
        }
        Err(DecimalError::NotANumber) => Err(Fault::new(format!(
            "expected a quantity as a whole number, found {}",
            quoted(text)
        ))),
    }
}

#[cfg(test)]
mod tests {
    use super::quantity;

    #[test]
    fn quantities_are_whole_in_any_locale() {
        let read = |text| quantity(text).map_err(|fault| fault.message);
        for (text, count) in [
            ("3", 3),
            ("3.0", 3),
            ("3,00", 3),
            ("+3", 3),
            ("１２", 12),
            ("1 200", 1200),
            ("1'200", 1200),
            ("1,200.00", 1200),
            ("1.200.000", 1_200_000),
            ("1.2E+03", 1200),
        ] {
            assert_eq!(read(text), Ok(count), "{text}");
        }
        for (text, cause) in [
            ("1.5", "fraction"),
            ("0,500", "fraction"),
            ("1,200", "ambiguous"),
            ("3.000", "ambiguous"),
            ("-1", "negative"),
            ("1 2", "expected"),
            ("1.2.3", "expected"),
        ] {
            assert!(read(text).unwrap_err().contains(cause), "{text}");
        }
    }
}
