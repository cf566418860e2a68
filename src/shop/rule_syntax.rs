//! The rule language: one linear rule a line.

use super::{Constraint, Expression, Place, Relation, Rule, Shop, Term, limits};
use crate::error::Fault;
use crate::text::{nearest, quoted};

const MOST_NESTING: usize = 32;
const PLUS: [&str; 1] = ["+"];
const MINUS: [&str; 3] = ["-", "−", "–"];
const TIMES: [&str; 3] = ["*", "×", "·"];

/// Each spelling, longest first, with what a strict comparison adds to its right side.
const COMPARISONS: [(&str, Relation, i64); 12] = [
    ("<=", Relation::AtMost, 0),
    ("=<", Relation::AtMost, 0),
    (">=", Relation::AtLeast, 0),
    ("=>", Relation::AtLeast, 0),
    ("==", Relation::Equal, 0),
    ("≤", Relation::AtMost, 0),
    ("⩽", Relation::AtMost, 0),
    ("≥", Relation::AtLeast, 0),
    ("⩾", Relation::AtLeast, 0),
    ("=", Relation::Equal, 0),
    ("<", Relation::AtMost, -1),
    (">", Relation::AtLeast, 1),
];

/// Reads every rule of `text`, whose first line stands at `start`. Spans point into `text`.
pub(crate) fn parse(text: &str, start: &Place, shop: &Shop) -> Result<Vec<Constraint>, Fault> {
    let (mut rules, mut at) = (Vec::new(), 0);
    for (index, line) in text.split('\n').enumerate() {
        let mut parser = Parser { text: &text[..at + line.len()], at, shop };
        at += line.len() + 1;
        if !parser.is_at_end() {
            let place = Place { file: start.file.clone(), line: start.line + index };
            rules.push(Constraint { place: Some(place), ..parser.rule()? });
        }
    }
    Ok(rules)
}

struct Parser<'a> {
    /// Ends where the current line ends.
    text: &'a str,
    at: usize,
    shop: &'a Shop,
}

impl<'a> Parser<'a> {
    /// What is left of the line, after any spaces.
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn is_at_end(&mut self) -> bool {
        self.rest().is_empty() || self.rest().starts_with('#')
    }

    fn eat(&mut self, spellings: &[&str]) -> bool {
        let rest = self.rest();
        let found = spellings.iter().find(|&&spelling| rest.starts_with(spelling));
        found.map(|spelling| self.at += spelling.len()).is_some()
    }

    fn take_while(&mut self, accept: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !accept(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    fn expected(&mut self, what: &str) -> Fault {
        let width = self.rest().chars().next().map_or(0, char::len_utf8);
        let next = &self.text[self.at..self.at + width];
        let found = if self.is_at_end() { "the end of the rule".into() } else { quoted(next) };
        let fault = Fault::new(format!("expected {what}, found {found}"));
        match next {
            "/" | "÷" => Fault::new("a fraction: rules take whole numbers and have no division")
                .help("multiply both sides by the denominator"),
            "!" | "≠" => fault.help("\"not equal\" is not linear: use `<` or `>`"),
            _ => fault,
        }
        .at(self.at..self.at + width)
    }

    fn rule(&mut self) -> Result<Constraint, Fault> {
        let label = self.label()?;
        self.rest();
        let start = self.at;
        let left = self.sum(0)?;
        let Some((relation, shift)) = self.comparison() else {
            return Err(self.expected("`+`, `-` or a comparison (`<=`, `>=`, `=`, `<`, `>`)"));
        };
        let right = self.sum(0)? + shift;
        let end = self.at;
        if self.comparison().is_some() {
            let fault = Fault::new("a rule has one comparison, and this is a second");
            return Err(fault.at(end..self.at).help("write two rules, one a line"));
        }
        if !self.is_at_end() {
            return Err(self.expected("`+`, `-` or the end of the rule"));
        }
        let text = self.text[start..end].trim_end();
        let rule = Rule::new(left, relation, right).resolve(self.shop);
        let rule = rule.map_err(|fault| fault.at(start..start + text.len()))?;
        Ok(Constraint { label, text: text.to_owned(), ..rule })
    }

    fn label(&mut self) -> Result<Option<String>, Fault> {
        let start = self.at;
        let name = match self.quoted_name()? {
            Some(name) => name,
            None => self.take_while(|c| !":[#".contains(c)).trim_end().to_owned(),
        };
        if !name.is_empty() && self.eat(&[":"]) {
            return Ok(Some(name));
        }
        self.at = start;
        Ok(None)
    }

    fn comparison(&mut self) -> Option<(Relation, i64)> {
        let found = COMPARISONS.iter().find(|(spelling, ..)| self.eat(&[spelling]));
        found.map(|&(_, relation, shift)| (relation, shift))
    }

    fn sign(&mut self) -> Option<i128> {
        if self.eat(&MINUS) { Some(-1) } else { self.eat(&PLUS).then_some(1) }
    }

    fn sum(&mut self, depth: usize) -> Result<Expression, Fault> {
        let mut sum = self.product(depth)?;
        while let Some(sign) = self.sign() {
            sum = sum + self.product(depth)?.scaled(sign);
        }
        Ok(sum)
    }

    fn product(&mut self, depth: usize) -> Result<Expression, Fault> {
        self.rest();
        let start = self.at;
        let mut product = self.factor(depth)?;
        loop {
            let is_next_to = self.rest().starts_with(|c: char| c.is_alphabetic() || c == '(');
            if !is_next_to && !self.eat(&TIMES) {
                return Ok(product);
            }
            let factor = self.factor(depth)?;
            product = match (product.as_constant(), factor.as_constant()) {
                (_, Some(_)) => product.times(&factor),
                (Some(_), None) => factor.times(&product),
                (None, None) => {
                    let fault = Fault::new("a product of two terms is not linear");
                    return Err(fault.at(start..self.at).help("multiply a term by a number only"));
                }
            };
        }
    }

    fn factor(&mut self, depth: usize) -> Result<Expression, Fault> {
        let sign = self.sign().unwrap_or(1);
        let factor = match self.rest().chars().next() {
            Some('0'..='9' | '.') => self.number()?.into(),
            Some(c) if c.is_alphabetic() => self.term()?.into(),
            Some('(') if depth == MOST_NESTING => {
                return Err(Fault::new("brackets are nested too deeply").at(self.at..self.at + 1));
            }
            Some('(') => {
                self.at += 1;
                let inner = self.sum(depth + 1)?;
                if !self.eat(&[")"]) {
                    return Err(self.expected("`)`"));
                }
                inner
            }
            _ => return Err(self.expected("a number or a term such as `offer[1]`")),
        };
        Ok(factor.scaled(sign))
    }

    fn number(&mut self) -> Result<i64, Fault> {
        let start = self.at;
        let written = self.take_while(|c| c.is_ascii_digit() || "_.,".contains(c));
        let span = start..self.at;
        if written.contains(['.', ',']) {
            let message = format!("{} is a fraction: rules take whole numbers", quoted(written));
            let help =
                "scale the rule up, and write no thousands separator; `cost` is in minor units";
            return Err(Fault::new(message).at(span).help(help));
        }
        let value = written.replace('_', "").parse().unwrap_or(i128::MAX);
        limits::RULE_NUMBER.check(value, "overflow: this number").map_err(|fault| fault.at(span))
    }

    fn term(&mut self) -> Result<Term, Fault> {
        let start = self.at;
        let word = self.take_while(|c| c.is_alphanumeric() || c == '_');
        let (named, all): (fn(String) -> Term, Term) = match word.to_lowercase().as_str() {
            "cost" => return Ok(Term::Cost),
            "offer" => (Term::Offer, Term::AllOffers),
            "used" => (Term::Used, Term::AllUsed),
            "single" => (Term::Single, Term::AllSingles),
            _ => {
                let other = nearest(word, ["offer", "used", "single", "cost"]).unwrap_or("offer");
                let fault = Fault::new(format!("unknown term {}", quoted(word)));
                return Err(fault.at(start..self.at).help(format!("the nearest is `{other}`")));
            }
        };
        if !self.eat(&["["]) {
            return Err(self.expected("`[`"));
        }
        self.rest();
        let start = self.at;
        let term = match self.quoted_name()? {
            Some(name) => named(name),
            None => match self.take_while(|c| !"[]<=>".contains(c)).trim_end() {
                "" => return Err(self.expected("a name or `*`")),
                "*" => all,
                name => named(name.to_owned()),
            },
        };
        let span = start..self.at;
        if !self.eat(&["]"]) {
            return Err(self.expected("`]`"));
        }
        term.resolve(self.shop).map_err(|fault| fault.at(span))?;
        Ok(term)
    }

    /// A name in straight or typographic double quotes, if one stands here.
    fn quoted_name(&mut self) -> Result<Option<String>, Fault> {
        let close = if self.rest().starts_with('"') { '"' } else { '”' };
        let start = self.at;
        if !self.eat(&["\"", "“"]) {
            return Ok(None);
        }
        let (mut name, mut characters) = (String::new(), self.text[self.at..].chars());
        while let Some(c) = characters.next() {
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
        Err(Fault::new("this quote is never closed").at(start..self.text.len()))
    }
}
