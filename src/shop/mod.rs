//! The problem as plain validated data: products, offers, discounts, sellers, a basket, rules, and
//! a plan with its exact price. Nothing here knows about models or solvers.

mod basket;
mod bundle;
mod catalogue;
mod condition;
mod constraint;
mod coupon;
mod discount;
mod fillers;
mod instance;
pub(crate) mod limits;
pub(crate) mod money;
pub(crate) mod names;
mod namespace;
mod offer;
mod plan;
mod products;
pub(crate) mod purchase;
mod rounding;
mod rule;
pub(crate) mod rule_syntax;
mod scopes;
mod selection;
mod seller;
mod variable;
pub(crate) mod verify;
mod views;

pub(crate) use basket::Basket;
pub(crate) use bundle::{Bundle, Choice, Item, PlacePrice, Pricing};
pub use catalogue::Shop;
pub use condition::Condition;
pub(crate) use condition::Requirement;
pub(crate) use constraint::{Constraint, Location, Quantity, Relation, Sum};
pub(crate) use coupon::{Coupon, Reduction};
pub use discount::Discount;
pub use instance::Instance;
pub(crate) use namespace::Namespace;
pub use offer::{Offer, Place};
pub use plan::{
    DiscountUse, Items, Line, OfferUse, Parcel, ParcelItem, PlaceUse, Plan, Single, VariableValue,
};
pub(crate) use purchase::Purchase;
pub use purchase::Violation;
pub(crate) use rounding::Share;
pub use rounding::{RoundOn, Rounding};
pub use rule::{Expression, Rule, Term};
pub(crate) use selection::{Member, ProductSet, Selection};
pub use seller::{Listing, Seller};
pub(crate) use seller::{Lot, SellerTerm, SellerTerms, Sellers};
pub(crate) use variable::{Variable, Variables};
pub(crate) use verify::verify;
pub use views::{
    ConditionView, DiscountView, ListingView, OfferView, Percentage, PlaceView, ProductView,
    RuleView, SellerView, VariableView,
};
