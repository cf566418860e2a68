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
//! A seller may also have [`offers`] and [`discounts`] of its own.

mod bands;
mod discounts;
mod fallbacks;
mod listings;
mod offers;

use self::bands::{Band, Span};
use self::discounts::{Selection, SellersDiscounts};
use self::fallbacks::Fallbacks;
use self::listings::{Buyer, Parcel, sizes_of_one};
use self::offers::SellersOffers;
use super::builder::{LARGEST_BOUND, ModelBuilder, Purpose, TooLarge};
use super::demands::Demands;
use super::linear::{ColumnId, Linear, Operand};
use super::own_basket::OwnBasket;
use super::roles::{ColumnRole, Helper, Owner};
use super::scope::{Scope, Supply, most_uses};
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
    let offers = SellersOffers::add(model, own, scope);
    let mut sellers =
        Sellers { scope, demands, fallbacks, offers, buyer: Buyer::new(own, demands) };
    for (&seller, supply) in &scope.sellers {
        sellers.add(model, seller, supply)?;
    }
    sellers.buyer.finish(model, &sellers.offers.items);
    sellers.offers.finish(model);
    Ok(())
}

struct Sellers<'a, 'b> {
    scope: &'a Scope<'a>,
    demands: &'a Demands<'a>,
    fallbacks: Option<Fallbacks<'a>>,
    offers: SellersOffers,
    buyer: Buyer<'a, 'b>,
}

/// One way to order from a seller.
struct Way {
    band: Band,
    selection: Selection,
    supply: Supply,
}

impl Sellers<'_, '_> {
    fn add(
        &mut self,
        model: &mut ModelBuilder,
        seller: usize,
        supply: &Supply,
    ) -> Result<(), TooLarge> {
        // No cheapest plan pays for shipping that isn't due, unless a rule rewards that.
        let is_an_export = model.purpose.is_an_export();
        let is_rewarded = |quantity| match is_an_export {
            true => self.demands.names(quantity),
            false => self.demands.rewards(quantity).more,
        };
        let is_exact = is_rewarded(Quantity::Cost);
        let may_want_an_empty_order = is_exact || is_rewarded(Quantity::Seller(seller));
        let largest = largest_sizes(model.instance, supply);
        let mut discounts = SellersDiscounts::new(
            self.scope,
            model.purpose,
            seller,
            largest[Measure::Goods as usize],
        );
        let (owner, terms) = (Owner::Seller(seller), &model.instance.shop.sellers.terms[seller]);
        let bands = match terms.steps.is_empty() && model.purpose == Purpose::Export {
            true => vec![bands::single(terms)],
            false => bands::all(terms, largest, is_exact),
        };
        let ways = self.ways(seller, supply, &bands, &discounts);

        let (order, is_alone) = (model.column(ColumnRole::Order(seller), 1), ways.len() == 1);
        let mut taken = Linear::default();
        for (Way { band, selection, supply }, number) in ways.iter().zip(usize::from(!is_alone)..) {
            let switch = if is_alone { order } else { model.helper(&BAND, owner, number, 1) };
            model.add_cost(band.shipping * switch);
            let has_open_spends = !discounts.on_all_goods.is_empty();
            let parcel = Parcel { seller, number, switch, band, has_open_spends };
            let mut sizes = self.buyer.add(model, &parcel, &supply.listings);
            self.offers.add_to(model, &parcel, &supply.offers, &mut sizes);
            discounts.add_to(model, &parcel, selection, &sizes[Measure::Goods as usize]);
            let has_a_discount = has_open_spends || !selection.discounts.is_empty();
            let may_be_empty = band.spans[Measure::Goods as usize].least == 0;
            if may_want_an_empty_order || (has_a_discount && may_be_empty) {
                let items = &sizes[Measure::Items as usize];
                model.add(owner.nth_row("order_only_if", number), items.at_least(switch));
            }
            add_thresholds(model, &parcel, &sizes, is_exact);
            taken += switch;
            model.check_size(0)?;
        }
        if !is_alone {
            let is_tied = may_want_an_empty_order || is_an_export;
            let one_band = if is_tied { (&taken).equals(order) } else { (&taken).at_most(order) };
            model.add(owner.row("one_tier"), one_band);
        }
        discounts.finish(model, self.buyer.own, &taken)
    }

    /// Each band with each selection of discounts, unless that can't pay.
    fn ways(
        &self,
        seller: usize,
        supply: &Supply,
        bands: &[Band],
        discounts: &SellersDiscounts,
    ) -> Vec<Way> {
        let fallbacks = self.fallbacks.as_ref().filter(|_| discounts.on_all_goods.is_empty());
        let mut ways = Vec::new();
        for selection in &discounts.selections {
            for band in bands.iter().filter_map(|&band| selection.narrow(band)) {
                let supply = match fallbacks {
                    Some(fallbacks) => fallbacks.worthwhile(seller, &band, selection, supply),
                    None => supply.clone(),
                };
                ways.extend((!supply.is_empty()).then(|| Way {
                    band,
                    selection: selection.clone(),
                    supply,
                }));
            }
        }
        ways
    }
}

/// By measure, the size of a parcel with all that could be bought.
fn largest_sizes(instance: &Instance, supply: &Supply) -> [i128; 3] {
    let (all, mut sizes) = (&instance.shop.sellers.listings, [0; 3]);
    for alike in supply.listings.chunk_by(|a, b| all[a.listing].product == all[b.listing].product) {
        let wanted = i128::from(instance.basket.count(all[alike[0].listing].product));
        for (measure, size) in sizes.iter_mut().enumerate() {
            let each = alike.iter().map(|usable| {
                (i128::from(sizes_of_one(&all[usable.listing])[measure]), i128::from(usable.most))
            });
            let in_stock: i128 = each.clone().map(|(of_one, most)| of_one * most).sum();
            *size += in_stock.min(wanted * each.map(|(of_one, _)| of_one).max().unwrap_or(0));
        }
    }
    for offer in supply.offers.iter().map(|&offer| &instance.shop.offers[offer]) {
        for (size, of_one) in sizes.iter_mut().zip(offer.sizes()) {
            *size += i128::from(of_one) * i128::from(most_uses(instance, offer));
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
