//! Reading one statement, piece by piece.

use crate::error::Fault;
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
    pub fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    pub fn is_at_end(&mut self) -> bool {
        self.rest().is_empty()
    }

    pub fn eat(&mut self, spellings: &[&str]) -> bool {
        let rest = self.rest();
        let found = spellings.iter().find(|&&spelling| rest.starts_with(spelling));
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
            "/" | "÷" => {
                Fault::syntax("a fraction: rules take whole numbers and have no division")
                    .help("multiply both sides by the denominator")
            }
            "!" | "&" | "|" => fault.help("logic is written in words: `not`, `and` and `or`"),
            _ => fault,
        }
        .at(self.at..self.at + width)
    }

    pub fn too_deep(&self) -> Fault {
        let fault = Fault::limit("this is nested too deeply, beyond the limit of 32 levels");
        fault.at(self.at..self.at)
    }

    pub fn label(&mut self) -> Result<Option<String>, Fault> {
        let start = self.at;
        let name = match self.quoted_name()? {
            Some(name) => name,
            None => self.take_while(|c| !":[#\n".contains(c)).trim_end().to_owned(),
        };
        if !name.is_empty() && self.eat(&[":"]) {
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
