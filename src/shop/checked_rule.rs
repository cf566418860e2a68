//! A rule with its names resolved and its terms collected on the left.

use std::mem::discriminant;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Formula, Quantity, Sum, limits};
use crate::error::Fault;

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
    pub functions: Vec<(Arc<CheckedFunction>, i64)>,
}

/// A value that is worked out once, however many rules have it.
#[derive(Debug)]
pub(crate) struct CheckedFunction {
    pub operation: Operation,
    /// As in [`CheckedExpression::kinds`], with each kind and sign once.
    kinds: Vec<(Quantity, i64)>,
}

#[derive(Debug)]
pub(crate) enum Operation {
    Sum(CheckedExpression),
    /// Of two or more.
    Max(Vec<Part>),
    /// How many of these hold.
    Count(Vec<CheckedRule>),
}

#[derive(Debug)]
pub(crate) struct Part {
    pub sum: CheckedExpression,
    pub constant: i64,
}

impl CheckedFunction {
    pub fn new(operation: Operation) -> Self {
        let (mut kinds, mut seen) = (Vec::new(), FxHashSet::default());
        for demand in operation.demands_to_rise() {
            for (quantity, coefficient) in demand.left.kinds() {
                let variable = matches!(quantity, Quantity::Variable(_)).then_some(quantity);
                for sign in
                    [1, -1].into_iter().filter(|sign| demand.rewards_more(sign * coefficient))
                {
                    let is_new = seen.insert((discriminant(&quantity), variable, sign));
                    kinds.extend(is_new.then_some((quantity, sign)));
                }
            }
        }
        Self { operation, kinds }
    }
}

impl Operation {
    /// Each sum in it, and which way that has to go for its value to rise.
    pub fn demands_to_rise(&self) -> Vec<Demand<'_>> {
        let higher = |left| Demand { left, relation: Relation::AtLeast };
        match self {
            Self::Sum(sum) => vec![higher(sum)],
            Self::Max(parts) => parts.iter().map(|part| higher(&part.sum)).collect(),
            Self::Count(conditions) => conditions.iter().flat_map(CheckedRule::demands).collect(),
        }
    }
}

/// These sums and all that are in their functions, each once.
pub(crate) fn with_inner_sums<'a>(
    sums: impl IntoIterator<Item = &'a CheckedExpression>,
) -> Vec<&'a CheckedExpression> {
    let (mut all, mut seen) = (Vec::from_iter(sums), FxHashSet::default());
    let mut next = 0;
    while let Some(&sum) = all.get(next) {
        for (function, _) in sum.functions.iter().filter(|it| seen.insert(Arc::as_ptr(&it.0))) {
            all.extend(function.operation.demands_to_rise().iter().map(|demand| demand.left));
        }
        next += 1;
    }
    all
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
        Ok(Self { terms: collected, sums, functions: Vec::new() })
    }

    /// These different quantities, added up.
    pub fn of(quantities: impl IntoIterator<Item = Quantity>) -> Self {
        let mut terms: Vec<_> = quantities.into_iter().map(|quantity| (quantity, 1)).collect();
        terms.sort_unstable();
        Self { terms, ..Self::default() }
    }

    /// Its terms, if it has nothing else.
    pub fn plain_terms(&self) -> Option<&[(Quantity, i64)]> {
        (self.sums.is_empty() && self.functions.is_empty()).then_some(&self.terms)
    }

    /// The same with one more term, unless a number would then be too large.
    pub fn plus(&self, quantity: Quantity, coefficient: i128) -> Option<Self> {
        let terms =
            self.terms.iter().map(|&(quantity, coefficient)| (quantity, coefficient.into()));
        let sums =
            self.sums.iter().map(|(sum, coefficient)| (Arc::clone(sum), (*coefficient).into()));
        let sum =
            Self::new(terms.chain([(quantity, coefficient)]).collect(), sums.collect()).ok()?;
        Some(Self { functions: self.functions.clone(), ..sum })
    }

    /// Its coefficient among the `terms`.
    pub fn coefficient(&self, quantity: Quantity) -> i64 {
        let found = self.terms.binary_search_by_key(&quantity, |term| term.0);
        found.map_or(0, |at| self.terms[at].1)
    }

    /// Each term, and each sum by its first quantity, which shows its kind. A function gives the
    /// kinds in it, with the sign of their effect.
    pub fn kinds(&self) -> impl Iterator<Item = (Quantity, i64)> {
        let sums =
            self.sums.iter().filter_map(|(sum, coefficient)| Some((*sum.first()?, *coefficient)));
        let in_functions = self.functions.iter().flat_map(|(function, coefficient)| {
            function.kinds.iter().map(move |&(quantity, sign)| (quantity, sign * coefficient))
        });
        self.terms.iter().copied().chain(sums).chain(in_functions)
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

/// A formula that every plan must meet. `for` makes one of these for each instance.
#[derive(Debug, Clone)]
pub(crate) struct CheckedRule {
    pub wording: Arc<Wording>,
    /// What one instance of a repeated rule is called.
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

    /// One that no plan meets.
    pub fn impossible() -> Self {
        let left = CheckedExpression::default();
        Self::any_of(vec![Comparison { left, relation: Relation::AtLeast, constant: 1 }])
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
        let mut terms = self.comparisons.iter().flat_map(|comparison| comparison.left.kinds());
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
        let mut totals = self.left.kinds().filter(|(quantity, _)| quantity.is_a_total());
        totals.any(|(_, coefficient)| self.rewards_more(coefficient))
    }
}
