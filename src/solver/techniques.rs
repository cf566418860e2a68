//! The stages and plugins by name, as `-v` shows them and `--without` takes them.

use std::time::Duration;

use super::log::{Log, Record, Stage};
use super::methods::PLUGINS;
use super::switches::Switches;

struct Technique {
    stage: Stage,
    name: &'static str,
    /// What its log counts.
    events: &'static str,
    is_optional: bool,
}

fn techniques() -> impl Iterator<Item = Technique> {
    let needed = |stage, name, events| Technique { stage, name, events, is_optional: false };
    let optional = |stage, name, events| Technique { stage, name, events, is_optional: true };
    let own = [
        needed(Stage::Presolve, "presolve", "variables removed"),
        optional(Stage::Dominance, "dominance", "variables dropped"),
        needed(Stage::Components, "components", "independent parts"),
        optional(Stage::Microlp, "microlp", "first relaxations"),
        needed(Stage::Relaxations, "relaxations", "roots"),
        optional(Stage::Cuts, "cuts", "added"),
        optional(Stage::Aggregation, "aggregation", "sums rounded"),
        needed(Stage::Nodes, "branching", "nodes"),
        optional(Stage::Conflicts, "conflicts", "analysed"),
        optional(Stage::Restarts, "restarts", "new roots"),
        optional(Stage::Symmetry, "symmetry", "rows added"),
    ];
    let plugins = PLUGINS.iter().enumerate();
    own.into_iter()
        .chain(plugins.map(move |(at, plugin)| optional(Stage::Plugin(at), plugin.name, "runs")))
}

impl Switches {
    /// What can be switched off.
    pub fn names() -> impl Iterator<Item = &'static str> {
        techniques().filter(|technique| technique.is_optional).map(|technique| technique.name)
    }

    /// `None` if that is none of the [`Self::names`].
    pub fn without(self, name: &str) -> Option<Self> {
        let technique =
            techniques().find(|technique| technique.is_optional && technique.name == name)?;
        Some(self.with_off(technique.stage))
    }
}

/// What one technique did and took.
pub(crate) struct Summary {
    pub name: &'static str,
    pub elapsed: Duration,
    pub text: String,
}

impl Log {
    /// One for each technique that ran.
    pub fn summaries(&self) -> impl Iterator<Item = Summary> {
        techniques().filter_map(|Technique { stage, name, events, .. }| {
            let Record { elapsed, count } = self.record(stage);
            let has_run = count > 0 || !elapsed.is_zero();
            has_run.then(|| Summary { name, elapsed, text: format!("{events}: {count}") })
        })
    }
}
