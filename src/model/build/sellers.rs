//! Sellers: a fixed charge for each order, and thresholds on its sizes. Each of a seller's
//! [tiers](super::tiers) is like a seller of its own, and a plan takes at most one of them.
//!
//! Each listing is tied to its order by a row of its own. One row for the whole seller would do, but
//! its relaxation pays hardly any shipping.

use std::collections::BTreeMap;

use super::builder::{LARGEST_BOUND, ModelBuilder, Purpose, Terms, TooLarge, negated};
use super::demands::Demands;
use super::fallbacks::Fallbacks;
use super::listings::{Buyer, Purchases, sizes_of_one};
use super::own_basket::OwnBasket;
use super::tiers::{self, Span, Tier};
use crate::model::{ColumnRole, Helper, Owner, RowRole};
use crate::shop::{CheckedListing, Instance, Measure, Quantity, Relation};

static FREE: Helper =
    Helper { prefix: "free", meaning: "1 if {0} charges no shipping", is_implied_integer: false };
static TIER: Helper = Helper {
    prefix: "tier",
    meaning: "1 if the parcel from {0} is in its tier {1} of shipping",
    is_implied_integer: false,
};

/// A listing that the basket could buy from, and the most items that it could buy.
#[derive(Clone, Copy)]
pub(super) struct Usable {
    pub listing: usize,
    pub most: i64,
}

/// By seller. Those of one product stand together.
pub(super) type UsableListings = BTreeMap<usize, Vec<Usable>>;

pub(super) fn usable_listings(instance: &Instance) -> UsableListings {
    let (sellers, mut usable) = (&instance.shop.sellers, UsableListings::new());
    for item in instance.basket.items() {
        for &listing in sellers.listings_of(item.product) {
            let CheckedListing { seller, min, multiple, .. } = sellers.listings[listing];
            let most =
                item.count.min(sellers.stock_of(listing).unwrap_or(i64::MAX)) / multiple * multiple;
            if most >= min.max(1) {
                usable.entry(seller).or_default().push(Usable { listing, most });
            }
        }
    }
    usable
}

pub(super) fn add_all(
    builder: &mut ModelBuilder,
    own: &mut OwnBasket,
    listings: &UsableListings,
    demands: &Demands,
) -> Result<(), TooLarge> {
    let is_a_solve = !builder.purpose.is_an_export();
    let fallbacks = is_a_solve.then(|| Fallbacks::find(own.largest, listings, demands)).flatten();
    let mut buyer = Buyer::new(own, demands);
    for (&seller, listings) in listings {
        add(builder, &mut buyer, (seller, listings), demands, fallbacks.as_ref())?;
    }
    buyer.finish(builder);
    Ok(())
}

fn add(
    builder: &mut ModelBuilder,
    buyer: &mut Buyer,
    (seller, listings): (usize, &[Usable]),
    demands: &Demands,
    fallbacks: Option<&Fallbacks>,
) -> Result<(), TooLarge> {
    // No cheapest plan pays for shipping that isn't due, unless a rule rewards that.
    let is_rewarded = |quantity| match builder.purpose.is_an_export() {
        true => demands.names(quantity),
        false => demands.pull(quantity).up,
    };
    let is_exact = is_rewarded(Quantity::Cost);
    let needs_an_item = is_exact || is_rewarded(Quantity::Seller(seller));
    let (instance, owner) = (buyer.own.largest, Owner::Seller(seller));
    let terms = &instance.shop.sellers.terms[seller];
    let tiers = match terms.steps.is_empty() && builder.purpose == Purpose::Export {
        true => vec![tiers::single(terms)],
        false => tiers::all(terms, largest_sizes(instance, listings), is_exact),
    };
    let with_its_listings = |tier: Tier| match fallbacks {
        Some(fallbacks) => (tier, fallbacks.worthwhile(seller, &tier, listings)),
        None => (tier, listings.to_vec()),
    };
    let mut tiers: Vec<(Tier, Vec<Usable>)> = tiers.into_iter().map(with_its_listings).collect();
    tiers.retain(|(_, listings)| !listings.is_empty());
    let is_alone = tiers.len() == 1;
    let shipping = if is_alone { tiers[0].0.shipping } else { 0 };
    let order = builder.column(ColumnRole::Order(seller), shipping, 1);
    let mut taken = vec![(order, -1)];
    for ((tier, listings), number) in tiers.iter().zip(usize::from(!is_alone)..) {
        let switch = if is_alone {
            order
        } else {
            builder.column(ColumnRole::Helper(&TIER, owner, number), tier.shipping, 1)
        };
        let parcel = Parcel { seller, number, switch, tier };
        let purchases = buyer.add(builder, &parcel, listings);
        if needs_an_item {
            let items = [&purchases.sizes[Measure::Items as usize][..], &[(switch, -1)]].concat();
            builder.add_row(
                RowRole::Other("order_only_if", owner, number),
                items,
                Relation::AtLeast,
                0,
            );
        }
        parcel.add_thresholds(builder, &purchases, is_exact);
        taken.push((switch, 1));
        builder.check_size(0)?;
    }
    if !is_alone {
        let is_tied = needs_an_item || builder.purpose.is_an_export();
        builder.row(
            ("one_tier", owner),
            &[&taken],
            if is_tied { Relation::Equal } else { Relation::AtMost },
            0,
        );
    }
    Ok(())
}

/// By measure, the size of a parcel with all that could be bought.
fn largest_sizes(instance: &Instance, listings: &[Usable]) -> [i128; 3] {
    let (all, mut sizes) = (&instance.shop.sellers.listings, [0; 3]);
    for alike in listings.chunk_by(|a, b| all[a.listing].product == all[b.listing].product) {
        let wanted = i128::from(instance.basket.count(all[alike[0].listing].product));
        for (measure, size) in sizes.iter_mut().enumerate() {
            let each = alike.iter().map(|usable| {
                (i128::from(sizes_of_one(&all[usable.listing])[measure]), i128::from(usable.most))
            });
            let in_stock: i128 = each.clone().map(|(of_one, most)| of_one * most).sum();
            *size += in_stock.min(wanted * each.map(|(of_one, _)| of_one).max().unwrap_or(0));
        }
    }
    sizes
}

/// A seller's parcel in one tier.
pub(super) struct Parcel<'a> {
    pub seller: usize,
    /// The tier's, from 1, or 0 if the seller has no other.
    pub number: usize,
    /// The 0/1 column that pays its shipping.
    pub switch: usize,
    pub tier: &'a Tier,
}

impl Parcel<'_> {
    /// `least * switch <= size <= most * switch`, for each measure.
    fn add_thresholds(&self, builder: &mut ModelBuilder, purchases: &Purchases, is_exact: bool) {
        const NAMES: [[&str; 2]; 3] =
            [["goods", "goods_max"], ["items", "items_max"], ["weight", "weight_max"]];
        let owner = Owner::Seller(self.seller);
        for measure in Measure::ALL {
            let (size, [low, high]) = (&purchases.sizes[measure as usize], NAMES[measure as usize]);
            let Span { least, most } = self.tier.spans[measure as usize];
            let mut needed = builder.times(least, self.switch);
            let free = self
                .tier
                .free_from
                .filter(|&goods| measure == Measure::Goods && builder.most(size) >= goods.into());
            if let Some(free_from) = free {
                let free = self.add_free(builder, size, free_from, is_exact);
                needed.extend(builder.times(free_from - least, free));
            }
            if free.is_some() || least > 0 {
                let terms = [size.clone(), negated(&needed)].concat();
                builder.add_row(
                    RowRole::Other(low, owner, self.number),
                    terms,
                    Relation::AtLeast,
                    0,
                );
            }
            if let Some(most) = most.filter(|&most| builder.most(size) > most.into()) {
                let terms = [size.clone(), builder.times(-most, self.switch)].concat();
                builder.add_row(
                    RowRole::Other(high, owner, self.number),
                    terms,
                    Relation::AtMost,
                    0,
                );
            }
        }
    }

    /// The 0/1 column that takes the shipping off again.
    fn add_free(
        &self,
        builder: &mut ModelBuilder,
        goods: &Terms,
        free_from: i64,
        is_exact: bool,
    ) -> usize {
        let owner = Owner::Seller(self.seller);
        let free = builder.column(ColumnRole::Helper(&FREE, owner, 0), -self.tier.shipping, 1);
        builder.row(
            ("free_only_if", owner),
            &[&[(free, 1), (self.switch, -1)]],
            Relation::AtMost,
            0,
        );
        if is_exact {
            let excess =
                builder.capped(builder.most(goods) - i128::from(free_from - 1), || LARGEST_BOUND);
            let room = builder.times(-excess, free);
            builder.row(("free_if", owner), &[goods, &room], Relation::AtMost, free_from - 1);
        }
        free
    }
}
