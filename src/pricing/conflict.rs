//! Shrinking rules that no plan meets to a set in which every rule matters.

use super::search::{Task, search};
use super::{ClashingRule, Conflict, SolveError};
use crate::shop::{CheckedRule, Instance};
use crate::solver::Request;

/// Drops runs of rules, halving their length down to one, as long as the rest still clash.
pub(super) fn minimise(
    instance: &Instance,
    rules: &[&CheckedRule],
    request: &Request,
) -> Result<Conflict, SolveError> {
    let (mut kept, mut run) = (rules.to_vec(), rules.len());
    while run > 1 {
        run = run.div_ceil(2);
        let mut start = 0;
        while start < kept.len() {
            let rest = [&kept[..start], &kept[kept.len().min(start + run)..]].concat();
            match has_plan(instance, &rest, request)? {
                Some(true) => start += run,
                Some(false) => kept = rest,
                None => return Ok(describe(&kept, kept.len() == 1)),
            }
        }
    }
    Ok(describe(&kept, true))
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
    match search(Task::lowest_price(instance, rules), request) {
        Ok(found) => Ok((found.best.is_some() || found.is_proven).then_some(found.best.is_some())),
        Err(SolveError::Overflow) => Ok(Some(true)),
        Err(other) => Err(other),
    }
}

fn describe(rules: &[&CheckedRule], is_minimal: bool) -> Conflict {
    let clashing = rules.iter().map(|rule| ClashingRule {
        name: rule.name().to_owned(),
        text: rule.wording.text.clone(),
        file: rule.wording.location.as_ref().map(|place| place.file.clone()),
        line: rule.wording.location.as_ref().map(|place| place.line),
    });
    Conflict { rules: clashing.collect(), is_minimal }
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
