//! What a solve or a check comes to.

use std::fmt;
use std::time::Duration;

use crate::error::Diagnostic;
use crate::model::TooLarge;
use crate::recovery;
#[cfg(doc)]
use crate::shop::Instance;
use crate::shop::Plan;
use crate::shop::money::format_amount;
use crate::text::{called, counted, printable, quoted};

/// How far the question is settled.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The plan is proven to be the cheapest or, with [`Goal`](crate::Goal)s, the best by each.
    Optimal,
    /// The plan is valid, but not proven to be the best.
    Feasible,
    /// It is proven that no plan meets the rules, or that the basket can't be supplied.
    Infeasible,
    /// The search stopped before it found a plan that meets the rules.
    Unknown,
}

impl Status {
    pub(super) fn of(has_a_plan: bool, is_proven: bool) -> Self {
        match (has_a_plan, is_proven) {
            (true, true) => Self::Optimal,
            (true, false) => Self::Feasible,
            (false, true) => Self::Infeasible,
            (false, false) => Self::Unknown,
        }
    }

    /// Whether the search came to its end.
    pub(crate) fn is_proven(self) -> bool {
        matches!(self, Self::Optimal | Self::Infeasible)
    }

    /// Its name in JSON and CSV results.
    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::Unknown => "unknown",
        }
    }
}

/// What the dynamic-programming oracle said.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum CrossCheck {
    /// It solved the same problem, rules included, and got the same answer.
    Agreed,
    /// It did not run to the end.
    #[non_exhaustive]
    Skipped {
        /// Why not.
        reason: String,
    },
    /// It was turned off.
    Off,
    /// It found a lower price than that of the plan given to [`Instance::check`].
    #[non_exhaustive]
    Cheaper {
        /// The lowest price, in minor units.
        price: i64,
    },
    /// It found a plan that is better than the given one, by a goal other than the cost.
    #[non_exhaustive]
    Better {
        /// That goal's text.
        goal: String,
    },
}

impl fmt::Display for CrossCheck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Agreed => f.write_str("the oracle agreed"),
            Self::Skipped { reason } => write!(f, "the oracle was skipped: {reason}"),
            Self::Off => f.write_str("the oracle was off"),
            Self::Cheaper { .. } => f.write_str("the oracle found a cheaper plan"),
            Self::Better { goal } => {
                write!(f, "the oracle found a better plan for {}", quoted(goal))
            }
        }
    }
}

/// What became of a certificate.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Certification {
    /// The built-in checker accepted it, for this instance's model.
    #[non_exhaustive]
    Verified {
        /// How many steps it has.
        steps: u64,
    },
    /// There is none.
    #[non_exhaustive]
    Unfinished {
        /// Why not.
        reason: String,
    },
}

impl fmt::Display for Certification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Verified { steps } => {
                write!(f, "the certificate was verified, in {}", counted(*steps, "step"))
            }
            Self::Unfinished { reason } => write!(f, "there is no certificate: {reason}"),
        }
    }
}

/// Rules that no plan meets together.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// The declarations of the variables whose bounds are part of it, and then the rules, each in the
    /// order they were added.
    pub rules: Vec<ClashingRule>,
    /// Whether dropping any one of them is proven to resolve this clash. False if time ran out.
    pub is_minimal: bool,
}

/// One rule of a [`Conflict`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClashingRule {
    /// Its name, or its text if it has none.
    pub name: String,
    /// Its text.
    pub text: String,
    /// The source that it was read from, unless it was built from typed terms.
    pub file: Option<String>,
    /// Its line there.
    pub line: Option<usize>,
}

impl fmt::Display for ClashingRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.name != self.text {
            write!(f, "{}: ", printable(&self.name))?;
        }
        f.write_str(&printable(&self.text))?;
        match self.file.as_ref().zip(self.line) {
            Some((file, line)) => write!(f, "  ({}:{line})", printable(file)),
            None => Ok(()),
        }
    }
}

/// A product that the sellers can't supply in full.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shortage {
    /// The product's name.
    pub product: String,
    /// Its count in the basket.
    pub wanted: u64,
    /// How many the plan has. Without one, how many can be had when as many items as possible are.
    pub supplied: u64,
    pub(super) cause: String,
}

impl fmt::Display for Shortage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { product, wanted, supplied, cause } = self;
        write!(f, "{}: {supplied} of {wanted}; {cause}", called("product", product))
    }
}

/// One phase of a solve. Names and summaries are for people, and may change.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Phase {
    /// What it is called.
    pub name: &'static str,
    /// How long it took, added up over threads.
    pub elapsed: Duration,
    /// What it did.
    pub summary: String,
}

/// The result of [`Instance::solve`] or [`Instance::check`]. Amounts are in minor units.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// How far the question is settled.
    pub status: Status,
    /// The best plan, if the status is optimal or feasible.
    pub plan: Option<Plan>,
    /// No plan costs less, of those that are best by any goals before the cost. `None` if the status
    /// is infeasible.
    pub bound: Option<i64>,
    /// What the basket costs without any offer. That leaves out products that only sellers have.
    pub regular_price: i64,
    /// What the oracle said.
    pub cross_check: CrossCheck,
    /// Set by [`Instance::certify`] and [`Instance::check_certificate`].
    pub certificate: Option<Certification>,
    /// The clashing rules, if a search found that there is no plan.
    pub conflict: Option<Conflict>,
    /// The products that are short, if that is why there is no plan, or if the plan is a partial one.
    pub shortages: Vec<Shortage>,
    /// The phases, if [`Options::record_phases`](crate::Options::record_phases) asked for them.
    pub phases: Vec<Phase>,
    /// Its place among [`Instance::best_plans`], from 1.
    pub rank: Option<usize>,
    /// For [`Model::check_extended`](crate::Model::check_extended): the variables that the model doesn't have.
    pub other_variables: Vec<String>,
    /// The warnings and notes on the input and its rules, one line each.
    pub(crate) remarks: Vec<String>,
    pub(crate) has_goals: bool,
    /// Whether some goal counts before the cost.
    pub(crate) has_a_leading_goal: bool,
    pub(crate) decimals: u32,
    pub(crate) currency: Option<String>,
    pub(crate) allows_extra: bool,
    pub(crate) has_discounts: bool,
    pub(crate) has_variables: bool,
    pub(crate) has_sellers: bool,
    pub(crate) has_fillers: bool,
    pub(crate) has_regular_prices: bool,
}

impl Outcome {
    /// The regular price less the plan's. `None` without a plan, and if a product of the basket has
    /// no regular price.
    pub fn saving(&self) -> Option<i64> {
        self.price().filter(|_| self.has_regular_prices).map(|price| self.regular_price - price)
    }

    /// The plan's price. It is the lowest only if the status is [`Status::Optimal`].
    pub fn price(&self) -> Option<i64> {
        self.plan.as_ref().map(|plan| plan.price)
    }

    pub(crate) fn amount(&self, amount: impl Into<i128>) -> String {
        format_amount(amount, self.decimals)
    }
}

/// Why a solve gives no answer that can be trusted.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The two methods differ, which is a bug. `None` stands for "no plan".
    #[error("the cross-check disagreed: the ILP says {}, the oracle says {}", said(.ilp), said(.oracle))]
    Disagreement {
        /// The price from the integer program.
        ilp: Option<i64>,
        /// The price from dynamic programming.
        oracle: Option<i64>,
    },
    /// The oracle beats the solver's plan by a goal other than the cost, which is a bug.
    #[error("the cross-check disagreed: the oracle found a better plan for {}", quoted(.goal))]
    BetterPlan {
        /// That goal's text.
        goal: String,
    },
    /// [`OracleMode::Require`](crate::OracleMode::Require) was set, and the oracle could not run.
    #[error("the oracle is required, but could not run: {0}")]
    OracleUnavailable(String),
    /// The solver's plan failed the recheck in integers, which is a bug.
    #[error("the solver's plan failed the recheck: {0}")]
    Recheck(String),
    /// The cheapest plan may have a total or a count of items that is too large to hold.
    #[error("no price can be proven: a plan's total or item count may be beyond the limit of 2^61")]
    Overflow,
    /// The model is beyond a limit on its size, which the message names.
    #[error("{0}")]
    TooLarge(String),
    /// The data don't fit a rule or a goal that waited for the basket, as when an attribute is empty.
    #[error(transparent)]
    Rule(#[from] Diagnostic),
    /// The certificate failed the built-in checker, which is a bug.
    #[error("the certificate failed its check: {0}")]
    Certificate(String),
    /// [`Instance::solve_with_microlp`] got an error, or values that are no plan.
    #[error("microlp failed on this model: {}", printable(.0))]
    Microlp(String),
    /// The solve panicked, which is a bug. Other solves are not affected.
    #[error("an internal error stopped the solver, which is a bug: {}", printable(.0))]
    Internal(String),
}

impl SolveError {
    /// Whether the input is beyond a limit. Any other error but [`SolveError::Rule`] is a failure of the solver or a check.
    pub fn is_beyond_a_limit(&self) -> bool {
        matches!(self, Self::Overflow | Self::TooLarge(_))
    }
}

impl From<TooLarge> for SolveError {
    fn from(limit: TooLarge) -> Self {
        Self::TooLarge(limit.to_string())
    }
}

/// Runs `work`, and makes an error of its panic.
pub(crate) fn guarded<T, E: From<SolveError>>(work: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
    recovery::attempt(work).map_err(SolveError::Internal)?
}

fn said(price: &Option<i64>) -> String {
    price.map_or("there is no plan".into(), |price| price.to_string())
}
