//! The problem as plain validated data: products, offers, discounts, sellers, a basket, rules, and
//! a plan with its exact price. Nothing here knows about models or solvers.

mod basket;
mod catalogue;
mod checked_discount;
mod checked_goal;
mod checked_offer;
mod checked_rule;
mod condition;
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
mod plan;
mod product_set;
mod products;
pub(crate) mod purchase;
mod rounding;
mod rule;
pub(crate) mod rule_syntax;
mod rulebook;
mod scopes;
mod selection;
mod seller;
mod shipping;
mod term;
mod variable;
pub(crate) mod verify;
mod views;

pub(crate) use basket::Basket;
pub use catalogue::Shop;
pub(crate) use checked_discount::{CheckedDiscount, Reduction};
pub(crate) use checked_goal::{CheckedGoal, Rulebook};
pub(crate) use checked_offer::{CheckedOffer, CheckedPlace, Item, PlacePrice, Pricing};
pub(crate) use checked_rule::{
    CheckedExpression, CheckedRule, Comparison, Demand, Location, Quantity, Relation, Sum, Wording,
};
pub use condition::Condition;
pub use discount::Discount;
pub use expression::Expression;
pub(crate) use formula::Formula;
pub use goal::Goal;
pub use instance::Instance;
pub use listing::Listing;
pub(crate) use listing::{CheckedListing, ListingColumn, ListingFile, Origin, Sellers};
pub(crate) use namespace::Namespace;
pub use offer::{Offer, Place};
pub use plan::{
    DiscountUse, GoalValue, Items, Line, ListingCell, OfferUse, Parcel, ParcelItem, PlaceUse, Plan,
    Single, VariableValue,
};
pub(crate) use product_set::{CheckedCondition, ProductSet};
pub(crate) use purchase::Purchase;
pub use purchase::Violation;
pub(crate) use rounding::Share;
pub use rounding::{RoundOn, Rounding};
pub use rule::Rule;
pub(crate) use selection::{Member, Selection};
pub use seller::Seller;
pub use shipping::{Measure, Step};
pub(crate) use shipping::{SellerTerm, SellerTerms};
pub use term::Term;
pub(crate) use variable::{Variable, Variables};
pub(crate) use verify::verify;
pub use views::{
    ConditionView, DiscountView, ListingView, OfferView, Percentage, PlaceView, ProductView,
    RuleView, SellerView, VariableView,
};
