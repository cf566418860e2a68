//! Switching techniques off, to measure what each is worth.

use super::log::Stage;

/// By default everything is on.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Switches {
    /// A bit for each stage.
    off: u32,
}

impl Switches {
    pub(super) fn is_on(self, stage: Stage) -> bool {
        self.off & 1 << stage.index() == 0
    }

    pub(super) fn with_off(self, stage: Stage) -> Self {
        Self { off: self.off | 1 << stage.index() }
    }
}
