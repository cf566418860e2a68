//! The contest's model. Every other feature adds to it, from a file of its own.
//!
//! Let `x[j]` count the uses of offer `j`, and `s[i]` the items of product `i` that are bought singly.
//! One use of offer `j` holds `a[i,j]` items of product `i`.
//!
//! ```text
//! minimise    sum_j price[j] * x[j]  +  sum_i price[i] * s[i]
//! subject to  sum_j a[i,j] * x[j] + s[i] = wanted[i]      for each product i
//!             x[j], s[i] whole, from 0 to a bound that the basket sets
//! ```
//!
//! The contest's sample wants three flowers at 2 and two vases at 5. Three flowers are offered for 5,
//! and a flower with two vases for 10:
//!
//! ```text
//! minimise    5 x[1] + 10 x[2] + 2 s[flower] + 5 s[vase]
//! subject to  3 x[1] +    x[2] +   s[flower]             = 3
//!                       2 x[2]               +   s[vase] = 2
//! ```

use rustc_hash::FxHashMap;

use super::builder::ModelBuilder;
use super::linear::{Linear, Operand};
use super::roles::{ColumnRole, RowRole};
use crate::shop::Item;

pub(super) struct Offer<'a> {
    /// Its position in the shop.
    pub index: usize,
    /// What one use holds, and what it costs.
    pub items: &'a [Item],
    pub price: i64,
    pub most_uses: i64,
}

pub(super) struct Product {
    /// Its position in the shop.
    pub index: usize,
    pub wanted: i64,
    /// The regular price. `None` if only sellers have the product.
    pub price: Option<i64>,
    pub most_singles: i64,
}

pub(super) fn add(model: &mut ModelBuilder, offers: &[Offer], products: &[Product]) {
    // By product i: sum_j a[i,j] * x[j].
    let mut in_offers = FxHashMap::<usize, Linear>::default();

    for offer in offers {
        let uses = model.column(ColumnRole::Offer(offer.index), offer.most_uses);
        model.add_cost(offer.price * uses);
        for item in offer.items {
            *in_offers.entry(item.product).or_default() += item.count * uses;
        }
    }

    for product in products {
        let mut items = in_offers.remove(&product.index).unwrap_or_default();
        if let Some(price) = product.price {
            let singles = model.column(ColumnRole::Single(product.index), product.most_singles);
            model.add_cost(price * singles);
            items += singles;
        }
        model.add(RowRole::Product(product.index), items.equals(product.wanted));
    }
}
