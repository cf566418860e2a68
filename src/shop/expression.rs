//! Sums of terms.

use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use super::Term;
use super::term::Reference;

/// A sum of [`Term`]s with whole coefficients, and a constant.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct Expression {
    pub(super) terms: Vec<(Reference, i128)>,
    pub(super) constant: i128,
    /// Operators can't fail, so an overflow waits here until the rule is added.
    pub(super) has_overflowed: bool,
}

impl Expression {
    pub(super) fn of(term: Reference) -> Self {
        Self { terms: vec![(term, 1)], ..Self::default() }
    }

    /// The value, if there are no terms.
    pub(super) fn as_constant(&self) -> Option<i128> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub(super) fn scaled(mut self, factor: i128) -> Self {
        let coefficients = self.terms.iter_mut().map(|term| &mut term.1);
        for number in coefficients.chain([&mut self.constant]) {
            *number = number.saturating_mul(factor);
            self.has_overflowed |= i64::try_from(*number).is_err();
        }
        self
    }

    pub(super) fn times(self, factor: &Self) -> Self {
        let mut product = self.scaled(factor.constant);
        product.has_overflowed |= factor.has_overflowed;
        product
    }
}

impl From<Term> for Expression {
    fn from(term: Term) -> Self {
        Self::of(term.into())
    }
}

impl From<i64> for Expression {
    fn from(constant: i64) -> Self {
        Self { constant: constant.into(), ..Self::default() }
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
                sum.constant = sum.constant.saturating_add(other.constant);
                sum.has_overflowed = sum.has_overflowed || other.has_overflowed;
                sum
            }
        }

        impl<T: Into<Expression>> Sub<T> for $operand {
            type Output = Expression;
            fn sub(self, other: T) -> Expression {
                self.add(other.into().scaled(-1))
            }
        }

        impl Neg for $operand {
            type Output = Expression;
            fn neg(self) -> Expression {
                Expression::from(self).scaled(-1)
            }
        }

        impl Mul<i64> for $operand {
            type Output = Expression;
            fn mul(self, factor: i64) -> Expression {
                Expression::from(self).scaled(factor.into())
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

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, (term, coefficient)) in self.terms.iter().enumerate() {
            f.write_str(match (index, *coefficient < 0) {
                (0, false) => "",
                (0, true) => "-",
                (_, false) => " + ",
                (_, true) => " - ",
            })?;
            match coefficient.unsigned_abs() {
                1 => write!(f, "{term}")?,
                size => write!(f, "{size} {term}")?,
            }
        }
        match self.constant {
            constant if self.terms.is_empty() => write!(f, "{constant}"),
            0 => Ok(()),
            constant @ 1.. => write!(f, " + {constant}"),
            constant => write!(f, " - {}", constant.unsigned_abs()),
        }
    }
}
