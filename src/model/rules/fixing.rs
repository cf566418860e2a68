//! Presolve on the rules themselves: the quantities that they fix, however they are spelt.
//!
//! Under `var member in 0..0`, the rule `if used[code] then member` fixes `used[code]` at 0. It then
//! holds whatever else a plan does, so a solve needs only that bound in its place.

use std::collections::BTreeMap;

use crate::model::demands::{Demands, ExpandedRule, Quantities};
use crate::model::scope::Scope;
use crate::shop::{CheckedRule, Comparison, Formula, Instance, Quantity, Relation};

/// A longer chain of consequences is left to the solver's own presolve.
const MOST_PASSES: usize = 8;

/// Rules that allow just the plans that some others do.
pub(crate) struct PresolvedRules<'a> {
    /// One for each quantity that is fixed.
    pub bounds: Vec<CheckedRule>,
    /// Those that a plan within the bounds could still break.
    pub open: Vec<&'a CheckedRule>,
}

pub(in crate::model) fn presolve<'a>(
    asked: &Instance,
    scope: &Scope,
    demands: &Demands<'a>,
) -> PresolvedRules<'a> {
    let mut fixer = Fixer { asked, scope, fixed: BTreeMap::new() };
    let mut open: Vec<&ExpandedRule> = demands.rules.iter().collect();
    for _ in 0..MOST_PASSES {
        let known = fixer.fixed.len();
        open.iter().for_each(|rule| fixer.enforce(rule, &rule.rule.formula, true));
        open.retain(|rule| fixer.truth(rule, &rule.rule.formula) != Some(true));
        if fixer.fixed.len() == known {
            break;
        }
    }
    let bound = |(quantity, value)| match quantity {
        Quantity::Used(offer) if value == 0 => {
            CheckedRule::on_one(Quantity::Offer(offer), Relation::Equal, 0)
        }
        Quantity::Used(offer) => CheckedRule::on_one(Quantity::Offer(offer), Relation::AtLeast, 1),
        _ => CheckedRule::on_one(quantity, Relation::Equal, value),
    };
    PresolvedRules {
        bounds: fixer.fixed.into_iter().map(bound).collect(),
        open: open.into_iter().map(|expanded| expanded.rule).collect(),
    }
}

/// The values that a quantity can have.
#[derive(Clone, Copy)]
struct Range {
    low: i64,
    high: Option<i64>,
}

impl Range {
    fn between(low: i64, high: i64) -> Self {
        Self { low, high: Some(high) }
    }
}

/// `sign * terms <= limit`.
struct Inequality<'a> {
    terms: &'a Quantities,
    sign: i128,
    limit: i128,
}

/// The one or two that make up the comparison.
fn inequalities<'a>(rule: &'a ExpandedRule, at: usize) -> Vec<Inequality<'a>> {
    let Comparison { relation, constant, .. } = rule.rule.comparisons[at];
    let signs: &[i128] = match relation {
        Relation::AtMost => &[1],
        Relation::AtLeast => &[-1],
        Relation::Equal => &[1, -1],
    };
    let terms = &rule.left_sides[at];
    signs
        .iter()
        .map(|&sign| Inequality { terms, sign, limit: sign * i128::from(constant) })
        .collect()
}

impl Inequality<'_> {
    fn opposite(&self) -> Self {
        Self { sign: -self.sign, limit: -self.limit - 1, ..*self }
    }
}

struct Fixer<'a> {
    asked: &'a Instance,
    scope: &'a Scope<'a>,
    /// What is known of an offer stands under its `used`.
    fixed: BTreeMap<Quantity, i64>,
}

impl Fixer<'_> {
    fn range(&self, quantity: Quantity) -> Range {
        if let Some(&value) = self.fixed.get(&quantity) {
            return Range::between(value, value);
        }
        let used = |offer: usize| self.fixed.get(&Quantity::Used(offer)).copied();
        let count = |product: usize| self.scope.instance.basket.count(product);
        match quantity {
            Quantity::Used(_) | Quantity::Taken(_) | Quantity::Seller(_) => Range::between(0, 1),
            Quantity::Offer(offer) | Quantity::Items(offer) => match used(offer) {
                Some(0) => Range::between(0, 0),
                used => Range { low: used.unwrap_or(0), high: None },
            },
            Quantity::Single(product) => Range::between(0, count(product)),
            Quantity::Bought(product) => Range {
                low: if self.asked.allows_partial() { 0 } else { self.asked.basket.count(product) },
                high: (!self.asked.allows_extra()).then(|| count(product)),
            },
            Quantity::Variable(at) => {
                Range::between(self.asked.variables[at].low, self.asked.variables[at].high)
            }
            _ => Range { low: 0, high: None },
        }
    }

    /// The least that the left side can be. `None` if it has no end.
    fn least(&self, inequality: &Inequality) -> Option<i128> {
        inequality.terms.iter().try_fold(0, |sum: i128, &(quantity, coefficient)| {
            // Unlike all other quantities, a function may be below 0.
            if matches!(quantity, Quantity::Function(_)) {
                return None;
            }
            let (coefficient, range) =
                (inequality.sign * i128::from(coefficient), self.range(quantity));
            let value = if coefficient > 0 { range.low } else { range.high? };
            sum.checked_add(coefficient * i128::from(value))
        })
    }

    fn is_impossible(&self, inequality: &Inequality) -> bool {
        self.least(inequality).is_some_and(|least| least > inequality.limit)
    }

    /// `None` if the ranges allow both.
    fn truth(&self, rule: &ExpandedRule, formula: &Formula<usize>) -> Option<bool> {
        formula.truth(&|&at| {
            let parts = inequalities(rule, at);
            if parts.iter().any(|part| self.is_impossible(part)) {
                return Some(false);
            }
            parts.iter().all(|part| self.is_impossible(&part.opposite())).then_some(true)
        })
    }

    /// Fixes what follows if the formula has this truth.
    fn enforce(&mut self, rule: &ExpandedRule, formula: &Formula<usize>, is_true: bool) {
        let (parts, needs_all) = match formula {
            Formula::Comparison(at) => return self.enforce_a_comparison(rule, *at, is_true),
            Formula::Not(inner) => return self.enforce(rule, inner, !is_true),
            Formula::All(parts) => (parts.iter().map(|part| (part, is_true)).collect(), is_true),
            Formula::Any(parts) => (parts.iter().map(|part| (part, is_true)).collect(), !is_true),
            Formula::IfThen { condition, consequence } => {
                (vec![(&**condition, !is_true), (&**consequence, is_true)], !is_true)
            }
        };
        let mut parts: Vec<(&Formula<usize>, bool)> = parts;
        if !needs_all {
            parts.retain(|&(part, is_wanted)| self.truth(rule, part) != Some(!is_wanted));
        }
        if needs_all || parts.len() == 1 {
            parts.into_iter().for_each(|(part, is_wanted)| self.enforce(rule, part, is_wanted));
        }
    }

    fn enforce_a_comparison(&mut self, rule: &ExpandedRule, at: usize, is_true: bool) {
        let mut parts = inequalities(rule, at);
        if !is_true {
            parts = parts.iter().map(Inequality::opposite).collect();
            parts.retain(|part| !self.is_impossible(part));
        }
        if is_true || parts.len() == 1 {
            parts.iter().for_each(|part| self.tighten(part));
        }
    }

    /// Fixes each quantity for which one step from its best end would be too much.
    fn tighten(&mut self, inequality: &Inequality) {
        let room = self.least(inequality).and_then(|least| inequality.limit.checked_sub(least));
        let Some(room @ 0..) = room else { return };
        let mut found = Vec::new();
        for &(quantity, coefficient) in inequality.terms {
            let (coefficient, range) =
                (inequality.sign * i128::from(coefficient), self.range(quantity));
            if coefficient.abs() > room && range.high != Some(range.low) {
                let end = if coefficient > 0 { Some(range.low) } else { range.high };
                found.extend(end.map(|end| (quantity, end)));
            }
        }
        found.into_iter().for_each(|(quantity, value)| self.fix(quantity, value));
    }

    fn fix(&mut self, quantity: Quantity, value: i64) {
        match quantity {
            Quantity::Offer(offer) | Quantity::Items(offer) if value == 0 => {
                self.fix(Quantity::Used(offer), 0);
            }
            Quantity::AllOffers | Quantity::AllUsed if !self.fixed.contains_key(&quantity) => {
                self.fixed.insert(quantity, 0);
                self.scope.offers.iter().for_each(|&offer| self.fix(Quantity::Used(offer), 0));
            }
            // The first value stands, and a rule that wants another stays open.
            _ => drop(self.fixed.entry(quantity).or_insert(value)),
        }
    }
}
