//! A named piece of input text.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::decode::{decode, tidy};
use super::sheet::Sheet;
use super::workbook;
use crate::error::{Diagnostic, DiagnosticKind, Fault};
use crate::remarks::Remarks;
use crate::shop::limits::{self, Limit};

/// Decoded input, with the name that messages call it by.
///
/// Bytes may be UTF-8, UTF-16 or Windows-1252, with any line ends, and at most 64 MiB. With the
/// default feature `workbooks` they may also be an `.xlsx`, `.xls` or `.ods` file.
#[derive(Debug, Clone)]
pub struct Source {
    name: String,
    /// At least one.
    sheets: Vec<Sheet>,
}

fn of_text(text: String) -> Vec<Sheet> {
    vec![Sheet { text, ..Sheet::default() }]
}

impl Source {
    /// Text that is already in memory.
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        Self { name: name.into(), sheets: of_text(tidy(text.to_owned())) }
    }

    /// Reads a file, named by its path.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Diagnostic> {
        let name = path.as_ref().display().to_string();
        let file = File::open(path).map_err(|error| unreadable(&name, error))?;
        let length = file.metadata().map_or(0, |metadata| metadata.len());
        check_length(&name, length, limits::FILE_BYTES)?;
        Self::read_within(name, file, length as usize, limits::FILE_BYTES)
    }

    /// Reads a stream, or a byte slice, to its end.
    pub fn read(name: impl Into<String>, stream: impl Read) -> Result<Self, Diagnostic> {
        Self::read_within(name.into(), stream, 0, limits::FILE_BYTES)
    }

    pub(super) fn read_within(
        name: String,
        stream: impl Read,
        expected: usize,
        limit: Limit,
    ) -> Result<Self, Diagnostic> {
        let mut bytes = Vec::with_capacity(expected + 1);
        let mut stream = stream.take(limit.most as u64 + 1);
        stream.read_to_end(&mut bytes).map_err(|error| unreadable(&name, error))?;
        check_length(&name, bytes.len() as u64, limit)?;
        let sheets = match workbook::is_workbook(&bytes) {
            true => workbook::read(&bytes),
            false => decode(bytes)
                .map(of_text)
                .map_err(|kind| Fault::syntax(format!("this file is {kind}"))),
        };
        Ok(Self { sheets: sheets.map_err(|fault| fault.locate(&name, ""))?, name })
    }

    /// What messages call this input.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn text(&self) -> &str {
        &self.sheets[0].text
    }

    pub(super) fn sheets(&self) -> &[Sheet] {
        &self.sheets
    }

    /// What messages call one sheet, as in `prices.xlsx[May]`.
    pub(super) fn name_of_sheet(&self, at: usize) -> String {
        match &self.sheets[at].name {
            Some(sheet) => format!("{}[{sheet}]", self.name),
            None => self.name.clone(),
        }
    }

    /// Fails on a workbook, which can only hold tables, and on XML.
    pub(super) fn expect_text(&self) -> Result<(), Diagnostic> {
        match self.sheets[0].name {
            Some(_) => Err(self.locate(Fault::syntax(
                "this file is a workbook, not text: only a table can be one",
            ))),
            None => self.refuse_xml(),
        }
    }

    /// Fails on XML, which would otherwise pass for a bad table.
    pub(super) fn refuse_xml(&self) -> Result<(), Diagnostic> {
        let text = self.text().trim();
        if text.starts_with('<')
            && text.ends_with('>')
            && (text.contains("</") || text.ends_with("/>"))
        {
            let fault = Fault::syntax("this file is XML or HTML, which is not read").at(0..0);
            return Err(self.locate(fault.help("save it as CSV, or as .xlsx")));
        }
        Ok(())
    }

    pub(crate) fn locate(&self, fault: Fault) -> Diagnostic {
        fault.locate(&self.name, self.text())
    }

    pub(super) fn locate_in(&self, sheet: usize, fault: Fault) -> Diagnostic {
        fault.locate(&self.name_of_sheet(sheet), &self.sheets[sheet].text)
    }

    pub(super) fn locate_all(&self, remarks: Remarks) -> impl Iterator<Item = Diagnostic> {
        remarks.into_iter().map(|remark| remark.into_diagnostic(|fault| self.locate(fault)))
    }
}

pub(crate) fn unreadable(name: &str, error: io::Error) -> Diagnostic {
    Fault::of_kind(DiagnosticKind::Io, format!("can't read {name}: {error}"))
        .locate(name, "")
        .caused_by(error)
}

fn check_length(name: &str, length: u64, limit: Limit) -> Result<(), Diagnostic> {
    let checked = limit.check(length, "this file");
    checked.map(drop).map_err(|fault| fault.locate(name, ""))
}
