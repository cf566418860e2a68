//! A stream of tokens and exact numbers, within limits that keep a hostile file cheap to refuse.

use std::io::{BufReader, Bytes, Read};

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::text::quoted;

pub(crate) const MOST_BYTES: usize = 1 << 30;
const LONGEST_TOKEN: usize = 1000;
const LARGEST_EXPONENT: usize = 1000;

/// A line and a column from 1, and the token there.
#[derive(Debug, Clone, Default)]
pub(crate) struct Spot {
    pub line: usize,
    pub column: usize,
    pub token: String,
}

/// Why a file is not accepted.
#[derive(Debug)]
pub(crate) enum Refusal {
    Invalid(Box<Spot>, String),
    Stopped,
}

impl Spot {
    pub fn refusal(&self, cause: impl Into<String>) -> Refusal {
        Refusal::Invalid(Box::new(self.clone()), cause.into())
    }
}

pub(super) struct Tokens<R> {
    bytes: Bytes<BufReader<R>>,
    bytes_read: usize,
    previous: u8,
    line: usize,
    column: usize,
    /// The last token read.
    pub spot: Spot,
}

impl<R: Read> Tokens<R> {
    pub fn new(stream: R) -> Self {
        let (bytes, spot) =
            (BufReader::new(stream).bytes(), Spot { line: 1, column: 1, ..Spot::default() });
        Self { bytes, bytes_read: 0, previous: 0, line: 1, column: 0, spot }
    }

    fn byte(&mut self) -> Result<Option<u8>, Refusal> {
        let Some(byte) = self.bytes.next() else { return Ok(None) };
        let byte = byte.map_err(|error| self.spot.refusal(format!("can't read on: {error}")))?;
        self.bytes_read += 1;
        self.column += 1;
        if byte == b'\r' || byte == b'\n' {
            self.line += usize::from([self.previous, byte] != *b"\r\n");
            self.column = 0;
        }
        self.previous = byte;
        if self.bytes_read > MOST_BYTES {
            return Err(self.spot.refusal("the file is beyond the limit of 1 GiB"));
        }
        Ok(Some(byte))
    }

    /// Moves to the next token. False at the end of the file.
    pub fn advance(&mut self) -> Result<bool, Refusal> {
        let (mut length, mut is_comment) = (0, false);
        while let Some(byte) = self.byte()? {
            is_comment = self.column > 0 && (is_comment || (self.column == 1 && byte == b'%'));
            if is_comment || byte.is_ascii_whitespace() {
                if length > 0 {
                    break;
                }
                continue;
            }
            if length == 0 {
                (self.spot.line, self.spot.column) = (self.line, self.column);
                self.spot.token.clear();
            }
            self.spot.token.push(byte.into());
            length += 1;
            if length > LONGEST_TOKEN {
                return Err(self
                    .spot
                    .refusal("a name or number is beyond the limit of 1,000 characters"));
            }
        }
        Ok(length > 0)
    }

    pub fn word(&mut self) -> Result<&str, Refusal> {
        if self.advance()? {
            Ok(&self.spot.token)
        } else {
            Err(self.spot.refusal("the file ends early, after this"))
        }
    }

    pub fn expected(&self, what: &str) -> Refusal {
        self.spot.refusal(format!("expected {what}, found {}", quoted(&self.spot.token)))
    }

    pub fn keyword(&mut self, keyword: &str) -> Result<(), Refusal> {
        if self.word()? == keyword { Ok(()) } else { Err(self.expected(&format!("`{keyword}`"))) }
    }

    pub fn count(&mut self) -> Result<usize, Refusal> {
        self.word()?;
        self.as_count()
    }

    /// No file within the limit can list more things than it has bytes.
    pub fn as_count(&self) -> Result<usize, Refusal> {
        let count = self.spot.token.parse().ok().filter(|&count| count <= MOST_BYTES);
        count.ok_or_else(|| self.expected("a whole number from 0 to 2^30"))
    }

    /// The index of one of the `known` things so far.
    pub fn index(&mut self, known: usize, things: &str) -> Result<usize, Refusal> {
        let index = self.count()?;
        if index >= known {
            return Err(self
                .spot
                .refusal(format!("{index} is out of range: there are {known} {things} so far")));
        }
        Ok(index)
    }

    pub fn number(&mut self) -> Result<RBig, Refusal> {
        self.word()?;
        self.as_number()
    }

    pub fn as_number(&self) -> Result<RBig, Refusal> {
        number(&self.spot.token)
            .ok_or_else(|| self.expected("a number, with an exponent of at most 1,000"))
    }
}

/// Reads `-7`, `5/3`, `0.25` or `2.5e-1`.
fn number(text: &str) -> Option<RBig> {
    let sign = IBig::from(if text.starts_with('-') { -1 } else { 1 });
    let text = text.strip_prefix(['-', '+']).unwrap_or(text);
    if let Some((top, bottom)) = text.split_once('/') {
        return Some(RBig::from_parts(
            sign * digits(top)?,
            digits(bottom).filter(|number| !number.is_zero())?,
        ));
    }
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent =
        exponent.parse::<isize>().ok().filter(|power| power.unsigned_abs() <= LARGEST_EXPONENT)?;
    let (size, exponent) = match mantissa.split_once('.') {
        Some((whole, part)) => (digits(&[whole, part].concat())?, exponent - part.len() as isize),
        None => (digits(mantissa)?, exponent),
    };
    let power = UBig::from(10_u8).pow(exponent.unsigned_abs());
    Some(if exponent < 0 {
        RBig::from_parts(sign * size, power)
    } else {
        (sign * size * power).into()
    })
}

fn digits(text: &str) -> Option<UBig> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok())?
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_exactly() {
        for (text, value) in
            [("-7", "-7"), ("10/6", "5/3"), ("-.25", "-1/4"), ("2.5e-1", "1/4"), ("+1E3", "1000")]
        {
            assert_eq!(number(text).unwrap().to_string(), value);
        }
        for text in ["", "-", ".", "1/0", "1/-2", "1_0", "0x10", "--1", "1e1001", "1.5/2", "inf"] {
            assert_eq!(number(text), None, "{text}");
        }
    }
}
