//! Going through groups and moves, with one table (a layer) for each set of running totals.

use std::collections::BTreeMap;

use super::moves::{Move, Moves};
use super::table::{Cell, Shape};
use super::totals::{Key, Totals, advanced};
use crate::oracle::budget::{Budget, Skip};

/// What it takes to find a layer in the map, and more for each total in its key.
const LOOKUP_STEPS: usize = 200;
const TOTAL_STEPS: usize = 25;
/// The layers before a move and after it, and two sets within one use of a `choose` offer.
const LIVE_SETS: usize = 4;
/// What the map spends on a layer besides its key and cells.
const LAYER_BYTES: usize = 100;

type Layers<C> = BTreeMap<Key, Vec<C>>;

pub(super) struct Layering<'a, C> {
    totals: Totals<'a>,
    budget: &'a mut Budget,
    allows_extra: bool,
    /// For each set of totals, the lowest cost of the groups bought so far.
    costs: BTreeMap<Key, C>,
}

impl<'a, C: Cell> Layering<'a, C> {
    pub fn new(totals: Totals<'a>, budget: &'a mut Budget, allows_extra: bool) -> Self {
        Self { costs: BTreeMap::from([(totals.start(), C::of(0))]), totals, budget, allows_extra }
    }

    pub fn lowest_price(&self) -> Option<i64> {
        let plans = self.costs.iter().filter(|&(_, &cost)| cost < C::NONE);
        let plans = plans.map(|(key, &cost)| (key, cost.into()));
        plans.filter(|&(key, cost)| self.totals.accepts(key, cost)).map(|plan| plan.1).min()
    }

    /// Adds a whole group to what is bought.
    pub fn buy(&mut self, group: &Moves) -> Result<(), Skip> {
        let shape = Shape::new(&group.counts, self.allows_extra, size_of::<C>());
        let (plain, other) = group.list.split_at(group.list.partition_point(Move::is_plain));
        let table = self.plain_table(&shape, group, plain)?;
        if other.is_empty() {
            self.budget.spend(self.costs.len() * TOTAL_STEPS)?;
            let whole = table[shape.cells - 1];
            self.costs.values_mut().for_each(|cost| *cost = cost.plus(whole).min(C::NONE));
            return Ok(());
        }
        let mut layers = Layers::new();
        for (key, cost) in std::mem::take(&mut self.costs) {
            self.improve(&shape, &mut layers, key, &table, &[], 0, cost.into().into())?;
        }
        drop(table);
        for step in other {
            self.totals.begin(step);
            layers = match (step.places.is_empty(), step.effects.is_empty()) {
                (true, true) => self.with_capped(&shape, layers, step)?,
                (true, false) => self.with_counted(&shape, layers, step)?,
                (false, _) => self.with_places(&shape, layers, step)?,
            };
        }
        let wholes = layers.into_iter().map(|(key, table)| (key, table[shape.cells - 1]));
        self.costs = wholes.filter(|&(_, cost)| cost < C::NONE).collect();
        Ok(())
    }

    fn plain_table(
        &mut self,
        shape: &Shape,
        group: &Moves,
        plain: &[Move],
    ) -> Result<Vec<C>, Skip> {
        let mut prices = vec![C::NONE; group.counts.len()];
        for single in plain.iter().filter(|step| step.is_single) {
            prices[single.takes[0].0] = C::of(single.price.into());
        }
        self.budget.spend(shape.steps_to_allocate())?;
        let mut table = Vec::with_capacity(shape.cells);
        table.push(C::of(0));
        // The table grows product by product, and each offer comes in while it is still small.
        // With extra items an offer also helps the cells that lack its products, so it comes last.
        let mut offers_after = vec![Vec::new(); prices.len()];
        for offer in plain.iter().filter(|step| !step.is_single) {
            let last_taken = offer.takes.iter().map(|take| take.0).max();
            let last = last_taken.filter(|_| !self.allows_extra).unwrap_or(prices.len() - 1);
            offers_after[last].push(offer);
        }
        for (product, offers) in offers_after.into_iter().enumerate() {
            let shape = Shape::new(&group.counts[..=product], self.allows_extra, size_of::<C>());
            shape.add_singles(&mut table, prices[product]);
            offers.into_iter().try_for_each(|offer| self.add_plain(&shape, &mut table, offer))?;
        }
        Ok(table)
    }

    fn add_plain(&mut self, shape: &Shape, table: &mut [C], offer: &Move) -> Result<(), Skip> {
        // If these items can be had for no more already, the offer changes no cell.
        let price = C::of(offer.price.into());
        let amounts = shape.amounts(&offer.takes, 1);
        let Some(amounts) = amounts.filter(|counts| price < table[shape.index(counts)]) else {
            return Ok(());
        };
        if !shape.repeats_at_once() {
            return self.repeat(shape, table, offer);
        }
        self.budget.spend(shape.steps(&[], 0))?;
        shape.repeat(table, &amounts, price);
        Ok(())
    }

    /// Lets every cell use `step` up to its most times.
    fn repeat(&mut self, shape: &Shape, table: &mut [C], step: &Move) -> Result<(), Skip> {
        for batch in step.batches() {
            self.budget.spend(shape.steps(&step.takes, batch))?;
            if let Some(amounts) = shape.amounts(&step.takes, batch) {
                let price = C::of(i128::from(step.price) * i128::from(batch));
                shape.improve(table, None, &amounts, price);
            }
        }
        Ok(())
    }

    fn with_capped(
        &mut self,
        shape: &Shape,
        mut layers: Layers<C>,
        step: &Move,
    ) -> Result<Layers<C>, Skip> {
        for table in layers.values_mut() {
            self.repeat(shape, table, step)?;
        }
        Ok(layers)
    }

    /// A fixed bundle that rules count: each number of uses leads to its own totals.
    fn with_counted(
        &mut self,
        shape: &Shape,
        layers: Layers<C>,
        step: &Move,
    ) -> Result<Layers<C>, Skip> {
        let mut after = Layers::new();
        for (key, table) in layers {
            let cost = |times: i64| i128::from(step.price) * i128::from(times);
            let key_at = |times: i64| advanced(&key, step, times, times > 0);
            for times in 0..=step.most {
                if let Some(key) = self.totals.settle(step, key_at(times)) {
                    self.improve(shape, &mut after, key, &table, &step.takes, times, cost(times))?;
                } else if times > 0
                    && self.totals.is_past_hope(step, &key_at(times), &key_at(times + 1))
                {
                    break;
                } else {
                    self.budget.spend(LOOKUP_STEPS + TOTAL_STEPS * key.len())?;
                }
            }
        }
        Ok(after)
    }

    /// A `choose` offer: one use after another, and within a use, one item after another.
    fn with_places(
        &mut self,
        shape: &Shape,
        mut layers: Layers<C>,
        step: &Move,
    ) -> Result<Layers<C>, Skip> {
        let mut after = Layers::new();
        for times in 0..=step.most {
            if times > 0 {
                layers = self.one_more_use(shape, layers, step, times == 1)?;
            }
            for (key, table) in &layers {
                if let Some(key) = self.totals.settle(step, key.clone()) {
                    self.improve(shape, &mut after, key, table, &[], 0, 0)?;
                }
            }
        }
        Ok(after)
    }

    fn one_more_use(
        &mut self,
        shape: &Shape,
        before: Layers<C>,
        step: &Move,
        is_first: bool,
    ) -> Result<Layers<C>, Skip> {
        let mut layers = Layers::new();
        for (key, table) in before {
            let key = advanced(&key, step, 1, is_first);
            self.improve(shape, &mut layers, key, &table, &step.takes, 1, step.price.into())?;
        }
        for (size, fillings) in &step.places {
            for _ in 0..*size {
                for (key, table) in std::mem::take(&mut layers) {
                    for &(product, price) in fillings {
                        let key = key.clone();
                        let takes = product.map(|product| (product, 1));
                        self.improve(
                            shape,
                            &mut layers,
                            key,
                            &table,
                            takes.as_slice(),
                            1,
                            price.into(),
                        )?;
                    }
                }
            }
        }
        Ok(layers)
    }

    /// Improves the layer at `key` by `source` plus `times` lots of `takes` for `cost`.
    #[expect(clippy::too_many_arguments)]
    fn improve(
        &mut self,
        shape: &Shape,
        layers: &mut Layers<C>,
        key: Key,
        source: &[C],
        takes: &[(usize, i64)],
        times: i64,
        cost: i128,
    ) -> Result<(), Skip> {
        self.budget
            .spend(shape.steps(takes, times) + (LOOKUP_STEPS + TOTAL_STEPS * key.len()) as u128)?;
        let layer_bytes = size_of_val(source) + size_of_val(&key[..]) + LAYER_BYTES;
        self.budget.hold(layer_bytes * layers.len().max(1) * LIVE_SETS)?;
        if times == 0 && cost == 0 && !layers.contains_key(&key) {
            layers.insert(key, source.to_vec());
        } else if let Some(amounts) = shape.amounts(takes, times) {
            let target = layers.entry(key).or_insert_with(|| vec![C::NONE; shape.cells]);
            shape.improve(target, Some(source), &amounts, C::of(cost));
        }
        Ok(())
    }
}
