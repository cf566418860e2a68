//! Every way to split the basket, with its fillers, between the sellers and the shop itself.
//!
//! The sellers come one after another. A state is the items ordered so far and the rules' running
//! totals, with the least that they cost. What each state leaves is then a basket for the shop.

use rustc_hash::FxHashMap;

use super::budget::{Budget, Need, Skip};
use super::question::{Group, Wanted};
use super::rules::{Totals, sums};
use super::sets::lanes::{Counts, Lanes};
use crate::shop::{
    CheckedExpression, CheckedListing, CheckedRule, Instance, Item, Measure, Quantity, SellerTerms,
};

/// What it takes to reach a state or a parcel, and more for each rule's total.
const STATE_STEPS: usize = 60;
const TOTAL_STEPS: usize = 30;
const STATE_BYTES: usize = 160;

type State = (Counts, Totals);
/// Each with its least cost.
type States = FxHashMap<State, i128>;

/// The part of a plan that is not the shop's.
pub(super) struct Allocation {
    /// What is left to buy from the shop.
    pub basket: Vec<Item>,
    /// What the sellers add to each rule's total, and to the price.
    pub totals: Totals,
    pub cost: i128,
}

/// What is in a parcel so far.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Content {
    items: Counts,
    /// By measure.
    sizes: [i128; 3],
    /// The items from the lot in hand.
    from_the_lot: i64,
    /// What `supplied` adds to the totals. Empty while no rule counts a listing.
    supplied: Totals,
}

fn shipping(terms: &SellerTerms, sizes: [i128; 3]) -> i64 {
    let mut applying = [None; 3];
    for step in terms.steps.iter().filter(|step| sizes[step.measure as usize] >= step.from.into()) {
        applying[step.measure as usize] = Some(step.shipping);
    }
    match terms.free_from() {
        Some(threshold) if sizes[Measure::Goods as usize] >= threshold.into() => 0,
        _ => applying.into_iter().flatten().max().unwrap_or(terms.shipping()),
    }
}

pub(super) struct Sourcing<'a> {
    instance: &'a Instance,
    /// The rules' sums, each of which has a running total.
    sides: Vec<&'a CheckedExpression>,
    /// The products that have a listing or a filler, each with its largest count.
    lanes: Lanes,
    /// Each seller that lists one of them, with those listings.
    sellers: Vec<(usize, Vec<usize>)>,
}

impl<'a> Sourcing<'a> {
    /// `None` if the whole basket is the shop's, and is bought just as it is.
    pub fn new(
        instance: &'a Instance,
        rules: &'a [&'a CheckedRule],
        budget: &Budget,
    ) -> Result<Option<Self>, Skip> {
        let Instance { shop, basket, fillers, .. } = instance;
        if shop.sellers.is_empty() && fillers.is_empty() && !instance.allows_partial() {
            return Ok(None);
        }
        let mut products: Vec<usize> = basket.items().iter().map(|item| item.product).collect();
        products.retain(|&product| {
            !shop.sellers.listings_of(product).is_empty()
                || !shop.sells(product)
                || instance.allows_partial()
        });
        products.extend(fillers.keys());
        products.sort_unstable();
        products.dedup();
        let largest = |product| basket.count(product) + fillers.get(&product).unwrap_or(&0);
        let wanted =
            products.iter().map(|&product| Wanted { product, count: largest(product), price: 0 });
        let group =
            Group { wanted: wanted.filter(|wanted| wanted.count > 0).collect(), offers: vec![] };
        let states = group.combinations();
        budget.allow(Need { steps: states, bytes: states.saturating_mul(STATE_BYTES as u128) })?;

        let listings =
            group.wanted.iter().flat_map(|wanted| shop.sellers.listings_of(wanted.product));
        let (all, mut listings) = (&shop.sellers.listings, Vec::from_iter(listings.copied()));
        listings.sort_by_key(|&at| (all[at].seller, all[at].lot));
        let sellers = listings.chunk_by(|&a, &b| all[a].seller == all[b].seller);
        let sellers =
            sellers.map(|listings| (all[listings[0]].seller, listings.to_vec())).collect();
        let sides = sums(rules);
        let sourcing = Self { instance, sides, lanes: Lanes::new(&group, false)?, sellers };
        budget.allow(sourcing.need(states))?;
        Ok(Some(sourcing))
    }

    /// About what the sellers take, if each choice of counts is one parcel.
    fn need(&self, states: u128) -> Need {
        let parcels = |listings: &[usize]| {
            let all = &self.instance.shop.sellers.listings;
            let counts = listings.iter().map(|&at| self.most_of(&all[at]) as u128 + 1);
            counts.fold(1, u128::saturating_mul).min(states)
        };
        let later = self.sellers.iter().skip(1).map(|(_, listings)| parcels(listings));
        let pairs = later.fold(0, u128::saturating_add).saturating_mul(states);
        Need { steps: pairs.saturating_mul(self.lanes.steps_to_add() as u128), bytes: 0 }
    }

    fn most_of(&self, listing: &CheckedListing) -> i64 {
        let lane = self.lanes.lanes.iter().find(|lane| lane.0.product == listing.product);
        lane.map_or(0, |lane| lane.0.count).min(listing.stock.unwrap_or(i64::MAX))
    }

    fn state_steps(&self) -> usize {
        STATE_STEPS + TOTAL_STEPS * self.sides.len()
    }

    fn keep(
        &self,
        states: &mut States,
        (state, cost): (State, i128),
        budget: &mut Budget,
    ) -> Result<(), Skip> {
        let known = states.entry(state).or_insert(cost);
        *known = cost.min(*known);
        budget.spend(self.state_steps())?;
        budget.hold(2 * states.len() * (STATE_BYTES + self.sides.len() * size_of::<i128>()))
    }

    /// The cheapest split for each basket that can be left for the shop, and each set of totals.
    pub fn allocations(&self, budget: &mut Budget) -> Result<Vec<Allocation>, Skip> {
        let mut states = States::from_iter([((0, vec![0; self.sides.len()]), 0)]);
        for (seller, listings) in &self.sellers {
            let (parcels, mut after) = (self.parcels(*seller, listings, budget)?, states.clone());
            for ((ordered, totals), cost) in &states {
                budget.spend(self.state_steps() + parcels.len() * self.lanes.steps_to_add())?;
                for ((items, added), paid) in &parcels {
                    let Some(ordered) = self.lanes.add(*ordered, *items) else { continue };
                    let totals = totals.iter().zip(added).map(|(a, b)| a.checked_add(*b));
                    let totals = totals.collect::<Option<Totals>>().ok_or(Skip::Amounts)?;
                    self.keep(&mut after, ((ordered, totals), cost + paid), budget)?;
                }
            }
            states = after;
        }
        let left = self.left_for_the_shop(states, budget)?;
        budget.keep(left.len() * (STATE_BYTES + size_of_val(self.instance.basket.items())))?;
        let allocation =
            |((counts, totals), cost)| Allocation { basket: self.basket(counts), totals, cost };
        let mut allocations: Vec<Allocation> = left.into_iter().map(allocation).collect();
        allocations.sort_by_key(|allocation| allocation.cost);
        Ok(allocations)
    }

    /// Each parcel that the seller would send, with its shipping.
    fn parcels(
        &self,
        seller: usize,
        listings: &[usize],
        budget: &mut Budget,
    ) -> Result<Vec<(State, i128)>, Skip> {
        let sellers = &self.instance.shop.sellers;
        let is_weighed = sellers.terms[seller].has_steps_on(Measure::Weight);
        let mut contents = vec![Content::default()];
        for (position, &index) in listings.iter().enumerate() {
            let listing = &sellers.listings[index];
            let each_item = coefficients(&self.sides, Quantity::Supplied(index));
            let is_counted = each_item.iter().any(|&coefficient| coefficient != 0);
            budget.spend(each_item.len() * TOTAL_STEPS)?;
            let lot_stock = listing.lot.and_then(|lot| sellers.lots[lot].stock).unwrap_or(i64::MAX);
            let weight = listing.weight.filter(|_| is_weighed).unwrap_or(0);
            for at in 0..contents.len() {
                let known = contents[at].clone();
                let first = (listing.min.max(1) + listing.multiple - 1) / listing.multiple
                    * listing.multiple;
                let last = self.most_of(listing).min(lot_stock - known.from_the_lot);
                for count in (first..=last).step_by(listing.multiple as usize) {
                    let more = self.lanes.of(listing.product, count);
                    let Some(items) = more.and_then(|added| self.lanes.add(known.items, added))
                    else {
                        break;
                    };
                    let mut sizes = known.sizes;
                    for (size, each) in sizes.iter_mut().zip([listing.price, 1, weight]) {
                        *size += i128::from(count) * i128::from(each);
                    }
                    let mut supplied = known.supplied.clone();
                    if is_counted {
                        supplied.resize(each_item.len(), 0);
                        for (total, each) in supplied.iter_mut().zip(&each_item) {
                            *total += each * i128::from(count);
                        }
                    }
                    budget.spend(STATE_STEPS + supplied.len() * TOTAL_STEPS)?;
                    budget.hold(
                        2 * contents.len() * (size_of::<Content>() + size_of_val(&supplied[..])),
                    )?;
                    contents.push(Content {
                        items,
                        sizes,
                        from_the_lot: known.from_the_lot + count,
                        supplied,
                    });
                }
            }
            if listing.lot.is_none()
                || listings
                    .get(position + 1)
                    .is_none_or(|&next| sellers.listings[next].lot != listing.lot)
            {
                contents.iter_mut().for_each(|content| content.from_the_lot = 0);
            }
            budget.spend(contents.len() * STATE_STEPS / 2)?;
            contents.sort_unstable();
            contents.dedup();
        }

        let terms = &self.instance.shop.sellers.terms[seller];
        let [used, spent, cost] =
            [Quantity::Seller(seller), Quantity::Spent(seller), Quantity::Cost]
                .map(|quantity| coefficients(&self.sides, quantity));
        let mut parcels = States::default();
        for &Content { items, sizes, ref supplied, .. } in &contents[1..] {
            let goods = sizes[Measure::Goods as usize];
            if goods < terms.min_order().into() {
                continue;
            }
            let paid = goods + i128::from(shipping(terms, sizes));
            let totals = (0..self.sides.len()).map(|rule| {
                let money =
                    spent[rule].checked_mul(goods)?.checked_add(cost[rule].checked_mul(paid)?);
                money?.checked_add(used[rule] + supplied.get(rule).unwrap_or(&0))
            });
            let totals = totals.collect::<Option<Totals>>().ok_or(Skip::Amounts)?;
            self.keep(&mut parcels, ((items, totals), paid), budget)?;
        }
        Ok(parcels.into_iter().collect())
    }

    /// Turns each count that is ordered into each count that could be left to buy, with fillers or
    /// with items missing.
    fn left_for_the_shop(&self, mut states: States, budget: &mut Budget) -> Result<States, Skip> {
        let missing = coefficients(&self.sides, Quantity::AllMissing);
        for lane @ &(Wanted { product, count: largest, .. }, start) in &self.lanes.lanes {
            let (asked, mut after) = (self.instance.basket.count(product), States::default());
            let bought = coefficients(&self.sides, Quantity::Bought(product));
            for ((counts, mut totals), cost) in states {
                let ordered = Lanes::count(counts, lane);
                for (total, each) in totals.iter_mut().zip(&bought) {
                    *total = total.checked_add(each * i128::from(ordered)).ok_or(Skip::Amounts)?;
                }
                let most = if self.instance.shop.sells(product) { largest - ordered } else { 0 };
                let fewest =
                    if self.instance.allows_partial() { 0 } else { (asked - ordered).max(0) };
                for left in fewest..=most {
                    let short = i128::from((asked - ordered - left).max(0));
                    let totals =
                        totals.iter().zip(&missing).map(|(total, each)| total + each * short);
                    let counts =
                        counts - ((ordered as Counts) << start) + ((left as Counts) << start);
                    self.keep(&mut after, ((counts, totals.collect()), cost), budget)?;
                }
            }
            states = after;
        }
        Ok(states)
    }

    fn basket(&self, counts: Counts) -> Vec<Item> {
        let has_a_lane =
            |item: &&Item| self.lanes.lanes.iter().any(|lane| lane.0.product == item.product);
        let others = self.instance.basket.items().iter().filter(|item| !has_a_lane(item)).copied();
        let lanes = self.lanes.lanes.iter();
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

/// The quantity's coefficient in each side.
fn coefficients(sides: &[&CheckedExpression], quantity: Quantity) -> Vec<i128> {
    let in_one = |side: &&CheckedExpression| {
        let sums = side.sums.iter().filter(|(sum, _)| sum.binary_search(&quantity).is_ok());
        sums.map(|&(_, coefficient)| coefficient)
            .chain([side.coefficient(quantity)])
            .map(i128::from)
            .sum()
    };
    sides.iter().map(in_one).collect()
}
