//! Fillers: items that a plan may add to the basket, where that lowers the price.

use std::borrow::Cow;

use super::catalogue::FillerLimits;
use super::purchase::{Counts, add_count};
use super::{Basket, Instance, Item, Shop, limits};
use crate::error::{Diagnostic, Fault};

impl FillerLimits {
    /// A product that is named `*` comes first.
    fn set(&mut self, shop: &Shop, name: &str, most: i128) -> Result<(), Fault> {
        let most = || limits::COUNT.check(most, "a filler's count");
        if name == "*" && !shop.knows_product(name) {
            self.of_the_rest = most()?;
            return Ok(());
        }
        let product = shop.wanted_product(name)?;
        shop.check_priced(product)?;
        self.named.insert(product, most()?);
        Ok(())
    }

    /// Those that are above 0. Fails if they could take the basket beyond a limit.
    pub fn for_basket(&self, shop: &Shop, basket: &Basket) -> Result<Counts, Fault> {
        let mut added = basket.most_served();
        let wanted = basket.items().iter().filter(|item| item.count > 0).map(|item| item.product);
        let wanted = wanted.chain(added.keys().copied()).filter(|_| self.of_the_rest > 0);
        let mut fillers: Counts = wanted.map(|product| (product, self.of_the_rest)).collect();
        fillers.extend(&self.named);
        fillers.retain(|_, most| *most > 0);
        fillers.iter().for_each(|(&product, &most)| add_count(&mut added, product, most));

        let with = if fillers.is_empty() { "with its alternatives" } else { "with its fillers" };
        let (count, mut total) =
            (format!("a product's count {with}"), i128::from(basket.regular_price()));
        for (product, most) in added {
            limits::COUNT.check(basket.count(product) + most, &count)?;
            total += i128::from(most) * i128::from(shop.prices[product]);
        }
        limits::AMOUNT.check(total, &format!("the basket's regular total {with}")).map(|_| fillers)
    }
}

impl Shop {
    /// Lets a plan add up to `most` of the product to any basket. See [`Instance::set_filler`].
    pub fn set_filler(&mut self, product: &str, most: u64) -> Result<(), Diagnostic> {
        Ok(self.set_named_filler(product, most.into())?)
    }

    pub(crate) fn set_named_filler(&mut self, product: &str, most: i128) -> Result<(), Fault> {
        let mut fillers = std::mem::take(&mut self.fillers);
        let result = fillers.set(self, product, most);
        self.fillers = fillers;
        result
    }
}

impl Instance {
    /// Lets a plan add up to `most` of the product, which need not be in the basket. The price is
    /// the lowest over all those larger baskets, and no filler is added unless that lowers it.
    ///
    /// This replaces any earlier count for the product. `*` stands for each product of the basket that
    /// has no count of its own. Fails on an unknown product or beyond a limit.
    ///
    /// ```
    /// use shopilp::{Discount, Instance, Options, Shop};
    ///
    /// let mut shop = Shop::new();
    /// shop.add_product("board", 47)?;
    /// shop.add_product("washer", 1)?;
    /// shop.add_discount(Discount::amount_off("ten-off-fifty", 10).spend(50))?;
    /// let mut instance = Instance::new(shop, [("board", 1)])?;
    /// instance.set_filler("washer", 5)?;
    /// let plan = instance.solve(&Options::new())?.plan.unwrap();
    /// assert_eq!((plan.price, plan.fillers[0].count), (40, 3));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn set_filler(&mut self, product: &str, most: u64) -> Result<(), Diagnostic> {
        let mut limits = self.filler_limits.clone();
        limits.set(&self.shop, product, most.into())?;
        self.fillers = limits.for_basket(&self.shop, &self.basket)?;
        self.filler_limits = limits;
        self.expansions.take();
        Ok(())
    }

    /// The question for the largest basket that the fillers and the alternatives allow.
    pub(crate) fn largest(&self) -> Cow<'_, Self> {
        if self.fillers.is_empty() && self.basket.alternatives.is_empty() {
            return Cow::Borrowed(self);
        }
        let mut counts = self.basket.most_served();
        self.fillers.iter().for_each(|(&product, &most)| add_count(&mut counts, product, most));
        self.basket
            .items()
            .iter()
            .for_each(|item| add_count(&mut counts, item.product, item.count));
        let items = counts.into_iter().map(|(product, count)| Item { product, count });
        Cow::Owned(self.with_basket(items.collect()))
    }
}
