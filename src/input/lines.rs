//! A stream of any length, cut into numbered lines.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Read};

use super::decode::{as_utf8, decode_legacy};
use crate::error::Fault;
use crate::shop::limits;

const BUFFER_BYTES: usize = 1 << 16;

/// A line that is not blank, not yet decoded.
pub(crate) struct RawLine {
    pub number: u64,
    /// Cut just past the limit on its length.
    bytes: Vec<u8>,
}

impl RawLine {
    pub fn text(&self) -> Result<Cow<'_, str>, Fault> {
        limits::FILE_BYTES.check(self.bytes.len(), "this line")?;
        Ok(decode_legacy(self.bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&self.bytes)))
    }
}

pub(crate) struct Lines<R> {
    stream: BufReader<R>,
    /// The line being read.
    current: RawLine,
    follows_carriage_return: bool,
}

/// Waits for the stream's first bytes, which show its encoding.
pub(crate) fn lines_of(stream: impl Read) -> io::Result<Lines<impl Read>> {
    Ok(Lines {
        stream: BufReader::with_capacity(BUFFER_BYTES, as_utf8(BufReader::new(stream))?),
        current: RawLine { number: 1, bytes: vec![] },
        follows_carriage_return: false,
    })
}

impl<R: Read> Lines<R> {
    /// Up to `most` lines; none at the end. With a line in hand it never waits for more input,
    /// since the sender may be waiting for that line's result.
    pub fn next_chunk(&mut self, most: usize) -> io::Result<Vec<RawLine>> {
        let mut chunk = Vec::new();
        while chunk.len() < most && (chunk.is_empty() || !self.stream.buffer().is_empty()) {
            let buffer = match self.stream.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                other => other?,
            };
            if buffer.is_empty() {
                chunk.extend(self.end_line());
                break;
            }
            let length =
                buffer.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(buffer.len());
            let room = limits::FILE_BYTES.most as usize + 1 - self.current.bytes.len();
            self.current.bytes.extend(&buffer[..length.min(room)]);
            let end = buffer.get(length).copied();
            self.stream.consume(length + usize::from(end.is_some()));
            let completes_crlf = self.follows_carriage_return && length == 0 && end == Some(b'\n');
            self.follows_carriage_return = end == Some(b'\r');
            if end.is_some() && !completes_crlf {
                chunk.extend(self.end_line());
            }
        }
        Ok(chunk)
    }

    fn end_line(&mut self) -> Option<RawLine> {
        let next = RawLine { number: self.current.number + 1, bytes: Vec::new() };
        let mut line = std::mem::replace(&mut self.current, next);
        line.bytes.pop_if(|last| *last == b'\x1a');
        (!line.bytes.trim_ascii().is_empty()).then_some(line)
    }
}
