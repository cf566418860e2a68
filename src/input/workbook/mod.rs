//! Workbooks: each sheet becomes CSV text, which the table reader takes like any other.
//!
//! calamine gives the values. It leaves out what is hidden, merged or only in a cell's format, so
//! each format also has a file that reads that `markup`.

#[cfg(feature = "workbooks")]
mod archive;
#[cfg(feature = "workbooks")]
mod markup;
#[cfg(feature = "workbooks")]
mod ods;
#[cfg(feature = "workbooks")]
mod writer;
#[cfg(feature = "workbooks")]
mod xls;
#[cfg(feature = "workbooks")]
mod xlsx;

use super::sheet::Sheet;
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
    let read = || {
        if !bytes.starts_with(ZIP) {
            return xls::read(bytes);
        }
        let archive = archive::Archive::new(bytes)?;
        if archive.has(ods::CONTENT) {
            ods::read(bytes, archive)
        } else {
            xlsx::read(bytes, archive)
        }
    };
    let sheets = crate::recovery::attempt(read).map_err(markup::unreadable)??;
    if sheets.is_empty() { Err(Fault::new("this workbook has no sheet")) } else { Ok(sheets) }
}

#[cfg(not(feature = "workbooks"))]
pub(super) fn read(_: &[u8]) -> Result<Vec<Sheet>, Fault> {
    let fault = Fault::syntax("this file is a workbook or an archive, not text");
    Err(fault.help("save it as CSV, or build shopilp with the feature `workbooks`"))
}
