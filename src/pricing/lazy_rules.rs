//! Lazy rules: a long rule, one on a total, or one with logic stays out of the model until a plan
//! breaks it.
//!
//! Take a basket of 300.00 under `cost <= 1000.00`. The rule changes nothing, but its row would join
//! all components. So an *attempt* solves without it. If that plan meets the rule, it is optimal.
//!
//! A rule can also be what makes a shop easy. So what the rules fix is always in the model, and a
//! long attempt is interrupted for short turns with every rule.

use std::cell::{Cell, RefCell};

use super::direct::recheck;
use super::task::{Checked, Found, Task};
use super::{SolveError, subtotal};
use crate::model::{Choices, presolve_rules};
use crate::shop::{CheckedRule, Comparison, Quantity};
use crate::solver::{Log, Request, Work};

/// After so many attempts, all the rules come in.
const MOST_ATTEMPTS: usize = 2;
/// A rule with more terms is lazy.
const MOST_LIGHT_TERMS: usize = 8;
/// An attempt's work before the first turn with every rule.
const FIRST_BUDGET: Work = 200_000;
/// A turn gets one such part of the attempt's work so far, and the next one comes at this many
/// times that work. So the turns add about a third.
const GROWTH: Work = 4;

/// The least loss under all the rules.
pub(super) fn solve(task: Task, request: &Request) -> Result<Found, SolveError> {
    let presolved = presolve_rules(task.instance, task.rules);
    let all = Vec::from_iter(presolved.bounds.iter().chain(presolved.open));
    let solver = LazySolver { task, all: &all, valid: RefCell::default(), log: RefCell::default() };
    let mut is_in = Vec::from_iter(all.iter().map(|rule| is_eager(rule)));
    let mut bound = None;
    for _ in 0..MOST_ATTEMPTS {
        if !is_in.contains(&false) || (request.stop.is_due() && bound.is_some()) {
            break;
        }
        match solver.attempt(&is_in, request) {
            Ok(Ending::Settled(found)) => return Ok(solver.finish(*found, bound)),
            Ok(Ending::Broke { is_broken, bound: own }) => {
                bound = bound.max(own);
                // Once the structure is spoiled, only the rules on a total are worth another attempt.
                for (at, rule) in all.iter().enumerate() {
                    is_in[at] |= is_broken[at] || !rule.has_a_total();
                }
            }
            // A rule may be all that keeps the numbers within bounds.
            Err(SolveError::Overflow) => break,
            Err(error) => return Err(error),
        }
    }
    Ok(solver.finish(solver.with_every_rule(request)?, bound))
}

/// A rule without a text is a bound, or a question of shopilp's own, which is asked only where it binds.
fn is_eager(rule: &CheckedRule) -> bool {
    rule.wording.text.is_empty()
        || rule.plain().is_some_and(|it| is_light(it) || has_only_variables(it))
}

/// Such a rule spoils nothing of the shop's structure.
fn has_only_variables(Comparison { left, .. }: &Comparison) -> bool {
    let is_a_variable = |term: &(Quantity, i64)| matches!(term.0, Quantity::Variable(_));
    left.plain_terms().is_some_and(|terms| terms.iter().all(is_a_variable))
}

/// Whether its row costs less than a second solve might: it is a bound on one variable, or a short
/// row that leaves the singles as slack.
fn is_light(Comparison { left, .. }: &Comparison) -> bool {
    let is_heavy = |&(quantity, _): &(Quantity, i64)| match quantity {
        Quantity::AllOffers | Quantity::AllUsed | Quantity::AllSingles => true,
        Quantity::Single(_) => left.terms.len() > 1,
        _ => quantity.is_a_total(),
    };
    left.plain_terms()
        .is_some_and(|terms| terms.len() <= MOST_LIGHT_TERMS && !terms.iter().any(is_heavy))
}

/// How an attempt ends.
enum Ending {
    /// What it found holds under all the rules.
    Settled(Box<Found>),
    /// Some rules that were left out are needed. The bound holds under all.
    Broke { is_broken: Vec<bool>, bound: Option<i64> },
}

struct LazySolver<'a> {
    /// With the rules as they were given, which each plan is rechecked against.
    task: Task<'a>,
    /// The same rules after their presolve.
    all: &'a [&'a CheckedRule],
    /// The best plan seen so far that meets them.
    valid: RefCell<Option<Checked>>,
    log: RefCell<Log>,
}

impl LazySolver<'_> {
    fn with_every_rule(&self, request: &Request) -> Result<Found, SolveError> {
        let solved = subtotal::solve(Task { rules: self.all, ..self.task }, request, None)?;
        recheck(self.task, request.aim, solved)
    }

    /// Solves under the rules that are in. It gives up as soon as another is sure to be needed.
    fn attempt(&self, is_in: &[bool], request: &Request) -> Result<Ending, SolveError> {
        let stop = request.stop.for_an_attempt();
        let is_broken = RefCell::new(vec![false; is_in.len()]);
        let mark = |rule: usize| is_broken.borrow_mut()[rule] = !is_in[rule];
        let is_needed = || is_broken.borrow().contains(&true);

        let is_valid = Cell::new(false);
        let watch = |choices: Choices| {
            let Some(broken) = self.judge(&choices) else { return };
            is_valid.set(broken.is_empty());
            broken.into_iter().filter(|&rule| !self.may_mend_itself(rule)).for_each(mark);
            if is_needed() {
                stop.give_up();
            }
        };
        let report = |best: Option<i128>, bound| {
            request.report.inspect(|report| report(best.filter(|_| is_valid.get()), bound));
        };
        let (work, budget, proven) = (Cell::new(0), Cell::new(FIRST_BUDGET), RefCell::new(None));
        let meter = |more: Work| {
            work.set(work.get() + more);
            if work.get() >= budget.get() {
                budget.set(GROWTH * work.get());
                proven.replace(self.take_a_turn(work.get() / GROWTH, request));
                proven.borrow().iter().for_each(|_| stop.give_up());
            }
        };

        let present = self.all.iter().zip(is_in).filter(|(_, is_in)| **is_in);
        let present = Vec::from_iter(present.map(|(rule, _)| *rule));
        let relaxed = Task { rules: &present, ..self.task };
        let report = request.report.map(|_| &report as _);
        let metered = Request { stop: &stop, report, meter: Some(&meter), ..*request };
        let solved = subtotal::solve(relaxed, &metered, Some(&watch))?;
        if let Some(found) = proven.take() {
            self.log.borrow_mut().absorb(&solved.log);
            return Ok(Ending::Settled(Box::new(found)));
        }
        solved.choices.iter().filter_map(|choices| self.judge(choices)).flatten().for_each(mark);
        if !is_needed() {
            return Ok(Ending::Settled(Box::new(recheck(self.task, request.aim, solved)?)));
        }
        let Found { bound, log, .. } = recheck(relaxed, request.aim, solved)?;
        self.log.borrow_mut().absorb(&log);
        Ok(Ending::Broke { is_broken: is_broken.take(), bound })
    }

    /// While the price falls, a total that is too high now says nothing of the optimum's.
    fn may_mend_itself(&self, rule: usize) -> bool {
        let rule = self.all[rule];
        self.task.goal.is_none() && rule.has_a_total() && !rule.may_need_a_higher_total()
    }

    /// The answer under every rule, if about this much work proves it.
    fn take_a_turn(&self, budget: Work, request: &Request) -> Option<Found> {
        let (stop, work) = (request.stop.for_an_attempt(), Cell::new(0));
        let meter = |more: Work| {
            work.set(work.get() + more);
            if work.get() >= budget {
                stop.give_up();
            }
        };
        let metered = Request { stop: &stop, report: None, meter: Some(&meter), ..*request };
        // A model that is beyond a limit may never be needed.
        let found = self.with_every_rule(&metered).ok()?;
        if found.is_proven {
            return Some(found);
        }
        self.log.borrow_mut().absorb(&found.log);
        found.best.into_iter().for_each(|best| self.remember(best));
        None
    }

    /// The rules that the choices break, or whose totals are too large to tell. If there are none,
    /// the plan is remembered. `None` if they are no plan, even without rules.
    fn judge(&self, choices: &Choices) -> Option<Vec<usize>> {
        let checked = Task { rules: &[], ..self.task }.check(choices.purchase()).ok()?;
        let values = checked.values(self.task.instance);
        let is_broken = |&rule: &usize| values.meet(self.all[rule]) != Ok(true);
        let broken = Vec::from_iter((0..self.all.len()).filter(is_broken));
        if broken.is_empty() {
            self.remember(checked);
        }
        Some(broken)
    }

    fn remember(&self, plan: Checked) {
        self.valid.replace(self.task.best_of(self.valid.take().into_iter().chain([plan])));
    }

    /// After a stop, the attempts may know a better plan or a higher bound.
    fn finish(&self, mut found: Found, bound: Option<i64>) -> Found {
        found.log.absorb(&self.log.borrow());
        if !found.is_proven {
            let valid = self.valid.take().and_then(|valid| self.task.check(valid.purchase).ok());
            found.best = self.task.best_of(found.best.into_iter().chain(valid));
            found.bound = found.bound.max(bound);
        }
        found
    }
}
