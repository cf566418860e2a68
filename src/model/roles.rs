//! What each column and row stands for. Offers, products and the like are the shop's indices.

use super::build::Load;

/// What a helper column or a row belongs to, and is named after.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Owner {
    Basket,
    Offer(usize),
    /// An offer and one of its places.
    Place(usize, usize),
    Discount(usize),
    Column(usize),
}

/// A kind of variable that only serves the formulation.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Helper {
    pub prefix: &'static str,
    pub meaning: &'static str,
    /// Whether it mostly comes out whole once the other variables are.
    pub is_follower: bool,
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
    /// In a solve only: a step of the path that stands for such a place's `Fill` and `Cheapest`.
    Arc {
        offer: usize,
        place: usize,
        product: usize,
        load: Load,
    },
    Used(usize),
    /// 1 if the discount is taken.
    Take(usize),
    Variable(usize),
    Subtotal,
    /// The number tells apart the owner's helpers of one kind, and is 0 if there is just one.
    Helper(&'static Helper, Owner, usize),
}

impl ColumnRole {
    /// Once the offers' uses are whole, fills and singles form a transportation problem, whose
    /// vertices are whole. Only rows on money, or rules that name them, can spoil that.
    pub fn is_follower(self) -> bool {
        match self {
            Self::Single(_) | Self::Fill { .. } | Self::Cheapest { .. } | Self::Subtotal => true,
            Self::Offer(_)
            | Self::Arc { .. }
            | Self::Used(_)
            | Self::Take(_)
            | Self::Variable(_) => false,
            Self::Helper(helper, ..) => helper.is_follower,
        }
    }

    /// The exported model's columns that one unit of this one stands for, and how much of each.
    pub fn exported(self) -> impl Iterator<Item = (Self, i64)> {
        let parts = match self {
            Self::Arc { offer, place, product, load } => [
                (Self::Fill { offer, place, product }, load.paid.into()),
                (Self::Cheapest { offer, place, product }, load.cheapest.into()),
            ],
            _ => [(self, 1), (self, 0)],
        };
        parts.into_iter().filter(|part| part.1 > 0)
    }

    /// Whether a plan says what its value is. The others follow from these.
    pub fn is_a_choice(self) -> bool {
        !matches!(self, Self::Used(_) | Self::Subtotal | Self::Helper(..))
    }
}

/// What a row says.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum RowRole {
    Product(usize),
    /// The subtotal is what the columns before it cost.
    Subtotal,
    /// By position among the rules that the model was built with.
    Rule(usize),
    /// Its name's prefix, and an owner and a number as for a helper column.
    Other(&'static str, Owner, usize),
}
