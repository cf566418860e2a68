//! Building sums of terms.

use std::ops::{Add, Mul, Neg, Sub};
use std::sync::Arc;

use super::decimal::Decimal;
use super::tree::{Argument, Body, Function, FunctionKind, Operand};
use super::{Expression, Term};

impl Expression {
    /// The largest of the parts, of which there must be at least one.
    ///
    /// ```
    /// use shopilp::{Expression, Goal, Term};
    ///
    /// let goal = Goal::minimize(Expression::max(["north", "south"].map(Term::spent)));
    /// assert_eq!(goal.to_string(), "minimize max(spent[north], spent[south])");
    /// ```
    pub fn max(parts: impl IntoIterator<Item: Into<Self>>) -> Self {
        Self::function(FunctionKind::Max, parts.into_iter().map(|part| Body::Value(part.into())))
    }

    /// The least of the parts, of which there must be at least one.
    pub fn min(parts: impl IntoIterator<Item: Into<Self>>) -> Self {
        Self::function(FunctionKind::Min, parts.into_iter().map(|part| Body::Value(part.into())))
    }

    pub(super) fn function(kind: FunctionKind, bodies: impl Iterator<Item = Body>) -> Self {
        let arguments = bodies.map(|body| Argument { body, loops: Vec::new() }).collect();
        let function = Function::new(kind, arguments, 0);
        let texts = function.arguments.iter().map(|argument| match &argument.body {
            Body::Value(value) => value.to_string(),
            Body::Condition(condition) => condition.to_string(),
        });
        let text = format!("{}({})", kind.word(), Vec::from_iter(texts).join(", "));
        Self::of(Operand::Function(Arc::new(Function { text, ..function })))
    }

    pub(super) fn scaled(mut self, factor: Decimal) -> Self {
        if factor != Decimal::ONE {
            let coefficients = self.terms.iter_mut().map(|term| &mut term.1);
            coefficients.chain([&mut self.constant]).for_each(|number| *number = *number * factor);
        }
        self
    }

    /// `None` if both have terms.
    pub(super) fn times(self, other: Self) -> Option<Self> {
        if other.terms.is_empty() {
            return Some(self.scaled(other.constant));
        }
        if self.terms.is_empty() {
            return Some(other.scaled(self.constant));
        }
        let mut factors = self.into_factors();
        let has_terms =
            |factors: &[Self]| factors.last().is_some_and(|last| last.content().has_terms);
        let last = if has_terms(&factors) { factors.pop() } else { None };
        factors.extend(other.into_factors());
        if last.is_some() && has_terms(&factors) {
            return None;
        }
        factors.extend(last);
        Some(Self::of(Operand::Product(factors)))
    }

    /// A product of products stays flat, however long it is.
    fn into_factors(mut self) -> Vec<Self> {
        match &mut self.terms[..] {
            [(Operand::Product(factors), coefficient)] if self.constant == Decimal::ZERO => {
                factors[0] = std::mem::take(&mut factors[0]).scaled(*coefficient);
                std::mem::take(factors)
            }
            _ => vec![self],
        }
    }
}

impl From<Term> for Expression {
    fn from(term: Term) -> Self {
        Self::of(Operand::Term(term.into()))
    }
}

impl From<i64> for Expression {
    fn from(constant: i64) -> Self {
        Self { constant: i128::from(constant).into(), ..Self::default() }
    }
}

impl<T: Into<Expression>> std::iter::Sum<T> for Expression {
    fn sum<I: Iterator<Item = T>>(parts: I) -> Self {
        parts.fold(Self::default(), |sum, part| sum + part)
    }
}

macro_rules! linear_operators {
    ($operand:ty) => {
        impl<T: Into<Expression>> Add<T> for $operand {
            type Output = Expression;
            fn add(self, other: T) -> Expression {
                let (mut sum, other): (Expression, Expression) = (self.into(), other.into());
                sum.terms.extend(other.terms);
                sum.constant = sum.constant + other.constant;
                sum
            }
        }

        impl<T: Into<Expression>> Sub<T> for $operand {
            type Output = Expression;
            fn sub(self, other: T) -> Expression {
                self.add(other.into().scaled(-Decimal::ONE))
            }
        }

        impl Neg for $operand {
            type Output = Expression;
            fn neg(self) -> Expression {
                Expression::from(self).scaled(-Decimal::ONE)
            }
        }

        impl Mul<i64> for $operand {
            type Output = Expression;
            fn mul(self, factor: i64) -> Expression {
                Expression::from(self).scaled(i128::from(factor).into())
            }
        }

        impl Mul<$operand> for i64 {
            type Output = Expression;
            fn mul(self, operand: $operand) -> Expression {
                operand * self
            }
        }
    };
}

linear_operators!(Term);
linear_operators!(Expression);
