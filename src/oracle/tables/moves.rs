//! A group's offers and singles, as moves on its table.

use super::table::Shape;
use crate::oracle::money::{self, Charge};
use crate::oracle::question::{Group, Question, Usable};
use crate::oracle::rules::Rules;
use crate::shop::{PlacePrice, Pricing, Quantity, RoundOn};

/// One way to fill one item of a place: the wanted product that it is, if any, and its price.
pub(super) type Filling = (Option<usize>, i64);

/// What one rule counts of a move.
#[derive(Clone, Copy, Default)]
pub(super) struct Effect {
    pub rule: usize,
    pub per_use: i128,
    pub if_used: i128,
}

/// Something to buy a number of times: an offer, or one single.
pub(super) struct Move {
    /// Products, by position in the group, with their counts.
    pub takes: Vec<(usize, i64)>,
    pub price: i64,
    /// The size of each `choose` place, and what can fill it.
    pub places: Vec<(i64, Vec<Filling>)>,
    pub most: i64,
    pub is_capped: bool,
    pub is_single: bool,
    pub effects: Vec<Effect>,
}

/// A group's counts, and the moves on them: plain ones first, smallest first.
pub(super) struct Moves {
    pub counts: Vec<i64>,
    pub list: Vec<Move>,
}

impl Move {
    /// Whether it is a fixed bundle that can be bought any number of times without consequence.
    pub fn is_plain(&self) -> bool {
        !self.is_capped && self.places.is_empty() && self.effects.is_empty()
    }

    /// The most that one use can cost.
    pub fn dearest_use(&self) -> i128 {
        let dearest =
            |fillings: &[Filling]| fillings.iter().map(|filling| filling.1).max().unwrap_or(0);
        let places = self
            .places
            .iter()
            .map(|(size, fillings)| i128::from(*size) * i128::from(dearest(fillings)));
        places.fold(self.price.into(), i128::saturating_add)
    }

    /// Batches of 1, 2, 4, ... uses, some of which add up to each number from 0 to `most`.
    pub fn batches(&self) -> impl Iterator<Item = i64> {
        let (mut left, mut size) = (self.most, 1);
        std::iter::from_fn(move || {
            let batch = size.min(left);
            (left, size) = (left - batch, size * 2);
            (batch > 0).then_some(batch)
        })
    }

    /// The steps that it takes on one table, at the least where rules count it.
    pub fn least_steps(&self, shape: &Shape) -> u128 {
        let whole_pass = shape.steps(&[], 0);
        if !self.places.is_empty() {
            let fills =
                self.places.iter().map(|(size, fillings)| *size as u128 * fillings.len() as u128);
            return whole_pass
                .saturating_mul(fills.sum::<u128>() + 2)
                .saturating_mul(self.most as u128);
        }
        match (self.effects.is_empty(), self.is_single) {
            (true, true) => 0,
            (false, _) => whole_pass,
            (true, false) if shape.repeats_at_once() && !self.is_capped => whole_pass,
            (true, false) => self.batches().map(|batch| shape.steps(&self.takes, batch)).sum(),
        }
    }
}

impl Moves {
    /// `None` unless each use and each item of every offer has a price of its own.
    pub fn new(question: Question, group: &Group, rules: &Rules) -> Option<Self> {
        let mut list = Vec::with_capacity(group.wanted.len() + group.offers.len());
        for offer in &group.offers {
            list.push(offer_move(question, group, offer, rules)?);
        }
        list.extend(group.wanted.iter().enumerate().map(|(position, wanted)| Move {
            takes: vec![(position, 1)],
            price: wanted.price,
            places: Vec::new(),
            most: wanted.count,
            is_capped: false,
            is_single: true,
            effects: effects(rules, &[Quantity::Single(wanted.product), Quantity::AllSingles]),
        }));
        list.sort_by_cached_key(|step| {
            let size: i64 = step.takes.iter().map(|take| take.1).sum();
            // Each rule multiplies the tables from its first move on, so those moves go last.
            (!step.is_plain(), !step.effects.is_empty(), step.is_single, size)
        });
        Some(Self { counts: group.wanted.iter().map(|wanted| wanted.count).collect(), list })
    }

    pub fn dearest(&self) -> i128 {
        let each = self.list.iter().map(|step| step.dearest_use().saturating_mul(step.most.into()));
        each.fold(0, i128::saturating_add)
    }
}

/// What the rules count of a move that adds to these quantities.
fn effects(rules: &Rules, quantities: &[Quantity]) -> Vec<Effect> {
    let mut effects = Vec::new();
    for &quantity in quantities {
        for &(rule, coefficient) in rules.mentions(quantity) {
            let effect = Effect { rule, ..Effect::default() };
            effects.push(match quantity {
                Quantity::Used(_) | Quantity::AllUsed => {
                    Effect { if_used: coefficient.into(), ..effect }
                }
                _ => Effect { per_use: coefficient.into(), ..effect },
            });
        }
    }
    effects
}

fn offer_move(question: Question, group: &Group, offer: &Usable, rules: &Rules) -> Option<Move> {
    let (shop, checked_offer) = (question.shop, offer.checked);
    let is_additive = match checked_offer.pricing {
        Pricing::Fixed(_) => true,
        Pricing::PercentOff(_) => shop.round_on == RoundOn::Item,
        Pricing::AmountOff(_) | Pricing::Regular => false,
    };
    let mut checked_places = checked_offer.places.iter();
    let has_plain_places = checked_places
        .all(|place| place.price == PlacePrice::Covered && place.max == Some(place.min));
    if !is_additive || !has_plain_places || checked_offer.spend > 0 {
        return None;
    }
    let unit_price = |product: usize| {
        Charge::new(checked_offer, PlacePrice::Covered, shop.prices[product]).reduced(shop.rounding)
    };
    let mut takes = Vec::with_capacity(checked_offer.items.len());
    let mut price = money::charge_for_a_use(checked_offer);
    for item in &checked_offer.items {
        takes.extend(group.position(item.product).map(|position| (position, item.count)));
        price += item.count * unit_price(item.product);
    }
    let mut places = Vec::new();
    for place in &offer.places {
        let filling = |product: usize| {
            (group.position(product), unit_price(product) + place.checked.surcharge(product))
        };
        let mut fillings: Vec<Filling> = match question.allows_extra {
            true => place.checked.from.iter().map(|&product| filling(product)).collect(),
            false => place.wanted.iter().map(|wanted| filling(wanted.product)).collect(),
        };
        fillings.sort_unstable();
        fillings.dedup();
        places.push((place.checked.min, fillings));
    }
    use Quantity::{AllOffers, AllUsed, Offer, Used};
    let effects = effects(rules, &[Offer(offer.index), Used(offer.index), AllOffers, AllUsed]);
    let (most, is_capped) = (offer.most_uses, offer.is_capped);
    Some(Move { takes, price, places, most, is_capped, is_single: false, effects })
}
