//! One pricing question: a shop, a basket and any rules of its own.

use std::ops::RangeInclusive;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Choice, Constraint, Item, Namespace, Rule, Shop, Variable, Variables, limits};
use crate::error::{Diagnostic, Fault};

/// The wanted count of each product, in the shop's order once an instance holds it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Basket {
    items: Vec<Item>,
    positions: FxHashMap<usize, usize>,
    regular_price: i64,
}

impl Basket {
    /// Adds to a product's count. Fails if it has no price, and beyond the limits.
    pub fn add(&mut self, shop: &Shop, product: usize, count: i64) -> Result<(), Fault> {
        if count > 0 {
            shop.check_priced(product)?;
        }
        let sum = i128::from(self.count(product)) + i128::from(count);
        let sum = limits::COUNT.check(sum, "the basket's count of this product")?;
        let added = i128::from(count) * i128::from(shop.prices[product]);
        let total = added + i128::from(self.regular_price);
        self.regular_price = limits::AMOUNT.check(total, "the basket's regular total")?;
        let position = *self.positions.entry(product).or_insert(self.items.len());
        if position == self.items.len() {
            self.items.push(Item { product, count: 0 });
        }
        self.items[position].count = sum;
        Ok(())
    }

    pub fn items(&self) -> &[Item] {
        &self.items
    }

    pub fn position(&self, product: usize) -> Option<usize> {
        self.positions.get(&product).copied()
    }

    pub fn count(&self, product: usize) -> i64 {
        self.position(product).map_or(0, |position| self.items[position].count)
    }

    pub fn count_among(&self, choice: &Choice) -> i64 {
        self.accepted_by(choice).map(|item| item.count).sum()
    }

    /// The wanted items that a place accepts, by product.
    pub fn wanted_among(&self, choice: &Choice) -> Vec<Item> {
        self.accepted_by(choice).filter(|item| item.count > 0).collect()
    }

    /// It scans the shorter of the two lists.
    fn accepted_by<'a>(&'a self, choice: &'a Choice) -> Box<dyn Iterator<Item = Item> + 'a> {
        if choice.from.len() <= self.items.len() {
            Box::new(
                choice.from.iter().map(|&product| Item { product, count: self.count(product) }),
            )
        } else {
            Box::new(self.items.iter().copied().filter(|item| choice.accepts(item.product)))
        }
    }
}

/// A basket to price in a shop, with any rules of its own.
///
/// Build one with [`Instance::new`], or read one with [`Instance::parse`] or a
/// [`Reader`](crate::Reader). Then call [`Instance::solve`] or [`Instance::model`].
#[derive(Debug, Clone)]
pub struct Instance {
    pub(crate) shop: Arc<Shop>,
    pub(crate) basket: Basket,
    pub(crate) own_rules: Vec<Constraint>,
    /// The shop's, and then its own.
    pub(crate) variables: Arc<Variables>,
    allows_extra: bool,
}

impl Instance {
    /// The question of what `basket`, as product names and counts, costs in `shop`.
    ///
    /// A product given twice adds up. Fails on an unknown product or beyond a limit.
    pub fn new<N: AsRef<str>>(
        shop: impl Into<Arc<Shop>>,
        basket: impl IntoIterator<Item = (N, u64)>,
    ) -> Result<Self, Diagnostic> {
        let (shop, mut wanted) = (shop.into(), Basket::default());
        for rule in &shop.rules {
            // A dearer offer may have been added after the rule.
            shop.check_cost_term(rule, shop.variables.highest_cost())?;
        }
        for (name, count) in basket {
            let count = limits::COUNT.check(count, "a count")?;
            wanted.add(&shop, shop.wanted_product(name.as_ref())?, count)?;
        }
        Ok(Self::from_parts(shop, wanted))
    }

    pub(crate) fn from_parts(shop: Arc<Shop>, mut basket: Basket) -> Self {
        // The order of a basket's rows must not decide between plans of equal price.
        if !basket.items.is_sorted() {
            basket.items.sort_unstable();
            basket.positions = basket.items.iter().map(|item| item.product).zip(0..).collect();
        }
        Self {
            variables: Arc::clone(&shop.variables),
            shop,
            basket,
            own_rules: Vec::new(),
            allows_extra: false,
        }
    }

    /// The shop, to share with other baskets.
    pub fn shop(&self) -> &Arc<Shop> {
        &self.shop
    }

    /// What the basket costs without any offer, in minor units.
    pub fn regular_price(&self) -> i64 {
        self.basket.regular_price
    }

    /// Whether a plan may take unwanted items.
    pub fn allows_extra(&self) -> bool {
        self.allows_extra
    }

    /// Lets a plan take unwanted items where that is cheaper.
    ///
    /// ```
    /// use shopilp::{Instance, Options};
    ///
    /// // Two flowers at 3 each, and three for 5.
    /// let mut instance = Instance::parse("1\n7 2 3\n1\n1 7 3 5\n")?;
    /// instance.set_allow_extra(true);
    /// let plan = instance.solve(&Options::new())?.plan.unwrap();
    /// assert_eq!((plan.price, plan.extra[0].count), (5, 1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn set_allow_extra(&mut self, allowed: bool) {
        self.allows_extra = allowed;
    }

    /// Adds a rule made of typed terms. Fails on an unknown name or an overflow.
    ///
    /// ```
    /// use shopilp::{Instance, Options, Term};
    ///
    /// let mut instance = Instance::parse("[2,5], [[3,0,5],[1,2,10]], [3,2]")?;
    /// instance.add_rule(Term::used("2").at_most(Term::used("1")).named("needs"))?;
    /// assert_eq!(instance.solve(&Options::new())?.price(), Some(15));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn add_rule(&mut self, rule: Rule) -> Result<(), Diagnostic> {
        self.own_rules.push(rule.resolve(&Namespace::new(&self.shop, &self.variables))?);
        Ok(())
    }

    /// Adds a whole-number variable for rules to use. Each unit adds `cost` to the price.
    ///
    /// ```
    /// use shopilp::{Instance, Options, Term};
    ///
    /// // Offer 2 is for members only, and joining costs 3.
    /// let mut instance = Instance::parse("[2,5], [[3,0,5],[1,2,10]], [3,2]")?;
    /// instance.add_variable("member", 0..=1, 3)?;
    /// instance.add_rule(Term::used("2").at_most(Term::variable("member")))?;
    /// let plan = instance.solve(&Options::new())?.plan.unwrap();
    /// assert_eq!((plan.price, plan.variables[0].value), (15, 0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn add_variable(
        &mut self,
        name: &str,
        range: RangeInclusive<u64>,
        cost: i64,
    ) -> Result<(), Diagnostic> {
        let variable = Variable::in_range(name, range, cost, &self.variables)?;
        self.check_cost_terms(cost)?;
        Arc::make_mut(&mut self.variables).push(variable);
        Ok(())
    }

    /// Takes a longer list of variables, and more rules. On an error nothing changes.
    pub(crate) fn extend(
        &mut self,
        variables: Variables,
        rules: Vec<Constraint>,
    ) -> Result<(), Fault> {
        if variables.len() > self.variables.len() {
            self.check_cost_terms(variables.highest_cost())?;
        }
        self.variables = Arc::new(variables);
        self.own_rules.extend(rules);
        Ok(())
    }

    fn check_cost_terms(&self, variable_cost: i64) -> Result<(), Fault> {
        let mut rules = self.all_rules().into_iter();
        rules.try_for_each(|rule| self.shop.check_cost_term(rule, variable_cost))
    }

    /// The offers that name a wanted product, in order. No other offer can be used.
    pub(crate) fn touching_offers(&self) -> Vec<usize> {
        let mut is_listed = vec![false; self.shop.offers.len()];
        let mut offers = Vec::new();
        for item in self.basket.items.iter().filter(|item| item.count > 0) {
            let naming_it = self.shop.offers_by_product[item.product].iter().map(|&it| it as usize);
            offers
                .extend(naming_it.filter(|&offer| !std::mem::replace(&mut is_listed[offer], true)));
        }
        offers.sort_unstable();
        offers
    }

    /// The same question with one more of a product of the basket. That may pass the limits on a
    /// count and on the total by one item, which all sums have room for.
    pub(crate) fn with_one_more(&self, product: usize) -> Self {
        let mut larger = self.clone();
        larger.basket.items[self.basket.positions[&product]].count += 1;
        larger.basket.regular_price += self.shop.prices[product];
        larger
    }

    /// The shop's rules and then the instance's own.
    pub(crate) fn all_rules(&self) -> Vec<&Constraint> {
        self.shop.rules.iter().chain(&self.own_rules).collect()
    }
}
