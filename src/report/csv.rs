//! A batch's results as CSV, for spreadsheets.

use std::borrow::Cow;
use std::io::{self, Write};

use serde_json::value::RawValue;

use crate::pricing::{Outcome, Status};
use crate::text::printable;

pub(crate) const HEADER: &str = "id,status,regular,saving,price,message\n";

pub(crate) fn write_row(
    out: &mut impl Write,
    id: Option<&RawValue>,
    outcome: &Outcome,
) -> io::Result<()> {
    let amount =
        |amount: Option<i64>| amount.map(|known| outcome.amount(known)).unwrap_or_default();
    let regular = outcome.has_regular_prices.then_some(outcome.regular_price);
    let [regular, saving, price] = [regular, outcome.saving(), outcome.price()].map(amount);
    let verdict = if outcome.status == Status::Optimal { String::new() } else { outcome.verdict() };
    let own_notes = outcome.notes();
    let texts = [&verdict].into_iter().chain(&own_notes).chain(&outcome.remarks);
    let lines = texts.flat_map(|text| text.lines()).map(str::trim);
    let message = lines.collect::<Vec<_>>().join(" / ");
    write(out, id, outcome.status.key(), [&regular, &saving, &price], &message)
}

pub(crate) fn write_error_row(
    out: &mut impl Write,
    id: Option<&RawValue>,
    line: u64,
    message: &str,
) -> io::Result<()> {
    write(out, id, "error", [""; 3], &format!("line {line}: {message}"))
}

fn write(
    out: &mut impl Write,
    id: Option<&RawValue>,
    status: &str,
    [regular, saving, price]: [&str; 3],
    message: &str,
) -> io::Result<()> {
    let id = id.map_or("", RawValue::get);
    let id =
        serde_json::from_str::<Option<String>>(id).map_or(id.into(), Option::unwrap_or_default);
    writeln!(out, "{},{status},{regular},{saving},{price},{}", as_cell(&id), as_cell(message))
}

/// Text that no terminal acts on, and that no spreadsheet takes for a formula. It is quoted if it
/// holds any usual delimiter, since `a;=1+1` is a formula where `;` is the one.
pub(super) fn as_cell(text: &str) -> String {
    let lines: Vec<Cow<str>> = text.split('\n').map(printable).collect();
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    let cell = format!("{}{}", if is_formula { "'" } else { "" }, lines.join("\n"));
    if cell.contains([',', ';', '|', '"', '\n']) {
        format!("\"{}\"", cell.replace('"', "\"\""))
    } else {
        cell
    }
}
