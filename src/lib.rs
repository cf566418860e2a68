//! The lowest price for a basket under a shop's bundle offers (IOI'95 "Shopping Offers"), found
//! by integer linear programming, proven in integers, and cross-checked by dynamic programming
//! where the basket is small enough.
//!
//! ```
//! use shopilp::{Instance, Offer, Options, Shop, Status, Term};
//!
//! let mut shop = Shop::new();
//! shop.add_product("flower", 2)?;
//! shop.add_product("vase", 5)?;
//! shop.add_offer(Offer::for_price("bunch", 5).item("flower", 3))?;
//! shop.add_offer(Offer::for_price("gift", 10).item("flower", 1).item("vase", 2))?;
//!
//! let mut instance = Instance::new(shop, [("flower", 3), ("vase", 2)])?;
//! let outcome = instance.solve(&Options::new())?;
//! assert_eq!((outcome.status, outcome.price()), (Status::Optimal, Some(14)));
//!
//! instance.add_rule(Term::offer("gift").equals(0))?;
//! assert_eq!(instance.solve(&Options::new())?.price(), Some(15));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | to | use |
//! | --- | --- |
//! | build a question | [`Shop`], [`Offer`], [`Place`], [`Discount`], [`Condition`], [`Seller`], [`Instance::new`] |
//! | read one from text or files | [`Instance::parse`], [`Reader`], [`Source`] |
//! | look inside one | [`Shop::products`], [`Shop::offers`], [`Instance::basket`], [`Instance::rules`] |
//! | add constraints | [`Instance::add_rule`] with [`Term`]s and [`Rule`]s, [`Instance::add_rule_text`] |
//! | aim at more than the price | [`Instance::add_goal`] with a [`Goal`] |
//! | solve | [`Instance::solve`] or [`Instance::best_plans`] with [`Options`], giving an [`Outcome`] |
//! | see why | [`Instance::explain`], [`Model::write_latex`] |
//! | prove it to others | [`Instance::write_certificate`], [`Instance::check_certificate`] |
//! | use another solver | [`Model::write_lp`], [`Model::write_mps`], [`Instance::check`] |
//! | add variables of your own | [`Instance::add_variable`], or [`Model::to_good_lp`] and [`GoodLpModel::solve`] |
//! | price many baskets | [`Batch`], or one `Arc<Shop>` for many [`Instance`]s |
//!
//! Amounts are `i64` in minor units, such as pence.

#![warn(missing_debug_implementations)]

mod advice;
mod batch;
mod certificate;
mod disjoint_sets;
mod error;
mod explain;
mod export;
mod input;
mod model;
mod oracle;
mod parallel;
mod pricing;
mod recovery;
mod remarks;
mod report;
mod shop;
mod solution;
mod solver;
mod stop;
mod text;

pub use batch::{Batch, BatchError, BatchFormat, BatchSummary};
pub use certificate::{CertificateReader, CertifyError};
pub use error::{Diagnostic, DiagnosticKind};
pub use explain::{BreakEven, Explanation, Fraction, Relaxation, ShadowPrice, WhatIf};
/// The version of good_lp that [`GoodLpModel`] is made of.
pub use good_lp;
pub use input::{Column, DecimalMark, Format, Reader, Source};
pub use model::{GoodLpModel, Model, ModelRow, ModelVariable, VariableMap};
pub use pricing::{
    Certification, CheckError, ClashingRule, Conflict, CrossCheck, ExtendedOutcome, ExtensionError,
    Options, OracleMode, Outcome, Phase, Progress, Shortage, SolveError, Status,
};
pub use recovery::hide_recovered_panics;
pub use shop::{
    Condition, ConditionView, Discount, DiscountUse, DiscountView, Expression, Goal, GoalValue,
    Instance, Items, Line, Listing, ListingCell, ListingView, Measure, Offer, OfferUse, OfferView,
    Parcel, ParcelItem, Percentage, Place, PlaceUse, PlaceView, Plan, ProductView, RoundOn,
    Rounding, Rule, RuleView, Seller, SellerView, Shop, Single, Step, Term, VariableValue,
    VariableView, Violation,
};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct ReadmeExamples;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryExamples;
