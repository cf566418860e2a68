//! Linear expressions, and comparisons of them.

use std::ops::Range;

use super::parser::Parser;
use super::scanner::Remark;
use super::symbols::{COMPARATORS, MINUS, PLUS, TIMES};
use super::units::{Count, Units};
use crate::error::Fault;
use crate::shop::decimal::Decimal;
use crate::shop::tree::{Comparator, Expression, Operand};
use crate::shop::{Relation, Rule, limits};
use crate::text::quoted;

/// A sum that has been read.
#[derive(Clone, Default)]
pub(super) struct Sum {
    pub value: Expression,
    pub units: Units,
}

impl Parser<'_> {
    /// A comparison, a chain of them, or a lone operand.
    pub fn comparison(&mut self, depth: usize) -> Result<Rule, Fault> {
        let Sum { value: mut left, mut units } = self.side(depth)?;
        let (mut rule, mut chain) = (None::<Rule>, Vec::new());
        while let Some((comparator, span)) = self.comparator() {
            chain.push((comparator, span.clone()));
            self.check_chain(&chain)?;
            let right = self.side(depth)?;
            check_texts(&left, comparator, &right.value).map_err(|fault| fault.at(span))?;
            units = units.plus(right.units);
            let is_the_last =
                !COMPARATORS.iter().any(|known| self.line.rest().starts_with(known.0));
            let next = if is_the_last { Expression::default() } else { right.value.clone() };
            let link = Rule::new(std::mem::replace(&mut left, next), comparator, right.value);
            rule = Some(match rule {
                Some(earlier) => earlier.and(link),
                None => link,
            });
        }
        let rule = match (rule, left.as_an_operand()) {
            (Some(rule), _) => rule,
            (None, Some(Operand::Attribute(_))) => {
                Rule::new(left, Comparator::Exists, Expression::default())
            }
            (None, Some(Operand::Term(_) | Operand::Function(_))) => {
                Rule::new(left, Comparator::Above, Expression::default())
            }
            (None, _) => {
                return Err(self
                    .line
                    .expected("`+`, `-` or a comparison (`<=`, `>=`, `=`, `!=`, `<`, `>`)"));
            }
        };
        self.judge_units(&units);
        Ok(rule)
    }

    fn comparator(&mut self) -> Option<(Comparator, Range<usize>)> {
        let start = self.start();
        let &(spelling, comparator) =
            COMPARATORS.iter().find(|(spelling, _)| self.line.eat(&[spelling]))?;
        if spelling == "=>" {
            let fault =
                Fault::ambiguous("`=>` means `>=`, and not \"implies\"").at(self.since(start));
            let fault =
                fault.help("write `>=`; for \"a implies b\", write `if used[a] then used[b]`");
            self.remarks.push(Remark { topic: "arrow", fault });
        }
        Some((comparator, self.since(start)))
    }

    /// A chain must go one way, as in `1 <= x < 5`.
    fn check_chain(&mut self, chain: &[(Comparator, Range<usize>)]) -> Result<(), Fault> {
        let [.., _, (_, last)] = chain else { return Ok(()) };
        self.needs_the_shops_units = true;
        limits::NESTING
            .check(chain.len(), "this chain of comparisons")
            .map_err(|fault| fault.at(last.clone()))?;
        let goes = |strict: Comparator, relation: Relation| {
            let fits = [strict, Comparator::Is(relation), Comparator::Is(Relation::Equal)];
            chain.iter().all(|(comparator, span)| {
                fits.contains(comparator) && &self.line.text[span.clone()] != "=>"
            })
        };
        if goes(Comparator::Below, Relation::AtMost) || goes(Comparator::Above, Relation::AtLeast) {
            return Ok(());
        }
        let fault =
            Fault::syntax("a chain of comparisons must go one way, as in `1 <= offer[a] < 5`");
        Err(fault.at(last.clone()).help("write two comparisons, with `and` between them"))
    }

    fn side(&mut self, depth: usize) -> Result<Sum, Fault> {
        let Some(text) = self.line.quoted_name()? else { return self.sum(depth) };
        self.needs_the_shops_units = true;
        Ok(Sum { value: Expression::of(Operand::Text(text)), units: Units::default() })
    }

    fn sign(&mut self) -> Option<Decimal> {
        if self.line.eat(&MINUS) {
            Some(-Decimal::ONE)
        } else {
            self.line.eat(&PLUS).then_some(Decimal::ONE)
        }
    }

    pub fn sum(&mut self, depth: usize) -> Result<Sum, Fault> {
        let mut sum = self.product(depth)?;
        while let Some(sign) = self.sign() {
            let next = self.product(depth)?;
            sum = Sum {
                value: sum.value + next.value.scaled(sign),
                units: sum.units.plus(next.units),
            };
        }
        self.check_units(&sum.units);
        Ok(sum)
    }

    fn product(&mut self, depth: usize) -> Result<Sum, Fault> {
        let start = self.start();
        let mut product = self.factor(depth)?;
        loop {
            let is_next_to = self.line.rest().starts_with(|c: char| c.is_alphabetic() || c == '(')
                && self.line.keyword(self.namespace).is_none();
            if !is_next_to && !self.line.eat(&TIMES) {
                return Ok(product);
            }
            let factor = self.factor(depth)?;
            // `0.5 cost` is half the cost, and not 50 times it.
            self.needs_the_shops_units |= product.units.is_priced() && factor.units.is_priced();
            let value = product.value.times(factor.value).ok_or_else(|| {
                let fault = Fault::new("a product of two terms is not linear, and rules must be");
                let help = match is_next_to {
                    true => "put an operator between them, or a word such as `and` or `then`",
                    false => "multiply a term by a number or an attribute only",
                };
                fault.at(self.since(start)).help(help)
            })?;
            product = Sum { value, units: product.units.times(factor.units, self.since(start)) };
        }
    }

    fn factor(&mut self, depth: usize) -> Result<Sum, Fault> {
        let sign = self.sign().unwrap_or(Decimal::ONE);
        let factor = match self.line.rest().chars().next() {
            Some('0'..='9' | '.') => self.number()?,
            Some(c) if c.is_alphabetic() => self.operand(depth)?,
            Some('(') => {
                let depth = self.deeper(depth)?;
                self.line.at += 1;
                let inner = self.sum(depth)?;
                if !self.line.eat(&[")"]) {
                    return Err(self.line.expected("`)`"));
                }
                inner
            }
            _ => return Err(self.line.expected("a number or a term such as `offer[1]`")),
        };
        Ok(Sum { value: factor.value.scaled(sign), ..factor })
    }

    fn number(&mut self) -> Result<Sum, Fault> {
        let (start, decimals) = (self.start(), self.namespace.shop.decimals());
        let written = self.line.take_while(|c| matches!(c, '0'..='9' | '_' | '.'));
        let span = self.since(start);
        let is_no_number =
            || Fault::syntax(format!("{} is no number", quoted(written))).at(span.clone());
        let mut number = Decimal::parse(&written.replace('_', "")).ok_or_else(is_no_number)?;
        let (has_a_point, is_a_percentage) = (written.contains('.'), self.line.eat(&["%"]));
        self.has_a_point |= has_a_point;
        self.needs_the_shops_units |= is_a_percentage || number.places() > decimals;
        if is_a_percentage {
            number = number * Decimal::new(1, 2);
        } else if has_a_point && self.is_in_minor_units {
            number = number * Decimal::ten_to_the(decimals);
        }
        let digits = (number * Decimal::ten_to_the(number.places())).whole();
        let digits = limits::RULE_NUMBER
            .check(digits, "overflow: this number")
            .map_err(|fault| fault.at(span.clone()))?;
        let count = Count { span: span.clone(), number: Some((digits, span)), may_be_money: false };
        let units = match has_a_point || is_a_percentage {
            true => Units::AMOUNT,
            false => Units { count: (digits > 0).then_some(count), ..Units::default() },
        };
        Ok(Sum { value: Expression { terms: Vec::new(), constant: number }, units })
    }
}

fn check_texts(left: &Expression, comparator: Comparator, right: &Expression) -> Result<(), Fault> {
    let sides = [left, right].map(Expression::as_an_operand);
    let has_a_text = sides.iter().any(|side| matches!(side, Some(Operand::Text(_))));
    let could_be_texts =
        sides.iter().all(|side| matches!(side, Some(Operand::Text(_) | Operand::Attribute(_))));
    match comparator {
        _ if !has_a_text => Ok(()),
        Comparator::Is(Relation::Equal) | Comparator::Differs if could_be_texts => Ok(()),
        _ => Err(Fault::new("a text can only be compared with an attribute, by `=` or `!=`")),
    }
}
