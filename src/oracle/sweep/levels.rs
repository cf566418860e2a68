//! The fill levels of one offer, and how an item leads from one to another.

use rustc_hash::FxHashMap;

use crate::oracle::budget::{Budget, Skip};
use crate::oracle::money::{self, Charge};
use crate::oracle::question::{Group, Question, Usable, Wanted};
use crate::shop::{PlacePrice, RoundOn, Share};

/// An offer with more is left to the other methods.
const MOST_LEVELS: usize = 400;
const LEVEL_STEPS: usize = 150;

/// Taking one item into the offer.
#[derive(Clone, Copy)]
pub(super) struct Transition {
    pub from: usize,
    pub to: usize,
    pub cost: i64,
}

/// A place, or one product among the fixed items.
struct Slot<'a> {
    min: i64,
    max: Option<i64>,
    price: PlacePrice,
    accepts: &'a [Wanted],
}

fn slots<'a>(group: &'a Group, offer: &'a Usable) -> impl Iterator<Item = Slot<'a>> {
    let fixed = offer.checked.items.iter().filter_map(|item| {
        let accepts = std::slice::from_ref(&group.wanted[group.position(item.product)?]);
        Some(Slot { min: item.count, max: Some(item.count), price: PlacePrice::Covered, accepts })
    });
    fixed.chain(offer.places.iter().map(|place| {
        let (checked_place, accepts) = (place.checked, &place.wanted[..]);
        Slot { min: checked_place.min, max: checked_place.max, price: checked_place.price, accepts }
    }))
}

/// Whether each item has a price of its own, and any full use reaches the offer's thresholds.
pub(super) fn suits(question: Question, group: &Group, offer: &Usable) -> bool {
    if offer.checked.places.iter().any(|place| !place.surcharges.is_empty()) {
        return false;
    }
    let (mut least_worth, mut least_covered) = (0, 0);
    for slot in slots(group, offer) {
        let is_whole = |wanted: &Wanted| {
            Charge::new(offer.checked, slot.price, wanted.price).exact_off
                % i128::from(Share::WHOLE)
                == 0
        };
        if question.shop.round_on == RoundOn::Offer && !slot.accepts.iter().all(is_whole) {
            return false;
        }
        let cheapest = slot.accepts.iter().map(|wanted| wanted.price).min().unwrap_or(0);
        let worth = i128::from(slot.min) * i128::from(cheapest);
        least_worth += worth;
        least_covered += if slot.price == PlacePrice::Covered { worth } else { 0 };
    }
    least_worth >= offer.checked.spend.into()
        && least_covered >= money::amount_off(offer.checked).into()
}

/// The offer has about this many levels or more.
pub(super) fn items_in_a_use(offer: &Usable) -> usize {
    let fixed = offer.checked.items.iter().map(|item| item.count);
    fixed.chain(offer.places.iter().map(|place| place.checked.min)).sum::<i64>() as usize
}

/// The capacity in one part, over the uses that are begun.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Capacity {
    /// The items that it still needs.
    needed: i64,
    /// How many more it could take, or `i64::MAX` for any number.
    spare: i64,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Level {
    capacities: Vec<Capacity>,
    /// Counted only if the offer's `limit` matters.
    uses: i64,
}

/// The levels that the products so far can reach. The first is that of an unused offer.
pub(super) struct Levels<'a> {
    offer: &'a Usable<'a>,
    slots: Vec<Slot<'a>>,
    /// For each part, the items still to come that it accepts.
    to_come: Vec<i64>,
    list: Vec<Level>,
    numbers: FxHashMap<Level, usize>,
}

impl<'a> Levels<'a> {
    pub fn new(group: &'a Group, offer: &'a Usable<'a>) -> Self {
        let slots: Vec<Slot> = slots(group, offer).collect();
        let to_come =
            slots.iter().map(|slot| slot.accepts.iter().map(|wanted| wanted.count).sum()).collect();
        let unused = Level { capacities: vec![Capacity::default(); slots.len()], uses: 0 };
        let numbers = FxHashMap::from_iter([(unused.clone(), 0)]);
        Self { offer, slots, to_come, list: vec![unused], numbers }
    }

    pub fn are_full(&self) -> Vec<bool> {
        self.list
            .iter()
            .map(|level| level.capacities.iter().all(|capacity| capacity.needed == 0))
            .collect()
    }

    /// Goes past the next product. Returns what one item of it does at each level that its items
    /// can meet, or `None` if there are too many levels.
    pub fn advance(
        &mut self,
        question: Question,
        wanted: Wanted,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Transition>>, Skip> {
        let accepts = |slot: &Slot| {
            slot.accepts.binary_search_by_key(&wanted.product, |accepted| accepted.product)
        };
        let takers: Vec<usize> =
            (0..self.slots.len()).filter(|&slot| accepts(&self.slots[slot]).is_ok()).collect();
        let (mut transitions, mut done) = (Vec::new(), 0);
        for _ in 0..wanted.count {
            let unvisited = done..self.list.len();
            if unvisited.is_empty() {
                break;
            }
            done = unvisited.end;
            for from in unvisited {
                budget.spend(takers.len() * (LEVEL_STEPS + 10 * self.slots.len()))?;
                for &slot in &takers {
                    self.add_transitions(question, from, slot, wanted.price, &mut transitions);
                }
                budget.hold(2 * self.list.len() * size_of_val(&self.list[0].capacities[..]))?;
                if self.list.len() > MOST_LEVELS {
                    return Ok(None);
                }
            }
        }
        takers.iter().for_each(|&slot| self.to_come[slot] -= wanted.count);
        budget.keep(2 * size_of_val(&transitions[..]))?;
        Ok(Some(transitions))
    }

    /// An item goes where one is needed. If none is, it takes spare capacity or begins a use.
    fn add_transitions(
        &mut self,
        question: Question,
        from: usize,
        slot: usize,
        regular: i64,
        transitions: &mut Vec<Transition>,
    ) {
        let (offer, level) = (self.offer.checked, &self.list[from]);
        let capacity = level.capacities[slot];
        let mut options = Vec::with_capacity(2);
        if capacity.needed > 0 || capacity.spare > 0 {
            options.push((level.clone(), 0));
        }
        if capacity.needed == 0 && level.uses < self.offer.most_uses {
            options.push((self.with_one_more_use(level), money::charge_for_a_use(offer)));
        }
        let Slot { min, price, .. } = self.slots[slot];
        let charge = Charge::new(offer, price, regular);
        for (mut next, for_the_use) in options {
            if next
                .capacities
                .iter()
                .zip(&self.to_come)
                .any(|(capacity, &left)| capacity.needed > left)
            {
                continue;
            }
            let capacity = &mut next.capacities[slot];
            if capacity.needed > 0 {
                capacity.needed -= 1;
            } else if capacity.spare < i64::MAX {
                capacity.spare -= 1;
            }
            let for_the_item = match price {
                PlacePrice::Cheapest(reduced, _) if capacity.needed % min >= reduced => charge.full,
                _ => charge.reduced(question.shop.rounding),
            };
            let to = *self.numbers.entry(next).or_insert_with_key(|next| {
                self.list.push(next.clone());
                self.list.len() - 1
            });
            transitions.push(Transition { from, to, cost: for_the_use + for_the_item });
        }
    }

    fn with_one_more_use(&self, level: &Level) -> Level {
        let capacities =
            level.capacities.iter().zip(&self.slots).map(|(capacity, slot)| Capacity {
                needed: capacity.needed + slot.min,
                spare: slot.max.map_or(i64::MAX, |max| capacity.spare + max - slot.min),
            });
        Level {
            capacities: capacities.collect(),
            uses: level.uses + i64::from(self.offer.is_capped),
        }
    }
}
