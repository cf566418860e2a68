//! The lowest price under any promotions, by sets of reachable states.
//!
//! A state is the items taken so far and the rules' running totals, and it has the subtotals that
//! reach it. Mostly only the least matters. Where a dearer plan could reach a discount's `spend`
//! or meet a rule, all are kept.

mod checkout;
mod deals;
mod meter;
mod money;
mod shelf;

use rustc_hash::FxHashMap;

use self::checkout::{Checkout, Totals, count};
use self::deals::{Deal, Dealer};
use self::meter::{Meter, STATE_STEPS};
use self::shelf::{Counts, Shelf};
use super::effort::{AUTO_WORK, Effort, Skip};
use crate::shop::{Constraint, Instance, Quantity, Relation};
use crate::stop::Stop;

/// Greater subtotals are no plan's, and could overflow here.
const LARGEST_SUBTOTAL: i128 = 1 << 90;

/// Each state's subtotals, in rising order.
type States = FxHashMap<(Counts, Totals), Vec<i128>>;

/// A step from one state to another.
struct Step {
    taken: Counts,
    totals: Totals,
    cost: i128,
}

pub(super) struct Sets<'a> {
    instance: &'a Instance,
    rules: &'a [&'a Constraint],
    shelves: Vec<Shelf>,
    meter: Meter,
    /// Subtotals below this are all kept. Of the others the least is as good as any.
    keeps_below: i128,
}

impl<'a> Sets<'a> {
    pub fn prepare(
        instance: &'a Instance,
        rules: &'a [&'a Constraint],
        effort: Effort,
    ) -> Result<Self, Skip> {
        let meter = Meter::new(effort.on(&instance.basket));
        let shelves = Shelf::all(instance)?;
        for shelf in shelves.iter().filter(|shelf| !shelf.offers.is_empty()) {
            let states = shelf.combinations();
            meter
                .allow(states.saturating_mul((STATE_STEPS * shelf.offers.len()) as u128), states)?;
        }
        let values = instance.variables.iter().map(|it| (it.high - it.low + 1) as u128);
        if values.fold(STATE_STEPS as u128, u128::saturating_mul) > AUTO_WORK
            && effort == Effort::Auto
        {
            return Err(Skip::Work(AUTO_WORK));
        }
        let keeps_below =
            if rules.iter().any(|rule| may_favour_more(rule)) { i128::MAX } else { 0 };
        Ok(Self { instance, rules, shelves, meter, keeps_below })
    }

    pub fn lowest_price(mut self, stop: &Stop) -> Result<Option<i64>, Skip> {
        self.meter.stop = stop.clone();
        let mut checkout = self.check_out()?;
        if checkout.has_missed_a_spend && self.keeps_below == 0 {
            self.keeps_below = self.sure_subtotal();
            checkout = self.check_out()?;
        }
        checkout.lowest.map(|price| price.try_into().or(Err(Skip::Amounts))).transpose()
    }

    /// A subtotal from which on every discount can be taken, whatever came off before it.
    fn sure_subtotal(&self) -> i128 {
        let discounts = self.instance.shop.discounts.iter().rev();
        discounts.fold(1, |after: i128, discount| {
            let before = money::needed_before(discount, after);
            if discount.is_on_regular { before } else { before.max(discount.spend.into()) }
        })
    }

    fn check_out(&mut self) -> Result<Checkout<'a>, Skip> {
        let mut states = States::from_iter([((0, vec![0; self.rules.len()]), vec![0])]);
        for shelf in std::mem::take(&mut self.shelves) {
            for &offer in &shelf.offers {
                states = self.add_offer(&shelf, offer, &states)?;
            }
            states = self.add_singles(&shelf, states)?;
            self.shelves.push(shelf);
        }
        let mut checkout = Checkout {
            instance: self.instance,
            rules: self.rules,
            lowest: None,
            has_missed_a_spend: false,
        };
        for ((_, totals), subtotals) in states {
            subtotals
                .into_iter()
                .try_for_each(|it| checkout.try_out(it, totals.clone(), &mut self.meter))?;
        }
        Ok(checkout)
    }

    fn step(&self, taken: Counts, cost: i128, values: &[(Quantity, i128)]) -> Result<Step, Skip> {
        let mut totals = vec![0; self.rules.len()];
        values
            .iter()
            .try_for_each(|&(quantity, value)| count(&mut totals, self.rules, quantity, value))?;
        Ok(Step { taken, totals, cost })
    }

    /// Leaving the offer out, and each way to use it.
    fn steps_of(&mut self, shelf: &Shelf, offer: usize) -> Result<Vec<Step>, Skip> {
        let (instance, keeps_dearer) = (self.instance, self.keeps_below > 0);
        let mut dealer = Dealer {
            instance,
            shelf,
            bundle: &instance.shop.offers[offer],
            keeps_dearer,
            meter: &mut self.meter,
        };
        let mut steps = vec![];
        for Deal { taken, uses, items, cost } in dealer.deals()? {
            use Quantity::{AllOffers, AllUsed, Items, Offer, Used};
            let uses = i128::from(uses);
            let values = [
                (Offer(offer), uses),
                (AllOffers, uses),
                (Used(offer), 1),
                (AllUsed, 1),
                (Items(offer), items),
            ];
            steps.push(self.step(taken, cost, &values)?);
        }
        steps.push(self.step(0, 0, &[])?);
        steps.sort_unstable_by(|a, b| {
            (a.taken, &a.totals, a.cost).cmp(&(b.taken, &b.totals, b.cost))
        });
        steps.dedup_by(|next, kept| {
            (next.taken, &next.totals) == (kept.taken, &kept.totals)
                && (next.cost == kept.cost || kept.cost >= self.keeps_below)
        });
        Ok(steps)
    }

    /// Buys what the offers have left, product by product. With extra items that may be more.
    fn add_singles(&mut self, shelf: &Shelf, mut states: States) -> Result<States, Skip> {
        for lane @ &(item, start) in &shelf.lanes {
            let price = i128::from(self.instance.shop.prices[item.product]);
            let is_free_to_choose =
                self.instance.allows_extra() && (self.keeps_below > 0 || !self.rules.is_empty());
            let mut after = States::default();
            for ((taken, totals), subtotals) in &states {
                let held = Shelf::count(*taken, lane);
                let missing = item.count - held;
                for singles in
                    (missing..=if is_free_to_choose { item.count } else { missing }).map(i128::from)
                {
                    let values = [
                        (Quantity::Single(item.product), singles),
                        (Quantity::AllSingles, singles),
                    ];
                    let step =
                        self.step(taken - ((held as Counts) << start), singles * price, &values)?;
                    self.reach(&mut after, step.taken, (totals, subtotals), &step)?;
                }
            }
            states = self.tidied(after)?;
        }
        Ok(states)
    }

    /// Takes each state through each way to use the offer that fits beside it.
    fn add_offer(&mut self, shelf: &Shelf, offer: usize, states: &States) -> Result<States, Skip> {
        let (steps, mut after) = (self.steps_of(shelf, offer)?, States::default());
        for ((taken, totals), subtotals) in states {
            self.meter.spend(steps.len(), 0)?;
            for step in &steps {
                if let Some(taken) = shelf.add(*taken, step.taken) {
                    self.reach(&mut after, taken, (totals, subtotals), step)?;
                }
            }
        }
        self.tidied(after)
    }

    fn reach(
        &mut self,
        after: &mut States,
        taken: Counts,
        (totals, subtotals): (&Totals, &[i128]),
        step: &Step,
    ) -> Result<(), Skip> {
        let totals = totals.iter().zip(&step.totals).map(|(a, b)| a.checked_add(*b));
        let totals = totals.collect::<Option<Totals>>().ok_or(Skip::Amounts)?;
        if subtotals.last().is_some_and(|most| most + step.cost > LARGEST_SUBTOTAL) {
            return Err(Skip::Amounts);
        }
        let known = after.entry((taken, totals)).or_default();
        if known.len() + subtotals.len() > known.capacity() {
            tidy(known, self.keeps_below);
            known.reserve(known.len() + subtotals.len());
        }
        known.extend(subtotals.iter().map(|subtotal| subtotal + step.cost));
        self.meter.spend(STATE_STEPS + 4 * subtotals.len(), after.len())
    }

    fn tidied(&mut self, mut states: States) -> Result<States, Skip> {
        states.values_mut().for_each(|subtotals| tidy(subtotals, self.keeps_below));
        self.meter.spend(0, states.values().map(|subtotals| 1 + subtotals.len() / 4).sum())?;
        Ok(states)
    }
}

/// Sorts the subtotals, and keeps those below `keeps_below` and the least of the others.
fn tidy(subtotals: &mut Vec<i128>, keeps_below: i128) {
    subtotals.sort();
    subtotals.dedup();
    subtotals.truncate(subtotals.partition_point(|&subtotal| subtotal < keeps_below) + 1);
}

/// Whether a higher subtotal or price could turn the rule from broken to met.
fn may_favour_more(rule: &Constraint) -> bool {
    [Quantity::Subtotal, Quantity::Cost].into_iter().map(|it| rule.coefficient(it)).any(|size| {
        match rule.relation {
            Relation::AtMost => size < 0,
            Relation::AtLeast => size > 0,
            Relation::Equal => size != 0,
        }
    })
}
