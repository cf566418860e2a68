//! The discounts: first the scoped ones, each on its own base, and then the others in order on what is
//! left. [`running_total`] has the rows of each. These join them:
//!
//! ```text
//! spend:    regular sum >= spend * take      for a `spend` at regular prices that a plan can change
//! tier:     sum take <= 1                    over the discounts of one tier
//! overlap:  sum take <= 1                    over scoped discounts that share a product
//! ```

mod running_total;
mod totals;

use std::collections::BTreeMap;

pub(super) use self::running_total::RunningTotal;
use self::totals::Total;
use super::builder::{ModelBuilder, TooLarge};
use super::conditions;
use super::demands::Demands;
use super::linear::{ColumnId, Linear, Operand};
use super::own_basket::OwnBasket;
use super::roles::{ColumnRole, Owner, RowRole};
use super::scope::Scope;
use crate::shop::Quantity;

/// What the discounts work on.
#[derive(Default)]
pub(super) struct Discounts {
    all: Option<Total>,
    subtotal: Option<ColumnId>,
    /// Each scoped discount, with its base.
    scoped: Vec<(usize, Total)>,
    /// Those on the whole basket.
    others: Vec<usize>,
}

/// The column `take` of each discount that can be taken.
pub(super) type Takes = BTreeMap<usize, ColumnId>;

impl Discounts {
    /// Adds the subtotal, if a rule names it or the discounts come straight off it.
    pub fn add_subtotal(
        model: &mut ModelBuilder,
        scope: &Scope,
        demands: &Demands,
    ) -> Result<Self, TooLarge> {
        let (mut discounts, is_named) = (Self::default(), demands.names(Quantity::Subtotal));
        if scope.discounts_of(None).next().is_none() && !is_named {
            return Ok(discounts);
        }
        let mut size = 0;
        for (index, discount) in scope.discounts_of(None) {
            let Some(products) = &discount.scope else {
                discounts.others.push(index);
                continue;
            };
            let base = Total::in_scope(model, products);
            size += base.costs.terms.len();
            model.check_size(size)?;
            discounts.scoped.push((index, base));
        }
        let all = discounts.all.insert(Total::of_all(model));
        discounts.subtotal =
            (is_named || discounts.scoped.is_empty()).then(|| all.add_as_subtotal(model));
        Ok(discounts)
    }

    pub fn add(self, model: &mut ModelBuilder, own: &OwnBasket) -> Result<(), TooLarge> {
        let Some(all) = self.all else { return Ok(()) };
        let (mut takes, mut off_the_bases) = (Takes::new(), Linear::default());
        for (index, base) in &self.scoped {
            let base = base.add_as_base(model, *index);
            let mut total = RunningTotal::of(model, base);
            add_one(model, own, *index, &mut total, &mut takes)?;
            off_the_bases += total.taken_off;
        }
        if !self.others.is_empty() {
            let subtotal = self.subtotal.filter(|_| self.scoped.is_empty());
            let start = subtotal.unwrap_or_else(|| all.add_as_rest(model, off_the_bases));
            takes.extend(add_in_order(model, own, &self.others, start)?);
        }
        add_tiers(model, &takes);
        add_overlaps(model, &takes);
        Ok(())
    }
}

/// Each works on what the earlier ones leave of `start`.
pub(super) fn add_in_order(
    model: &mut ModelBuilder,
    own: &OwnBasket,
    discounts: &[usize],
    start: ColumnId,
) -> Result<Takes, TooLarge> {
    let (mut total, mut takes) = (RunningTotal::of(model, start), Takes::new());
    for &index in discounts {
        add_one(model, own, index, &mut total, &mut takes)?;
    }
    Ok(takes)
}

fn add_one(
    model: &mut ModelBuilder,
    own: &OwnBasket,
    index: usize,
    total: &mut RunningTotal,
    takes: &mut Takes,
) -> Result<(), TooLarge> {
    let (discount, owner) = (&model.instance.shop.discounts[index], Owner::Discount(index));
    let regular = discount.is_on_regular.then(|| own.regular_sum(discount.scope.as_ref()));
    let reachable = regular.as_ref().map_or(total.most.into(), |regular| model.most(regular));
    let is_open = reachable >= discount.spend.into()
        && conditions::can_hold(model.instance, &discount.requires);
    let take = model.column(ColumnRole::Take(index), is_open.into());
    if is_open {
        conditions::add_for_a_discount(model, own, index, take);
        if let Some(regular) = regular.filter(|sum| discount.spend > 0 && !sum.is_constant()) {
            model.at_least_if(owner.row("spend"), regular, discount.spend, take);
        }
        total.take_off(model, discount, owner, take);
        takes.insert(index, take);
    }
    model.check_size(0)
}

pub(super) fn add_tiers(model: &mut ModelBuilder, takes: &Takes) {
    let shop = &model.instance.shop;
    let mut tiers: Vec<Vec<usize>> = Vec::new();
    for &index in takes.keys().filter(|&&index| shop.discounts[index].tier.is_some()) {
        match tiers
            .iter_mut()
            .find(|tier| shop.discounts[tier[0]].tier == shop.discounts[index].tier)
        {
            Some(tier) => tier.push(index),
            None => tiers.push(vec![index]),
        }
    }
    for tier in tiers {
        at_most_one(model, Owner::Discount(tier[0]).row("tier"), &tier, takes);
    }
}

fn add_overlaps(model: &mut ModelBuilder, takes: &Takes) {
    let shop = &model.instance.shop;
    let rivals = if shop.has_scoped_discounts() { shop.rival_discounts() } else { &[] };
    for (rivals, number) in rivals.iter().zip(1..) {
        at_most_one(model, Owner::Basket.nth_row("overlap", number), rivals, takes);
    }
}

fn at_most_one(model: &mut ModelBuilder, role: RowRole, discounts: &[usize], takes: &Takes) {
    let taken: Linear = discounts.iter().filter_map(|index| takes.get(index).copied()).sum();
    if taken.terms.len() > 1 {
        model.add(role, taken.at_most(1));
    }
}
