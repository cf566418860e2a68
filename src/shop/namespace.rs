//! What the names in a rule stand for.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeSet, HashMap};
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::names::Names;
use super::term::{Kind, Named};
use super::variable::KEYWORDS;
use super::{
    CheckedExpression, Instance, Member, Quantity, Shop, Sum, Term, Variable, Variables, limits,
};
use crate::error::{Diagnostic, Fault};
use crate::text::quoted;

/// What a term stands for.
pub(super) enum Meaning {
    One(Quantity),
    Sum(Sum),
}

impl Meaning {
    fn quantities(&self) -> &[Quantity] {
        match self {
            Self::One(quantity) => std::slice::from_ref(quantity),
            Self::Sum(sum) => sum,
        }
    }
}

/// A shop, and the variables that its rules or an instance's may use.
pub(crate) struct Namespace<'a> {
    pub shop: &'a Shop,
    variables: &'a Variables,
    /// The one basket that the rules are for, if they will never be shown or used with another.
    pub only_for: Option<&'a Instance>,
    /// Each pattern and group is resolved once, however many rules name it.
    sums: RefCell<HashMap<Term, Sum>>,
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
    pub(super) fn resolve(&self, term: &Term) -> Result<Meaning, Fault> {
        Ok(Meaning::One(match term {
            Term::Offer(name) => return self.offer(name, term, Quantity::Offer),
            Term::Items(name) => return self.offer(name, term, Quantity::Items),
            Term::Used(name) => return self.used(name, term),
            Term::Single(name) => return self.product(name, term, Quantity::Single),
            Term::Bought(name) => return self.product(name, term, Quantity::Bought),
            Term::ItemsOf(offer, product) => return self.items_of(offer, product, term),
            Term::Seller(name) => return self.seller(name, term, Quantity::Seller),
            Term::Spent(name) => return self.seller(name, term, Quantity::Spent),
            Term::Variable(name) => Quantity::Variable(self.variable(name)?),
            Term::AllOffers => Quantity::AllOffers,
            Term::AllUsed => Quantity::AllUsed,
            Term::AllSingles => Quantity::AllSingles,
            Term::Subtotal => Quantity::Subtotal,
            Term::Cost => Quantity::Cost,
        }))
    }

    /// For `offer[NAME]` and `items[NAME]`.
    fn offer(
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
        if !self.is_a_pattern(Named::new(name, Kind::Offer)) {
            return Ok(Meaning::One(kind(offer_names.find(name, "offer")?)));
        }
        self.sum(name, term, "offer", || {
            Ok(self.matching(offer_names, name)?.into_iter().map(kind).collect())
        })
    }

    fn used(&self, name: &str, term: &Term) -> Result<Meaning, Fault> {
        let Shop { offer_names, discount_names, .. } = self.shop;
        if self.is_a_pattern(Named::new(name, Kind::OfferOrDiscount)) {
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

    /// For `single[NAME]` and `bought[NAME]`.
    fn product(
        &self,
        name: &str,
        term: &Term,
        kind: fn(usize) -> Quantity,
    ) -> Result<Meaning, Fault> {
        let Shop { product_names, group_names, .. } = self.shop;
        let quantities = |members| self.shop.products_of(members).into_iter().map(kind);
        if self.is_a_pattern(Named::new(name, Kind::ProductOrGroup)) {
            return self.sum(name, term, "product", || {
                let products = self.matching(product_names, name)?.into_iter().map(Member::Product);
                let groups = self.matching(group_names, name)?.into_iter().map(Member::Group);
                Ok(quantities(products.chain(groups).collect()).collect())
            });
        }
        match self.shop.member(name)? {
            Member::Product(product) => Ok(Meaning::One(kind(product))),
            group => self.shared(term, || Ok(quantities(vec![group]).collect())).map(Meaning::Sum),
        }
    }

    /// For `items[OFFER][PRODUCT]`. It leaves out the products that an offer can't take.
    fn items_of(&self, offer: &str, product: &str, term: &Term) -> Result<Meaning, Fault> {
        let offers = self.offer(offer, &Term::items(offer), Quantity::Items)?;
        let products = self.product(product, &Term::bought(product), Quantity::Bought)?;
        let pairs = self.shared(term, || {
            let mut pairs = Vec::new();
            for quantity in offers.quantities() {
                let &Quantity::Items(offer) = quantity else { continue };
                let taken = self.shop.offers[offer].products();
                self.count_names_tried(taken.size_hint().0)?;
                let is_meant = |&product: &usize| {
                    products.quantities().binary_search(&Quantity::Bought(product)).is_ok()
                };
                pairs.extend(
                    taken.filter(is_meant).map(|product| Quantity::items_of(offer, product)),
                );
                limits::MATCHES.check(pairs.len(), "the size of the rules")?;
            }
            Ok(pairs)
        })?;
        Ok(if let [only] = pairs[..] { Meaning::One(only) } else { Meaning::Sum(pairs) })
    }

    /// For `seller[NAME]` and `spent[NAME]`.
    fn seller(
        &self,
        name: &str,
        term: &Term,
        kind: fn(usize) -> Quantity,
    ) -> Result<Meaning, Fault> {
        let names = &self.shop.sellers.names;
        if !self.is_a_pattern(Named::new(name, Kind::Seller)) {
            return Ok(Meaning::One(kind(names.find(name, "seller")?)));
        }
        self.sum(name, term, "seller", || {
            Ok(self.matching(names, name)?.into_iter().map(kind).collect())
        })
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
    pub(super) fn is_a_pattern(&self, Named { name, kind, is_all }: Named) -> bool {
        let is_an_alias = || kind == Kind::ProductOrGroup && self.shop.knows_product(name);
        let exists = || self.lists_of(kind).iter().any(|names| names.knows(name)) || is_an_alias();
        is_all || (name.contains('*') && !exists())
    }

    /// The names that `every` goes through. A bare `*` leaves out groups and discounts.
    ///
    /// The terms of all names that a basket can't use are 0. So if the rule's patterns are all of
    /// one kind, the first such name can stand for the rest.
    pub(super) fn names_matching(
        &self,
        pattern: Named,
        is_of_one_kind: bool,
    ) -> Result<Vec<&'a str>, Fault> {
        let mut usable = self
            .only_for
            .filter(|_| is_of_one_kind)
            .and_then(|instance| usable(instance, pattern.kind));
        let mut found = Vec::new();
        for names in
            self.lists_of(pattern.kind).into_iter().take(if pattern.name == "*" { 1 } else { 2 })
        {
            let matches = match usable.take() {
                Some(usable) => names.matching_among(pattern.name, &usable),
                None => self.matching(names, pattern.name)?,
            };
            found.extend(matches.into_iter().map(|at| names.get(at)));
        }
        if found.is_empty() && !pattern.is_all {
            return Err(Fault::unknown(format!("no name matches {}", quoted(pattern.name))));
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
        quantities.dedup();
        let sum = Sum::from(quantities);
        self.sums.borrow_mut().insert(term.clone(), Arc::clone(&sum));
        Ok(sum)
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
