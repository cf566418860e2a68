//! What the names in a rule stand for.

use std::cell::{Cell, RefCell};
use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;
use std::rc::Rc;
use std::sync::Arc;

use super::attributes::Owner;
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
    /// The basket that the rules are for, unless they are a shop's.
    pub instance: Option<&'a Instance>,
    /// Whether they will never be shown, and that basket never changed.
    pub is_final: bool,
    /// Each pattern and group is resolved once, however many rules name it.
    sums: RefCell<HashMap<(&'static str, Vec<Name>), Sum>>,
    /// What [`Form::by_product`] gives, in order.
    by_product: RefCell<HashMap<(&'static str, usize), ByProduct>>,
    checked_names: RefCell<HashSet<(Name, Kind)>>,
    names_tried: Cell<usize>,
    matches: Cell<usize>,
    /// How many steps the expansions have taken, how many rules their loops have made, and about the
    /// length of those as text.
    steps: Cell<u128>,
    instances: Cell<usize>,
    instance_bytes: Cell<usize>,
}

type ByProduct = Rc<[(usize, Quantity)]>;

impl<'a> Namespace<'a> {
    pub fn new(shop: &'a Shop, variables: &'a Variables) -> Self {
        let (
            sums,
            by_product,
            checked_names,
            names_tried,
            matches,
            steps,
            instances,
            instance_bytes,
        ) = Default::default();
        Self {
            shop,
            variables,
            instance: None,
            is_final: false,
            sums,
            by_product,
            checked_names,
            names_tried,
            matches,
            steps,
            instances,
            instance_bytes,
        }
    }

    pub fn of_an_instance(instance: &'a Instance, variables: &'a Variables) -> Self {
        Self { instance: Some(instance), ..Self::new(&instance.shop, variables) }
    }

    /// What the term stands for. Each index in it must be replaced by a position.
    pub(super) fn resolve(&self, term: &Reference) -> Result<Meaning, Fault> {
        let (form, names) = match term {
            Reference::Of(form, names) => (form, names),
            Reference::Variable(name) => {
                return Ok(Meaning::One(Quantity::Variable(self.variable(name)?)));
            }
        };
        match (form.whole, form.bracket.and_then(|bracket| bracket.quantity), &names[..]) {
            (Some(whole), _, [] | [Name::All]) => return Ok(Meaning::One(whole)),
            (_, Some(quantity), &[Name::At(at)]) => return Ok(Meaning::One(quantity(at))),
            _ => {}
        }
        let key =
            (!matches!(names[..], [Name::At(_), Name::At(_)])).then(|| (form.word, names.clone()));
        if let Some(sum) = key.as_ref().and_then(|key| self.sums.borrow().get(key).cloned()) {
            return Ok(Meaning::Sum(sum));
        }
        let mut quantities = self.quantities(form, names)?;
        quantities.sort_unstable();
        quantities.dedup();
        let is_a_set = || term.names().any(|(name, kind)| self.stands_for_a_set(name, kind));
        if let [only] = quantities[..]
            && (names.len() > 1 || !is_a_set())
        {
            return Ok(Meaning::One(only));
        }
        self.matches.update(|matches| matches + quantities.len());
        limits::MATCHES.check(self.matches.get(), "the size of the rules")?;
        let sum = Sum::from(quantities);
        self.sums.borrow_mut().extend(key.map(|key| (key, Arc::clone(&sum))));
        Ok(Meaning::Sum(sum))
    }

    /// A second bracket leaves out the products that the first can't have.
    fn quantities(&self, form: &Form, names: &[Name]) -> Result<Vec<Quantity>, Fault> {
        let Some(Bracket { kind, quantity }) = form.bracket else { return Ok(Vec::new()) };
        let Members { own, discounts } = self.members(&names[0], kind)?;
        if let (Some(quantity), [_]) = (quantity, names) {
            let taken = discounts.into_iter().map(Quantity::Taken);
            return Ok(own.into_iter().map(quantity).chain(taken).collect());
        }
        let products =
            names.get(1).map(|name| self.members(name, Kind::ProductOrGroup)).transpose()?;
        let mut quantities = Vec::new();
        for all in own.into_iter().map(|first| self.by_product(form, first)) {
            let candidates = match products.as_ref().map(|products| &products.own[..]) {
                Some(&[only]) => {
                    &all[all.partition_point(|it| it.0 < only)
                        ..all.partition_point(|it| it.0 <= only)]
                }
                _ => &all,
            };
            self.count_names_tried(candidates.len().max(1))?;
            let is_meant = |product: &usize| {
                products.as_ref().is_none_or(|it| it.own.binary_search(product).is_ok())
            };
            quantities.extend(candidates.iter().filter(|it| is_meant(&it.0)).map(|it| it.1));
            limits::MATCHES.check(quantities.len(), "the size of the rules")?;
        }
        Ok(quantities)
    }

    fn by_product(&self, form: &Form, first: usize) -> ByProduct {
        let mut known = self.by_product.borrow_mut();
        Rc::clone(known.entry((form.word, first)).or_insert_with(|| {
            let all = form.by_product.map(|of| of(&self.shop.offers, &self.shop.sellers, first));
            let mut all = all.unwrap_or_default();
            all.sort_unstable();
            all.into()
        }))
    }

    /// Fails if it stands for nothing.
    pub(super) fn check_name(&self, name: &Name, kind: Kind) -> Result<(), Fault> {
        if *name == Name::All || self.checked_names.borrow().contains(&(name.clone(), kind)) {
            return Ok(());
        }
        if self.members(name, kind)?.own.len() > 1 {
            self.checked_names.borrow_mut().insert((name.clone(), kind));
        }
        Ok(())
    }

    /// A name for each offer, discount, product or seller that a pattern stands for.
    pub(super) fn each_match(&self, pattern: &Name, kind: Kind) -> Result<Vec<Name>, Fault> {
        if *pattern == Name::All {
            return Ok((0..self.lists_of(kind)[0].len()).map(Name::At).collect());
        }
        let Members { own, discounts } = self.members(pattern, kind)?;
        let discounts =
            discounts.into_iter().map(|at| Name::Text(self.shop.discount_names.get(at).into()));
        Ok(own.into_iter().map(Name::At).chain(discounts).collect())
    }

    /// What `in` stands for after a loop's index, in order. For listings, those are products.
    pub(super) fn set(&self, name: &str, owner: Owner) -> Result<Vec<usize>, Fault> {
        let kind = match owner {
            Owner::Product | Owner::Listing => Kind::ProductOrGroup,
            Owner::Offer => Kind::Offer,
            Owner::Seller => Kind::Seller,
        };
        let mut members = self.members(&Name::Text(name.to_owned()), kind)?.own;
        members.sort_unstable();
        Ok(members)
    }

    /// What a name or a pattern stands for. A pattern must match something.
    fn members(&self, name: &Name, kind: Kind) -> Result<Members, Fault> {
        if let &Name::At(at) = name {
            return Ok(Members { own: vec![at], discounts: Vec::new() });
        }
        let (shop, lists, name) = (self.shop, self.lists_of(kind), name.text());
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
                return Err(Fault::unknown(format!(
                    "no {} matches {}",
                    kind.owner().word(),
                    quoted(name)
                )));
            }
            return Ok(members);
        }
        match kind {
            Kind::ProductOrGroup => members.own = shop.products_of(vec![shop.member(name)?]),
            Kind::OfferOrDiscount if shop.discount_names.knows(name) => {
                members.discounts.push(shop.discount_names.find(name, "discount")?);
            }
            _ if lists[0].knows(name) => {
                members.own.push(lists[0].find(name, kind.owner().word())?)
            }
            Kind::Offer if shop.discount_names.knows(name) => {
                let fault = Fault::new(format!("{} is a discount, and no offer", quoted(name)));
                return Err(fault.help("`used[NAME]` says whether a discount is taken"));
            }
            _ => {
                let near = lists.iter().flat_map(|list| list.near(name));
                return Err(lists[0].unknown(name, kind.owner().word(), near));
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
            Kind::Seller | Kind::Listing => vec![&shop.sellers.names],
        }
    }

    /// Whether `every` would go through its matches.
    pub(super) fn stands_for_many(&self, name: &Name, kind: Kind) -> bool {
        *name == Name::All || self.is_a_pattern(name.text(), kind)
    }

    /// A name that exists as written is no pattern.
    fn is_a_pattern(&self, name: &str, kind: Kind) -> bool {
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
        let mut usable = self
            .instance
            .filter(|_| self.is_final && is_of_one_kind)
            .and_then(|instance| usable(instance, kind));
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

    /// Fails if the loops may not make one more rule of this length.
    pub(super) fn count_an_instance(&self, bytes: usize) -> Result<(), Fault> {
        self.instances.update(|instances| instances + 1);
        self.instance_bytes.update(|all| all.saturating_add(bytes));
        limits::INSTANCES.check(self.instances.get(), "what `for` and `every` make")?;
        limits::INSTANCE_BYTES
            .check(self.instance_bytes.get(), "what `for` and `every` make")
            .map(drop)
    }

    /// Fails if the expansions may not take so many more steps.
    pub(super) fn count_steps(&self, steps: u128) -> Result<(), Fault> {
        self.steps.update(|all| all.saturating_add(steps));
        limits::EXPANSION.check(self.steps.get(), "expanding the rules").map(drop)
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
    let products = || instance.largest().basket.items().iter().map(|item| item.product).collect();
    match kind {
        Kind::Offer | Kind::OfferOrDiscount => Some(instance.touching_offers()),
        Kind::ProductOrGroup => (!instance.allows_extra()).then(products),
        Kind::Seller | Kind::Listing => Some(instance.touching_sellers().into_iter().collect()),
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
