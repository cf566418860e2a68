//! `var NAME in LOW..HIGH costs AMOUNT`.

use super::scanner::Scanner;
use crate::error::Fault;
use crate::shop::money::{DecimalError, parse_decimal};
use crate::shop::variable::is_in_a_word;
use crate::shop::{Variable, Variables};

/// The name, if the line declares a variable, and is not a rule that is named `var` or uses one.
pub(super) fn declared_name(mut line: Scanner<'_>) -> Option<&str> {
    let is_declaration = matches!(line.label(), Ok(None))
        && line.take_while(is_in_a_word).eq_ignore_ascii_case("var");
    Some(line.take_while(is_in_a_word)).filter(|name| is_declaration && !name.is_empty())
}

pub(super) fn variable(
    mut line: Scanner,
    decimals: u32,
    taken: &Variables,
) -> Result<Variable, Fault> {
    line.take_while(is_in_a_word);
    line.rest();
    let start = line.at;
    let name = line.take_while(|c| !c.is_whitespace());
    keyword(&mut line, "in", "`in`, as in `var member in 0..1`")?;
    let low = bound(&mut line)?;
    if !line.eat(&["..=", "..", "…"]) {
        return Err(line.expected("`..`"));
    }
    let high = bound(&mut line)?;
    let cost = if line.is_at_end() { 0 } else { cost(&mut line, decimals)? };
    let span = start..line.text[..line.at].trim_end().len();
    if !line.is_at_end() {
        return Err(line.expected("the end of the declaration"));
    }
    Variable::new(name, (low, high), cost, taken).map_err(|fault| fault.at(span))
}

fn keyword(line: &mut Scanner, word: &str, expected: &str) -> Result<(), Fault> {
    let start = line.at;
    if line.take_while(char::is_alphabetic).eq_ignore_ascii_case(word) {
        return Ok(());
    }
    line.at = start;
    Err(line.expected(expected))
}

fn bound(line: &mut Scanner) -> Result<i128, Fault> {
    if !line.rest().starts_with(|c: char| c.is_ascii_digit()) {
        return Err(line.expected("a whole number, 0 or more"));
    }
    let digits = line.take_while(|c| c.is_ascii_digit() || c == '_');
    Ok(digits.replace('_', "").parse().unwrap_or(i128::MAX))
}

fn cost(line: &mut Scanner, decimals: u32) -> Result<i128, Fault> {
    keyword(line, "costs", "`costs` or the end of the declaration")?;
    line.rest();
    let start = line.at;
    let written = line.take_while(|c| !c.is_whitespace());
    parse_decimal(&written.replace('_', ""), decimals).map_err(|error| {
        let message = match error {
            DecimalError::NotANumber => "expected an amount, such as `5` or `4.99`".into(),
            DecimalError::TooPrecise => format!("this amount has more than {decimals} decimals"),
        };
        Fault::syntax(message).at(start..line.at)
    })
}
