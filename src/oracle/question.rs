//! The oracle's own reading of the basket and the offers.

use rustc_hash::FxHashMap;

use super::budget::{Budget, Skip};
use super::money;
use crate::disjoint_sets::DisjointSets;
use crate::shop::{CheckedCondition, CheckedOffer, CheckedPlace, Instance, ProductSet, Shop};

/// What reading takes for an offer, and for each product in it.
const OFFER_STEPS: usize = 400;
const PRODUCT_STEPS: usize = 30;
/// The same in bytes, with what the methods then keep of them.
const OFFER_BYTES: usize = 500;
const PRODUCT_BYTES: usize = 80;

/// A product of which the basket has one or more.
#[derive(Clone, Copy)]
pub(super) struct Wanted {
    pub product: usize,
    pub count: i64,
    pub price: i64,
}

/// An offer that can be used at least once.
pub(super) struct Usable<'a> {
    pub index: usize,
    pub checked: &'a CheckedOffer,
    pub most_uses: i64,
    /// Whether its `limit` allows fewer uses than the basket does.
    pub is_capped: bool,
    pub places: Vec<Place<'a>>,
}

pub(super) struct Place<'a> {
    pub checked: &'a CheckedPlace,
    /// The wanted products that it accepts.
    pub wanted: Vec<Wanted>,
    /// The most items in one use.
    pub largest_use: i64,
}

/// Products that usable offers connect, and those offers.
#[derive(Default)]
pub(super) struct Group<'a> {
    pub wanted: Vec<Wanted>,
    pub offers: Vec<Usable<'a>>,
}

impl Group<'_> {
    /// How many combinations of counts there are.
    pub fn combinations(&self) -> u128 {
        self.wanted.iter().fold(1, |all, wanted| all.saturating_mul(wanted.count as u128 + 1))
    }

    pub fn regular_price(&self) -> i128 {
        self.wanted.iter().map(|wanted| i128::from(wanted.count) * i128::from(wanted.price)).sum()
    }

    /// Where a product stands in `wanted`.
    pub fn position(&self, product: usize) -> Option<usize> {
        self.wanted.binary_search_by_key(&product, |wanted| wanted.product).ok()
    }
}

impl Usable<'_> {
    /// Every product that it can take, perhaps with unwanted ones and repeats.
    pub fn products(&self) -> impl Iterator<Item = usize> {
        let chosen =
            self.places.iter().flat_map(|place| &place.wanted).map(|wanted| wanted.product);
        self.checked.items.iter().map(|item| item.product).chain(chosen)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Question<'a> {
    pub instance: &'a Instance,
    pub shop: &'a Shop,
    pub allows_extra: bool,
}

impl<'a> Question<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        Self { instance, shop: &instance.shop, allows_extra: instance.allows_extra() }
    }

    /// How many of the basket's items are in the set, and their regular sum.
    pub fn measure(self, set: &ProductSet) -> (i64, i64) {
        let basket = &self.instance.basket;
        let items = set.products().iter().map(|&product| (product, basket.count(product)));
        let in_the_basket = basket.items().iter().filter(|item| set.contains(item.product));
        let counts: Vec<(usize, i64)> = match set.products().len() <= basket.items().len() {
            true => items.collect(),
            false => in_the_basket.map(|item| (item.product, item.count)).collect(),
        };
        let worth = counts.iter().map(|&(product, count)| count * self.shop.prices[product]).sum();
        (counts.iter().map(|&(_, count)| count).sum(), worth)
    }

    pub fn meets(self, conditions: &[CheckedCondition], budget: &mut Budget) -> Result<bool, Skip> {
        let lines = self.instance.basket.items().len();
        let looked_at =
            conditions.iter().map(|condition| condition.among.products().len().min(lines));
        budget.spend(looked_at.sum::<usize>() * PRODUCT_STEPS)?;
        Ok(conditions.iter().all(|condition| {
            let (count, worth) = self.measure(&condition.among);
            count >= condition.count && worth >= condition.spend
        }))
    }

    /// The basket, split where no usable offer connects it.
    pub fn groups(self, budget: &mut Budget) -> Result<Vec<Group<'a>>, Skip> {
        let items = self.instance.basket.items().iter().filter(|item| item.count > 0);
        let price = |product: usize| self.shop.prices[product];
        let basket: Vec<Wanted> = items
            .map(|item| Wanted {
                product: item.product,
                count: item.count,
                price: price(item.product),
            })
            .collect();
        budget.spend(basket.len() * OFFER_STEPS)?;
        budget.keep(basket.len() * 2 * PRODUCT_BYTES)?;
        let positions: FxHashMap<usize, usize> = basket
            .iter()
            .enumerate()
            .map(|(position, wanted)| (wanted.product, position))
            .collect();
        let reader = Reader { question: self, basket: &basket, positions: &positions };

        let mut connected = DisjointSets::new(basket.len());
        let mut offers = Vec::new();
        for index in reader.offers_on_the_basket(budget)? {
            let Some(offer) = reader.usable(index, budget)? else { continue };
            let mut touched =
                offer.products().filter_map(|product| positions.get(&product).copied());
            let Some(first) = touched.next() else { continue };
            touched.for_each(|position| connected.join(first, position));
            offers.push((first, offer));
        }

        let (mut groups, mut group_of) = (Vec::<Group>::new(), Vec::with_capacity(basket.len()));
        for (position, &wanted) in basket.iter().enumerate() {
            let first = connected.leader(position);
            if first == position {
                groups.push(Group::default());
            }
            group_of.push(group_of.get(first).copied().unwrap_or(groups.len() - 1));
            groups[group_of[position]].wanted.push(wanted);
        }
        offers.into_iter().for_each(|(first, offer)| groups[group_of[first]].offers.push(offer));
        Ok(groups)
    }
}

struct Reader<'a, 'b> {
    question: Question<'a>,
    basket: &'b [Wanted],
    positions: &'b FxHashMap<usize, usize>,
}

impl<'a> Reader<'a, '_> {
    fn wanted(&self, product: usize) -> Option<Wanted> {
        self.positions.get(&product).map(|&position| self.basket[position])
    }

    fn offers_on_the_basket(&self, budget: &mut Budget) -> Result<Vec<usize>, Skip> {
        let lists =
            self.basket.iter().map(|wanted| &self.question.shop.offers_by_product[wanted.product]);
        let mentions: usize = lists.clone().map(Vec::len).sum();
        budget.spend(mentions * PRODUCT_STEPS)?;
        budget.hold(mentions * size_of::<usize>())?;
        let mut offers = Vec::with_capacity(mentions);
        offers.extend(lists.flatten().map(|&offer| offer as usize));
        offers.sort_unstable();
        offers.dedup();
        Ok(offers)
    }

    /// With extra items, an offer may be used as often as it takes to cover one of its parts alone.
    /// Otherwise all its parts must fit.
    fn usable(&self, index: usize, budget: &mut Budget) -> Result<Option<Usable<'a>>, Skip> {
        let offer = &self.question.shop.offers[index];
        if offer.seller.is_some() || !self.question.meets(&offer.requires, budget)? {
            return Ok(None);
        }
        let (mut fitting, mut covering) = (i64::MAX, 0);
        let mut note_part = |available: i64, each: i64| {
            fitting = fitting.min(available / each);
            covering = covering.max(available / each + i64::from(available % each > 0));
        };
        for item in &offer.items {
            note_part(self.wanted(item.product).map_or(0, |wanted| wanted.count), item.count);
        }
        budget.spend(OFFER_STEPS + offer.items.len() * PRODUCT_STEPS)?;
        budget.keep(OFFER_BYTES + offer.items.len() * PRODUCT_BYTES)?;
        let mut places = Vec::with_capacity(offer.places.len());
        for checked_place in &offer.places {
            let place = self.place(offer, checked_place, budget)?;
            note_part(place.wanted.iter().map(|wanted| wanted.count).sum(), checked_place.min);
            places.push(place);
        }
        let natural = if self.question.allows_extra { covering } else { fitting };
        let most_uses = offer.limit.map_or(natural, |limit| limit.min(natural));
        let is_capped = most_uses < natural;
        Ok((most_uses > 0).then_some(Usable {
            index,
            checked: offer,
            most_uses,
            is_capped,
            places,
        }))
    }

    fn place(
        &self,
        offer: &CheckedOffer,
        place: &'a CheckedPlace,
        budget: &mut Budget,
    ) -> Result<Place<'a>, Skip> {
        let Question { shop, allows_extra, .. } = self.question;
        let wanted: Vec<Wanted> = if place.from.len() <= self.basket.len() {
            place.from.iter().filter_map(|&product| self.wanted(product)).collect()
        } else {
            let is_accepted = |wanted: &Wanted| place.from.binary_search(&wanted.product).is_ok();
            self.basket.iter().copied().filter(is_accepted).collect()
        };
        let looked_at =
            place.from.len().min(if allows_extra { usize::MAX } else { self.basket.len() });
        budget.spend(OFFER_STEPS + looked_at * PRODUCT_STEPS)?;
        budget.keep((1 + if allows_extra { looked_at } else { wanted.len() }) * PRODUCT_BYTES)?;

        let mut useful: i64 = wanted.iter().map(|wanted| wanted.count).sum();
        if allows_extra {
            // Unwanted items are of use only to reach the offer's threshold.
            let threshold = offer.spend.max(money::amount_off(offer));
            let prices = place.from.iter().map(|&product| shop.prices[product]);
            if let Some(cheapest) = prices.filter(|&price| price > 0).min() {
                useful += threshold / cheapest + i64::from(threshold % cheapest > 0);
            }
        }
        let largest_use = place.max.unwrap_or(i64::MAX).min(useful.max(place.min));
        Ok(Place { checked: place, wanted, largest_use })
    }
}
