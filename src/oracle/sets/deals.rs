//! Every way to use one offer: each use is filled with actual items, and priced as a till would.

use rustc_hash::FxHashSet;

use super::meter::{Meter, STATE_STEPS};
use super::money::rounded;
use super::shelf::{Counts, Shelf, most_uses};
use crate::oracle::effort::Skip;
use crate::shop::{Bundle, Choice, Instance, PlacePrice, Pricing, RoundOn, Share};

/// Sums stay below this, so that adding two can't overflow.
const LARGEST_SUM: i128 = 1 << 120;

/// All uses of an offer in one plan.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Deal {
    pub taken: Counts,
    pub uses: i64,
    pub items: i128,
    pub cost: i128,
}

/// Some items in an offer, with what they come to.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Load {
    taken: Counts,
    items: i128,
    charged: i128,
    /// A discount that is yet to be rounded.
    exact_off: i128,
    /// The regular sums of all items and of the covered ones, where the offer needs them.
    worth: i128,
    covered: i128,
}

pub(super) struct Dealer<'a> {
    pub instance: &'a Instance,
    pub shelf: &'a Shelf,
    pub bundle: &'a Bundle,
    /// Whether a dearer plan could be of use.
    pub keeps_dearer: bool,
    pub meter: &'a mut Meter,
}

impl Dealer<'_> {
    /// The deals with one use or more.
    pub fn deals(&mut self) -> Result<FxHashSet<Deal>, Skip> {
        let (bundle, one_use) = (self.bundle, self.one_use()?);
        let (mut loads, mut deals) = (vec![Load::default()], FxHashSet::default());
        for uses in 1..=most_uses(self.instance, bundle) {
            loads = self.sums(&loads, &one_use)?;
            if loads.is_empty() {
                break;
            }
            let (spend, per_use) = (i128::from(bundle.spend), i128::from(bundle.pricing.per_use()));
            let times = i128::from(uses);
            for load in loads
                .iter()
                .filter(|it| it.worth >= spend * times && it.covered + per_use * times >= 0)
            {
                let cost = load.charged + per_use * times
                    - rounded(load.exact_off, self.instance.shop.rounding);
                deals.insert(Deal { taken: load.taken, uses, items: load.items, cost });
            }
            self.meter.spend(STATE_STEPS * loads.len(), deals.len())?;
        }
        Ok(deals)
    }

    fn one_use(&mut self) -> Result<Vec<Load>, Skip> {
        let mut loads = vec![Load::default()];
        for item in &self.bundle.items {
            let fixed = self.load(item.product, item.count, PlacePrice::Covered, item.count);
            loads = self.sums(&loads, fixed.as_slice())?;
        }
        for choice in &self.bundle.choices {
            let fillings = self.fillings(choice)?;
            loads = self.sums(&loads, &fillings)?;
        }
        Ok(loads)
    }

    /// Fills a place cheapest product first, so that the first items are the cheapest of the use.
    fn fillings(&mut self, choice: &Choice) -> Result<Vec<Load>, Skip> {
        let most = i128::from(self.instance.most_in_one_use(self.bundle, choice));
        let mut loads = FxHashSet::from_iter([Load::default()]);
        for product in self.fillers(choice) {
            for load in loads.clone() {
                for count in 1..=(most - load.items) as i64 {
                    let reduced = match choice.price {
                        PlacePrice::Cheapest(cheapest, _) => {
                            (cheapest - load.items as i64).clamp(0, count)
                        }
                        _ => count,
                    };
                    let more = self.load(product, count, choice.price, reduced);
                    let Some(sum) = more.and_then(|more| self.sum(&load, &more)) else { break };
                    loads.insert(sum);
                    self.meter.spend(STATE_STEPS, loads.len())?;
                }
            }
        }
        Ok(loads.into_iter().filter(|load| load.items >= choice.min.into()).collect())
    }

    /// The products to try in a place, cheapest first. Of the unwanted ones, one for each price is
    /// enough, and the cheapest alone unless a dearer one could be of use.
    fn fillers(&self, choice: &Choice) -> Vec<usize> {
        let (prices, basket) = (&self.instance.shop.prices, &self.instance.basket);
        let mut products = Vec::new();
        if self.instance.allows_extra() {
            products.extend(choice.from.iter().filter(|&&product| basket.count(product) == 0));
            products.sort_by_key(|&product: &usize| prices[product]);
            products.dedup_by_key(|product| prices[*product]);
            if !self.keeps_dearer && self.bundle.least_worth() == 0 {
                products.truncate(1);
            }
        }
        products.extend(basket.wanted_among(choice).iter().map(|item| item.product));
        products.sort_by_key(|&product| prices[product]);
        products
    }

    /// `count` items of a product, of which `reduced` get any percentage.
    fn load(&self, product: usize, count: i64, price: PlacePrice, reduced: i64) -> Option<Load> {
        let (shop, items) = (&self.instance.shop, i128::from(count));
        let regular = i128::from(shop.prices[product]);
        let (each, share) = match (price, self.bundle.pricing) {
            (PlacePrice::Each(price), _) => (price.into(), Share(0)),
            (PlacePrice::PercentOff(share) | PlacePrice::Cheapest(_, share), _) => (regular, share),
            (PlacePrice::Covered, Pricing::Fixed(_)) => (0, Share(0)),
            (PlacePrice::Covered, Pricing::PercentOff(share)) => (regular, share),
            (PlacePrice::Covered, Pricing::AmountOff(_) | Pricing::Regular) => (regular, Share(0)),
        };
        let mut load = Load {
            taken: self.shelf.of(product, count)?,
            items,
            charged: each * items,
            ..Load::default()
        };
        let exact = regular * i128::from(share.0);
        match shop.round_on {
            RoundOn::Item => load.charged -= rounded(exact, shop.rounding) * i128::from(reduced),
            RoundOn::Offer => {
                load.exact_off = exact.saturating_mul(reduced.into()).min(LARGEST_SUM)
            }
        }
        if self.bundle.least_worth() > 0 {
            load.worth = regular * items;
            load.covered = if price == PlacePrice::Covered { load.worth } else { 0 };
        }
        Some(load)
    }

    fn sum(&self, a: &Load, b: &Load) -> Option<Load> {
        Some(Load {
            taken: self.shelf.add(a.taken, b.taken)?,
            items: a.items + b.items,
            charged: a.charged + b.charged,
            exact_off: (a.exact_off + b.exact_off).min(LARGEST_SUM),
            worth: a.worth + b.worth,
            covered: a.covered + b.covered,
        })
    }

    /// Each of `firsts` with each of `seconds` that fits beside it.
    fn sums(&mut self, firsts: &[Load], seconds: &[Load]) -> Result<Vec<Load>, Skip> {
        let mut sums = FxHashSet::default();
        for first in firsts {
            let mut steps = seconds.len();
            for sum in seconds.iter().filter_map(|second| self.sum(first, second)) {
                if [sum.charged, sum.exact_off, sum.worth].iter().any(|&it| it >= LARGEST_SUM) {
                    return Err(Skip::Amounts);
                }
                sums.insert(sum);
                steps += STATE_STEPS;
            }
            self.meter.spend(steps, sums.len())?;
        }
        Ok(sums.into_iter().collect())
    }
}
