//! The two sections of a contest file: a count, then that many records.

use std::ops::{Range, RangeInclusive};

use super::tokens::{Token, Tokens};
use crate::error::Fault;
use crate::shop::limits::{self, Limit};
use crate::shop::money::WrittenPrice;
use crate::text::{counted, quoted};

/// A section of a contest instance.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::input) enum Section {
    Basket,
    Offers,
}

impl Section {
    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Basket => "product",
            Self::Offers => "offer",
        }
    }

    /// How many numbers make up a record that starts with `first`.
    pub(super) fn record_length(self, first: Token) -> Option<usize> {
        let first = usize::try_from(first.number()?).ok()?;
        match self {
            Self::Basket => Some(3),
            Self::Offers => first.checked_mul(2)?.checked_add(2),
        }
    }
}

/// A number in a record: its name, the tool's limit, and the contest's range.
struct Field(&'static str, Limit, RangeInclusive<i64>);

const PRODUCTS: Field = Field("the number of products", limits::PRODUCTS, 0..=5);
const OFFERS: Field = Field("the number of offers", limits::OFFERS, 0..=99);
const PAIRS: Field = Field("the number of products in an offer", limits::PRODUCTS, 1..=5);
const CODE: Field = Field("a product code", limits::CODE, 1..=999);
const COUNT: Field = Field("a count", limits::COUNT, 1..=5);
const UNIT_PRICE: Field = Field("a unit price", limits::AMOUNT, 1..=999);
const OFFER_PRICE: Field = Field("the offer's price", limits::AMOUNT, 1..=9999);

pub(super) struct ProductRecord {
    pub code: i64,
    pub count: i64,
    pub price: WrittenPrice,
    pub span: Range<usize>,
}

pub(super) struct OfferRecord {
    /// Where its codes and counts stand in [`Sections::pairs`].
    pub pairs: Range<usize>,
    pub price: WrittenPrice,
    pub span: Range<usize>,
}

/// How a file is read.
#[derive(Clone, Copy, Default)]
pub(super) struct Mode {
    /// Whether the contest's own limits hold.
    pub is_strict: bool,
    /// Whether what follows a case is read as the next one.
    pub has_more_cases: bool,
}

/// What one file holds of one case.
#[derive(Default)]
pub(super) struct Sections {
    pub products: Vec<ProductRecord>,
    pub offers: Vec<OfferRecord>,
    pub pairs: Vec<(i64, i64)>,
    /// Whether each count and each record has a line to itself.
    pub is_lined_up: bool,
    /// Where the last record ends.
    pub end: usize,
    /// The first word after the last record.
    pub leftover: Option<Range<usize>>,
}

impl Sections {
    pub fn read(start: &Tokens, parts: &[Section], mode: Mode) -> Result<Self, Fault> {
        let mut parser = Parser {
            tokens: start.clone(),
            last: 0..0,
            mode,
            sections: Self { is_lined_up: true, ..Self::default() },
            has_crossed_line: false,
            ragged: None,
        };
        let read = parser.all(parts);
        let has_spare_numbers = parser.tokens.peek().is_some_and(|next| next.is_number());
        match parser.ragged {
            // A missing or surplus number shifts all that follows, so the later fault misleads.
            Some(fault) if read.is_err() || has_spare_numbers => Err(fault),
            _ => read.map(|()| Self { end: parser.last.end, ..parser.sections }),
        }
    }
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    /// The token read last.
    last: Range<usize>,
    mode: Mode,
    sections: Sections,
    /// Whether the current record has gone on to another line.
    has_crossed_line: bool,
    /// The first record that had its line to itself, but for a number too few or too many.
    ragged: Option<Fault>,
}

impl Parser<'_> {
    fn all(&mut self, parts: &[Section]) -> Result<(), Fault> {
        for (index, &part) in parts.iter().enumerate() {
            let count = self.number(if part == Section::Basket { &PRODUCTS } else { &OFFERS })?;
            let count_span = self.last.clone();
            self.sections.is_lined_up &= self.tokens.is_at_line_end();
            for done in 0..count {
                if self.tokens.peek().is_none() {
                    let promised = counted(count, part.noun());
                    let message = format!("expected {promised}, but the file ends after {done}");
                    return Err(Fault::syntax(message).at(count_span));
                }
                self.record(part)?;
            }
            if index + 1 == parts.len() {
                self.leftover(part, count)?;
            }
        }
        Ok(())
    }

    fn number(&mut self, Field(name, limit, contest): &Field) -> Result<i64, Fault> {
        let Some(token) = self.tokens.peek() else {
            let fault = Fault::syntax(format!("expected {name}, but the file ends"));
            return Err(fault.at(self.last.end..self.last.end));
        };
        self.take(token);
        let Some(value) = token.number() else {
            let found = quoted(token.text);
            let fault = Fault::syntax(format!("expected {name} as a whole number, found {found}"));
            return Err(fault.at(token.span()));
        };
        let value = limit.check(value, name).map_err(|fault| fault.at(token.span()))?;
        if self.mode.is_strict && !contest.contains(&value) {
            let (low, high) = (contest.start(), contest.end());
            let message = format!("the contest allows {low} to {high} for {name}, not {value}");
            return Err(Fault::limit(message).at(token.span()));
        }
        Ok(value)
    }

    fn price(&mut self, field: &Field) -> Result<WrittenPrice, Fault> {
        let has_a_point = |token: &Token| token.text.contains('.') && token.is_number();
        let Some(token) = self.tokens.peek().filter(has_a_point) else {
            return self.number(field).map(WrittenPrice::whole);
        };
        self.take(token);
        let (name, found) = (field.0, quoted(token.text));
        let fault = match WrittenPrice::parse(token.text) {
            _ if self.mode.is_strict => Fault::limit(format!(
                "the contest allows only whole numbers for {name}, not {found}"
            )),
            Ok(price) => return Ok(price),
            Err(_) => Fault::limit(format!("{name} is beyond the limit of 9 decimals: {found}")),
        };
        Err(fault.at(token.span()))
    }

    /// Moves past the next token, which this is.
    fn take(&mut self, token: Token) {
        self.tokens.next();
        self.last = token.span();
        self.has_crossed_line |= token.starts_line;
    }

    fn record(&mut self, part: Section) -> Result<(), Fault> {
        let from_start = self.tokens.clone();
        let first = self.number(if part == Section::Basket { &CODE } else { &PAIRS })?;
        let start = self.last.start;
        self.has_crossed_line = false;
        let read = self.rest_of_record(part, first, start);
        let ends_line = self.tokens.is_at_line_end();
        let was_lined_up = self.sections.is_lined_up;
        self.sections.is_lined_up &= ends_line && !self.has_crossed_line;
        let is_suspect = if read.is_ok() { !ends_line } else { self.has_crossed_line };
        if was_lined_up && is_suspect {
            self.ragged = ragged_line(from_start, part);
        }
        read
    }

    fn rest_of_record(&mut self, part: Section, first: i64, start: usize) -> Result<(), Fault> {
        if part == Section::Basket {
            let (count, price) = (self.number(&COUNT)?, self.price(&UNIT_PRICE)?);
            let span = start..self.last.end;
            self.sections.products.push(ProductRecord { code: first, count, price, span });
            return Ok(());
        }
        let first_pair = self.sections.pairs.len();
        for _ in 0..first {
            let pair = (self.number(&CODE)?, self.number(&COUNT)?);
            self.sections.pairs.push(pair);
        }
        let (price, pairs) = (self.price(&OFFER_PRICE)?, first_pair..self.sections.pairs.len());
        self.sections.offers.push(OfferRecord { pairs, price, span: start..self.last.end });
        Ok(())
    }

    /// Notes what follows the last record, and refuses it if it is more records.
    fn leftover(&mut self, part: Section, count: i64) -> Result<(), Fault> {
        self.sections.leftover = self.tokens.peek().map(|token| token.span());
        if self.mode.has_more_cases && !self.sections.is_lined_up {
            return Ok(());
        }
        let mut rest = self.tokens.clone();
        while rest.peek().is_some_and(|token| !token.is_number()) {
            rest.next_line();
        }
        let Some((first, on_line)) = rest.clone().next_line() else { return Ok(()) };
        let numbers = rest.clone().take(on_line).take_while(|word| word.is_number()).count();
        // A count alone on its line starts another instance, as in files that keep old cases.
        let is_another_instance =
            self.mode.has_more_cases || (on_line == 1 && self.sections.is_lined_up);
        let is_record = part.record_length(first) == Some(numbers);
        if is_record || (!is_another_instance && is_whole_records(rest, part)) {
            return Err(left_out(part, count, first));
        }
        Ok(())
    }
}

/// The refusal of a record, starting at `first`, that its section's count leaves out.
pub(super) fn left_out(part: Section, count: impl TryInto<u64>, first: Token) -> Fault {
    let promised = counted(count, part.noun());
    Fault::syntax(format!("the count line says {promised}, but here is one more"))
        .at(first.span())
        .help("correct the count or remove the record: leaving it out could change the price")
}

/// Whether the numbers up to the end, or up to other text, are whole records.
fn is_whole_records(tokens: Tokens, part: Section) -> bool {
    let mut numbers = tokens.take_while(|token| token.is_number());
    while let Some(first) = numbers.next() {
        if part.record_length(first).and_then(|length| numbers.nth(length - 2)).is_none() {
            return false;
        }
    }
    true
}

/// The fault of a line of numbers that is not one record, if it isn't several either.
fn ragged_line(mut tokens: Tokens, part: Section) -> Option<Fault> {
    let words = tokens.clone();
    let (first, found) = tokens.next_line()?;
    let needed = part.record_length(first)?;
    let mut line = words.take(found);
    if found >= 2 * needed || !line.clone().all(|token| token.is_number()) {
        return None;
    }
    let layout = match part {
        Section::Basket => "a code, a count and a unit price".to_owned(),
        Section::Offers => {
            format!(
                "n, then {} of a code and a count, then a price",
                counted(needed / 2 - 1, "pair")
            )
        }
    };
    let message = format!("expected {needed} numbers on this line, found {found}: {layout}");
    Some(Fault::syntax(message).at(first.start..line.nth(found - 1)?.span().end))
}
