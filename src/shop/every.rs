//! `every`: one rule for each name that a pattern matches.

use std::sync::Arc;

use super::rule::Sides;
use super::term::Named;
use super::{CheckedRule, Expression, Formula, Namespace, Wording};
use crate::error::Fault;
use crate::text::quoted;

pub(super) fn instances(
    formula: &Formula<Sides>,
    wording: &Arc<Wording>,
    namespace: &Namespace,
) -> Result<Vec<CheckedRule>, Fault> {
    let patterns = patterns(formula, namespace)?;
    let is_of_one_kind = patterns.iter().all(|other| other.kind.is_like(patterns[0].kind));
    let names = namespace.names_matching(patterns[0], is_of_one_kind)?;
    namespace.count_instances(names.len(), wording.text.len())?;
    let instance = |name: &str| {
        let rename = |named: Named| {
            if namespace.is_a_pattern(named) { name.to_owned() } else { named.name.to_owned() }
        };
        let renamed = |sum: &Expression| {
            let terms =
                sum.terms.iter().map(|(term, coefficient)| (term.renamed(rename), *coefficient));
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
) -> Result<Vec<Named<'a>>, Fault> {
    let mut patterns = Vec::new();
    formula.for_each(true, &mut |Sides { left, right, .. }, _| {
        let names = left.terms.iter().chain(&right.terms).flat_map(|(term, _)| term.names());
        patterns.extend(names.filter(|&named| namespace.is_a_pattern(named)));
    });
    let first = *patterns.first().ok_or_else(|| {
        Fault::new("`every` needs a pattern, and this rule has none")
            .help("write a name with `*`, as in `every offer[*] <= 1`")
    })?;
    match patterns.iter().find(|other| other.name != first.name) {
        None => Ok(patterns),
        Some(other) => {
            let (first, other) = (quoted(first.name), quoted(other.name));
            let fault = Fault::ambiguous(format!("`every` could stand for {first} or for {other}"));
            Err(fault.help(
                "all its patterns must be the same; for a sum, declare a variable that equals it",
            ))
        }
    }
}
