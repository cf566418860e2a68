//! The rules as rows, and a goal as the objective.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::builder::{ModelBuilder, Terms, TooLarge};
use super::demands::{Demands, ExpandedRule};
use super::logic::{self, Comparison, Side};
use super::own_basket::OwnBasket;
use super::quantities::{Meanings, Wide};
use crate::model::RowRole;

pub(super) fn add(
    builder: &mut ModelBuilder,
    own: &OwnBasket,
    demands: &Demands,
) -> Result<(), TooLarge> {
    let meanings = Meanings::new(builder, own, demands);
    let (mut helpers, mut sides) = (logic::Helpers::default(), FxHashMap::default());
    let mut size = 0;
    for expanded @ ExpandedRule { index, rule, left_sides } in &demands.rules {
        let mut comparisons = Vec::new();
        for (comparison, left) in rule.comparisons.iter().zip(left_sides) {
            let (constant, left) = match sides.entry(left) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    let Wide { constant, terms } = meanings.sum(left);
                    size += terms.len();
                    builder.check_length(size)?;
                    new.insert((constant, Rc::new(Side::new(narrowed(terms, rule.name())?))))
                }
            };
            let constant = narrow(i128::from(comparison.constant) - *constant, rule.name())?;
            comparisons.push(Comparison {
                left: Rc::clone(left),
                relation: comparison.relation,
                constant,
            });
        }
        if rule.plain().is_none() {
            logic::add(builder, &mut helpers, own.largest, expanded, &comparisons)?;
        } else if let Some(Comparison { left, relation, constant }) = comparisons.pop() {
            builder.add_row(RowRole::Rule(*index, 0), left.terms.clone(), relation, constant);
            builder.check_size(0)?;
        }
    }
    if let Some(goal) = &demands.goal {
        let Wide { constant, terms } = meanings.sum(goal);
        let model = &mut builder.model;
        model.columns.iter_mut().for_each(|column| column.cost = 0);
        for (column, coefficient) in narrowed(terms, "goal")? {
            model.columns[column].cost = coefficient;
        }
        model.objective_constant = constant;
        // Both are about the price.
        model.subtotal = None;
        model.caps.price_beyond = model.caps.price_beyond.map(|_| i64::MIN);
    }
    Ok(())
}

/// It leaves room to add a big-M.
fn narrow(number: i128, rule: &str) -> Result<i64, TooLarge> {
    const LARGEST: i128 = 3 << 61;
    if number.abs() < LARGEST {
        Ok(number as i64)
    } else {
        Err(TooLarge::Coefficient { rule: rule.to_owned() })
    }
}

fn narrowed(terms: Vec<(usize, i128)>, rule: &str) -> Result<Terms, TooLarge> {
    terms
        .into_iter()
        .map(|(column, coefficient)| Ok((column, narrow(coefficient, rule)?)))
        .collect()
}
