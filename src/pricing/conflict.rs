//! Shrinking rules that no plan meets to a set in which every rule matters, and finding the
//! variables whose bounds matter to that set.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::subtotal::solve_and_recheck;
use super::task::Task;
use super::{ClashingRule, Conflict, SolveError};
use crate::shop::{CheckedRule, Instance, Location, Quantity};
use crate::solver::Request;

/// There must be no plan under `rules`.
pub(super) fn minimise(
    instance: &Instance,
    rules: &[&CheckedRule],
    request: &Request,
) -> Result<Conflict, SolveError> {
    let rules = shrink(rules.to_vec(), 1, |rest| has_plan(instance, rest, request))?;
    let named = variables_that_may_matter(instance, &rules.kept);
    let variables = shrink(named.clone(), 0, |bounded| {
        let mut looser = instance.clone();
        for &variable in named.iter().filter(|variable| bounded.binary_search(variable).is_err()) {
            Arc::make_mut(&mut looser.variables).lift_the_bounds_of(variable);
        }
        has_plan(&looser, &rules.kept, request)
    })?;

    let declarations = variables.kept.iter().map(|&at| {
        let variable = &instance.variables[at];
        let text = variable.range_as_text();
        clashing(&text, &text, variable.location.as_ref())
    });
    let clashing_rules = rules
        .kept
        .iter()
        .map(|rule| clashing(rule.name(), &rule.wording.text, rule.wording.location.as_ref()));
    Ok(Conflict {
        rules: declarations.chain(clashing_rules).collect(),
        is_minimal: rules.is_minimal && variables.is_minimal,
    })
}

struct Shrunk<T> {
    kept: Vec<T>,
    is_minimal: bool,
}

/// Drops runs of items, halving their length down to one, as long as the rest still leave no plan.
/// At least the `fewest` are known to be needed for that.
fn shrink<T: Copy>(
    mut kept: Vec<T>,
    fewest: usize,
    has_plan: impl Fn(&[T]) -> Result<Option<bool>, SolveError>,
) -> Result<Shrunk<T>, SolveError> {
    let mut run = kept.len() * if fewest == 0 { 2 } else { 1 };
    while run > 1 {
        run = run.div_ceil(2);
        let mut start = 0;
        while start < kept.len() {
            let rest = [&kept[..start], &kept[kept.len().min(start + run)..]].concat();
            match has_plan(&rest)? {
                Some(true) => start += run,
                Some(false) => kept = rest,
                None => return Ok(Shrunk { is_minimal: kept.len() == fewest, kept }),
            }
        }
    }
    Ok(Shrunk { kept, is_minimal: true })
}

/// Those that the rules name, or whose cost they see.
fn variables_that_may_matter(instance: &Instance, rules: &[&CheckedRule]) -> Vec<usize> {
    let comparisons = rules.iter().flat_map(|rule| &rule.comparisons);
    let named: BTreeSet<Quantity> =
        comparisons.flat_map(|comparison| comparison.left.kinds()).map(|term| term.0).collect();
    let matters = |&at: &usize| {
        named.contains(&Quantity::Variable(at))
            || (instance.variables[at].cost > 0 && named.contains(&Quantity::Cost))
    };
    (0..instance.variables.len()).filter(matters).collect()
}

/// `None` if time runs out.
fn has_plan(
    instance: &Instance,
    rules: &[&CheckedRule],
    request: &Request,
) -> Result<Option<bool>, SolveError> {
    if request.stop.is_due() {
        return Ok(None);
    }
    match solve_and_recheck(Task::lowest_price(instance, rules), request) {
        Ok(found) => Ok((found.best.is_some() || found.is_proven).then_some(found.best.is_some())),
        // What keeps the numbers within bounds stays in the set.
        Err(error) if error.is_beyond_a_limit() => Ok(Some(true)),
        Err(other) => Err(other),
    }
}

fn clashing(name: &str, text: &str, location: Option<&Location>) -> ClashingRule {
    ClashingRule {
        name: name.to_owned(),
        text: text.to_owned(),
        file: location.map(|place| place.file.clone()),
        line: location.map(|place| place.line),
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::solver::Aim;
    use crate::stop::Stop;

    #[test]
    fn out_of_time_the_set_still_clashes_but_is_not_called_minimal() {
        let mut sample = Instance::sample();
        sample.add_rule_text("offer[1] <= 1\ncost <= 13").unwrap();
        let stop = Stop::new(Some(Duration::ZERO), None);
        let request = Request::new(Aim::AnyPlan, &stop);
        let conflict = minimise(&sample, &sample.all_rules(), &request).unwrap();
        assert_eq!((conflict.rules.len(), conflict.is_minimal), (2, false));
    }
}
