//! The oracle's own reading of the rules.

use std::ptr;

use rustc_hash::FxHashMap;

use super::budget::{Budget, Skip};
use super::question::{Group, Question};
use crate::shop::{
    CheckedExpression, CheckedFunction, CheckedRule, Comparison, Formula, Operation, Quantity,
    Relation, with_inner_sums,
};

const TERM_STEPS: usize = 30;
const MENTION_BYTES: usize = 40;
/// With this, a constant still fits 64 bits.
const LARGEST_START: u128 = 1 << 62;

/// A comparison apart from its terms.
pub(super) struct Test {
    pub relation: Relation,
    pub constant: i128,
    /// Whether every plan must pass it. Otherwise it is a part of a formula.
    pub is_required: bool,
    /// Whether its formula is helped by a plan that fails it.
    is_negated: bool,
    is_in_a_function: bool,
    /// The positions of its functions, with their coefficients.
    functions: Vec<(usize, i64)>,
    /// Whether its total counts as a number, and not just by passing or failing.
    pub is_needed_exactly: bool,
}

/// Over positions in the tests. The value of one is how far it is above its constant.
enum Function {
    Largest(Vec<usize>),
    Count(Vec<Formula<usize>>),
}

impl Test {
    pub fn holds_at(&self, total: i128) -> bool {
        match self.relation {
            Relation::AtMost => total <= self.constant,
            Relation::AtLeast => total >= self.constant,
            Relation::Equal => total == self.constant,
        }
    }

    /// Whether a higher value of a term with this coefficient could turn its rule from broken to met.
    pub fn may_favour_more(&self, coefficient: i64) -> bool {
        let coefficient = if self.is_negated { -coefficient } else { coefficient };
        match self.relation {
            _ if self.is_in_a_function => coefficient != 0,
            Relation::AtMost => coefficient < 0,
            Relation::AtLeast => coefficient > 0,
            Relation::Equal => coefficient != 0,
        }
    }
}

/// One running total for each comparison.
pub(super) type Totals = Vec<i128>;

/// The rules that some plan could break.
#[derive(Default)]
pub(super) struct Rules {
    pub tests: Vec<Test>,
    /// Over positions in `tests`.
    formulas: Vec<Formula<usize>>,
    /// Each comes after those that are in it.
    functions: Vec<Function>,
    known_functions: FxHashMap<*const CheckedFunction, usize>,
    /// Where the total of each sum begins, if not at 0.
    starts: FxHashMap<*const CheckedExpression, i128>,
    /// For each quantity that a plan can make positive: its tests, each with its coefficient.
    mentions: FxHashMap<Quantity, Vec<(usize, i64)>>,
    mention_count: usize,
    /// Whether the items in offers must be counted product by product.
    pub follows_products: bool,
}

impl Rules {
    /// The [`sums`] begin at their entries in `starts`, and any further ones at 0.
    pub fn read(
        question: Question,
        groups: &[Group],
        checked_rules: &[&CheckedRule],
        starts: &[i128],
        budget: &mut Budget,
    ) -> Result<Self, Skip> {
        let mut rules = Self::default();
        if checked_rules.is_empty() {
            return Ok(rules);
        }
        let mut live: Vec<Quantity> = live_quantities(question, groups).collect();
        let all_sums = sums(checked_rules);
        let mut kinds = all_sums.iter().flat_map(|sum| sum.kinds());
        if kinds.any(|(kind, _)| kind.follows_a_product()) {
            live.extend(live_products(question, groups));
        }
        budget.spend(live.len() * 2 * TERM_STEPS)?;
        budget.keep(live.len() * 2 * MENTION_BYTES)?;
        rules.mentions = live.into_iter().map(|quantity| (quantity, Vec::new())).collect();
        rules.starts =
            all_sums.iter().map(|&sum| ptr::from_ref(sum)).zip(starts.iter().copied()).collect();
        for rule in checked_rules {
            rules.add_rule(rule, budget)?;
        }
        if !question.allows_extra {
            rules.settle_bought(groups)?;
        }
        rules.follows_products = rules.mention_any(Quantity::follows_a_product);
        Ok(rules)
    }

    fn add_rule(&mut self, rule: &CheckedRule, budget: &mut Budget) -> Result<(), Skip> {
        let (first, mentions) = (self.tests.len(), self.mention_count);
        let formula = self.add_formula(rule, budget)?;
        let is_fixed = self.mention_count == mentions
            && self.tests[first..].iter().all(|test| !test.is_needed_exactly);
        if is_fixed && formula.holds(&|&test| self.tests[test].holds_at(0)) {
            self.tests.truncate(first);
            return Ok(());
        }
        formula.for_each(true, &mut |&test, is_wanted| self.tests[test].is_negated = !is_wanted);
        if let Formula::Comparison(test) = formula {
            self.tests[test].is_required = !self.tests[test].is_needed_exactly;
        }
        self.formulas.push(formula);
        Ok(())
    }

    fn add_formula(
        &mut self,
        rule: &CheckedRule,
        budget: &mut Budget,
    ) -> Result<Formula<usize>, Skip> {
        rule.formula.try_map(&mut |&at| {
            let Comparison { left, relation, constant } = &rule.comparisons[at];
            self.add_test(left, *relation, *constant, budget)
        })
    }

    /// Returns its position.
    fn add_function(
        &mut self,
        checked: &CheckedFunction,
        budget: &mut Budget,
    ) -> Result<usize, Skip> {
        if let Some(&known) = self.known_functions.get(&ptr::from_ref(checked)) {
            return Ok(known);
        }
        let first = self.tests.len();
        let mut value_of =
            |sum, constant: i64| self.add_test(sum, Relation::Equal, -constant, budget);
        let function = match &checked.operation {
            Operation::Sum(sum) => Function::Largest(vec![value_of(sum, 0)?]),
            Operation::Max(parts) => {
                let parts = parts.iter().map(|part| value_of(&part.sum, part.constant));
                Function::Largest(parts.collect::<Result<_, _>>()?)
            }
            Operation::Count(conditions) => {
                let conditions =
                    conditions.iter().map(|condition| self.add_formula(condition, budget));
                Function::Count(conditions.collect::<Result<_, _>>()?)
            }
        };
        let is_a_count = matches!(function, Function::Count(_));
        for test in &mut self.tests[first..] {
            test.is_in_a_function = true;
            test.is_needed_exactly |= !is_a_count;
        }
        self.known_functions.insert(ptr::from_ref(checked), self.functions.len());
        self.functions.push(function);
        Ok(self.functions.len() - 1)
    }

    /// Without extra items every plan buys just the basket, so that is known in advance.
    fn settle_bought(&mut self, groups: &[Group]) -> Result<(), Skip> {
        for wanted in groups.iter().flat_map(|group| &group.wanted) {
            for (test, coefficient) in
                self.mentions.remove(&Quantity::Bought(wanted.product)).unwrap_or_default()
            {
                self.tests[test].constant -= i128::from(coefficient) * i128::from(wanted.count);
            }
        }
        let is_safe =
            self.tests.iter().all(|test| test.constant.unsigned_abs() < 2 * LARGEST_START);
        if is_safe { Ok(()) } else { Err(Skip::Amounts) }
    }

    /// Returns its position.
    fn add_test(
        &mut self,
        left: &CheckedExpression,
        relation: Relation,
        constant: i64,
        budget: &mut Budget,
    ) -> Result<usize, Skip> {
        let mut functions = Vec::new();
        for (function, coefficient) in &left.functions {
            functions.push((self.add_function(function, budget)?, *coefficient));
        }
        let (index, mut added) = (self.tests.len(), 0);
        let mut note = |mentions: Option<&mut Vec<(usize, i64)>>, coefficient: i64| {
            let Some(mentions) = mentions else { return };
            match mentions.last_mut() {
                Some(last) if last.0 == index => last.1 += coefficient,
                _ => mentions.push((index, coefficient)),
            }
            added += 1;
        };
        budget.spend((1 + left.terms.len()) * TERM_STEPS)?;
        for (quantity, coefficient) in &left.terms {
            note(self.mentions.get_mut(quantity), *coefficient);
        }
        for (sum, coefficient) in &left.sums {
            budget.spend(sum.len().min(self.mentions.len()) * 2 * TERM_STEPS)?;
            if sum.len() <= self.mentions.len() {
                sum.iter().for_each(|quantity| note(self.mentions.get_mut(quantity), *coefficient));
            } else {
                let in_sum =
                    self.mentions.iter_mut().filter(|entry| sum.binary_search(entry.0).is_ok());
                in_sum.for_each(|(_, mentions)| note(Some(mentions), *coefficient));
            }
        }
        let start = self.starts.get(&ptr::from_ref(left)).copied().unwrap_or(0);
        if start.unsigned_abs() > LARGEST_START {
            return Err(Skip::Amounts);
        }
        self.tests.push(Test {
            relation,
            constant: i128::from(constant) - start,
            is_required: false,
            is_negated: false,
            is_in_a_function: false,
            is_needed_exactly: !functions.is_empty(),
            functions,
        });
        self.mention_count += added;
        budget.keep(added * MENTION_BYTES).map(|()| index)
    }

    pub fn len(&self) -> usize {
        self.tests.len()
    }

    /// Whether a whole plan with these totals meets every rule.
    pub fn accept(&self, totals: &[i128]) -> bool {
        let total = |test: usize, values: &[i128]| {
            let terms = self.tests[test].functions.iter();
            let terms =
                terms.map(|&(at, coefficient)| values[at].saturating_mul(coefficient.into()));
            terms.fold(totals[test], i128::saturating_add)
        };
        let holds = |formula: &Formula<usize>, values: &[i128]| {
            formula.holds(&|&test| self.tests[test].holds_at(total(test, values)))
        };
        let mut values = Vec::with_capacity(self.functions.len());
        for function in &self.functions {
            let above =
                |&test: &usize| total(test, &values).saturating_sub(self.tests[test].constant);
            values.push(match function {
                Function::Largest(parts) => parts.iter().map(above).max().unwrap_or(0),
                Function::Count(all) => {
                    all.iter().filter(|one| holds(one, &values)).count() as i128
                }
            });
        }
        self.formulas.iter().all(|formula| holds(formula, &values))
    }

    pub fn mentions(&self, quantity: Quantity) -> &[(usize, i64)] {
        self.mentions.get(&quantity).map_or(&[], Vec::as_slice)
    }

    /// Whether any rule has a quantity of this kind.
    pub fn mention_any(&self, is_of_kind: impl Fn(Quantity) -> bool) -> bool {
        self.mentions.iter().any(|(&quantity, rules)| !rules.is_empty() && is_of_kind(quantity))
    }

    /// Whether a higher subtotal or price could turn some rule from broken to met.
    pub fn may_favour_a_dearer_plan(&self) -> bool {
        let mut mentions =
            self.mentions(Quantity::Subtotal).iter().chain(self.mentions(Quantity::Cost));
        mentions.any(|&(rule, coefficient)| self.tests[rule].may_favour_more(coefficient))
    }

    /// Adds `value` units of a quantity to the totals.
    pub fn count(&self, totals: &mut Totals, quantity: Quantity, value: i128) -> Result<(), Skip> {
        for &(rule, coefficient) in self.mentions(quantity) {
            let term = value.checked_mul(coefficient.into());
            totals[rule] =
                term.and_then(|product| totals[rule].checked_add(product)).ok_or(Skip::Amounts)?;
        }
        Ok(())
    }
}

fn live_quantities(question: Question, groups: &[Group]) -> impl Iterator<Item = Quantity> {
    use Quantity::{AllOffers, AllSingles, AllUsed, Cost, Items, Offer, Subtotal, Used};
    let offers = groups.iter().flat_map(|group| &group.offers);
    let wanted = groups.iter().flat_map(|group| &group.wanted);
    [AllOffers, AllUsed, AllSingles, Subtotal, Cost]
        .into_iter()
        .chain(offers.flat_map(|offer| [Offer, Used, Items].map(|kind| kind(offer.index))))
        .chain(wanted.map(|item| Quantity::Single(item.product)))
        .chain(question.shop.own_discounts.iter().copied().map(Quantity::Taken))
        .chain((0..question.instance.variables.len()).map(Quantity::Variable))
}

/// The same for the quantities that count one product inside offers.
fn live_products(question: Question, groups: &[Group]) -> Vec<Quantity> {
    let wanted = groups.iter().flat_map(|group| &group.wanted);
    let mut live: Vec<Quantity> = wanted.map(|wanted| Quantity::Bought(wanted.product)).collect();
    for offer in groups.iter().flat_map(|group| &group.offers) {
        let products: Vec<usize> = match question.allows_extra {
            true => offer.checked.products().collect(),
            false => offer.products().collect(),
        };
        live.extend(products.iter().map(|&product| Quantity::items_of(offer.index, product)));
        live.extend(products.into_iter().map(Quantity::Bought));
    }
    live
}

/// Every sum in the rules that needs a running total.
pub(super) fn sums<'a>(rules: &[&'a CheckedRule]) -> Vec<&'a CheckedExpression> {
    with_inner_sums(
        rules.iter().flat_map(|rule| &rule.comparisons).map(|comparison| &comparison.left),
    )
}
