//! The oracle's own reading of the offers, and its split of the basket into groups of products
//! that no usable offer connects.

use rustc_hash::FxHashMap;

use crate::oracle::effort::{Effort, PASS_OVERHEAD, Skip};
use crate::shop::{Bundle, Constraint, Instance, Quantity, Relation};

/// One way to fill one item of a place: the wanted product that it is, if any, and its price.
pub(super) type Filler = (Option<usize>, i64);

/// What one rule counts of a move.
#[derive(Clone, Copy, Default)]
pub(super) struct Effect {
    pub rule: usize,
    pub per_use: i128,
    pub if_used: i128,
    /// For a rule that the cheapest plan doesn't always serve best, so that it must carry cost.
    pub per_cost: i128,
}

/// Something to buy a number of times: an offer, or one single.
pub(super) struct Move {
    /// Products, by basket position and then by position in the group, with their counts.
    pub takes: Vec<(usize, i64)>,
    pub price: i64,
    /// The size of each `choose` place, and what can fill it.
    pub places: Vec<(i64, Vec<Filler>)>,
    pub most: i64,
    pub is_capped: bool,
    pub is_single: bool,
    pub effects: Vec<Effect>,
}

/// Products with their counts, and the moves on them: plain ones first, smallest first.
#[derive(Default)]
pub(super) struct Group {
    pub counts: Vec<i64>,
    pub moves: Vec<Move>,
}

impl Move {
    /// Whether it is a fixed bundle that can be bought any number of times without consequence.
    pub fn is_plain(&self) -> bool {
        !self.is_capped && self.places.is_empty() && self.effects.is_empty()
    }

    /// The most that one use can cost.
    pub fn dearest_use(&self) -> i128 {
        let dearest = |fillers: &[Filler]| fillers.iter().map(|it| it.1).max().unwrap_or(0);
        let places =
            self.places.iter().map(|(size, it)| i128::from(*size) * i128::from(dearest(it)));
        places.fold(self.price.into(), i128::saturating_add)
    }

    /// Batches of 1, 2, 4, ... uses, some of which add up to each number from 0 to `most`.
    pub fn batches(&self) -> impl Iterator<Item = i64> {
        let (mut left, mut size) = (self.most, 1);
        std::iter::from_fn(move || {
            let batch = size.min(left);
            (left, size) = (left - batch, size * 2);
            (batch > 0).then_some(batch)
        })
    }

    /// The cell updates that it takes on one table, at the least where rules count it.
    pub fn least_work(&self, counts: &[i64], allows_extra: bool) -> u128 {
        let pass = cells(counts).saturating_add(PASS_OVERHEAD);
        if !self.places.is_empty() {
            let fills = self.places.iter().map(|(size, it)| *size as u128 * it.len() as u128);
            return pass.saturating_mul(fills.sum::<u128>() + 2).saturating_mul(self.most as u128);
        }
        if self.is_single || !self.effects.is_empty() {
            return pass / if self.is_plain() { counts.len() as u128 } else { 1 };
        }
        let reached = |batch: i64| {
            let takes = self.takes.iter().filter(|_| !allows_extra);
            takes.fold(pass, |cells, &(product, each)| {
                let size = counts[product] + 1;
                cells / size as u128 * (size - batch * each) as u128
            })
        };
        self.batches().map(|batch| reached(batch) + PASS_OVERHEAD).sum()
    }

    fn products(&self) -> impl Iterator<Item = usize> + '_ {
        let fillers = self.places.iter().flat_map(|place| &place.1).filter_map(|filler| filler.0);
        self.takes.iter().map(|take| take.0).chain(fillers)
    }
}

fn cells(counts: &[i64]) -> u128 {
    counts.iter().fold(1, |cells, &count| cells.saturating_mul(count as u128 + 1))
}

impl Group {
    pub fn cells(&self) -> u128 {
        cells(&self.counts)
    }

    pub fn dearest(&self) -> i128 {
        let each = self.moves.iter().map(|it| it.dearest_use().saturating_mul(it.most.into()));
        each.fold(0, i128::saturating_add)
    }
}

pub(super) fn split(
    instance: &Instance,
    rules: &[&Constraint],
    effort: Effort,
) -> Result<Vec<Group>, Skip> {
    let (moves, wanted) = (moves(instance, rules, effort)?, instance.basket.items());
    let mut moves_on: Vec<Vec<usize>> = vec![Vec::new(); wanted.len()];
    for (index, step) in moves.iter().enumerate() {
        step.products().for_each(|product| moves_on[product].push(index));
    }
    let mut unplaced: Vec<Option<Move>> = moves.into_iter().map(Some).collect();
    let mut position_in_group: Vec<Option<usize>> = vec![None; wanted.len()];
    let mut groups = Vec::new();
    for first in (0..wanted.len()).filter(|&product| wanted[product].count > 0) {
        if position_in_group[first].is_some() {
            continue;
        }
        position_in_group[first] = Some(0);
        let (mut group, mut members) = (Group::default(), vec![first]);
        while let Some(&member) = members.get(group.counts.len()) {
            group.counts.push(wanted[member].count);
            for mut step in moves_on[member].iter().filter_map(|&index| unplaced[index].take()) {
                let fillers = step.places.iter_mut().flat_map(|place| &mut place.1);
                let fillers = fillers.filter_map(|filler| filler.0.as_mut());
                for product in step.takes.iter_mut().map(|take| &mut take.0).chain(fillers) {
                    *product = *position_in_group[*product].get_or_insert_with(|| {
                        members.push(*product);
                        members.len() - 1
                    });
                }
                group.moves.push(step);
            }
        }
        group.moves.sort_by_cached_key(|step| {
            let size: i64 = step.takes.iter().map(|take| take.1).sum();
            // Each rule multiplies the tables from its first move on, so those moves go last.
            (!step.is_plain(), !step.effects.is_empty(), step.is_single, size)
        });
        groups.push(group);
    }
    Ok(groups)
}

fn moves(instance: &Instance, rules: &[&Constraint], effort: Effort) -> Result<Vec<Move>, Skip> {
    let mut mentions: FxHashMap<Quantity, Vec<Effect>> = FxHashMap::default();
    for (rule, constraint) in rules.iter().enumerate() {
        for &(quantity, size) in &constraint.terms {
            let mut effect = Effect { rule, ..Effect::default() };
            match quantity {
                Quantity::Cost if favours_low_cost(constraint) => continue,
                Quantity::Cost => effect.per_cost = size.into(),
                Quantity::Used(_) | Quantity::AllUsed => effect.if_used = size.into(),
                _ => effect.per_use = size.into(),
            }
            mentions.entry(quantity).or_default().push(effect);
        }
    }
    let effects = |terms: &[Quantity]| -> Vec<Effect> {
        terms.iter().filter_map(|term| mentions.get(term)).flatten().copied().collect()
    };
    let mut moves = Vec::new();
    for (position, item) in instance.basket.items().iter().enumerate() {
        moves.extend((item.count > 0).then(|| Move {
            takes: vec![(position, 1)],
            price: instance.shop.prices[item.product],
            places: Vec::new(),
            most: item.count,
            is_capped: false,
            is_single: true,
            effects: effects(&[
                Quantity::Single(item.product),
                Quantity::AllSingles,
                Quantity::Cost,
            ]),
        }));
    }
    let singles = moves.len();
    for offer in instance.touching_offers() {
        effort.allow_offers(moves.len() - singles)?;
        use Quantity::{AllOffers, AllUsed, Cost, Offer, Used};
        moves.extend(offer_move(instance, &instance.shop.offers[offer]).map(|step| Move {
            effects: effects(&[Offer(offer), Used(offer), AllOffers, AllUsed, Cost]),
            ..step
        }));
    }
    Ok(moves)
}

/// The move for an offer, unless it can't be used.
fn offer_move(instance: &Instance, bundle: &Bundle) -> Option<Move> {
    let (basket, allows_extra) = (&instance.basket, instance.allows_extra());
    let wanted = |product| basket.position(product).filter(|&at| basket.items()[at].count > 0);
    let unit_price = |product: usize| {
        bundle.pricing.per_item(instance.shop.prices[product], instance.shop.rounding)
    };
    let (mut fitting, mut covering) = (i64::MAX, 0);
    let mut note = |available: i64, each: i64| {
        fitting = fitting.min(available / each);
        covering = covering.max(available / each + i64::from(available % each > 0));
    };
    let (mut takes, mut price) = (Vec::with_capacity(bundle.items.len()), bundle.pricing.per_use());
    for item in &bundle.items {
        note(basket.count(item.product), item.count);
        takes.extend(wanted(item.product).map(|position| (position, item.count)));
        price += item.count * unit_price(item.product);
    }
    let mut places = Vec::new();
    for choice in &bundle.choices {
        let pool = basket.wanted_among(choice);
        note(pool.iter().map(|item| item.count).sum(), choice.min);
        let filler = |product| (wanted(product), unit_price(product));
        let mut fillers: Vec<Filler> = match allows_extra {
            true => choice.from.iter().map(|&product| filler(product)).collect(),
            false => pool.iter().map(|item| filler(item.product)).collect(),
        };
        fillers.sort_unstable();
        fillers.dedup();
        places.push((choice.min, fillers));
    }
    let natural = if allows_extra { covering } else { fitting };
    let most = bundle.limit.map_or(natural, |limit| limit.min(natural));
    let is_capped = most < natural;
    let step = Move { takes, price, places, most, is_capped, is_single: false, effects: vec![] };
    (most > 0).then_some(step)
}

/// Whether a lower cost never breaks the rule. Then the cheapest plan for the other terms'
/// total is the one to test, and the cost need not be carried.
pub(super) fn favours_low_cost(rule: &Constraint) -> bool {
    match rule.relation {
        Relation::AtMost => rule.coefficient(Quantity::Cost) > 0,
        Relation::AtLeast => rule.coefficient(Quantity::Cost) < 0,
        Relation::Equal => false,
    }
}
