//! The rules as rows, and a goal as the objective. A comparison is one row, once each of its
//! [quantities] is replaced by the columns behind it. [`logic`] has the rows of a formula.

mod extent;
pub(super) mod fixing;
mod logic;
mod quantities;

use std::collections::hash_map::Entry;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::logic::{Comparison, Side};
use self::quantities::Meanings;
use super::builder::{ModelBuilder, TooLarge};
use super::demands::{Demands, ExpandedRule};
use super::linear::{Constraint, Linear};
use super::own_basket::OwnBasket;
use super::roles::RowRole;

/// No number in a rule's row is larger, which leaves room to add a big-M.
const LARGEST_NUMBER: i128 = 3 << 61;

pub(super) fn add(
    model: &mut ModelBuilder,
    own: &OwnBasket,
    demands: &Demands,
) -> Result<(), TooLarge> {
    if demands.rules.is_empty() && demands.goal.is_none() {
        return Ok(());
    }
    let meanings = Meanings::new(model, own, demands);
    let (mut helpers, mut sides, mut size) = (logic::Helpers::default(), FxHashMap::default(), 0);
    for expanded @ ExpandedRule { index, rule, left_sides } in &demands.rules {
        let mut comparisons = Vec::new();
        for (comparison, left) in rule.comparisons.iter().zip(left_sides) {
            let left: &Rc<Side> = match sides.entry(left) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    let sum = meanings.sum(left);
                    size += sum.terms.len();
                    model.check_length(size)?;
                    check_terms(&sum, rule.name())?;
                    new.insert(Rc::new(Side::new(sum)))
                }
            };
            check_number(i128::from(comparison.constant) - left.sum.constant, rule.name())?;
            let (relation, constant) = (comparison.relation, comparison.constant);
            comparisons.push(Comparison { left: Rc::clone(left), relation, constant });
        }
        if rule.plain().is_some() {
            let Comparison { left, relation, constant } = &comparisons[0];
            let row = Constraint { sum: &left.sum - *constant, relation: *relation };
            model.add(RowRole::Rule(*index, 0), row);
            model.check_size(0)?;
        } else {
            logic::add(model, &mut helpers, expanded, &comparisons)?;
        }
    }
    demands.goal.iter().try_for_each(|goal| set_objective(model, meanings.sum(goal)))
}

fn set_objective(model: &mut ModelBuilder, loss: Linear) -> Result<(), TooLarge> {
    check_terms(&loss, "goal")?;
    model.formulation.columns.iter_mut().for_each(|column| column.cost = 0);
    loss.terms.iter().for_each(|&term| model.add_cost(term));
    let formulation = &mut model.formulation;
    formulation.objective_constant = loss.constant;
    // Only the price can be split at the subtotal.
    formulation.subtotal = None;
    // What is known of the price of the plans beyond a cap says nothing of their loss.
    if let Some(least_loss) = &mut formulation.caps.price_beyond {
        *least_loss = i64::MIN;
    }
    Ok(())
}

fn check_terms(sum: &Linear, rule: &str) -> Result<(), TooLarge> {
    sum.terms.iter().try_for_each(|term| check_number(term.coefficient, rule))
}

fn check_number(number: i128, rule: &str) -> Result<(), TooLarge> {
    let fits = number.saturating_abs() < LARGEST_NUMBER;
    if fits { Ok(()) } else { Err(TooLarge::Coefficient { rule: rule.to_owned() }) }
}
