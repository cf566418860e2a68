//! The subtotal, and the discounts that come off it.
//!
//! Each amount is exact, and not just at most what is due: taking less could keep a basket above a
//! later discount's `spend`.

use num_integer::Integer;

use super::builder::{Fraction, ModelBuilder, Terms, negated};
use super::own_basket::OwnBasket;
use crate::model::{ColumnRole, Helper, Owner, RowRole};
use crate::shop::{Coupon, Instance, Reduction, Relation, Share};

static AMOUNT: Helper =
    Helper { prefix: "off", meaning: "what the discount takes off", is_follower: true };
static DUE: Helper = Helper {
    prefix: "due",
    meaning: "its percentage of the running total, rounded",
    is_follower: false,
};
static CAPPED: Helper =
    Helper { prefix: "capped", meaning: "1 if it takes off its most", is_follower: false };

/// Adds the column for what all the columns so far cost.
pub(super) fn add_subtotal(builder: &mut ModelBuilder, instance: &Instance) -> usize {
    let costs: Terms = builder.model.columns.iter().map(|column| column.cost).enumerate().collect();
    let mut most = builder.most(&costs);
    if !instance.allows_extra() {
        // The same, counted as the regular price and what each column adds to it.
        let mut surcharges: Vec<i128> = costs.iter().map(|it| it.1.into()).collect();
        for (row, item) in builder.model.rows.iter().zip(instance.basket.items()) {
            let price = i128::from(instance.shop.prices[item.product]);
            row.terms
                .iter()
                .for_each(|&(column, count)| surcharges[column] -= price * i128::from(count));
        }
        let each = surcharges
            .iter()
            .enumerate()
            .map(|(at, it)| it.max(&0) * i128::from(builder.upper(at)));
        most = most.min(each.fold(instance.regular_price().into(), i128::saturating_add));
    }
    let most = builder.narrowed(most);
    let subtotal = builder.column(ColumnRole::Subtotal, 0, most);
    builder.add_row(
        RowRole::Subtotal,
        [&costs[..], &[(subtotal, -1)]].concat(),
        Relation::Equal,
        0,
    );
    subtotal
}

pub(super) fn add(builder: &mut ModelBuilder, own: &OwnBasket, subtotal: usize) {
    let instance = own.largest;
    let regular = own.total(|product| instance.shop.prices[product]);
    let mut total = RunningTotal { terms: vec![(subtotal, 1)], most: builder.upper(subtotal) };
    let mut tiers: Vec<(&str, usize, Terms)> = Vec::new();
    for (index, discount) in instance.shop.discounts.iter().enumerate() {
        let reachable = if discount.is_on_regular { instance.regular_price() } else { total.most };
        let take = builder.column(ColumnRole::Take(index), 0, (discount.spend <= reachable).into());
        if builder.upper(take) == 0 {
            continue;
        }
        let owner = Owner::Discount(index);
        if discount.is_on_regular && discount.spend > 0 && !regular.terms.is_empty() {
            let (name, needed) = (("spend", owner), builder.times(-discount.spend, take));
            builder.row(name, &[&regular.terms, &needed], Relation::AtLeast, -regular.constant);
        }
        let amount = total.add_discount(builder, instance, discount, owner, take);
        total.terms.push((amount, -1));
        let Some(tier) = &discount.tier else { continue };
        match tiers.iter_mut().find(|known| known.0 == tier) {
            Some(known) => known.2.push((take, 1)),
            None => tiers.push((tier, index, vec![(take, 1)])),
        }
    }
    for (_, first, takes) in tiers.iter().filter(|tier| tier.2.len() > 1) {
        builder.row(("tier", Owner::Discount(*first)), &[takes], Relation::AtMost, 1);
    }
}

/// The subtotal less the discounts so far.
struct RunningTotal {
    terms: Terms,
    most: i64,
}

impl RunningTotal {
    /// Adds the rows that make the amount `take * min(due, cap)`. Returns the amount's column.
    fn add_discount(
        &self,
        builder: &mut ModelBuilder,
        instance: &Instance,
        discount: &Coupon,
        owner: Owner,
        take: usize,
    ) -> usize {
        let spend = if discount.is_on_regular { 0 } else { discount.spend };
        if spend > 0 {
            let needed = builder.times(-spend, take);
            builder.row(("spend", owner), &[&self.terms, &needed], Relation::AtLeast, 0);
        }
        let (due, most_due, cap) = match discount.reduction {
            Reduction::Amount(amount) => (self.terms.clone(), self.most, amount),
            Reduction::Percent(share) => {
                let due = self.add_share(builder, instance, share, owner);
                (vec![(due, 1)], builder.upper(due), i64::MAX)
            }
        };
        let cap = cap.min(discount.max_off.unwrap_or(i64::MAX)).min(most_due);
        let amount = builder.column(ColumnRole::Helper(&AMOUNT, owner, 0), -1, cap);
        let (off, most_if_taken) = ([(amount, 1)], builder.times(-cap, take));
        if matches!(discount.reduction, Reduction::Amount(_)) && spend >= cap {
            builder.row(("amount", owner), &[&off, &most_if_taken], Relation::Equal, 0);
            return amount;
        }

        builder.row(("only_if", owner), &[&off, &most_if_taken], Relation::AtMost, 0);
        builder.row(("at_most_due", owner), &[&off, &negated(&due)], Relation::AtMost, 0);
        let mut excuses = builder.times(-most_due, take);
        if cap < most_due {
            let capped = builder.helper(&CAPPED, owner, 0, 1);
            let whole_cap = builder.times(-cap, capped);
            builder.row(("at_cap", owner), &[&off, &whole_cap], Relation::AtLeast, 0);
            excuses.extend(builder.times(most_due - cap, capped));
        }
        builder.row(
            ("at_least_due", owner),
            &[&off, &negated(&due), &excuses],
            Relation::AtLeast,
            -most_due,
        );
        amount
    }

    /// Adds the column for a share of the total, rounded.
    fn add_share(
        &self,
        builder: &mut ModelBuilder,
        instance: &Instance,
        share: Share,
        owner: Owner,
    ) -> usize {
        let (rounding, factor) = (instance.shop.rounding, share.0.gcd(&Share::WHOLE));
        let due = builder.helper(&DUE, owner, 0, rounding.apply(share.of(self.most)) as i64);
        let scaled = self
            .terms
            .iter()
            .flat_map(|&(column, sign)| builder.times(sign * share.0 / factor, column));
        let fraction = Fraction {
            whole: Terms::new(),
            numerator: scaled.collect(),
            denominator: Share::WHOLE / factor,
        };
        builder.round(due, &fraction, rounding, owner);
        due
    }
}
