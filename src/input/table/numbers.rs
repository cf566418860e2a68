//! Numbers in any locale's spelling, unless two locales read them differently.

use super::currency::Currency;
use crate::advice::{advice, flag_or_call};
use crate::error::{DiagnosticKind, Fault};
use crate::shop::attributes::NumberReader;
use crate::shop::decimal::Decimal;
use crate::shop::limits;
use crate::shop::money::{DecimalError, parse_decimal};
use crate::text::quoted;

/// What stands before the fraction in a table's numbers. The other mark then groups thousands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,200.50`
    Point,
    /// `1.200,50`
    Comma,
}

/// A number as some table has it.
#[derive(Clone, Copy)]
pub(super) struct Number<'a> {
    pub text: &'a str,
    pub mark: Option<DecimalMark>,
}

impl Number<'_> {
    pub fn quantity(self) -> Result<i64, Fault> {
        let found = || quoted(self.text);
        match parse_decimal(&self.plain(self.text)?, 0) {
            Ok(count) => limits::COUNT.check(count, "a quantity"),
            Err(DecimalError::TooPrecise) => Err(Fault::syntax(format!(
                "a quantity must be whole, not the fraction {}",
                found()
            ))),
            Err(DecimalError::NotANumber) => Err(Fault::syntax(format!(
                "expected a quantity as a whole number, found {}",
                found()
            ))),
        }
    }

    /// In minor units, with the currency that stands beside it.
    pub fn price(self, decimals: u32) -> Result<(i64, Option<Currency>), Fault> {
        let (found, (number, currency)) = (|| quoted(self.text), without_currency(self.text));
        match parse_decimal(&self.plain(&number)?, decimals) {
            Ok(price) => Ok((limits::AMOUNT.check(price, "a price")?, currency)),
            Err(DecimalError::TooPrecise) => {
                let fault = Fault::syntax(format!(
                    "a price has more than {decimals} decimals: {}",
                    found()
                ));
                let setting = flag_or_call("--decimals N", "Reader::decimals");
                Err(fault
                    .help(advice!("give `{setting}`, or set `decimals` in the shop file", setting)))
            }
            Err(DecimalError::NotANumber) => {
                Err(Fault::syntax(format!("expected a price as a number, found {}", found())))
            }
        }
    }

    /// A number of any precision, perhaps with a currency or `%`. Only one that is ambiguous is an error.
    fn attribute(self) -> Result<Option<Decimal>, Fault> {
        let percentage = self.text.trim_end().strip_suffix('%').map(str::trim_end);
        let factor = Decimal::new(1, if percentage.is_some() { 2 } else { 0 });
        let text = percentage.unwrap_or(self.text);
        let (number, _) = without_currency(&text.replace('−', "-"));
        let (sign, digits) =
            number.strip_prefix('-').map_or((factor, &*number), |digits| (-factor, digits));
        match self.plain(digits) {
            Ok(plain) => Ok(Decimal::parse(&plain).map(|number| number * sign)),
            Err(fault)
                if fault.kind == DiagnosticKind::Ambiguous && looks_like_a_number(digits) =>
            {
                Err(fault)
            }
            Err(_) => Ok(None),
        }
    }

    /// `digits`, which are a part of its text, with a decimal point and no grouping.
    fn plain(self, digits: &str) -> Result<String, Fault> {
        let narrow = |c: char| match c {
            '０'..='９' => (b'0' + (c as u32 - '０' as u32) as u8).into(),
            _ => c,
        };
        let number: String = digits.chars().map(narrow).collect();
        // Spreadsheets keep a cell as text with `'3` or `="3"`.
        let formula = inside_formula(&number);
        let number = formula.unwrap_or(&number).trim_start_matches(['=', '\'']);
        let mark = match self.mark {
            Some(DecimalMark::Point) => Some('.'),
            Some(DecimalMark::Comma) => Some(','),
            None => self.evident_mark(number)?,
        };
        let (whole, fraction) =
            mark.and_then(|sign| number.rsplit_once(sign)).unwrap_or((number, ""));
        let is_another_mark = |c: char| is_mark(c) && Some(c) != mark;
        let whole = if is_grouped(whole) {
            whole.replace(|c| is_another_mark(c) || is_gap(c), "")
        } else if whole.contains(is_mark) {
            return Err(Fault::syntax(format!(
                "expected a number, found {}, which has a mark out of place",
                quoted(self.text)
            )));
        } else {
            whole.into()
        };
        let is_whole = fraction.is_empty() && !whole.contains(is_mark);
        Ok(if is_whole { whole } else { format!("{whole}.{fraction}") })
    }

    /// The decimal mark, unless the number has none.
    fn evident_mark(self, number: &str) -> Result<Option<char>, Fault> {
        match number.chars().filter(|&c| is_mark(c)).collect::<Vec<_>>()[..] {
            [_] if is_grouped(number) && !number.contains(is_gap) => {
                let cause =
                    format!("{} is ambiguous: a fraction, or thousands?", quoted(self.text));
                Err(Fault::ambiguous(cause).help(flag_or_call(
                    "name the decimal mark with `--decimal-mark .` or `--decimal-mark ,`",
                    "name the decimal mark with `Reader::decimal_mark`",
                )))
            }
            [.., before, last] if before == last => Ok(None),
            ref marks => Ok(marks.last().copied()),
        }
    }
}

pub(super) fn attribute_reader(mark: Option<DecimalMark>) -> NumberReader {
    match mark {
        None => |text| Number { text, mark: None }.attribute(),
        Some(DecimalMark::Point) => {
            |text| Number { text, mark: Some(DecimalMark::Point) }.attribute()
        }
        Some(DecimalMark::Comma) => {
            |text| Number { text, mark: Some(DecimalMark::Comma) }.attribute()
        }
    }
}

/// The text in a formula such as `="0123"`.
pub(super) fn inside_formula(text: &str) -> Option<&str> {
    text.strip_prefix("=\"")?.strip_suffix('"')
}

fn is_mark(c: char) -> bool {
    c == '.' || c == ','
}

fn is_gap(c: char) -> bool {
    c.is_whitespace() || c == '\'' || c == '’'
}

/// Whether it is digits in groups of three.
fn is_grouped(whole: &str) -> bool {
    let mut groups = whole.split(|c| is_mark(c) || is_gap(c));
    let first = groups.next().unwrap_or_default();
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3)
}

/// Whether the text has digits, and no letters but a currency's.
pub(super) fn looks_like_a_number(text: &str) -> bool {
    let has_letters = |text: &str| text.contains(char::is_alphabetic);
    text.contains(char::is_numeric)
        && (!has_letters(text) || !has_letters(&without_currency(text).0))
}

/// Whether a spreadsheet has cut a long code down to something like `5.55123E+12`.
pub(super) fn is_rounded_code(text: &str) -> bool {
    let Some((mantissa, exponent)) = text.split_once("E+").or_else(|| text.split_once("e+")) else {
        return false;
    };
    let has_only_digits =
        |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    mantissa.split(is_mark).all(has_only_digits) && has_only_digits(exponent)
}

/// Takes a currency's sign off either end. Anything else stays, to be refused.
fn without_currency(text: &str) -> (String, Option<Currency>) {
    // Right-to-left spreadsheets put direction marks around the sign.
    let text: String = text.chars().filter(|c| !matches!(c, '\u{200e}' | '\u{200f}')).collect();
    let (minus, mut rest) = text.strip_prefix('-').map_or(("", &*text), |rest| ("-", rest));
    let mut currency = None;
    let start = rest.find(|c: char| c.is_numeric() || c == '-').unwrap_or(0);
    // The point of `$.50` is the number's, and that of `Rs.50` is the sign's.
    let has_no_units = rest[..start]
        .strip_suffix('.')
        .is_some_and(|before| !before.ends_with(char::is_alphabetic));
    let start = start - usize::from(has_no_units);
    if start > 0
        && let Some(sign) = Currency::from_sign(&rest[..start])
    {
        (currency, rest) = (Some(sign), &rest[start..]);
    }
    let number = rest.trim_end_matches(|c: char| !c.is_numeric());
    let suffix = &rest[number.len()..];
    let suffix = suffix.strip_prefix(",-").or(suffix.strip_prefix(".-")).unwrap_or(suffix);
    if suffix.is_empty() {
        rest = number;
    } else if let Some(sign) = Currency::from_sign(suffix)
        .filter(|next| currency.as_ref().is_none_or(|first| first.fits(next)))
    {
        (currency, rest) = (Some(sign), number);
    }
    (format!("{minus}{rest}"), currency)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_are_whole_in_any_locale() {
        let read = |text| Number { text, mark: None }.quantity().map_err(|fault| fault.message);
        for (text, count) in [
            ("3", 3),
            ("3.0", 3),
            ("3,00", 3),
            ("+3", 3),
            ("１２", 12),
            ("1 200", 1200),
            ("1'200", 1200),
            ("1,200.00", 1200),
            ("1.200.000", 1_200_000),
            ("1.2E+03", 1200),
        ] {
            assert_eq!(read(text), Ok(count), "{text}");
        }
        for (text, cause) in [
            ("1.5", "fraction"),
            ("0,500", "fraction"),
            ("1,200", "ambiguous"),
            ("3.000", "ambiguous"),
            ("-1", "negative"),
            ("1 2", "expected"),
            ("1.2.3", "expected"),
        ] {
            assert!(read(text).unwrap_err().contains(cause), "{text}");
        }
    }

    #[test]
    fn a_decimal_mark_settles_three_digits_and_refuses_the_other_mark() {
        let read =
            |text, mark| Number { text, mark: Some(mark) }.price(3).ok().map(|priced| priced.0);
        assert_eq!(read("1.250", DecimalMark::Point), Some(1250));
        assert_eq!(read("1.250", DecimalMark::Comma), Some(1_250_000));
        assert_eq!(read("1,250.5", DecimalMark::Point), Some(1_250_500));
        for text in ["1,25", "0,250", "1.250,5", "1.250.000"] {
            assert_eq!(read(text, DecimalMark::Point), None, "{text}");
        }
        assert_eq!(read("1.25", DecimalMark::Comma), None);
    }

    #[test]
    fn prices_may_have_a_symbol_and_either_decimal_mark() {
        let read = |text, decimals| {
            Number { text, mark: None }
                .price(decimals)
                .map(|entry| entry.0)
                .map_err(|fault| fault.message)
        };
        for (text, minor) in [
            ("1.20", 120),
            ("1,2", 120),
            ("£1.20", 120),
            ("1,20 €", 120),
            ("US$ 1,200.50", 120_050),
            ("EUR 1.200,50", 120_050),
            ("1\u{a0}200,50 zł", 120_050),
            ("₪5", 500),
            ("12,-", 1200),
            ("Rs. 40", 4000),
            ("0.500", 50),
            ("$.50", 50),
            ("$1.20 USD", 120),
        ] {
            assert_eq!(read(text, 2), Ok(minor), "{text}");
        }
        for (text, decimals, cause) in [
            ("1,200", 2, "ambiguous"),
            ("$1.200", 3, "ambiguous"),
            ("0.125", 2, "more than 2 decimals"),
            ("-£1", 2, "negative"),
            ("50p", 2, "expected"),
            ("99¢", 2, "expected"),
            ("2 for 1", 2, "expected"),
            ("1.50/kg", 2, "expected"),
            ("10%", 2, "expected"),
            ("2 PCS", 2, "expected"),
        ] {
            assert!(read(text, decimals).unwrap_err().contains(cause), "{text}");
        }
    }
}
