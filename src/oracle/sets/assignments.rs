//! Every way to use one offer: each use is filled with actual items, and priced as a till would.

use rustc_hash::FxHashSet;

use super::lanes::{Counts, Lanes};
use crate::oracle::budget::{Budget, Skip};
use crate::oracle::money::{self, Charge, rounded};
use crate::oracle::question::{Place, Question, Usable};
use crate::oracle::rules::{Rules, Totals};
use crate::oracle::scopes::{Bases, Scopes, added, spread};
use crate::shop::{CheckedPlace, PlacePrice, Quantity, RoundOn};

/// What it takes to put a load in a hash set.
const LOAD_STEPS: usize = 150;
/// So many bases take as long again.
const BASES_LIKE_A_LOAD: usize = 8;
/// What a load takes in a hash set that may be growing, and in the list that is made of it.
const LOAD_BYTES: usize = 4 * size_of::<Load>();
/// Sums stay below this, so that adding two can't overflow.
const LARGEST_SUM: i128 = 1 << 120;

/// All uses of an offer in one plan.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Assignment {
    pub taken: Counts,
    pub uses: i64,
    pub items: i128,
    pub cost: i128,
    pub bases: Bases,
    /// As in a [`Load`].
    pub totals: Totals,
}

/// Some items in an offer, with what they come to.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Load {
    taken: Counts,
    items: i128,
    charged: i128,
    /// A discount that is yet to be rounded.
    exact_off: i128,
    /// The regular sums of all items and of the covered ones, where the offer needs them.
    worth: i128,
    covered: i128,
    /// Empty if the offer has a joint price.
    bases: Bases,
    /// What its products add to the rules' totals. Empty unless the rules follow products.
    totals: Totals,
}

/// The items in one use of a place so far, and how many of them get its percentage.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Filling {
    load: Load,
    reduced: i64,
}

pub(super) struct Assigner<'a> {
    pub question: Question<'a>,
    pub lanes: &'a Lanes,
    pub offer: &'a Usable<'a>,
    pub rules: &'a Rules,
    pub scopes: &'a Scopes<'a>,
    /// From [`Scopes::of_joint_price`].
    pub joint_scopes: Option<Vec<bool>>,
    /// Whether a dearer plan could be of use.
    pub keeps_dearer: bool,
    pub budget: &'a mut Budget,
    /// The memory that is in use besides the loads in hand.
    pub other_bytes: usize,
}

impl Assigner<'_> {
    /// The assignments with one use or more.
    pub fn assignments(&mut self) -> Result<FxHashSet<Assignment>, Skip> {
        let (offer, one_use) = (self.offer.checked, self.one_use()?);
        let (mut loads, mut assignments) = (vec![self.empty()], FxHashSet::default());
        for uses in 1..=self.offer.most_uses {
            loads = self.sums(&loads, &one_use)?;
            if loads.is_empty() {
                break;
            }
            let for_all_uses = |amount: i64| i128::from(amount) * i128::from(uses);
            let (spend, amount_off) =
                (for_all_uses(offer.spend), for_all_uses(money::amount_off(offer)));
            let before = assignments.len();
            for load in
                loads.iter().filter(|load| load.worth >= spend && load.covered >= amount_off)
            {
                let cost = load.charged + for_all_uses(money::charge_for_a_use(offer))
                    - rounded(load.exact_off, self.question.shop.rounding);
                let bases = self
                    .joint_scopes
                    .as_ref()
                    .map_or_else(|| load.bases.clone(), |in_scopes| spread(cost, in_scopes));
                assignments.insert(Assignment {
                    taken: load.taken,
                    uses,
                    items: load.items,
                    cost,
                    bases,
                    totals: load.totals.clone(),
                });
            }
            self.other_bytes +=
                (assignments.len() - before) * (3 * size_of::<Assignment>() + self.base_bytes());
            self.spend(LOAD_STEPS * loads.len(), loads.len())?;
        }
        Ok(assignments)
    }

    fn spend(&mut self, steps: usize, loads: usize) -> Result<(), Skip> {
        self.budget.spend(steps + steps * self.numbers_in_a_load().div_ceil(BASES_LIKE_A_LOAD))?;
        self.budget.hold(self.other_bytes + loads * (LOAD_BYTES + 2 * self.base_bytes()))
    }

    fn total_count(&self) -> usize {
        if self.rules.follows_products { self.rules.len() } else { 0 }
    }

    fn numbers_in_a_load(&self) -> usize {
        self.scopes.len() + self.total_count()
    }

    fn base_bytes(&self) -> usize {
        self.numbers_in_a_load() * size_of::<i128>()
    }

    fn empty(&self) -> Load {
        let count = if self.joint_scopes.is_some() { 0 } else { self.scopes.len() };
        Load { bases: vec![0; count], totals: vec![0; self.total_count()], ..Load::default() }
    }

    fn has_a_threshold(&self) -> bool {
        self.offer.checked.spend > 0 || money::amount_off(self.offer.checked) > 0
    }

    fn one_use(&mut self) -> Result<Vec<Load>, Skip> {
        let mut loads = vec![self.empty()];
        for item in &self.offer.checked.items {
            let fixed = self.load(item.product, item.count, None, item.count);
            loads = self.sums(&loads, fixed.as_slice())?;
        }
        for place in &self.offer.places {
            let fillings = self.fillings(place, loads.len())?;
            loads = self.sums(&loads, &fillings)?;
        }
        Ok(loads)
    }

    /// Fills a place cheapest product first, so that the first items are the cheapest of the use.
    fn fillings(&mut self, place: &Place, other_loads: usize) -> Result<Vec<Load>, Skip> {
        let (checked_place, prices) = (place.checked, &self.question.shop.prices);
        let most_reduced = match checked_place.price {
            PlacePrice::Cheapest(cheapest, _) => cheapest,
            _ => i64::MAX,
        };
        // Of two items at one price, either may be the reduced one. Only a base shows which.
        let has_ties = most_reduced < i64::MAX && !self.empty().bases.is_empty();
        let mut fillings = FxHashSet::from_iter([Filling { load: self.empty(), reduced: 0 }]);
        for alike in self.candidates(place).chunk_by(|&a, &b| prices[a] == prices[b]) {
            for &product in alike {
                self.spend(LOAD_STEPS / 4 * fillings.len(), other_loads + fillings.len())?;
                for Filling { load, reduced } in Vec::from_iter(fillings.iter().cloned()) {
                    'counts: for count in 1..=place.largest_use - load.items as i64 {
                        let most = count.min(most_reduced - reduced);
                        for own in if has_ties && alike.len() > 1 { 0 } else { most }..=most {
                            let more = self.load(product, count, Some(checked_place), own);
                            let Some(load) = more.and_then(|more| self.sum(&load, &more)) else {
                                break 'counts;
                            };
                            fillings.insert(Filling { load, reduced: reduced + own });
                            self.spend(LOAD_STEPS, other_loads + fillings.len())?;
                        }
                    }
                }
            }
            fillings
                .retain(|filling| filling.reduced == most_reduced.min(filling.load.items as i64));
        }
        let loads = fillings.into_iter().map(|filling| filling.load);
        Ok(loads.filter(|load| load.items >= checked_place.min.into()).collect())
    }

    /// The products to try in a place, cheapest first. Of the unwanted ones, one for each price and
    /// choice of scopes is enough, and the cheapest alone unless a dearer one could be of use. But
    /// surcharges, or rules that follow products, may tell any two apart.
    fn candidates(&self, place: &Place) -> Vec<usize> {
        let prices = &self.question.shop.prices;
        let mut products = Vec::new();
        if self.question.allows_extra {
            let is_wanted = |product: &usize| {
                place.wanted.binary_search_by_key(product, |wanted| wanted.product).is_ok()
            };
            products.extend(place.checked.from.iter().filter(|product| !is_wanted(product)));
        }
        if !self.rules.follows_products && place.checked.surcharges.is_empty() {
            let kind = |&product: &usize| (prices[product], self.scopes.of_product(product));
            products.sort_by_cached_key(kind);
            products.dedup_by_key(|product| kind(product));
            if !self.keeps_dearer && !self.has_a_threshold() {
                products.truncate(1);
            }
        }
        products.extend(place.wanted.iter().map(|wanted| wanted.product));
        products.sort_by_key(|&product| prices[product]);
        products
    }

    /// `count` items of a product, of which `reduced` get any percentage.
    fn load(
        &self,
        product: usize,
        count: i64,
        place: Option<&CheckedPlace>,
        reduced: i64,
    ) -> Option<Load> {
        let (price, surcharge) =
            place.map_or((PlacePrice::Covered, 0), |place| (place.price, place.surcharge(product)));
        let (shop, items) = (self.question.shop, i128::from(count));
        let regular = shop.prices[product];
        let Charge { full, exact_off: exact } = Charge::new(self.offer.checked, price, regular);
        let (taken, charged) =
            (self.lanes.of(product, count)?, i128::from(full + surcharge) * items);
        let mut load = Load { taken, items, charged, ..Load::default() };
        match shop.round_on {
            RoundOn::Item => load.charged -= rounded(exact, shop.rounding) * i128::from(reduced),
            RoundOn::Offer => {
                load.exact_off = exact.saturating_mul(reduced.into()).min(LARGEST_SUM)
            }
        }
        if self.joint_scopes.is_none() {
            load.bases = spread(load.charged, &self.scopes.of_product(product));
        }
        load.totals = vec![0; self.total_count()];
        for quantity in [Quantity::items_of(self.offer.index, product), Quantity::Bought(product)] {
            for &(test, coefficient) in self.rules.mentions(quantity) {
                load.totals[test] += i128::from(coefficient) * items;
            }
        }
        if self.has_a_threshold() {
            load.worth = i128::from(regular) * items;
            load.covered = if price == PlacePrice::Covered { load.worth } else { 0 };
        }
        Some(load)
    }

    fn sum(&self, a: &Load, b: &Load) -> Option<Load> {
        Some(Load {
            taken: self.lanes.add(a.taken, b.taken)?,
            items: a.items + b.items,
            charged: a.charged + b.charged,
            exact_off: (a.exact_off + b.exact_off).min(LARGEST_SUM),
            worth: a.worth + b.worth,
            covered: a.covered + b.covered,
            bases: added(&a.bases, &b.bases),
            totals: added(&a.totals, &b.totals),
        })
    }

    /// Each of `firsts` with each of `seconds` that fits beside it.
    fn sums(&mut self, firsts: &[Load], seconds: &[Load]) -> Result<Vec<Load>, Skip> {
        let mut sums = FxHashSet::default();
        for first in firsts {
            let mut steps = seconds.len() * self.lanes.steps_to_add();
            for sum in seconds.iter().filter_map(|second| self.sum(first, second)) {
                let amounts = [sum.charged, sum.exact_off, sum.worth];
                if amounts.iter().chain(&sum.totals).any(|amount| amount.abs() >= LARGEST_SUM) {
                    return Err(Skip::Amounts);
                }
                sums.insert(sum);
                steps += LOAD_STEPS;
            }
            self.spend(steps, sums.len() + (firsts.len() + seconds.len()) / 2)?;
        }
        Ok(sums.into_iter().collect())
    }
}
