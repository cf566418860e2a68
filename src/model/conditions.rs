//! `requires`. For a fixed basket a condition holds or it doesn't, and only sets a bound. Where
//! fillers or sellers change the shop's part of the basket, it takes rows:
//!
//! ```text
//! only_if_met:  offer <= most_uses * met
//! requires:     count of those products >= count * met
//! requires:     their regular sum       >= spend * met
//! ```
//!
//! A discount's `take` is its own `met`, and so is an offer that can be used only once.

use super::builder::{ModelBuilder, TooLarge};
use super::linear::{ColumnId, Linear};
use super::own_basket::OwnBasket;
use super::roles::{Helper, Owner};
use crate::shop::{CheckedCondition, Instance};

static MET: Helper = Helper::new("met", "1 only if the basket meets the conditions of offer {0}");

/// A count or a sum, and what it must reach.
struct Threshold {
    total: Linear,
    needed: i64,
}

/// Whether the whole of this basket meets them.
pub(super) fn can_hold(instance: &Instance, conditions: &[CheckedCondition]) -> bool {
    conditions.iter().all(|condition| {
        let (mut count, mut worth) = (0, 0);
        for item in instance.basket.among(condition.among.products()) {
            count += item.count;
            worth += item.count * instance.shop.prices[item.product];
        }
        count >= condition.count && worth >= condition.spend
    })
}

pub(super) fn add_for_offers(model: &mut ModelBuilder, own: &OwnBasket) -> Result<(), TooLarge> {
    if own.is_fixed() {
        return Ok(());
    }
    for (offer, uses) in model.usable_offers() {
        let open = open_thresholds(model, own, &own.largest.shop.offers[offer].requires);
        let (owner, mut met) = (Owner::Offer(offer), uses);
        if model.upper(uses) > 1 && !open.is_empty() {
            met = model.helper(&MET, owner, 0, 1);
            model.at_most_if(owner.row("only_if_met"), uses, model.upper(uses), met);
        }
        add_rows(model, open, owner, met);
        model.check_size(0)?;
    }
    Ok(())
}

pub(super) fn add_for_a_discount(
    model: &mut ModelBuilder,
    own: &OwnBasket,
    discount: usize,
    take: ColumnId,
) {
    let open = open_thresholds(model, own, &own.largest.shop.discounts[discount].requires);
    add_rows(model, open, Owner::Discount(discount), take);
}

/// Those that some plan could leave short.
fn open_thresholds(
    model: &ModelBuilder,
    own: &OwnBasket,
    conditions: &[CheckedCondition],
) -> Vec<Threshold> {
    let mut thresholds = Vec::new();
    for CheckedCondition { among, count, spend } in conditions {
        thresholds.push(Threshold { total: own.count_among(among.products()), needed: *count });
        thresholds.push(Threshold { total: own.regular_sum(Some(among)), needed: *spend });
    }
    thresholds.retain(|it| it.needed > 0 && model.least(&it.total) < it.needed.into());
    thresholds
}

fn add_rows(model: &mut ModelBuilder, thresholds: Vec<Threshold>, owner: Owner, met: ColumnId) {
    for (Threshold { total, needed }, number) in thresholds.into_iter().zip(1..) {
        model.at_least_if(owner.nth_row("requires", number), total, needed, met);
    }
}
