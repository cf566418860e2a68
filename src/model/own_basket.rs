//! The part of the basket that is bought from the shop itself. Fillers add to it, and so do the items
//! that serve an alternative. What is missing or comes from sellers is taken out.
//!
//! ```text
//! product:  items in offers + single = wanted + filler + sum serve - missing - sum buy
//! want:     sum serve + unserved = wanted       for each alternative
//! ```

use std::collections::BTreeMap;

use super::builder::ModelBuilder;
use super::core::Product;
use super::linear::{ColumnId, Linear, Operand};
use super::roles::{ColumnRole, Owner};
use crate::shop::{Instance, Item, ProductSet};

/// Those of the `largest` basket, with the counts that were `asked` for.
pub(super) fn products(asked: &Instance, largest: &Instance) -> Vec<Product> {
    let shop = &asked.shop;
    let product = |&Item { product, count }: &Item| Product {
        index: product,
        wanted: asked.basket.count(product),
        price: shop.sells(product).then(|| shop.prices[product]),
        most_singles: if shop.is_priced(product) { count } else { 0 },
    };
    largest.basket.items().iter().map(product).collect()
}

pub(super) struct OwnBasket<'a> {
    /// The question as it was asked, and the same for the largest basket.
    pub asked: &'a Instance,
    pub largest: &'a Instance,
    /// By product, what a plan adds to its count.
    changes: BTreeMap<usize, Linear>,
    /// By product, its fillers and the items that serve alternatives.
    added: BTreeMap<usize, Linear>,
    missing: BTreeMap<usize, ColumnId>,
}

impl<'a> OwnBasket<'a> {
    pub fn add(model: &mut ModelBuilder<'a>, asked: &'a Instance) -> Self {
        let (changes, added, missing) = Default::default();
        let mut own = Self { asked, largest: model.instance, changes, added, missing };
        for (&product, &most) in &asked.fillers {
            let filler = model.column(ColumnRole::Filler(product), most);
            own.add_items(model, product, filler);
        }
        for (alternative, want) in asked.basket.alternatives.iter().enumerate() {
            let mut items = Linear::default();
            for &product in &want.products {
                let serve = model.column(ColumnRole::Serve { alternative, product }, want.count);
                own.add_items(model, product, serve);
                items += serve;
            }
            if asked.allows_partial() {
                items += model.column(ColumnRole::Unserved(alternative), want.count);
            }
            model.add(Owner::Alternative(alternative).row("want"), items.equals(want.count));
        }
        let wanted = asked.basket.items().iter().filter(|item| item.count > 0);
        for &Item { product, count } in wanted.filter(|_| asked.allows_partial()) {
            let missing = model.column(ColumnRole::Missing(product), count);
            own.change(model, product, -1, missing);
            own.missing.insert(product, missing);
        }
        own
    }

    fn add_items(&mut self, model: &mut ModelBuilder, product: usize, column: ColumnId) {
        self.change(model, product, 1, column);
        *self.added.entry(product).or_default() += column;
    }

    /// Adds `each * column` to a product's count.
    pub fn change(
        &mut self,
        model: &mut ModelBuilder,
        product: usize,
        each: i64,
        column: ColumnId,
    ) {
        model.add_to_product(product, -each * column);
        *self.changes.entry(product).or_default() += each * column;
    }

    /// Whether it is the same in every plan.
    pub fn is_fixed(&self) -> bool {
        self.changes.is_empty()
    }

    /// The products whose count a plan decides.
    pub fn changing_products(&self) -> impl Iterator<Item = usize> {
        self.changes.keys().copied()
    }

    /// A product's count in the whole basket, with what sellers supply.
    pub fn bought(&self, product: usize) -> Linear {
        let added = self.added.get(&product).cloned().unwrap_or_default();
        added + self.asked.basket.count(product) - self.missing(product)
    }

    pub fn missing(&self, product: usize) -> Linear {
        self.missing.get(&product).copied().into_iter().sum()
    }

    pub fn count(&self, product: usize) -> Linear {
        self.changes.get(&product).cloned().unwrap_or_default() + self.asked.basket.count(product)
    }

    /// The count of these products, which are in order.
    pub fn count_among(&self, products: &[usize]) -> Linear {
        self.largest.basket.among(products).map(|item| self.count(item.product)).sum()
    }

    /// The regular sum of the products in the set, or else of all.
    pub fn regular_sum(&self, among: Option<&ProductSet>) -> Linear {
        let Instance { shop, basket, .. } = self.largest;
        let worth = |item: Item| shop.prices[item.product] * &self.count(item.product);
        let sum: Linear = match among {
            Some(set) => basket.among(set.products()).map(worth).sum(),
            None => basket.items().iter().copied().map(worth).sum(),
        };
        sum.collected()
    }
}
