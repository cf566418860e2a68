//! One independent component, and the work that can run on it side by side.

use crate::solver::log::{Log, Work};
use crate::solver::methods::decomposition::Decomposition;
use crate::solver::methods::neighbourhoods::Neighbourhoods;
use crate::solver::program::Program;
use crate::solver::tree::Search;
use crate::stop::Stop;

/// With fewer rows a neighbourhood is most of the component.
const ROWS_WORTH_NEIGHBOURHOODS: usize = 50;
/// In turns.
const HEAD_START: u32 = 4;
const FIRST_NEIGHBOURHOODS: u32 = 3;
/// Neighbourhoods get one part in this many of the search's work.
const NEIGHBOURHOODS_PART: Work = 3;

pub(super) struct Component {
    pub search: Search,
    turns: u32,
    /// These join in only once the search has proved to be hard.
    decomposition: Option<Box<Decomposition>>,
    neighbourhoods: Option<Box<Neighbourhoods>>,
}

/// Tasks share nothing during a turn, so threads can't change what they find.
pub(super) enum Task<'a> {
    Search(&'a mut Search),
    Decompose(&'a mut Decomposition),
    Improve(&'a mut Neighbourhoods),
}

impl Task<'_> {
    pub fn run(self, work: Work, stop: &Stop) {
        match self {
            Self::Search(search) => drop(search.advance(work)),
            Self::Decompose(decomposition) => decomposition.advance(4 * work, stop),
            Self::Improve(neighbourhoods) => {
                neighbourhoods.advance(work / NEIGHBOURHOODS_PART, stop)
            }
        }
    }
}

impl Component {
    pub fn new(program: Program, stop: &Stop) -> Self {
        Self {
            search: Search::new(program, stop),
            turns: 0,
            decomposition: None,
            neighbourhoods: None,
        }
    }

    pub fn tasks(&mut self) -> impl Iterator<Item = Task<'_>> {
        let decompose = self.decomposition.as_deref_mut().filter(|it| !it.is_over());
        let improve = self.neighbourhoods.as_deref_mut().map(Task::Improve);
        // Where it applies, the decomposition is mostly far quicker, so it has a head start.
        let search = (decompose.is_none() || self.turns > HEAD_START).then_some(&mut self.search);
        search.map(Task::Search).into_iter().chain(decompose.map(Task::Decompose).or(improve))
    }

    pub fn end_turn(&mut self) {
        if self.search.is_finished() {
            return;
        }
        self.turns += 1;
        if self.turns == 1 {
            self.decomposition = Decomposition::new(&self.search).map(Box::new);
        }
        let rows = self.search.incumbent().whole.program.rows.len();
        if self.turns == FIRST_NEIGHBOURHOODS && rows >= ROWS_WORTH_NEIGHBOURHOODS {
            self.neighbourhoods = Some(Box::new(Neighbourhoods::new(&self.search)));
        }
        self.decomposition.iter_mut().for_each(|it| it.exchange(&mut self.search));
        self.neighbourhoods.iter_mut().for_each(|it| it.exchange(&mut self.search));
    }

    pub fn add_to(&self, log: &mut Log) {
        log.absorb(self.search.log());
        self.decomposition.iter().for_each(|it| log.absorb(it.log()));
        self.neighbourhoods.iter().for_each(|it| log.absorb(it.log()));
    }
}
