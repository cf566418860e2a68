//! The terms that rules are made of.

use std::fmt;

use super::namespace::Meaning;
use super::{Namespace, Quantity};
use crate::error::Fault;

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
