//! Every way to split the basket, with its fillers and alternatives, between the sellers and the shop itself.
//!
//! The sellers come one after another. A state is the items ordered so far and the rules' running
//! totals, with the least that they cost. What each state leaves is then a basket for the shop.

mod parcels;
mod states;

use std::collections::{BTreeMap, BTreeSet};

use self::states::{Ordered, STATE_BYTES, Space, State, States, Supplier};
use super::budget::{Budget, Need, Skip};
use super::question::{Group, Wanted};
use super::rules::{Totals, sums};
use super::sets::lanes::{Counts, Lanes};
use crate::shop::{CheckedRule, Instance, Item, Quantity};

/// The part of a plan that is not the shop's.
pub(super) struct Allocation {
    /// What is left to buy from the shop.
    pub basket: Vec<Item>,
    /// What the sellers add to each rule's total, and to the price.
    pub totals: Totals,
    pub cost: i128,
}

/// The items that serve the alternatives, and how many of those are left out.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Mix {
    served: Counts,
    unserved: i128,
}

pub(super) struct Sourcing<'a> {
    space: Space<'a>,
    suppliers: Vec<Supplier>,
}

impl<'a> Sourcing<'a> {
    /// `None` if the whole basket is the shop's, and is bought just as it is.
    pub fn new(
        instance: &'a Instance,
        rules: &'a [&'a CheckedRule],
        budget: &Budget,
    ) -> Result<Option<Self>, Skip> {
        let Instance { shop, basket, fillers, .. } = instance;
        let is_fixed =
            fillers.is_empty() && basket.alternatives.is_empty() && !instance.allows_partial();
        if shop.sellers.is_empty() && is_fixed {
            return Ok(None);
        }
        let mut products: Vec<usize> = basket.items().iter().map(|item| item.product).collect();
        products.retain(|&product| {
            shop.is_at_a_seller(product) || !shop.sells(product) || instance.allows_partial()
        });
        let mut added = fillers.clone();
        for want in &basket.alternatives {
            want.products
                .iter()
                .for_each(|&product| *added.entry(product).or_default() += want.count);
        }
        products.extend(added.keys());
        products.sort_unstable();
        products.dedup();
        let largest = |product| basket.count(product) + added.get(&product).unwrap_or(&0);
        let wanted =
            products.iter().map(|&product| Wanted { product, count: largest(product), price: 0 });
        let group =
            Group { wanted: wanted.filter(|wanted| wanted.count > 0).collect(), offers: vec![] };
        let states = group.combinations();
        budget.allow(Need { steps: states, bytes: states.saturating_mul(STATE_BYTES as u128) })?;

        let (lanes, spare_lanes) = (Lanes::new(&group, false)?, Lanes::new(&group, true)?);
        let space = Space { instance, sides: sums(rules), lanes, spare_lanes };
        let sourcing = Self { space, suppliers: suppliers(instance, &group) };
        budget.allow(sourcing.need(states))?;
        Ok(Some(sourcing))
    }

    /// About what the sellers take, if each choice of counts is one parcel.
    fn need(&self, states: u128) -> Need {
        let shop = &self.space.instance.shop;
        let parcels = |Supplier { listings, offers, .. }: &Supplier| {
            let counts = listings.iter().map(|&at| self.space.most_of(&shop.sellers.listings[at]));
            let counts =
                counts.chain(offers.iter().map(|&at| self.space.most_uses(&shop.offers[at])));
            counts.map(|count| count as u128 + 1).fold(1, u128::saturating_mul).min(states)
        };
        let later = self.suppliers.iter().skip(1).map(parcels);
        let pairs = later.fold(0, u128::saturating_add).saturating_mul(states);
        Need { steps: pairs.saturating_mul(self.space.lanes.steps_to_add() as u128), bytes: 0 }
    }

    /// The cheapest split for each basket that can be left for the shop, and each set of totals.
    pub fn allocations(&self, budget: &mut Budget) -> Result<Vec<Allocation>, Skip> {
        let nothing = State { items: Ordered::default(), totals: vec![0; self.space.sides.len()] };
        let mut states = States::from_iter([(nothing, 0)]);
        for supplier in &self.suppliers {
            let (parcels, mut after) =
                (Vec::from_iter(self.space.parcels(supplier, budget)?), states.clone());
            for (state, cost) in &states {
                budget.spend(
                    self.space.state_steps() + parcels.len() * self.space.lanes.steps_to_add(),
                )?;
                for (parcel, paid) in &parcels {
                    let Some(items) = self.space.sum(state.items, parcel.items) else { continue };
                    let totals =
                        state.totals.iter().zip(&parcel.totals).map(|(a, b)| a.checked_add(*b));
                    let totals = totals.collect::<Option<Totals>>().ok_or(Skip::Amounts)?;
                    self.space.keep(&mut after, State { items, totals }, cost + paid, budget)?;
                }
            }
            states = after;
        }
        let mut left = States::default();
        for mix in self.mixes(budget)? {
            for (state, cost) in self.left_for_the_shop(states.clone(), &mix, budget)? {
                left.entry(state).and_modify(|known| *known = cost.min(*known)).or_insert(cost);
            }
            budget.hold((left.len() + states.len()) * self.space.state_bytes())?;
        }
        budget
            .keep(left.len() * (STATE_BYTES + size_of_val(self.space.instance.basket.items())))?;
        let allocation = |(State { items, totals }, cost)| Allocation {
            basket: self.basket(items.exact),
            totals,
            cost,
        };
        let mut allocations: Vec<Allocation> = left.into_iter().map(allocation).collect();
        allocations.sort_by_key(|allocation| allocation.cost);
        Ok(allocations)
    }

    /// Every way to serve the alternatives.
    fn mixes(&self, budget: &mut Budget) -> Result<BTreeSet<Mix>, Skip> {
        let Space { instance, lanes, .. } = &self.space;
        let mut mixes = BTreeSet::from([Mix::default()]);
        for want in &instance.basket.alternatives {
            for _ in 0..want.count {
                budget.spend(mixes.len() * (1 + want.products.len()) * self.space.state_steps())?;
                budget.hold(mixes.len() * (1 + want.products.len()) * STATE_BYTES)?;
                let mut larger = BTreeSet::new();
                for Mix { served, unserved } in mixes {
                    let items = want.products.iter().filter_map(|&product| lanes.of(product, 1));
                    larger.extend(items.map(|item| Mix { served: served + item, unserved }));
                    larger.extend(
                        instance.allows_partial().then_some(Mix { served, unserved: unserved + 1 }),
                    );
                }
                mixes = larger;
            }
        }
        Ok(mixes)
    }

    /// Turns each count that is ordered into each count that could be left to buy, with fillers or
    /// with items missing.
    fn left_for_the_shop(
        &self,
        mut states: States,
        mix: &Mix,
        budget: &mut Budget,
    ) -> Result<States, Skip> {
        let missing = self.space.coefficients(Quantity::AllMissing);
        if mix.unserved > 0 {
            let with_the_unserved = |(mut state, cost): (State, i128)| {
                state
                    .totals
                    .iter_mut()
                    .zip(&missing)
                    .for_each(|(total, each)| *total += each * mix.unserved);
                (state, cost)
            };
            states = states.into_iter().map(with_the_unserved).collect();
        }
        for lane @ &(Wanted { product, .. }, start) in &self.space.lanes.lanes {
            let Instance { basket, fillers, .. } = self.space.instance;
            let asked = basket.count(product) + Lanes::count(mix.served, lane);
            let (largest, mut after) =
                (asked + fillers.get(&product).unwrap_or(&0), States::default());
            let bought = self.space.coefficients(Quantity::Bought(product));
            for (State { items, mut totals }, cost) in states {
                let [ordered, spare] =
                    [items.exact, items.spare].map(|counts| Lanes::count(counts, lane));
                for (total, each) in totals.iter_mut().zip(&bought) {
                    *total = total.checked_add(each * i128::from(ordered)).ok_or(Skip::Amounts)?;
                }
                let needed = (asked - ordered - spare).max(0);
                let most =
                    if self.space.instance.shop.sells(product) { largest - ordered } else { 0 };
                let fewest = if self.space.instance.allows_partial() { 0 } else { needed };
                for left in (fewest..=most).filter(|_| ordered <= largest) {
                    let short = i128::from((needed - left).max(0));
                    let totals =
                        totals.iter().zip(&missing).map(|(total, each)| total + each * short);
                    let [ordered, spare, left] =
                        [ordered, spare, left].map(|count| (count as Counts) << start);
                    let items =
                        Ordered { exact: items.exact - ordered + left, spare: items.spare - spare };
                    self.space.keep(
                        &mut after,
                        State { items, totals: totals.collect() },
                        cost,
                        budget,
                    )?;
                }
            }
            states = after;
        }
        Ok(states)
    }

    fn basket(&self, counts: Counts) -> Vec<Item> {
        let has_a_lane =
            |item: &&Item| self.space.lanes.lanes.iter().any(|lane| lane.0.product == item.product);
        let others =
            self.space.instance.basket.items().iter().filter(|item| !has_a_lane(item)).copied();
        let lanes = self.space.lanes.lanes.iter();
        others
            .chain(
                lanes.map(|lane| Item {
                    product: lane.0.product,
                    count: Lanes::count(counts, lane),
                }),
            )
            .collect()
    }
}

fn suppliers(instance: &Instance, group: &Group) -> Vec<Supplier> {
    let (shop, mut all) = (&instance.shop, BTreeMap::<usize, Supplier>::new());
    for wanted in &group.wanted {
        for &listing in shop.sellers.listings_of(wanted.product) {
            all.entry(shop.sellers.listings[listing].seller).or_default().listings.push(listing);
        }
        for &offer in &shop.offers_by_product[wanted.product] {
            if let Some(seller) = shop.offers[offer as usize].seller {
                all.entry(seller).or_default().offers.push(offer as usize);
            }
        }
    }
    for (&seller, supplier) in &mut all {
        supplier.seller = seller;
        supplier.listings.sort_by_key(|&listing| shop.sellers.listings[listing].lot);
        supplier.offers.sort_unstable();
        supplier.offers.dedup();
    }
    all.into_values().collect()
}
