//! A checked way to buy the basket.

/// What to buy and what it costs. Every plan has been checked in integers against the basket,
/// the offers and the rules. Amounts are in minor units.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plan {
    /// The total.
    pub price: i64,
    /// The offers used, in the shop's order.
    pub offers: Vec<OfferUse>,
    /// The items bought at the regular price, in the shop's order.
    pub singles: Vec<Single>,
    /// What each product cost. The lines add up to `price` exactly.
    pub lines: Vec<Line>,
    /// Items taken beyond the basket. Empty unless extra items are allowed.
    pub extra: Vec<Items>,
}

/// So many items of one product.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Items {
    /// The product's name.
    pub product: String,
    /// How many.
    pub count: u64,
}

/// All uses of one offer.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct OfferUse {
    /// The offer's name.
    pub offer: String,
    /// How often it is used.
    pub times: u64,
    /// What those uses cost together.
    pub paid: i64,
    /// What filled them.
    pub items: Vec<Items>,
}

/// The items of one product that are bought at the regular price.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Single {
    /// The product's name.
    pub product: String,
    /// How many.
    pub count: u64,
    /// What they cost together.
    pub paid: i64,
}

/// One product's part of the total: its singles, and its share of each offer, pro rata by
/// regular price.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line {
    /// The product's name.
    pub product: String,
    /// The count in the basket: 0 for a product that is only taken as an extra.
    pub count: u64,
    /// What that count costs at the regular price.
    pub regular: i64,
    /// What the product cost in this plan.
    pub paid: i64,
}
