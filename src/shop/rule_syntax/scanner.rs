//! Reading one statement, piece by piece.

use crate::error::Fault;
use crate::shop::variable::is_in_a_word;
use crate::text::quoted;

/// Something in a rule that may not mean what it looks like.
pub(super) struct Remark {
    pub topic: &'static str,
    pub fault: Fault,
}

#[derive(Clone)]
pub(super) struct Scanner<'a> {
    /// Ends where the current statement ends.
    pub text: &'a str,
    pub at: usize,
}

impl<'a> Scanner<'a> {
    /// What is left of the statement, after any spaces.
    #[inline]
    pub fn rest(&mut self) -> &'a str {
        let rest = &self.text[self.at..];
        if rest.as_bytes().first().is_some_and(u8::is_ascii_graphic) {
            return rest;
        }
        let rest = rest.trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    pub fn is_at_end(&mut self) -> bool {
        self.rest().is_empty()
    }

    #[inline]
    pub fn eat(&mut self, spellings: &[&str]) -> bool {
        let rest = self.rest();
        // Most tries fail, and the first byte shows that without a call.
        let is_next = |spelling: &str| {
            rest.as_bytes().first() == spelling.as_bytes().first() && rest.starts_with(spelling)
        };
        let found = spellings.iter().find(|spelling| is_next(spelling));
        found.map(|spelling| self.at += spelling.len()).is_some()
    }

    pub fn take_while(&mut self, accept: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !accept(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    pub fn expected(&mut self, what: &str) -> Fault {
        let width = self.rest().chars().next().map_or(0, char::len_utf8);
        let next = &self.text[self.at..self.at + width];
        let found = if self.is_at_end() { "the end of the rule".into() } else { quoted(next) };
        let fault = Fault::syntax(format!("expected {what}, found {found}"));
        match next {
            "/" | "÷" => Fault::syntax("rules have no division")
                .help("write a fraction as a decimal, or multiply both sides by the denominator"),
            "," => {
                return self.comma_between_digits().unwrap_or(fault.at(self.at..self.at + width));
            }
            "'" | "‘" => fault.help("a text stands in double quotes"),
            "!" | "&" | "|" => fault.help("logic is written in words: `not`, `and` and `or`"),
            _ => fault,
        }
        .at(self.at..self.at + width)
    }

    /// The fault of a comma that comes next, if it could be a part of a number.
    pub fn comma_between_digits(&self) -> Option<Fault> {
        let (before, after) = (&self.text[..self.at], self.text[self.at..].strip_prefix(',')?);
        let is_a_digit = |c: char| c.is_ascii_digit();
        (before.ends_with(is_a_digit) && after.starts_with(is_a_digit)).then(|| {
            let fault = Fault::ambiguous("this comma could mark a fraction, thousands or a list");
            fault.at(self.at..self.at + 1).help("write `1.5`, `1500` or `1, 500`")
        })
    }

    /// The name after a point that stands right here, as in `.kcal` or `."Ships from"`.
    pub fn attribute_name(&mut self) -> Result<Option<String>, Fault> {
        let rest = self.text[self.at..].strip_prefix('.');
        if !rest.is_some_and(|rest| rest.starts_with(|c| is_in_a_word(c) || "\"“".contains(c))) {
            return Ok(None);
        }
        self.at += 1;
        Ok(Some(self.quoted_name()?.unwrap_or_else(|| self.take_while(is_in_a_word).to_owned())))
    }

    /// A group or a pattern without quotes.
    pub fn set_name(&mut self) -> &'a str {
        self.take_while(|c| !c.is_whitespace() && !"(),#\"“".contains(c))
    }

    pub fn too_deep(&self) -> Fault {
        let fault = Fault::limit("this is nested too deeply, beyond the limit of 32 levels");
        fault.at(self.at..self.at)
    }

    pub fn label(&mut self) -> Result<Option<String>, Fault> {
        let start = self.at;
        if !self.text[start..].contains(':') && !self.clone().eat(&["\"", "“"]) {
            return Ok(None);
        }
        let name = match self.quoted_name()? {
            Some(name) => name,
            None => self.take_while(|c| !":[#\n".contains(c)).trim_end().to_owned(),
        };
        // The colon of `s.note = "a: b"` is no label's.
        let is_in_a_text =
            self.text[start..self.at].rsplit_once(['"', '“']).is_some_and(|(before, _)| {
                before.trim_end().ends_with(['=', '≠', '>', '.'])
                    && before.matches('"').count() % 2 == 0
                    && !before.trim_start().starts_with(['"', '“'])
            });
        if !name.is_empty() && !is_in_a_text && self.eat(&[":"]) {
            return Ok(Some(name));
        }
        self.at = start;
        Ok(None)
    }

    /// A name in straight or typographic double quotes, if one stands here.
    pub fn quoted_name(&mut self) -> Result<Option<String>, Fault> {
        let close = if self.rest().starts_with('"') { '"' } else { '”' };
        let start = self.at;
        if !self.eat(&["\"", "“"]) {
            return Ok(None);
        }
        let (mut name, mut characters) = (String::new(), self.text[self.at..].chars());
        while let Some(c) = characters.next().filter(|&c| c != '\n') {
            if c == close {
                self.at = self.text.len() - characters.as_str().len();
                return Ok(Some(name));
            }
            name.push(match (c == '\\').then(|| characters.next()).flatten() {
                Some('n') => '\n',
                Some('t') => '\t',
                Some(escaped) => escaped,
                None => c,
            });
        }
        Err(Fault::syntax("this quote is never closed").at(start..self.text.len()))
    }
}

pub(super) fn on_one_line(text: &str) -> String {
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    Vec::from_iter(lines).join(" ")
}
