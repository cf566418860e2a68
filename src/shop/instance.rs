//! One pricing question: a shop, a basket and any rules of its own.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use super::attributes::{Attributes, Owner};
use super::catalogue::FillerLimits;
use super::checked_goal::Expansions;
use super::purchase::Counts;
use super::{Alternative, Basket, Item, Rulebook, Shop, Variable, Variables, limits};
use crate::error::{Diagnostic, Fault};

/// A basket to price in a shop, with any rules of its own.
///
/// Build one with [`Instance::new`], or read one with [`Instance::parse`] or a
/// [`Reader`](crate::Reader). Then call [`Instance::solve`] or [`Instance::model`].
#[derive(Debug, Clone)]
pub struct Instance {
    pub(crate) shop: Arc<Shop>,
    pub(crate) basket: Basket,
    /// The most of each product that a plan may add: the shop's fillers, and its own.
    pub(crate) fillers: Counts,
    /// What those come from.
    pub(super) filler_limits: FillerLimits,
    /// Its own, which come after the shop's.
    pub(super) rulebook: Rulebook,
    /// Whatever changes the basket or the rules must empty this.
    pub(super) expansions: OnceLock<Arc<Expansions>>,
    /// Those that came with the basket.
    pub(super) attributes: Option<Arc<Attributes>>,
    pub(crate) rule_notes: Vec<Diagnostic>,
    /// The warnings and notes of the reader that it comes from.
    pub(crate) reader_remarks: Arc<[Diagnostic]>,
    /// The shop's, and then its own.
    pub(crate) variables: Arc<Variables>,
    pub(super) allows_extra: bool,
    pub(super) allows_partial: bool,
}

impl Instance {
    /// The question of what `basket`, as product names and counts, costs in `shop`.
    ///
    /// A product given twice adds up. Fails beyond a limit, and on an unknown product. If the
    /// shop has sellers, an unknown product is one that nobody supplies, so there is no plan.
    ///
    /// A name may also be a group, or several names with `|` between them, such as `NE555|LM555`.
    /// Any mix of those products then serves it.
    pub fn new<N: AsRef<str>>(
        shop: impl Into<Arc<Shop>>,
        basket: impl IntoIterator<Item = (N, u64)>,
    ) -> Result<Self, Diagnostic> {
        let (shop, mut wanted) = (shop.into(), Basket::default());
        // A dearer offer may have been added after a rule.
        shop.rulebook.check_cost_terms(&shop, shop.variables.highest_cost())?;
        for (name, count) in basket {
            let count = limits::COUNT.check(count, "a count")?;
            wanted.add_want(&shop, shop.want(name.as_ref())?, count)?;
        }
        Ok(Self::from_parts(shop, wanted)?)
    }

    /// Fails if the shop's fillers could take the basket beyond a limit.
    pub(crate) fn from_parts(mut shop: Arc<Shop>, mut basket: Basket) -> Result<Self, Fault> {
        for (name, count) in std::mem::take(&mut basket.unknown) {
            let product = Arc::make_mut(&mut shop).product_to_list(&name)?;
            basket.add(&shop, product, count)?;
        }
        super::narrowed_wants::split(&mut shop, &mut basket)?;
        let attributes = take_attributes(&shop, &mut basket);
        // The order of a basket's rows must not decide between plans of equal price.
        if !basket.items().is_sorted() {
            basket = basket.with_items(&shop, basket.items().to_vec());
        }
        let filler_limits = shop.fillers.clone();
        Ok(Self {
            fillers: filler_limits.for_basket(&shop, &basket)?,
            filler_limits,
            attributes,
            ..Self::without_fillers(shop, basket)
        })
    }

    fn without_fillers(shop: Arc<Shop>, basket: Basket) -> Self {
        let (fillers, filler_limits, rulebook, expansions, attributes, rule_notes) =
            Default::default();
        let (variables, allows_extra, allows_partial) = (Arc::clone(&shop.variables), false, false);
        Self {
            shop,
            basket,
            fillers,
            filler_limits,
            rulebook,
            expansions,
            attributes,
            rule_notes,
            reader_remarks: Arc::default(),
            variables,
            allows_extra,
            allows_partial,
        }
    }

    /// The same shop and variables with another basket, and with no fillers or rules of its own.
    pub(crate) fn with_basket(&self, items: Vec<Item>) -> Self {
        Self {
            variables: Arc::clone(&self.variables),
            allows_extra: self.allows_extra,
            ..Self::without_fillers(Arc::clone(&self.shop), Basket::of(&self.shop, items))
        }
    }

    /// The shop, to share with other baskets.
    pub fn shop(&self) -> &Arc<Shop> {
        &self.shop
    }

    /// What the basket costs without any offer, in minor units. That leaves out the products that
    /// only sellers have. A want that several products serve counts with the cheapest.
    pub fn regular_price(&self) -> i64 {
        let price =
            |want: &Alternative| Some(want.count * self.shop.prices[want.cheapest(&self.shop)?]);
        self.basket.regular_price() + self.basket.alternatives.iter().filter_map(price).sum::<i64>()
    }

    /// Whether the regular price covers the whole basket.
    pub(crate) fn has_regular_prices(&self) -> bool {
        self.basket.items().iter().all(|item| item.count == 0 || self.shop.is_priced(item.product))
            && self.basket.alternatives.iter().all(|want| want.cheapest(&self.shop).is_some())
    }

    /// Whether a plan may take unwanted items.
    pub fn allows_extra(&self) -> bool {
        self.allows_extra
    }

    /// Lets an offer be used although it comes with unwanted items. To let a plan add items that
    /// reach a discount or free shipping, use [`Instance::set_filler`].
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
        if std::mem::replace(&mut self.allows_extra, allowed) != allowed {
            self.expansions.take();
        }
    }

    /// Whether a plan may leave wanted items out.
    pub fn allows_partial(&self) -> bool {
        self.allows_partial
    }

    /// Lets a plan leave out what can't be had. It then buys as many of the wanted items as the
    /// sellers and rules allow, which counts before the cost and every other goal.
    ///
    /// ```
    /// use shopilp::{Instance, Listing, Options, Seller, Shop};
    ///
    /// let mut shop = Shop::new();
    /// shop.add_seller(Seller::new("north").listing(Listing::new("owl", 10).stock(2)))?;
    /// let mut instance = Instance::new(shop, [("owl", 3)])?;
    /// instance.set_allow_partial(true);
    /// let outcome = instance.solve(&Options::new())?;
    /// assert_eq!((outcome.price(), outcome.shortages[0].supplied), (Some(20), 2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn set_allow_partial(&mut self, allowed: bool) {
        self.allows_partial = allowed;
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
        self.expansions.take();
        Ok(())
    }

    /// Those that are wanted, or serve an alternative, or are fillers. One may come several times.
    pub(crate) fn possible_products(&self) -> impl Iterator<Item = usize> {
        let wanted = self.basket.items().iter().filter(|item| item.count > 0);
        let serving = self.basket.alternatives.iter().flat_map(|want| &want.products);
        wanted.map(|item| item.product).chain(serving.chain(self.fillers.keys()).copied())
    }

    /// The offers that name a possible product, in order. No other offer can be used.
    pub(crate) fn touching_offers(&self) -> Vec<usize> {
        let mut is_listed = vec![false; self.shop.offers.len()];
        let mut offers = Vec::new();
        for product in self.possible_products() {
            let naming_it =
                self.shop.offers_by_product[product].iter().map(|&offer| offer as usize);
            offers
                .extend(naming_it.filter(|&offer| !std::mem::replace(&mut is_listed[offer], true)));
        }
        offers.sort_unstable();
        offers
    }

    /// The sellers who have a product that a plan could want.
    pub(crate) fn touching_sellers(&self) -> BTreeSet<usize> {
        let (largest, shop) = (self.largest(), &self.shop);
        let listings =
            largest.basket.items().iter().flat_map(|item| shop.sellers.listings_of(item.product));
        let with_offers =
            self.touching_offers().into_iter().filter_map(|offer| shop.offers[offer].seller);
        listings.map(|&at| shop.sellers.listings[at].seller).chain(with_offers).collect()
    }

    /// The same question with one more of a product of the basket. That may pass the limits on a
    /// count and on the total by one item, which all sums have room for.
    pub(crate) fn with_one_more(&self, product: usize) -> Self {
        let mut items = self.basket.items().to_vec();
        items.iter_mut().filter(|item| item.product == product).for_each(|item| item.count += 1);
        Self {
            basket: self.basket.with_items(&self.shop, items),
            expansions: OnceLock::new(),
            ..self.clone()
        }
    }

    /// The same for the alternative at this position.
    pub(crate) fn with_one_more_of(&self, alternative: usize) -> Self {
        let mut larger = self.clone();
        larger.basket.alternatives[alternative].count += 1;
        larger
    }
}

fn take_attributes(shop: &Shop, basket: &mut Basket) -> Option<Arc<Attributes>> {
    let mut attributes = (!basket.files.is_empty()).then(Attributes::default)?;
    basket.files.drain(..).for_each(|file| attributes.add_headings(Owner::Product, &file));
    for (name, row) in basket.rows.drain(..) {
        if let Some(product) = shop.product_names.same(&name) {
            attributes.add_row(Owner::Product, product, row);
        }
    }
    Some(attributes.into())
}

#[cfg(test)]
impl Instance {
    /// The task's sample. It is built and not parsed, so that the unit tests compile no reader.
    pub(crate) fn sample() -> Self {
        use super::Offer;

        let mut shop = Shop::new();
        shop.add_product("1", 2).unwrap();
        shop.add_product("2", 5).unwrap();
        shop.add_offer(Offer::for_price("1", 5).item("1", 3)).unwrap();
        shop.add_offer(Offer::for_price("2", 10).item("1", 1).item("2", 2)).unwrap();
        Self::new(shop, [("1", 3), ("2", 2)]).unwrap()
    }
}
