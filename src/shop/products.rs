//! Finding products by any of their names, and the products that have no regular price.

use super::attributes::Owner;
use super::catalogue::{Listed, Unpriced};
use super::{CheckedExpression, CheckedOffer, ProductSet, Quantity, Shop, limits, names};
use crate::advice::{advice, flag_or_call};
use crate::error::{Diagnostic, Fault};
use crate::text::quoted;

impl Shop {
    /// Adds a product from a price list, whose name is new.
    pub(crate) fn add_listed_product(&mut self, name: String, price: i64) -> Result<usize, Fault> {
        limits::PRODUCTS.check(self.prices.len() + 1, "the number of products")?;
        Ok(self.push_product(name, price))
    }

    pub(crate) fn add_to_listed_group(&mut self, name: &str, product: usize) {
        let group = self.group_named(name);
        self.groups[group].push(product);
        self.listed.groups.insert(group);
    }

    pub(crate) fn add_alias(&mut self, name: &str, product: usize) {
        if self.product_names.get(product) == name || self.product_names.matches(name) == [product]
        {
            return;
        }
        let Listed { aliases, products_by_alias, .. } = &mut self.listed;
        let alias = aliases.exact(name).unwrap_or_else(|| {
            aliases.push(name.to_owned());
            products_by_alias.push(Vec::new());
            products_by_alias.len() - 1
        });
        if products_by_alias[alias].last() != Some(&product) {
            products_by_alias[alias].push(product);
        }
    }

    /// From now on a basket with the product is refused, with the first cause that was given.
    pub(crate) fn leave_unpriced(&mut self, product: usize, place: &str, cause: &Fault) {
        let fault = self.no_usable_price(product, place, cause);
        self.listed.unpriced.entry(product).or_insert(Unpriced::Unreadable(fault.into()));
    }

    /// The same for one of its listings, which may have been the cheapest.
    pub(crate) fn leave_unlisted(&mut self, product: usize, place: &str, cause: &Fault) {
        let fault = self.no_usable_price(product, place, cause);
        self.listed.unreadable_listings.entry(product).or_insert(fault);
    }

    fn no_usable_price(&self, product: usize, place: &str, cause: &Fault) -> Fault {
        let name = quoted(self.product_names.get(product));
        let fault = Fault::new(format!("{name} has no usable price: {place}: {}", cause.message));
        Fault { help: cause.help.clone(), ..fault }
    }

    /// Adds a product that the shop itself doesn't sell.
    pub(crate) fn add_without_a_price(&mut self, name: &str) -> Result<usize, Fault> {
        let product = self.add_named_product(name.to_owned(), 0)?;
        self.listed.unpriced.insert(product, Unpriced::NotInTheShop);
        Ok(product)
    }

    /// From now on the product can be had only through the offers so far.
    pub(crate) fn sell_only_in_offers(&mut self, product: usize) {
        self.listed.unpriced.insert(product, Unpriced::OnlyInOffers);
    }

    /// Whether the shop itself has the product. Any other comes only from sellers.
    pub(crate) fn sells(&self, product: usize) -> bool {
        self.is_priced(product) || !matches!(self.listed.unpriced[&product], Unpriced::NotInTheShop)
    }

    /// The sellers' offers that hold the product.
    pub(crate) fn sellers_offers_with(&self, product: usize) -> impl Iterator<Item = usize> {
        let offers = self.offers_by_product[product].iter().map(|&offer| offer as usize);
        let offers = offers.take_while(|_| !self.sellers.is_empty());
        offers.filter(|&offer| self.offers[offer].seller.is_some())
    }

    /// Whether a seller lists the product, or has it in an offer.
    pub(crate) fn is_at_a_seller(&self, product: usize) -> bool {
        !self.sellers.listings_of(product).is_empty()
            || self.sellers_offers_with(product).next().is_some()
    }

    pub(crate) fn is_on_sale(&self, product: usize) -> bool {
        self.sells(product) || self.is_at_a_seller(product)
    }

    /// Whether it has sellers, and no product of its own.
    pub(crate) fn has_only_sellers(&self) -> bool {
        !self.sellers.is_empty() && (0..self.prices.len()).all(|product| !self.sells(product))
    }

    pub(crate) fn note_several_codes(&mut self, product: usize) {
        self.listed.of_several_codes.insert(product);
    }

    pub(crate) fn is_priced(&self, product: usize) -> bool {
        self.listed.unpriced.is_empty() || !self.listed.unpriced.contains_key(&product)
    }

    /// Fails on a product whose price couldn't be read.
    pub(crate) fn check_priced(&self, product: usize) -> Result<(), Fault> {
        match self.listed.unpriced.get(&product) {
            Some(Unpriced::Unreadable(fault)) => Err(Fault::clone(fault)),
            _ => self.listed.unreadable_listings.get(&product).cloned().map_or(Ok(()), Err),
        }
    }

    /// No offer can take an unpriced product, even as an extra item.
    pub(super) fn keep_unpriced_out_of(&self, offer: &mut CheckedOffer) {
        let mut is_usable = offer.items.iter().all(|item| self.is_priced(item.product));
        for place in offer.places.iter_mut().filter(|_| !self.listed.unpriced.is_empty()) {
            if place.from.iter().any(|&product| self.is_priced(product)) {
                let unpriced = place.from.extract_if(.., |product| !self.is_priced(*product));
                offer.unpriced.extend(unpriced.filter(|&product| self.sells(product)));
            } else {
                is_usable = false;
            }
        }
        if !is_usable {
            offer.limit = Some(0);
        }
    }

    pub(crate) fn knows_product(&self, name: &str) -> bool {
        self.product_names.knows(name) || (self.has_aliases() && self.listed.aliases.knows(name))
    }

    /// Whether a basket may have the name although it is no product's. Among sellers that is no
    /// mistake: nobody happens to list it.
    pub(crate) fn may_be_short(&self, name: &str) -> bool {
        !self.sellers.is_empty() && !self.knows_product(name)
    }

    fn has_aliases(&self) -> bool {
        !self.listed.products_by_alias.is_empty()
    }

    pub(crate) fn answers_to(&self, product: usize, name: &str) -> bool {
        self.products_named(name).is_ok_and(|products| products.contains(&product))
    }

    /// Every product that answers to the name, in order. Its exact spelling beats any other.
    pub(crate) fn products_named(&self, name: &str) -> Result<Vec<usize>, Fault> {
        let Listed { aliases, products_by_alias, .. } = &self.listed;
        let own = self.product_names.matches(name);
        let others = if self.has_aliases() { aliases.matches(name) } else { &[] };
        if others.is_empty() {
            return Ok(if own.len() > 1 {
                vec![self.product_names.find(name, "product")?]
            } else {
                own.to_vec()
            });
        }
        let spelled_alike = |is_exact: bool| {
            let own =
                own.iter().filter(|&&product| !is_exact || self.product_names.get(product) == name);
            let others = others.iter().filter(|&&alias| !is_exact || aliases.get(alias) == name);
            own.chain(others.flat_map(|&alias| &products_by_alias[alias]))
                .copied()
                .collect::<Vec<_>>()
        };
        let mut products = Some(spelled_alike(true))
            .filter(|text| !text.is_empty())
            .unwrap_or_else(|| spelled_alike(false));
        products.sort_unstable();
        products.dedup();
        Ok(products)
    }

    /// The same for an offer, a group or a rule, which must name just what they mean.
    pub(crate) fn products_meant(&self, name: &str) -> Result<Vec<usize>, Fault> {
        let products = self.products_named(name)?;
        let is_only_a_part = |product: &&usize| {
            self.listed.of_several_codes.contains(product)
                && !self.product_names.matches(name).contains(product)
        };
        if let Some(&product) = products.iter().find(is_only_a_part) {
            let label = quoted(self.product_names.get(product));
            let fault = Fault::ambiguous(format!(
                "{} is one of several rows that count as {label}",
                quoted(name)
            ));
            return Err(fault.help("name products by their codes throughout the shop file"));
        }
        if products.is_empty() { Err(self.unknown_product(name)) } else { Ok(products) }
    }

    /// Gives a product an attribute for rules to use: a number such as `4.5`, or a text. It replaces
    /// an earlier one from this function. Fails on an unknown product, and on a name that is built in.
    ///
    /// ```
    /// use shopilp::{Instance, Options, Shop};
    ///
    /// let mut shop = Shop::new();
    /// shop.add_product("bun", 3)?;
    /// shop.set_attribute("bun", "kcal", 250)?;
    /// let mut instance = Instance::new(shop, [("bun", 1)])?;
    /// instance.set_filler("bun", 9)?;
    /// instance.add_rule_text("sum(p.kcal * bought[p] for product p) >= 900")?;
    /// assert_eq!(instance.solve(&Options::new())?.price(), Some(12));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn set_attribute(
        &mut self,
        product: &str,
        name: &str,
        value: impl ToString,
    ) -> Result<(), Diagnostic> {
        Owner::Product.check_attribute(name)?;
        self.give(
            Owner::Product,
            self.product(product)?,
            &vec![(name.to_owned(), value.to_string())],
        );
        Ok(())
    }

    /// The one product that an offer, a group or a rule means by the name.
    pub(crate) fn product(&self, name: &str) -> Result<usize, Fault> {
        match self.products_meant(name)?[..] {
            [only] => Ok(only),
            ref several => Err(self.ambiguous(name, several[0], several[1])),
        }
    }

    /// The product that a basket means by the name.
    pub(crate) fn wanted_product(&self, name: &str) -> Result<usize, Fault> {
        match &self.products_named(name)?[..] {
            [] => Err(self.unknown_product(name)),
            products => self.one_for_a_basket(name, products),
        }
    }

    /// The first of the products that share a name, if it makes no difference which is meant.
    pub(crate) fn one_for_a_basket(&self, name: &str, products: &[usize]) -> Result<usize, Fault> {
        match products[1..].iter().find(|&&other| !self.are_alike(products[0], other)) {
            Some(&other) => Err(self.ambiguous(name, products[0], other)),
            None => Ok(products[0]),
        }
    }

    /// Whether no price, offer, discount, listing or rule of the shop tells two products apart.
    fn are_alike(&self, a: usize, b: usize) -> bool {
        let has_both_or_neither = |offer: &u32| {
            let checked_offer = &self.offers[*offer as usize];
            checked_offer.items.iter().all(|item| item.product != a && item.product != b)
                && checked_offer.places.iter().all(|place| {
                    place.accepts(a) == place.accepts(b) && place.surcharge(a) == place.surcharge(b)
                })
        };
        let is_weighed_alike = |sum: &CheckedExpression| {
            let in_offers = self.offers_by_product[a]
                .iter()
                .map(|&offer| [a, b].map(|product| Quantity::items_of(offer as usize, product)));
            let mut pairs =
                in_offers.chain([[a, b].map(Quantity::Single), [a, b].map(Quantity::Bought)]);
            pairs.all(|[of_a, of_b]| {
                let has_both_or_neither = |sum: &[Quantity]| {
                    sum.binary_search(&of_a).is_ok() == sum.binary_search(&of_b).is_ok()
                };
                sum.coefficient(of_a) == sum.coefficient(of_b)
                    && sum.sums.iter().all(|(sum, _)| has_both_or_neither(sum))
            })
        };
        self.is_priced(a)
            && self.is_priced(b)
            && self.prices[a] == self.prices[b]
            && [a, b].iter().all(|product| self.sellers.listings_of(*product).is_empty())
            && [a, b].iter().all(|product| !self.fillers.named.contains_key(product))
            && self.offers_by_product[a]
                .iter()
                .chain(&self.offers_by_product[b])
                .all(has_both_or_neither)
            && self.product_sets().all(|set| set.contains(a) == set.contains(b))
            && !self.rulebook.has_open_ones
            && self.rulebook.expressions().into_iter().all(is_weighed_alike)
    }

    /// Every scope, and what each condition looks at.
    fn product_sets(&self) -> impl Iterator<Item = &ProductSet> {
        let of_offers =
            self.offers_with_conditions.iter().map(|&offer| &self.offers[offer].requires);
        let conditions = of_offers
            .chain(self.discounts_of(None).map(|(_, discount)| &discount.requires))
            .flatten();
        conditions
            .map(|condition| &condition.among)
            .chain(self.discounts_of(None).flat_map(|(_, discount)| &discount.scope))
    }

    fn ambiguous(&self, name: &str, a: usize, b: usize) -> Fault {
        let describe = |product: usize| {
            let price = self.is_priced(product).then(|| self.format_amount(self.prices[product]));
            format!(
                "{} at {}",
                quoted(self.product_names.get(product)),
                price.as_deref().unwrap_or("no price")
            )
        };
        let fault = Fault::ambiguous(format!(
            "{} is ambiguous: it could be {} or {}",
            quoted(name),
            describe(a),
            describe(b)
        ));
        if self.sells(a) && self.sells(b) {
            return fault.help("give the product's code");
        }
        let setting = flag_or_call("--column product=HEADING", "Reader::column");
        fault.help(advice!(
            "give the product's code, or match by name alone with `{setting}`",
            setting
        ))
    }

    /// Each product with its own name, and then with each of its others.
    pub(crate) fn every_name(&self) -> impl Iterator<Item = (usize, &str)> {
        let aliases = self.listed.aliases.iter().zip(&self.listed.products_by_alias);
        let aliases = aliases
            .flat_map(|(name, products)| products.iter().map(move |&product| (product, name)));
        self.product_names.iter().enumerate().chain(aliases)
    }

    /// The note on a name that matches a product only if milli is mega.
    pub(crate) fn doubt_on_a_unit(&self, name: &str) -> Option<Fault> {
        names::prefixes(name).next()?;
        let alike = [&self.product_names, &self.listed.aliases].into_iter();
        let alike = alike.flat_map(|names| names.matches(name).iter().map(|&at| names.get(at)));
        let doubts: Option<Vec<Fault>> =
            alike.map(|other| names::doubt_on_a_unit(name, other)).collect();
        doubts?.pop()
    }

    /// Some names of products that are much like this one.
    pub(crate) fn product_names_near(&self, name: &str) -> impl Iterator<Item = &str> {
        self.product_names.near(name).chain(self.listed.aliases.near(name))
    }

    pub(crate) fn unknown_product(&self, name: &str) -> Fault {
        self.product_names.unknown(name, "product", self.product_names_near(name))
    }
}
