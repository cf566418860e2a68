//! Rules built from typed terms.

use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use super::namespace::Meaning;
use super::{CheckedRule, Namespace, Quantity, Relation, Shop};
use crate::error::{Diagnostic, Fault};

/// A number that a plan decides. Combine terms with `+`, `-` and whole factors, then compare.
/// In a name `*` matches any text, and the term is the sum over the matches.
///
/// ```
/// use shopilp::Term;
///
/// let rule = (2 * Term::offer("1") + Term::used("2")).at_most(Term::single("7") + 1);
/// assert_eq!(rule.to_string(), "2 offer[1] + used[2] <= single[7] + 1");
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Term {
    /// `offer[NAME]`: how often that offer is used.
    Offer(String),
    /// `used[NAME]`: 1 exactly when that offer is used at all or that discount is taken, else 0.
    Used(String),
    /// `single[NAME]`: the items of that product or group bought at the regular price.
    Single(String),
    /// `offer[*]`: the uses of all offers.
    AllOffers,
    /// `used[*]`: how many different offers are used.
    AllUsed,
    /// `single[*]`: all items bought at the regular price.
    AllSingles,
    /// `cost`: the final price, in minor units.
    Cost,
    /// `subtotal`: what the offers and singles cost, before discounts and variables.
    Subtotal,
    /// `items[NAME]`: the items in all uses of that offer.
    Items(String),
    /// The value of the variable with that name.
    Variable(String),
    /// `seller[NAME]`: 1 exactly when anything is bought from that seller, else 0.
    Seller(String),
    /// `spent[NAME]`: what the goods from that seller cost, without shipping.
    Spent(String),
}

impl Term {
    /// [`Term::Offer`] for this name.
    pub fn offer(name: impl Into<String>) -> Self {
        Self::Offer(name.into())
    }

    /// [`Term::Used`] for this name.
    pub fn used(name: impl Into<String>) -> Self {
        Self::Used(name.into())
    }

    /// [`Term::Single`] for this name.
    pub fn single(name: impl Into<String>) -> Self {
        Self::Single(name.into())
    }

    /// [`Term::Items`] for this name.
    pub fn items(name: impl Into<String>) -> Self {
        Self::Items(name.into())
    }

    /// [`Term::Variable`] for this name.
    pub fn variable(name: impl Into<String>) -> Self {
        Self::Variable(name.into())
    }

    /// [`Term::Seller`] for this name.
    pub fn seller(name: impl Into<String>) -> Self {
        Self::Seller(name.into())
    }

    /// [`Term::Spent`] for this name.
    pub fn spent(name: impl Into<String>) -> Self {
        Self::Spent(name.into())
    }

    /// What it stands for.
    pub(super) fn resolve(&self, namespace: &Namespace) -> Result<Meaning, Fault> {
        Ok(Meaning::One(match self {
            Self::Offer(name) => return namespace.offer(name, self, Quantity::Offer),
            Self::Items(name) => return namespace.offer(name, self, Quantity::Items),
            Self::Used(name) => return namespace.used(name, self),
            Self::Single(name) => return namespace.single(name, self),
            Self::Seller(name) => return namespace.seller(name, self, Quantity::Seller),
            Self::Spent(name) => return namespace.seller(name, self, Quantity::Spent),
            Self::Variable(name) => Quantity::Variable(namespace.variable(name)?),
            Self::AllOffers => Quantity::AllOffers,
            Self::AllUsed => Quantity::AllUsed,
            Self::AllSingles => Quantity::AllSingles,
            Self::Subtotal => Quantity::Subtotal,
            Self::Cost => Quantity::Cost,
        }))
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (kind, name) = match self {
            Self::Offer(name) => ("offer", name),
            Self::Used(name) => ("used", name),
            Self::Single(name) => ("single", name),
            Self::AllOffers => return f.write_str("offer[*]"),
            Self::AllUsed => return f.write_str("used[*]"),
            Self::AllSingles => return f.write_str("single[*]"),
            Self::Cost => return f.write_str("cost"),
            Self::Subtotal => return f.write_str("subtotal"),
            Self::Items(name) => ("items", name),
            Self::Seller(name) => ("seller", name),
            Self::Spent(name) => ("spent", name),
            Self::Variable(name) => return f.write_str(name),
        };
        // A bare `*` is a term of its own, such as `AllOffers`, except among sellers.
        let needs_quotes = name == "*" && !matches!(self, Self::Seller(_) | Self::Spent(_));
        if !needs_quotes && name.chars().all(|c| c.is_alphanumeric() || "-_.*".contains(c)) {
            return write!(f, "{kind}[{name}]");
        }
        let escaped = name.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n");
        write!(f, "{kind}[\"{escaped}\"]")
    }
}

/// A sum of [`Term`]s with whole coefficients, and a constant.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[must_use]
pub struct Expression {
    terms: Vec<(Term, i128)>,
    constant: i128,
    /// Operators can't fail, so an overflow waits here until the rule is added.
    has_overflowed: bool,
}

impl Expression {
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
        Self { terms: vec![(term, 1)], ..Self::default() }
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
        impl $operand {
            /// The rule `self <= other`.
            pub fn at_most(self, other: impl Into<Expression>) -> Rule {
                Rule::new(self.into(), Relation::AtMost, other.into())
            }

            /// The rule `self >= other`.
            pub fn at_least(self, other: impl Into<Expression>) -> Rule {
                Rule::new(self.into(), Relation::AtLeast, other.into())
            }

            /// The rule `self = other`.
            pub fn equals(self, other: impl Into<Expression>) -> Rule {
                Rule::new(self.into(), Relation::Equal, other.into())
            }
        }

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

/// A linear condition on a plan. Make one by comparing [`Term`]s, and pass it to
/// [`Instance::add_rule`](crate::Instance::add_rule).
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct Rule {
    name: Option<String>,
    left: Expression,
    relation: Relation,
    right: Expression,
}

impl Rule {
    pub(super) fn new(left: Expression, relation: Relation, right: Expression) -> Self {
        Self { name: None, left, relation, right }
    }

    /// Names the rule for conflicts and exports. An unnamed rule is called by its text.
    pub fn named(mut self, name: impl Into<String>) -> Self {
        self.name = Some(name.into());
        self
    }

    pub(super) fn resolve(self, namespace: &Namespace) -> Result<CheckedRule, Fault> {
        let text = self.to_string();
        let difference = self.left - self.right;
        if difference.has_overflowed {
            return Err(Fault::limit("overflow: a number is beyond the limit of 10^18 in a rule"));
        }
        let (mut terms, mut sums) = (Vec::new(), Vec::new());
        for (term, coefficient) in &difference.terms {
            match term.resolve(namespace)? {
                Meaning::One(quantity) => terms.push((quantity, *coefficient)),
                Meaning::Sum(sum) => sums.push((sum, *coefficient)),
            }
        }
        let constant = difference.constant.saturating_neg();
        let rule = CheckedRule::new(text, terms, sums, self.relation, constant)?;
        namespace.check(&rule)?;
        Ok(CheckedRule { label: self.name, ..rule })
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {}", self.left, self.relation.symbol(), self.right)
    }
}

impl Shop {
    /// Adds a rule for every basket. Add the products and offers that it names first.
    pub fn add_rule(&mut self, rule: Rule) -> Result<(), Diagnostic> {
        self.rules.push(rule.resolve(&Namespace::new(self, &self.variables))?);
        Ok(())
    }
}
