//! Bytes to text, however an editor or a spreadsheet saved them.

use std::borrow::Cow;
use std::io::{self, BufRead, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// Starts of files that people mistake for text, with what to call them.
const SIGNATURES: [(&[u8], &str); 4] = [
    (b"{\\rtf", "rich text: save it as plain text"),
    (b"\x1f\x8b", "compressed: unpack it first"),
    (b"\xff\xfe\0\0", "UTF-32: save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32: save it as UTF-8"),
];

/// The encoding that a byte-order mark declares, or UTF-16 if every other byte is zero.
fn evident_encoding(start: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(start) {
        return Some(encoding);
    }
    let pairs = || start.chunks_exact(2).take(256);
    let is_mostly_zero = |side: usize| 2 * pairs().filter(|p| p[side] == 0).count() > pairs().len();
    match (is_mostly_zero(0), is_mostly_zero(1)) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => None,
    }
}

/// UTF-8 where the bytes are that, else Windows-1252. Each line is judged apart, so that one
/// stray byte doesn't garble the others.
pub(super) fn decode_legacy(bytes: &[u8]) -> Cow<'_, str> {
    fn decode_line(line: &[u8]) -> Cow<'_, str> {
        str::from_utf8(line)
            .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(line).0, Cow::from)
    }
    let by_line = |_| {
        Cow::Owned(bytes.split_inclusive(|byte| b"\r\n".contains(byte)).map(decode_line).collect())
    };
    str::from_utf8(bytes).map_or_else(by_line, Cow::from)
}

/// The text with `\n` line ends and without marks, or what the file is instead of text.
pub(super) fn decode(mut bytes: Vec<u8>) -> Result<String, &'static str> {
    if let Some((_, kind)) = SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(kind);
    }
    // DOS tools append a one-byte Ctrl-Z whatever the encoding.
    let is_odd = bytes.len() % 2 == 1;
    bytes.pop_if(|last| is_odd && *last == b'\x1a');
    let text = match evident_encoding(&bytes).filter(|&encoding| encoding != UTF_8) {
        Some(encoding) => encoding.decode(&bytes).0.into_owned(),
        None => {
            String::from_utf8(bytes).unwrap_or_else(|error| decode_legacy(error.as_bytes()).into())
        }
    };
    let text = tidy(text);
    if text.contains('\0') { Err("binary, not text: it holds zero bytes") } else { Ok(text) }
}

/// Drops byte-order marks, a final Ctrl-Z and a Markdown fence around it all, and turns every line
/// end into `\n`. Line numbers stay as they were. A large file is not copied.
pub(super) fn tidy(mut text: String) -> String {
    if text.trim_end().ends_with('\x1a') {
        text.truncate(text.trim_end().trim_end_matches('\x1a').len());
    }
    if text.contains('\r') {
        let (mut bytes, mut previous) = (text.into_bytes(), 0);
        bytes.retain_mut(|byte| {
            let completes_crlf = std::mem::replace(&mut previous, *byte) == b'\r' && *byte == b'\n';
            if *byte == b'\r' {
                *byte = b'\n';
            }
            !completes_crlf
        });
        // Only ASCII has changed, so it is still UTF-8.
        text = String::from_utf8(bytes).unwrap_or_default();
    }
    if !text.is_ascii() {
        text.retain(|c| !matches!(c, '\u{feff}' | '\u{200b}'));
    }
    let fenced = text.trim().strip_prefix("```").and_then(|rest| rest.strip_suffix("```"));
    match fenced.and_then(|inside| inside.split_once('\n')) {
        Some((language, inside)) if language.trim().chars().all(char::is_alphanumeric) => {
            format!("{}\n{inside}", &text[..text.len() - text.trim_start().len()])
        }
        _ => text,
    }
}

/// The stream with UTF-16 turned into UTF-8 and without a byte-order mark. Other bytes pass through.
pub(super) fn as_utf8(mut stream: impl BufRead) -> io::Result<impl Read> {
    let utf16 = evident_encoding(stream.fill_buf()?).filter(|&encoding| encoding != UTF_8);
    let mut decoding = DecodeReaderBytesBuilder::new();
    Ok(decoding.encoding(utf16).utf8_passthru(true).strip_bom(true).build(stream))
}
