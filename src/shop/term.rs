//! The terms that rules are made of.

use std::fmt;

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
    /// `items[OFFER][PRODUCT]`: the items of that product or group in all uses of that offer.
    ItemsOf(String, String),
    /// `bought[NAME]`: all items of that product or group in the plan, with fillers and extra items.
    Bought(String),
}

/// What a name in a term's brackets may be the name of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Offer,
    OfferOrDiscount,
    ProductOrGroup,
    Seller,
}

impl Kind {
    pub fn is_like(self, other: Self) -> bool {
        let is_an_offer = |kind| matches!(kind, Self::Offer | Self::OfferOrDiscount);
        self == other || (is_an_offer(self) && is_an_offer(other))
    }
}

/// What stands in one pair of a term's brackets.
#[derive(Debug, Clone, Copy)]
pub(super) struct Named<'a> {
    pub name: &'a str,
    pub kind: Kind,
    /// It is the bare `*` of a term such as [`Term::AllOffers`], whatever names there are.
    pub is_all: bool,
}

impl<'a> Named<'a> {
    pub fn new(name: &'a str, kind: Kind) -> Self {
        Self { name, kind, is_all: false }
    }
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

    /// [`Term::ItemsOf`] for these names.
    pub fn items_of(offer: impl Into<String>, product: impl Into<String>) -> Self {
        Self::ItemsOf(offer.into(), product.into())
    }

    /// [`Term::Bought`] for this name.
    pub fn bought(name: impl Into<String>) -> Self {
        Self::Bought(name.into())
    }

    /// What stands in its brackets.
    pub(super) fn names(&self) -> Vec<Named<'_>> {
        let named = Named::new;
        let all = |kind| Named { name: "*", kind, is_all: true };
        match self {
            Self::Offer(name) | Self::Items(name) => vec![named(name, Kind::Offer)],
            Self::Used(name) => vec![named(name, Kind::OfferOrDiscount)],
            Self::Single(name) | Self::Bought(name) => vec![named(name, Kind::ProductOrGroup)],
            Self::Seller(name) | Self::Spent(name) => vec![named(name, Kind::Seller)],
            Self::ItemsOf(offer, product) => {
                vec![named(offer, Kind::Offer), named(product, Kind::ProductOrGroup)]
            }
            Self::AllOffers | Self::AllUsed => vec![all(Kind::Offer)],
            Self::AllSingles => vec![all(Kind::ProductOrGroup)],
            Self::Cost | Self::Subtotal | Self::Variable(_) => Vec::new(),
        }
    }

    /// The same term with other names in its brackets.
    pub(super) fn renamed(&self, rename: impl Fn(Named) -> String) -> Self {
        let mut names = self.names().into_iter().map(rename);
        let mut next = || names.next().unwrap_or_default();
        match self {
            Self::Offer(_) | Self::AllOffers => Self::Offer(next()),
            Self::Used(_) | Self::AllUsed => Self::Used(next()),
            Self::Single(_) | Self::AllSingles => Self::Single(next()),
            Self::Items(_) => Self::Items(next()),
            Self::Bought(_) => Self::Bought(next()),
            Self::Seller(_) => Self::Seller(next()),
            Self::Spent(_) => Self::Spent(next()),
            Self::ItemsOf(..) => Self::ItemsOf(next(), next()),
            Self::Cost | Self::Subtotal | Self::Variable(_) => self.clone(),
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Offer(_) | Self::AllOffers => "offer",
            Self::Used(_) | Self::AllUsed => "used",
            Self::Single(_) | Self::AllSingles => "single",
            Self::Items(_) | Self::ItemsOf(..) => "items",
            Self::Bought(_) => "bought",
            Self::Seller(_) => "seller",
            Self::Spent(_) => "spent",
            Self::Cost => "cost",
            Self::Subtotal => "subtotal",
            Self::Variable(name) => name,
        })?;
        // With these a bare `*` is a term of its own, such as `AllOffers`.
        let has_an_all =
            matches!(self, Self::Offer(_) | Self::Used(_) | Self::Single(_) | Self::Items(_));
        for Named { name, .. } in self.names() {
            let is_plain = name.chars().all(|c| c.is_alphanumeric() || "-_.*".contains(c));
            if is_plain && !(name == "*" && has_an_all) {
                write!(f, "[{name}]")?;
            } else {
                let escaped = name.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n");
                write!(f, "[\"{escaped}\"]")?;
            }
        }
        Ok(())
    }
}
