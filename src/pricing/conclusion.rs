//! From a plan and the evidence for it to an [`Outcome`], by way of the cross-check.

use super::cross_check::{Checker, Claim};
use super::shortage::{self, Supply};
use super::{CrossCheck, Outcome, SolveError, Status};
use crate::error::Diagnostic;
use crate::shop::Plan;

/// What speaks for a plan being the best, or for there being none.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Evidence {
    /// A proof in integers.
    Proof,
    /// Only a bound on the price, since the search was stopped.
    Bound(i64),
    /// A search in floats that came to its end. Only the oracle can make that a proof.
    Floats,
    /// Nothing: someone else found the plan.
    None,
}

impl Checker<'_> {
    /// The plan has passed the recheck.
    pub fn conclude(&self, plan: Option<Plan>, evidence: Evidence) -> Result<Outcome, SolveError> {
        let cross_check = self.confirm(match (evidence, &plan) {
            (Evidence::Proof | Evidence::Floats, plan) => Claim::Best(plan.as_ref()),
            (Evidence::None, Some(plan)) => Claim::Attainable(plan),
            (Evidence::None | Evidence::Bound(_), _) => Claim::Unproven,
        })?;
        let is_proven = evidence == Evidence::Proof || cross_check == CrossCheck::Agreed;
        let bound = match (evidence, &cross_check) {
            _ if is_proven => plan.as_ref().map(|plan| plan.price),
            (Evidence::Bound(bound), _) | (_, &CrossCheck::Cheaper { price: bound }) => Some(bound),
            _ => Some(0),
        };

        let (instance, shop) = (self.instance, &self.instance.shop);
        let supply = if is_proven { Supply::ProvenMost } else { Supply::Unproven };
        let shortages = match &plan {
            Some(plan) => shortage::of_a_plan(instance, plan, supply),
            None if is_proven && !instance.allows_partial() => shortage::beyond_the_stock(instance),
            None => Vec::new(),
        };
        let remarks =
            instance.reader_remarks.iter().chain(shop.rule_notes()).chain(&instance.rule_notes);
        let remarks = remarks.chain(instance.notes_on_what_is_expanded());
        Ok(Outcome {
            status: Status::of(plan.is_some(), is_proven),
            plan,
            bound,
            regular_price: instance.regular_price(),
            cross_check,
            certificate: None,
            conflict: None,
            phases: Vec::new(),
            rank: None,
            other_variables: Vec::new(),
            remarks: remarks.map(Diagnostic::as_a_remark).collect(),
            has_goals: instance.written_goals().next().is_some(),
            has_a_leading_goal: instance.leading_goal().is_some(),
            decimals: shop.decimals(),
            currency: shop.currency().map(str::to_owned),
            allows_extra: instance.allows_extra(),
            has_discounts: !shop.own_discounts.is_empty(),
            has_variables: !instance.variables.is_empty(),
            has_sellers: !shop.sellers.is_empty(),
            has_fillers: !instance.fillers.is_empty(),
            // A saving would compare a part of the basket with the whole.
            has_regular_prices: instance.has_regular_prices() && shortages.is_empty(),
            shortages,
        })
    }
}
