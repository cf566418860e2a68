//! The special methods and heuristics.

pub(super) mod decomposition;
pub(super) mod diving;
pub(super) mod enumeration;
pub(super) mod findings;
pub(super) mod group;
pub(super) mod knapsack;
pub(super) mod neighbourhoods;
pub(super) mod rounding;
