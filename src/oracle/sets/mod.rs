//! The subtotals under any promotions, by sets of reachable states.
//!
//! A state is the items taken so far, the rules' running totals and the scoped discounts' bases. It
//! has the subtotals that reach it. Mostly only the least matters. Where a dearer plan could reach a discount's `spend`
//! or meet a rule, all are kept.

mod assignments;
pub(super) mod lanes;
mod subtotals;

use rustc_hash::FxHashMap;

use self::assignments::{Assigner, Assignment};
use self::lanes::{Counts, Lanes};
use self::subtotals::Subtotals;
use super::budget::{Budget, Need, Skip};
use super::checkout::{Checkout, Spent};
use super::question::{Group, Question, Usable};
use super::rules::{Rules, Totals};
use super::scopes::{Bases, Scopes, added, spread};
use crate::shop::Quantity;

/// What it takes to reach a state, and more for each rule's total and each word of subtotals.
const STATE_STEPS: usize = 100;
const TOTAL_STEPS: usize = 30;
const WORD_STEPS: usize = 4;
/// What a state takes in a map that may be growing, without its totals and subtotals.
const STATE_BYTES: usize = 200;

/// About what the groups take if only the least subtotals are kept, and no rule adds states.
pub(super) fn need(groups: &[Group], rules: &Rules) -> Need {
    let mut need = Need::default();
    for group in groups.iter().filter(|group| !group.offers.is_empty()) {
        let (states, mut steps) = (group.combinations(), 0_u128);
        for offer in &group.offers {
            let counts = offer
                .places
                .iter()
                .flat_map(|place| &place.wanted)
                .map(|wanted| wanted.count as u128 + 1);
            let assignments =
                counts.fold(1, u128::saturating_mul).min(states).max(offer.most_uses as u128);
            let for_a_state =
                assignments.saturating_mul(2).saturating_add(state_steps(rules.len()) as u128);
            steps = steps.saturating_add(states.saturating_mul(for_a_state));
        }
        need = need.then(Need { steps, bytes: states.saturating_mul(STATE_BYTES as u128) });
    }
    need
}

fn state_steps(totals: usize) -> usize {
    STATE_STEPS + if totals > 0 { STATE_STEPS + TOTAL_STEPS * totals } else { 0 }
}

#[derive(Default)]
struct States {
    /// The bases follow the rules' totals.
    subtotals: FxHashMap<(Counts, Totals), Subtotals>,
    bytes: usize,
}

/// A step from one state to another.
struct Step {
    taken: Counts,
    totals: Totals,
    cost: i128,
}

pub(super) struct Sets<'a> {
    question: Question<'a>,
    rules: &'a Rules,
    scopes: &'a Scopes<'a>,
    /// Subtotals below this are all kept. Of the others the least is as good as any.
    keeps_below: i128,
    budget: &'a mut Budget,
    /// The memory that is in use besides the states being reached.
    other_bytes: usize,
    scratch: Subtotals,
}

impl<'a> Sets<'a> {
    pub fn new(
        question: Question<'a>,
        rules: &'a Rules,
        scopes: &'a Scopes<'a>,
        keeps_below: i128,
        budget: &'a mut Budget,
    ) -> Self {
        Self {
            question,
            rules,
            scopes,
            keeps_below,
            budget,
            other_bytes: 0,
            scratch: Subtotals::default(),
        }
    }

    fn total_count(&self) -> usize {
        self.rules.len() + self.scopes.len()
    }

    /// Whether some dearer way to buy the same items could be of use.
    fn keeps_dearer(&self) -> bool {
        self.keeps_below > 0 || self.scopes.len() > 0
    }

    pub fn least_subtotal(mut self, group: &Group) -> Result<i128, Skip> {
        let states = self.buy(std::slice::from_ref(group))?;
        states.subtotals.values().flat_map(Subtotals::iter).min().ok_or(Skip::Amounts)
    }

    /// Takes every subtotal that is kept through the checkout, with what the `other` groups cost.
    pub fn check_out(
        mut self,
        groups: &[Group],
        other: &Spent,
        checkout: &mut Checkout,
    ) -> Result<(), Skip> {
        for ((_, totals), subtotals) in self.buy(groups)?.subtotals {
            let (totals, bases) = totals.split_at(self.rules.len());
            for subtotal in subtotals.iter() {
                let spent = Spent {
                    subtotal: subtotal + other.subtotal,
                    bases: added(bases, &other.bases),
                };
                checkout.try_out(&spent, totals.to_vec(), self.budget)?;
            }
        }
        Ok(())
    }

    fn buy(&mut self, groups: &[Group]) -> Result<States, Skip> {
        let mut states = States::default();
        states.subtotals.insert((0, vec![0; self.total_count()]), Subtotals::zero());
        for group in groups {
            let lanes = Lanes::new(group, self.question.allows_extra)?;
            for offer in &group.offers {
                states = self.add_offer(&lanes, offer, &states)?;
            }
            states = self.add_singles(&lanes, states)?;
        }
        Ok(states)
    }

    fn step(
        &mut self,
        taken: Counts,
        (cost, bases): (i128, Bases),
        values: &[(Quantity, i128)],
    ) -> Result<Step, Skip> {
        self.budget.spend(state_steps(self.total_count()))?;
        let mut totals = vec![0; self.rules.len()];
        for &(quantity, value) in values {
            self.rules.count(&mut totals, quantity, value)?;
        }
        totals.extend(bases);
        Ok(Step { taken, totals, cost })
    }

    /// Leaving the offer out, and each way to use it.
    fn steps_of(&mut self, lanes: &Lanes, offer: &Usable) -> Result<Vec<Step>, Skip> {
        let mut assigner = Assigner {
            question: self.question,
            lanes,
            offer,
            rules: self.rules,
            scopes: self.scopes,
            joint_scopes: self.scopes.of_joint_price(self.question, offer),
            keeps_dearer: self.keeps_dearer(),
            budget: self.budget,
            other_bytes: self.other_bytes,
        };
        let assignments = assigner.assignments()?;
        let step_bytes = size_of::<Step>() + (1 + self.total_count()) * size_of::<i128>();
        self.other_bytes += assignments.len() * step_bytes;
        self.budget.hold(self.other_bytes + assignments.len() * 2 * size_of::<Assignment>())?;
        let mut steps = Vec::with_capacity(assignments.len() + 1);
        for Assignment { taken, uses, items, cost, bases, totals } in assignments {
            use Quantity::{AllOffers, AllUsed, Items, Offer, Used};
            let (index, uses) = (offer.index, i128::from(uses));
            let values = [
                (Offer(index), uses),
                (AllOffers, uses),
                (Used(index), 1),
                (AllUsed, 1),
                (Items(index), items),
            ];
            let mut step = self.step(taken, (cost, bases), &values)?;
            for (total, of_products) in step.totals.iter_mut().zip(totals) {
                *total = total.checked_add(of_products).ok_or(Skip::Amounts)?;
            }
            steps.push(step);
        }
        steps.push(self.step(0, (0, vec![0; self.scopes.len()]), &[])?);
        self.budget.spend(steps.len() * 2 * STATE_STEPS)?;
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
    fn add_singles(&mut self, lanes: &Lanes, mut states: States) -> Result<States, Skip> {
        let may_buy_more =
            self.question.allows_extra && (self.keeps_dearer() || self.rules.len() > 0);
        for lane @ &(wanted, start) in &lanes.lanes {
            self.other_bytes = states.bytes;
            let (mut after, in_scopes) =
                (States::default(), self.scopes.of_product(wanted.product));
            for ((taken, totals), subtotals) in &states.subtotals {
                let held = Lanes::count(*taken, lane);
                let missing = wanted.count - held;
                let most = if may_buy_more { wanted.count } else { missing };
                for singles in (missing..=most).map(i128::from) {
                    let values = [
                        (Quantity::Single(wanted.product), singles),
                        (Quantity::AllSingles, singles),
                        (Quantity::Bought(wanted.product), singles),
                    ];
                    let rest = taken - ((held as Counts) << start);
                    let cost = singles * i128::from(wanted.price);
                    let step = self.step(rest, (cost, spread(cost, &in_scopes)), &values)?;
                    self.reach(&mut after, rest, (totals, subtotals), &step)?;
                }
            }
            states = after;
        }
        Ok(states)
    }

    /// Takes each state through each way to use the offer that fits beside it.
    fn add_offer(
        &mut self,
        lanes: &Lanes,
        offer: &Usable,
        states: &States,
    ) -> Result<States, Skip> {
        self.other_bytes = states.bytes;
        let (steps, mut after) = (self.steps_of(lanes, offer)?, States::default());
        for ((taken, totals), subtotals) in &states.subtotals {
            self.budget.spend(steps.len() * lanes.steps_to_add())?;
            for step in &steps {
                if let Some(taken) = lanes.add(*taken, step.taken) {
                    self.reach(&mut after, taken, (totals, subtotals), step)?;
                }
            }
        }
        Ok(after)
    }

    fn reach(
        &mut self,
        after: &mut States,
        taken: Counts,
        (totals, subtotals): (&Totals, &Subtotals),
        step: &Step,
    ) -> Result<(), Skip> {
        let mut totals = totals.clone();
        for (total, added) in totals.iter_mut().zip(&step.totals) {
            *total = total.checked_add(*added).ok_or(Skip::Amounts)?;
        }
        if subtotals.ceiling() + step.cost > Subtotals::LARGEST {
            return Err(Skip::Amounts);
        }
        let state_bytes = STATE_BYTES + totals.capacity() * size_of::<i128>();
        let known = after.subtotals.entry((taken, totals)).or_insert_with(|| {
            after.bytes += state_bytes;
            Subtotals::default()
        });
        let (words, bytes) = (known.words() + 2 * subtotals.words(), known.bytes());
        self.budget.hold(self.other_bytes + after.bytes + 2 * (bytes + 2 * subtotals.bytes()))?;
        known.add(subtotals, step.cost, self.keeps_below, &mut self.scratch);
        after.bytes += known.bytes() - bytes;
        self.budget.spend(state_steps(self.total_count()) + WORD_STEPS * words)
    }
}
