//! Sellers: a fixed charge for each order, and thresholds on its goods.
//!
//! Each listing is tied to its seller's order by a row of its own. One row for the whole seller would
//! do, but its relaxation pays hardly any shipping.

use std::collections::BTreeMap;

use super::builder::{LARGEST_BOUND, ModelBuilder, Terms, TooLarge, negated};
use super::demands::Demands;
use super::own_basket::OwnBasket;
use crate::model::{ColumnRole, Helper, Owner};
use crate::shop::{CheckedListing, Instance, Quantity, Relation, SellerTerms};

static FREE: Helper =
    Helper { prefix: "free", meaning: "1 if {0} charges no shipping", is_implied_integer: false };
static ANY: Helper = Helper {
    prefix: "any",
    meaning: "1 if anything is bought from listing {1} of {0}",
    is_implied_integer: false,
};

/// By seller, the listings that the basket could buy from, each with the most that it could buy.
pub(super) fn usable_listings(instance: &Instance) -> BTreeMap<usize, Vec<(usize, i64)>> {
    let (sellers, mut usable) = (&instance.shop.sellers, BTreeMap::<usize, Vec<_>>::new());
    for item in instance.basket.items() {
        for &listing in sellers.listings_of(item.product) {
            let CheckedListing { seller, stock, min, .. } = sellers.listings[listing];
            let most = item.count.min(stock.unwrap_or(i64::MAX));
            if most >= min.max(1) {
                usable.entry(seller).or_default().push((listing, most));
            }
        }
    }
    usable
}

/// Adds one seller.
pub(super) fn add(
    builder: &mut ModelBuilder,
    own: &mut OwnBasket,
    (seller, listings): (usize, &[(usize, i64)]),
    demands: &Demands,
) -> Result<(), TooLarge> {
    let (instance, owner) = (own.largest, Owner::Seller(seller));
    let (all_listings, terms) =
        (&instance.shop.sellers.listings, &instance.shop.sellers.terms[seller]);
    let is_always_free = terms.free_from().is_some_and(|threshold| threshold <= terms.min_order());
    let shipping = if is_always_free { 0 } else { terms.shipping() };
    let order = builder.column(ColumnRole::Order(seller), shipping, 1);

    let (mut goods, mut items) = (Terms::new(), Terms::new());
    for same_product in
        listings.chunk_by(|a, b| all_listings[a.0].product == all_listings[b.0].product)
    {
        let (product, first) = (all_listings[same_product[0].0].product, items.len());
        for &(listing, most) in same_product {
            let buy = builder.column(ColumnRole::Buy(listing), all_listings[listing].price, most);
            own.change(builder, product, buy, -1);
            tie_to_the_order(builder, (listing, all_listings[listing].min), buy, order);
            goods.push((buy, all_listings[listing].price));
            items.push((buy, 1));
        }
        let wanted = instance.basket.count(product);
        if builder.most(&items[first..]) > wanted.into() {
            let (name, room) =
                (("only_if", Owner::Listed(seller, product)), builder.times(-wanted, order));
            builder.row(name, &[&items[first..], &room], Relation::AtMost, 0);
        }
    }

    // No cheapest plan pays for shipping that isn't due, unless a rule rewards that.
    let is_rewarded = |quantity| match builder.purpose.is_an_export() {
        true => demands.names(quantity),
        false => demands.pull(quantity).up,
    };
    let is_exact = is_rewarded(Quantity::Cost);
    if is_exact || is_rewarded(Quantity::Seller(seller)) {
        builder.row(("order_only_if", owner), &[&items, &[(order, -1)]], Relation::AtLeast, 0);
    }
    add_thresholds(builder, Order { owner, column: order, terms, goods }, is_exact);
    builder.check_size(0)
}

/// `buy <= most * order`, by way of a 0/1 variable if the listing has a minimum.
fn tie_to_the_order(
    builder: &mut ModelBuilder,
    (listing, min): (usize, i64),
    buy: usize,
    order: usize,
) {
    let (owner, mut switch) = (Owner::Listing(listing), order);
    if min > 1 {
        switch = builder.helper(&ANY, owner, 0, 1);
        builder.row(("any_only_if", owner), &[&[(switch, 1), (order, -1)]], Relation::AtMost, 0);
        let least = builder.times(-min, switch);
        builder.row(("min", owner), &[&[(buy, 1)], &least], Relation::AtLeast, 0);
    }
    let room = builder.times(-builder.upper(buy), switch);
    builder.row(("only_if", owner), &[&[(buy, 1)], &room], Relation::AtMost, 0);
}

struct Order<'a> {
    owner: Owner,
    column: usize,
    terms: &'a SellerTerms,
    goods: Terms,
}

/// `goods >= min_order * order + (free_from - min_order) * free`, where `free` takes the shipping
/// off again.
fn add_thresholds(builder: &mut ModelBuilder, order: Order, is_exact: bool) {
    let Order { owner, column, terms, goods } = order;
    let (shipping, most) = (builder.model.columns[column].cost, builder.most(&goods));
    let mut needed = builder.times(terms.min_order(), column);
    let free_from = terms.free_from().filter(|&threshold| shipping > 0 && most >= threshold.into());
    if let Some(free_from) = free_from {
        let free = builder.column(ColumnRole::Helper(&FREE, owner, 0), -shipping, 1);
        builder.row(("free_only_if", owner), &[&[(free, 1), (column, -1)]], Relation::AtMost, 0);
        needed.extend(builder.times(free_from - terms.min_order(), free));
        if is_exact {
            let excess = builder.capped(most - i128::from(free_from - 1), || LARGEST_BOUND);
            let room = builder.times(-excess, free);
            builder.row(("free_if", owner), &[&goods, &room], Relation::AtMost, free_from - 1);
        }
    }
    if free_from.is_some() || terms.min_order() > 0 {
        builder.row(("goods", owner), &[&goods, &negated(&needed)], Relation::AtLeast, 0);
    }
}
