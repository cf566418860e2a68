//! The ZIP archive of an `.xlsx` or `.ods` file, and the XML in it.

use std::io::{self, BufReader, Cursor, Read};

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::markup::unreadable;
use crate::error::Fault;
use crate::shop::limits;

pub(super) struct Archive<'a>(ZipArchive<Cursor<&'a [u8]>>);

impl<'a> Archive<'a> {
    /// Refuses a small archive that unpacks to much, before a reader holds any of it.
    pub fn new(bytes: &'a [u8]) -> Result<Self, Fault> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
        let mut declared: u64 = 0;
        for at in 0..archive.len() {
            declared =
                declared.saturating_add(archive.by_index_raw(at).map_err(unreadable)?.size());
        }
        limits::UNPACKED_BYTES.check(declared, "this workbook")?;
        for at in 0..archive.len() {
            let part = archive.by_index(at).map_err(unreadable)?;
            let size = part.size();
            if io::copy(&mut part.take(size + 1), &mut io::sink()).map_err(unreadable)? > size {
                return Err(unreadable("a part is larger than it says"));
            }
        }
        Ok(Self(archive))
    }

    pub fn has(&self, path: &str) -> bool {
        self.0.index_for_name(path).is_some()
    }

    /// Some writers spell a part's path with other letter cases or slashes than they refer to it by.
    fn find(&self, path: &str) -> Option<usize> {
        let is_alike = |at: &usize| {
            let name = self.0.name_for_index(*at).and_then(Result::ok);
            name.is_some_and(|name| name.replace('\\', "/").eq_ignore_ascii_case(path))
        };
        self.0.index_for_name(path).or_else(|| (0..self.0.len()).find(is_alike))
    }

    /// Shows each event of a part's XML to `visit`. An empty element is a start and an end.
    pub fn walk(
        &mut self,
        path: &str,
        mut visit: impl FnMut(Event) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let at = self.find(path).ok_or_else(|| unreadable(format!("it lacks the part {path}")))?;
        let part = BufReader::new(self.0.by_index(at).map_err(unreadable)?);
        let (mut xml, mut buffer) = (quick_xml::Reader::from_reader(part), Vec::new());
        xml.config_mut().expand_empty_elements = true;
        xml.config_mut().check_end_names = false;
        loop {
            buffer.clear();
            match xml.read_event_into(&mut buffer).map_err(unreadable)? {
                Event::Eof => return Ok(()),
                event => visit(event)?,
            }
        }
    }
}

/// The value of the attribute with this name, whatever its prefix.
pub(super) fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let mut attributes = tag.attributes();
    let mut attributes = attributes.with_checks(false).flatten();
    let found = attributes.find(|attribute| attribute.key.local_name().as_ref() == name)?;
    Some(found.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

/// The same for a whole number. One too large for a sheet saturates.
pub(super) fn number(tag: &BytesStart, name: &str) -> Option<u32> {
    let number: u64 = attribute(tag, name)?.trim().parse().ok()?;
    Some(number.try_into().unwrap_or(u32::MAX))
}
