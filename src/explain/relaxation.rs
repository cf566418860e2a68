//! The relaxation's value and shadow prices, verified against the exported model.

use std::fmt;

use dashu_ratio::RBig;

use crate::model::{ColumnRole, Formulation, Purpose, RowRole};
use crate::pricing::SolveError;
use crate::shop::{CheckedRule, Instance, Plan, Relation};
use crate::solver::{Relaxed, relax_exactly};
use crate::stop::Stop;

/// An exact number of any size. It prints in lowest terms, as `40/3` or `14`.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fraction(pub(crate) RBig);

impl Fraction {
    /// The nearest float.
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().value()
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The optimum of the exported model if its variables may take fractions.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Relaxation {
    /// Its cost in minor units. No plan costs less.
    pub value: Fraction,
    /// One set of optimal duals of the product rows, but for products that the plan is short of.
    pub shadow_prices: Vec<ShadowPrice>,
    /// Each variable that is not 0, under its name in exports.
    pub values: Vec<(String, Fraction)>,
    /// The offers that it uses, by the shop's index, and how often.
    pub(crate) uses: Vec<(usize, Fraction)>,
}

/// What one item of a product is worth to the relaxation.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ShadowPrice {
    /// The product's name.
    pub product: String,
    /// The dual of its row, in minor units.
    pub value: Fraction,
}

/// The relaxation if it has a solution, and whether that is settled.
pub(super) fn solve(
    instance: &Instance,
    plan: Option<&Plan>,
    stop: &Stop,
) -> Result<(Option<Relaxation>, bool), SolveError> {
    // It is about the price, among the plans that are as good by the goals that come first.
    let goals = instance.all_goals();
    let leading = goals.iter().enumerate().take_while(|(_, goal)| !goal.is_the_cost());
    let limits = leading.filter_map(|(at, goal)| Some(goal.at_most(plan?.loss(at))));
    let limits: Vec<CheckedRule> = limits.collect();
    let rules = instance.all_rules().into_iter().chain(&limits).collect();
    let model = instance.model_for(rules, None, Purpose::Export)?;
    let formulation = &model.formulation;
    let (values, duals) = match relax_exactly(&without_implied_bounds(formulation).problem(), stop)
    {
        Relaxed::Optimal { values, duals } => (values, duals),
        Relaxed::Infeasible => return Ok((None, true)),
        Relaxed::Unsolved => return Ok((None, false)),
    };
    let value = verified_value(formulation, &values, &duals).ok_or_else(|| {
        SolveError::Recheck("the relaxation's values and duals don't match".into())
    })?;
    let shadow_prices = formulation.rows.iter().zip(duals).filter_map(|(row, dual)| {
        let RowRole::Product(product) = row.role else { return None };
        let product = instance.shop.product_names.get(product);
        let mut missing = plan.iter().flat_map(|plan| &plan.missing);
        let is_short = missing.any(|missing| missing.product == product);
        (!is_short).then(|| ShadowPrice { product: product.into(), value: Fraction(dual) })
    });
    let named = model.variables().zip(&values).filter(|(_, value)| !value.is_zero());
    let named = named
        .map(|(variable, value)| (variable.name.to_owned(), Fraction(value.clone())))
        .collect();
    let uses =
        formulation.columns.iter().zip(values).filter_map(|(column, value)| match column.role {
            ColumnRole::Offer(offer) if !value.is_zero() => Some((offer, Fraction(value))),
            _ => None,
        });
    let (shadow_prices, uses) = (shadow_prices.collect(), uses.collect());
    Ok((Some(Relaxation { value: Fraction(value), shadow_prices, values: named, uses }), true))
}

/// Loosens each bound that a product's row implies. The solutions stay the same, and the row then
/// gets the whole of the dual that the two could share.
fn without_implied_bounds(formulation: &Formulation) -> Formulation {
    let mut loosened = formulation.clone();
    for row in
        formulation.rows.iter().filter(|row| row.is_product() && row.relation == Relation::Equal)
    {
        let most = |&(column, size): &(usize, i64)| {
            i128::from(size) * i128::from(formulation.columns[column].upper)
        };
        // Fillers make room for more items.
        let room = i128::from(row.constant)
            - row.terms.iter().map(most).filter(|&most| most < 0).sum::<i128>();
        for term @ &(column, size) in &row.terms {
            if size > 0 && most(term) >= room {
                loosened.columns[column].upper = formulation.columns[column].upper + 1;
            }
        }
    }
    loosened
}

/// Strong duality: the values' cost, if they are a solution and the duals bound every solution by it.
fn verified_value(formulation: &Formulation, values: &[RBig], duals: &[RBig]) -> Option<RBig> {
    let mut reduced: Vec<RBig> =
        formulation.columns.iter().map(|column| column.cost.into()).collect();
    let (mut cost, mut bound) = (RBig::ZERO, RBig::ZERO);
    for (row, dual) in formulation.rows.iter().zip(duals) {
        let mut surplus = -RBig::from(row.constant);
        for &(column, size) in &row.terms {
            surplus += &values[column] * RBig::from(size);
            reduced[column] -= dual * RBig::from(size);
        }
        let holds = match row.relation {
            Relation::AtMost => surplus <= RBig::ZERO && *dual <= RBig::ZERO,
            Relation::AtLeast => surplus >= RBig::ZERO && *dual >= RBig::ZERO,
            Relation::Equal => surplus.is_zero(),
        };
        bound += holds.then(|| dual * RBig::from(row.constant))?;
    }
    for ((column, value), reduced) in formulation.columns.iter().zip(values).zip(reduced) {
        let upper = RBig::from(column.upper);
        cost +=
            (RBig::ZERO <= *value && *value <= upper).then(|| value * RBig::from(column.cost))?;
        bound += reduced.min(RBig::ZERO) * upper;
    }
    (cost == bound).then_some(cost)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_solution_with_matching_duals_is_verified() {
        let sample = Instance::sample();
        let numbers = |text: &str| -> Vec<RBig> {
            text.split(' ').map(|word| word.parse().unwrap()).collect()
        };
        let verified = |values, duals| {
            verified_value(&sample.model().formulation, &numbers(values), &numbers(duals))
        };
        assert_eq!(verified("2/3 1 0 0", "5/3 25/6"), numbers("40/3").pop());
        assert_eq!(verified("0 1 2 0", "5/3 25/6"), None);
        assert_eq!(verified("2/3 1 0 0", "2 25/6"), None);
        assert_eq!(verified("8/3 0 0 0", "5/3 25/6"), None);
    }
}
