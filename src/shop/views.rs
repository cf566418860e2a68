//! Looking inside a shop or an instance. Each view has the keys of the shop file, with amounts in
//! minor units and with groups resolved to their products.

use std::fmt;
use std::ops::RangeInclusive;

use super::checked_goal::Entry;
use super::{
    CheckedCondition, CheckedDiscount, CheckedOffer, CheckedPlace, Instance, Item, PlacePrice,
    Pricing, Reduction, RoundOn, Rounding, Share, Shop, Step, Variable,
};

/// An exact percentage. It prints as `12.5%`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Percentage(u32);

impl Percentage {
    /// In millionths of a percent: 12.5% is 12,500,000.
    pub fn millionths(self) -> u32 {
        self.0
    }

    fn of(share: Share) -> Self {
        Self(share.0 as u32)
    }
}

impl fmt::Display for Percentage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Share(self.0.into()).fmt(f)
    }
}

/// A product of a [`Shop`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProductView<'a> {
    /// What results call it.
    pub name: &'a str,
    /// Its regular price. `None` if only sellers have it, or a price list has no usable price.
    pub price: Option<i64>,
}

/// An offer of a [`Shop`]. It has at most one of `price`, `percent_off` and `amount_off`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct OfferView<'a> {
    /// Its name.
    pub name: &'a str,
    /// The fixed products and their counts.
    pub items: Vec<(&'a str, u64)>,
    /// Its places, which a shop file calls `choose`.
    pub places: Vec<PlaceView<'a>>,
    /// What one use costs.
    pub price: Option<i64>,
    /// What comes off each item.
    pub percent_off: Option<Percentage>,
    /// What comes off each use.
    pub amount_off: Option<i64>,
    /// The least regular sum of its items, for each use.
    pub spend: i64,
    /// The most uses in one basket. It is 0 if the offer needs a product without a price.
    pub limit: Option<u64>,
    /// What the basket must have.
    pub requires: Vec<ConditionView<'a>>,
    /// The seller whose offer it is. `None` for the shop's own.
    pub seller: Option<&'a str>,
    /// What one use adds to the weight of that seller's parcel.
    pub weight: u64,
}

/// A place of an [`OfferView`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlaceView<'a> {
    /// The products that can fill it.
    pub from: Vec<&'a str>,
    /// The fewest items in one use.
    pub min: u64,
    /// The most items in one use.
    pub max: Option<u64>,
    /// What each item costs.
    pub each: Option<i64>,
    /// What comes off each item, or off the `cheapest`.
    pub percent_off: Option<Percentage>,
    /// How many items of each use get the percentage, if not all.
    pub cheapest: Option<u64>,
    /// The products that have a surcharge, each with that.
    pub surcharges: Vec<(&'a str, i64)>,
}

/// A condition of an offer or a discount.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ConditionView<'a> {
    /// The products that count.
    pub from: Vec<&'a str>,
    /// The fewest items of those.
    pub count: u64,
    /// Their least regular sum.
    pub spend: i64,
}

/// A discount of a [`Shop`]. It has either `percent_off` or `amount_off`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct DiscountView<'a> {
    /// Its name.
    pub name: &'a str,
    /// The share that comes off.
    pub percent_off: Option<Percentage>,
    /// The amount that comes off.
    pub amount_off: Option<i64>,
    /// The most that comes off.
    pub max_off: Option<i64>,
    /// The least total at which it may be taken.
    pub spend: i64,
    /// Whether that total is measured at regular prices.
    pub is_spend_on_regular: bool,
    /// Of the discounts with the same tier, at most one is taken.
    pub tier: Option<&'a str>,
    /// The products that it is for. `None` for the whole basket.
    pub scope: Option<Vec<&'a str>>,
    /// What the basket must have.
    pub requires: Vec<ConditionView<'a>>,
    /// The seller whose discount it is. `None` for the shop's own.
    pub seller: Option<&'a str>,
}

/// A seller of a [`Shop`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct SellerView<'a> {
    /// Its name.
    pub name: &'a str,
    /// What it charges for a parcel.
    pub shipping: i64,
    /// The goods' cost from which it charges no shipping.
    pub free_from: Option<i64>,
    /// The least that the goods may cost.
    pub min_order: i64,
    /// Its steps, by measure and then by size.
    pub steps: &'a [Step],
    /// Its listings, in the order they were added.
    pub listings: Vec<ListingView<'a>>,
}

/// A listing of a [`SellerView`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct ListingView<'a> {
    /// The product's name.
    pub product: &'a str,
    /// The price of one.
    pub price: i64,
    /// How many can be bought. `None` for any number.
    pub stock: Option<u64>,
    /// A plan buys none, or at least this many.
    pub min: u64,
    /// The count that a plan buys is a multiple of this.
    pub multiple: u64,
    /// What one item weighs.
    pub weight: Option<u64>,
    /// The lot whose stock it shares.
    pub lot: Option<&'a str>,
}

/// A rule of a [`Shop`] or an [`Instance`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct RuleView<'a> {
    /// Its name, if it was given one.
    pub name: Option<&'a str>,
    /// The rule, as [`Instance::add_rule_text`] reads it.
    pub text: &'a str,
}

/// A variable that rules can use.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct VariableView<'a> {
    /// Its name.
    pub name: &'a str,
    /// The values that it can take.
    pub range: RangeInclusive<u64>,
    /// What each unit adds to the price.
    pub cost: i64,
}

impl Shop {
    /// The products, in the order they were added.
    ///
    /// ```
    /// let shop: shopilp::Shop = "products = { cola = 1.20 }".parse()?;
    /// let cola = shop.products().next().unwrap();
    /// assert_eq!((cola.name, cola.price), ("cola", Some(120)));
    /// # Ok::<(), shopilp::Diagnostic>(())
    /// ```
    pub fn products(&self) -> impl ExactSizeIterator<Item = ProductView<'_>> {
        self.prices.iter().enumerate().map(|(product, &price)| ProductView {
            name: self.product_names.get(product),
            price: self.is_priced(product).then_some(price),
        })
    }

    /// Each group's name, with its products.
    pub fn groups(&self) -> impl ExactSizeIterator<Item = (&str, Vec<&str>)> {
        (0..self.groups.len()).map(|group| {
            let products = self.products_of(vec![super::Member::Group(group)]);
            (self.group_names.get(group), self.names_of(products))
        })
    }

    /// The offers, with those of sellers, in the order they were added.
    pub fn offers(&self) -> impl ExactSizeIterator<Item = OfferView<'_>> {
        self.offers
            .iter()
            .enumerate()
            .map(|(at, offer)| self.offer_view(self.offer_names.get(at), offer))
    }

    /// The discounts, with those of sellers, in the order they were added.
    pub fn discounts(&self) -> impl ExactSizeIterator<Item = DiscountView<'_>> {
        self.discounts.iter().map(|discount| self.discount_view(discount))
    }

    /// The sellers, in the order they were added.
    pub fn sellers(&self) -> impl ExactSizeIterator<Item = SellerView<'_>> {
        let sellers = &self.sellers;
        let listing = |&at: &usize| {
            let listing = sellers.listings[at];
            ListingView {
                product: self.product_names.get(listing.product),
                price: listing.price,
                stock: listing.stock.map(unsigned),
                min: unsigned(listing.min),
                multiple: unsigned(listing.multiple),
                weight: listing.weight.map(unsigned),
                lot: listing.lot.map(|lot| &*sellers.lots[lot].name),
            }
        };
        sellers.terms.iter().enumerate().map(move |(seller, terms)| SellerView {
            name: sellers.names.get(seller),
            shipping: terms.shipping(),
            free_from: terms.free_from(),
            min_order: terms.min_order(),
            steps: &terms.steps,
            listings: sellers.listings_by_seller[seller].iter().map(listing).collect(),
        })
    }

    /// The rules that hold for every basket.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = RuleView<'_>> {
        rule_views(&self.rulebook.rules)
    }

    /// What [`Shop::set_rounding`] has set.
    pub fn rounding(&self) -> (Rounding, RoundOn) {
        (self.rounding, self.round_on)
    }

    fn names_of(&self, products: impl IntoIterator<Item = usize>) -> Vec<&str> {
        products.into_iter().map(|product| self.product_names.get(product)).collect()
    }

    fn item_view(&self, Item { product, count }: Item) -> (&str, u64) {
        (self.product_names.get(product), unsigned(count))
    }

    fn offer_view<'a>(&'a self, name: &'a str, offer: &CheckedOffer) -> OfferView<'a> {
        let (price, percent_off, amount_off) = match offer.pricing {
            Pricing::Fixed(price) => (Some(price), None, None),
            Pricing::PercentOff(share) => (None, Some(Percentage::of(share)), None),
            Pricing::AmountOff(amount) => (None, None, Some(amount)),
            Pricing::Regular => (None, None, None),
        };
        OfferView {
            name,
            items: offer.items.iter().map(|&item| self.item_view(item)).collect(),
            places: offer.places.iter().map(|place| self.place_view(place)).collect(),
            price,
            percent_off,
            amount_off,
            spend: offer.spend,
            limit: offer.limit.map(unsigned),
            requires: self.condition_views(&offer.requires),
            seller: offer.seller.map(|seller| self.sellers.names.get(seller)),
            weight: unsigned(offer.weight),
        }
    }

    fn place_view(&self, place: &CheckedPlace) -> PlaceView<'_> {
        let (each, share, cheapest) = match place.price {
            PlacePrice::Covered => (None, None, None),
            PlacePrice::Each(price) => (Some(price), None, None),
            PlacePrice::PercentOff(share) => (None, Some(share), None),
            PlacePrice::Cheapest(count, share) => (None, Some(share), Some(count)),
        };
        PlaceView {
            from: self.names_of(place.from.iter().copied()),
            min: unsigned(place.min),
            max: place.max.map(unsigned),
            each,
            percent_off: share.map(Percentage::of),
            cheapest: cheapest.map(unsigned),
            surcharges: place
                .surcharges
                .iter()
                .map(|it| (self.product_names.get(it.product), it.amount))
                .collect(),
        }
    }

    fn discount_view<'a>(&'a self, discount: &'a CheckedDiscount) -> DiscountView<'a> {
        let (percent_off, amount_off) = match discount.reduction {
            Reduction::Percent(share) => (Some(Percentage::of(share)), None),
            Reduction::Amount(amount) => (None, Some(amount)),
        };
        DiscountView {
            name: &discount.name,
            percent_off,
            amount_off,
            max_off: discount.max_off,
            spend: discount.spend,
            is_spend_on_regular: discount.is_on_regular,
            tier: discount.tier.as_deref(),
            scope: discount
                .scope
                .as_ref()
                .map(|scope| self.names_of(scope.products().iter().copied())),
            requires: self.condition_views(&discount.requires),
            seller: discount.seller.map(|seller| self.sellers.names.get(seller)),
        }
    }

    fn condition_views(&self, conditions: &[CheckedCondition]) -> Vec<ConditionView<'_>> {
        let view = |condition: &CheckedCondition| ConditionView {
            from: self.names_of(condition.among.products().iter().copied()),
            count: unsigned(condition.count),
            spend: condition.spend,
        };
        conditions.iter().map(view).collect()
    }
}

impl Instance {
    /// Each product's name and count in the shop's order, and then each want that several products
    /// serve. [`Instance::new`] takes the same pairs.
    pub fn basket(&self) -> impl ExactSizeIterator<Item = (&str, u64)> {
        let items = self.basket.items().iter().map(|&item| self.shop.item_view(item));
        let alternatives =
            self.basket.alternatives.iter().map(|want| (&*want.name, unsigned(want.count)));
        Vec::from_iter(items.chain(alternatives)).into_iter()
    }

    /// The products that a plan may add, each with the most.
    pub fn fillers(&self) -> impl ExactSizeIterator<Item = (&str, u64)> {
        self.fillers.iter().map(|(&product, &count)| self.shop.item_view(Item { product, count }))
    }

    /// The shop's rules, and then the instance's own.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = RuleView<'_>> {
        Vec::from_iter(
            rule_views(&self.shop.rulebook.rules).chain(rule_views(&self.rulebook.rules)),
        )
        .into_iter()
    }

    /// The text of each goal that was added, in the order in which they count.
    pub fn goals(&self) -> impl Iterator<Item = &str> {
        self.shop.rulebook.goals.iter().chain(&self.rulebook.goals).map(|goal| &*goal.wording.text)
    }

    /// The shop's variables, and then the instance's own.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = VariableView<'_>> {
        self.variables.iter().map(|Variable { name, low, high, cost, .. }| VariableView {
            name,
            range: unsigned(*low)..=unsigned(*high),
            cost: *cost,
        })
    }
}

fn rule_views(rules: &[Entry]) -> impl ExactSizeIterator<Item = RuleView<'_>> {
    rules
        .iter()
        .map(|rule| RuleView { name: rule.wording.label.as_deref(), text: &rule.wording.text })
}

/// No count in a shop is negative.
fn unsigned(count: i64) -> u64 {
    count.unsigned_abs()
}
