//! The part of the basket that is bought from the shop itself. Fillers add to it, and what sellers
//! supply is taken out, so its counts are sums of columns.

use std::collections::BTreeMap;

use super::builder::{ModelBuilder, Terms};
use crate::model::ColumnRole;
use crate::shop::{Instance, ProductSet};

/// A constant and some terms.
#[derive(Default)]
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
}

impl<'a> OwnBasket<'a> {
    pub fn new(asked: &'a Instance, largest: &'a Instance) -> Self {
        Self { asked, largest, changes: BTreeMap::new() }
    }

    pub fn add_fillers(&mut self, builder: &mut ModelBuilder) {
        for (&product, &most) in &self.asked.fillers {
            let filler = builder.column(ColumnRole::Filler(product), 0, most);
            self.change(builder, product, filler, 1);
        }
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

    /// The regular sum of the products in the set, or else of all.
    pub fn regular_sum(&self, among: Option<&ProductSet>) -> Linear {
        let counts = |product| among.is_none_or(|set| set.contains(product));
        self.total(|product| if counts(product) { self.largest.shop.prices[product] } else { 0 })
    }

    /// The sum of each product's count times its weight, which is 0, 1 or its regular price.
    pub fn total(&self, weight: impl Fn(usize) -> i64) -> Linear {
        let items = self.asked.basket.items().iter();
        let mut total = Linear {
            constant: items.map(|item| item.count * weight(item.product)).sum(),
            terms: Terms::new(),
        };
        for (&product, changes) in &self.changes {
            let weight = weight(product);
            let terms = changes.iter().map(|&(column, count)| (column, count * weight));
            total.terms.extend(terms.filter(|term| term.1 != 0));
        }
        total
    }
}
