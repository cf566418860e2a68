//! A rule with its names resolved and its terms collected on the left.

use std::sync::Arc;

use super::limits;
use crate::error::Fault;

/// Something that a plan gives a number to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Quantity {
    Offer(usize),
    Used(usize),
    Items(usize),
    Single(usize),
    /// Whether a discount is taken.
    Taken(usize),
    Variable(usize),
    /// Whether anything is bought from a seller.
    Seller(usize),
    /// What the goods from a seller cost.
    Spent(usize),
    AllOffers,
    AllUsed,
    AllSingles,
    /// The count of all fillers. Only shopilp's own rules have it.
    AllFillers,
    Subtotal,
    Cost,
}

impl Quantity {
    /// Whether it is `cost` or `subtotal`.
    pub fn is_a_total(self) -> bool {
        matches!(self, Self::Cost | Self::Subtotal)
    }
}

/// The quantities that a pattern or a group stands for, in order. Rules that name it share it.
pub(crate) type Sum = Arc<[Quantity]>;

/// How the two sides of a rule or a row compare.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

impl Relation {
    pub fn holds(self, left: i128, right: i128) -> bool {
        match self {
            Self::AtMost => left <= right,
            Self::AtLeast => left >= right,
            Self::Equal => left == right,
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::AtMost => "<=",
            Self::AtLeast => ">=",
            Self::Equal => "=",
        }
    }
}

/// Where a rule was written.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Location {
    pub file: String,
    pub line: usize,
}

/// `sum of coefficient * quantity`, a relation, and a constant.
#[derive(Debug, Clone)]
pub(crate) struct CheckedRule {
    pub label: Option<String>,
    pub text: String,
    pub location: Option<Location>,
    /// Sorted, each quantity once, no zero coefficient.
    pub terms: Vec<(Quantity, i64)>,
    /// Each adds its coefficient to every quantity in it. None has `cost` or `subtotal`.
    pub sums: Vec<(Sum, i64)>,
    pub relation: Relation,
    pub constant: i64,
}

impl CheckedRule {
    /// Collects like terms. Fails if a number would not fit a row of the model.
    pub fn new(
        text: String,
        mut terms: Vec<(Quantity, i128)>,
        sums: Vec<(Sum, i128)>,
        relation: Relation,
        constant: i128,
    ) -> Result<Self, Fault> {
        let checked = |number: i128, what| -> Result<i64, Fault> {
            let size = limits::RULE_NUMBER.check(number.saturating_abs(), what)?;
            Ok(if number < 0 { -size } else { size })
        };
        terms.sort_unstable();
        let mut collected = Vec::new();
        for like in terms.chunk_by(|a, b| a.0 == b.0) {
            let sum = like.iter().fold(0, |sum: i128, term| sum.saturating_add(term.1));
            if sum != 0 {
                collected.push((like[0].0, checked(sum, "overflow: a coefficient")?));
            }
        }
        if !sums.is_empty() {
            let largest = collected.iter().map(|term| i128::from(term.1.abs())).max().unwrap_or(0);
            let overlap = sums.iter().fold(largest, |all, sum| all.saturating_add(sum.1.abs()));
            checked(overlap, "overflow: the sum of the patterns' coefficients")?;
        }
        let sums = sums.into_iter().map(|(sum, coefficient)| (sum, coefficient as i64)).collect();
        let constant = checked(constant, "overflow: the constant")?;
        Ok(Self { label: None, text, location: None, terms: collected, sums, relation, constant })
    }

    /// A rule without a text, for a question of shopilp's own.
    pub fn on_one(quantity: Quantity, relation: Relation, constant: i64) -> Self {
        let (text, terms) = (String::new(), vec![(quantity, 1)]);
        Self { label: None, text, location: None, terms, sums: Vec::new(), relation, constant }
    }

    /// An unnamed rule is called by its text.
    pub fn name(&self) -> &str {
        self.label.as_deref().unwrap_or(&self.text)
    }

    /// Its coefficient among the `terms`.
    pub fn coefficient(&self, quantity: Quantity) -> i64 {
        let found = self.terms.binary_search_by_key(&quantity, |term| term.0);
        found.map_or(0, |at| self.terms[at].1)
    }

    /// Whether it names `cost` or `subtotal`.
    pub fn has_a_total(&self) -> bool {
        self.terms.iter().any(|(quantity, _)| quantity.is_a_total())
    }

    /// Whether a plan that meets it could break it by costing less.
    pub fn may_need_a_higher_total(&self) -> bool {
        let mut totals = self.terms.iter().filter(|(quantity, _)| quantity.is_a_total());
        totals.any(|&(_, coefficient)| match self.relation {
            Relation::AtMost => coefficient < 0,
            Relation::AtLeast => coefficient > 0,
            Relation::Equal => true,
        })
    }

    /// Whether the rule is met when its terms add up to `total`.
    pub fn holds_at(&self, total: i128) -> bool {
        self.relation.holds(total, self.constant.into())
    }
}
