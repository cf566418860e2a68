//! The numbers that a plan decides, as a checked rule names them.

use std::sync::Arc;

/// Something that a plan gives a number to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Quantity {
    Offer(usize),
    Used(usize),
    Items(usize),
    /// The items of one product in one offer. Patterns make many of these, so they are small.
    ItemsOf {
        offer: u32,
        product: u32,
    },
    Single(usize),
    /// All items of a product in the plan.
    Bought(usize),
    /// Whether a discount is taken.
    Taken(usize),
    Variable(usize),
    /// Whether anything is bought from a seller.
    Seller(usize),
    /// What the goods from a seller cost.
    Spent(usize),
    /// The items that are bought from a listing.
    Supplied(usize),
    AllOffers,
    AllUsed,
    AllSingles,
    /// The counts of all fillers, and of all items that a partial plan leaves out. Only shopilp's own
    /// rules have them.
    AllFillers,
    AllMissing,
    Subtotal,
    Cost,
    /// The value of a function. Only a model has these, and it numbers them itself.
    Function(usize),
}

impl Quantity {
    pub fn items_of(offer: usize, product: usize) -> Self {
        // A shop's limits are far below 2^32.
        Self::ItemsOf { offer: offer as u32, product: product as u32 }
    }

    /// Whether it counts one product inside offers.
    pub fn follows_a_product(self) -> bool {
        matches!(self, Self::ItemsOf { .. } | Self::Bought(_))
    }

    /// Whether it depends on where an item is bought.
    pub fn is_about_a_seller(self) -> bool {
        matches!(self, Self::Seller(_) | Self::Spent(_) | Self::Supplied(_))
    }

    /// Whether it is `cost` or `subtotal`.
    pub fn is_a_total(self) -> bool {
        matches!(self, Self::Cost | Self::Subtotal)
    }
}

/// The quantities that a pattern or a group stands for, in order. Rules that name it share it.
pub(crate) type Sum = Arc<[Quantity]>;
