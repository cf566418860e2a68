//! What the searches of one row may spend, and what they find.

use crate::stop::Stop;

/// The most states to keep, which bounds the memory.
const MOST_STATES: usize = 5_000_000;

/// The best solution found within the target, and a bound on the others there.
pub(super) struct Best {
    pub bound: i128,
    pub values: Option<Vec<i64>>,
}

pub(super) struct Budget<'a> {
    pub tries: usize,
    pub most: usize,
    pub stop: &'a Stop,
}

impl Budget<'_> {
    /// Counts tries. False once the search must end.
    pub fn spend(&mut self, tries: usize, states: usize) -> bool {
        let is_time_to_look = (self.tries + tries) >> 16 != self.tries >> 16;
        self.tries += tries;
        self.tries <= self.most && states <= MOST_STATES && !(is_time_to_look && self.stop.is_due())
    }
}
