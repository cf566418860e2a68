//! What the names in a rule stand for.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeSet, HashMap};
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::names::Names;
use super::term::{Bracket, Form, Kind, Name, Reference};
use super::variable::KEYWORDS;
use super::{
    CheckedExpression, Instance, Member, Quantity, Shop, Sum, Variable, Variables, limits,
};
use crate::error::{Diagnostic, Fault};
use crate::text::quoted;

/// What a term stands for.
pub(super) enum Meaning {
    One(Quantity),
    Sum(Sum),
}

/// The offers, products or sellers that a name stands for, and any discounts.
#[derive(Default)]
struct Members {
    own: Vec<usize>,
    discounts: Vec<usize>,
}

/// A shop, and the variables that its rules or an instance's may use.
pub(crate) struct Namespace<'a> {
    pub shop: &'a Shop,
    variables: &'a Variables,
    /// The one basket that the rules are for, if they will never be shown or used with another.
    pub only_for: Option<&'a Instance>,
    /// Each pattern and group is resolved once, however many rules name it.
    sums: RefCell<HashMap<(&'static str, Vec<Name>), Sum>>,
    names_tried: Cell<usize>,
    matches: Cell<usize>,
    /// How many rules `every` has made, and about their length as text.
    instances: Cell<usize>,
    instance_bytes: Cell<usize>,
}

impl<'a> Namespace<'a> {
    pub fn new(shop: &'a Shop, variables: &'a Variables) -> Self {
        let (names_tried, matches, instances, instance_bytes) = Default::default();
        Self {
            shop,
            variables,
            only_for: None,
            sums: RefCell::default(),
            names_tried,
            matches,
            instances,
            instance_bytes,
        }
    }

    /// What the term stands for.
    pub(super) fn resolve(&self, term: &Reference) -> Result<Meaning, Fault> {
        let (form, names) = match term {
            Reference::Of(form, names) => (form, names),
            Reference::Variable(name) => {
                return Ok(Meaning::One(Quantity::Variable(self.variable(name)?)));
            }
        };
        if let (Some(whole), [] | [Name::All]) = (form.whole, &names[..]) {
            return Ok(Meaning::One(whole));
        }
        let key = || (form.word, names.clone());
        if let Some(sum) = self.sums.borrow().get(&key()) {
            return Ok(Meaning::Sum(Arc::clone(sum)));
        }
        let mut quantities = self.quantities(form, names)?;
        quantities.sort_unstable();
        quantities.dedup();
        let is_a_set = term.names().any(|(name, kind)| self.stands_for_a_set(name, kind));
        if let (&[only], true) = (&quantities[..], names.len() > 1 || !is_a_set) {
            return Ok(Meaning::One(only));
        }
        self.matches.update(|matches| matches + quantities.len());
        limits::MATCHES.check(self.matches.get(), "the size of the rules")?;
        let sum = Sum::from(quantities);
        self.sums.borrow_mut().insert(key(), Arc::clone(&sum));
        Ok(Meaning::Sum(sum))
    }

    /// A second bracket leaves out the products that the first can't have.
    fn quantities(&self, form: &Form, names: &[Name]) -> Result<Vec<Quantity>, Fault> {
        let Some(Bracket { kind, quantity }) = form.bracket else { return Ok(Vec::new()) };
        let Members { own, discounts } = self.members(names[0].text(), kind)?;
        let (Some(by_product), Some(products)) = (form.by_product, names.get(1)) else {
            let taken = discounts.into_iter().map(Quantity::Taken);
            return Ok(own.into_iter().map(quantity).chain(taken).collect());
        };
        let products = self.members(products.text(), Kind::ProductOrGroup)?.own;
        let mut quantities = Vec::new();
        for all in own.into_iter().map(|first| by_product(self.shop, first)) {
            self.count_names_tried(all.len())?;
            let meant = all.iter().filter(|(product, _)| products.binary_search(product).is_ok());
            quantities.extend(meant.map(|&(_, quantity)| quantity));
            limits::MATCHES.check(quantities.len(), "the size of the rules")?;
        }
        Ok(quantities)
    }

    /// What a name or a pattern stands for. A pattern must match something.
    fn members(&self, name: &str, kind: Kind) -> Result<Members, Fault> {
        let (shop, lists) = (self.shop, self.lists_of(kind));
        let mut members = Members::default();
        if self.is_a_pattern(name, kind) {
            members.own = self.matching(lists[0], name)?;
            let others = lists.get(1).map_or(Ok(Vec::new()), |list| self.matching(list, name))?;
            if kind == Kind::ProductOrGroup {
                let groups = others.into_iter().map(Member::Group);
                let all = members.own.into_iter().map(Member::Product).chain(groups);
                members.own = shop.products_of(all.collect());
            } else {
                members.discounts = others;
            }
            if members.own.is_empty() && members.discounts.is_empty() {
                return Err(Fault::unknown(format!("no {} matches {}", kind.noun(), quoted(name))));
            }
            return Ok(members);
        }
        match kind {
            Kind::ProductOrGroup => members.own = shop.products_of(vec![shop.member(name)?]),
            Kind::OfferOrDiscount if shop.discount_names.knows(name) => {
                members.discounts.push(shop.discount_names.find(name, "discount")?);
            }
            _ if lists[0].knows(name) => members.own.push(lists[0].find(name, kind.noun())?),
            Kind::Offer if shop.discount_names.knows(name) => {
                let fault = Fault::new(format!("{} is a discount, and no offer", quoted(name)));
                return Err(fault.help("`used[NAME]` says whether a discount is taken"));
            }
            _ => {
                let near = lists.iter().flat_map(|list| list.near(name));
                return Err(lists[0].unknown(name, kind.noun(), near));
            }
        }
        Ok(members)
    }

    fn stands_for_a_set(&self, name: &Name, kind: Kind) -> bool {
        let is_a_group = || self.shop.group_names.knows(name.text());
        self.is_a_pattern(name.text(), kind) || (kind == Kind::ProductOrGroup && is_a_group())
    }

    fn variable(&self, name: &str) -> Result<usize, Fault> {
        self.variables.position(name).ok_or_else(|| {
            let names = self.variables.iter().map(|variable| &*variable.name);
            Fault::unknown(format!("unknown term {}", quoted(name)))
                .help("a variable needs `var NAME in LOW..HIGH`")
                .with_nearest(name, KEYWORDS.into_iter().chain(names))
        })
    }

    pub(super) fn has_a_variable(&self, name: &str) -> bool {
        self.variables.position(name).is_some()
    }

    pub(super) fn highest_value_of(&self, variable: &str) -> Option<i64> {
        Some(self.variables[self.variables.position(variable)?].high)
    }

    fn lists_of(&self, kind: Kind) -> Vec<&'a Names> {
        let shop = self.shop;
        match kind {
            Kind::Offer => vec![&shop.offer_names],
            Kind::OfferOrDiscount => vec![&shop.offer_names, &shop.discount_names],
            Kind::ProductOrGroup => vec![&shop.product_names, &shop.group_names],
            Kind::Seller => vec![&shop.sellers.names],
        }
    }

    /// A name that exists as written is no pattern.
    pub(super) fn is_a_pattern(&self, name: &str, kind: Kind) -> bool {
        let is_an_alias = || kind == Kind::ProductOrGroup && self.shop.knows_product(name);
        let exists = || self.lists_of(kind).iter().any(|names| names.knows(name)) || is_an_alias();
        name.contains('*') && !exists()
    }

    /// The names that `every` goes through. A bare `*` leaves out groups and discounts.
    ///
    /// The terms of all names that a basket can't use are 0. So if the rule's patterns are all of
    /// one kind, the first such name can stand for the rest.
    pub(super) fn names_matching(
        &self,
        pattern: &Name,
        kind: Kind,
        is_of_one_kind: bool,
    ) -> Result<Vec<&'a str>, Fault> {
        let mut usable =
            self.only_for.filter(|_| is_of_one_kind).and_then(|instance| usable(instance, kind));
        let mut found = Vec::new();
        for names in self.lists_of(kind).into_iter().take(if pattern.text() == "*" { 1 } else { 2 })
        {
            let matches = match usable.take() {
                Some(usable) => names.matching_among(pattern.text(), &usable),
                None => self.matching(names, pattern.text())?,
            };
            found.extend(matches.into_iter().map(|at| names.get(at)));
        }
        if found.is_empty() && *pattern != Name::All {
            return Err(Fault::unknown(format!("no name matches {}", quoted(pattern.text()))));
        }
        Ok(found)
    }

    /// Fails if `every` may not make so many more rules of this length.
    pub(super) fn count_instances(&self, count: usize, bytes_each: usize) -> Result<(), Fault> {
        self.instances.update(|instances| instances + count);
        self.instance_bytes.update(|bytes| bytes.saturating_add(count.saturating_mul(bytes_each)));
        limits::INSTANCES.check(self.instances.get(), "what `every` makes")?;
        limits::INSTANCE_BYTES.check(self.instance_bytes.get(), "what `every` makes").map(drop)
    }

    fn count_names_tried(&self, count: usize) -> Result<(), Fault> {
        self.names_tried.update(|tried| tried + count);
        limits::NAMES_TRIED.check(self.names_tried.get(), "matching the rules' patterns").map(drop)
    }

    fn matching(&self, names: &Names, pattern: &str) -> Result<Vec<usize>, Fault> {
        let candidates = names.candidates(pattern);
        self.count_names_tried(candidates.len())?;
        Ok(candidates.matching().collect())
    }

    /// `cost` and `spent` expand into prices and `items` into every count, which limits their
    /// coefficients.
    pub(super) fn check(&self, sum: &CheckedExpression) -> Result<(), Fault> {
        self.shop.check_cost_term(sum, self.variables.highest_cost())?;
        // The most that one quantity of a kind gets from its own term and from the patterns.
        let largest = |is_of_kind: fn(&Quantity) -> bool| {
            let terms = sum.terms.iter().filter(|(quantity, _)| is_of_kind(quantity));
            let sums = sum.sums.iter().filter(|(sum, _)| sum.first().is_some_and(is_of_kind));
            let own = terms.map(|(_, coefficient)| coefficient.abs()).max().unwrap_or(0);
            own + sums.map(|(_, coefficient)| coefficient.abs()).sum::<i64>()
        };
        check_product(
            largest(|quantity| matches!(quantity, Quantity::Spent(_))),
            self.shop.highest_price,
            "overflow: the coefficient of `spent` times the highest price",
        )?;
        let what = "overflow: the coefficient of `items` times the offer's count";
        for &(quantity, coefficient) in &sum.terms {
            if let Quantity::Items(offer) = quantity {
                check_product(coefficient, self.shop.offers[offer].fixed_count(), what)?;
            }
        }
        let of_items =
            sum.sums.iter().filter(|(sum, _)| matches!(sum[..], [Quantity::Items(_), ..]));
        let most = self.shop.largest_fixed_count;
        check_product(of_items.map(|(_, coefficient)| coefficient.abs()).sum(), most, what)?;
        check_product(largest(|quantity| matches!(quantity, Quantity::ItemsOf { .. })), most, what)
    }
}

/// The offers, products or sellers that a plan for the basket could have, in order. `None` for all.
fn usable(instance: &Instance, kind: Kind) -> Option<Vec<usize>> {
    let (largest, sellers) = (instance.with_all_fillers(), &instance.shop.sellers);
    let products = largest.basket.items().iter().map(|item| item.product);
    match kind {
        Kind::Offer | Kind::OfferOrDiscount => Some(instance.touching_offers()),
        Kind::ProductOrGroup => (!instance.allows_extra()).then(|| products.collect()),
        Kind::Seller => {
            let listings = products.flat_map(|product| sellers.listings_of(product));
            let listing = BTreeSet::from_iter(listings.map(|&at| sellers.listings[at].seller));
            Some(listing.into_iter().collect())
        }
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
        self.rulebook.check_cost_terms(self, cost)?;
        Arc::make_mut(&mut self.variables).push(variable);
        Ok(())
    }

    /// Fails if the sum's `cost` would overflow, where variables cost up to `variable_cost`.
    pub(super) fn check_cost_term(
        &self,
        sum: &CheckedExpression,
        variable_cost: i64,
    ) -> Result<(), Fault> {
        let what = "overflow: the coefficient of `cost` times the highest price";
        check_product(sum.coefficient(Quantity::Cost), self.highest_price.max(variable_cost), what)
    }
}
