//! Lazy rules: a long rule, or one on a total, stays out of the model until a plan breaks such a rule.
//!
//! Its row can join components, keep the singles from becoming slack and switch the paths off, even
//! where every good plan meets it. So a solve begins without it. The lowest price under some of the
//! rules is a bound on that under all, and is the same if its plan meets the others too.

use std::cell::{Cell, RefCell};

use super::search::{Found, recheck, search};
use super::{SolveError, subtotal};
use crate::model::Choices;
use crate::shop::verify::are_broken;
use crate::shop::{CheckedRule, Instance, Quantity, verify};
use crate::solver::{Log, Request};

/// After so many attempts, all the rules come in.
const MOST_ATTEMPTS: usize = 2;
/// A rule with more terms is lazy.
const MOST_LIGHT_TERMS: usize = 8;

/// The lowest price under all the rules.
pub(super) fn solve(
    instance: &Instance,
    rules: &[&CheckedRule],
    request: &Request,
) -> Result<Found, SolveError> {
    let mut is_in: Vec<bool> = rules.iter().map(|rule| is_light(rule)).collect();
    let (mut log, mut known_bound) = (Log::default(), 0);
    let mut found = None;
    for _ in 0..MOST_ATTEMPTS {
        if !is_in.contains(&false) || (request.stop.is_due() && known_bound > 0) {
            break;
        }
        let attempt = Attempt {
            instance,
            rules,
            is_in: &is_in,
            is_broken: RefCell::new(vec![false; rules.len()]),
        };
        let relaxed = match attempt.solve(request) {
            // A rule may be all that keeps the numbers within bounds.
            Err(SolveError::Overflow) => break,
            other => other?,
        };
        let is_broken = attempt.is_broken.into_inner();
        if !is_broken.contains(&true) {
            found = Some(relaxed);
            break;
        }
        log.absorb(&relaxed.log);
        known_bound = known_bound.max(relaxed.bound.unwrap_or(0));
        // Once the structure is spoiled, only the rules on a total are worth another attempt.
        for ((is_in, is_broken), rule) in is_in.iter_mut().zip(is_broken).zip(rules) {
            *is_in |= is_broken || !rule.has_a_total();
        }
    }
    let mut found = found.map_or_else(|| search(instance, rules, request), Ok)?;
    found.log.absorb(&log);
    if !found.is_proven {
        found.bound = found.bound.max(Some(known_bound));
    }
    Ok(found)
}

/// Whether the rule's row costs less than a second solve might: it is a bound on one variable, or
/// a short row that leaves the singles as slack.
fn is_light(rule: &CheckedRule) -> bool {
    let is_heavy = |&(quantity, _): &(Quantity, i64)| match quantity {
        Quantity::AllOffers | Quantity::AllUsed | Quantity::AllSingles => true,
        Quantity::Single(_) => rule.terms.len() > 1,
        _ => quantity.is_a_total(),
    };
    rule.sums.is_empty() && rule.terms.len() <= MOST_LIGHT_TERMS && !rule.terms.iter().any(is_heavy)
}

/// A solve under some of the rules.
struct Attempt<'a> {
    instance: &'a Instance,
    rules: &'a [&'a CheckedRule],
    is_in: &'a [bool],
    /// The rules that should have been in.
    is_broken: RefCell<Vec<bool>>,
}

impl Attempt<'_> {
    /// What it finds holds under all the rules, unless it has marked some as broken.
    fn solve(&self, request: &Request) -> Result<Found, SolveError> {
        let (stop, is_valid) = (request.stop.for_an_attempt(), Cell::new(false));
        // Without the rule it may be a long search, and for nothing. But a total that is too high
        // now says nothing of the optimum's.
        let watch = |choices: Choices| {
            let Some(mut is_broken) = self.broken_by(&choices) else { return };
            is_valid.set(!is_broken.contains(&true));
            for (is_broken, rule) in is_broken.iter_mut().zip(self.rules) {
                *is_broken &= !rule.has_a_total() || rule.may_need_a_higher_total();
            }
            if self.mark(&is_broken) {
                stop.give_up();
            }
        };
        let report = |best: Option<i128>, bound| {
            request.report.inspect(|report| report(best.filter(|_| is_valid.get()), bound));
        };
        let request =
            Request { stop: &stop, report: request.report.map(|_| &report as _), ..*request };

        let present = self.rules.iter().zip(self.is_in).filter(|(_, is_in)| **is_in);
        let present: Vec<&CheckedRule> = present.map(|(rule, _)| *rule).collect();
        let solved = subtotal::solve(self.instance, &present, &request, Some(&watch))?;
        let is_broken = solved.choices.as_ref().and_then(|choices| self.broken_by(choices));
        self.mark(&is_broken.unwrap_or_default());
        let is_final = !self.is_broken.borrow().contains(&true);
        recheck(self.instance, if is_final { self.rules } else { &present }, request.aim, solved)
    }

    /// `None` if the choices are no plan, even without rules.
    fn broken_by(&self, choices: &Choices) -> Option<Vec<bool>> {
        let purchase = choices.purchase();
        let plan = verify(self.instance, &[], &purchase).ok()?;
        Some(are_broken(self.instance, self.rules, &purchase, &plan))
    }

    /// Marks those that are not in. True if there are any.
    fn mark(&self, is_broken: &[bool]) -> bool {
        let mut marks = self.is_broken.borrow_mut();
        for (rule, &is_broken) in is_broken.iter().enumerate() {
            marks[rule] |= is_broken && !self.is_in[rule];
        }
        marks.contains(&true)
    }
}
