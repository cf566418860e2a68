//! Products that offers connect, with a count of each packed into one word.

use std::collections::BTreeSet;

use crate::oracle::effort::Skip;
use crate::shop::{Bundle, Instance, Item};

/// A count for each product of a shelf, in a lane of bits with a spare one above it.
pub(super) type Counts = u128;

pub(super) struct Shelf {
    /// Each wanted product, and where its lane starts.
    pub lanes: Vec<(Item, u32)>,
    pub offers: Vec<usize>,
    /// The wanted counts, and the spare bits.
    full: Counts,
    guards: Counts,
    allows_extra: bool,
}

impl Shelf {
    /// The basket, split where no offer that can be used connects it.
    pub fn all(instance: &Instance) -> Result<Vec<Self>, Skip> {
        let wanted = |bundle: &Bundle| -> BTreeSet<usize> {
            let chosen = bundle.choices.iter().flat_map(|it| instance.basket.wanted_among(it));
            let products = chosen.chain(bundle.items.iter().copied()).map(|item| item.product);
            products.filter(|&product| instance.basket.count(product) > 0).collect()
        };
        let mut shelves: Vec<Option<(Vec<Item>, Vec<usize>)>> =
            instance.basket.items().iter().map(|&item| Some((vec![item], Vec::new()))).collect();
        let mut homes: Vec<usize> = (0..shelves.len()).collect();
        for offer in instance.touching_offers() {
            let bundle = &instance.shop.offers[offer];
            if most_uses(instance, bundle) == 0 {
                continue;
            }
            let (mut items, mut offers) = (Vec::new(), vec![offer]);
            let positions = wanted(bundle).into_iter().flat_map(|it| instance.basket.position(it));
            let joined: Vec<usize> = positions.map(|position| homes[position]).collect();
            for (more_items, more_offers) in joined.iter().flat_map(|&home| shelves[home].take()) {
                items.extend(more_items);
                offers.extend(more_offers);
            }
            if items.len() > Counts::BITS as usize / 2 {
                return Err(Skip::Size);
            }
            let positions = items.iter().flat_map(|item| instance.basket.position(item.product));
            positions.for_each(|position| homes[position] = joined[0]);
            shelves[joined[0]] = Some((items, offers));
        }
        shelves
            .into_iter()
            .flatten()
            .map(|(items, offers)| Self::new(instance, items, offers))
            .collect()
    }

    fn new(instance: &Instance, items: Vec<Item>, offers: Vec<usize>) -> Result<Self, Skip> {
        let mut shelf = Self {
            lanes: vec![],
            offers,
            full: 0,
            guards: 0,
            allows_extra: instance.allows_extra(),
        };
        let mut start = 0;
        for item in items {
            let guard = start + i64::BITS - item.count.leading_zeros();
            shelf.guards |= Counts::checked_shl(1, guard).ok_or(Skip::Size)?;
            shelf.full |= (item.count as Counts) << start;
            shelf.lanes.push((item, start));
            start = guard + 1;
        }
        Ok(shelf)
    }

    /// How many combinations of counts there are.
    pub fn combinations(&self) -> u128 {
        self.lanes.iter().fold(1, |all, lane| all.saturating_mul(lane.0.count as u128 + 1))
    }

    pub fn count(counts: Counts, &(item, start): &(Item, u32)) -> i64 {
        let bits = i64::BITS - item.count.leading_zeros();
        (counts >> start & ((1 << bits) - 1)) as i64
    }

    /// So many of one product. Extra items are not counted, and are `None` if they are not allowed.
    pub fn of(&self, product: usize, count: i64) -> Option<Counts> {
        let lane = self.lanes.iter().find(|lane| lane.0.product == product);
        let (wanted, start) = lane.map_or((0, 0), |lane| (lane.0.count, lane.1));
        (count <= wanted || self.allows_extra).then(|| (count.min(wanted) as Counts) << start)
    }

    /// The same for a sum.
    pub fn add(&self, a: Counts, b: Counts) -> Option<Counts> {
        // No lane borrows from its spare bit if `b` fits into what `a` leaves.
        if (((self.full - a) | self.guards) - b) & self.guards == self.guards {
            return Some(a + b);
        }
        let capped = |lane: &(Item, u32)| {
            ((Self::count(a, lane) + Self::count(b, lane)).min(lane.0.count) as Counts) << lane.1
        };
        self.allows_extra.then(|| self.lanes.iter().map(capped).sum())
    }
}

/// With extra items, the uses that cover one of the offer's parts alone. Otherwise those that fit.
pub(super) fn most_uses(instance: &Instance, bundle: &Bundle) -> i64 {
    let (mut fitting, mut covering) = (i64::MAX, 0);
    let fixed = bundle.items.iter().map(|item| (instance.basket.count(item.product), item.count));
    for (wanted, each) in
        fixed.chain(bundle.choices.iter().map(|it| (instance.basket.count_among(it), it.min)))
    {
        fitting = fitting.min(wanted / each);
        covering = covering.max(wanted / each + i64::from(wanted % each > 0));
    }
    let natural = if instance.allows_extra() { covering } else { fitting };
    bundle.limit.map_or(natural, |limit| limit.min(natural))
}
