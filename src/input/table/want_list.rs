//! A basket as people paste it: `3 Grey Owl`, `3x Grey Owl` or a lone name on each line.

use std::ops::Range;

use super::deck;
use super::finder::Finder;
use super::headings::Heading;
use super::looks::{Knows, has_a_product_and_a_number, is_comment};
use super::numbers::looks_like_a_number;
use super::role::Column;
use super::rows::pieces;
use crate::error::Fault;
use crate::remarks::Remarks;
use crate::shop::names::folded;
use crate::shop::{Basket, Shop, limits};
use crate::text::quoted;

/// A line with something on it.
struct Line<'a> {
    text: &'a str,
    span: Range<usize>,
}

impl<'a> Line<'a> {
    /// The digits and the name of a line such as `3 Grey Owl` or `3 x Grey Owl`.
    fn counted(&self, knows: Knows) -> Option<(&'a str, &'a str)> {
        let is_a_space = |c: char| c.is_whitespace() && c != '\t';
        let rest = self.text.trim_start_matches(|c: char| c.is_ascii_digit());
        let digits = &self.text[..self.text.len() - rest.len()];
        let after_a_space = |text: &'a str| Some(text.strip_prefix(is_a_space)?.trim_start());
        let plain = after_a_space(rest);
        let times = plain.unwrap_or(rest).strip_prefix(['x', 'X', '×']).and_then(after_a_space);
        let name = plain.filter(|name| knows(name)).or(times).or(plain)?;
        (!digits.is_empty()).then_some((digits, name))
    }

    fn names_a_product(&self, knows: Knows) -> bool {
        knows(self.text) || self.counted(knows).is_some_and(|(_, name)| knows(name))
    }

    /// `7 3` could be three of the product 7.
    fn is_reversible(&self, knows: Knows) -> bool {
        let halves = self.text.split_once(char::is_whitespace);
        halves.is_some_and(|(code, count)| knows(code) && looks_like_a_number(count.trim_start()))
    }

    fn is_a_heading(&self, knows: Knows) -> bool {
        !knows(self.text)
            && self.counted(knows).is_none()
            && (self.text.ends_with(':')
                || deck::is_a_heading(self.text)
                || Heading::new(self.text).names_products())
    }
}

/// Whether a line may want what has this name.
pub(super) fn knows(shop: &Shop) -> impl Fn(&str) -> bool {
    |name| shop.knows_products(name) || shop.knows_product_or_group(name)
}

/// Those that are no comments.
fn lines<'a>(text: &'a str, knows: Knows<'a>) -> impl Iterator<Item = Line<'a>> {
    let mut end = 0;
    let all = text.split_inclusive('\n').map(move |whole| {
        end += whole.len();
        let (start, text) = (end - whole.trim_start().len(), whole.trim());
        let span = start..start + text.len();
        Line { text: if knows(text) { text } else { deck::without_a_mark(text) }, span }
    });
    all.filter(move |line| {
        !line.text.is_empty() && !line.text.starts_with("//") && !is_comment(line.text, knows)
    })
}

/// Whether the text has a list's line, and nothing that only a table has.
pub(super) fn is_a_list(text: &str, finder: &Finder) -> bool {
    let knows = finder.knows;
    let is_a_row = |line: Line| {
        pieces(line.text).count() > 1
            && pieces(line.text).any(looks_like_a_number)
            && !line.names_a_product(knows)
    };
    let has_a_header = || {
        let header = finder.header(finder.with_its_delimiter(text));
        let mut named = finder.settings.given(finder.site, Column::Product);
        let above = || {
            lines(text, knows)
                .take_while(|line| !line.names_a_product(knows))
                .flat_map(|line| pieces(line.text))
        };
        header.is_some_and(|header| header.roles.any == 2)
            || named.any(|given| above().any(|piece| folded(piece) == folded(&given.heading)))
    };
    !lines(text, knows).any(is_a_row)
        && lines(text, knows).any(|line| {
            knows(line.text)
                || knows(deck::without_a_printing(line.text))
                || line.counted(knows).is_some()
        })
        && !has_a_header()
}

/// The basket, and how many lines had a want.
pub(super) fn read(
    text: &str,
    shop: &Shop,
    remarks: &mut Remarks,
) -> Result<(Basket, usize), Fault> {
    let (knows, mut basket, mut wants) = (knows(shop), Basket::default(), 0);
    for line in lines(text, &knows).filter(|line| !line.is_a_heading(&knows)) {
        add(&line, shop, &mut basket, remarks).map_err(|fault| fault.at(line.span))?;
        wants += 1;
    }
    Ok((basket, wants))
}

fn add(line: &Line, shop: &Shop, basket: &mut Basket, remarks: &mut Remarks) -> Result<(), Fault> {
    let knows = knows(shop);
    let (digits, name) = match line.counted(&knows) {
        Some((digits, name)) if knows(name) && (knows(line.text) || line.is_reversible(&knows)) => {
            let fault = Fault::ambiguous(format!(
                "{} may not mean {digits} of {}",
                quoted(line.text),
                quoted(name)
            ));
            return Err(fault.help(format!(
                "write the count with an x, as in {}",
                quoted(&format!("{digits}x {name}"))
            )));
        }
        Some(counted) if !knows(line.text) => counted,
        _ => ("1", line.text),
    };
    let name = match deck::without_a_printing(name) {
        card if !knows(name) && knows(card) => {
            let cause =
                format!("printings are not matched, so {} is any {}", quoted(name), quoted(card));
            remarks.note("printing", Fault::new(cause).at(line.span.clone()));
            card
        }
        _ => name,
    };
    shop.doubt_on_a_unit(name)
        .into_iter()
        .for_each(|it| remarks.note("unit", it.at(line.span.clone())));
    if !knows(name) && has_a_product_and_a_number(line.text, &knows) {
        let fault = Fault::syntax("expected a whole count and then a name");
        return Err(fault.help("write each line like `3 Grey Owl`"));
    }
    let count = limits::COUNT.check(digits.parse().unwrap_or(i128::MAX), "a count")?;
    basket.add_want(shop, shop.want(name)?, count)
}
