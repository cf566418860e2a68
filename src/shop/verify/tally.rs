//! What a plan takes and pays, product by product.

use std::collections::BTreeMap;
use std::ops::AddAssign;

use crate::shop::{Basket, Item, Items, Shop};

/// What a plan takes of one product and pays for it.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub taken: i128,
    pub paid: i128,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.taken += other.taken;
        self.paid += other.paid;
    }
}

pub(super) type Tallies = BTreeMap<usize, Tally>;

/// The basket's products, and then any others that the plan takes, each with its wanted count.
pub(super) fn in_order<'a>(
    basket: &'a Basket,
    tallies: &'a Tallies,
) -> impl Iterator<Item = (Item, Tally)> {
    let others = tallies.keys().filter(|&&product| basket.position(product).is_none());
    let items = basket.items().iter().copied();
    let items = items.chain(others.map(|&product| Item { product, count: 0 }));
    items.map(|item| (item, tallies.get(&item.product).copied().unwrap_or_default()))
}

pub(super) fn named(shop: &Shop, items: &[Item]) -> Vec<Items> {
    let name = |item: &Item| shop.product_names.get(item.product).to_owned();
    items.iter().map(|item| Items { product: name(item), count: item.count as u64 }).collect()
}
