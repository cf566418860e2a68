//! The steps from an instance and its rules to a formulation. [`core`] is the contest's model, and
//! each later step adds one feature to it.

use super::builder::{MOST_ENTRIES, ModelBuilder, Purpose, TooLarge};
use super::demands::Demands;
use super::discounts::Discounts;
use super::formulation::Formulation;
use super::offers::Offers;
use super::own_basket::{self, OwnBasket};
use super::rules::fixing::{self, PresolvedRules};
use super::scope::Scope;
use super::{conditions, core, extra_items, rules, sellers, variables};
use crate::shop::{CheckedGoal, CheckedRule, Instance};

/// The order of the steps is only that of the columns and rows in an export.
fn build(
    asked: &Instance,
    rules: &[&CheckedRule],
    goal: Option<&CheckedGoal>,
    purpose: Purpose,
    most_entries: usize,
) -> Result<Formulation, TooLarge> {
    // Every bound must hold for the largest basket that the fillers and alternatives allow.
    let largest = &*asked.largest();
    let mut model = ModelBuilder::new(largest, purpose, most_entries);
    let scope = Scope::new(largest, rules, purpose);
    let demands = Demands::new(&model, &scope, rules, goal)?;
    let offers = Offers::choose(&scope, &demands, purpose);

    core::add(&mut model, &offers.as_bundles(), &own_basket::products(asked, largest));
    offers.add_their_terms(&mut model)?;
    let discounts = Discounts::add_subtotal(&mut model, &scope, &demands)?;
    let mut own = OwnBasket::add(&mut model, asked);
    sellers::add(&mut model, &mut own, &scope, &demands)?;
    extra_items::allow(&mut model, &own)?;
    conditions::add_for_offers(&mut model, &own)?;
    discounts.add(&mut model, &own)?;
    variables::add(&mut model);
    rules::add(&mut model, &own, &demands)?;
    model.finish()
}

/// A `goal` takes the place of the cost. Building ends as soon as the model is beyond the limit on
/// its size.
pub(crate) fn formulate(
    instance: &Instance,
    rules: &[&CheckedRule],
    goal: Option<&CheckedGoal>,
    purpose: Purpose,
) -> Result<Formulation, TooLarge> {
    build(instance, rules, goal, purpose, MOST_ENTRIES)
}

/// The model for export, however large. If a rule's numbers don't fit, it has no solution.
pub(super) fn formulate_unlimited(instance: &Instance, rules: &[&CheckedRule]) -> Formulation {
    let unlimited = |rules, goal| build(instance, rules, goal, Purpose::Export, usize::MAX);
    let impossible = [&CheckedRule::impossible()];
    unlimited(rules, instance.leading_goal())
        .or_else(|_| unlimited(&impossible, None))
        .expect("no size is beyond usize::MAX, and that rule has no large number")
}

/// The same rules as bounds on what they fix, and those that are then still needed. Rules that are
/// too large to write out stay as they are.
pub(crate) fn presolve_rules<'a>(
    instance: &Instance,
    rules: &[&'a CheckedRule],
) -> PresolvedRules<'a> {
    let unchanged = || PresolvedRules { bounds: Vec::new(), open: rules.to_vec() };
    if rules.is_empty() {
        return unchanged();
    }
    let largest = &*instance.largest();
    let model = ModelBuilder::new(largest, Purpose::Solve, MOST_ENTRIES);
    let scope = Scope::new(largest, &[], Purpose::Solve);
    match Demands::new(&model, &scope, rules, None) {
        Ok(demands) => fixing::presolve(instance, &scope, &demands),
        Err(_) => unchanged(),
    }
}
