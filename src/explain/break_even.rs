//! An unused offer's *break-even* price: the highest, up to its own, at which a best plan would use it.
//!
//! Each *probe* solves with the offer at another price, and with at least one use of it. The offer pays
//! at that price if the result is as good as the plan without it.

use std::sync::Arc;

use crate::pricing::{Options, SolveError};
use crate::shop::{CheckedRule, Instance, Measure, Plan, Pricing, Quantity, Relation};
use crate::stop::Stop;

/// An offer that needs more is left unsettled.
const MOST_PROBES: usize = 64;

/// What is known of an offer's break-even price.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum BreakEven {
    /// A best plan would use it at this price in minor units, and at no higher one up to its own.
    At(i64),
    /// No best plan would use it, even for nothing.
    Never,
    /// Time ran out, or thresholds on the total would have needed too many solves.
    Unsettled,
}

/// What a plan with the offer says of a price for that.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Probe {
    price: i64,
    does_pay: bool,
    /// How much more the plan costs than the best without the offer, and how often it uses that.
    extra: i64,
    uses: i64,
}

#[derive(Clone, Copy)]
pub(super) struct Search<'a> {
    best: &'a Plan,
    rules: &'a [&'a CheckedRule],
    options: &'a Options,
    /// How many goals count, up to the cost.
    goals: usize,
    /// Whether the cost alone decides, and no rule looks at a total.
    is_by_price_alone: bool,
    /// Whether a plan's price moves exactly with the offer's.
    is_linear: bool,
    /// Whether an offer that pays at some price pays at every lower one.
    is_monotone: bool,
    /// Whether a rule or a goal has `spent`.
    is_spent_named: bool,
}

impl<'a> Search<'a> {
    pub fn new(
        instance: &Instance,
        best: &'a Plan,
        rules: &'a [&'a CheckedRule],
        options: &'a Options,
    ) -> Self {
        let (goals, shop) = (instance.all_goals(), &instance.shop);
        let mut discounts = shop.discounts_of(None).map(|(_, discount)| discount);
        let leading = &goals[..goals.iter().take_while(|goal| !goal.is_the_cost()).count()];
        let is_by_price_alone = leading.is_empty() && !rules.iter().any(|rule| rule.has_a_total());
        let may_need_more = rules.iter().any(|rule| rule.may_need_a_higher_total())
            || leading.iter().any(|goal| goal.demand().may_need_a_higher_total())
            || discounts.any(|it| it.scope.is_some() || (it.spend > 0 && !it.is_on_regular));
        let sides =
            rules.iter().flat_map(|rule| &rule.comparisons).map(|comparison| &comparison.left);
        let mut kinds =
            sides.chain(leading.iter().map(|goal| &goal.loss)).flat_map(|sum| sum.kinds());
        Self {
            is_spent_named: kinds.any(|(kind, _)| matches!(kind, Quantity::Spent(_))),
            best,
            rules,
            options,
            goals: goals.len().min(leading.len() + 1),
            is_by_price_alone,
            is_linear: is_by_price_alone && shop.own_discounts.is_empty(),
            is_monotone: !may_need_more,
        }
    }

    /// The price of a seller's offer also counts towards that seller's thresholds, and in `spent`.
    fn for_offer(mut self, instance: &Instance, offer: usize) -> Self {
        let Some(seller) = instance.shop.offers[offer].seller else { return self };
        let terms = &instance.shop.sellers.terms[seller];
        let is_uneven = terms.has_steps_on(Measure::Goods) || self.is_spent_named;
        let has_thresholds = terms.free_from().is_some()
            || terms.min_order() > 0
            || instance.shop.discounts_of(Some(seller)).next().is_some();
        self.is_by_price_alone &= !is_uneven;
        self.is_linear &= !is_uneven && !has_thresholds;
        self.is_monotone &= !is_uneven && !has_thresholds;
        self
    }

    /// `plan` is the best with the offer, where that has this price.
    pub fn probe_of(
        &self,
        instance: &Instance,
        offer: usize,
        price: i64,
        plan: Option<&Plan>,
    ) -> Probe {
        let Some(plan) = plan else { return Probe { price, does_pay: false, extra: 0, uses: 1 } };
        let losses = |plan: &Plan| Vec::from_iter((0..self.goals).map(|goal| plan.loss(goal)));
        let uses =
            plan.all_offers().find(|used| used.offer == instance.shop.offer_names.get(offer));
        let uses = uses.map_or(1, |used| used.times as i64);
        Probe {
            price,
            does_pay: losses(plan) <= losses(self.best),
            extra: plan.price - self.best.price,
            uses,
        }
    }

    /// `own` is the probe at the offer's own price, and `copy` an instance that may be changed meanwhile.
    pub fn run(
        &self,
        copy: &mut Instance,
        offer: usize,
        own: Probe,
        stop: &Stop,
    ) -> Result<BreakEven, SolveError> {
        let Self { is_by_price_alone, is_linear, is_monotone, .. } = self.for_offer(copy, offer);
        let demand = CheckedRule::on_one(Quantity::Offer(offer), Relation::AtLeast, 1);
        let rules = [self.rules, &[&demand]].concat();
        let (most_uses, mut last) = (most_uses(copy, offer), own);
        // It pays at `low`, unless that is -1, and at no price from `high` on.
        let (mut low, mut high) = (-1, own.price + 1);
        for turn in 0..MOST_PROBES {
            if last.does_pay {
                low = last.price
            } else {
                high = last.price
            }
            // Where the last plan would cost as much as the best.
            let even = last.price.saturating_add((-last.extra).div_euclid(last.uses));
            if is_linear {
                low = low.max(even.min(high - 1));
                // Only a plan with more uses could pay at a higher price.
                high = if last.uses == most_uses { low + 1 } else { high };
            } else if is_by_price_alone && !last.does_pay {
                // No plan gains more than the cut for each use, and perhaps 1 by rounding.
                high = (high - (last.extra - 2).max(0) / most_uses).max(low + 1);
            }
            if low + 1 >= high {
                return Ok(if low < 0 { BreakEven::Never } else { BreakEven::At(low) });
            }
            let price = match () {
                () if !is_monotone => high - 1,
                () if is_by_price_alone && turn % 4 < 3 => even.clamp(low + 1, high - 1),
                () => low + (high - low) / 2,
            };
            set_price(copy, offer, price);
            let solved = copy.solve_under(&rules, self.options, stop);
            set_price(copy, offer, own.price);
            last = match solved {
                Ok((outcome, _)) if outcome.status.is_proven() => {
                    self.probe_of(copy, offer, price, outcome.plan.as_ref())
                }
                Err(error) if !stop.is_due() => return Err(error),
                _ => break,
            };
        }
        Ok(BreakEven::Unsettled)
    }

    /// Whether a lower price could make a plan of what is none.
    pub fn may_find_a_plan(&self, instance: &Instance, offer: usize) -> bool {
        let is_in_spent = self.is_spent_named && instance.shop.offers[offer].seller.is_some();
        is_in_spent || self.rules.iter().any(|rule| rule.has_a_total())
    }
}

fn set_price(instance: &mut Instance, offer: usize, price: i64) {
    Arc::make_mut(&mut instance.shop).offers[offer].pricing = Pricing::Fixed(price);
}

/// No plan has more, and it is at least 1.
fn most_uses(instance: &Instance, offer: usize) -> i64 {
    let (offer, largest) = (&instance.shop.offers[offer], instance.largest());
    let fixed = offer.items.iter().map(|item| (largest.basket.count(item.product), item.count));
    let places = offer.places.iter().map(|place| (largest.basket.count_among(place), place.min));
    let parts = fixed.chain(places).filter(|&(_, each)| each > 0);
    let by_the_basket = match instance.allows_extra() {
        true => parts.map(|(wanted, each)| num_integer::div_ceil(wanted, each)).max(),
        false => parts.map(|(wanted, each)| wanted / each).min(),
    };
    by_the_basket.into_iter().chain(offer.limit).min().unwrap_or(i64::MAX).max(1)
}
