//! What starts with a word: a term, a variable, an attribute or a function.

use std::ops::Range;

use super::comparison::Sum;
use super::parser::Parser;
use super::scanner::Remark;
use super::units::{Count, Units};
use crate::error::Fault;
use crate::shop::Quantity;
use crate::shop::attributes::{Owner, attribute_key};
use crate::shop::term::{FORMS, Form, Kind, Name, Reference, SUPPLIED_BY_A_LISTING};
use crate::shop::tree::{Attribute, Expression, FunctionKind, Operand};
use crate::shop::variable::{KEYWORDS, is_in_a_word};
use crate::text::quoted;

impl Parser<'_> {
    pub fn operand(&mut self, depth: usize) -> Result<Sum, Fault> {
        let (start, keyword) = (self.start(), self.line.keyword(self.namespace));
        let word = self.line.take_while(is_in_a_word);
        if let Some(keyword) = keyword {
            let fault =
                Fault::syntax(format!("expected a number or a term, found {}", quoted(word)));
            return Err(fault.at(self.since(start)).help(keyword.place()));
        }
        if let Some(name) = self.line.attribute_name()? {
            return self.attribute(word, name, self.since(start));
        }
        let is_before = |sign| self.line.clone().eat(&[sign]);
        let function =
            FunctionKind::ALL.into_iter().find(|kind| kind.word().eq_ignore_ascii_case(word));
        if let Some(kind) =
            function.filter(|_| is_before("(") && !self.namespace.has_a_variable(word))
        {
            return self.function(kind, start, depth);
        }
        // A word that a variable may have is a term only before a bracket.
        let form = FORMS.iter().find(|form| form.word.eq_ignore_ascii_case(word));
        let term = match form.filter(|form| is_before("[") || KEYWORDS.contains(&form.word)) {
            Some(form) => self.term(form, start)?,
            None => self.variable(word, self.since(start))?,
        };
        let may_be_money = matches!(&term, Reference::Variable(name) if self.namespace.highest_value_of(name) > Some(1));
        let value = Expression::of(Operand::Term(term));
        let count = Some(Count { span: self.since(start), number: None, may_be_money });
        let units = if value.content().is_money {
            Units::MONEY
        } else {
            Units { count, ..Units::default() }
        };
        Ok(Sum { value, units })
    }

    fn attribute(&mut self, index: &str, name: String, span: Range<usize>) -> Result<Sum, Fault> {
        let Some((slot, owner)) = self.index(index) else {
            let fault = Fault::unknown(format!("{} is no index here", quoted(index))).at(span);
            return Err(fault.help(format!(
                "add a loop such as `for product {index}` after the rule, or inside its function"
            )));
        };
        let key = attribute_key(&name);
        let known = self
            .attributes
            .iter()
            .position(|it| it.owner == owner && attribute_key(&it.name) == key);
        let attribute =
            Attribute { slot, owner, name, id: known.unwrap_or(self.attributes.len()), span };
        // A product's may yet come with the basket.
        if known.is_none() && (owner != Owner::Product || self.namespace.instance.is_some()) {
            self.namespace.check_attribute(&attribute)?;
        }
        self.attributes.extend(known.is_none().then(|| attribute.clone()));
        Ok(Sum { value: Expression::of(Operand::Attribute(attribute)), units: Units::AMOUNT })
    }

    fn variable(&self, word: &str, span: Range<usize>) -> Result<Reference, Fault> {
        let variable = Reference::Variable(word.to_owned());
        let fault = match self.namespace.resolve(&variable) {
            Ok(_) => return Ok(variable),
            Err(fault) => fault.at(span),
        };
        Err(match self.index(word) {
            Some(_) => fault.help(format!(
                "an index stands in brackets, or before an attribute as in `{word}.name`"
            )),
            None if self.scope.is_empty() => fault,
            None => fault.with_a_first_hint("a text needs double quotes"),
        })
    }

    fn term(&mut self, mut form: &'static Form, start: usize) -> Result<Reference, Fault> {
        if form.whole == Some(Quantity::Subtotal) && self.namespace.shop.has_only_sellers() {
            let fault = Fault::new("`subtotal` is always 0, since only sellers have the products");
            let fault =
                fault.at(self.since(start)).help("`spent[*]` is what the sellers' goods cost");
            self.remarks.push(Remark { topic: "subtotal", fault });
        }
        let Some(bracket) = form.bracket else { return Ok(Reference::Of(form, Vec::new())) };
        self.needs_the_shops_units |= form.word == SUPPLIED_BY_A_LISTING.word;
        let mut names = Vec::new();
        for kind in [bracket.kind, Kind::ProductOrGroup] {
            let (name, span) = self.name_in_brackets(form)?;
            match name {
                Name::Index { slot, ref text } => match self.scope[slot - 1].1 {
                    owner if owner == kind.owner() => {}
                    Owner::Listing
                        if names.is_empty() && form.word == SUPPLIED_BY_A_LISTING.word =>
                    {
                        form = &SUPPLIED_BY_A_LISTING
                    }
                    owner => {
                        let (index, wanted) = (quoted(text), kind.owner().word());
                        let cause = format!(
                            "{index} goes through {}s, but these brackets of `{}` name {wanted}s",
                            owner.word(),
                            form.word
                        );
                        return Err(Fault::new(cause).at(span).help(format!(
                            "for the {wanted} that is called so, write it in double quotes"
                        )));
                    }
                },
                _ => self.namespace.check_name(&name, kind).map_err(|fault| fault.at(span))?,
            }
            names.push(name);
            if form.by_product.is_none() || !self.line.rest().starts_with('[') {
                break;
            }
        }
        Ok(Reference::Of(form, names))
    }

    fn name_in_brackets(&mut self, form: &Form) -> Result<(Name, Range<usize>), Fault> {
        if !self.line.eat(&["["]) {
            return Err(self.line.expected("`[`"));
        }
        let start = self.start();
        let name = match self.line.quoted_name()? {
            Some(name) => Name::Text(name),
            None => match self.line.take_while(|c| !"[]<=>\n".contains(c)).trim_end() {
                "" => return Err(self.line.expected("a name or `*`")),
                "*" if form.whole.is_some() => Name::All,
                text => match self.index(text) {
                    Some((slot, _)) => Name::Index { slot, text: text.to_owned() },
                    None => Name::Text(text.to_owned()),
                },
            },
        };
        let span = start..self.line.at;
        if self.line.eat(&["]"]) { Ok((name, span)) } else { Err(self.line.expected("`]`")) }
    }
}
