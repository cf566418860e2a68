//! Columns for what the shop's own part of a plan costs: all of it, or what is in a scope.
//!
//! ```text
//! sum_subtotal:  cost of the offers and singles        = subtotal
//! sum_base:      cost of those in a discount's scope   = base
//! sum_rest:      subtotal - sum of the scoped discounts = rest
//! ```

use rustc_hash::FxHashMap;

use crate::model::builder::{LARGEST_BOUND, ModelBuilder};
use crate::model::formulation::Definition;
use crate::model::linear::{ColumnId, Linear, Operand};
use crate::model::roles::{ColumnRole, Helper, Owner, RowRole};
use crate::shop::{CheckedOffer, ProductSet, Shop};

static BASE: Helper = Helper::implied("base", "what the items in the scope of discount {0} cost");
static REST: Helper = Helper::implied("rest", "the subtotal less the scoped discounts");

/// Some columns' costs, and the most that they can add up to in a plan.
pub(super) struct Total {
    pub costs: Linear,
    most: i128,
}

impl Total {
    /// The cost of the offers and singles.
    pub fn of_all(model: &ModelBuilder) -> Self {
        let is_the_shops =
            |role: ColumnRole| role.offer().is_some() || matches!(role, ColumnRole::Single(_));
        let columns = model.columns().filter(|(_, column)| is_the_shops(column.role));
        Self::new(model, columns.map(|(id, column)| column.cost * id).sum(), |_| true)
    }

    /// The part of that which a discount with this scope works on.
    pub fn in_scope(model: &ModelBuilder, scope: &ProductSet) -> Self {
        let (shop, mut costs) = (&model.instance.shop, Linear::default());
        // For an offer with a joint price, whether that is in scope.
        let mut joint_prices = FxHashMap::default();
        let mut joint_price = |offer: usize| {
            *joint_prices.entry(offer).or_insert_with(|| {
                let offer = &shop.offers[offer];
                let is_in_scope = || offer.named_products().all(|product| scope.contains(product));
                offer.has_a_joint_price(shop.round_on).then(is_in_scope)
            })
        };
        for (id, column) in model.columns() {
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
            if part != 0 {
                costs += part * id;
            }
        }
        Self::new(model, costs, |product| scope.contains(product))
    }

    fn new(model: &ModelBuilder, costs: Linear, counts: impl Fn(usize) -> bool) -> Self {
        let (instance, costs) = (model.instance, costs.collected());
        let mut most = model.most(&costs);
        if !instance.allows_extra() {
            // The same, counted as the regular price and what each column adds to it.
            let (mut regular, mut surcharges) = (0, costs.clone());
            for item in instance.basket.items().iter().filter(|item| counts(item.product)) {
                let price = instance.shop.prices[item.product];
                regular += price * item.count;
                surcharges += -price * &model.sum_in(model.product_row(item.product));
            }
            surcharges.constant = regular.into();
            most = most.min(model.most(&surcharges.collected()));
        }
        Self { costs, most }
    }

    pub fn add_as_subtotal(&self, model: &mut ModelBuilder) -> ColumnId {
        let column = self.column(model, ColumnRole::Subtotal);
        let row = model.add(RowRole::Subtotal, (&self.costs).equals(column));
        model.formulation.subtotal = Some(Definition { column, row });
        column
    }

    pub fn add_as_base(&self, model: &mut ModelBuilder, discount: usize) -> ColumnId {
        let owner = Owner::Discount(discount);
        let base = self.column(model, ColumnRole::Helper(&BASE, owner, 0));
        model.add(owner.row("sum_base"), (&self.costs).equals(base));
        base
    }

    pub fn add_as_rest(&self, model: &mut ModelBuilder, scoped_discounts: Linear) -> ColumnId {
        let column = self.column(model, ColumnRole::Helper(&REST, Owner::Basket, 0));
        let row = model.add(RowRole::Rest, (&self.costs - scoped_discounts).equals(column));
        model.formulation.subtotal = Some(Definition { column, row });
        column
    }

    fn column(&self, model: &mut ModelBuilder, role: ColumnRole) -> ColumnId {
        let shop = &model.instance.shop;
        let most = model.capped(self.most, || shop.least_price_from(LARGEST_BOUND, None));
        model.column(role, most)
    }
}

/// What one use pays for those of its fixed items that are in scope. It has no joint price.
fn fixed_cost_in(shop: &Shop, offer: &CheckedOffer, scope: &ProductSet) -> i64 {
    let items = offer.items.iter().filter(|item| scope.contains(item.product));
    items
        .map(|item| item.count * offer.pricing.per_item(shop.prices[item.product], shop.rounding))
        .sum()
}
