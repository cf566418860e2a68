//! The part of the basket that is bought from the shop itself. Fillers add to it, and what sellers
//! supply or is missing is taken out, so its counts are sums of columns.

use std::collections::BTreeMap;

use super::builder::{ModelBuilder, Terms};
use crate::model::ColumnRole;
use crate::shop::{Instance, Item, ProductSet};

/// A constant and some terms.
#[derive(Clone, Default)]
pub(super) struct Linear {
    pub constant: i64,
    pub terms: Terms,
}

pub(super) struct OwnBasket<'a> {
    /// The question as it was asked, and the same with all its fillers.
    asked: &'a Instance,
    pub largest: &'a Instance,
    /// By product, the columns that add to its count or take from it.
    changes: BTreeMap<usize, Terms>,
    /// By product, the columns for its fillers and for its items that are missing.
    fillers: BTreeMap<usize, usize>,
    missing: BTreeMap<usize, usize>,
}

impl<'a> OwnBasket<'a> {
    pub fn new(asked: &'a Instance, largest: &'a Instance) -> Self {
        Self {
            asked,
            largest,
            changes: BTreeMap::new(),
            fillers: BTreeMap::new(),
            missing: BTreeMap::new(),
        }
    }

    pub fn add_fillers(&mut self, builder: &mut ModelBuilder) {
        for (&product, &most) in &self.asked.fillers {
            let filler = builder.column(ColumnRole::Filler(product), 0, most);
            self.change(builder, product, filler, 1);
            self.fillers.insert(product, filler);
        }
    }

    pub fn add_missing(&mut self, builder: &mut ModelBuilder) {
        let wanted = self.asked.basket.items().iter().filter(|item| item.count > 0);
        for &Item { product, count } in wanted.filter(|_| self.asked.allows_partial()) {
            let missing = builder.column(ColumnRole::Missing(product), 0, count);
            self.change(builder, product, missing, -1);
            self.missing.insert(product, missing);
        }
    }

    /// The count that was asked for.
    pub fn wanted(&self, product: usize) -> i64 {
        self.asked.basket.count(product)
    }

    pub fn missing(&self, product: usize) -> Option<usize> {
        self.missing.get(&product).copied()
    }

    /// A product's count in the whole basket, with what sellers supply.
    pub fn bought(&self, product: usize) -> Linear {
        let terms = self.fillers.get(&product).map(|&filler| (filler, 1));
        let terms =
            terms.into_iter().chain(self.missing(product).map(|missing| (missing, -1))).collect();
        Linear { constant: self.asked.basket.count(product), terms }
    }

    /// Makes each unit of `column` add `count` items of a product of the largest basket.
    pub fn change(
        &mut self,
        builder: &mut ModelBuilder,
        product: usize,
        column: usize,
        count: i64,
    ) {
        let position = self.largest.basket.position(product).expect("a product with a row");
        builder.add_to_product(position, column, -count);
        self.changes.entry(product).or_default().push((column, count));
    }

    /// The products whose count a plan decides.
    pub fn changing_products(&self) -> impl Iterator<Item = usize> {
        self.changes.keys().copied()
    }

    pub fn count(&self, product: usize) -> Linear {
        let terms = self.changes.get(&product).cloned().unwrap_or_default();
        Linear { constant: self.asked.basket.count(product), terms }
    }

    /// The count of these products, which are in order.
    pub fn count_among(&self, products: &[usize]) -> Linear {
        self.total(self.largest.basket.among(products), |_| 1)
    }

    /// The regular sum of the products in the set, or else of all.
    pub fn regular_sum(&self, among: Option<&ProductSet>) -> Linear {
        let (basket, price) = (&self.largest.basket, |product| self.largest.shop.prices[product]);
        match among {
            Some(set) => self.total(basket.among(set.products()), price),
            None => self.total(basket.items().iter().copied(), price),
        }
    }

    /// The sum of these products' counts, each times its weight.
    fn total(&self, items: impl Iterator<Item = Item>, weight: impl Fn(usize) -> i64) -> Linear {
        let mut total = Linear::default();
        for Item { product, .. } in items {
            let (Linear { constant, terms }, weight) = (self.count(product), weight(product));
            total.constant += constant * weight;
            let terms = terms.into_iter().map(|(column, count)| (column, count * weight));
            total.terms.extend(terms.filter(|term| term.1 != 0));
        }
        total
    }
}
