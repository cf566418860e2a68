//! What the names in a rule stand for.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::names::Names;
use super::variable::KEYWORDS;
use super::{CheckedRule, Member, Quantity, Shop, Sum, Term, Variable, Variables, limits};
use crate::error::{Diagnostic, Fault};
use crate::text::quoted;

/// What a term stands for.
pub(super) enum Meaning {
    One(Quantity),
    Sum(Sum),
}

/// A shop, and the variables that its rules or an instance's may use.
pub(crate) struct Namespace<'a> {
    pub shop: &'a Shop,
    variables: &'a Variables,
    /// Each pattern and group is resolved once, however many rules name it.
    sums: RefCell<HashMap<Term, Sum>>,
    names_tried: Cell<usize>,
    matches: Cell<usize>,
}

/// A name that exists as written is no pattern.
fn is_pattern(name: &str, lists: &[&Names]) -> bool {
    name.contains('*') && !lists.iter().any(|names| names.knows(name))
}

impl<'a> Namespace<'a> {
    pub fn new(shop: &'a Shop, variables: &'a Variables) -> Self {
        let (names_tried, matches) = Default::default();
        Self { shop, variables, sums: RefCell::default(), names_tried, matches }
    }

    /// For `offer[NAME]` and `items[NAME]`.
    pub(super) fn offer(
        &self,
        name: &str,
        term: &Term,
        kind: fn(usize) -> Quantity,
    ) -> Result<Meaning, Fault> {
        let Shop { offer_names, discount_names, .. } = self.shop;
        if discount_names.knows(name) && !offer_names.knows(name) {
            let fault = Fault::new(format!("{} is a discount, and no offer", quoted(name)));
            return Err(fault.help("`used[NAME]` says whether a discount is taken"));
        }
        if !is_pattern(name, &[offer_names]) {
            return Ok(Meaning::One(kind(offer_names.find(name, "offer")?)));
        }
        self.sum(name, term, "offer", || {
            Ok(self.matching(offer_names, name)?.into_iter().map(kind).collect())
        })
    }

    pub(super) fn used(&self, name: &str, term: &Term) -> Result<Meaning, Fault> {
        let Shop { offer_names, discount_names, .. } = self.shop;
        if is_pattern(name, &[offer_names, discount_names]) {
            return self.sum(name, term, "offer", || {
                let offers = self.matching(offer_names, name)?.into_iter().map(Quantity::Used);
                let discounts = self.matching(discount_names, name)?;
                Ok(offers.chain(discounts.into_iter().map(Quantity::Taken)).collect())
            });
        }
        if discount_names.knows(name) {
            return Ok(Meaning::One(Quantity::Taken(discount_names.find(name, "discount")?)));
        }
        if !offer_names.knows(name) {
            let near = offer_names.near(name).chain(discount_names.near(name));
            return Err(offer_names.unknown(name, "offer", near));
        }
        let offer = offer_names.find(name, "offer")?;
        Ok(Meaning::One(Quantity::Used(offer)))
    }

    pub(super) fn single(&self, name: &str, term: &Term) -> Result<Meaning, Fault> {
        let Shop { product_names, group_names, .. } = self.shop;
        let singles = |members| self.shop.products_of(members).into_iter().map(Quantity::Single);
        if is_pattern(name, &[group_names]) && !self.shop.knows_product(name) {
            return self.sum(name, term, "product", || {
                let products = self.matching(product_names, name)?.into_iter().map(Member::Product);
                let groups = self.matching(group_names, name)?.into_iter().map(Member::Group);
                Ok(singles(products.chain(groups).collect()).collect())
            });
        }
        match self.shop.member(name)? {
            Member::Product(product) => Ok(Meaning::One(Quantity::Single(product))),
            group => self.shared(term, || Ok(singles(vec![group]).collect())).map(Meaning::Sum),
        }
    }

    /// For `seller[NAME]` and `spent[NAME]`.
    pub(super) fn seller(
        &self,
        name: &str,
        term: &Term,
        kind: fn(usize) -> Quantity,
    ) -> Result<Meaning, Fault> {
        let names = &self.shop.sellers.names;
        if !is_pattern(name, &[names]) {
            return Ok(Meaning::One(kind(names.find(name, "seller")?)));
        }
        self.sum(name, term, "seller", || {
            Ok(self.matching(names, name)?.into_iter().map(kind).collect())
        })
    }

    pub(super) fn variable(&self, name: &str) -> Result<usize, Fault> {
        self.variables.position(name).ok_or_else(|| {
            let names = self.variables.iter().map(|variable| &*variable.name);
            Fault::unknown(format!("unknown term {}", quoted(name)))
                .help("a variable needs `var NAME in LOW..HIGH`")
                .with_nearest(name, KEYWORDS.into_iter().chain(names))
        })
    }

    fn matching(&self, names: &Names, pattern: &str) -> Result<Vec<usize>, Fault> {
        let candidates = names.candidates(pattern);
        self.names_tried.update(|tried| tried + candidates.len());
        limits::NAMES_TRIED.check(self.names_tried.get(), "matching the rules' patterns")?;
        Ok(candidates.matching())
    }

    /// The sum over a pattern's matches, of which there must be some.
    fn sum(
        &self,
        pattern: &str,
        term: &Term,
        noun: &str,
        find: impl FnOnce() -> Result<Vec<Quantity>, Fault>,
    ) -> Result<Meaning, Fault> {
        let sum = self.shared(term, find)?;
        if sum.is_empty() {
            return Err(Fault::unknown(format!("no {noun} matches {}", quoted(pattern))));
        }
        Ok(Meaning::Sum(sum))
    }

    fn shared(
        &self,
        term: &Term,
        find: impl FnOnce() -> Result<Vec<Quantity>, Fault>,
    ) -> Result<Sum, Fault> {
        if let Some(sum) = self.sums.borrow().get(term) {
            return Ok(Arc::clone(sum));
        }
        let mut quantities = find()?;
        self.matches.update(|matches| matches + quantities.len());
        limits::MATCHES.check(self.matches.get(), "the size of the rules")?;
        quantities.sort_unstable();
        let sum = Sum::from(quantities);
        self.sums.borrow_mut().insert(term.clone(), Arc::clone(&sum));
        Ok(sum)
    }

    /// `cost` and `spent` expand into prices and `items` into every count, which limits their
    /// coefficients.
    pub fn check(&self, rule: &CheckedRule) -> Result<(), Fault> {
        self.shop.check_cost_term(rule, self.variables.highest_cost())?;
        let spent = rule.terms.iter().filter(|term| matches!(term.0, Quantity::Spent(_)));
        let sums = rule.sums.iter().filter(|sum| matches!(sum.0[..], [Quantity::Spent(_), ..]));
        let largest = spent.map(|term| term.1.abs()).max().unwrap_or(0);
        check_product(
            largest + sums.map(|sum| sum.1.abs()).sum::<i64>(),
            self.shop.highest_price,
            "overflow: the coefficient of `spent` times the highest price",
        )?;
        let what = "overflow: the coefficient of `items` times the offer's count";
        for &(quantity, coefficient) in &rule.terms {
            if let Quantity::Items(offer) = quantity {
                check_product(coefficient, self.shop.offers[offer].fixed_count(), what)?;
            }
        }
        let of_items = rule.sums.iter().filter(|sum| matches!(sum.0[..], [Quantity::Items(_), ..]));
        check_product(of_items.map(|sum| sum.1.abs()).sum(), self.shop.largest_fixed_count, what)
    }
}

fn check_product(coefficient: i64, largest: i64, what: &str) -> Result<(), Fault> {
    limits::RULE_NUMBER.check(i128::from(coefficient.abs()) * i128::from(largest), what).map(drop)
}

impl Shop {
    /// Adds a whole-number variable for every basket, as [`Instance::add_variable`] does for one.
    ///
    /// [`Instance::add_variable`]: crate::Instance::add_variable
    pub fn add_variable(
        &mut self,
        name: &str,
        range: RangeInclusive<u64>,
        cost: i64,
    ) -> Result<(), Diagnostic> {
        let variable = Variable::in_range(name, range, cost, &self.variables)?;
        self.rules.iter().try_for_each(|rule| self.check_cost_term(rule, cost))?;
        Arc::make_mut(&mut self.variables).push(variable);
        Ok(())
    }

    /// Fails if the rule's `cost` would overflow, where variables cost up to `variable_cost`.
    pub(super) fn check_cost_term(
        &self,
        rule: &CheckedRule,
        variable_cost: i64,
    ) -> Result<(), Fault> {
        let what = "overflow: the coefficient of `cost` times the highest price";
        check_product(rule.coefficient(Quantity::Cost), self.highest_price.max(variable_cost), what)
    }

    /// Takes a longer list of variables, and more rules. On an error nothing changes.
    pub(crate) fn extend(
        &mut self,
        variables: Variables,
        rules: Vec<CheckedRule>,
    ) -> Result<(), Fault> {
        let highest = variables.highest_cost();
        self.rules.iter().try_for_each(|rule| self.check_cost_term(rule, highest))?;
        self.variables = Arc::new(variables);
        self.rules.extend(rules);
        Ok(())
    }
}
