//! The columns behind each quantity that the rules and the goal name. It adds those that only they
//! need: `used`, and in an export `bought`.
//!
//! ```text
//! used_only_if:  offer >= used
//! used_if:       offer <= most_uses * used
//! ```

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::extent::Extent;
use crate::model::builder::{BASE, ModelBuilder, TooLarge};
use crate::model::demands::{Demands, Quantities, Rewards};
use crate::model::formulation::Column;
use crate::model::linear::{ColumnId, Linear, Operand, Term};
use crate::model::own_basket::OwnBasket;
use crate::model::roles::{ColumnRole, Helper, Owner, RowRole};
use crate::shop::{CheckedListing, Instance, Quantity};

static STEP: Helper = Helper::new("step", "a link that keeps `used` exact within tolerances");
static BOUGHT: Helper = Helper::implied("bought", "all items of {0} in the plan");
static TOTAL: Helper = Helper::implied("total", "a sum that many rules name");
static SHARED: Helper = Helper::implied(
    "shared",
    "function {0}: a sum that many rules have, raised if it can be below 0",
);

/// The rules' rows repeat no more coefficients than this of one sum.
const MOST_REPEATED: usize = 20_000;

/// A quantity without an entry is always 0.
pub(super) struct Meanings(FxHashMap<Quantity, Linear>);

impl Meanings {
    pub fn new(model: &mut ModelBuilder, own: &OwnBasket, demands: &Demands) -> Self {
        let mut meanings =
            Self(demands.named.keys().map(|&quantity| (quantity, Linear::default())).collect());
        let follows_products = demands.follow_a_product();
        for (id, column) in model.columns() {
            let mut add = |quantity, each: i64| meanings.add(quantity, each * id);
            counted_in(own.largest, column, &mut add);
            if follows_products {
                products_in(own.largest, column, &mut add);
            }
        }
        meanings.add_cost(model);
        meanings.add_used(model, demands);
        meanings.settle_bought(model, own);
        if !model.purpose.is_an_export() {
            meanings.add_totals(model, demands);
        }
        meanings
    }

    pub fn sum(&self, quantities: &Quantities) -> Linear {
        let each =
            quantities.iter().map(|(quantity, coefficient)| *coefficient * &self.0[quantity]);
        each.sum::<Linear>().collected()
    }

    fn add(&mut self, quantity: Quantity, term: Term) {
        self.0.entry(quantity).and_modify(|sum| *sum += term);
    }

    /// The subtotal stands for all that it adds up.
    fn add_cost(&mut self, model: &ModelBuilder) {
        let Some(cost) = self.0.get_mut(&Quantity::Cost) else { return };
        let definition = model.formulation.rows.iter().find(|row| row.role == RowRole::Subtotal);
        let summed = definition.iter().flat_map(|row| &row.terms);
        let summed = FxHashSet::from_iter(summed.map(|&(column, _)| ColumnId(column)));
        for (id, column) in model.columns() {
            if column.role == ColumnRole::Subtotal {
                *cost += id;
            } else if !summed.contains(&id) {
                *cost += column.cost * id;
            }
        }
    }

    fn add_used(&mut self, model: &mut ModelBuilder, demands: &Demands) {
        for (offer, uses) in model.offers() {
            let mut rewards = demands.rewards(Quantity::Used(offer));
            if model.upper(uses) > 0 {
                rewards = rewards.or(demands.rewards(Quantity::AllUsed));
            }
            if rewards != Rewards::default() {
                let rewards = if model.purpose.is_an_export() { Rewards::BOTH } else { rewards };
                let used = used_column(model, offer, uses, rewards);
                self.add(Quantity::Used(offer), 1 * used);
                self.add(Quantity::AllUsed, 1 * used);
            }
        }
    }

    /// Without extra items, what is bought is the basket and its fillers. An export gives it a
    /// column, so that a rule's row has just the rule's numbers.
    fn settle_bought(&mut self, model: &mut ModelBuilder, own: &OwnBasket) {
        let bought = self.0.iter_mut().filter_map(|(quantity, sum)| match quantity {
            &Quantity::Bought(product) => Some((product, sum)),
            _ => None,
        });
        for (product, sum) in BTreeMap::from_iter(bought) {
            if !own.largest.allows_extra() {
                *sum = own.bought(product);
            }
            if model.purpose.is_an_export() {
                let (owner, most) = (Owner::Product(product), model.capped(model.most(sum), || 0));
                let bought = model.helper(&BOUGHT, owner, 0, most);
                model.note_lower(bought, model.least(sum) as i64);
                model.add(owner.row("sum_bought"), (&*sum).equals(bought));
                *sum = Linear::of(bought);
            }
        }
    }

    /// Gives a column to each long sum that many comparisons name, so that their rows stay short.
    fn add_totals(&mut self, model: &mut ModelBuilder, demands: &Demands) {
        let repeated = self
            .0
            .iter_mut()
            .filter(|(quantity, sum)| is_repeated(sum, demands.named[quantity].mentions));
        for (sum, number) in BTreeMap::from_iter(repeated).into_values().zip(1..) {
            let Extent { least, most } = Extent::of(model, sum);
            let most = model.capped(most, || 0);
            let total = model.helper(&TOTAL, Owner::Basket, number, most);
            model.note_lower(total, least.max(0) as i64);
            model.add(Owner::Column(total).row("sum"), (&*sum).equals(total));
            *sum = Linear::of(total);
        }
    }

    /// The same for the function at this position.
    pub fn add_function(
        &mut self,
        model: &mut ModelBuilder,
        at: usize,
        mut value: Linear,
        mentions: usize,
        rule: &str,
    ) -> Result<(), TooLarge> {
        if is_repeated(&value, mentions) {
            let Extent { least, most } = Extent::of(model, &value);
            let numbers =
                value.terms.iter().map(|term| term.coefficient).chain([value.constant, least]);
            model.big_m(numbers.map(i128::saturating_abs).max().unwrap_or(0), rule)?;
            let offset = least.min(0) as i64;
            let upper = model.big_m(most.saturating_sub(offset.into()), rule)?;
            let shared = model.helper(&SHARED, Owner::Function(at), 0, upper);
            model.note_lower(shared, least.max(0) as i64);
            model.add(Owner::Column(shared).row("sum"), value.equals(shared + offset));
            value = shared + offset;
        }
        self.0.insert(Quantity::Function(at), value);
        Ok(())
    }
}

fn is_repeated(sum: &Linear, mentions: usize) -> bool {
    sum.terms.len().saturating_sub(2) * (mentions - 1) > MOST_REPEATED
}

/// Tells `add` how much one unit of the column adds to each quantity that is about no one product.
fn counted_in(instance: &Instance, column: &Column, add: &mut impl FnMut(Quantity, i64)) {
    column.role.quantity().into_iter().for_each(|quantity| add(quantity, 1));
    match column.role {
        ColumnRole::Offer(offer) => {
            add(Quantity::AllOffers, 1);
            let checked = &instance.shop.offers[offer];
            add(Quantity::Items(offer), checked.fixed_count());
            if let Some(seller) = checked.seller {
                add(Quantity::Spent(seller), checked.pricing.per_use());
            }
        }
        ColumnRole::Single(_) => add(Quantity::AllSingles, 1),
        ColumnRole::Filler(_) => add(Quantity::AllFillers, 1),
        ColumnRole::Missing(_) | ColumnRole::Unserved(_) => add(Quantity::AllMissing, 1),
        ColumnRole::Buy { listing, each, .. } => {
            let CheckedListing { seller, price, .. } = instance.shop.sellers.listings[listing];
            add(Quantity::Spent(seller), price * each);
            add(Quantity::Supplied(listing), each);
        }
        role => role
            .offer()
            .into_iter()
            .for_each(|offer| add(Quantity::Items(offer), role.items_in_places())),
    }
}

/// The same for `items[OFFER][PRODUCT]` and `bought[PRODUCT]`.
fn products_in(instance: &Instance, column: &Column, add: &mut impl FnMut(Quantity, i64)) {
    let (shop, role) = (&instance.shop, column.role);
    let mut add_items = |product: usize, count: i64| {
        add(Quantity::Bought(product), count);
        role.offer().into_iter().for_each(|offer| add(Quantity::items_of(offer, product), count));
    };
    match role {
        ColumnRole::Offer(offer) => {
            shop.offers[offer].items.iter().for_each(|item| add_items(item.product, item.count))
        }
        ColumnRole::Single(product) => add_items(product, 1),
        ColumnRole::Buy { listing, each, .. } => {
            add_items(shop.sellers.listings[listing].product, each)
        }
        _ => role
            .product_in_a_place()
            .into_iter()
            .for_each(|product| add_items(product, role.items_in_places())),
    }
}

/// The column for `used`, with those of its two rows that the rules could otherwise exploit.
fn used_column(
    model: &mut ModelBuilder,
    offer: usize,
    uses: ColumnId,
    rewards: Rewards,
) -> ColumnId {
    let (mut below, mut most, owner) = (uses, model.upper(uses), Owner::Offer(offer));
    if most == 1 && !model.purpose.is_an_export() {
        return uses;
    }
    let used = model.column(ColumnRole::Used(offer), most.min(1));
    if most > 0 && rewards.more {
        model.add(owner.row("used_only_if"), uses.at_least(used));
    }
    if most == 0 || !rewards.less {
        return used;
    }
    let mut level = 0;
    while most > BASE && model.purpose.is_an_export() {
        (level, most) = (level + 1, num_integer::div_ceil(most, BASE));
        let step = model.helper(&STEP, owner, level, most);
        model.add(owner.nth_row("step_if", level), below.at_most(BASE * step));
        below = step;
    }
    model.add(owner.row("used_if"), below.at_most(most * used));
    used
}
