//! One independent component, and the work that can run on it side by side.

use super::log::Log;
use super::program::Program;
use super::search::{Neighbourhoods, Search, Work};
use crate::stop::Stop;

/// With fewer rows a neighbourhood is most of the component.
const ROWS_WORTH_NEIGHBOURHOODS: usize = 20;

pub(super) struct Component {
    pub search: Search,
    is_large: bool,
    /// Only for a large component that its first turn didn't finish.
    neighbourhoods: Option<Box<Neighbourhoods>>,
}

/// Tasks share nothing during a turn, so threads can't change what they find.
pub(super) enum Task<'a> {
    Search(&'a mut Search),
    Improve(&'a mut Neighbourhoods),
}

impl Task<'_> {
    pub fn run(self, work: Work, stop: &Stop) {
        match self {
            Self::Search(search) => search.advance(work, stop),
            Self::Improve(neighbourhoods) => neighbourhoods.advance(work, stop),
        }
    }
}

impl Component {
    pub fn new(program: Program) -> Self {
        let is_large = program.rows.len() >= ROWS_WORTH_NEIGHBOURHOODS;
        Self { search: Search::new(program), is_large, neighbourhoods: None }
    }

    pub fn tasks(&mut self) -> impl Iterator<Item = Task<'_>> {
        let improve = self.neighbourhoods.as_deref_mut().map(Task::Improve);
        [Task::Search(&mut self.search)].into_iter().chain(improve)
    }

    pub fn end_turn(&mut self) {
        if self.is_large && !self.search.is_finished() {
            let start = || Box::new(Neighbourhoods::new(&self.search));
            self.neighbourhoods.get_or_insert_with(start).exchange(&mut self.search);
        }
    }

    pub fn add_to(&self, log: &mut Log) {
        log.absorb(self.search.log());
        self.neighbourhoods.iter().for_each(|it| log.absorb(it.log()));
    }
}
