//! Instances as plain data that owes nothing to the library.

mod coupons;
pub mod data;
mod deals;
mod logic;
mod sellers;
mod shape;
mod shop_file;

pub use deals::{with_alternatives, with_deals};
pub use shape::{COUPONS, ORDERS, PROMOTIONS, SELLERS, Shape, TINY, hard_case};
use shopilp::Instance;

#[derive(Debug, Clone, Default)]
pub struct Case {
    /// The count and the unit price of each product.
    pub products: Vec<(i64, i64)>,
    pub offers: Vec<CaseOffer>,
    pub discounts: Vec<CaseDiscount>,
    /// The least value, the most, and the cost of each variable.
    pub variables: Vec<(i64, i64, i64)>,
    pub sellers: Vec<CaseSeller>,
    /// So many of the last products have no regular price. Their price is 0 here.
    pub only_listed: usize,
    /// A product, and the most that may be added.
    pub fillers: Vec<(usize, i64)>,
    /// Whether its file gives them as `*`.
    pub fills_every_product: bool,
    /// The products of each, and its count.
    pub alternatives: Vec<(Vec<usize>, i64)>,
    pub allows_partial: bool,
    pub rules: Vec<CaseRule>,
    pub formulas: Vec<CaseFormula>,
    pub goals: Vec<CaseGoal>,
    pub data_rules: Vec<data::Drawn<bool>>,
    /// Whether it is maximized, and its value. It comes after the others.
    pub data_goal: Option<(bool, data::Drawn<i64>)>,
    pub allows_extra: bool,
    pub rounding: Option<&'static str>,
    pub rounds_once: bool,
    /// Whether its file names the products that are left out of each list.
    pub writes_except: bool,
}

#[derive(Debug, Clone, Default)]
pub struct CaseOffer {
    pub items: Vec<(usize, i64)>,
    pub choose: Vec<CasePlace>,
    pub price: Option<i64>,
    pub percent_off: Option<i64>,
    pub amount_off: Option<i64>,
    pub spend: Option<i64>,
    pub limit: Option<i64>,
    pub weight: Option<i64>,
    pub requires: Vec<CaseCondition>,
}

#[derive(Debug, Clone, Default)]
pub struct CasePlace {
    pub from: Vec<usize>,
    pub min: i64,
    pub max: Option<i64>,
    pub each: Option<i64>,
    pub percent_off: Option<i64>,
    pub cheapest: Option<i64>,
    /// Products, each with its surcharge.
    pub surcharges: Vec<(usize, i64)>,
}

#[derive(Debug, Clone, Default)]
pub struct CaseDiscount {
    pub percent_off: Option<i64>,
    pub amount_off: Option<i64>,
    pub spend: Option<i64>,
    pub is_on_regular: bool,
    pub max_off: Option<i64>,
    pub tier: Option<i64>,
    pub scope: Option<Vec<usize>>,
    pub requires: Vec<CaseCondition>,
}

#[derive(Debug, Clone, Default)]
pub struct CaseCondition {
    pub from: Vec<usize>,
    pub count: Option<i64>,
    pub spend: Option<i64>,
}

#[derive(Debug, Clone, Default)]
pub struct CaseSeller {
    pub shipping: Option<i64>,
    pub free_from: Option<i64>,
    pub min_order: Option<i64>,
    pub steps: Vec<CaseStep>,
    pub listings: Vec<CaseListing>,
    /// They are numbered after the shop's own.
    pub offers: Vec<CaseOffer>,
    pub discounts: Vec<CaseDiscount>,
}

#[derive(Debug, Clone)]
pub struct CaseStep {
    /// `goods`, `items` or `weight`.
    pub measure: &'static str,
    pub from: i64,
    pub shipping: i64,
}

#[derive(Debug, Clone, Default)]
pub struct CaseListing {
    pub product: usize,
    pub price: i64,
    pub stock: Option<i64>,
    pub min: Option<i64>,
    pub multiple: Option<i64>,
    pub weight: Option<i64>,
    pub lot: Option<i64>,
}

/// `None` stands for `*`.
#[derive(Debug, Clone, Copy)]
pub enum CaseTerm {
    Offer(Option<usize>),
    Used(Option<usize>),
    Single(Option<usize>),
    Items(usize),
    /// An offer and a product.
    ItemsOf(Option<usize>, Option<usize>),
    Bought(Option<usize>),
    Taken(usize),
    Variable(usize),
    Seller(Option<usize>),
    Spent(Option<usize>),
    /// A seller and a product.
    Supplied(usize, Option<usize>),
    /// By its position among those of all sellers.
    FromAListing(usize),
    Subtotal,
    Cost,
}

#[derive(Debug, Clone)]
pub struct CaseRule {
    pub terms: Vec<(i64, CaseTerm)>,
    pub relation: &'static str,
    pub constant: i64,
}

#[derive(Debug, Clone)]
pub enum CaseFormula {
    Comparison(CaseRule),
    Lone(CaseTerm),
    Not(Box<Self>),
    And(Box<[Self; 2]>),
    Or(Box<[Self; 2]>),
    IfThen(Box<[Self; 2]>),
    /// For each offer. Its terms on all offers stand for that one.
    Every(CaseRule),
}

#[derive(Debug, Clone)]
pub struct CaseGoal {
    pub terms: Vec<(i64, CaseTerm)>,
    pub is_maximized: bool,
}

impl Case {
    pub fn regular_price(&self) -> i64 {
        self.products.iter().map(|(count, price)| count * price).sum()
    }

    pub fn force_a_use_of(&mut self, offer: usize) {
        self.rules.push(CaseRule {
            terms: vec![(1, CaseTerm::Offer(Some(offer)))],
            relation: ">=",
            constant: 1,
        });
    }

    /// The shop's own, and then each seller's.
    pub fn all_offers(&self) -> impl Iterator<Item = &CaseOffer> {
        self.offers.iter().chain(self.sellers.iter().flat_map(|seller| &seller.offers))
    }

    pub fn discount_count(&self) -> usize {
        self.discounts.len()
            + self.sellers.iter().map(|seller| seller.discounts.len()).sum::<usize>()
    }

    /// How many products have a regular price.
    pub fn priced_count(&self) -> usize {
        self.products.len() - self.only_listed
    }

    /// Product 3 is named `p3`. Offers, discounts, sellers, variables and rules are named likewise.
    pub fn instance(&self) -> Instance {
        let mut instance = Instance::parse(&self.to_toml()).unwrap();
        instance.set_allow_extra(self.allows_extra);
        instance.set_allow_partial(self.allows_partial);
        instance
    }
}
