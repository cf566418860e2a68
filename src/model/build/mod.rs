//! The formulation: from an instance and rules to columns and rows.

mod arc_flow;
mod builder;
mod cheapest;
mod conditions;
mod demands;
mod discounts;
mod extent;
mod extra_limits;
mod fallbacks;
mod fixing;
mod listings;
mod logic;
mod offers;
mod own_basket;
mod paths;
mod quantities;
mod rules;
mod scope;
mod sellers;
mod tiers;
mod totals;

pub(crate) use arc_flow::Load;
pub(crate) use builder::{Purpose, TooLarge};
pub(crate) use fixing::PresolvedRules;

use self::builder::{MOST_ENTRIES, ModelBuilder};
use self::demands::Demands;
use self::discounts::Discounts;
use self::offers::Simplifications;
use self::own_basket::OwnBasket;
use self::paths::Paths;
use self::scope::Scope;
use super::{ColumnRole, Formulation, Helper, Owner, RowRole};
use crate::shop::{CheckedGoal, CheckedRule, Instance, Item, Quantity, Relation};

static PLACEHOLDER: Helper = Helper {
    prefix: "nothing",
    meaning: "fixed at 0, since a model needs a variable",
    is_implied_integer: true,
};

/// The columns are the offers', the singles, the subtotal, the fillers, the sellers', the
/// discounts', the variables, and then what the rules need. The product rows come first. Building
/// ends as soon as the model is beyond the limit on its size. A `goal` takes the place of the cost.
pub(crate) fn formulate(
    instance: &Instance,
    rules: &[&CheckedRule],
    goal: Option<&CheckedGoal>,
    purpose: Purpose,
) -> Result<Formulation, TooLarge> {
    build(ModelBuilder::new(purpose, MOST_ENTRIES), instance, rules, goal)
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
    let largest = instance.with_all_fillers();
    let scope = Scope::new(&largest, &[], Purpose::Solve);
    match Demands::new(&ModelBuilder::new(Purpose::Solve, MOST_ENTRIES), &scope, rules, None) {
        Ok(demands) => fixing::presolve(instance, &scope, &demands),
        Err(_) => unchanged(),
    }
}

/// The model for export, however large.
pub(super) fn formulate_unlimited(instance: &Instance, rules: &[&CheckedRule]) -> Formulation {
    let built = build(
        ModelBuilder::new(Purpose::Export, usize::MAX),
        instance,
        rules,
        instance.leading_goal(),
    );
    built.expect("no size is beyond usize::MAX, and `Namespace::check` bounds each coefficient")
}

fn build(
    mut builder: ModelBuilder,
    asked: &Instance,
    rules: &[&CheckedRule],
    goal: Option<&CheckedGoal>,
) -> Result<Formulation, TooLarge> {
    // Every bound must hold for the largest basket that the fillers allow.
    let instance = &*asked.with_all_fillers();
    let (purpose, items) = (builder.purpose, instance.basket.items());
    let relation = if instance.allows_extra() { Relation::AtLeast } else { Relation::Equal };
    for &Item { product, .. } in items {
        builder.add_row(RowRole::Product(product), vec![], relation, asked.basket.count(product));
    }
    let scope = Scope::new(instance, rules, purpose);
    let demands = Demands::new(&builder, &scope, rules, goal)?;
    let follows_products = demands.follow_a_product();
    let paths = Paths::choose(purpose, &scope, &demands);
    builder.model.may_lack_the_best = paths.may_lack_the_best;
    for &offer in &scope.offers {
        let is_counted =
            demands.names(Quantity::Offer(offer)) || demands.names(Quantity::AllOffers);
        let simplifications = Simplifications {
            may_merge_uses: purpose != Purpose::Export && !is_counted,
            may_drop_items: !demands.names(Quantity::Items(offer)) && !follows_products,
            may_swap_products: !follows_products,
            uses_paths: paths.offers.contains(&offer),
        };
        offers::add(&mut builder, instance, offer, simplifications)?;
    }
    for (row, &Item { product, count }) in items.iter().enumerate() {
        if instance.shop.sells(product) {
            let price = instance.shop.prices[product];
            let most = if instance.shop.is_priced(product) { count } else { 0 };
            let single = builder.column(ColumnRole::Single(product), price, most);
            builder.add_to_product(row, single, 1);
        }
    }
    let names_the_subtotal = demands.names(Quantity::Subtotal);
    let discounts = (names_the_subtotal || !scope.discounts.is_empty())
        .then(|| Discounts::begin(&mut builder, &scope, names_the_subtotal))
        .transpose()?;

    let mut own = OwnBasket::new(asked, instance);
    own.add_fillers(&mut builder);
    own.add_missing(&mut builder);
    sellers::add_all(&mut builder, &mut own, &scope.listings, &demands)?;
    if own.changing_products().next().is_some() {
        if instance.allows_extra() {
            extra_limits::add(&mut builder, &own)?;
        }
        conditions::add_for_offers(&mut builder, &own)?;
    }
    if let Some(discounts) = discounts {
        discounts.finish(&mut builder, &own)?;
    }
    for (index, variable) in instance.variables.iter().enumerate() {
        let column = builder.column(ColumnRole::Variable(index), variable.cost, variable.high);
        if variable.low > 0 {
            builder.note_lower(column, variable.low);
            builder.row(
                ("low", Owner::Column(column)),
                &[&[(column, 1)]],
                Relation::AtLeast,
                variable.low,
            );
        }
    }
    if !demands.rules.is_empty() || demands.goal.is_some() {
        rules::add(&mut builder, &own, &demands)?;
    }

    // Some solvers refuse a model without variables, or without rows.
    if purpose.is_an_export() && builder.model.columns.is_empty() {
        builder.helper(&PLACEHOLDER, Owner::Basket, 0, 0);
    }
    if purpose.is_an_export() && builder.model.rows.is_empty() {
        builder.row(("no_rows", Owner::Basket), &[], Relation::Equal, 0);
    }
    builder.check_size(0)?;
    Ok(builder.model)
}
