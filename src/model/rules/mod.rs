//! The rules as rows, and a goal as the objective. A comparison is one row, once each of its
//! [quantities] is replaced by the columns behind it. [`logic`] has the rows of a formula, and
//! [`functions`] those of `max` and `count`.

mod extent;
pub(super) mod fixing;
mod functions;
mod logic;
mod quantities;

use std::collections::hash_map::Entry;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::logic::{Comparison, Side, Writer};
use self::quantities::Meanings;
use super::builder::{ModelBuilder, TooLarge};
use super::demands::{Demands, ExpandedFunction, ExpandedRule, Quantities, Rewards};
use super::linear::{Constraint, Linear, Operand};
use super::own_basket::OwnBasket;
use super::roles::{Owner, RowRole};
use crate::shop::{CheckedRule, Operation, Quantity};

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
    let mut sides = Sides {
        meanings: Meanings::new(model, own, demands),
        known: FxHashMap::default(),
        size: 0,
    };
    let mut helpers = logic::Helpers::default();
    for (at, function) in demands.functions.iter().enumerate() {
        let Some(named) = demands.named.get(&Quantity::Function(at)) else { continue };
        let mut writer = Writer::new(model, &mut helpers, Owner::Function(at), function.name);
        let value = value_of(function, named.rewards, &mut writer, &mut sides)?;
        sides.meanings.add_function(model, at, value, named.mentions, function.name)?;
    }
    for ExpandedRule { index, rule, left_sides } in &demands.rules {
        let comparisons = sides.comparisons(model, rule, left_sides)?;
        if rule.plain().is_some() {
            let Comparison { left, relation, constant } = &comparisons[0];
            let row = Constraint { sum: &left.sum - *constant, relation: *relation };
            model.add(RowRole::Rule(*index, 0), row);
            model.check_size(0)?;
            continue;
        }
        let mut writer = Writer::new(model, &mut helpers, Owner::Rule(*index), rule.name());
        writer.require(&rule.formula, &comparisons)?;
        // An export shows every rule, even one that the bounds alone make true.
        if writer.rows == 0 && writer.model.purpose.is_an_export() {
            writer.row(Linear::default().at_least(0))?;
        }
    }
    demands.goal.iter().try_for_each(|goal| set_objective(model, sides.meanings.sum(goal)))
}

/// Adds the columns and rows that the function needs.
fn value_of<'a>(
    function: &'a ExpandedFunction,
    rewards: Rewards,
    writer: &mut Writer,
    sides: &mut Sides<'a>,
) -> Result<Linear, TooLarge> {
    match function.operation {
        Operation::Sum(_) => Ok(sides.meanings.sum(&function.sums[0])),
        Operation::Max(parts) => {
            let mut sums = Vec::with_capacity(parts.len());
            for (part, terms) in parts.iter().zip(&function.sums) {
                let sum = &sides.side(writer.model, terms, function.name)?.sum + part.constant;
                writer.model.big_m(sum.constant.saturating_abs(), function.name)?;
                sums.push(sum);
            }
            functions::max(writer, sums, rewards)
        }
        Operation::Count(conditions) => {
            let (mut count, mut rest) = (Linear::default(), &function.sums[..]);
            for (condition, number) in conditions.iter().zip(1..) {
                let own;
                (own, rest) = rest.split_at(condition.comparisons.len());
                let comparisons = sides.comparisons(writer.model, condition, own)?;
                count +=
                    functions::counted(writer, number, &condition.formula, &comparisons, rewards)?;
            }
            Ok(count.collected())
        }
    }
}

/// The comparisons' left sides as columns. Each is worked out once.
struct Sides<'a> {
    meanings: Meanings,
    known: FxHashMap<&'a Quantities, Rc<Side>>,
    size: usize,
}

impl<'a> Sides<'a> {
    fn side(
        &mut self,
        model: &ModelBuilder,
        terms: &'a Quantities,
        rule: &str,
    ) -> Result<Rc<Side>, TooLarge> {
        let side = match self.known.entry(terms) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let sum = self.meanings.sum(terms);
                self.size += sum.terms.len();
                model.check_length(self.size)?;
                check_terms(&sum, rule)?;
                new.insert(Rc::new(Side::new(sum)))
            }
        };
        Ok(Rc::clone(side))
    }

    fn comparisons(
        &mut self,
        model: &ModelBuilder,
        rule: &CheckedRule,
        left_sides: &'a [Quantities],
    ) -> Result<Vec<Comparison>, TooLarge> {
        let mut comparisons = Vec::with_capacity(left_sides.len());
        for (comparison, terms) in rule.comparisons.iter().zip(left_sides) {
            let (left, constant) = (self.side(model, terms, rule.name())?, comparison.constant);
            check_number(i128::from(constant) - left.sum.constant, rule.name())?;
            comparisons.push(Comparison { left, relation: comparison.relation, constant });
        }
        Ok(comparisons)
    }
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
