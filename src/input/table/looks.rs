//! What a row or a cell looks like, without a header's help.

use super::numbers::looks_like_a_number;
use super::role::Column;
use super::rows::{Cell, Row, pieces};
use crate::advice::advice;
use crate::error::Fault;

/// A line is cut in at most this many places to find a product and a number in it.
const MOST_CUTS: usize = 50;

/// Whether some text is the name of a product. What a table itself adds is never among those, so
/// that a row means the same wherever it stands.
pub(in crate::input) type Knows<'a> = &'a dyn Fn(&str) -> bool;

pub(super) fn names_a_product(row: &Row, knows: Knows) -> bool {
    row.cells.iter().any(|cell| knows(cell.as_code()))
}

/// A line that starts with `#` is a comment, unless it could be a row such as `#1001,cola,2`.
pub(super) fn is_comment(line: &str, knows: Knows) -> bool {
    let Some(rest) = line.trim_start_matches([' ', '"']).strip_prefix('#') else { return false };
    let is_prose = rest.starts_with(' ') && rest.trim_start().starts_with(char::is_alphabetic);
    let mut pieces = pieces(line);
    !pieces.clone().take(1).any(is_an_error_value)
        && !pieces.clone().any(knows)
        && (is_prose || !pieces.any(looks_like_a_number))
}

/// Whether it is what a spreadsheet shows for a formula that failed, in any language.
pub(super) fn is_an_error_value(text: &str) -> bool {
    let Some(name) = text.strip_prefix('#') else {
        return text.strip_prefix("Err:5").is_some_and(|code| code.len() == 2);
    };
    let is_in_a_name = |c: char| c.is_uppercase() || "/0¡¿".contains(c);
    let is_a_name = |name: &str| name.len() >= 3 && name.chars().all(is_in_a_name);
    ["N/A", "NV", "N/D", "N/B"].contains(&name)
        || name.strip_suffix(['!', '?']).is_some_and(is_a_name)
}

pub(super) fn is_a_totals_label(cell: &Cell) -> bool {
    const LABELS: [&str; 8] =
        ["total", "totals", "grand total", "order total", "subtotal", "sum", "summe", "gesamt"];
    let label = cell.text.trim_end_matches([':', ' ']);
    LABELS.iter().any(|known| known.eq_ignore_ascii_case(label))
}

/// Whether the line has a product and a number, however they are separated.
pub(super) fn has_a_product_and_a_number(line: &str, knows: Knows) -> bool {
    if pieces(line).any(knows) && pieces(line).any(looks_like_a_number) {
        return true;
    }
    let is_filler = |c: char| c.is_whitespace() || ",;|:=*×\"-".contains(c);
    let line = line.trim_matches(is_filler);
    let is_a_number =
        |text: &str| looks_like_a_number(text.trim_matches(|c| is_filler(c) || c == 'x'));
    let is_a_product = |text: &str| knows(text.trim_matches(is_filler));
    let fillers = line.char_indices().filter(|&(_, c)| is_filler(c)).take(MOST_CUTS);
    let mut cuts = fillers.map(|(at, _)| line.split_at(at));
    cuts.any(|(a, b)| (is_a_number(b) && is_a_product(a)) || (is_a_number(a) && is_a_product(b)))
}

/// The column of the number in a row without a header. `7,3` is three of product 7.
pub(super) fn number_without_header(
    row: &Row,
    role: Column,
    knows: Knows,
) -> Result<Option<usize>, Fault> {
    let numbers: Vec<usize> =
        (0..row.cells.len()).filter(|&at| row.cells[at].is_number()).collect();
    let is_named_in_words = || row.cells.iter().any(|cell| !cell.is_number() && knows(&cell.text));
    let starts_the_row = |at: usize| row.cells[..at].iter().all(|cell| cell.text.is_empty());
    match numbers[..] {
        [] => Ok(None),
        [only] => Ok(Some(only)),
        [first, second] if starts_the_row(first) && !is_named_in_words() => Ok(Some(second)),
        [first, second, ..] => {
            let cause =
                format!("ambiguous: the {role} could be column {} or {}", first + 1, second + 1);
            let setting = role.setting("#N");
            let help = advice!("add a header, or name the column with `{setting}`", setting);
            Err(Fault::ambiguous(cause).at(row.span.clone()).help(help))
        }
    }
}
