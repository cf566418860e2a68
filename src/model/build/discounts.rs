//! The discounts: first the scoped ones, each on its own base, and then the others in order.
//!
//! Each amount is exact, and not just at most what is due: taking less could keep a basket above a
//! later discount's `spend`.

use num_integer::Integer;

use super::builder::{Fraction, ModelBuilder, Terms, TooLarge, negated};
use super::conditions;
use super::own_basket::OwnBasket;
use super::scope::Scope;
use super::totals::Sum;
use crate::model::{ColumnRole, Helper, Owner, RowRole};
use crate::shop::{CheckedDiscount, Instance, Reduction, Relation, Share, Shop};

static AMOUNT: Helper =
    Helper { prefix: "off", meaning: "what the discount takes off", is_implied_integer: true };
static DUE: Helper = Helper {
    prefix: "due",
    meaning: "its percentage of the running total, rounded",
    is_implied_integer: false,
};
/// A base is in the same search as the offers, which decide it. Splitting on its share first is waste.
static DUE_ON_A_BASE: Helper = Helper {
    prefix: "due",
    meaning: "its percentage of its base, rounded",
    is_implied_integer: true,
};
static CAPPED: Helper =
    Helper { prefix: "capped", meaning: "1 if it takes off its most", is_implied_integer: false };

/// What the discounts work on. It is set up while the model has only the offers and the singles.
pub(super) struct Discounts<'a> {
    all: Sum<'a>,
    subtotal: Option<usize>,
    /// Each scoped discount, with its base.
    bases: Vec<(usize, Sum<'a>)>,
    /// Those on the whole basket.
    others: Vec<usize>,
}

impl<'a> Discounts<'a> {
    /// Adds the subtotal, if a rule names it or the discounts come straight off it.
    pub fn begin(
        builder: &mut ModelBuilder,
        scope: &Scope<'a>,
        is_named: bool,
    ) -> Result<Self, TooLarge> {
        let (instance, mut others) = (scope.instance, Vec::new());
        let (all, mut bases, mut size) = (Sum::of_all(builder, instance), Vec::new(), 0);
        for (index, discount) in scope.checked_discounts() {
            if let Some(scope) = &discount.scope {
                let base = Sum::in_scope(builder, instance, scope);
                size += base.len();
                builder.check_size(size)?;
                bases.push((index, base));
            } else {
                others.push(index);
            }
        }
        let subtotal = (is_named || bases.is_empty()).then(|| all.add_as_subtotal(builder));
        Ok(Self { all, subtotal, bases, others })
    }

    pub fn finish(self, builder: &mut ModelBuilder, own: &OwnBasket) -> Result<(), TooLarge> {
        let discounts = &own.largest.shop.discounts;
        let (mut takes, mut amounts) = (vec![None; discounts.len()], Terms::new());
        for (index, base) in &self.bases {
            let base = base.add_as_base(builder, *index);
            let mut total = RunningTotal::of(builder, base);
            takes[*index] = total.take_off(builder, own, *index)?;
            amounts.extend(&total.terms[1..]);
        }
        if !self.others.is_empty() {
            let subtotal = self.subtotal.filter(|_| self.bases.is_empty());
            let start = subtotal.unwrap_or_else(|| self.all.add_as_rest(builder, &amounts));
            let mut total = RunningTotal::of(builder, start);
            for &index in &self.others {
                takes[index] = total.take_off(builder, own, index)?;
            }
        }
        add_exclusions(builder, &own.largest.shop, &takes);
        Ok(())
    }
}

/// At most one of each tier, and of scoped discounts that share a product.
fn add_exclusions(builder: &mut ModelBuilder, shop: &Shop, takes: &[Option<usize>]) {
    let mut tiers: Vec<Vec<usize>> = Vec::new();
    for (index, discount) in shop.discounts.iter().enumerate() {
        if discount.tier.is_some() && takes[index].is_some() {
            match tiers.iter_mut().find(|tier| shop.discounts[tier[0]].tier == discount.tier) {
                Some(tier) => tier.push(index),
                None => tiers.push(vec![index]),
            }
        }
    }
    let tiers =
        tiers.iter().map(|tier| (RowRole::Other("tier", Owner::Discount(tier[0]), 0), tier));
    let rivals = if shop.has_scoped_discounts() { shop.rival_discounts() } else { &[] };
    let rivals = rivals
        .iter()
        .zip(1..)
        .map(|(rivals, number)| (RowRole::Other("overlap", Owner::Basket, number), rivals));
    for (role, discounts) in tiers.chain(rivals) {
        let terms: Terms = discounts.iter().filter_map(|&index| Some((takes[index]?, 1))).collect();
        if terms.len() > 1 {
            builder.add_row(role, terms, Relation::AtMost, 1);
        }
    }
}

/// The subtotal or a base, less the discounts so far.
struct RunningTotal {
    terms: Terms,
    most: i64,
}

impl RunningTotal {
    fn of(builder: &ModelBuilder, column: usize) -> Self {
        Self { terms: vec![(column, 1)], most: builder.upper(column) }
    }

    /// Adds a discount on this total. Returns the column that says whether it is taken, if it can be.
    fn take_off(
        &mut self,
        builder: &mut ModelBuilder,
        own: &OwnBasket,
        index: usize,
    ) -> Result<Option<usize>, TooLarge> {
        let (instance, owner) = (own.largest, Owner::Discount(index));
        let discount = &instance.shop.discounts[index];
        let regular = discount.is_on_regular.then(|| own.regular_sum(discount.scope.as_ref()));
        let reachable = match &regular {
            Some(regular) => i128::from(regular.constant) + builder.most(&regular.terms),
            None => self.most.into(),
        };
        let is_open = reachable >= discount.spend.into()
            && conditions::can_hold(instance, &discount.requires);
        let take = builder.column(ColumnRole::Take(index), 0, is_open.into());
        if !is_open {
            return Ok(None);
        }
        conditions::add_for_a_discount(builder, own, index, take);
        if let Some(regular) = regular.filter(|sum| discount.spend > 0 && !sum.terms.is_empty()) {
            let (name, needed) = (("spend", owner), builder.times(-discount.spend, take));
            builder.row(name, &[&regular.terms, &needed], Relation::AtLeast, -regular.constant);
        }
        let amount = self.add_discount(builder, instance, discount, owner, take);
        self.terms.push((amount, -1));
        builder.check_size(0).map(|()| Some(take))
    }

    /// Adds the rows that make the amount `take * min(due, cap)`. Returns the amount's column.
    fn add_discount(
        &self,
        builder: &mut ModelBuilder,
        instance: &Instance,
        discount: &CheckedDiscount,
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
                let helper = if discount.scope.is_some() { &DUE_ON_A_BASE } else { &DUE };
                let due = self.add_share(builder, instance, share, (helper, owner));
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
        // amount >= due - most_due * (1 - take) - (most_due - cap) * capped
        let mut big_m_terms = builder.times(-most_due, take);
        if cap < most_due {
            let capped = builder.helper(&CAPPED, owner, 0, 1);
            let whole_cap = builder.times(-cap, capped);
            builder.row(("at_cap", owner), &[&off, &whole_cap], Relation::AtLeast, 0);
            big_m_terms.extend(builder.times(most_due - cap, capped));
        }
        builder.row(
            ("at_least_due", owner),
            &[&off, &negated(&due), &big_m_terms],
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
        (helper, owner): (&'static Helper, Owner),
    ) -> usize {
        let (rounding, factor) = (instance.shop.rounding, share.0.gcd(&Share::WHOLE));
        let due = builder.helper(helper, owner, 0, rounding.apply(share.of(self.most)) as i64);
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
