//! The problem as plain validated data: products, offers, a basket, rules, and a plan with its
//! exact price. Nothing here knows about models or solvers.

mod catalogue;
mod constraint;
mod filling;
mod instance;
pub(crate) mod limits;
pub(crate) mod money;
pub(crate) mod names;
mod offer;
mod plan;
mod rule;
pub(crate) mod rule_syntax;
mod shares;
mod verify;

pub use catalogue::Shop;
pub(crate) use constraint::{Constraint, Place, Quantity, Relation};
pub(crate) use instance::Basket;
pub use instance::Instance;
pub use offer::Offer;
pub(crate) use offer::{Bundle, Choice, Item, Pricing};
pub use plan::{Items, Line, OfferUse, Plan, Single};
pub use rule::{Expression, Rule, Term};
pub use verify::Violation;
pub(crate) use verify::{Purchase, Use, verify};
