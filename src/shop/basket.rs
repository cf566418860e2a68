//! The wanted count of each product.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::attributes::DataFile;
use super::purchase::{Counts, add_count};
use super::{Alternative, CheckedPlace, Item, Origin, ProductSet, Shop, Want, limits};
use crate::error::Fault;

/// A hint at the nearest name takes a search, so only so many alternatives get one.
const MOST_HINTS: usize = 100;

/// The wanted count of each product, in the shop's order once an instance holds it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Basket {
    items: Vec<Item>,
    positions: FxHashMap<usize, usize>,
    regular_price: i64,
    /// In order of their names.
    pub alternatives: Vec<Alternative>,
    pub(super) products_in_alternatives: usize,
    /// Names that neither the shop nor any seller has. An instance makes products of them.
    pub(super) unknown: Vec<(String, i64)>,
    /// The same, by product, for the wants that take only some of its listings.
    pub(super) narrowed: FxHashMap<usize, Vec<NarrowedWant>>,
    pub files: Vec<Arc<DataFile>>,
    /// The rows of its table that have attributes, each with the name that its product will have.
    pub rows: Vec<(String, Origin)>,
}

#[derive(Debug, Clone)]
pub(super) struct NarrowedWant {
    /// For each matched heading, the want's cell. It lists values with `|`, and takes any if it is empty.
    pub cells: Vec<String>,
    pub listings: Vec<usize>,
    pub count: i64,
}

impl Basket {
    /// Adds to a product's count. Fails if its price couldn't be read, and beyond the limits.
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

    /// Adds a product that [`Shop::may_be_short`].
    pub fn add_unknown(&mut self, shop: &Shop, name: &str, count: i64) -> Result<(), Fault> {
        shop.check_new_product(name, self.unknown.len())?;
        self.unknown.push((name.to_owned(), count));
        Ok(())
    }

    pub fn add_want(&mut self, shop: &Shop, want: Want, count: i64) -> Result<(), Fault> {
        match want {
            Want::Product(product) => self.add(shop, product, count),
            Want::Unknown(name) => self.add_unknown(shop, name, count),
            Want::Alternative(alternative) => self.add_alternative(shop, alternative, count),
        }
    }

    /// Those with the same name add up.
    pub(super) fn add_alternative(
        &mut self,
        shop: &Shop,
        mut new: Alternative,
        count: i64,
    ) -> Result<(), Fault> {
        if count == 0 {
            return Ok(());
        }
        new.products.iter().try_for_each(|&product| shop.check_priced(product))?;
        let at = match self.alternatives.binary_search_by(|known| known.name.cmp(&new.name)) {
            Ok(at) => at,
            Err(at) => {
                self.products_in_alternatives += new.products.len();
                limits::ALTERNATIVES.check(self.products_in_alternatives, "the basket")?;
                new.note = new.note_on_unlisted(shop, self.alternatives.len() < MOST_HINTS);
                self.alternatives.insert(at, new);
                at
            }
        };
        let sum = &mut self.alternatives[at].count;
        *sum = limits::COUNT.check(*sum + count, "the basket's count of this want")?;
        Ok(())
    }

    pub fn alternative_named(&self, name: &str) -> Option<usize> {
        self.alternatives.binary_search_by(|known| known.name.as_str().cmp(name)).ok()
    }

    /// By product, the most that the alternatives can take of it.
    pub fn most_served(&self) -> Counts {
        let mut counts = Counts::new();
        for Alternative { products, count, .. } in &self.alternatives {
            products.iter().for_each(|&product| add_count(&mut counts, product, *count));
        }
        counts
    }

    /// A basket of these counts, which are within the limits and have each product once.
    pub fn of(shop: &Shop, mut items: Vec<Item>) -> Self {
        items.sort_unstable();
        Self {
            positions: items.iter().map(|item| item.product).zip(0..).collect(),
            regular_price: items.iter().map(|item| item.count * shop.prices[item.product]).sum(),
            items,
            ..Self::default()
        }
    }

    /// The same alternatives with these counts of products.
    pub fn with_items(&self, shop: &Shop, items: Vec<Item>) -> Self {
        Self { alternatives: self.alternatives.clone(), ..Self::of(shop, items) }
    }

    /// What the products that have a regular price cost at it, without the alternatives.
    pub fn regular_price(&self) -> i64 {
        self.regular_price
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

    pub fn count_among(&self, place: &CheckedPlace) -> i64 {
        self.among(&place.from).map(|item| item.count).sum()
    }

    /// How many of its items are in the set, and their regular sum.
    pub fn count_and_worth(&self, shop: &Shop, set: &ProductSet) -> (i64, i64) {
        self.among(set.products()).fold((0, 0), |(count, worth), item| {
            (count + item.count, worth + item.count * shop.prices[item.product])
        })
    }

    /// The wanted items that a place accepts, by product.
    pub fn wanted_among(&self, place: &CheckedPlace) -> Vec<Item> {
        self.among(&place.from).filter(|item| item.count > 0).collect()
    }

    /// Its items of these products, which are in order. It scans the shorter of the two lists.
    pub fn among<'a>(&'a self, products: &'a [usize]) -> Box<dyn Iterator<Item = Item> + 'a> {
        if products.len() <= self.items.len() {
            Box::new(products.iter().map(|&product| Item { product, count: self.count(product) }))
        } else {
            let is_listed = |item: &Item| products.binary_search(&item.product).is_ok();
            Box::new(self.items.iter().copied().filter(is_listed))
        }
    }
}
