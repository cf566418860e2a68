//! The search for one component's optimum: branch and cut, with short cuts beside it.

mod branch_and_bound;
mod branching;
mod context;
mod incumbent;
mod node;
mod pseudo_costs;
mod queue;
mod root;
mod short_cuts;

pub(super) use incumbent::Incumbent;

use self::branch_and_bound::Tree;
use self::context::Context;
use self::root::Root;
use self::short_cuts::ShortCut;
use crate::solver::domain::Empty;
use crate::solver::log::{Log, Stage, Work};
use crate::solver::lp;
use crate::solver::lp::simplex::BasisStatus;
use crate::solver::methods::rounding;
use crate::solver::presolve::{Subproblem, Total};
use crate::solver::program::{LARGEST_REACH, Program};
use crate::solver::proof::Recorder;
use crate::stop::Stop;

/// How much work the tree does between looks at the stop and the short cut.
const WORK_BETWEEN_LOOKS: Work = 100;
const MICROLP_STEPS_A_UNIT: usize = 400;

enum State {
    Unstarted,
    /// The first relaxation is solved, and the short cut has its head start.
    AtRoot(Box<Root>),
    Branching(Box<Tree>),
    /// The incumbent is optimal, or there is no solution.
    Finished,
}

pub(super) struct Search {
    context: Context,
    state: State,
    short_cut: Option<Box<ShortCut>>,
    /// A bound on every solution that beats the incumbent.
    lower_bound: Total,
    /// microlp solves a component's first relaxation. A part of one starts from its slacks.
    is_component: bool,
    first_duals: Vec<i128>,
}

impl Search {
    pub fn new(program: Program, stop: &Stop) -> Self {
        Self { is_component: true, ..Self::of_part(program, i128::MAX, stop) }
    }

    /// A search for a part of a component. It ignores solutions that cost more than `ceiling`.
    pub fn of_part(program: Program, ceiling: i128, stop: &Stop) -> Self {
        let lower_bound = Total(lp::first_bound(&program));
        let mut context = Context::new(program, ceiling, stop);
        context.timed(Stage::Rounding, |Context { incumbent, .. }| {
            rounding::greedy(&incumbent.whole.program).map(|values| incumbent.consider(values))
        });
        let is_settled = context.incumbent.rules_out(lower_bound);
        let state = if is_settled { State::Finished } else { State::Unstarted };
        Self {
            context,
            state,
            short_cut: None,
            lower_bound,
            is_component: false,
            first_duals: Vec::new(),
        }
    }

    /// A search of a component for what costs at most `ceiling`, whose steps are recorded.
    pub fn recorded(program: Program, ceiling: i128, recorder: Recorder, stop: &Stop) -> Self {
        Self {
            context: Context {
                recorder: Some(Box::new(recorder)),
                ..Context::new(program, ceiling, stop)
            },
            state: State::Unstarted,
            short_cut: None,
            lower_bound: Total(-LARGEST_REACH - 1),
            is_component: true,
            first_duals: Vec::new(),
        }
    }

    pub fn recorder(&mut self) -> Option<&mut Recorder> {
        self.context.recorder.as_deref_mut()
    }

    pub fn incumbent(&self) -> &Incumbent {
        &self.context.incumbent
    }

    /// Gives whichever of the two has the dearer solution the other's.
    pub fn exchange(&mut self, other: &mut Incumbent) {
        let own = &mut self.context.incumbent;
        if let Some(values) = other.values() {
            own.consider(values.to_vec());
        }
        if let Some(values) = own.values() {
            other.consider(values.to_vec());
        }
    }

    /// Takes a bound on every solution that beats the incumbent.
    pub fn raise_lower_bound(&mut self, lower_bound: Total) {
        self.lower_bound = self.lower_bound.max(lower_bound);
        if self.context.incumbent.rules_out(self.lower_bound) {
            self.state = State::Finished;
        }
    }

    /// The row's dual in the first relaxation, or 0 if that is not solved.
    pub fn first_dual(&self, row: usize) -> f64 {
        self.first_duals.get(row).map_or(0.0, |&dual| lp::to_float(dual))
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
            State::Unstarted | State::AtRoot(_) => Some(self.lower_bound),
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

    /// Searches on for about this much work. Returns the work done.
    pub fn advance(&mut self, work: Work) -> Work {
        let (before, until) = (self.context.work, self.context.work.saturating_add(work));
        while !self.is_finished() && self.context.work < until && !self.context.stop.is_due() {
            if self.step(until).is_err() || self.context.incumbent.rules_out(self.lower_bound) {
                (self.state, self.short_cut) = (State::Finished, None);
            }
        }
        self.context.work - before
    }

    /// An error says that nothing beats the incumbent.
    fn step(&mut self, until: Work) -> Result<(), Empty> {
        let context = &mut self.context;
        let is_ahead =
            matches!(&self.state, State::Branching(tree) if tree.bound() < Some(self.lower_bound));
        if let Some(short_cut) =
            self.short_cut.as_mut().filter(|it| it.is_due(context.work, is_ahead))
        {
            self.lower_bound = short_cut.try_next_level(self.lower_bound, context)?;
            return Ok(());
        }
        match std::mem::replace(&mut self.state, State::Finished) {
            State::Finished => return Err(Empty),
            State::Unstarted => return self.start(),
            State::AtRoot(root) => {
                let root = context.timed(Stage::Cuts, |context| root.strengthened(context))?;
                self.state = State::Branching(Box::new(Tree::new(root)));
            }
            State::Branching(mut tree) => {
                let until = until.min(context.work + WORK_BETWEEN_LOOKS);
                context.timed(Stage::Nodes, |context| {
                    while context.work < until {
                        tree.step(self.short_cut.as_deref(), context)?;
                    }
                    Ok(())
                })?;
                self.state = State::Branching(tree);
            }
        }
        Ok(())
    }

    /// Solves the first relaxation.
    fn start(&mut self) -> Result<(), Empty> {
        let (context, lower_bound) = (&mut self.context, self.lower_bound);
        let whole = Subproblem::clone(&context.incumbent.whole);
        let (column_count, rows) = (whole.program.column_count(), &whole.program.rows);
        let mut basis = BasisStatus::all_slacks(column_count, rows.len());
        if self.is_component {
            context.log.count(Stage::Relaxations, 1);
            context.work += (rows.len() * rows.entry_count() / MICROLP_STEPS_A_UNIT) as Work;
            let solve = || lp::first_basis(&whole.program, &context.stop);
            basis = context.log.time(Stage::Relaxations, solve);
        }
        let root = context
            .timed(Stage::Relaxations, |context| Root::new(whole, &basis, lower_bound, context))?;
        self.lower_bound = root.bound;
        self.first_duals = root.dual_bound.iter().flat_map(|it| it.duals.clone()).collect();
        if !context.is_recorded() {
            self.short_cut = ShortCut::new(&root).map(Box::new);
        }
        self.state = State::AtRoot(Box::new(root));
        Ok(())
    }
}
