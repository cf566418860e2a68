//! From rules and goals as they were written to checked ones. `every` gives one for each name.

use std::sync::Arc;

use super::checked_rule::rule_number;
use super::namespace::Meaning;
use super::rule::Sides;
use super::term::{Kind, Name, Reference};
use super::{
    CheckedExpression, CheckedGoal, CheckedRule, Comparison, Expression, Formula, Goal, Namespace,
    Rule, Wording, limits,
};
use crate::error::Fault;
use crate::text::quoted;

impl Expression {
    /// Its terms, without the constant.
    fn resolve(&self, namespace: &Namespace) -> Result<CheckedExpression, Fault> {
        if self.has_overflowed {
            return Err(Fault::limit("overflow: a number is beyond the limit of 10^18 in a rule"));
        }
        let (mut terms, mut sums) = (Vec::new(), Vec::new());
        for (term, coefficient) in &self.terms {
            match namespace.resolve(term)? {
                Meaning::One(quantity) => terms.push((quantity, *coefficient)),
                Meaning::Sum(sum) => sums.push((sum, *coefficient)),
            }
        }
        let checked = CheckedExpression::new(terms, sums)?;
        namespace.check(&checked)?;
        Ok(checked)
    }
}

impl Rule {
    /// One checked rule, or one for each name under `every`.
    pub(super) fn resolve(
        &self,
        wording: Wording,
        namespace: &Namespace,
    ) -> Result<Vec<CheckedRule>, Fault> {
        limits::NESTING.check(self.depth, "this rule's nesting")?;
        if self.has_an_inner_every {
            return Err(Fault::new("`every` must stand at the start of a rule"));
        }
        let wording = Arc::new(wording);
        if self.is_repeated {
            return instances(&self.formula, &wording, namespace);
        }
        Ok(vec![self.formula.resolve(&wording, namespace)?])
    }
}

impl Goal {
    pub(super) fn resolve(
        &self,
        wording: Wording,
        namespace: &Namespace,
    ) -> Result<CheckedGoal, Fault> {
        if self.sum.as_constant().is_some() {
            return Err(Fault::new("this goal has no term, so every plan is as good"));
        }
        let sign = if self.is_maximized { -1 } else { 1 };
        let loss = self.sum.clone().scaled(sign).resolve(namespace)?;
        let constant = rule_number(self.sum.constant, "overflow: the constant")?;
        Ok(CheckedGoal { wording: wording.into(), loss, constant, is_maximized: self.is_maximized })
    }
}

impl Formula<Sides> {
    fn resolve(&self, wording: &Arc<Wording>, namespace: &Namespace) -> Result<CheckedRule, Fault> {
        let mut comparisons = Vec::new();
        let formula = self.try_map(&mut |Sides { left, relation, right }| {
            let difference = left.clone() - right.clone();
            let left = difference.resolve(namespace)?;
            let constant =
                rule_number(difference.constant.saturating_neg(), "overflow: the constant")?;
            comparisons.push(Comparison { left, relation: *relation, constant });
            Ok::<_, Fault>(comparisons.len() - 1)
        })?;
        Ok(CheckedRule { wording: Arc::clone(wording), instance_name: None, comparisons, formula })
    }
}

fn instances(
    formula: &Formula<Sides>,
    wording: &Arc<Wording>,
    namespace: &Namespace,
) -> Result<Vec<CheckedRule>, Fault> {
    let patterns = patterns(formula, namespace)?;
    let (pattern, kind) = patterns[0];
    let is_of_one_kind = patterns.iter().all(|(_, other)| other.is_like(kind));
    let names = namespace.names_matching(pattern, kind, is_of_one_kind)?;
    namespace.count_instances(names.len(), wording.text.len())?;
    let instance = |name: &str| {
        let rename = |term: &Reference| {
            let Reference::Of(form, _) = term else { return term.clone() };
            let names = term.names().map(|(own, kind)| match is_a_pattern(own, kind, namespace) {
                true => Name::Text(name.to_owned()),
                false => own.clone(),
            });
            Reference::Of(form, names.collect())
        };
        let renamed = |sum: &Expression| {
            let terms = sum.terms.iter().map(|(term, coefficient)| (rename(term), *coefficient));
            Expression { terms: terms.collect(), ..*sum }
        };
        let formula = formula.try_map(&mut |Sides { left, relation, right }| {
            Ok::<_, Fault>(Sides {
                left: renamed(left),
                relation: *relation,
                right: renamed(right),
            })
        })?;
        let instance_name = match &wording.label {
            Some(label) => format!("{label}/{name}"),
            None => formula.to_string(),
        };
        Ok(CheckedRule {
            instance_name: Some(instance_name),
            ..formula.resolve(wording, namespace)?
        })
    };
    names.into_iter().map(instance).collect()
}

/// One or more, which are all spelled the same.
fn patterns<'a>(
    formula: &'a Formula<Sides>,
    namespace: &Namespace,
) -> Result<Vec<(&'a Name, Kind)>, Fault> {
    let mut patterns = Vec::new();
    formula.for_each(true, &mut |Sides { left, right, .. }, _| {
        let names = left.terms.iter().chain(&right.terms).flat_map(|(term, _)| term.names());
        patterns.extend(names.filter(|&(name, kind)| is_a_pattern(name, kind, namespace)));
    });
    let (first, _) = *patterns.first().ok_or_else(|| {
        Fault::new("`every` needs a pattern, and this rule has none")
            .help("write a name with `*`, as in `every offer[*] <= 1`")
    })?;
    match patterns.iter().find(|(other, _)| other.text() != first.text()) {
        None => Ok(patterns),
        Some((other, _)) => {
            let (first, other) = (quoted(first.text()), quoted(other.text()));
            let fault = Fault::ambiguous(format!("`every` could stand for {first} or for {other}"));
            Err(fault.help(
                "all its patterns must be the same; for a sum, declare a variable that equals it",
            ))
        }
    }
}

fn is_a_pattern(name: &Name, kind: Kind, namespace: &Namespace) -> bool {
    *name == Name::All || namespace.is_a_pattern(name.text(), kind)
}
