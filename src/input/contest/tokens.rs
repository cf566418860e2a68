//! Words between white space, with their places.

use std::ops::Range;

/// One word of a contest file.
#[derive(Debug, Clone, Copy)]
pub(super) struct Token<'a> {
    pub text: &'a str,
    pub start: usize,
    pub starts_line: bool,
}

impl Token<'_> {
    pub fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// Whether it is digits, with at most a sign and a decimal point.
    pub fn is_number(&self) -> bool {
        let digits = self.text.strip_prefix(['-', '+']).unwrap_or(self.text);
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let mut digits = whole.bytes().chain(fraction.bytes()).peekable();
        digits.peek().is_some() && digits.all(|byte| byte.is_ascii_digit())
    }

    /// The value of a whole number. One too long for any limit saturates.
    pub fn number(&self) -> Option<i128> {
        let digits = self.text.strip_prefix(['-', '+']).unwrap_or(self.text);
        let mut size: u64 = 0;
        for byte in digits.bytes() {
            let digit = char::from(byte).to_digit(10)?;
            size = size.saturating_mul(10).saturating_add(digit.into());
        }
        let size = i128::from(size);
        (!digits.is_empty()).then_some(if self.text.starts_with('-') { -size } else { size })
    }
}

/// The tokens of a text, one at a time, so that a huge file costs no memory.
#[derive(Debug, Clone)]
pub(super) struct Tokens<'a> {
    text: &'a str,
    upcoming: Option<Token<'a>>,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, upcoming: scan(text, 0) }
    }

    /// The same text's tokens from this offset on.
    pub fn skipped_to(&self, offset: usize) -> Self {
        Self { text: self.text, upcoming: scan(self.text, offset) }
    }

    pub fn peek(&self) -> Option<Token<'a>> {
        self.upcoming
    }

    pub fn is_at_line_end(&self) -> bool {
        self.upcoming.is_none_or(|token| token.starts_line)
    }

    /// Takes the next token and the rest of its line: the token, and how many they were.
    pub fn next_line(&mut self) -> Option<(Token<'a>, usize)> {
        let (first, mut length) = (self.next()?, 1);
        while !self.is_at_line_end() {
            self.next();
            length += 1;
        }
        Some((first, length))
    }
}

fn scan(text: &str, from: usize) -> Option<Token<'_>> {
    let mut starts_line = from == 0;
    let start = from
        + text[from..].find(|c: char| {
            starts_line |= c == '\n';
            !c.is_whitespace()
        })?;
    let rest = &text[start..];
    let text = &rest[..rest.find(char::is_whitespace).unwrap_or(rest.len())];
    Some(Token { text, start, starts_line })
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let token = self.upcoming?;
        self.upcoming = scan(self.text, token.span().end);
        Some(token)
    }
}
