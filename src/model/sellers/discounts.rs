//! A seller's discounts. They have the [rows of the shop's](crate::model::discounts), with the goods
//! in place of the subtotal.
//!
//! ```text
//! sum_goods:     what the listings and offers cost = goods
//! take_only_if:  take <= order
//! ```
//!
//! That relaxation grants a part of a discount for a part of its `spend`. So a solve has each band once
//! for each *selection* of discounts that can be taken together, from the least goods that earn them:
//!
//! ```text
//! sum_take:  take = the sum of the bands that have it
//! ```

use std::collections::BTreeMap;

use super::bands::Band;
use super::listings::Parcel;
use crate::model::builder::{LARGEST_BOUND, ModelBuilder, Purpose, TooLarge};
use crate::model::discounts::{RunningTotal, add_in_order, add_tiers};
use crate::model::linear::{Linear, Operand};
use crate::model::own_basket::OwnBasket;
use crate::model::roles::{ColumnRole, Helper, Owner};
use crate::model::scope::Scope;
use crate::shop::{Measure, Shop};

static GOODS: Helper = Helper::implied("goods", "what the goods from {0} cost");

/// With more selections or larger goods, a solve has the rows of an export.
const MOST_SELECTIONS: usize = 16;
const LARGEST_GOODS: i128 = 10_i128.pow(10);

/// Discounts that are taken together, in order.
#[derive(Clone, Default)]
pub(super) struct Selection {
    pub discounts: Vec<usize>,
    least_goods: i64,
    /// What they take off the largest goods.
    pub most_off: i64,
}

impl Selection {
    /// The part of the band that earns it.
    pub fn narrow(&self, mut band: Band) -> Option<Band> {
        let goods = &mut band.spans[Measure::Goods as usize];
        goods.least = goods.least.max(self.least_goods);
        goods.most.is_none_or(|most| most >= goods.least).then_some(band)
    }

    /// What they leave of these goods. `None` if some `spend` is not reached.
    fn left_of(&self, shop: &Shop, goods: i64) -> Option<i64> {
        self.discounts.iter().map(|&at| &shop.discounts[at]).try_fold(goods, |total, discount| {
            (total >= discount.spend).then(|| total - discount.amount(total, shop.rounding))
        })
    }

    /// `None` if its tier is taken, or the `largest` goods don't earn them all.
    fn with(&self, shop: &Shop, discount: usize, largest: i64) -> Option<Self> {
        let mut earlier = self.discounts.iter().map(|&at| &shop.discounts[at]);
        if earlier.any(|other| other.shares_a_tier_with(&shop.discounts[discount])) {
            return None;
        }
        let mut larger = self.clone();
        larger.discounts.push(discount);
        larger.most_off = largest - larger.left_of(shop, largest)?;
        let mut enough = largest;
        while larger.least_goods < enough {
            let middle = larger.least_goods.midpoint(enough);
            match larger.left_of(shop, middle) {
                Some(_) => enough = middle,
                None => larger.least_goods = middle + 1,
            }
        }
        Some(larger)
    }
}

pub(super) struct SellersDiscounts {
    seller: usize,
    largest_goods: i128,
    /// The first is empty.
    pub selections: Vec<Selection>,
    /// Those that are in no selection, and work on the goods of all bands.
    pub on_all_goods: Vec<usize>,
    goods: Linear,
    /// By discount, the bands that have it.
    bands: BTreeMap<usize, Linear>,
}

impl SellersDiscounts {
    pub fn new(scope: &Scope, purpose: Purpose, seller: usize, largest_goods: i128) -> Self {
        let mut on_all_goods =
            Vec::from_iter(scope.discounts_of(Some(seller)).map(|(index, _)| index));
        let mut selections = vec![Selection::default()];
        if purpose != Purpose::Export
            && largest_goods <= LARGEST_GOODS
            && let Some(all) =
                all_selections(&scope.instance.shop, &on_all_goods, largest_goods as i64)
        {
            (selections, on_all_goods) = (all, Vec::new());
        }
        let (goods, bands) = Default::default();
        Self { seller, largest_goods, selections, on_all_goods, goods, bands }
    }

    pub fn add_to(
        &mut self,
        model: &mut ModelBuilder,
        parcel: &Parcel,
        selection: &Selection,
        goods: &Linear,
    ) {
        if !self.on_all_goods.is_empty() {
            self.goods += goods.clone();
        }
        if selection.discounts.is_empty() {
            return;
        }
        let most = model.most(goods).min(self.largest_goods) as i64;
        let mut total = RunningTotal::behind_a_switch(goods.clone(), most, parcel.switch);
        for &index in &selection.discounts {
            let discount = &model.instance.shop.discounts[index];
            total.take_off(model, discount, Owner::Discount(index), parcel.switch);
            *self.bands.entry(index).or_default() += parcel.switch;
        }
    }

    /// `is_ordered` is 1 if the parcel is in any band.
    pub fn finish(
        self,
        model: &mut ModelBuilder,
        own: &OwnBasket,
        is_ordered: &Linear,
    ) -> Result<(), TooLarge> {
        for (index, bands) in self.bands {
            let take = model.column(ColumnRole::Take(index), 1);
            model.add(Owner::Discount(index).row("sum_take"), bands.equals(take));
        }
        if self.on_all_goods.is_empty() {
            return Ok(());
        }
        let (owner, shop) = (Owner::Seller(self.seller), &own.largest.shop);
        let most = model
            .capped(self.largest_goods, || shop.least_price_from(LARGEST_BOUND, Some(self.seller)));
        let goods = model.helper(&GOODS, owner, 0, most);
        model.add(owner.row("sum_goods"), self.goods.equals(goods));
        let takes = add_in_order(model, own, &self.on_all_goods, goods)?;
        for (&index, take) in &takes {
            model.add(Owner::Discount(index).row("take_only_if"), take.at_most(is_ordered));
        }
        add_tiers(model, &takes);
        Ok(())
    }
}

/// `None` if there are too many.
fn all_selections(shop: &Shop, discounts: &[usize], largest_goods: i64) -> Option<Vec<Selection>> {
    let mut all = vec![Selection::default()];
    for &discount in discounts {
        let larger = Vec::from_iter(
            all.iter().filter_map(|known| known.with(shop, discount, largest_goods)),
        );
        all.extend(larger);
        if all.len() > MOST_SELECTIONS {
            return None;
        }
    }
    Some(all)
}
