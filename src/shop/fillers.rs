//! Fillers: items that a plan may add to the basket, where that lowers the price.

use std::borrow::Cow;

use super::purchase::{Counts, add_count};
use super::{Basket, Instance, Item, Shop, limits};
use crate::error::{Diagnostic, Fault};

impl Shop {
    /// Lets a plan add up to `most` of the product to any basket. See [`Instance::set_filler`].
    pub fn set_filler(&mut self, product: &str, most: u64) -> Result<(), Diagnostic> {
        Ok(self.set_named_filler(product, most.into())?)
    }

    pub(crate) fn set_named_filler(&mut self, product: &str, most: i128) -> Result<(), Fault> {
        let filler = filler(self, product, most)?;
        set(&mut self.fillers, filler);
        Ok(())
    }
}

impl Instance {
    /// Lets a plan add up to `most` of the product, which need not be in the basket. The price is
    /// the lowest over all those larger baskets, and no filler is added unless that lowers it.
    ///
    /// This replaces any earlier count for the product. Fails on an unknown product or beyond a
    /// limit.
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
        let mut fillers = self.fillers.clone();
        set(&mut fillers, filler(&self.shop, product, most.into())?);
        check(&self.shop, &self.basket, &fillers)?;
        self.fillers = fillers;
        Ok(())
    }

    /// The question for the largest basket that the fillers allow.
    pub(crate) fn with_all_fillers(&self) -> Cow<'_, Self> {
        if self.fillers.is_empty() {
            return Cow::Borrowed(self);
        }
        let mut counts = self.fillers.clone();
        self.basket
            .items()
            .iter()
            .for_each(|item| add_count(&mut counts, item.product, item.count));
        let items = counts.into_iter().map(|(product, count)| Item { product, count });
        Cow::Owned(self.with_basket(items.collect()))
    }
}

fn filler(shop: &Shop, name: &str, most: i128) -> Result<Item, Fault> {
    let product = shop.wanted_product(name)?;
    shop.check_priced(product)?;
    Ok(Item { product, count: limits::COUNT.check(most, "a filler's count")? })
}

fn set(fillers: &mut Counts, Item { product, count }: Item) {
    if count == 0 {
        fillers.remove(&product);
    } else {
        fillers.insert(product, count);
    }
}

/// Fails if the fillers could take the basket beyond a limit.
pub(super) fn check(shop: &Shop, basket: &Basket, fillers: &Counts) -> Result<(), Fault> {
    let mut total = i128::from(basket.regular_price());
    for (&product, &most) in fillers {
        limits::COUNT.check(basket.count(product) + most, "a product's count with its fillers")?;
        total += i128::from(most) * i128::from(shop.prices[product]);
    }
    limits::AMOUNT.check(total, "the basket's regular total with its fillers").map(drop)
}
