//! The pipeline: formulate, solve, recheck in integers, cross-check.
//!
//! [`direct`] takes the first three steps, and [`conclusion`] the last. Where they are needed, these
//! wrap the direct path, from the outside in: [`next_best`], [`goals`], [`lazy_rules`], [`subtotal`].

mod check;
mod conclusion;
mod conflict;
mod cross_check;
mod direct;
mod extended;
mod fallback;
mod goals;
mod lazy_rules;
mod next_best;
mod options;
mod outcome;
mod shortage;
mod subtotal;
mod task;
mod textbook;
mod top_up;

use std::time::Instant;

pub use check::CheckError;
pub use extended::{ExtendedOutcome, ExtensionError};
pub use options::{Options, OracleMode, Progress};
pub(crate) use outcome::guarded;
pub use outcome::{
    Certification, ClashingRule, Conflict, CrossCheck, Outcome, Phase, Shortage, SolveError, Status,
};

use self::conclusion::Evidence;
use self::cross_check::Checker;
use self::task::{Found, Task};
use crate::error::Diagnostic;
use crate::model::{Choices, Model, Purpose};
use crate::shop::{CheckedRule, Instance};
use crate::solver::{Aim, Request, Summary};
use crate::stop::Stop;

impl Instance {
    /// Finds the lowest price for the basket, or the best plan by its [`Goal`](crate::Goal)s.
    ///
    /// Running out of time and having no plan are [`Status`]es, not errors.
    ///
    /// ```
    /// use shopilp::{CrossCheck, Instance, Options, Status};
    ///
    /// let instance = Instance::parse("2\n7 3 2\n8 2 5\n2\n1 7 3 5\n2 7 1 8 2 10\n")?;
    /// let outcome = instance.solve(&Options::new())?;
    /// assert_eq!((outcome.status, outcome.price()), (Status::Optimal, Some(14)));
    /// assert_eq!(outcome.cross_check, CrossCheck::Agreed);
    /// assert_eq!(outcome.plan.unwrap().offers[0].offer, "2");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn solve(&self, options: &Options) -> Result<Outcome, SolveError> {
        guarded(|| Ok(self.solve_until(options, &options.start_clock())?.0))
    }

    /// Expands the rules and goals that go through the basket's products, or through much data. False
    /// if the options' time limit or cancel flag stopped that.
    ///
    /// Every solve does this first. Call it to have the errors and [`Instance::rule_notes`] earlier.
    pub fn expand_rules(&self, options: &Options) -> Result<bool, Diagnostic> {
        self.expand_until(&options.start_clock())
    }

    /// Expands the rules. If that is stopped, it gives the outcome to end with.
    pub(crate) fn outcome_if_stopped(
        &self,
        options: &Options,
        stop: &Stop,
    ) -> Result<Option<Outcome>, SolveError> {
        if self.expand_until(stop)? {
            return Ok(None);
        }
        let (instance, options) = (self.unexpanded(), options.clone().oracle(OracleMode::Auto));
        Checker::prepare(&instance, &[], &options, stop)?
            .conclude(None, Evidence::Bound(0))
            .map(Some)
    }

    /// [`Instance::model`], unless that is beyond the limit of 10 million entries. A coefficient is
    /// one entry, and a variable or a row is four. The error is [`SolveError::TooLarge`].
    pub fn try_model(&self) -> Result<Model<'_>, SolveError> {
        self.expand_until(&Stop::default())?;
        Ok(self.limited_model(Purpose::Export)?)
    }

    /// [`Instance::try_model`] with the stronger rows that a solve uses, on which other solvers are
    /// often much quicker. It has the same lowest price, but leaves out some dearer plans. So add
    /// your own constraints as rules, and not to this model. Its variables and rows may change
    /// between releases.
    ///
    /// ```
    /// let offer = r#"{ choose = [{ count = 2, from = "*", cheapest = 1, percent_off = 100 }] }"#;
    /// let shop = "products = { a = 3, b = 2 }\nbasket = { a = 1, b = 1 }";
    /// let instance = shopilp::Instance::parse(&format!("{shop}\noffers = [{offer}, {offer}]"))?;
    /// let model = instance.tight_model()?;
    /// assert!(model.variables().any(|variable| variable.name.starts_with("arc_")));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn tight_model(&self) -> Result<Model<'_>, SolveError> {
        self.expand_until(&Stop::default())?;
        Ok(self.limited_model(Purpose::TightExport)?)
    }

    /// [`Self::solve`] with a clock that is running.
    pub(crate) fn solve_until(
        &self,
        options: &Options,
        stop: &Stop,
    ) -> Result<(Outcome, Option<Choices>), SolveError> {
        if let Some(outcome) = self.outcome_if_stopped(options, stop)? {
            return Ok((outcome, None));
        }
        let (outcome, choices) = self.solve_under(&self.all_rules(), options, stop)?;
        Ok((self.with_its_causes(outcome, options, stop)?, choices))
    }

    /// If there is no plan, adds the short products or the clashing rules.
    fn with_its_causes(
        &self,
        mut outcome: Outcome,
        options: &Options,
        stop: &Stop,
    ) -> Result<Outcome, SolveError> {
        if outcome.status == Status::Infeasible {
            let (started, rules) = (Instant::now(), self.all_rules());
            let shortages = shortage::find(self, &options.request(Aim::Lowest, stop))?;
            let conflict = match &shortages {
                Some(shortages) if !shortages.is_empty() => {
                    Conflict { rules: Vec::new(), is_minimal: true }
                }
                Some(_) => self.conflict_among(&rules, options, stop)?,
                // The basket may be short whatever the rules.
                None => {
                    Conflict { is_minimal: false, ..self.conflict_among(&rules, options, stop)? }
                }
            };
            outcome.shortages = shortages.unwrap_or_default();
            let summary = || format!("{} of {} rules", conflict.rules.len(), rules.len());
            outcome.phases.extend(options.phase("conflict", started, summary));
            outcome.conflict = Some(conflict);
        }
        Ok(outcome)
    }

    /// A minimal part of these rules, which no plan meets.
    pub(crate) fn conflict_among(
        &self,
        rules: &[&CheckedRule],
        options: &Options,
        stop: &Stop,
    ) -> Result<Conflict, SolveError> {
        let request = options.request(Aim::AnyPlan, stop);
        conflict::minimise(self, rules, &request)
    }

    /// The checked answer under these rules in place of its own, without a conflict.
    pub(crate) fn solve_under(
        &self,
        rules: &[&CheckedRule],
        options: &Options,
        stop: &Stop,
    ) -> Result<(Outcome, Option<Choices>), SolveError> {
        let checker = Checker::prepare(self, rules, options, stop)?;
        let report = |best: Option<i128>, bound: i128| options.report(best, bound);
        let report = options.on_progress.as_ref().map(|_| &report as _);
        let request = Request { report, ..options.request(Aim::Lowest, stop) };
        let mut found = match rules.is_empty() && self.is_plain() {
            true => direct::solve(Task::lowest_price(self, rules), &request)?,
            false => goals::solve(self, rules, &request)?,
        };
        let choices = found.choices.take();
        if let Some(best) = found.best.as_mut().filter(|_| options.advises && found.is_proven) {
            let note = top_up::note(self, best, stop);
            best.plan.notes.extend(note);
        }
        Ok((conclude(found, &checker, options)?, choices))
    }

    /// Whether it has no goal, no tie to break among fillers, and no subtotal to split at.
    fn is_plain(&self) -> bool {
        self.stated_goals().next().is_none()
            && self.fillers.is_empty()
            && self.shop.own_discounts.is_empty()
    }
}

/// Holds what was found against the oracle, and adds the phases.
fn conclude(found: Found, checker: &Checker, options: &Options) -> Result<Outcome, SolveError> {
    let evidence =
        if found.is_proven { Evidence::Proof } else { Evidence::Bound(found.bound.unwrap_or(0)) };
    let started = Instant::now();
    let mut outcome = checker.conclude(found.best.map(|best| best.plan), evidence)?;
    if let Some(oracle) = options.phase("oracle", started, || outcome.cross_check.to_string()) {
        let phase = |Summary { name, elapsed, text }| Phase { name, elapsed, summary: text };
        outcome.phases = found.log.summaries().map(phase).chain([oracle]).collect();
    }
    Ok(outcome)
}
