//! The problem as plain validated data: products, offers, discounts, sellers, a basket, rules, and
//! a plan with its exact price. Nothing here knows about models or solvers.

mod alternatives;
pub(crate) mod attributes;
mod basket;
mod catalogue;
mod checked_discount;
mod checked_goal;
mod checked_offer;
mod checked_rule;
mod condition;
pub(crate) mod decimal;
mod discount;
mod expansion;
mod expression;
mod fillers;
mod formula;
mod goal;
mod instance;
pub(crate) mod limits;
mod listing;
pub(crate) mod money;
pub(crate) mod names;
mod namespace;
mod narrowed_wants;
mod offer;
mod open_rules;
mod plan;
mod product_set;
mod products;
pub(crate) mod purchase;
mod quantity;
mod rounding;
mod rule;
pub(crate) mod rule_syntax;
mod rulebook;
mod scopes;
mod selection;
mod seller;
mod shipping;
mod term;
mod tree;
mod variable;
pub(crate) mod verify;
mod views;

pub(crate) use alternatives::{Alternative, Want};
pub(crate) use attributes::Origin;
pub(crate) use basket::Basket;
pub use catalogue::Shop;
pub(crate) use checked_discount::{CheckedDiscount, Reduction};
pub(crate) use checked_goal::{CheckedGoal, Rulebook};
pub(crate) use checked_offer::{CheckedOffer, CheckedPlace, Item, PlacePrice, Pricing};
pub(crate) use checked_rule::{
    CheckedExpression, CheckedFunction, CheckedRule, Comparison, Demand, Location, Operation,
    Relation, Wording, with_inner_sums,
};
pub use condition::Condition;
pub use discount::Discount;
pub(crate) use formula::Formula;
pub use goal::Goal;
pub use instance::Instance;
pub use listing::Listing;
pub(crate) use listing::{CheckedListing, Sellers};
pub(crate) use namespace::Namespace;
pub use offer::{Offer, Place};
pub use plan::{
    DiscountUse, GoalValue, Items, Line, ListingCell, OfferUse, Parcel, ParcelItem, PlaceUse, Plan,
    Single, VariableValue,
};
pub(crate) use product_set::{CheckedCondition, ProductSet};
pub(crate) use purchase::Purchase;
pub use purchase::Violation;
pub(crate) use quantity::{Quantity, Sum};
pub(crate) use rounding::Share;
pub use rounding::{RoundOn, Rounding};
pub use rule::Rule;
pub(crate) use selection::{Member, Selection};
pub use seller::Seller;
pub use shipping::{Measure, Step};
pub(crate) use shipping::{SellerTerm, SellerTerms};
pub use term::Term;
pub use tree::Expression;
pub(crate) use variable::{Variable, Variables};
pub(crate) use verify::verify;
pub use views::{
    ConditionView, DiscountView, ListingView, OfferView, Percentage, PlaceView, ProductView,
    RuleView, SellerView, VariableView,
};
