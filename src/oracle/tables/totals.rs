//! The rules' running totals, which are part of the oracle's state.

use super::moves::{Effect, Move, Moves};
use crate::oracle::budget::Skip;
use crate::oracle::rules::Rules;
use crate::shop::{Quantity, Relation};

/// Sums of this size can't overflow however they are combined here.
const LARGEST_TOTAL: i128 = 1 << 120;

/// One running total for each rule.
pub(super) type Key = Vec<i128>;

/// The least and the most that a move can add to a total, or wider.
fn reach(step: &Move, effect: &Effect) -> (i128, i128) {
    let all_uses = |each: i128| each.saturating_mul(step.most.into());
    let extreme = all_uses(effect.per_use).saturating_add(effect.if_used);
    (extreme.min(0), extreme.max(0))
}

/// Tracks what the moves still to come can add to each rule.
pub(super) struct Totals<'a> {
    rules: &'a Rules,
    /// Each rule's coefficient of the cost. A lower cost breaks no rule, so the cheapest plan for
    /// the other terms' total is the one to test, and the cost need not be carried.
    uncarried_costs: Vec<i128>,
    to_come: Vec<(i128, i128)>,
}

impl<'a> Totals<'a> {
    pub fn new(rules: &'a Rules, groups: &[Moves], dearest: i128) -> Result<Self, Skip> {
        let mut uncarried_costs = vec![0_i128; rules.len()];
        for &(rule, coefficient) in rules.mentions(Quantity::Cost) {
            uncarried_costs[rule] = coefficient.into();
        }
        let at_the_end =
            uncarried_costs.iter().map(|coefficient| coefficient.saturating_mul(dearest));
        let mut to_come: Vec<_> =
            at_the_end.map(|extreme| (extreme.min(0), extreme.max(0))).collect();
        for step in groups.iter().flat_map(|group| &group.list) {
            for effect in &step.effects {
                let ((least, most), sum) = (reach(step, effect), &mut to_come[effect.rule]);
                *sum = (sum.0.saturating_add(least), sum.1.saturating_add(most));
            }
        }
        let is_safe = to_come.iter().all(|sum| -LARGEST_TOTAL < sum.0 && sum.1 < LARGEST_TOTAL);
        if is_safe { Ok(Self { rules, uncarried_costs, to_come }) } else { Err(Skip::Amounts) }
    }

    pub fn start(&self) -> Key {
        vec![0; self.rules.len()]
    }

    /// Takes `step` off what is still to come.
    pub fn begin(&mut self, step: &Move) {
        for effect in &step.effects {
            let ((least, most), sum) = (reach(step, effect), &mut self.to_come[effect.rule]);
            *sum = (sum.0 - least, sum.1 - most);
        }
    }

    /// The key after `step` is done with, or `None` if some rule can no longer be met. Totals
    /// that pass or fail their test whatever comes are made alike, so that their tables merge.
    pub fn settle(&self, step: &Move, mut key: Key) -> Option<Key> {
        for effect in &step.effects {
            let (rule, (least, most)) = (&self.rules.tests[effect.rule], self.to_come[effect.rule]);
            let (total, constant) = (&mut key[effect.rule], rule.constant);
            let (is_too_high, is_too_low) = (*total + least > constant, *total + most < constant);
            match rule.relation {
                _ if rule.is_needed_exactly => {}
                Relation::AtMost if !is_too_high => *total = (*total).max(constant - most),
                Relation::AtLeast if !is_too_low => *total = (*total).min(constant - least),
                Relation::Equal if !is_too_high && !is_too_low => {}
                _ if rule.is_required => return None,
                _ if is_too_high => *total = constant - least + 1,
                _ => *total = constant - most - 1,
            }
        }
        Some(key)
    }

    /// Whether `key` is beyond a rule, and `next`, one use later, is no nearer to it.
    pub fn is_past_hope(&self, step: &Move, key: &Key, next: &Key) -> bool {
        step.effects.iter().any(|&Effect { rule: at, .. }| {
            let (rule, (least, most)) = (&self.rules.tests[at], self.to_come[at]);
            let constant = rule.constant;
            let stays_too_high = key[at] + least > constant && next[at] >= key[at];
            let stays_too_low = key[at] + most < constant && next[at] <= key[at];
            rule.is_required
                && match rule.relation {
                    Relation::AtMost => stays_too_high,
                    Relation::AtLeast => stays_too_low,
                    Relation::Equal => stays_too_high || stays_too_low,
                }
        })
    }

    /// Whether a whole plan with these totals and this cost meets every rule.
    pub fn accepts(&self, key: &Key, cost: i64) -> bool {
        let totals = key
            .iter()
            .zip(&self.uncarried_costs)
            .map(|(total, coefficient)| total + coefficient * i128::from(cost));
        self.rules.accept(&totals.collect::<Key>())
    }
}

/// `key` after `uses` uses of `step`. `is_first` counts it as used.
pub(super) fn advanced(key: &Key, step: &Move, uses: i64, is_first: bool) -> Key {
    let mut key = key.clone();
    for effect in &step.effects {
        key[effect.rule] +=
            effect.per_use * i128::from(uses) + effect.if_used * i128::from(is_first);
    }
    key
}
