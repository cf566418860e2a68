//! An offer as a shop holds it, with its products resolved.

use super::rounding::{RoundOn, Rounding, Share};
use super::{CheckedCondition, limits};
use crate::error::Fault;
use crate::text::quoted;

/// What an offer asks for its fixed items, and for the places without a price of their own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pricing {
    Fixed(i64),
    PercentOff(Share),
    /// Off their regular sum, for each use.
    AmountOff(i64),
    Regular,
}

impl Pricing {
    /// What a use costs whatever fills it.
    pub fn per_use(self) -> i64 {
        match self {
            Self::Fixed(price) => price,
            Self::AmountOff(amount) => -amount,
            Self::PercentOff(_) | Self::Regular => 0,
        }
    }

    /// What an item with this regular price adds to that, where each item is rounded.
    pub fn per_item(self, regular: i64, rounding: Rounding) -> i64 {
        match self {
            Self::Fixed(_) => 0,
            Self::PercentOff(share) => rounding.reduce(regular, share),
            Self::AmountOff(_) | Self::Regular => regular,
        }
    }
}

/// What the items in a place cost.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum PlacePrice {
    /// What the offer says.
    Covered,
    Each(i64),
    PercentOff(Share),
    /// In each use, this many of the cheapest items get the share off.
    Cheapest(i64, Share),
}

impl PlacePrice {
    /// From a place's keys `each`, `percent_off` and `cheapest`.
    pub fn new(
        each: Option<i64>,
        share: Option<Share>,
        cheapest: Option<i64>,
    ) -> Result<Self, Fault> {
        match (each, share, cheapest) {
            (Some(_), Some(_), _) => {
                Err(Fault::new("a place has `each` or `percent_off`, not both"))
            }
            (_, None, Some(_)) => Err(Fault::new("`cheapest` needs `percent_off` on its place")
                .help("100 makes them free")),
            (Some(price), None, None) => Ok(Self::Each(price)),
            (None, Some(share), None) => Ok(Self::PercentOff(share)),
            (None, Some(share), Some(count)) => Ok(Self::Cheapest(count, share)),
            (None, None, None) => Ok(Self::Covered),
        }
    }
}

/// So many of one product.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Item {
    pub product: usize,
    pub count: i64,
}

/// A place in an offer. In each use it takes from `min` to `max` items, in any mix, of `from`.
#[derive(Debug, Clone)]
pub(crate) struct CheckedPlace {
    pub min: i64,
    pub max: Option<i64>,
    /// Sorted and free of repeats.
    pub from: Vec<usize>,
    pub price: PlacePrice,
    /// Sorted by product, each once and above 0.
    pub surcharges: Vec<Surcharge>,
}

/// What each item of a product adds in a place, after all that comes off.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Surcharge {
    pub product: usize,
    pub amount: i64,
}

impl CheckedPlace {
    pub fn accepts(&self, product: usize) -> bool {
        self.from.binary_search(&product).is_ok()
    }

    pub fn surcharge(&self, product: usize) -> i64 {
        let found = self.surcharges.binary_search_by_key(&product, |surcharge| surcharge.product);
        found.map_or(0, |at| self.surcharges[at].amount)
    }

    /// `products` are what `name` stands for. Where several apply to a product, the dearest counts.
    pub fn add_surcharge(
        &mut self,
        name: &str,
        products: Vec<usize>,
        amount: i64,
    ) -> Result<(), Fault> {
        let amount = limits::AMOUNT.check(amount, "a surcharge")?;
        let mut own = products.into_iter().filter(|&product| self.accepts(product)).peekable();
        if own.peek().is_none() {
            let fault =
                Fault::new(format!("{} has a surcharge, but is not in this place", quoted(name)));
            return Err(fault.help("a surcharge is for products that the place's `from` takes"));
        }
        let added =
            Vec::from_iter(own.filter(|_| amount > 0).map(|product| Surcharge { product, amount }));
        self.surcharges.extend(added);
        self.surcharges.sort_by_key(|surcharge| (surcharge.product, -surcharge.amount));
        self.surcharges.dedup_by_key(|surcharge| surcharge.product);
        Ok(())
    }

    pub fn has_fixed_size(&self) -> bool {
        self.max == Some(self.min)
    }

    pub fn check_sizes(min: i64, max: Option<i64>) -> Result<(), Fault> {
        if min == 0 {
            return Err(Fault::new("`choose` needs a count of 1 or more, as `count` or `min`"));
        }
        match max.filter(|&max| max < min) {
            Some(max) => Err(Fault::new(format!("`min` is {min}, which is above `max` at {max}"))),
            None => Ok(()),
        }
    }

    /// `count` is the place's size, if that is fixed.
    pub fn check_cheapest(cheapest: i64, count: Option<i64>) -> Result<(), Fault> {
        match count {
            None => Err(Fault::new("`cheapest` needs `count`")),
            Some(count) if (1..count).contains(&cheapest) => Ok(()),
            Some(count) => {
                let fault = Fault::new(format!(
                    "`cheapest` must be 1 or more, and below `count` at {count}"
                ));
                Err(fault.help("to reduce every item, give `percent_off` alone"))
            }
        }
    }

    fn check(&self) -> Result<(), Fault> {
        Self::check_sizes(self.min, self.max)?;
        if self.from.is_empty() {
            return Err(Fault::new("`choose` needs a product in `from` that is not in `except`"));
        }
        match self.price {
            PlacePrice::Covered => Ok(()),
            PlacePrice::Each(price) => limits::AMOUNT.check(price, "`each`").map(drop),
            PlacePrice::PercentOff(share) => Share::checked(share.0.into()).map(drop),
            PlacePrice::Cheapest(cheapest, share) => {
                Self::check_cheapest(cheapest, self.max.filter(|_| self.has_fixed_size()))?;
                Share::checked(share.0.into()).map(drop)
            }
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct CheckedOffer {
    /// Sorted by product, each once and with a positive count, once the shop holds it.
    pub items: Vec<Item>,
    pub places: Vec<CheckedPlace>,
    pub pricing: Pricing,
    pub limit: Option<i64>,
    /// The least regular sum of all its items, for each use.
    pub spend: i64,
    pub requires: Vec<CheckedCondition>,
    /// The shop's products that were taken out of its places, since their price couldn't be read.
    pub unpriced: Vec<usize>,
    /// Whose it is, unless it is the shop's own. A seller's has only fixed items and a price.
    pub seller: Option<usize>,
    /// What one use adds to the weight of the seller's parcel.
    pub weight: i64,
}

impl CheckedOffer {
    /// Fixed items, any number of times.
    pub fn new(items: Vec<Item>, pricing: Pricing) -> Self {
        let (places, requires, unpriced) = Default::default();
        Self {
            items,
            places,
            pricing,
            limit: None,
            spend: 0,
            requires,
            unpriced,
            seller: None,
            weight: 0,
        }
    }

    /// A contest's offer.
    pub fn plain(items: Vec<Item>, price: i64) -> Self {
        Self::new(items, Pricing::Fixed(price))
    }

    /// Whether its items have one price between them, and not a price each.
    pub fn has_a_joint_price(&self, round_on: RoundOn) -> bool {
        let has_a_percentage = |place: &CheckedPlace| {
            matches!(place.price, PlacePrice::PercentOff(_) | PlacePrice::Cheapest(..))
        };
        match self.pricing {
            Pricing::Fixed(_) | Pricing::AmountOff(_) => true,
            Pricing::PercentOff(_) => round_on == RoundOn::Offer,
            Pricing::Regular => {
                round_on == RoundOn::Offer && self.places.iter().any(has_a_percentage)
            }
        }
    }

    /// [`Self::products`], with those that it can't take for want of a price.
    pub fn named_products(&self) -> impl Iterator<Item = usize> + '_ {
        self.products().chain(self.unpriced.iter().copied())
    }

    /// Every product that the offer names, perhaps more than once.
    pub fn products(&self) -> impl Iterator<Item = usize> + '_ {
        let chosen = self.places.iter().flat_map(|place| place.from.iter().copied());
        self.items.iter().map(|item| item.product).chain(chosen)
    }

    /// How many fixed items one use has.
    pub fn fixed_count(&self) -> i64 {
        self.items.iter().map(|item| item.count).sum()
    }

    /// For a seller's offer, what one use adds to each [`Measure`](super::Measure) of the parcel.
    pub fn sizes(&self) -> [i64; 3] {
        [self.pricing.per_use(), self.fixed_count(), self.weight]
    }

    /// Whether a plan must say which place each item is in.
    pub fn tells_places_apart(&self) -> bool {
        self.places.iter().any(|place| {
            place.price != PlacePrice::Covered
                || !place.has_fixed_size()
                || !place.surcharges.is_empty()
        })
    }

    /// The regular sum that a use needs, for `spend` or to cover `amount_off`.
    pub fn least_worth(&self) -> i64 {
        self.spend.max(-self.pricing.per_use())
    }

    /// Sorts its items, and adds up a product that it repeats.
    pub(super) fn tidy(&mut self) {
        self.items.retain(|item| item.count > 0);
        self.items.sort_unstable();
        self.items.dedup_by(|next, kept| {
            let is_repeat = next.product == kept.product;
            if is_repeat {
                kept.count = kept.count.saturating_add(next.count);
            }
            is_repeat
        });
    }

    /// Fails on contradictions and beyond the limits. Returns the largest amount in it.
    pub(super) fn check(&self, prices: &[i64]) -> Result<i64, Fault> {
        self.places.iter().try_for_each(CheckedPlace::check)?;
        let has = |is_covered: bool| {
            self.places.iter().any(|place| (place.price == PlacePrice::Covered) == is_covered)
        };
        let own = match self.pricing {
            Pricing::Fixed(price) => limits::AMOUNT.check(price, "the offer's price")?,
            Pricing::PercentOff(share) => Share::checked(share.0.into()).map(|_| 0)?,
            Pricing::AmountOff(amount) => limits::AMOUNT.check(amount, "`amount_off`")?,
            Pricing::Regular if has(false) => 0,
            Pricing::Regular => {
                let fault = Fault::new("an offer needs `price` or `percent_off`, or `amount_off`");
                return Err(fault.help("or give a place a price of its own"));
            }
        };
        let is_a_reduction = matches!(self.pricing, Pricing::PercentOff(_) | Pricing::AmountOff(_));
        if is_a_reduction && self.items.is_empty() && !has(true) {
            return Err(Fault::new(
                "the offer's reduction covers nothing: each place has its own price",
            ));
        }
        let (mut paid, mut regular) = (0, 0);
        for item in &self.items {
            let count = limits::COUNT.check(item.count, "the offer's count of one product")?;
            let price = prices[item.product];
            paid += i128::from(count) * i128::from(self.pricing.per_item(price, Rounding::HalfUp));
            regular += i128::from(count) * i128::from(price);
        }
        if limits::AMOUNT.check(self.spend, "`spend`")? > 0 {
            limits::AMOUNT.check(regular, "the regular sum of the offer's items")?;
        }
        let each = self
            .places
            .iter()
            .map(|place| if let PlacePrice::Each(price) = place.price { price } else { 0 });
        let surcharges = self.places.iter().flat_map(|place| &place.surcharges).map(|it| it.amount);
        Ok(each
            .chain(surcharges)
            .fold(own.max(limits::AMOUNT.check(paid, "the offer's price")?), i64::max))
    }
}
