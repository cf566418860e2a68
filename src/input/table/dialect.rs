//! Finding a table's delimiter.

use super::rows::{Csv, Row, never_lost};

/// Of delimiters that fit equally well the last wins: a comma may be a decimal comma.
pub(super) const DELIMITERS: [u8; 4] = [b',', b'|', b';', b'\t'];
const ROWS_SAMPLED: usize = 50;

/// The text with the delimiter under which it has a header, or else most rows with a product.
pub(super) fn detect<'a>(
    text: &'a str,
    is_header: impl Fn(&Row) -> bool,
    names_a_product: impl Fn(&Row) -> bool,
) -> Csv<'a> {
    let fit = |csv: &Csv| {
        let sample: Vec<Row> = csv.rows(0, never_lost).take(ROWS_SAMPLED).collect();
        let split = || sample.iter().filter(|row| row.cells.len() > 1);
        let named = split().filter(|row| names_a_product(row)).count();
        (split().any(&is_header), named, split().count())
    };
    let readings = DELIMITERS.map(|delimiter| Csv { text, delimiter });
    readings.into_iter().max_by_key(fit).unwrap_or(readings[0])
}
