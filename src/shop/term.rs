//! The terms that rules are made of.

use std::fmt;

use super::attributes::Owner;
use super::{CheckedOffer, Quantity, Sellers};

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
    /// `supplied[SELLER]`: the items that are bought from that seller.
    Supplied(String),
    /// `supplied[SELLER][PRODUCT]`: the same for one product or group.
    SuppliedOf(String, String),
}

/// What a name in a term's brackets may be the name of.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Offer,
    OfferOrDiscount,
    ProductOrGroup,
    Seller,
    /// A listing has no name, so only an index can stand for one.
    Listing,
}

impl Kind {
    pub fn owner(self) -> Owner {
        match self {
            Self::Offer | Self::OfferOrDiscount => Owner::Offer,
            Self::ProductOrGroup => Owner::Product,
            Self::Seller => Owner::Seller,
            Self::Listing => Owner::Listing,
        }
    }
}

/// One sort of term: how it is written, and which quantities it stands for.
#[derive(Debug)]
pub(super) struct Form {
    pub word: &'static str,
    /// Whether its value is in minor units.
    pub is_money: bool,
    /// Its quantity without brackets, or with a bare `*` in them.
    pub whole: Option<Quantity>,
    pub bracket: Option<Bracket>,
    /// With this, a second bracket may name products.
    pub by_product: Option<ByProduct>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Bracket {
    pub kind: Kind,
    /// Without one, the term is the sum over all products.
    pub quantity: Option<fn(usize) -> Quantity>,
}

/// For what the first bracket names: each of its products, with its quantity.
pub(super) type ByProduct = fn(&[CheckedOffer], &Sellers, usize) -> Vec<(usize, Quantity)>;

impl Form {
    const fn of(word: &'static str, kind: Kind, quantity: fn(usize) -> Quantity) -> Self {
        let bracket = Some(Bracket { kind, quantity: Some(quantity) });
        Self { word, is_money: false, whole: None, bracket, by_product: None }
    }

    const fn total(word: &'static str, whole: Quantity) -> Self {
        Self { word, is_money: true, whole: Some(whole), bracket: None, by_product: None }
    }
}

static OFFER: Form =
    Form { whole: Some(Quantity::AllOffers), ..Form::of("offer", Kind::Offer, Quantity::Offer) };
static USED: Form = Form {
    whole: Some(Quantity::AllUsed),
    ..Form::of("used", Kind::OfferOrDiscount, Quantity::Used)
};
static SINGLE: Form = Form {
    whole: Some(Quantity::AllSingles),
    ..Form::of("single", Kind::ProductOrGroup, Quantity::Single)
};
static ITEMS: Form = Form {
    by_product: Some(|offers, _, offer| {
        let products = offers[offer].products();
        products.map(|product| (product, Quantity::items_of(offer, product))).collect()
    }),
    ..Form::of("items", Kind::Offer, Quantity::Items)
};
static BOUGHT: Form = Form::of("bought", Kind::ProductOrGroup, Quantity::Bought);
static SELLER: Form = Form::of("seller", Kind::Seller, Quantity::Seller);
static SPENT: Form = Form { is_money: true, ..Form::of("spent", Kind::Seller, Quantity::Spent) };
static SUPPLIED: Form = Form {
    bracket: Some(Bracket { kind: Kind::Seller, quantity: None }),
    by_product: Some(|offers, sellers, seller| {
        let listings = sellers.listings_by_seller[seller].iter();
        let listed = listings.map(|&at| (sellers.listings[at].product, Quantity::Supplied(at)));
        let in_offers = sellers.offers_by_seller[seller].iter().flat_map(|&offer| {
            offers[offer]
                .products()
                .map(move |product| (product, Quantity::items_of(offer, product)))
        });
        listed.chain(in_offers).collect()
    }),
    ..SUPPLIED_BY_A_LISTING
};
pub(super) static SUPPLIED_BY_A_LISTING: Form =
    Form::of("supplied", Kind::Listing, Quantity::Supplied);
static COST: Form = Form::total("cost", Quantity::Cost);
static SUBTOTAL: Form = Form::total("subtotal", Quantity::Subtotal);

pub(super) static FORMS: &[&Form] =
    &[&OFFER, &USED, &SINGLE, &ITEMS, &BOUGHT, &SELLER, &SPENT, &SUPPLIED, &COST, &SUBTOTAL];

impl PartialEq for Form {
    fn eq(&self, other: &Self) -> bool {
        self.word == other.word
    }
}

impl Eq for Form {}

/// A term as a rule holds it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Reference {
    /// With a name for each bracket.
    Of(&'static Form, Vec<Name>),
    Variable(String),
}

/// What stands in one pair of brackets.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Name {
    /// The bare `*` of a term such as [`Term::AllOffers`], whatever names there are.
    All,
    Text(String),
    /// The index of a loop. Its slot is the number of loops from the outermost to its own.
    Index {
        slot: usize,
        text: String,
    },
    /// What an index stands for, by its position.
    At(usize),
}

impl Name {
    pub fn text(&self) -> &str {
        match self {
            Self::All => "*",
            Self::Text(text) | Self::Index { text, .. } => text,
            Self::At(_) => "",
        }
    }
}

impl Reference {
    /// What stands in its brackets.
    pub fn names(&self) -> impl Iterator<Item = (&Name, Kind)> {
        let (names, bracket) = match self {
            Self::Of(form, names) => (&names[..], form.bracket),
            Self::Variable(_) => (&[][..], None),
        };
        let first = bracket.map(|bracket| bracket.kind);
        names.iter().zip(first.into_iter().chain([Kind::ProductOrGroup]))
    }
}

impl From<Term> for Reference {
    fn from(term: Term) -> Self {
        let named = |form, name| Self::Of(form, vec![Name::Text(name)]);
        match term {
            Term::Offer(name) => named(&OFFER, name),
            Term::Used(name) => named(&USED, name),
            Term::Single(name) => named(&SINGLE, name),
            Term::Items(name) => named(&ITEMS, name),
            Term::Bought(name) => named(&BOUGHT, name),
            Term::Seller(name) => named(&SELLER, name),
            Term::Spent(name) => named(&SPENT, name),
            Term::ItemsOf(offer, product) => {
                Self::Of(&ITEMS, [offer, product].map(Name::Text).into())
            }
            Term::Supplied(name) => named(&SUPPLIED, name),
            Term::SuppliedOf(seller, product) => {
                Self::Of(&SUPPLIED, [seller, product].map(Name::Text).into())
            }
            Term::AllOffers => Self::Of(&OFFER, vec![Name::All]),
            Term::AllUsed => Self::Of(&USED, vec![Name::All]),
            Term::AllSingles => Self::Of(&SINGLE, vec![Name::All]),
            Term::Cost => Self::Of(&COST, Vec::new()),
            Term::Subtotal => Self::Of(&SUBTOTAL, Vec::new()),
            Term::Variable(name) => Self::Variable(name),
        }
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

    /// [`Term::Supplied`] for this name.
    pub fn supplied(seller: impl Into<String>) -> Self {
        Self::Supplied(seller.into())
    }

    /// [`Term::SuppliedOf`] for these names.
    pub fn supplied_of(seller: impl Into<String>, product: impl Into<String>) -> Self {
        Self::SuppliedOf(seller.into(), product.into())
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Reference::from(self.clone()).fmt(f)
    }
}

impl fmt::Display for Reference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (form, names) = match self {
            Self::Of(form, names) => (form, names),
            Self::Variable(name) => return f.write_str(name),
        };
        f.write_str(form.word)?;
        names.iter().try_for_each(|name| match name {
            // Without quotes it would be the whole.
            Name::Text(text) if text == "*" && form.whole.is_some() => f.write_str("[\"*\"]"),
            name => f.write_str(&in_brackets(name.text())),
        })
    }
}

pub(super) fn in_brackets(name: &str) -> String {
    if name.chars().all(|c| c.is_alphanumeric() || "-_.*".contains(c)) {
        return format!("[{name}]");
    }
    format!("[\"{}\"]", name.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}
