//! Sellers. Shipping is a fixed charge on the 0/1 column `order`, and a parcel's sizes have thresholds.
//!
//! ```text
//! only_if:        buy <= its upper bound * order                  for each listing
//! goods:          goods >= min_order * order + (free_from - min_order) * free
//! free_only_if:   free <= order                                   `free` takes the shipping off again
//! order_only_if:  items >= order                                  if a rule could want an empty order
//! ```
//!
//! With steps, each [band](bands) is like a seller of its own, with a 0/1 column in place of `order`:
//!
//! ```text
//! goods, items, weight:  least * band <= size <= most * band
//! one_tier:              sum tier = order
//! ```
//!
//! One `only_if` for the whole seller would do, but its relaxation pays hardly any shipping.

mod bands;
mod fallbacks;
mod listings;

use self::bands::{Band, Span};
use self::fallbacks::Fallbacks;
use self::listings::{Buyer, Parcel, sizes_of_one};
use super::builder::{LARGEST_BOUND, ModelBuilder, Purpose, TooLarge};
use super::demands::Demands;
use super::linear::{ColumnId, Linear, Operand};
use super::own_basket::OwnBasket;
use super::roles::{ColumnRole, Helper, Owner};
use super::scope::{Scope, Usable};
use crate::shop::{Instance, Measure, Quantity};

static FREE: Helper = Helper::new("free", "1 if {0} charges no shipping");
static BAND: Helper =
    Helper::new("tier", "1 if the parcel from {0} is in its tier {1} of shipping");

pub(super) fn add(
    model: &mut ModelBuilder,
    own: &mut OwnBasket,
    scope: &Scope,
    demands: &Demands,
) -> Result<(), TooLarge> {
    let is_a_solve = !model.purpose.is_an_export();
    let fallbacks = is_a_solve.then(|| Fallbacks::find(scope, demands)).flatten();
    let mut buyer = Buyer::new(own, demands);
    for (&seller, listings) in &scope.listings {
        add_seller(model, &mut buyer, seller, listings, demands, fallbacks.as_ref())?;
    }
    buyer.finish(model);
    Ok(())
}

fn add_seller(
    model: &mut ModelBuilder,
    buyer: &mut Buyer,
    seller: usize,
    listings: &[Usable],
    demands: &Demands,
    fallbacks: Option<&Fallbacks>,
) -> Result<(), TooLarge> {
    // No cheapest plan pays for shipping that isn't due, unless a rule rewards that.
    let is_an_export = model.purpose.is_an_export();
    let is_rewarded = |quantity| match is_an_export {
        true => demands.names(quantity),
        false => demands.rewards(quantity).more,
    };
    let is_exact = is_rewarded(Quantity::Cost);
    let needs_an_item = is_exact || is_rewarded(Quantity::Seller(seller));
    let (owner, terms) = (Owner::Seller(seller), &model.instance.shop.sellers.terms[seller]);
    let bands = match terms.steps.is_empty() && model.purpose == Purpose::Export {
        true => vec![bands::single(terms)],
        false => bands::all(terms, largest_sizes(model.instance, listings), is_exact),
    };
    let with_its_listings = |band: Band| match fallbacks {
        Some(fallbacks) => (band, fallbacks.worthwhile(seller, &band, listings)),
        None => (band, listings.to_vec()),
    };
    let mut bands = Vec::from_iter(bands.into_iter().map(with_its_listings));
    bands.retain(|(_, listings)| !listings.is_empty());

    let (order, is_alone) = (model.column(ColumnRole::Order(seller), 1), bands.len() == 1);
    let mut taken = Linear::default();
    for ((band, listings), number) in bands.iter().zip(usize::from(!is_alone)..) {
        let switch = if is_alone { order } else { model.helper(&BAND, owner, number, 1) };
        model.add_cost(band.shipping * switch);
        let parcel = Parcel { seller, number, switch, band };
        let sizes = buyer.add(model, &parcel, listings);
        if needs_an_item {
            let items = &sizes[Measure::Items as usize];
            model.add(owner.nth_row("order_only_if", number), items.at_least(switch));
        }
        add_thresholds(model, &parcel, &sizes, is_exact);
        taken += switch;
        model.check_size(0)?;
    }
    if !is_alone {
        let is_tied = needs_an_item || is_an_export;
        let one_band = if is_tied { taken.equals(order) } else { taken.at_most(order) };
        model.add(owner.row("one_tier"), one_band);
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

fn add_thresholds(model: &mut ModelBuilder, parcel: &Parcel, sizes: &[Linear; 3], is_exact: bool) {
    const NAMES: [[&str; 2]; 3] =
        [["goods", "goods_max"], ["items", "items_max"], ["weight", "weight_max"]];
    let row = |prefix| Owner::Seller(parcel.seller).nth_row(prefix, parcel.number);
    for measure in Measure::ALL {
        let (size, [low, high]) = (&sizes[measure as usize], NAMES[measure as usize]);
        let (Span { least, most }, largest) =
            (parcel.band.spans[measure as usize], model.most(size));
        let mut needed = model.times(least, parcel.switch);
        let is_in_reach = |&goods: &i64| measure == Measure::Goods && largest >= goods.into();
        let free_from = parcel.band.free_from.filter(is_in_reach);
        if let Some(free_from) = free_from {
            let free = add_free(model, parcel, size, free_from, is_exact);
            needed += model.times(free_from - least, free);
        }
        if free_from.is_some() || least > 0 {
            model.add(row(low), size.at_least(needed));
        }
        if let Some(most) = most.filter(|&most| largest > most.into()) {
            model.at_most_if(row(high), size, most, parcel.switch);
        }
    }
}

fn add_free(
    model: &mut ModelBuilder,
    parcel: &Parcel,
    goods: &Linear,
    free_from: i64,
    is_exact: bool,
) -> ColumnId {
    let owner = Owner::Seller(parcel.seller);
    let free = model.helper(&FREE, owner, 0, 1);
    model.add_cost(-parcel.band.shipping * free);
    model.add(owner.row("free_only_if"), free.at_most(parcel.switch));
    if is_exact {
        let excess = goods - (free_from - 1);
        let most = model.capped(model.most(&excess), || LARGEST_BOUND);
        model.at_most_if(owner.row("free_if"), excess, most, free);
    }
    free
}
