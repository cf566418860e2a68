//! `requires`. For a fixed basket a condition holds or it doesn't, and only sets a bound. Where
//! fillers or sellers change the shop's part of the basket, it takes rows.

use super::builder::{ModelBuilder, Terms, TooLarge, negated};
use super::own_basket::{Linear, OwnBasket};
use crate::model::{ColumnRole, Helper, Owner, RowRole};
use crate::shop::{CheckedCondition, Instance, Relation};

static MET: Helper = Helper {
    prefix: "met",
    meaning: "1 only if the basket meets the conditions of offer {0}",
    is_implied_integer: false,
};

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

pub(super) fn add_for_offers(builder: &mut ModelBuilder, own: &OwnBasket) -> Result<(), TooLarge> {
    for uses in 0..builder.model.columns.len() {
        let (ColumnRole::Offer(offer), most @ 1..) =
            (builder.model.columns[uses].role, builder.upper(uses))
        else {
            continue;
        };
        let open = open_thresholds(builder, own, &own.largest.shop.offers[offer].requires);
        let (owner, mut switch) = (Owner::Offer(offer), uses);
        if most > 1 && !open.is_empty() {
            switch = builder.helper(&MET, owner, 0, 1);
            let room = builder.times(-most, switch);
            builder.row(("only_if_met", owner), &[&[(uses, 1)], &room], Relation::AtMost, 0);
        }
        add_rows(builder, open, owner, switch);
        builder.check_size(0)?;
    }
    Ok(())
}

/// Lets the 0/1 column `take` be 1 only if the conditions hold.
pub(super) fn add_for_a_discount(
    builder: &mut ModelBuilder,
    own: &OwnBasket,
    discount: usize,
    take: usize,
) {
    let open = open_thresholds(builder, own, &own.largest.shop.discounts[discount].requires);
    add_rows(builder, open, Owner::Discount(discount), take);
}

/// The counts and sums that some plan could leave short, each with what it must reach.
fn open_thresholds(
    builder: &ModelBuilder,
    own: &OwnBasket,
    conditions: &[CheckedCondition],
) -> Vec<(Linear, i64)> {
    let mut thresholds = Vec::new();
    for CheckedCondition { among, count, spend } in conditions {
        thresholds.push((own.count_among(among.products()), *count));
        thresholds.push((own.regular_sum(Some(among)), *spend));
    }
    thresholds.retain(|(total, needed)| {
        let least = i128::from(total.constant) - builder.most(&negated(&total.terms));
        *needed > 0 && least < i128::from(*needed)
    });
    thresholds
}

fn add_rows(
    builder: &mut ModelBuilder,
    thresholds: Vec<(Linear, i64)>,
    owner: Owner,
    switch: usize,
) {
    for ((total, needed), number) in thresholds.into_iter().zip(1..) {
        let terms: Terms = [total.terms, builder.times(-needed, switch)].concat();
        builder.add_row(
            RowRole::Other("requires", owner, number),
            terms,
            Relation::AtLeast,
            -total.constant,
        );
    }
}
