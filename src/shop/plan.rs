//! A checked way to buy the basket.

/// What to buy and what it costs. Every plan has been checked in integers against the basket,
/// the offers and the rules. Amounts are in minor units.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plan {
    /// The total.
    pub price: i64,
    /// What the offers and singles cost, before any discount. Parcels are no part of it.
    pub subtotal: i64,
    /// The shop's own offers that are used, in its order.
    pub offers: Vec<OfferUse>,
    /// The items bought at the regular price, in the shop's order.
    pub singles: Vec<Single>,
    /// What each product cost. The lines and the variables add up to `price` exactly.
    pub lines: Vec<Line>,
    /// Items taken beyond the basket. Empty unless extra items are allowed.
    pub extra: Vec<Items>,
    /// The fillers that are added to the basket.
    pub fillers: Vec<Items>,
    /// What is ordered from each seller, in the shop's order.
    pub parcels: Vec<Parcel>,
    /// The shop's own discounts that are taken, in the order in which they apply.
    pub discounts: Vec<DiscountUse>,
    /// Every variable, in the order of declaration.
    pub variables: Vec<VariableValue>,
    /// Every goal that was added, in the order in which they count.
    pub goals: Vec<GoalValue>,
    /// The wanted items that it doesn't buy. Empty unless a partial plan is allowed.
    pub missing: Vec<Items>,
    /// Cautions for the buyer. The wording is for people, and may change.
    pub notes: Vec<String>,
    /// By each of the instance's goals, but for a last one on the cost that nobody wrote.
    pub(crate) losses: Vec<i64>,
}

/// What a goal's sum comes to in a plan.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct GoalValue {
    /// The goal's name, or its text if it has none.
    pub name: String,
    /// The goal's text, such as `minimize seller[*]`.
    pub goal: String,
    /// Its value, without the point: 44 for 4.4.
    pub value: i64,
    /// How many of those digits stand after the point. For plain money, these are the shop's decimals.
    pub decimals: u32,
}

impl GoalValue {
    pub(crate) fn value_as_text(&self) -> String {
        super::money::format_amount(self.value, self.decimals)
    }

    /// The goal as it was written, with any name.
    pub(crate) fn title(&self) -> String {
        if self.name == self.goal {
            self.goal.clone()
        } else {
            format!("{}: {}", self.name, self.goal)
        }
    }
}

impl Plan {
    /// Its loss by the goal at this position among all of an instance's.
    pub(crate) fn loss(&self, at: usize) -> i64 {
        self.losses.get(at).copied().unwrap_or(self.price)
    }

    /// What all its items cost at regular prices, leaving out those that have none.
    pub(crate) fn regular_of_bought(&self) -> i128 {
        self.lines.iter().map(|line| line.regular_of_bought).sum()
    }

    /// The saving as people are shown it: against all that is bought, and before any variable such as
    /// a delivery charge. `None` if only sellers have some of its products.
    pub(crate) fn saving_on_bought(&self) -> Option<i128> {
        let is_comparable = !self.lines.iter().any(|line| line.is_only_from_sellers);
        let paid = self.price - self.paid_for_variables();
        is_comparable.then(|| self.regular_of_bought() - i128::from(paid))
    }

    /// The shop's offers that it uses, and then the sellers'.
    pub(crate) fn all_offers(&self) -> impl Iterator<Item = &OfferUse> {
        self.offers.iter().chain(self.parcels.iter().flat_map(|parcel| &parcel.offers))
    }

    /// The same for the discounts.
    pub(crate) fn all_discounts(&self) -> impl Iterator<Item = &DiscountUse> {
        self.discounts.iter().chain(self.parcels.iter().flat_map(|parcel| &parcel.discounts))
    }

    pub(crate) fn paid_for_variables(&self) -> i64 {
        self.variables.iter().map(|variable| variable.paid).sum()
    }

    pub(crate) fn missing_count(&self) -> u64 {
        self.missing.iter().map(|missing| missing.count).sum()
    }

    pub(super) fn empty() -> Self {
        Self {
            price: 0,
            subtotal: 0,
            offers: vec![],
            singles: vec![],
            lines: vec![],
            extra: vec![],
            fillers: vec![],
            parcels: vec![],
            discounts: vec![],
            variables: vec![],
            goals: vec![],
            missing: vec![],
            notes: vec![],
            losses: vec![],
        }
    }
}

/// So many items of one product.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Items {
    /// The product's name or, among missing items, the want's.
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
    /// What filled each place. Empty unless a place has its own price, a surcharge, or no fixed size.
    pub places: Vec<PlaceUse>,
    /// The part of `paid` that its items' surcharges make up.
    pub surcharge: i64,
}

/// What one place of an offer holds, over all uses.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlaceUse {
    /// All its items.
    pub items: Vec<Items>,
    /// Those of them that got the place's own price.
    pub reduced: Vec<Items>,
    /// That price in words, such as "free" or "50% off".
    pub(crate) terms: String,
}

/// All that is ordered from one seller.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parcel {
    /// The seller's name.
    pub seller: String,
    /// One for each listing that is bought from, in the seller's order.
    pub items: Vec<ParcelItem>,
    /// The seller's offers that are used.
    pub offers: Vec<OfferUse>,
    /// What the items and the offers cost together, before any discount.
    pub goods: i64,
    /// The seller's discounts that are taken off the goods.
    pub discounts: Vec<DiscountUse>,
    /// What is paid for shipping.
    pub shipping: i64,
}

impl Parcel {
    /// All that is paid for it: the goods, less the discounts, and the shipping.
    pub fn paid(&self) -> i64 {
        self.goods - self.discounts.iter().map(|taken| taken.amount).sum::<i64>() + self.shipping
    }
}

/// What is bought from one listing.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParcelItem {
    /// The product's name.
    pub product: String,
    /// How many.
    pub count: u64,
    /// The price of one.
    pub price: i64,
    /// Where the listing stands among its seller's, from 1.
    pub listing: usize,
    /// The source that it was read from, unless it was built in code.
    pub file: Option<String>,
    /// Its line there.
    pub line: Option<usize>,
    /// Its row, if it is from a table.
    pub cells: Vec<ListingCell>,
}

impl ParcelItem {
    /// What tells this listing from others, beyond the product and the price: each cell with its heading.
    pub(crate) fn details(&self) -> impl Iterator<Item = String> {
        let is_in_the_name = |text: &str| {
            let rest = self.product.strip_prefix(text);
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(" ("))
        };
        let details = self.cells.iter().filter(|cell| cell.is_a_detail && !cell.text.is_empty());
        details
            .filter(move |cell| !is_in_the_name(&cell.text))
            .map(|cell| format!("{}: {}", cell.heading, cell.text))
    }

    /// Where it is written, as `file:line`.
    pub(crate) fn place(&self) -> Option<String> {
        Some(format!("{}:{}", self.file.as_ref()?, self.line?))
    }
}

/// One cell of a listing's row.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ListingCell {
    /// Its column's heading.
    pub heading: String,
    /// What it holds.
    pub text: String,
    pub(crate) is_a_detail: bool,
    pub(crate) names_the_seller: bool,
}

/// A discount that is taken.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct DiscountUse {
    /// The discount's name.
    pub discount: String,
    /// What it takes off.
    pub amount: i64,
}

/// A variable's value in a plan.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct VariableValue {
    /// The variable's name.
    pub name: String,
    /// Its value.
    pub value: u64,
    /// What that adds to the price.
    pub paid: i64,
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
/// regular price, less its share of each discount, pro rata by what it paid. What it cost from
/// sellers is added, with a share of each parcel's shipping, pro rata by the goods.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line {
    /// The product's name.
    pub product: String,
    /// The count in the basket, less any that are missing: 0 for a product that is only taken as an extra or a filler.
    pub count: u64,
    /// What that count costs at the regular price: 0 for a product that only sellers have.
    pub regular: i64,
    /// What the product cost in this plan.
    pub paid: i64,
    /// The want such as `NE555|LM555` that these items serve. A product has a line for each such want.
    pub want: Option<String>,
    pub(crate) has_a_regular_price: bool,
    /// All its items in the plan, with any fillers and extra ones, and their regular price.
    pub(crate) bought: u64,
    pub(crate) regular_of_bought: i128,
    pub(crate) is_only_from_sellers: bool,
}
