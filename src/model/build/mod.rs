//! The formulation: from an instance and rules to columns and rows.

mod cheapest;
mod discounts;
mod offers;
mod rules;
mod sheet;

use rustc_hash::FxHashSet;
pub(crate) use sheet::{Purpose, TooLarge};

use self::sheet::{MOST_ENTRIES, Sheet};
use super::{ColumnRole, Formulation, Helper, Owner, RowRole};
use crate::shop::{Constraint, Instance, Item, Quantity, Relation};

static PLACEHOLDER: Helper = Helper {
    prefix: "nothing",
    meaning: "fixed at 0, since a model needs a variable",
    is_follower: true,
};

/// The columns are the offers', the singles, the subtotal, the discounts', the variables, and then
/// what the rules need. The product rows come first. Building ends as soon as the model is beyond
/// the limit on its size.
pub(crate) fn formulate(
    instance: &Instance,
    rules: &[&Constraint],
    purpose: Purpose,
) -> Result<Formulation, TooLarge> {
    build(Sheet::new(purpose, MOST_ENTRIES), instance, rules)
}

/// The model for export, however large.
pub(super) fn formulate_unlimited(instance: &Instance, rules: &[&Constraint]) -> Formulation {
    let built = build(Sheet::new(Purpose::Export, usize::MAX), instance, rules);
    built.expect("no size is beyond usize::MAX")
}

fn build(
    mut sheet: Sheet,
    instance: &Instance,
    rules: &[&Constraint],
) -> Result<Formulation, TooLarge> {
    let (purpose, items) = (sheet.purpose, instance.basket.items());
    let relation = if instance.allows_extra() { Relation::AtLeast } else { Relation::Equal };
    for item in items {
        sheet.add_row(RowRole::Product(item.product), Vec::new(), relation, item.count);
    }
    let offers = match purpose {
        Purpose::Export => (0..instance.shop.offers.len()).collect(),
        Purpose::Solve => instance.touching_offers(),
    };
    let rules = rules::expand(&sheet, instance, &offers, rules)?;
    let named: FxHashSet<Quantity> = rules.iter().flat_map(|it| &it.terms).map(|it| it.0).collect();
    for offer in offers {
        let is_counted =
            [Quantity::Offer(offer), Quantity::AllOffers].iter().any(|it| named.contains(it));
        offers::add(&mut sheet, instance, offer, !is_counted)?;
    }
    for (row, &Item { product, count }) in items.iter().enumerate() {
        let single =
            sheet.column(ColumnRole::Single(product), instance.shop.prices[product], count);
        sheet.add_to_product(row, single, 1);
    }

    if !instance.shop.discounts.is_empty() || named.contains(&Quantity::Subtotal) {
        let subtotal = discounts::add_subtotal(&mut sheet, instance);
        discounts::add(&mut sheet, instance, subtotal);
    }
    for (index, variable) in instance.variables.iter().enumerate() {
        let column = sheet.column(ColumnRole::Variable(index), variable.cost, variable.high);
        if variable.low > 0 {
            sheet.row(
                ("low", Owner::Column(column)),
                &[&[(column, 1)]],
                Relation::AtLeast,
                variable.low,
            );
        }
    }
    if !rules.is_empty() {
        rules::add(&mut sheet, instance, &rules)?;
    }

    // Some solvers refuse a model without variables, or without rows.
    if purpose == Purpose::Export && sheet.model.columns.is_empty() {
        sheet.helper(&PLACEHOLDER, Owner::Basket, 0, 0);
    }
    if purpose == Purpose::Export && sheet.model.rows.is_empty() {
        sheet.row(("no_rows", Owner::Basket), &[], Relation::Equal, 0);
    }
    sheet.check_size(0)?;
    Ok(sheet.model)
}
