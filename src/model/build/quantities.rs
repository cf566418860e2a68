//! The columns behind each quantity that the rules and the goal name. It adds those that only they
//! need: `used`, and in an export `bought`.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::{BASE, ModelBuilder, Terms, collected, negated};
use super::demands::{Demands, Pull, Quantities};
use super::extent::Extent;
use super::own_basket::{Linear, OwnBasket};
use crate::model::{Column, ColumnRole, Helper, Owner, RowRole};
use crate::shop::{CheckedListing, Instance, Quantity, Relation};

static STEP: Helper = Helper {
    prefix: "step",
    meaning: "a link that keeps `used` exact within tolerances",
    is_implied_integer: false,
};
static BOUGHT: Helper =
    Helper { prefix: "bought", meaning: "all items of {0} in the plan", is_implied_integer: true };

static TOTAL: Helper =
    Helper { prefix: "total", meaning: "a sum that many rules name", is_implied_integer: true };

/// The rules' rows repeat no more coefficients than this of one sum.
const MOST_REPEATED: usize = 20_000;

/// A constant and some terms, with numbers that may be too large for a row.
#[derive(Default)]
pub(super) struct Wide {
    pub constant: i128,
    pub terms: Vec<(usize, i128)>,
}

/// A quantity without an entry is always 0.
pub(super) struct Meanings(FxHashMap<Quantity, Linear>);

impl Meanings {
    pub fn new(builder: &mut ModelBuilder, own: &OwnBasket, demands: &Demands) -> Self {
        let mut meanings =
            Self(demands.pulls.keys().map(|&quantity| (quantity, Linear::default())).collect());
        let follows_products = demands.follow_a_product();
        for (at, column) in builder.model.columns.iter().enumerate() {
            let mut add = |quantity, each| meanings.add(quantity, at, each);
            counted_in(own.largest, column, &mut add);
            if follows_products {
                products_in(own.largest, column, &mut add);
            }
        }
        meanings.add_cost(builder);
        meanings.add_used(builder, demands);
        meanings.settle_bought(builder, own);
        if !builder.purpose.is_an_export() {
            meanings.add_totals(builder, own.largest, demands);
        }
        meanings
    }

    fn add(&mut self, quantity: Quantity, column: usize, each: i64) {
        if let Some(sum) = self.0.get_mut(&quantity) {
            sum.terms.push((column, each));
        }
    }

    /// The subtotal stands for all that it adds up.
    fn add_cost(&mut self, builder: &ModelBuilder) {
        let Some(cost) = self.0.get_mut(&Quantity::Cost) else { return };
        let definition = builder.model.rows.iter().find(|row| row.role == RowRole::Subtotal);
        let summed: FxHashSet<usize> =
            definition.iter().flat_map(|row| &row.terms).map(|&(column, _)| column).collect();
        for (at, column) in builder.model.columns.iter().enumerate() {
            match column.role {
                ColumnRole::Subtotal => cost.terms.push((at, 1)),
                _ if summed.contains(&at) => {}
                _ => cost.terms.push((at, column.cost)),
            }
        }
    }

    fn add_used(&mut self, builder: &mut ModelBuilder, demands: &Demands) {
        for uses in 0..builder.model.columns.len() {
            let ColumnRole::Offer(offer) = builder.model.columns[uses].role else { continue };
            let of_all = if builder.upper(uses) > 0 {
                demands.pull(Quantity::AllUsed)
            } else {
                Pull::default()
            };
            let pull = demands.pull(Quantity::Used(offer)).or(of_all);
            if pull != Pull::default() {
                let pull = if builder.purpose.is_an_export() { Pull::BOTH } else { pull };
                let used = used_column(builder, offer, uses, pull);
                self.add(Quantity::Used(offer), used, 1);
                self.add(Quantity::AllUsed, used, 1);
            }
        }
    }

    /// Without extra items, what is bought is the basket and its fillers. An export gives it a
    /// column, so that a rule's row has just the rule's numbers.
    fn settle_bought(&mut self, builder: &mut ModelBuilder, own: &OwnBasket) {
        let bought = self.0.iter_mut().filter_map(|(quantity, sum)| match quantity {
            &Quantity::Bought(product) => Some((product, sum)),
            _ => None,
        });
        for (product, sum) in BTreeMap::from_iter(bought) {
            if !own.largest.allows_extra() {
                *sum = own.bought(product);
            }
            if builder.purpose.is_an_export() {
                let (owner, most) = (Owner::Product(product), builder.most(&sum.terms));
                let most = builder.capped(most + i128::from(sum.constant), || 0);
                let column = builder.helper(&BOUGHT, owner, 0, most);
                builder.row(
                    ("sum_bought", owner),
                    &[&sum.terms, &[(column, -1)]],
                    Relation::Equal,
                    -sum.constant,
                );
                builder
                    .note_lower(column, sum.constant - builder.most(&negated(&sum.terms)) as i64);
                *sum = Linear { constant: 0, terms: vec![(column, 1)] };
            }
        }
    }

    /// Gives a column to each long sum that many comparisons name, so that their rows stay short.
    fn add_totals(&mut self, builder: &mut ModelBuilder, instance: &Instance, demands: &Demands) {
        let is_repeated = |(quantity, sum): &(&Quantity, &mut Linear)| {
            sum.terms.len().saturating_sub(2) * (demands.mentions[quantity] - 1) > MOST_REPEATED
        };
        for (sum, number) in
            BTreeMap::from_iter(self.0.iter_mut().filter(is_repeated)).into_values().zip(1..)
        {
            let terms = collected(std::mem::take(&mut sum.terms));
            let Extent { least, most } = Extent::of(&terms, builder, instance);
            let most = builder.capped(most.saturating_add(sum.constant.into()), || 0);
            let total = builder.helper(&TOTAL, Owner::Basket, number, most);
            builder.note_lower(total, least.saturating_add(sum.constant.into()).max(0) as i64);
            let name = ("sum_total", Owner::Column(total));
            builder.row(name, &[&terms, &[(total, -1)]], Relation::Equal, -sum.constant);
            *sum = Linear { constant: 0, terms: vec![(total, 1)] };
        }
    }

    pub fn sum(&self, quantities: &Quantities) -> Wide {
        let mut wide = Wide::default();
        for (quantity, coefficient) in quantities {
            let times = |each: i64| i128::from(*coefficient) * i128::from(each);
            let Linear { constant, terms } = &self.0[quantity];
            wide.constant += times(*constant);
            wide.terms.extend(terms.iter().map(|&(column, each)| (column, times(each))));
        }
        Wide { terms: collected(wide.terms), ..wide }
    }
}

/// Tells `add` how much one unit of the column adds to each quantity that is about no one product.
fn counted_in(instance: &Instance, column: &Column, add: &mut impl FnMut(Quantity, i64)) {
    column.role.quantity().into_iter().for_each(|quantity| add(quantity, 1));
    match column.role {
        ColumnRole::Offer(offer) => {
            add(Quantity::AllOffers, 1);
            add(Quantity::Items(offer), instance.shop.offers[offer].fixed_count());
        }
        ColumnRole::Single(_) => add(Quantity::AllSingles, 1),
        ColumnRole::Filler(_) => add(Quantity::AllFillers, 1),
        ColumnRole::Missing(_) => add(Quantity::AllMissing, 1),
        ColumnRole::Buy { listing, each, .. } => {
            let CheckedListing { seller, price, .. } = instance.shop.sellers.listings[listing];
            add(Quantity::Spent(seller), price * each);
        }
        role => role
            .offer()
            .into_iter()
            .for_each(|offer| add(Quantity::Items(offer), role.items_in_places())),
    }
}

/// The same for `items[OFFER][PRODUCT]` and `bought[PRODUCT]`.
fn products_in(instance: &Instance, column: &Column, add: &mut impl FnMut(Quantity, i64)) {
    let (shop, role) = (&instance.shop, column.role);
    let mut add_items = |product: usize, count: i64| {
        add(Quantity::Bought(product), count);
        role.offer().into_iter().for_each(|offer| add(Quantity::items_of(offer, product), count));
    };
    match role {
        ColumnRole::Offer(offer) => {
            shop.offers[offer].items.iter().for_each(|item| add_items(item.product, item.count))
        }
        ColumnRole::Single(product) => add_items(product, 1),
        ColumnRole::Buy { listing, each, .. } => {
            add_items(shop.sellers.listings[listing].product, each)
        }
        _ => role
            .product_in_a_place()
            .into_iter()
            .for_each(|product| add_items(product, role.items_in_places())),
    }
}

/// The column for `used`, with those halves of `used <= uses <= most * used` that the pull tests.
fn used_column(builder: &mut ModelBuilder, offer: usize, uses: usize, pull: Pull) -> usize {
    let (mut below, mut most, owner) = (uses, builder.upper(uses), Owner::Offer(offer));
    if most == 1 && !builder.purpose.is_an_export() {
        return uses;
    }
    let used = builder.column(ColumnRole::Used(offer), 0, most.min(1));
    if most > 0 && pull.up {
        builder.row(("used_only_if", owner), &[&[(uses, 1), (used, -1)]], Relation::AtLeast, 0);
    }
    if most == 0 || !pull.down {
        return used;
    }
    let mut level = 0;
    while most > BASE && builder.purpose.is_an_export() {
        (level, most) = (level + 1, num_integer::div_ceil(most, BASE));
        let step = builder.helper(&STEP, owner, level, most);
        let terms: Terms = vec![(below, 1), (step, -BASE)];
        builder.add_row(RowRole::Other("step_if", owner, level), terms, Relation::AtMost, 0);
        below = step;
    }
    builder.row(("used_if", owner), &[&[(below, 1), (used, -most)]], Relation::AtMost, 0);
    used
}
