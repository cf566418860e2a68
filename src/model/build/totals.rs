//! Columns for what the shop's own part of a plan costs: all of it, or what is in a scope.

use rustc_hash::FxHashMap;

use super::builder::{LARGEST_BOUND, ModelBuilder, Terms};
use super::offers::fixed_cost_in;
use crate::model::{ColumnRole, Definition, Helper, Owner, RowRole};
use crate::shop::{Instance, ProductSet, Relation, Shop};

static BASE: Helper = Helper {
    prefix: "base",
    meaning: "what the items in the scope of discount {0} cost",
    is_implied_integer: true,
};
static REST: Helper = Helper {
    prefix: "rest",
    meaning: "the subtotal less the scoped discounts",
    is_implied_integer: true,
};

/// Some columns' costs, and the most that they can add up to in a plan.
pub(super) struct Sum<'a> {
    shop: &'a Shop,
    terms: Terms,
    most: i128,
}

/// No plan with at least this subtotal costs less, whatever discounts it takes.
pub(super) fn least_price(shop: &Shop, subtotal: i64) -> i64 {
    let scoped = shop.discounts.iter().filter(|discount| discount.scope.is_some());
    let others = shop.discounts.iter().filter(|discount| discount.scope.is_none());
    let in_order = scoped.chain(others);
    in_order.fold(subtotal, |total, discount| total - discount.amount(total, shop.rounding))
}

impl<'a> Sum<'a> {
    /// The cost of all the columns so far, which must be the offers' and the singles.
    pub fn of_all(builder: &ModelBuilder, instance: &'a Instance) -> Self {
        Self::new(builder, instance, builder.model.objective().collect(), |_| true)
    }

    /// The part of that which a discount with this scope works on.
    pub fn in_scope(builder: &ModelBuilder, instance: &'a Instance, scope: &ProductSet) -> Self {
        let (shop, mut terms) = (&instance.shop, Terms::new());
        // For an offer with a joint price, whether that is in scope.
        let mut joint_prices = FxHashMap::default();
        let mut joint_price = |offer: usize| {
            *joint_prices.entry(offer).or_insert_with(|| {
                let offer = &shop.offers[offer];
                let is_in_scope = || offer.named_products().all(|product| scope.contains(product));
                offer.has_a_joint_price(shop.round_on).then(is_in_scope)
            })
        };
        for (at, column) in builder.model.columns.iter().enumerate() {
            let joint = column.role.offer().and_then(&mut joint_price);
            let if_in_scope = |is_in: bool| if is_in { column.cost } else { 0 };
            let part = match (column.role, joint) {
                (ColumnRole::Single(product), _) => if_in_scope(scope.contains(product)),
                (_, Some(is_in)) => if_in_scope(is_in),
                (ColumnRole::Offer(offer), None) => fixed_cost_in(shop, &shop.offers[offer], scope),
                (role, None) => if_in_scope(
                    role.product_in_a_place().is_some_and(|product| scope.contains(product)),
                ),
            };
            terms.extend((part != 0).then_some((at, part)));
        }
        Self::new(builder, instance, terms, |product| scope.contains(product))
    }

    fn new(
        builder: &ModelBuilder,
        instance: &'a Instance,
        terms: Terms,
        counts: impl Fn(usize) -> bool,
    ) -> Self {
        let (shop, most) = (&*instance.shop, builder.most(&terms));
        if instance.allows_extra() {
            return Self { shop, terms, most };
        }
        // The same, counted as the regular price and what each column adds to it.
        let (mut regular, mut surcharges) = (0, vec![0_i128; builder.model.columns.len()]);
        terms.iter().for_each(|&(column, cost)| surcharges[column] = cost.into());
        let rows = builder.model.rows.iter().zip(instance.basket.items());
        for (row, item) in rows.filter(|(_, item)| counts(item.product)) {
            let price = i128::from(instance.shop.prices[item.product]);
            regular += price * i128::from(item.count);
            row.terms
                .iter()
                .for_each(|&(column, count)| surcharges[column] -= price * i128::from(count));
        }
        let each = surcharges
            .iter()
            .enumerate()
            .map(|(at, surcharge)| surcharge.max(&0) * i128::from(builder.upper(at)));
        Self { shop, terms, most: most.min(each.fold(regular, i128::saturating_add)) }
    }

    pub fn len(&self) -> usize {
        self.terms.len()
    }

    pub fn add_as_subtotal(&self, builder: &mut ModelBuilder) -> usize {
        self.add(builder, ColumnRole::Subtotal, RowRole::Subtotal, &[])
    }

    pub fn add_as_base(&self, builder: &mut ModelBuilder, discount: usize) -> usize {
        let owner = Owner::Discount(discount);
        self.add(
            builder,
            ColumnRole::Helper(&BASE, owner, 0),
            RowRole::Other("sum_base", owner, 0),
            &[],
        )
    }

    /// `amounts` are the scoped discounts', each times -1.
    pub fn add_as_rest(&self, builder: &mut ModelBuilder, amounts: &[(usize, i64)]) -> usize {
        self.add(builder, ColumnRole::Helper(&REST, Owner::Basket, 0), RowRole::Rest, amounts)
    }

    fn add(
        &self,
        builder: &mut ModelBuilder,
        role: ColumnRole,
        row: RowRole,
        more: &[(usize, i64)],
    ) -> usize {
        let most = builder.capped(self.most, || least_price(self.shop, LARGEST_BOUND));
        let column = builder.column(role, 0, most);
        if matches!(row, RowRole::Subtotal | RowRole::Rest) {
            builder.model.subtotal = Some(Definition { column, row: builder.model.rows.len() });
        }
        builder.add_row(row, [&self.terms, more, &[(column, -1)]].concat(), Relation::Equal, 0);
        column
    }
}
