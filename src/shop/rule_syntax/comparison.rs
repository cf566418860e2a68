//! Linear expressions, and the comparison of two.

use std::ops::Range;

use super::scanner::{Remark, Scanner};
use super::symbols::{COMPARISONS, Comparator, MINUS, NOT_EQUAL, PLUS, TIMES};
use crate::error::Fault;
use crate::shop::money::parse_decimal;
use crate::shop::term::{FORMS, Name, Reference};
use crate::shop::variable::{KEYWORDS, is_in_a_word};
use crate::shop::{Expression, Namespace, Quantity, Relation, Rule, limits};
use crate::text::quoted;

/// Reads one comparison or one goal's sum. What is money is decided within that.
pub(super) struct Parser<'a> {
    pub line: Scanner<'a>,
    namespace: &'a Namespace<'a>,
    /// The numbers with a decimal point so far, and how many terms are money.
    amounts: Vec<Range<usize>>,
    totals: usize,
    /// The whole numbers above 0 so far, but for those that multiply money.
    whole_numbers: Vec<WholeNumber>,
    /// Where the comparison stands, if it is spelled `=>`.
    arrow: Option<Range<usize>>,
    /// Where `subtotal` stands, if it does.
    subtotal: Option<Range<usize>>,
}

struct WholeNumber {
    value: i64,
    span: Range<usize>,
}

impl<'a> Parser<'a> {
    pub fn new(line: Scanner<'a>, namespace: &'a Namespace<'a>) -> Self {
        let (amounts, whole_numbers, arrow, subtotal) = Default::default();
        Self { line, namespace, amounts, totals: 0, whole_numbers, arrow, subtotal }
    }

    /// A comparison, or a lone term.
    pub fn comparison(&mut self, depth: usize) -> Result<Rule, Fault> {
        let left = self.sum(depth)?;
        let rule = if self.line.eat(&NOT_EQUAL) {
            left.differs_from(self.sum(depth)?)
        } else if let Some((relation, shift)) = self.relation() {
            Rule::new(left, relation, self.sum(depth)? + shift)
        } else if matches!(left.terms[..], [(_, 1)]) && left.constant == 0 {
            return Ok(left.at_least(1));
        } else {
            return Err(self
                .line
                .expected("`+`, `-` or a comparison (`<=`, `>=`, `=`, `!=`, `<`, `>`)"));
        };
        let end = self.line.at;
        if self.line.eat(&NOT_EQUAL) || self.relation().is_some() {
            let fault = Fault::syntax("a comparison has two sides, and this starts a second one");
            return Err(fault
                .at(end..self.line.at)
                .help("write two comparisons, with `and` between them"));
        }
        Ok(rule)
    }

    /// Fails on a fraction that is no money. Returns what may not mean what it looks like.
    pub fn finish(&self) -> Result<Vec<Remark>, Fault> {
        if let Some(span) = self.amounts.first().filter(|_| self.totals == 0) {
            return Err(self.fraction(span));
        }
        let arrow = self.arrow.clone().map(|span| {
            let fault = Fault::ambiguous("`=>` means `>=`, and not \"implies\"").at(span);
            let fault =
                fault.help("write `>=`; for \"a implies b\", write `if used[a] then used[b]`");
            Remark { topic: "arrow", fault }
        });
        let money = self.in_minor_units().map(|fault| Remark { topic: "minor units", fault });
        let subtotal = self.subtotal.clone().filter(|_| self.namespace.shop.has_only_sellers());
        let subtotal = subtotal.map(|span| {
            let fault = Fault::new("`subtotal` is always 0, since only sellers have the products");
            let fault = fault.at(span).help("`spent[*]` is what the sellers' goods cost");
            Remark { topic: "subtotal", fault }
        });
        Ok(arrow.into_iter().chain(money).chain(subtotal).collect())
    }

    fn relation(&mut self) -> Option<(Relation, i64)> {
        let found = COMPARISONS.iter().find(|known| self.line.eat(&[known.spelling]));
        let &Comparator { spelling, relation, shift } = found?;
        self.arrow = (spelling == "=>").then(|| self.line.at - spelling.len()..self.line.at);
        Some((relation, shift))
    }

    /// The note on a whole number that stands for money, in a shop with decimals.
    fn in_minor_units(&self) -> Option<Fault> {
        let shop = self.namespace.shop;
        let is_about_money = self.totals > 0 && shop.decimals() > 0;
        let WholeNumber { value, span } = self.whole_numbers.last().filter(|_| is_about_money)?;
        let (amount, zeros) = (shop.format_amount(*value), "0".repeat(shop.decimals() as usize));
        let cause =
            format!("{value} is {amount} here; write {value}.{zeros} for {value} whole units");
        Some(Fault::ambiguous(cause).at(span.clone()))
    }

    fn sign(&mut self) -> Option<i128> {
        if self.line.eat(&MINUS) { Some(-1) } else { self.line.eat(&PLUS).then_some(1) }
    }

    pub fn sum(&mut self, depth: usize) -> Result<Expression, Fault> {
        let mut sum = self.product(depth)?;
        while let Some(sign) = self.sign() {
            sum = sum + self.product(depth)?.scaled(sign);
        }
        Ok(sum)
    }

    fn product(&mut self, depth: usize) -> Result<Expression, Fault> {
        self.line.rest();
        let start = self.line.at;
        let (amounts, money) = (self.amounts.len(), self.money_count());
        let mut multipliers = Vec::new();
        let mut product = self.factor_apart(depth, &mut multipliers)?;
        loop {
            let is_next_to = self.line.rest().starts_with(|c: char| c.is_alphabetic() || c == '(')
                && self.line.keyword(self.namespace).is_none();
            if !is_next_to && !self.line.eat(&TIMES) {
                if self.money_count() == money && !self.may_hold_money(&product) {
                    self.whole_numbers.append(&mut multipliers);
                }
                return Ok(product);
            }
            let money_on_the_left = self.money_count();
            let factor = self.factor_apart(depth, &mut multipliers)?;
            // `0.5 cost` must not be read as 50 times the cost.
            if let Some(span) = self.amounts.get(amounts)
                && money < money_on_the_left
                && money_on_the_left < self.money_count()
            {
                return Err(self.fraction(span));
            }
            product = match (product.as_constant(), factor.as_constant()) {
                (_, Some(_)) => product.times(&factor),
                (Some(_), None) => factor.times(&product),
                (None, None) => {
                    let fault = Fault::new("a product of two terms is not linear");
                    let help = if is_next_to {
                        "put an operator between them, or a word such as `and` or `then`"
                    } else {
                        "multiply a term by a number only"
                    };
                    return Err(fault.at(start..self.line.at).help(help));
                }
            };
        }
    }

    /// A variable that is more than a switch may well be an amount, whose factor is a plain number.
    fn may_hold_money(&self, product: &Expression) -> bool {
        let is_wide = |term: &Reference| match term {
            Reference::Variable(name) => self.namespace.highest_value_of(name) > Some(1),
            _ => false,
        };
        product.terms.iter().any(|(term, _)| is_wide(term))
    }

    /// A factor. If it has no money, its whole numbers go to `multipliers`.
    fn factor_apart(
        &mut self,
        depth: usize,
        multipliers: &mut Vec<WholeNumber>,
    ) -> Result<Expression, Fault> {
        let (money, whole_numbers) = (self.money_count(), self.whole_numbers.len());
        let factor = self.factor(depth)?;
        if self.money_count() == money {
            multipliers.extend(self.whole_numbers.drain(whole_numbers..));
        }
        Ok(factor)
    }

    fn factor(&mut self, depth: usize) -> Result<Expression, Fault> {
        let sign = self.sign().unwrap_or(1);
        let factor = match self.line.rest().chars().next() {
            Some('0'..='9' | '.') => self.number()?.into(),
            Some(c) if c.is_alphabetic() => Expression::of(self.term()?),
            Some('(') if depth >= limits::NESTING.most as usize => {
                return Err(self.line.too_deep());
            }
            Some('(') => {
                self.line.at += 1;
                let inner = self.sum(depth + 1)?;
                if !self.line.eat(&[")"]) {
                    return Err(self.line.expected("`)`"));
                }
                inner
            }
            _ => return Err(self.line.expected("a number or a term such as `offer[1]`")),
        };
        Ok(factor.scaled(sign))
    }

    /// How much of the rule so far is money.
    fn money_count(&self) -> usize {
        self.amounts.len() + self.totals
    }

    fn number(&mut self) -> Result<i64, Fault> {
        let start = self.line.at;
        let written = self.line.take_while(|c| c.is_ascii_digit() || "_.,".contains(c));
        let (span, digits) = (start..self.line.at, written.replace('_', ""));
        let is_an_amount = written.contains(['.', ',']);
        let value = if is_an_amount {
            self.amounts.push(span.clone());
            parse_decimal(&digits, self.namespace.shop.decimals())
                .map_err(|_| self.fraction(&span))?
        } else {
            digits.parse().unwrap_or(i128::MAX)
        };
        let value = limits::RULE_NUMBER.check(value, "overflow: this number");
        let value = value.map_err(|fault| fault.at(span.clone()))?;
        if !is_an_amount && value > 0 {
            self.whole_numbers.push(WholeNumber { value, span });
        }
        Ok(value)
    }

    fn fraction(&self, span: &Range<usize>) -> Fault {
        let (written, decimals) =
            (quoted(&self.line.text[span.clone()]), self.namespace.shop.decimals());
        let help = format!(
            "scale the rule up, and write no thousands separator; beside `cost`, `subtotal` or `spent`, money may have a point and {decimals} decimals"
        );
        Fault::syntax(format!("{written} is a fraction: rules take whole numbers"))
            .at(span.clone())
            .help(help)
    }

    fn term(&mut self) -> Result<Reference, Fault> {
        let start = self.line.at;
        let keyword = self.line.keyword(self.namespace);
        let word = self.line.take_while(is_in_a_word);
        if let Some(keyword) = keyword {
            let fault =
                Fault::syntax(format!("expected a number or a term, found {}", quoted(word)));
            return Err(fault.at(start..self.line.at).help(keyword.place()));
        }
        // A word that a variable may have is a term only before a bracket.
        let has_a_bracket = self.line.clone().eat(&["["]);
        let form = FORMS.iter().find(|form| form.word.eq_ignore_ascii_case(word));
        let Some(&form) = form.filter(|form| has_a_bracket || KEYWORDS.contains(&form.word)) else {
            return self.known(Reference::Variable(word.to_owned()), start..self.line.at);
        };
        self.totals += usize::from(form.is_money);
        if form.whole == Some(Quantity::Subtotal) {
            self.subtotal = Some(start..self.line.at);
        }
        let mut names = Vec::new();
        let brackets = usize::from(form.bracket.is_some()) + usize::from(form.by_product.is_some());
        while names.len() < brackets && (names.is_empty() || self.line.rest().starts_with('[')) {
            let (name, span) = self.name_in_brackets()?;
            let star = if form.whole.is_some() { Name::All } else { Name::Text("*".into()) };
            names.push(name.map_or(star, Name::Text));
            self.known(Reference::Of(form, names.clone()), span)?;
        }
        Ok(Reference::Of(form, names))
    }

    fn known(&self, term: Reference, span: Range<usize>) -> Result<Reference, Fault> {
        self.namespace.resolve(&term).map(|_| term).map_err(|fault| fault.at(span))
    }

    /// The name, unless it is a bare `*`, and where it stands.
    fn name_in_brackets(&mut self) -> Result<(Option<String>, Range<usize>), Fault> {
        let line = &mut self.line;
        if !line.eat(&["["]) {
            return Err(line.expected("`[`"));
        }
        line.rest();
        let start = line.at;
        let name = match line.quoted_name()? {
            Some(name) => Some(name),
            None => match line.take_while(|c| !"[]<=>\n".contains(c)).trim_end() {
                "" => return Err(line.expected("a name or `*`")),
                "*" => None,
                name => Some(name.to_owned()),
            },
        };
        let span = start..line.at;
        if !line.eat(&["]"]) {
            return Err(line.expected("`]`"));
        }
        Ok((name, span))
    }
}
