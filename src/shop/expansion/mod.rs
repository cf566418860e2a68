//! From a rule or a goal as it was written to checked ones, by way of the data.
//!
//! `domains` finds what each loop goes through, which gives the size of the work. For each instance,
//! `conditions` and `values` then put the data in, and `affine` scales the result to whole numbers.

mod affine;
mod conditions;
mod data;
mod domains;
mod expander;
mod values;

use std::sync::Arc;

use self::domains::Domains;
use self::expander::{Bound, Expander, Halt, Truth};
use super::checked_goal::Checked;
use super::checked_rule::Part;
use super::decimal::Decimal;
use super::term::in_brackets;
use super::tree::{Body, Expression, Purpose, Sides, Tree};
use super::{CheckedGoal, CheckedRule, Formula, Namespace, Wording, limits};
use crate::error::Fault;
use crate::stop::Stop;

/// An expansion of up to this many steps takes about a tenth of a second, and needs no stop.
const QUICK: u128 = 1_000_000;

pub(super) struct Expansion {
    pub checked: Checked,
    /// What may not mean what it looks like.
    pub notes: Vec<Fault>,
}

impl Tree {
    /// Fails if its expansion would be beyond the limit. Otherwise it says whether that is quick.
    /// Without a basket, a loop over products counts as empty.
    pub(super) fn is_quick(&self, namespace: &Namespace) -> Result<bool, Fault> {
        let steps = Domains::new(self, namespace)?.steps;
        limits::EXPANSION.check(steps, "expanding this rule").map(|_| steps <= QUICK)
    }

    /// `None` if it was stopped.
    pub(super) fn expand(
        &self,
        wording: &Arc<Wording>,
        namespace: &Namespace,
        stop: &Stop,
    ) -> Result<Option<Expansion>, Fault> {
        self.attributes.iter().try_for_each(|attribute| namespace.check_attribute(attribute))?;
        let domains = Domains::new(self, namespace)?;
        namespace.count_steps(domains.steps)?;
        let mut expander = Expander::new(self, wording, namespace, domains, stop);
        let checked = match &self.body {
            Body::Value(sum) => expander.goal(sum).map(Checked::Goal),
            Body::Condition(formula) => expander.rules(formula).map(Checked::Rules),
        };
        match checked.map_err(|halt| expander.for_good(halt)) {
            Ok(checked) => Ok(Some(Expansion { checked, notes: expander.notes() })),
            Err(Halt::Fault(fault)) => Err(fault),
            Err(Halt::Stopped | Halt::Empty(..)) => Ok(None),
        }
    }
}

impl<'a> Expander<'a> {
    fn goal(&mut self, sum: &'a Expression) -> Result<CheckedGoal, Halt<'a>> {
        let (content, is_maximized) = (sum.content(), self.tree.purpose == Purpose::Maximize);
        if !content.has_terms {
            return Err(Fault::new("this goal has no term, so every plan is as good").into());
        }
        let value = self.value(sum)?;
        let is_in_the_shops_units = self.tree.is_in_the_shops_units;
        let of_money = if content.is_money && is_in_the_shops_units {
            self.namespace.shop.decimals()
        } else {
            0
        };
        let (decimals, sign) = (value.places().max(of_money), if is_maximized { -1 } else { 1 });
        let scale = Decimal::ten_to_the(decimals) * i128::from(sign).into();
        let Part { sum: loss, constant } = value.checked(scale, self.namespace)?;
        Ok(CheckedGoal {
            wording: Arc::clone(self.wording),
            loss,
            constant: sign * constant,
            is_maximized,
            decimals: (is_in_the_shops_units || !content.is_money).then_some(decimals),
        })
    }

    /// One for each instance, but for those that the data alone make true.
    fn rules(&mut self, formula: &'a Formula<Sides>) -> Result<Vec<CheckedRule>, Halt<'a>> {
        let (tree, mut instances) = (self.tree, Vec::<Vec<Bound>>::new());
        let is_repeated = !tree.loops.is_empty() || tree.purpose == Purpose::Every;
        let text = match tree.body_text.as_str() {
            "" if is_repeated => &formula.to_string(),
            text => text,
        };
        for at in 0..self.domains.every.as_ref().map_or(1, |(names, _)| names.len()) {
            self.bound[0].at = at;
            self.for_each_instance(&tree.loops, &mut |this| {
                instances.push(this.bound.clone());
                Ok(if is_repeated { this.namespace.count_an_instance(text.len()) } else { Ok(()) }?)
            })?;
        }
        let mut rules = Vec::with_capacity(instances.len());
        for instance in instances {
            self.bound = instance;
            let rule = match self.rule(formula, tree.is_in_the_shops_units)? {
                Truth::Known(true) => continue,
                Truth::Known(false) => {
                    CheckedRule { wording: Arc::clone(self.wording), ..CheckedRule::impossible() }
                }
                Truth::Open(rule) => rule,
            };
            rules.push(CheckedRule {
                instance_name: is_repeated.then(|| self.instance_name(text)),
                ..rule
            });
        }
        Ok(rules)
    }

    /// Its label with each index's name, or else its text with those in the brackets.
    fn instance_name(&self, text: &str) -> String {
        let every = self
            .domains
            .every
            .iter()
            .map(|(names, pattern)| (*pattern, names[self.bound[0].at].to_owned()));
        let loops = self.tree.loops.iter().zip(&self.bound[1..]);
        let indices = every.chain(
            loops.map(|(each, bound)| (&*each.index, self.namespace.name_of(each.owner, bound.at))),
        );
        if let Some(label) = &self.wording.label {
            return indices.fold(label.clone(), |label, (_, name)| format!("{label}/{name}"));
        }
        indices.fold(text.to_owned(), |text, (index, name)| match in_brackets(index) {
            index if text.contains(&index) => text.replace(&index, &in_brackets(&name)),
            _ => format!("{text} for {index} = {name}"),
        })
    }
}
