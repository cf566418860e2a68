//! The states of the search through the sellers.

use rustc_hash::FxHashMap;

use crate::oracle::budget::{Budget, Skip};
use crate::oracle::rules::Totals;
use crate::oracle::sets::lanes::{Counts, Lanes};
use crate::shop::{CheckedExpression, CheckedListing, Instance, Quantity};

/// What it takes to reach a state or a parcel, and more for each rule's total.
pub(super) const STATE_STEPS: usize = 60;
pub(super) const TOTAL_STEPS: usize = 30;
pub(super) const STATE_BYTES: usize = 160;

/// The items from some sellers.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Ordered {
    /// Those that must all be wanted.
    pub exact: Counts,
    /// Those that may be extra, since they come with an offer. They are counted up to the largest basket.
    pub spare: Counts,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub items: Ordered,
    pub totals: Totals,
}

/// Each with its least cost.
pub(super) type States = FxHashMap<State, i128>;

/// A seller, with its listings and offers that have a product of the basket.
#[derive(Default)]
pub(super) struct Supplier {
    pub seller: usize,
    pub listings: Vec<usize>,
    pub offers: Vec<usize>,
}

/// What a state can hold.
pub(super) struct Space<'a> {
    pub instance: &'a Instance,
    /// The rules' sums, each of which has a running total.
    pub sides: Vec<&'a CheckedExpression>,
    /// The products that a seller has or a plan may add, each with its largest count.
    pub lanes: Lanes,
    pub spare_lanes: Lanes,
}

impl Space<'_> {
    pub fn largest(&self, product: usize) -> i64 {
        let lane = self.lanes.lanes.iter().find(|lane| lane.0.product == product);
        lane.map_or(0, |lane| lane.0.count)
    }

    pub fn most_of(&self, listing: &CheckedListing) -> i64 {
        self.largest(listing.product).min(listing.stock.unwrap_or(i64::MAX))
    }

    /// `None` if that is more than the largest basket.
    pub fn sum(&self, a: Ordered, b: Ordered) -> Option<Ordered> {
        let exact = self.lanes.add(a.exact, b.exact)?;
        Some(Ordered { exact, spare: self.spare_lanes.add(a.spare, b.spare)? })
    }

    pub fn state_steps(&self) -> usize {
        STATE_STEPS + TOTAL_STEPS * self.sides.len()
    }

    pub fn state_bytes(&self) -> usize {
        STATE_BYTES + self.sides.len() * size_of::<i128>()
    }

    pub fn keep(
        &self,
        states: &mut States,
        state: State,
        cost: i128,
        budget: &mut Budget,
    ) -> Result<(), Skip> {
        let known = states.entry(state).or_insert(cost);
        *known = cost.min(*known);
        budget.spend(self.state_steps())?;
        budget.hold(2 * states.len() * self.state_bytes())
    }

    /// The quantity's coefficient in each side.
    pub fn coefficients(&self, quantity: Quantity) -> Vec<i128> {
        let in_one = |side: &&CheckedExpression| {
            let sums = side.sums.iter().filter(|(sum, _)| sum.binary_search(&quantity).is_ok());
            sums.map(|&(_, coefficient)| coefficient)
                .chain([side.coefficient(quantity)])
                .map(i128::from)
                .sum()
        };
        self.sides.iter().map(in_one).collect()
    }
}
