//! Switching techniques off, to measure what each is worth.

use super::log::Stage;
use super::methods::{PLUGINS, Timing};

/// By default everything is on.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Switches {
    /// A bit for each stage.
    off: u32,
}

impl Switches {
    /// What can be switched off.
    pub fn names() -> impl Iterator<Item = &'static str> {
        optional_stages().map(Stage::name)
    }

    /// `None` if that is none of the [`Self::names`].
    pub fn without(self, name: &str) -> Option<Self> {
        optional_stages().find(|stage| stage.name() == name).map(|stage| self.with_off(stage))
    }

    pub(super) fn is_on(self, stage: Stage) -> bool {
        self.off & 1 << stage.index() == 0
    }

    /// For a search that a method runs. It is small, so it starts from its slacks, and it has no
    /// use for the methods that wait for a hard program.
    pub(super) fn nested(self) -> Self {
        let waits = |it: &Timing| matches!(it, Timing::BesideTheTree(when, _) if when.delay > 0);
        self.without_replacements().with_off(Stage::FirstBasis).without_those(waits)
    }

    pub(super) fn without_replacements(self) -> Self {
        self.without_those(|timing| matches!(timing, Timing::InsteadOfTheTree(_)))
    }

    /// For a recorded search: a certificate can't state what the plugins find.
    pub(super) fn without_plugins() -> Self {
        Self::default().without_those(|_| true)
    }

    fn without_those(self, is_off: fn(&Timing) -> bool) -> Self {
        let plugins = (0..PLUGINS.len()).filter(|&at| is_off(&PLUGINS[at].timing));
        plugins.map(Stage::Plugin).fold(self, Self::with_off)
    }

    pub(super) fn with_off(self, stage: Stage) -> Self {
        Self { off: self.off | 1 << stage.index() }
    }
}

fn optional_stages() -> impl Iterator<Item = Stage> {
    let plugins = (0..PLUGINS.len()).map(Stage::Plugin);
    [Stage::Dominance, Stage::FirstBasis, Stage::Cuts].into_iter().chain(plugins)
}
