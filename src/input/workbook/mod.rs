//! Workbooks: each sheet becomes CSV text, which the table reader takes like any other.

#[cfg(feature = "workbooks")]
mod sheets;
#[cfg(feature = "workbooks")]
mod size;

use super::source::Sheet;
use crate::error::Fault;

/// How `.xlsx` and `.ods` files start, and how `.xls` files do.
const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

pub(super) fn is_workbook(start: &[u8]) -> bool {
    start.starts_with(ZIP) || start.starts_with(COMPOUND_FILE)
}

/// At least one sheet.
#[cfg(feature = "workbooks")]
pub(super) fn read(bytes: &[u8]) -> Result<Vec<Sheet>, Fault> {
    let read = || match bytes.starts_with(ZIP) {
        true if size::check_archive(bytes)? == size::Format::Ods => sheets::of_ods(bytes),
        true => sheets::of_xlsx(bytes),
        false => sheets::of_xls(bytes),
    };
    let sheets = crate::recovery::attempt(read).map_err(unreadable)??;
    if sheets.is_empty() { Err(Fault::new("this workbook has no sheet")) } else { Ok(sheets) }
}

#[cfg(not(feature = "workbooks"))]
pub(super) fn read(_: &[u8]) -> Result<Vec<Sheet>, Fault> {
    let fault = Fault::syntax("this file is a workbook or an archive, not text");
    Err(fault.help("save it as CSV, or build shopilp with the feature `workbooks`"))
}

#[cfg(feature = "workbooks")]
fn unreadable(cause: impl std::fmt::Display) -> Fault {
    let fault =
        Fault::syntax(format!("this file is not text, and can't be read as a workbook: {cause}"));
    fault.help("save it as CSV, or as .xlsx without a password")
}
