//! An offer as a user describes it, by names.

use super::attributes::{Given, Owner};
use super::rounding::Share;
use super::selection::{Named, owned};
use super::{CheckedOffer, CheckedPlace, Condition, Item, PlacePrice, Pricing, Shop, limits};
use crate::error::{Diagnostic, Fault};

/// An offer to add to a [`Shop`]. Amounts are in minor units.
///
/// ```
/// use shopilp::{Offer, Place};
///
/// let two_colas = Offer::for_price("two-colas", 200).item("cola", 2).limit(1);
/// let meal_deal = Offer::for_price("meal-deal", 300)
///     .choose(1, ["ham roll", "egg roll"])
///     .choose(1, ["cola", "water"]);
/// let crate_of_water = Offer::percent_off("crate", 20).item("water", 12);
/// let fiver = Offer::amount_off("fiver", 500).place(Place::at_least(1, ["fruit"])).spend(3000);
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Offer {
    pub(super) name: String,
    pub(super) items: Vec<(String, u64)>,
    places: Vec<Place>,
    pricing: Pricing,
    limit: Option<u64>,
    spend: i64,
    conditions: Vec<Condition>,
    weight: Option<u64>,
    attributes: Given,
}

impl Offer {
    fn new(name: String, pricing: Pricing) -> Self {
        Self {
            name,
            items: Vec::new(),
            places: Vec::new(),
            pricing,
            limit: None,
            spend: 0,
            conditions: Vec::new(),
            weight: None,
            attributes: Vec::new(),
        }
    }

    /// An offer that costs `price` each time it is used.
    pub fn for_price(name: impl Into<String>, price: i64) -> Self {
        Self::new(name.into(), Pricing::Fixed(price))
    }

    /// An offer that takes `percent` off each item, rounded as [`Shop::set_rounding`] says.
    pub fn percent_off(name: impl Into<String>, percent: u32) -> Self {
        Self::new(name.into(), Pricing::PercentOff(Share::percent(percent)))
    }

    /// Like [`Offer::percent_off`], in hundredths of a percent: 1250 is 12.5%.
    pub fn basis_points_off(name: impl Into<String>, points: u32) -> Self {
        Self::new(name.into(), Pricing::PercentOff(Share::basis_points(points)))
    }

    /// An offer that takes `amount` off its items' regular sum, for each use.
    pub fn amount_off(name: impl Into<String>, amount: i64) -> Self {
        Self::new(name.into(), Pricing::AmountOff(amount))
    }

    /// An offer in which only places have prices of their own. The rest costs its regular price.
    pub fn named(name: impl Into<String>) -> Self {
        Self::new(name.into(), Pricing::Regular)
    }

    /// Adds `count` items of one product to each use.
    pub fn item(mut self, product: impl Into<String>, count: u64) -> Self {
        self.items.push((product.into(), count));
        self
    }

    /// Adds a place for `count` items, in any mix, of these products or groups.
    pub fn choose(self, count: u64, from: impl IntoIterator<Item: Into<String>>) -> Self {
        self.place(Place::exactly(count, from))
    }

    /// Adds a place.
    pub fn place(mut self, place: Place) -> Self {
        self.places.push(place);
        self
    }

    /// Caps how often one basket may use the offer.
    pub fn limit(mut self, most_uses: u64) -> Self {
        self.limit = Some(most_uses);
        self
    }

    /// Over all uses, the regular sum of the offer's items must reach `amount` times the uses.
    pub fn spend(mut self, amount: i64) -> Self {
        self.spend = amount;
        self
    }

    /// It may be used only if the basket meets the condition. Several must all hold.
    pub fn requires(mut self, condition: Condition) -> Self {
        self.conditions.push(condition);
        self
    }

    /// What one use of a [`Seller`](crate::Seller)'s offer weighs, for a [`Step`](crate::Step).
    pub fn weight(mut self, weight: u64) -> Self {
        self.weight = Some(weight);
        self
    }

    /// Gives it an attribute for rules to use: a number such as `4.5`, or a text.
    pub fn attribute(mut self, name: impl Into<String>, value: impl ToString) -> Self {
        self.attributes.push((name.into(), value.to_string()));
        self
    }
}

/// A place in an [`Offer`] for some items, in any mix, of some products or groups. `"*"` stands
/// for all the products so far. Without a price of its own, the offer's covers it.
///
/// ```
/// use shopilp::{Instance, Offer, Options, Place, Shop};
///
/// let mut shop = Shop::new();
/// shop.add_product("novel", 900)?;
/// shop.add_product("atlas", 2000)?;
/// let cheapest_free = Place::exactly(3, ["*"]).percent_off(100).cheapest(1);
/// shop.add_offer(Offer::named("3-for-2").place(cheapest_free))?;
/// let instance = Instance::new(shop, [("novel", 1), ("atlas", 2)])?;
/// assert_eq!(instance.solve(&Options::new())?.price(), Some(4000));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Place {
    min: u64,
    max: Option<u64>,
    products: Named,
    each: Option<i64>,
    share: Option<Share>,
    cheapest: Option<u64>,
    surcharges: Vec<(String, i64)>,
}

impl Place {
    /// A place for `min` or more items in each use.
    pub fn at_least(min: u64, from: impl IntoIterator<Item: Into<String>>) -> Self {
        let products = Named { from: Some(owned(from)), except: Vec::new() };
        Self {
            min,
            max: None,
            products,
            each: None,
            share: None,
            cheapest: None,
            surcharges: Vec::new(),
        }
    }

    /// A place for `min` to `max` items in each use.
    pub fn between(min: u64, max: u64, from: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { max: Some(max), ..Self::at_least(min, from) }
    }

    /// A place for `count` items in each use.
    pub fn exactly(count: u64, from: impl IntoIterator<Item: Into<String>>) -> Self {
        Self::between(count, count, from)
    }

    /// These products or groups can't fill it.
    pub fn except(mut self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        self.products.except.extend(owned(names));
        self
    }

    /// Its items cost `price` each.
    pub fn each(self, price: i64) -> Self {
        Self { each: Some(price), ..self }
    }

    /// Its items cost their regular price less `percent`.
    pub fn percent_off(self, percent: u32) -> Self {
        Self { share: Some(Share::percent(percent)), ..self }
    }

    /// Like [`Place::percent_off`], in hundredths of a percent.
    pub fn basis_points_off(self, points: u32) -> Self {
        Self { share: Some(Share::basis_points(points)), ..self }
    }

    /// In each use only the `count` cheapest items get the percentage off.
    pub fn cheapest(self, count: u64) -> Self {
        Self { cheapest: Some(count), ..self }
    }

    /// Each item of this product or group adds `amount`, after all that comes off. Where several
    /// surcharges apply to a product, the dearest counts.
    pub fn surcharge(mut self, name: impl Into<String>, amount: i64) -> Self {
        self.surcharges.push((name.into(), amount));
        self
    }

    fn with_products(&self, from: Vec<usize>, shop: &Shop) -> Result<CheckedPlace, Fault> {
        let count = |count: u64| limits::COUNT.check(count, "an offer's count");
        let cheapest = self.cheapest.map(count).transpose()?;
        let mut place = CheckedPlace {
            min: count(self.min)?,
            max: self.max.map(count).transpose()?,
            from,
            price: PlacePrice::new(self.each, self.share, cheapest)?,
            surcharges: Vec::new(),
        };
        for (name, amount) in &self.surcharges {
            place.add_surcharge(name, shop.products_of(vec![shop.member(name)?]), *amount)?;
        }
        Ok(place)
    }
}

impl Shop {
    /// Adds an offer. Fails on a repeated name, an unknown product, a contradiction, or beyond a
    /// limit.
    pub fn add_offer(&mut self, offer: Offer) -> Result<(), Diagnostic> {
        Ok(self.add_offer_of(None, offer)?)
    }

    pub(super) fn add_offer_of(
        &mut self,
        seller: Option<usize>,
        offer: Offer,
    ) -> Result<(), Fault> {
        let is_a_bundle = matches!(offer.pricing, Pricing::Fixed(_))
            && offer.places.is_empty()
            && offer.spend == 0
            && offer.conditions.is_empty();
        if seller.is_some() && !is_a_bundle {
            return Err(Fault::new(
                "a seller's offer has only a price, items, a limit and a weight",
            ));
        }
        if seller.is_none() && offer.weight.is_some() {
            return Err(Fault::new("only a seller's offer has a weight"));
        }
        let item = |(name, count): &(String, u64)| -> Result<Item, Fault> {
            let count = limits::COUNT.check(*count, "an offer's count")?;
            Ok(Item { product: self.product(name)?, count })
        };
        Owner::Offer.check_all(&offer.attributes)?;
        let items = offer.items.iter().map(item).collect::<Result<_, _>>()?;
        let selections = offer.places.iter().map(|place| place.products.resolve(self));
        let places =
            offer.places.iter().zip(self.fill_places(selections.collect::<Result<_, _>>()?)?);
        let checked_offer = CheckedOffer {
            places: places
                .map(|(place, from)| place.with_products(from, self))
                .collect::<Result<_, _>>()?,
            limit: offer.limit.map(|most| i64::try_from(most).unwrap_or(i64::MAX)),
            spend: offer.spend,
            seller,
            weight: limits::COUNT.check(offer.weight.unwrap_or(0), "`weight`")?,
            requires: offer
                .conditions
                .iter()
                .map(|condition| condition.resolve(self))
                .collect::<Result<_, _>>()?,
            ..CheckedOffer::new(items, offer.pricing)
        };
        self.add_named_offer(offer.name, checked_offer)?;
        self.give(Owner::Offer, self.offers.len() - 1, &offer.attributes);
        Ok(())
    }
}
