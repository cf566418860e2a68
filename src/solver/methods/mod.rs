//! The special methods and heuristics. Each is a [`Plugin`], and the search knows none by name.

pub(super) mod basis_reduction;
pub(super) mod decomposition;
mod diving;
pub(super) mod enumeration;
pub(super) mod fixed_charge;
pub(super) mod gap_closer;
pub(super) mod group;
pub(super) mod knapsack;
mod neighbourhoods;
mod propagation;
mod rounding;

use super::search::plugin::Plugin;

/// Of two that are due, the earlier runs first.
pub(super) static PLUGINS: &[Plugin] = &[
    rounding::GREEDY,
    propagation::BY_COST,
    fixed_charge::PLUGIN,
    rounding::PLUGIN,
    propagation::BY_POINT,
    diving::PLUGIN,
    knapsack::PLUGIN,
    group::PLUGIN,
    enumeration::PLUGIN,
    basis_reduction::PLUGIN,
    decomposition::PLUGIN,
    neighbourhoods::PLUGIN,
];
