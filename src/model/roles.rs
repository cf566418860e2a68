//! What each column and row stands for. Offers, products and the like are the shop's indices.
//!
//! All that is known of a column's role is here: its name, its symbol, its meaning, what a rule
//! calls it, and what it says to buy.

use super::linear::ColumnId;
use crate::shop::purchase::add_count;
use crate::shop::{Instance, Purchase, Quantity};

/// What a column or a row belongs to, and is named after.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Owner {
    Basket,
    Product(usize),
    Offer(usize),
    /// An offer and one of its places.
    Place(usize, usize),
    /// An offer, one of its places, and a product there.
    InPlace(usize, usize, usize),
    Discount(usize),
    /// By position in the basket, and with one of its products.
    Alternative(usize),
    InAlternative(usize, usize),
    Variable(usize),
    Seller(usize),
    /// A seller, and a product that it lists.
    Listed(usize, usize),
    Listing(usize),
    /// By position among the rules that the model was built with.
    Rule(usize),
    /// The same among the rules' functions.
    Function(usize),
    Column(ColumnId),
}

/// One part of an owner's name.
pub(super) enum NamePart<'a> {
    /// The user's own text, and its position among the names of its kind.
    Name(&'a str, usize),
    Number(usize),
}

impl Owner {
    /// The name of its one row with this prefix.
    pub(super) fn row(self, prefix: &'static str) -> RowRole {
        self.nth_row(prefix, 0)
    }

    pub(super) fn nth_row(self, prefix: &'static str, number: usize) -> RowRole {
        RowRole::Other(prefix, self, number)
    }

    /// The parts of its name, and then `number` unless that is 0. A column has none of its own.
    pub(super) fn parts(self, number: usize, instance: &Instance) -> Vec<NamePart<'_>> {
        let shop = &instance.shop;
        let product = |at: usize| NamePart::Name(shop.product_names.get(at), at);
        let offer = |at: usize| NamePart::Name(shop.offer_names.get(at), at);
        let seller = |at: usize| NamePart::Name(shop.sellers.names.get(at), at);
        let alternative = |at: usize| NamePart::Name(&instance.basket.alternatives[at].name, at);
        let mut parts = match self {
            Self::Basket | Self::Column(_) => vec![],
            Self::Product(at) => vec![product(at)],
            Self::Offer(at) => vec![offer(at)],
            Self::Place(at, place) => vec![offer(at), NamePart::Number(place + 1)],
            Self::InPlace(at, place, item) => {
                vec![offer(at), NamePart::Number(place + 1), product(item)]
            }
            Self::Discount(at) => vec![NamePart::Name(shop.discount_names.get(at), at)],
            Self::Alternative(at) => vec![alternative(at)],
            Self::InAlternative(at, item) => vec![alternative(at), product(item)],
            Self::Variable(at) => vec![NamePart::Name(&instance.variables[at].name, at)],
            Self::Seller(at) => vec![seller(at)],
            Self::Rule(at) | Self::Function(at) => vec![NamePart::Number(at + 1)],
            Self::Listed(at, item) => vec![seller(at), product(item)],
            Self::Listing(at) => {
                let (listing, number) = (shop.sellers.listings[at], shop.sellers.number_of(at));
                vec![seller(listing.seller), NamePart::Number(number), product(listing.product)]
            }
        };
        parts.extend((number > 0).then_some(NamePart::Number(number)));
        parts
    }
}

/// A kind of variable that only serves the formulation.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Helper {
    pub prefix: &'static str,
    /// As in [`Description`].
    pub meaning: &'static str,
    /// Whether it mostly comes out whole once the other variables are.
    pub is_implied_integer: bool,
}

impl Helper {
    pub const fn new(prefix: &'static str, meaning: &'static str) -> Self {
        Self { prefix, meaning, is_implied_integer: false }
    }

    pub const fn implied(prefix: &'static str, meaning: &'static str) -> Self {
        Self { prefix, meaning, is_implied_integer: true }
    }
}

/// What one unit of an arc's column takes of its product.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Load {
    pub paid: u8,
    pub cheapest: u8,
}

/// What a variable counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum ColumnRole {
    Offer(usize),
    Single(usize),
    /// Items of one product in one `choose` place, over all uses.
    Fill {
        offer: usize,
        place: usize,
        product: usize,
    },
    /// The same for the items that are the cheapest of their use, which `Fill` then leaves out.
    Cheapest {
        offer: usize,
        place: usize,
        product: usize,
    },
    /// A step of the path that stands for such a place's `Fill` and `Cheapest`. A product's arcs are
    /// numbered from 1.
    Arc {
        offer: usize,
        place: usize,
        product: usize,
        load: Load,
        number: u8,
    },
    Used(usize),
    /// 1 if the discount is taken.
    Take(usize),
    Variable(usize),
    /// Items of a product that are added to the basket.
    Filler(usize),
    /// Wanted items of a product that a partial plan leaves out.
    Missing(usize),
    /// Items of one product that serve an alternative, and what a partial plan leaves out of that.
    Serve {
        alternative: usize,
        product: usize,
    },
    Unserved(usize),
    /// Items from one listing, so many for each unit. The number tells a listing's columns apart.
    Buy {
        listing: usize,
        each: i64,
        number: usize,
    },
    /// 1 if the seller's shipping is due, as it is when anything is bought there.
    Order(usize),
    Subtotal,
    /// The number tells apart the owner's helpers of one kind, and is 0 if there is just one.
    Helper(&'static Helper, Owner, usize),
}

/// How a column is shown.
pub(super) struct Description {
    /// What its name starts with in an export, and its letter in a formula.
    pub prefix: &'static str,
    pub symbol: &'static str,
    pub owner: Owner,
    pub number: usize,
    /// In words. `{0}` stands for the first of the owner's parts, and `{}` for any remark.
    pub meaning: &'static str,
}

impl ColumnRole {
    pub(super) fn description(self) -> Description {
        let (prefix, symbol, owner, meaning) = match self {
            Self::Offer(offer) => ("offer", "x", Owner::Offer(offer), "uses of offer {0}{}"),
            Self::Single(product) => {
                ("single", "s", Owner::Product(product), "items of {0} at the regular price")
            }
            Self::Fill { offer, place, product } => {
                let owner = Owner::InPlace(offer, place, product);
                ("fill", "f", owner, "{}items of {2} in place {1} of offer {0}")
            }
            Self::Cheapest { offer, place, product } => {
                let owner = Owner::InPlace(offer, place, product);
                ("cheapest", "c", owner, "reduced items of {2} in place {1} of offer {0}")
            }
            Self::Arc { offer, place, product, number, .. } => {
                let (owner, number) = (Owner::InPlace(offer, place, product), number.into());
                let meaning = "a step on the path of place {1} of offer {0}, with {} of {2}";
                return Description { prefix: "arc", symbol: "p", owner, number, meaning };
            }
            Self::Used(offer) => {
                ("used", "u", Owner::Offer(offer), "1 if offer {0} is used, else 0")
            }
            Self::Take(discount) => {
                ("take", "t", Owner::Discount(discount), "1 if discount {0} is taken, else 0{}")
            }
            Self::Variable(variable) => ("var", "v", Owner::Variable(variable), "the variable {0}"),
            Self::Filler(product) => {
                ("filler", "a", Owner::Product(product), "items of {0} added to the basket")
            }
            Self::Missing(product) => {
                ("missing", "m", Owner::Product(product), "wanted items of {0} that are left out")
            }
            Self::Serve { alternative, product } => (
                "serve",
                "w",
                Owner::InAlternative(alternative, product),
                "items of {1} for the want {0}",
            ),
            Self::Unserved(alternative) => (
                "unserved",
                "n",
                Owner::Alternative(alternative),
                "items of the want {0} that are left out",
            ),
            Self::Buy { listing, number, .. } => {
                let meaning = "{}items of {2} from listing {1} of {0}";
                return Description {
                    prefix: "buy",
                    symbol: "b",
                    owner: Owner::Listing(listing),
                    number,
                    meaning,
                };
            }
            Self::Order(seller) => {
                ("order", "y", Owner::Seller(seller), "1 if anything is bought from {0}")
            }
            Self::Subtotal => {
                ("subtotal", "subtotal", Owner::Basket, "what the offers and singles cost")
            }
            Self::Helper(&Helper { prefix, meaning, .. }, owner, number) => {
                return Description { prefix, symbol: prefix, owner, number, meaning };
            }
        };
        Description { prefix, symbol, owner, number: 0, meaning }
    }

    /// The term of a rule that has its value.
    pub fn quantity(self) -> Option<Quantity> {
        match self {
            Self::Offer(offer) => Some(Quantity::Offer(offer)),
            Self::Single(product) => Some(Quantity::Single(product)),
            Self::Used(offer) => Some(Quantity::Used(offer)),
            Self::Take(discount) => Some(Quantity::Taken(discount)),
            Self::Variable(variable) => Some(Quantity::Variable(variable)),
            Self::Subtotal => Some(Quantity::Subtotal),
            Self::Order(seller) => Some(Quantity::Seller(seller)),
            _ => None,
        }
    }

    /// The offer that it is a part of.
    pub fn offer(self) -> Option<usize> {
        match self {
            Self::Offer(offer)
            | Self::Fill { offer, .. }
            | Self::Cheapest { offer, .. }
            | Self::Arc { offer, .. }
            | Self::Helper(_, Owner::Offer(offer) | Owner::Place(offer, _), _) => Some(offer),
            _ => None,
        }
    }

    /// The product whose items it puts into an offer's place.
    pub fn product_in_a_place(self) -> Option<usize> {
        match self {
            Self::Fill { product, .. }
            | Self::Cheapest { product, .. }
            | Self::Arc { product, .. } => Some(product),
            _ => None,
        }
    }

    /// How many items one unit of it puts into an offer's places.
    pub fn items_in_places(self) -> i64 {
        match self {
            Self::Fill { .. } | Self::Cheapest { .. } => 1,
            Self::Arc { load, .. } => i64::from(load.paid + load.cheapest),
            _ => 0,
        }
    }

    /// Once the offers' uses and the orders are whole, the items form a transportation problem,
    /// whose vertices are whole. Only rows on money, or rules that name them, can spoil that.
    pub fn is_implied_integer(self) -> bool {
        match self {
            Self::Single(_) | Self::Fill { .. } | Self::Cheapest { .. } | Self::Missing(_) => true,
            Self::Buy { each, .. } => each == 1,
            Self::Serve { .. } | Self::Unserved(_) | Self::Subtotal => true,
            Self::Helper(helper, ..) => helper.is_implied_integer,
            _ => false,
        }
    }

    /// The plain choices that one unit of this one stands for, and how much of each.
    pub fn choices(self) -> impl Iterator<Item = (Self, i64)> {
        let parts = match self {
            Self::Arc { offer, place, product, load, .. } => [
                (Self::Fill { offer, place, product }, load.paid.into()),
                (Self::Cheapest { offer, place, product }, load.cheapest.into()),
            ],
            Self::Buy { listing, each, .. } => {
                [(Self::Buy { listing, each: 1, number: 0 }, each), (self, 0)]
            }
            _ => [(self, 1), (self, 0)],
        };
        parts.into_iter().filter(|part| part.1 > 0)
    }

    /// Whether a plan says what its value is. The others follow from these.
    pub fn is_a_choice(self) -> bool {
        !matches!(
            self,
            Self::Unserved(_) | Self::Used(_) | Self::Order(_) | Self::Subtotal | Self::Helper(..)
        )
    }

    /// Adds what this value of a plain choice says to buy.
    pub(super) fn add_to(self, purchase: &mut Purchase, value: i64) {
        match self {
            Self::Offer(offer) => purchase.uses.entry(offer).or_default().times = value,
            Self::Single(product) => add_count(&mut purchase.singles, product, value),
            Self::Fill { offer, place, product } | Self::Cheapest { offer, place, product } => {
                let places = &mut purchase.uses.entry(offer).or_default().places;
                let filling = places.entry(place).or_default();
                add_count(&mut filling.items, product, value);
                if matches!(self, Self::Cheapest { .. }) {
                    add_count(&mut filling.cheapest, product, value);
                }
            }
            Self::Take(discount) => drop(purchase.discounts.insert(discount)),
            Self::Variable(variable) => drop(purchase.variables.insert(variable, value)),
            Self::Filler(product) => add_count(&mut purchase.fillers, product, value),
            Self::Missing(product) => add_count(&mut purchase.missing, product, value),
            Self::Buy { listing, .. } => add_count(&mut purchase.listings, listing, value),
            Self::Arc { .. } | Self::Used(_) | Self::Order(_) | Self::Subtotal => {}
            Self::Serve { alternative, product } => {
                add_count(purchase.served.entry(alternative).or_default(), product, value);
            }
            Self::Unserved(_) | Self::Helper(..) => {}
        }
    }
}

/// What a row says.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum RowRole {
    Product(usize),
    /// The subtotal is what the offers and singles cost.
    Subtotal,
    /// The same for what the scoped discounts leave of it.
    Rest,
    /// A rule's position among those that the model was built with, and a number from 1 that tells
    /// the rows of a formula apart. A plain comparison's is 0.
    Rule(usize, usize),
    /// Its name's prefix, and an owner and a number as for a helper column.
    Other(&'static str, Owner, usize),
}
