//! Numbers in any locale's spelling, unless two locales read them differently.

use crate::error::Fault;
use crate::shop::limits;
use crate::shop::money::{DecimalError, parse_decimal};
use crate::text::quoted;

/// Signs of a currency's main unit. `p` and `¢` are left out, since they change the amount.
const SYMBOLS: &str = "$£€¥₪₹₽₩₺₴₦₱₫฿₡₲₵₸₼₾￥￡＄円元";
const ABBREVIATIONS: [&str; 16] = [
    "kr", "zł", "Kč", "Ft", "lei", "лв", "руб", "грн", "Fr", "Rs", "Rp", "RM", "R", "US", "ש\"ח",
    "ש״ח",
];

pub(super) fn quantity(text: &str) -> Result<i64, Fault> {
    let found = || quoted(text);
    match parse_decimal(&plain(text, text)?, 0) {
        Ok(count) => limits::COUNT.check(count, "a quantity"),
        Err(DecimalError::TooPrecise) => {
            Err(Fault::new(format!("a quantity must be whole, not the fraction {}", found())))
        }
        Err(DecimalError::NotANumber) => {
            Err(Fault::new(format!("expected a quantity as a whole number, found {}", found())))
        }
    }
}

/// In minor units.
pub(super) fn price(text: &str, decimals: u32) -> Result<i64, Fault> {
    let found = || quoted(text);
    match parse_decimal(&plain(&without_currency(text), text)?, decimals) {
        Ok(price) => limits::AMOUNT.check(price, "a price"),
        Err(DecimalError::TooPrecise) => {
            let fault =
                Fault::new(format!("a price has more than {decimals} decimals: {}", found()));
            Err(fault.help("set `decimals` in the shop file"))
        }
        Err(DecimalError::NotANumber) => {
            Err(Fault::new(format!("expected a price as a number, found {}", found())))
        }
    }
}

/// Drops a currency's symbol or code from either end. Anything else stays, to be refused.
fn without_currency(text: &str) -> String {
    // Right-to-left spreadsheets put direction marks around the symbol.
    let text: String = text.chars().filter(|c| !matches!(c, '\u{200e}' | '\u{200f}')).collect();
    let (sign, text) = text.strip_prefix('-').map_or(("", &*text), |rest| ("-", rest));
    let is_currency = |affix: &str| {
        let letters = affix.trim_matches(|c: char| c.is_whitespace() || SYMBOLS.contains(c));
        let is_code = letters.bytes().all(|byte| byte.is_ascii_uppercase())
            && (letters.len() == 3 || (letters.len() < 3 && affix.contains('$')));
        letters.is_empty() || is_code || ABBREVIATIONS.contains(&letters.trim_end_matches('.'))
    };
    let start = text.find(|c: char| c.is_numeric() || c == '-').unwrap_or(0);
    let text = if is_currency(&text[..start]) {
        &text[start..]
    } else {
        text.trim_start_matches(|c| SYMBOLS.contains(c))
    };
    let number = text.trim_end_matches(|c: char| !c.is_numeric());
    let suffix = &text[number.len()..];
    let suffix = suffix.strip_prefix(",-").or(suffix.strip_prefix(".-")).unwrap_or(suffix);
    format!("{sign}{}", if is_currency(suffix) { number } else { text })
}

/// The number with a decimal point and no grouping. `written` is the cell that it is from.
fn plain(text: &str, written: &str) -> Result<String, Fault> {
    let narrow = |c: char| match c {
        '０'..='９' => (b'0' + (c as u32 - '０' as u32) as u8).into(),
        _ => c,
    };
    let number: String = text.chars().map(narrow).collect();
    // Spreadsheets keep a cell as text with `'3` or `="3"`.
    let formula = number.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    let number = formula.unwrap_or(&number).trim_start_matches(['=', '\'']);
    let is_mark = |c: char| c == '.' || c == ',';
    let is_gap = |c: char| c.is_whitespace() || c == '\'' || c == '’';
    let is_grouped = |whole: &str| {
        let mut groups = whole.split(|c| is_mark(c) || is_gap(c));
        let first = groups.next().unwrap_or_default();
        (1..=3).contains(&first.len()) && first != "0" && groups.all(|group| group.len() == 3)
    };
    let marks: Vec<&str> = number.matches(is_mark).collect();
    let (whole, fraction) = match marks[..] {
        [_] if is_grouped(number) && !number.contains(is_gap) => {
            let message = format!("{} is ambiguous: a fraction, or thousands?", quoted(written));
            return Err(Fault::new(message).help("write thousands without a separator, and a fraction with more or fewer than three digits"));
        }
        [.., before, last] if before == last => (number, "0"),
        _ => number.rsplit_once(is_mark).unwrap_or((number, "")),
    };
    let whole = if is_grouped(whole) {
        whole.replace(|c| is_mark(c) || is_gap(c), "")
    } else {
        whole.into()
    };
    Ok(if fraction.is_empty() { whole } else { format!("{whole}.{fraction}") })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_are_whole_in_any_locale() {
        let read = |text| quantity(text).map_err(|fault| fault.message);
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
    fn prices_may_have_a_symbol_and_either_decimal_mark() {
        let read = |text, decimals| price(text, decimals).map_err(|fault| fault.message);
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
        ] {
            assert!(read(text, decimals).unwrap_err().contains(cause), "{text}");
        }
    }
}
