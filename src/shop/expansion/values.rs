//! An expression for one value of each index: its attributes as numbers, and its names as quantities.

use std::ptr;
use std::rc::Rc;

use super::affine::{Affine, overflow};
use super::expander::{Expander, Halt, Truth};
use crate::error::Fault;
use crate::shop::decimal::Decimal;
use crate::shop::namespace::Meaning;
use crate::shop::term::{Name, Reference};
use crate::shop::tree::{Argument, Body, Expression, Function, FunctionKind, Operand};
use crate::shop::{Operation, Quantity};
use crate::text::quoted;

/// A sum is written into each rule that has it, unless it has more terms than this and more rules too.
const FEW: usize = 8;

impl<'a> Expander<'a> {
    pub fn value(&mut self, expression: &'a Expression) -> Result<Affine, Halt<'a>> {
        let mut value = Affine::default();
        self.add(expression, Decimal::ONE, &mut value).map(|()| value)
    }

    /// Adds `factor` times the expression to the sum.
    pub fn add(
        &mut self,
        expression: &'a Expression,
        factor: Decimal,
        sum: &mut Affine,
    ) -> Result<(), Halt<'a>> {
        sum.constant = sum.constant + expression.constant * factor;
        for (operand, coefficient) in &expression.terms {
            self.take_a_step()?;
            match self.shared(operand)? {
                Some(value) => sum.add(&value, *coefficient * factor),
                None => self.add_operand(operand, *coefficient * factor, sum)?,
            }
        }
        Ok(())
    }

    /// A term or a function that lacks an index of the loops around it is worked out once.
    fn shared(&mut self, operand: &'a Operand) -> Result<Option<Rc<Affine>>, Halt<'a>> {
        let address = match operand {
            _ if self.bound.len() == 1 => return Ok(None),
            Operand::Function(function) => ptr::from_ref(&**function).addr(),
            Operand::Term(term)
                if term.names().all(|(name, _)| !matches!(name, Name::Index { .. })) =>
            {
                ptr::from_ref(term).addr()
            }
            _ => return Ok(None),
        };
        // `every` has the slot 0, and shows only in patterns.
        let indices = operand.content().indices | 1;
        let slots = |has_it: bool| {
            self.bound
                .iter()
                .enumerate()
                .filter(move |(slot, _)| (indices >> slot & 1 == 1) == has_it)
        };
        let copies = slots(false).fold(1, |all: usize, (_, bound)| all.saturating_mul(bound.count));
        if copies == 1 {
            return Ok(None);
        }
        let key = (address, Vec::from_iter(slots(true).map(|(_, bound)| bound.at)));
        if let Some(known) = self.shared.get(&key) {
            return Ok(Some(Rc::clone(known)));
        }
        // Its own loops see the other indices as fixed, so that they share nothing in vain.
        let outer = self.bound.clone();
        self.bound
            .iter_mut()
            .enumerate()
            .filter(|(slot, _)| indices >> slot & 1 == 0)
            .for_each(|(_, bound)| bound.count = 1);
        let mut value = Affine::default();
        let added = self.add_operand(operand, Decimal::ONE, &mut value);
        self.bound = outer;
        added?;
        if copies > FEW && is_long(&value) {
            let (places, constant) = (value.places(), std::mem::take(&mut value.constant));
            let sum = value.checked(Decimal::ten_to_the(places), self.namespace)?.sum;
            value = Affine { constant, ..Affine::of_a_function(Operation::Sum(sum), places) };
        }
        Ok(Some(Rc::clone(self.shared.entry(key).or_insert(value.into()))))
    }

    fn add_operand(
        &mut self,
        operand: &'a Operand,
        factor: Decimal,
        sum: &mut Affine,
    ) -> Result<(), Halt<'a>> {
        match operand {
            Operand::Term(term) => self.add_term(term, factor, sum)?,
            Operand::Attribute(attribute) => {
                let (at, value) = self.attribute(attribute)?;
                let number =
                    value.number.ok_or_else(|| self.data.is_no_number(attribute, at, value))?;
                sum.constant = sum.constant + number * factor;
            }
            Operand::Text(text) => {
                return Err(
                    Fault::new(format!("{} is a text, and not a number", quoted(text))).into()
                );
            }
            Operand::Refused(cause) => return Err(Fault::new(cause).into()),
            Operand::Product(factors) => {
                let mut product = factor;
                let Some((last, numbers)) = factors.split_last() else { return Ok(()) };
                for number in numbers {
                    product = product * self.value(number)?.constant;
                }
                self.add(last, product, sum)?;
            }
            // What is empty in a function is an error, even if the function stands in a test.
            Operand::Function(function) => {
                self.add_function(function, factor, sum).map_err(|halt| self.for_good(halt))?
            }
        }
        Ok(())
    }

    fn add_term(
        &self,
        term: &Reference,
        mut factor: Decimal,
        sum: &mut Affine,
    ) -> Result<(), Fault> {
        let meaning = match term {
            Reference::Variable(_) => self.namespace.resolve(term)?,
            Reference::Of(form, _) => {
                if form.is_money && self.tree.is_in_the_shops_units {
                    factor = factor * Decimal::new(1, self.namespace.shop.decimals());
                }
                let names = term.names().map(|(name, kind)| match (name, &self.domains.every) {
                    (&Name::Index { slot, .. }, _) => Name::At(self.bound[slot].at),
                    (_, Some((names, _))) if self.namespace.stands_for_many(name, kind) => {
                        Name::Text(names[self.bound[0].at].into())
                    }
                    _ => name.clone(),
                });
                self.namespace.resolve(&Reference::Of(form, names.collect()))?
            }
        };
        match meaning {
            Meaning::One(quantity) => sum.terms.push((quantity, factor)),
            Meaning::Sum(none) if none.is_empty() => {}
            Meaning::Sum(quantities) => sum.sums.push((quantities, factor)),
        }
        Ok(())
    }

    fn add_function(
        &mut self,
        function: &'a Function,
        factor: Decimal,
        sum: &mut Affine,
    ) -> Result<(), Halt<'a>> {
        let (mut parts, mut conditions) = (Vec::new(), Vec::new());
        let sign = if function.kind == FunctionKind::Min { -Decimal::ONE } else { Decimal::ONE };
        for Argument { body, loops } in &function.arguments {
            self.for_each_instance(loops, &mut |this| match body {
                Body::Value(value) if function.kind == FunctionKind::Sum => {
                    this.add(value, factor, sum)
                }
                Body::Value(value) => {
                    let mut part = Affine::default();
                    this.add(value, sign, &mut part).map(|()| parts.push(part))
                }
                Body::Condition(condition) => this.rule(condition, true).map(|truth| match truth {
                    Truth::Known(is_true) => {
                        sum.constant = sum.constant + factor * i128::from(is_true).into()
                    }
                    Truth::Open(condition) => conditions.push(condition),
                }),
            })?;
        }
        match function.kind {
            FunctionKind::Count if !conditions.is_empty() => {
                sum.add(&Affine::of_a_function(Operation::Count(conditions), 0), factor);
            }
            FunctionKind::Count | FunctionKind::Sum => {}
            FunctionKind::Max | FunctionKind::Min => {
                let largest = self.largest(parts)?.ok_or_else(|| has_no_value(function))?;
                sum.add(&largest, sign * factor);
            }
        }
        Ok(())
    }

    /// `None` if there are no parts.
    fn largest(&self, mut parts: Vec<Affine>) -> Result<Option<Affine>, Fault> {
        let mut floor: Option<Affine> = None;
        for part in parts.extract_if(.., |part| part.is_constant()) {
            let rise = floor.as_ref().map_or(Decimal::ONE, |floor| part.constant + -floor.constant);
            if rise.has_overflowed() {
                return Err(overflow());
            }
            floor = if rise.signum() > 0 { Some(part) } else { floor };
        }
        parts.extend(floor);
        if parts.len() < 2 {
            return Ok(parts.pop());
        }
        let places = parts.iter().map(Affine::places).max().unwrap_or(0);
        let parts =
            parts.iter().map(|part| part.checked(Decimal::ten_to_the(places), self.namespace));
        Ok(Some(Affine::of_a_function(Operation::Max(parts.collect::<Result<_, _>>()?), places)))
    }
}

/// Whether it may come to many columns.
fn is_long(sum: &Affine) -> bool {
    use Quantity::{AllOffers, AllSingles, AllUsed, Cost};
    let has_all =
        sum.terms.iter().any(|term| matches!(term.0, Cost | AllOffers | AllUsed | AllSingles));
    has_all || !sum.sums.is_empty() || sum.terms.len() + sum.functions.len() > FEW
}

fn has_no_value(function: &Function) -> Fault {
    let word = function.kind.word();
    let fault = Fault::new(format!("this `{word}` has nothing to choose from"));
    Fault {
        span: function.span.clone(),
        ..fault.help(format!("give it a value for that case, as in `{word}(0, …)`"))
    }
}
