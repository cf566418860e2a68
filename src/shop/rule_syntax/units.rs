//! Whether the parts of a sum are money. In a shop with two decimals, `cost <= 50` could mean 50.00 or
//! 0.50. A rule of whole numbers and amounts alone means the second, with a note. Any other must say which.

use std::ops::Range;

use super::parser::Parser;
use super::scanner::Remark;
use crate::error::Fault;
use crate::text::quoted;

/// Which sorts of parts a sum has.
#[derive(Clone, Default)]
pub(super) struct Units {
    /// `cost`, `subtotal` or `spent`.
    pub has_money: bool,
    /// Any other part with a decimal or an attribute as a factor. Beside money, that is an amount.
    pub has_an_amount: bool,
    /// The last of the other parts, unless it is 0.
    pub count: Option<Count>,
}

#[derive(Clone)]
pub(super) struct Count {
    pub span: Range<usize>,
    /// The whole number in it, and where that stands.
    pub number: Option<(i64, Range<usize>)>,
    /// Whether it has a variable that is more than a switch, and so may well hold money.
    pub may_be_money: bool,
}

impl Units {
    pub const MONEY: Self = Self { has_money: true, has_an_amount: false, count: None };
    pub const AMOUNT: Self = Self { has_money: false, has_an_amount: true, count: None };

    pub fn count(span: Range<usize>) -> Self {
        Self { count: Some(Count { span, number: None, may_be_money: false }), ..Self::default() }
    }

    pub fn plus(self, other: Self) -> Self {
        let draws_a_note = |count: &Count| count.number.is_some() && !count.may_be_money;
        Self {
            has_money: self.has_money || other.has_money,
            has_an_amount: self.has_an_amount || other.has_an_amount,
            count: [self.count, other.count].into_iter().flatten().max_by_key(draws_a_note),
        }
    }

    /// Whether it has more than counts.
    pub fn is_priced(&self) -> bool {
        self.has_money || self.has_an_amount
    }

    /// `span` is that of the whole product.
    pub fn times(self, other: Self, span: Range<usize>) -> Self {
        let has_no_money = |units: &Self| units.has_an_amount || units.count.is_some();
        let has_an_amount = (self.has_an_amount && has_no_money(&other))
            || (other.has_an_amount && has_no_money(&self));
        let has_money = self.has_money || other.has_money;
        // In `2 (cost + 5)` the 5 is in doubt, and not the 2.
        let (first, second) = if self.is_priced() { (self, other) } else { (other, self) };
        let count = first.count.zip(second.count).map(|(first, second)| Count {
            span,
            number: first.number.or(second.number),
            may_be_money: first.may_be_money || second.may_be_money,
        });
        Self { has_money, has_an_amount, count }
    }

    /// What the `max` or `min` of such parts is.
    pub fn as_one(&self, span: Range<usize>) -> Self {
        match self {
            Self { has_money: true, .. } => Self::MONEY,
            Self { has_an_amount: true, .. } => Self::AMOUNT,
            _ => Self::count(span),
        }
    }
}

impl Parser<'_> {
    fn count_beside_money<'u>(&self, units: &'u Units) -> Option<&'u Count> {
        units.count.as_ref().filter(|_| units.has_money && self.namespace.shop.decimals() > 0)
    }

    /// Keeps the error that a count in this sum would be, in a rule that is in the shop's units.
    pub fn check_units(&mut self, units: &Units) {
        let Some(Count { span, number, .. }) =
            self.count_beside_money(units).filter(|_| self.doubt_on_money.is_none())
        else {
            return;
        };
        let (text, shop) = (self.line.text, self.namespace.shop);
        let (value, digits) = number.clone().unwrap_or((1, span.start..span.start));
        let gap = if digits.is_empty() { " " } else { "" };
        let spelled = |amount: String| {
            quoted(&format!(
                "{}{amount}{gap}{}",
                &text[span.start..digits.start],
                &text[digits.end..span.end]
            ))
        };
        let (major, minor) =
            (spelled(self.in_whole_units(value)), spelled(shop.format_amount(value)));
        let cause = format!(
            "{} stands beside money, so it could mean {major} or {minor}",
            quoted(&text[span.clone()])
        );
        self.doubt_on_money =
            Some(Fault::ambiguous(cause).at(span.clone()).help("write the one that you mean"));
    }

    /// For the sides of a comparison together, or all the parts of a goal, a `max` or a `min`.
    pub fn judge_units(&mut self, units: &Units) {
        self.check_units(units);
        self.needs_the_shops_units |= units.has_an_amount && !units.has_money;
        if let Some(Count { number: Some((value, span)), may_be_money: false, .. }) =
            self.count_beside_money(units)
        {
            let (minor, major) =
                (self.namespace.shop.format_amount(*value), self.in_whole_units(*value));
            let cause = format!("{value} is {minor} here; write {major} for {value} whole units");
            self.remarks.push(Remark {
                topic: "minor units",
                fault: Fault::ambiguous(cause).at(span.clone()),
            });
        }
    }

    fn in_whole_units(&self, value: i64) -> String {
        format!("{value}.{}", "0".repeat(self.namespace.shop.decimals() as usize))
    }
}
