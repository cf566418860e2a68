//! Lazy rules: a long rule, one on a total, or one with logic stays out of the model until a plan
//! breaks such a rule.
//!
//! Its rows can join components, keep the singles from becoming slack and switch the paths off, even
//! where every good plan meets it. So a solve begins without it. The least loss under some of the
//! rules is a bound on that under all, and is the same if its plan meets the others too.

use std::cell::{Cell, RefCell};

use super::search::{Found, Task, recheck, search};
use super::{SolveError, subtotal};
use crate::model::Choices;
use crate::shop::{CheckedRule, Comparison, Quantity};
use crate::solver::{Log, Request};

/// After so many attempts, all the rules come in.
const MOST_ATTEMPTS: usize = 2;
/// A rule with more terms is lazy.
const MOST_LIGHT_TERMS: usize = 8;

/// The least loss under all the rules.
pub(super) fn solve(task: Task, request: &Request) -> Result<Found, SolveError> {
    // shopilp asks its own questions only where they bind.
    let is_eager =
        |rule: &&CheckedRule| rule.wording.text.is_empty() || rule.plain().is_some_and(is_light);
    let mut is_in: Vec<bool> = task.rules.iter().map(is_eager).collect();
    let (mut log, mut known_bound) = (Log::default(), None);
    let mut found = None;
    for _ in 0..MOST_ATTEMPTS {
        if !is_in.contains(&false) || (request.stop.is_due() && known_bound.is_some()) {
            break;
        }
        let attempt =
            Attempt { task, is_in: &is_in, is_broken: RefCell::new(vec![false; is_in.len()]) };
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
        known_bound = known_bound.max(relaxed.bound);
        // Once the structure is spoiled, only the rules on a total are worth another attempt.
        for ((is_in, is_broken), rule) in is_in.iter_mut().zip(is_broken).zip(task.rules) {
            *is_in |= is_broken || !rule.has_a_total();
        }
    }
    let mut found = found.map_or_else(|| search(task, request), Ok)?;
    found.log.absorb(&log);
    if !found.is_proven {
        found.bound = found.bound.max(known_bound);
    }
    Ok(found)
}

/// Whether its row costs less than a second solve might: it is a bound on one variable, or a short
/// row that leaves the singles as slack.
fn is_light(Comparison { left, .. }: &Comparison) -> bool {
    let is_heavy = |&(quantity, _): &(Quantity, i64)| match quantity {
        Quantity::AllOffers | Quantity::AllUsed | Quantity::AllSingles => true,
        Quantity::Single(_) => left.terms.len() > 1,
        _ => quantity.is_a_total(),
    };
    left.sums.is_empty() && left.terms.len() <= MOST_LIGHT_TERMS && !left.terms.iter().any(is_heavy)
}

/// A solve under some of the rules.
struct Attempt<'a> {
    task: Task<'a>,
    is_in: &'a [bool],
    /// The rules that should have been in.
    is_broken: RefCell<Vec<bool>>,
}

impl Attempt<'_> {
    /// What it finds holds under all the rules, unless it has marked some as broken.
    fn solve(&self, request: &Request) -> Result<Found, SolveError> {
        let (stop, is_valid) = (request.stop.for_an_attempt(), Cell::new(false));
        // Without the rule it may be a long search, and for nothing. But while the price falls, a
        // total that is too high now says nothing of the optimum's.
        let watch = |choices: Choices| {
            let Some(mut is_broken) = self.broken_by(&choices) else { return };
            is_valid.set(!is_broken.contains(&true));
            for (is_broken, rule) in is_broken.iter_mut().zip(self.task.rules) {
                *is_broken &= self.task.goal.is_some()
                    || !rule.has_a_total()
                    || rule.may_need_a_higher_total();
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

        let present = self.task.rules.iter().zip(self.is_in).filter(|(_, is_in)| **is_in);
        let present: Vec<&CheckedRule> = present.map(|(rule, _)| *rule).collect();
        let relaxed = Task { rules: &present, ..self.task };
        let solved = subtotal::solve(relaxed, &request, Some(&watch))?;
        let is_broken = solved.choices.as_ref().and_then(|choices| self.broken_by(choices));
        self.mark(&is_broken.unwrap_or_default());
        let is_final = !self.is_broken.borrow().contains(&true);
        recheck(if is_final { self.task } else { relaxed }, request.aim, solved)
    }

    /// For each rule, whether the choices break it or have totals too large to tell. `None` if they
    /// are no plan, even without rules.
    fn broken_by(&self, choices: &Choices) -> Option<Vec<bool>> {
        let checked = Task { rules: &[], ..self.task }.check(choices.purchase()).ok()?;
        let values = checked.values(self.task.instance);
        Some(self.task.rules.iter().map(|rule| values.meet(rule) != Ok(true)).collect())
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
