//! The search for one program's optimum: a branch-and-cut tree, and the methods beside it.

mod incumbent;
pub(super) mod plugin;
mod pseudo_costs;
mod root;
mod scheduler;
mod tree;

use std::sync::Arc;

pub(super) use incumbent::{Incumbent, Pruned, Visit};
pub(super) use plugin::Context;
use pseudo_costs::PseudoCosts;
pub(super) use root::Root;

use self::plugin::{Plugin, Replacement, Timing};
use self::scheduler::Scheduler;
use self::tree::{Restarts, Tree};
use super::domain::Domain;
use super::log::{Log, Stage, Work};
use super::lp::{self, Lp, Vertex};
use super::presolve::{Subproblem, Total};
use super::program::{LARGEST_REACH, Program};
use super::proof::Recorder;
use super::switches::Switches;
use crate::stop::Stop;

/// How much work the tree does between looks at the stop and the scheduler.
const WORK_BETWEEN_LOOKS: Work = 100;
/// A part with more rows starts from its slacks. Most of those stay basic, which microlp can't use.
const LARGE_PART: usize = 600;

enum State {
    Unstarted,
    /// A plugin searches in place of the tree.
    Replaced(Stage, Box<dyn Replacement>),
    /// The first relaxation is solved, and the methods have their head starts.
    AtRoot(Box<Root>),
    Branching(Box<Tree>),
    /// The incumbent is optimal, or there is no solution.
    Finished,
}

pub(super) struct Search {
    context: Context,
    state: State,
    scheduler: Scheduler,
    /// A bound on every solution that beats the incumbent.
    lower_bound: Total,
    restarts: Restarts,
}

impl Search {
    /// It ignores solutions that cost more than `ceiling`.
    pub fn new(
        program: Program,
        ceiling: i128,
        plugins: &'static [Plugin],
        switches: Switches,
        stop: &Stop,
    ) -> Self {
        let lower_bound = Total(lp::first_bound(&program));
        let mut context = Context::new(program, ceiling, plugins, switches, stop);
        scheduler::run_before_lp(&mut context);
        let is_settled = context.incumbent.rules_out(lower_bound);
        let state = if is_settled { State::Finished } else { State::Unstarted };
        Self {
            context,
            state,
            scheduler: Scheduler::default(),
            lower_bound,
            restarts: Restarts::default(),
        }
    }

    /// A search that a method runs within the `outer` one. It is small, so it starts from its slacks,
    /// and it has no use for the methods that wait for a hard program.
    pub fn nested(program: Program, ceiling: i128, outer: &Context) -> Self {
        let switches = scheduler::without(outer, |timing| match timing {
            Timing::BesideTheTree(schedule, _) => schedule.delay > 0,
            Timing::InsteadOfTheTree(_) => true,
            _ => false,
        });
        let switches = switches.with_off(Stage::Microlp).with_off(Stage::Symmetry);
        Self::new(program, ceiling, outer.plugins, switches, &outer.stop)
    }

    /// An ordinary search of a part of the `outer` one's program, for the plugin that replaced it.
    pub fn of_a_part(program: Program, ceiling: i128, outer: &Context) -> Self {
        let mut switches =
            scheduler::without(outer, |timing| matches!(timing, Timing::InsteadOfTheTree(_)));
        if program.rows.len() > LARGE_PART {
            switches = switches.with_off(Stage::Microlp);
        }
        Self::new(program, ceiling, outer.plugins, switches, &outer.stop)
    }

    /// A search whose steps are recorded for a certificate, which can't state what plugins find.
    pub fn recorded(program: Program, ceiling: i128, recorder: Recorder, stop: &Stop) -> Self {
        let mut context = Context::new(program, ceiling, &[], Switches::default(), stop);
        context.recorder = Some(Box::new(recorder));
        let lower_bound = Total(-LARGEST_REACH - 1);
        Self {
            context,
            state: State::Unstarted,
            scheduler: Scheduler::default(),
            lower_bound,
            restarts: Restarts::default(),
        }
    }

    pub fn recorder(&mut self) -> Option<&mut Recorder> {
        self.context.recorder.as_deref_mut()
    }

    pub fn best_cost(&self) -> Option<i128> {
        self.context.incumbent.cost().map(|cost| cost.0)
    }

    pub fn best_values(&self) -> Option<&[i64]> {
        self.context.incumbent.values()
    }

    /// No solution costs less. `None` if there is no solution.
    pub fn bound(&self) -> Option<i128> {
        let open = match &self.state {
            State::Unstarted | State::Replaced(..) | State::AtRoot(_) => Some(self.lower_bound),
            State::Branching(tree) => tree.bound(),
            State::Finished => None,
        };
        open.map(|bound| bound.max(self.lower_bound).0).into_iter().chain(self.best_cost()).min()
    }

    pub fn is_finished(&self) -> bool {
        matches!(self.state, State::Finished)
    }

    pub fn log(&self) -> &Log {
        &self.context.log
    }

    /// What it has logged since the last call.
    pub fn take_log(&mut self) -> Log {
        std::mem::take(&mut self.context.log)
    }

    /// Searches on for about this much work. Returns the work done.
    pub fn advance(&mut self, work: Work) -> Work {
        let (before, until) = (self.context.work, self.context.work.saturating_add(work));
        while !self.is_finished() && self.context.work < until && !self.context.stop.is_due() {
            if let Err(Pruned) = self.step(until) {
                self.state = State::Finished;
                self.scheduler = Scheduler::default();
            }
        }
        self.context.work - before
    }

    /// Runs a method that is due, or else the tree.
    fn step(&mut self, until: Work) -> Result<(), Pruned> {
        if let State::Unstarted = self.state {
            match scheduler::replacement(&self.context) {
                Some((stage, method)) => self.state = State::Replaced(stage, method),
                None => return self.solve_first_relaxation(),
            }
        }
        if let State::Replaced(stage, method) = &mut self.state {
            let bound = self.context.run(*stage, |context| method.run(context))?;
            self.lower_bound = self.lower_bound.max(bound);
        } else if let Some(found) = self.scheduler.run_next(&mut self.context) {
            self.lower_bound = found?.into_iter().fold(self.lower_bound, Total::max);
        } else {
            let work_before = self.context.work;
            let tree = self.grow_tree(until.min(work_before + WORK_BETWEEN_LOOKS))?;
            self.scheduler.earn(self.context.work - work_before, tree.bound());
            self.state = State::Branching(tree);
        }
        self.context.incumbent.prune(self.lower_bound)
    }

    /// Takes microlp's bound, and its point if that is whole. The search is often over then.
    fn ask_microlp(&mut self) -> Result<Option<Vertex>, Pruned> {
        let whole = Arc::clone(&self.context.incumbent.whole);
        let program = &whole.program;
        let vertex =
            self.context.run(Stage::Microlp, |context| Vertex::find(program, &context.stop));
        let Some(vertex) = vertex else { return Ok(None) };
        self.context.work += Vertex::work(program);
        if let Some(dual_bound) = vertex.dual_bound(program) {
            self.lower_bound = self.lower_bound.max(Total(dual_bound.whole_bound()));
        }
        if let Some(values) = vertex.whole_point() {
            self.context.incumbent.consider(values);
        }
        self.context.incumbent.prune(self.lower_bound)?;
        Ok(Some(vertex))
    }

    fn solve_first_relaxation(&mut self) -> Result<(), Pruned> {
        let vertex = match (self.context.switches.is_on(Stage::Microlp), self.context.is_recorded())
        {
            (false, _) => None,
            (true, false) => self.ask_microlp()?,
            // Only a bound from the simplex is recorded.
            (true, true) => Vertex::find(&self.context.incumbent.whole.program, &self.context.stop),
        };
        let context = &mut self.context;
        let whole = Subproblem::clone(&context.incumbent.whole);
        let root = context.run(Stage::Relaxations, |context| {
            let domain = Domain::new(&whole.program);
            let lp = Lp::first(
                &whole.program,
                &domain,
                vertex.as_ref(),
                context.incumbent.values(),
                &context.stop,
            );
            Root::new(whole, domain, lp, self.lower_bound, context)
        })?;
        context.first_relaxation = root.relaxation().map(Arc::new);
        self.lower_bound = root.bound;
        self.state = State::AtRoot(Box::new(root));
        Ok(())
    }

    /// Takes the tree out of the state and works on it. The first time, that is the root's cuts.
    fn grow_tree(&mut self, until: Work) -> Result<Box<Tree>, Pruned> {
        let mut tree = match std::mem::replace(&mut self.state, State::Finished) {
            State::AtRoot(root) => {
                let root = self.context.timed(Stage::Cuts, |context| root.strengthened(context))?;
                return Ok(Box::new(Tree::new(root)));
            }
            State::Branching(tree) => tree,
            _ => unreachable!("the first relaxation is solved"),
        };
        if let Some(better) = self.restarts.better_tree(&tree, &mut self.context)? {
            self.lower_bound = tree.bound().into_iter().fold(self.lower_bound, Total::max);
            return Ok(Box::new(better));
        }
        self.context.timed(Stage::Nodes, |context| {
            while context.work < until && !context.stop.is_due() {
                tree.step(&mut self.scheduler, context)?;
            }
            Ok(tree)
        })
    }
}
