//! The formulation: from an instance and rules to columns and rows.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::formulation::{Column, ColumnRole, Formulation, Row, RowRole};
use crate::shop::{Bundle, Choice, Constraint, Instance, Item, Pricing, Quantity, Relation};

/// The largest big-M in an exported model. Solvers take 1e-5 for 0, so this much of it is still
/// well short of one use.
const BIG_M: i64 = 1000;

/// More items than this in one place would not fit a plan's counts beside the others.
const MOST_EXTRA: i64 = i64::MAX / 2;

/// Who will read the model. Both have the same plans.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// People and floating-point solvers: every offer has a variable, and each big-M is small.
    Export,
    /// The solver here, which checks in integers: only usable offers, and only the links of `used`
    /// that some rule could otherwise exploit.
    Solve,
}

pub(crate) fn formulate(
    instance: &Instance,
    rules: &[&Constraint],
    purpose: Purpose,
) -> Formulation {
    let mut builder =
        Builder { instance, purpose, model: Formulation::default(), columns: FxHashMap::default() };
    let relation = if instance.allows_extra() { Relation::AtLeast } else { Relation::Equal };
    for item in instance.basket.items() {
        builder.add_row(RowRole::Product(item.product), Vec::new(), relation, item.count);
    }
    let offers = match purpose {
        Purpose::Export => (0..instance.shop.offers.len()).collect(),
        Purpose::Solve => instance.touching_offers(),
    };
    offers.into_iter().for_each(|offer| builder.add_offer(offer));
    for &Item { product, count } in instance.basket.items() {
        let single =
            builder.add_column(ColumnRole::Single(product), instance.shop.prices[product], count);
        builder.supply(product, single, 1);
    }
    if !rules.is_empty() {
        builder.add_rules(rules);
    }
    if purpose == Purpose::Export && builder.model.columns.is_empty() {
        builder.add_column(ColumnRole::Placeholder, 0, 0);
    }
    if purpose == Purpose::Export && builder.model.rows.is_empty() {
        builder.add_row(RowRole::Placeholder, Vec::new(), Relation::Equal, 0);
    }
    builder.model
}

/// The halves of the definition of `used` that the rules rely on.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Links {
    one_if_used: bool,
    zero_if_unused: bool,
}

impl Links {
    const BOTH: Self = Self { one_if_used: true, zero_if_unused: true };

    /// Notes a rule in which `used` has this coefficient.
    fn add(&mut self, relation: Relation, size: i64) {
        let is_helped_by_zero = (relation == Relation::AtMost) == (size > 0);
        self.one_if_used |= relation == Relation::Equal || is_helped_by_zero;
        self.zero_if_unused |= relation == Relation::Equal || !is_helped_by_zero;
    }
}

struct Builder<'a> {
    instance: &'a Instance,
    purpose: Purpose,
    model: Formulation,
    /// The column of each term that a rule can name. A term without one is always 0.
    columns: FxHashMap<Quantity, usize>,
}

impl Builder<'_> {
    fn add_column(&mut self, role: ColumnRole, cost: i64, upper: i64) -> usize {
        self.model.columns.push(Column { role, cost, upper });
        self.model.columns.len() - 1
    }

    fn add_row(
        &mut self,
        role: RowRole,
        terms: Vec<(usize, i64)>,
        relation: Relation,
        constant: i64,
    ) {
        self.model.rows.push(Row { role, terms, relation, constant });
    }

    /// Enters a column in a product's row. The product rows come first, in the basket's order.
    fn supply(&mut self, product: usize, column: usize, count: i64) {
        if let Some(position) = self.instance.basket.position(product) {
            self.model.rows[position].terms.push((column, count));
        }
    }

    /// The tightest bound on an offer's uses that its items give one at a time.
    fn most_uses(&self, bundle: &Bundle) -> i64 {
        let basket = &self.instance.basket;
        let pool = |choice: &Choice| basket.wanted_among(choice).iter().map(|it| it.count).sum();
        let fixed = bundle.items.iter().map(|item| (basket.count(item.product), item.count));
        let parts = fixed.chain(bundle.choices.iter().map(|choice| (pool(choice), choice.count)));
        let most = if self.instance.allows_extra() {
            parts.map(|(wanted, each)| num_integer::div_ceil(wanted, each)).max()
        } else {
            parts.map(|(wanted, each)| wanted / each).min()
        };
        most.unwrap_or(0).min(bundle.limit.unwrap_or(i64::MAX))
    }

    fn add_offer(&mut self, offer: usize) {
        let shop = &self.instance.shop;
        let bundle = &shop.offers[offer];
        let most = self.most_uses(bundle);
        if most == 0 && self.purpose == Purpose::Solve {
            return;
        }
        let item_cost = |product: usize| bundle.pricing.per_item(shop.prices[product]);
        let by_item: i64 =
            bundle.items.iter().map(|item| item.count * item_cost(item.product)).sum();
        let uses =
            self.add_column(ColumnRole::Offer(offer), bundle.pricing.per_use() + by_item, most);
        if most == 0 {
            return;
        }
        bundle.items.iter().for_each(|item| self.supply(item.product, uses, item.count));
        for (place, choice) in bundle.choices.iter().enumerate() {
            let mut terms = vec![(uses, -choice.count)];
            for Item { product, count } in self.fillers(bundle, choice) {
                let role = ColumnRole::Fill { offer, place, product };
                let fill = self.add_column(
                    role,
                    item_cost(product),
                    count.min(most.saturating_mul(choice.count)),
                );
                self.supply(product, fill, 1);
                terms.push((fill, 1));
            }
            self.add_row(RowRole::Place { offer, place }, terms, Relation::Equal, 0);
        }
    }

    /// The products that can fill a place, each with the most that the basket allows of it.
    fn fillers(&self, bundle: &Bundle, choice: &Choice) -> Vec<Item> {
        let wanted = self.instance.basket.wanted_among(choice);
        if !self.instance.allows_extra() {
            return wanted;
        }
        let products = match bundle.pricing {
            Pricing::PercentOff(_) => choice.from.clone(),
            // At a fixed price it makes no difference which product an unwanted item is.
            Pricing::Fixed(_) if wanted.is_empty() => choice.from[..1].to_vec(),
            Pricing::Fixed(_) => wanted.iter().map(|item| item.product).collect(),
        };
        products.into_iter().map(|product| Item { product, count: MOST_EXTRA }).collect()
    }

    fn add_rules(&mut self, rules: &[&Constraint]) {
        let mut usable = Vec::new();
        for (index, column) in self.model.columns.iter().enumerate() {
            match column.role {
                ColumnRole::Offer(offer) => {
                    self.columns.insert(Quantity::Offer(offer), index);
                    usable.extend((column.upper > 0).then_some(offer));
                }
                ColumnRole::Single(product) => {
                    self.columns.insert(Quantity::Single(product), index);
                }
                _ => {}
            }
        }
        let mut needs: BTreeMap<usize, Links> = BTreeMap::new();
        let mut needed_for_all = Links::default();
        for rule in rules {
            for &(quantity, size) in &rule.terms {
                match quantity {
                    Quantity::Used(offer) => {
                        needs.entry(offer).or_default().add(rule.relation, size)
                    }
                    Quantity::AllUsed => needed_for_all.add(rule.relation, size),
                    _ => {}
                }
            }
        }
        if needed_for_all != Links::default() {
            for offer in usable {
                let links = needs.entry(offer).or_default();
                links.one_if_used |= needed_for_all.one_if_used;
                links.zero_if_unused |= needed_for_all.zero_if_unused;
            }
        }
        for (offer, needed) in needs {
            self.add_used(
                offer,
                if self.purpose == Purpose::Export { Links::BOTH } else { needed },
            );
        }
        for (index, rule) in rules.iter().enumerate() {
            self.add_row(RowRole::Rule(index), self.rule_terms(rule), rule.relation, rule.constant);
        }
    }

    /// Adds `used`, with `used <= uses <= most * used`.
    fn add_used(&mut self, offer: usize, links: Links) {
        let Some(&uses) = self.columns.get(&Quantity::Offer(offer)) else { return };
        let (mut below, mut most) = (uses, self.model.columns[uses].upper);
        if most == 1 && self.purpose == Purpose::Solve {
            self.columns.insert(Quantity::Used(offer), uses);
            return;
        }
        let used = self.add_column(ColumnRole::Used(offer), 0, most.min(1));
        self.columns.insert(Quantity::Used(offer), used);
        if most == 0 {
            return;
        }
        if links.zero_if_unused {
            self.add_row(
                RowRole::UsedOnlyIf(offer),
                vec![(uses, 1), (used, -1)],
                Relation::AtLeast,
                0,
            );
        }
        if !links.one_if_used {
            return;
        }
        let mut level = 0;
        while most > BIG_M && self.purpose == Purpose::Export {
            level += 1;
            most = num_integer::div_ceil(most, BIG_M);
            let step = self.add_column(ColumnRole::Step { offer, level }, 0, most);
            let terms = vec![(below, 1), (step, -BIG_M)];
            self.add_row(RowRole::UsedIf { offer, level }, terms, Relation::AtMost, 0);
            below = step;
        }
        let mut terms = vec![(below, 1), (used, -most)];
        terms.sort_unstable();
        self.add_row(RowRole::UsedIf { offer, level: 0 }, terms, Relation::AtMost, 0);
    }

    fn rule_terms(&self, rule: &Constraint) -> Vec<(usize, i64)> {
        let mut terms = Vec::new();
        let each_column = || self.model.columns.iter().enumerate();
        for &(quantity, size) in &rule.terms {
            let is_summed: fn(&Quantity) -> bool = match quantity {
                Quantity::AllOffers => |term| matches!(term, Quantity::Offer(_)),
                Quantity::AllUsed => |term| matches!(term, Quantity::Used(_)),
                Quantity::AllSingles => |term| matches!(term, Quantity::Single(_)),
                Quantity::Cost => {
                    terms.extend(each_column().map(|(index, column)| (index, size * column.cost)));
                    continue;
                }
                _ => {
                    terms.extend(self.columns.get(&quantity).map(|&column| (column, size)));
                    continue;
                }
            };
            let summed = self.columns.iter().filter(|(term, _)| is_summed(term));
            terms.extend(summed.map(|(_, &column)| (column, size)));
        }
        terms.sort_unstable();
        let like_terms = terms.chunk_by(|a, b| a.0 == b.0);
        let sums = like_terms.map(|like| (like[0].0, like.iter().map(|term| term.1).sum()));
        sums.filter(|&(_, size)| size != 0).collect()
    }
}
