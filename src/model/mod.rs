//! The integer linear program as plain integer data, and the way from its values to a plan.
//!
//! Start with [`core`], which is the contest's model. [`build`] lists what each feature adds to it.

mod build;
mod builder;
mod conditions;
mod core;
mod demands;
mod discounts;
mod extra_items;
mod formulation;
mod hand_out;
mod linear;
mod meanings;
mod names;
mod notation;
mod offers;
mod own_basket;
mod roles;
mod rounding;
mod rules;
mod scope;
mod sellers;
mod variables;

use std::sync::OnceLock;

pub(crate) use build::{formulate, presolve_rules};
pub(crate) use builder::{Purpose, TooLarge};
pub(crate) use formulation::{Caps, Choices, Column, Definition, Formulation};
pub use hand_out::{GoodLpModel, VariableMap};
pub(crate) use meanings::meaning;
pub(crate) use names::ModelNames;
pub(crate) use notation::{Notation, Symbol};
pub(crate) use roles::{ColumnRole, Owner, RowRole};

use crate::shop::{CheckedGoal, CheckedRule, Instance, Plan, Relation, Violation, verify};

/// How far from a whole number another solver's value may be: the loosest of their defaults.
const INTEGER_TOLERANCE: f64 = 1e-5;

/// An instance's integer linear program as formulated, before any presolve.
///
/// It minimises the cost over integer variables that run from 0 to an upper bound. If the first
/// [`Goal`](crate::Goal) is another, it minimises that, negated for `maximize` and without its constant.
///
/// ```
/// let instance = shopilp::Instance::parse("2\n7 3 2\n8 2 5\n1\n1 7 3 5\n")?;
/// let model = instance.model();
/// let names: Vec<&str> = model.variables().map(|variable| variable.name).collect();
/// assert_eq!(names, ["offer_1", "single_7", "single_8"]);
/// let row = model.rows().next().unwrap();
/// assert_eq!((row.name, row.terms, row.lower), ("product_7", &[(0, 3), (1, 1)][..], Some(3)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Model<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) rules: Vec<&'a CheckedRule>,
    pub(crate) formulation: Formulation,
    names: OnceLock<ModelNames>,
}

/// An integer variable of a [`Model`], from 0 to `upper`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct ModelVariable<'a> {
    /// Its name in exports, such as `offer_2`.
    pub name: &'a str,
    /// Its coefficient in the objective, in minor units.
    pub cost: i64,
    /// Its upper bound.
    pub upper: i64,
}

/// A linear constraint of a [`Model`]. An equality has both bounds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct ModelRow<'a> {
    /// Its name in exports, such as `product_7`.
    pub name: &'a str,
    /// Positions in [`Model::variables`], with their coefficients.
    pub terms: &'a [(usize, i64)],
    /// The least that the terms may add up to.
    pub lower: Option<i64>,
    /// The most that they may add up to.
    pub upper: Option<i64>,
}

impl Instance {
    /// The integer linear program, with the rules added so far. It is built however large it is;
    /// [`Instance::try_model`] keeps to the limit. Where that would report a rule that the data don't
    /// fit, this model has no solution.
    pub fn model(&self) -> Model<'_> {
        let rules = self.all_rules();
        let formulation = build::formulate_unlimited(self, &rules);
        Model { instance: self, rules, formulation, names: OnceLock::new() }
    }

    /// An exported model, unless that is beyond the limit on a model's size.
    pub(crate) fn limited_model(&self, purpose: Purpose) -> Result<Model<'_>, TooLarge> {
        self.model_for(self.all_rules(), self.leading_goal(), purpose)
    }

    /// The same for other rules, and with this goal in place of the cost.
    pub(crate) fn model_for<'a>(
        &'a self,
        rules: Vec<&'a CheckedRule>,
        goal: Option<&CheckedGoal>,
        purpose: Purpose,
    ) -> Result<Model<'a>, TooLarge> {
        let formulation = formulate(self, &rules, goal, purpose)?;
        Ok(Model { instance: self, rules, formulation, names: OnceLock::new() })
    }
}

impl Model<'_> {
    /// The variables, in the order of exports.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = ModelVariable<'_>> {
        let columns = self.formulation.columns.iter().zip(&self.names().columns);
        columns.map(|(column, name)| ModelVariable { name, cost: column.cost, upper: column.upper })
    }

    /// The constraints, in the order of exports.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = ModelRow<'_>> {
        self.formulation.rows.iter().zip(&self.names().rows).map(|(row, name)| ModelRow {
            name,
            terms: &row.terms,
            lower: (row.relation != Relation::AtMost).then_some(row.constant),
            upper: (row.relation != Relation::AtLeast).then_some(row.constant),
        })
    }

    pub(crate) fn names(&self) -> &ModelNames {
        self.names.get_or_init(|| ModelNames::new(self.instance, &self.rules, &self.formulation))
    }

    /// Rounds another solver's values, and checks them.
    pub(crate) fn plan_from(&self, values: &[f64]) -> Result<Plan, Violation> {
        let mut whole = Vec::with_capacity(values.len());
        for (&value, variable) in values.iter().zip(self.variables()) {
            if !value.is_finite() || (value - value.round()).abs() > INTEGER_TOLERANCE {
                let message = format!("`{}` is {value}, not a whole number", variable.name);
                return Err(Violation::Value(message));
            }
            whole.push(value.round() as i64);
        }
        self.plan_from_whole(&whole)
    }

    /// Checks values against the model and then the input.
    pub(crate) fn plan_from_whole(&self, whole: &[i64]) -> Result<Plan, Violation> {
        for (row, name) in self.formulation.rows.iter().zip(&self.names().rows) {
            let total = row.total(whole);
            if !row.relation.holds(total, row.constant.into()) {
                let (symbol, constant) = (row.relation.symbol(), row.constant);
                let message = format!(
                    "the row `{name}` is broken: it needs {symbol} {constant}, and has {total}"
                );
                return Err(match row.role {
                    RowRole::Rule(rule, _) => {
                        let rule = crate::text::quoted(self.rules[rule].name());
                        Violation::Rule(format!("{message} (the rule {rule})"))
                    }
                    _ => Violation::Row(message),
                });
            }
        }
        for (&value, ModelVariable { name, upper, .. }) in whole.iter().zip(self.variables()) {
            if !(0..=upper).contains(&value) {
                let message = format!("`{name}` is {value}, outside its bounds 0 to {upper}");
                return Err(Violation::Value(message));
            }
        }
        verify(self.instance, &self.rules, &self.formulation.choices(whole).purchase())
    }
}
