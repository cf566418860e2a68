//! An offer: as a user describes it by names, and as a shop holds it by indices.

/// One percent, in the units of [`Pricing::PercentOff`].
const PERCENT: i64 = 10_i64.pow(Pricing::PERCENT_DECIMALS);

/// What one use of an offer costs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pricing {
    Fixed(i64),
    /// In millionths of a percent, off each item.
    PercentOff(i64),
}

impl Pricing {
    pub const PERCENT_DECIMALS: u32 = 6;
    pub const EVERYTHING_OFF: i64 = 100 * PERCENT;

    /// What a use costs whatever fills it.
    pub fn per_use(self) -> i64 {
        match self {
            Self::Fixed(price) => price,
            Self::PercentOff(_) => 0,
        }
    }

    /// What an item with this regular price adds to that. The discount is rounded half up.
    pub fn per_item(self, regular: i64) -> i64 {
        let Self::PercentOff(share) = self else { return 0 };
        let whole = i128::from(Self::EVERYTHING_OFF);
        regular - ((i128::from(regular) * i128::from(share) + whole / 2) / whole) as i64
    }
}

/// So many of one product.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Item {
    pub product: usize,
    pub count: i64,
}

/// A place in an offer that takes `count` items, in any mix, of the products in `from`.
#[derive(Debug, Clone)]
pub(crate) struct Choice {
    pub count: i64,
    /// Sorted and free of repeats once the shop holds it.
    pub from: Vec<usize>,
}

impl Choice {
    pub fn accepts(&self, product: usize) -> bool {
        self.from.binary_search(&product).is_ok()
    }
}

/// An offer whose products are resolved.
#[derive(Debug, Clone)]
pub(crate) struct Bundle {
    /// Sorted by product, each once and with a positive count, once the shop holds it.
    pub items: Vec<Item>,
    pub choices: Vec<Choice>,
    pub pricing: Pricing,
    pub limit: Option<i64>,
}

impl Bundle {
    /// A contest's offer: fixed items for a fixed price, any number of times.
    pub fn plain(items: Vec<Item>, price: i64) -> Self {
        Self { items, choices: Vec::new(), pricing: Pricing::Fixed(price), limit: None }
    }

    /// Every product that the offer names, perhaps more than once.
    pub fn products(&self) -> impl Iterator<Item = usize> + '_ {
        let chosen = self.choices.iter().flat_map(|choice| choice.from.iter().copied());
        self.items.iter().map(|item| item.product).chain(chosen)
    }
}

/// An offer to add to a [`Shop`](crate::Shop). Amounts are in minor units.
///
/// ```
/// use shopilp::Offer;
///
/// let two_colas = Offer::for_price("two-colas", 200).item("cola", 2).limit(1);
/// let meal_deal = Offer::for_price("meal-deal", 300)
///     .choose(1, ["ham roll", "egg roll"])
///     .choose(1, ["cola", "water"]);
/// let crate_of_water = Offer::percent_off("crate", 20).item("water", 12);
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Offer {
    pub(super) name: String,
    pub(super) items: Vec<(String, u64)>,
    pub(super) choices: Vec<(u64, Vec<String>)>,
    pub(super) pricing: Pricing,
    pub(super) limit: Option<u64>,
}

impl Offer {
    fn new(name: String, pricing: Pricing) -> Self {
        Self { name, items: Vec::new(), choices: Vec::new(), pricing, limit: None }
    }

    /// An offer that costs `price` each time it is used.
    pub fn for_price(name: impl Into<String>, price: i64) -> Self {
        Self::new(name.into(), Pricing::Fixed(price))
    }

    /// An offer that takes `percent` off each item, with each discount rounded half up.
    pub fn percent_off(name: impl Into<String>, percent: u32) -> Self {
        Self::new(name.into(), Pricing::PercentOff(i64::from(percent) * PERCENT))
    }

    /// Like [`Offer::percent_off`], in hundredths of a percent: 1250 is 12.5%.
    pub fn basis_points_off(name: impl Into<String>, points: u32) -> Self {
        Self::new(name.into(), Pricing::PercentOff(i64::from(points) * (PERCENT / 100)))
    }

    /// Adds `count` items of one product to each use.
    pub fn item(mut self, product: impl Into<String>, count: u64) -> Self {
        self.items.push((product.into(), count));
        self
    }

    /// Adds a place for `count` items, in any mix, of these products.
    pub fn choose(mut self, count: u64, from: impl IntoIterator<Item: Into<String>>) -> Self {
        self.choices.push((count, from.into_iter().map(Into::into).collect()));
        self
    }

    /// Caps how often one basket may use the offer.
    pub fn limit(mut self, most_uses: u64) -> Self {
        self.limit = Some(most_uses);
        self
    }
}
