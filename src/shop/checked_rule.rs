//! A rule with its names resolved and its terms collected on the left.

use std::sync::Arc;

use super::{Formula, limits};
use crate::error::Fault;

/// Something that a plan gives a number to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Quantity {
    Offer(usize),
    Used(usize),
    Items(usize),
    /// The items of one product in one offer. Patterns make many of these, so they are small.
    ItemsOf {
        offer: u32,
        product: u32,
    },
    Single(usize),
    /// All items of a product in the plan.
    Bought(usize),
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
    /// The counts of all fillers, and of all items that a partial plan leaves out. Only shopilp's own
    /// rules have them.
    AllFillers,
    AllMissing,
    Subtotal,
    Cost,
}

impl Quantity {
    pub fn items_of(offer: usize, product: usize) -> Self {
        // A shop's limits are far below 2^32.
        Self::ItemsOf { offer: offer as u32, product: product as u32 }
    }

    /// Whether it counts one product inside offers.
    pub fn follows_a_product(self) -> bool {
        matches!(self, Self::ItemsOf { .. } | Self::Bought(_))
    }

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

    /// The relation with its sides swapped.
    pub fn reversed(self) -> Self {
        match self {
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Equal => Self::Equal,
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

/// A rule or a goal as its author wrote it.
#[derive(Debug, Default)]
pub(crate) struct Wording {
    pub label: Option<String>,
    /// Empty for a question of shopilp's own.
    pub text: String,
    pub location: Option<Location>,
}

impl Wording {
    /// Without a label, it is called by its text.
    pub fn name(&self) -> &str {
        self.label.as_deref().unwrap_or(&self.text)
    }
}

/// A sum of `coefficient * quantity`.
#[derive(Debug, Clone, Default)]
pub(crate) struct CheckedExpression {
    /// Sorted, each quantity once, no zero coefficient.
    pub terms: Vec<(Quantity, i64)>,
    /// Each adds its coefficient to every quantity in it. None has `cost` or `subtotal`.
    pub sums: Vec<(Sum, i64)>,
}

/// The number, if it fits a row of the model.
pub(super) fn rule_number(number: i128, what: &str) -> Result<i64, Fault> {
    let size = limits::RULE_NUMBER.check(number.saturating_abs(), what)?;
    Ok(if number < 0 { -size } else { size })
}

impl CheckedExpression {
    /// Collects like terms. Fails if a number would not fit a row of the model.
    pub fn new(mut terms: Vec<(Quantity, i128)>, sums: Vec<(Sum, i128)>) -> Result<Self, Fault> {
        terms.sort_unstable();
        let mut collected = Vec::new();
        for like in terms.chunk_by(|a, b| a.0 == b.0) {
            let sum = like.iter().fold(0, |sum: i128, term| sum.saturating_add(term.1));
            if sum != 0 {
                collected.push((like[0].0, rule_number(sum, "overflow: a coefficient")?));
            }
        }
        if !sums.is_empty() {
            let largest = collected.iter().map(|term| i128::from(term.1.abs())).max().unwrap_or(0);
            let overlap = sums.iter().fold(largest, |all, sum| all.saturating_add(sum.1.abs()));
            rule_number(overlap, "overflow: the sum of the patterns' coefficients")?;
        }
        let sums = sums.into_iter().map(|(sum, coefficient)| (sum, coefficient as i64)).collect();
        Ok(Self { terms: collected, sums })
    }

    /// These different quantities, added up.
    pub fn of(quantities: impl IntoIterator<Item = Quantity>) -> Self {
        let mut terms: Vec<_> = quantities.into_iter().map(|quantity| (quantity, 1)).collect();
        terms.sort_unstable();
        Self { terms, sums: Vec::new() }
    }

    /// The same with one more term, unless a number would then be too large.
    pub fn plus(&self, quantity: Quantity, coefficient: i128) -> Option<Self> {
        let terms =
            self.terms.iter().map(|&(quantity, coefficient)| (quantity, coefficient.into()));
        let sums =
            self.sums.iter().map(|(sum, coefficient)| (Arc::clone(sum), (*coefficient).into()));
        Self::new(terms.chain([(quantity, coefficient)]).collect(), sums.collect()).ok()
    }

    /// Its coefficient among the `terms`.
    pub fn coefficient(&self, quantity: Quantity) -> i64 {
        let found = self.terms.binary_search_by_key(&quantity, |term| term.0);
        found.map_or(0, |at| self.terms[at].1)
    }

    /// Each term, and each sum by its first quantity, which shows its kind.
    pub fn kinds(&self) -> impl Iterator<Item = (Quantity, i64)> {
        let sums =
            self.sums.iter().filter_map(|(sum, coefficient)| Some((*sum.first()?, *coefficient)));
        self.terms.iter().copied().chain(sums)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Comparison {
    pub left: CheckedExpression,
    pub relation: Relation,
    pub constant: i64,
}

impl Comparison {
    /// Whether it is true when its terms add up to `total`.
    pub fn holds_at(&self, total: i128) -> bool {
        self.relation.holds(total, self.constant.into())
    }
}

/// A formula that every plan must meet. `every` makes one of these for each name.
#[derive(Debug, Clone)]
pub(crate) struct CheckedRule {
    pub wording: Arc<Wording>,
    /// What one instance of an `every` is called.
    pub instance_name: Option<String>,
    /// In the order of the text.
    pub comparisons: Vec<Comparison>,
    /// Over positions in `comparisons`, each once.
    pub formula: Formula<usize>,
}

impl CheckedRule {
    /// A rule without a text, for a question of shopilp's own. It asks for any of the comparisons.
    pub fn any_of(comparisons: Vec<Comparison>) -> Self {
        let formula = match comparisons.len() {
            1 => Formula::Comparison(0),
            count => Formula::Any((0..count).map(Formula::Comparison).collect()),
        };
        Self { wording: Arc::default(), instance_name: None, comparisons, formula }
    }

    pub fn on_one(quantity: Quantity, relation: Relation, constant: i64) -> Self {
        Self::any_of(vec![Comparison {
            left: CheckedExpression::of([quantity]),
            relation,
            constant,
        }])
    }

    pub fn name(&self) -> &str {
        self.instance_name.as_deref().unwrap_or(self.wording.name())
    }

    /// Its name, if its author gave it one.
    pub fn label(&self) -> Option<&str> {
        self.wording.label.as_ref().map(|_| self.name())
    }

    /// Whether the two come from one rule as it was written.
    pub fn is_written_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.wording, &other.wording)
    }

    /// Its comparison, if it has no logic.
    pub fn plain(&self) -> Option<&Comparison> {
        matches!(self.formula, Formula::Comparison(_)).then(|| &self.comparisons[0])
    }

    /// Whether it names `cost` or `subtotal`.
    pub fn has_a_total(&self) -> bool {
        let mut terms = self.comparisons.iter().flat_map(|comparison| &comparison.left.terms);
        terms.any(|(quantity, _)| quantity.is_a_total())
    }

    /// Each comparison's left side, and which way it has to go for the rule's sake.
    pub fn demands(&self) -> Vec<Demand<'_>> {
        let mut demands = Vec::with_capacity(self.comparisons.len());
        self.formula.for_each(true, &mut |&at, is_wanted| {
            let Comparison { left, relation, .. } = &self.comparisons[at];
            let relation = if is_wanted { *relation } else { relation.reversed() };
            demands.push(Demand { left, relation });
        });
        demands
    }

    /// Whether a plan that meets it could break it by costing less.
    pub fn may_need_a_higher_total(&self) -> bool {
        self.demands().iter().any(Demand::may_need_a_higher_total)
    }
}

/// A sum that something wants to be low, high, or just so.
#[derive(Clone, Copy)]
pub(crate) struct Demand<'a> {
    pub left: &'a CheckedExpression,
    pub relation: Relation,
}

impl Demand<'_> {
    /// Whether more of a term with this coefficient could help.
    pub fn rewards_more(&self, coefficient: i64) -> bool {
        match self.relation {
            Relation::AtMost => coefficient < 0,
            Relation::AtLeast => coefficient > 0,
            Relation::Equal => true,
        }
    }

    pub fn may_need_a_higher_total(&self) -> bool {
        let mut totals = self.left.terms.iter().filter(|(quantity, _)| quantity.is_a_total());
        totals.any(|&(_, coefficient)| self.rewards_more(coefficient))
    }
}
