//! Deciding when each plugin runs. It counts work and never seconds, so runs repeat exactly.
//!
//! Each method has a credit. It starts at the method's head start, grows by its share of the tree's
//! work, and pays for its runs. A method is due when the credit covers its next run.

use super::plugin::{Heuristic, Method, Replacement, Timing};
use super::{Context, Pruned};
use crate::solver::domain::Domain;
use crate::solver::log::{Stage, Work};
use crate::solver::presolve::Total;
use crate::solver::search::Root;
use crate::solver::switches::Switches;

/// The plugins that are switched on.
fn plugins(context: &Context) -> impl Iterator<Item = (Stage, &'static Timing)> + use<> {
    let switches = context.switches;
    let all =
        context.plugins.iter().enumerate().map(|(at, plugin)| (Stage::Plugin(at), &plugin.timing));
    all.filter(move |&(stage, _)| switches.is_on(stage))
}

/// The context's switches, with some more plugins off.
pub(super) fn without(context: &Context, is_off: fn(&Timing) -> bool) -> Switches {
    let off = plugins(context).filter(|(_, timing)| is_off(timing));
    off.fold(context.switches, |switches, (stage, _)| switches.with_off(stage))
}

pub(super) fn run_before_lp(context: &mut Context) {
    for (stage, timing) in plugins(context) {
        let Timing::BeforeLp(heuristic) = timing else { continue };
        context.run(stage, |Context { incumbent, .. }| {
            heuristic(&incumbent.whole.program).map(|values| incumbent.consider(values))
        });
    }
}

/// The first plugin that will search this program in place of the tree.
pub(super) fn replacement(context: &Context) -> Option<(Stage, Box<dyn Replacement>)> {
    plugins(context).find_map(|(stage, timing)| match timing {
        Timing::InsteadOfTheTree(start) => Some((stage, start(context)?)),
        _ => None,
    })
}

pub(super) fn run_after_lp(root: &mut Root, context: &mut Context) -> Result<(), Pruned> {
    for (stage, timing) in plugins(context) {
        if let Timing::AfterLp(heuristic) = timing {
            run_at_root(stage, *heuristic, root, context)?;
        }
    }
    Ok(())
}

pub(super) fn run_before_cuts(root: &mut Root, context: &mut Context) -> Result<(), Pruned> {
    for (stage, timing) in plugins(context) {
        if let Timing::BeforeCuts(heuristic) = timing {
            run_at_root(stage, *heuristic, root, context)?;
            context.fix(root)?;
        }
    }
    Ok(())
}

fn run_at_root(
    stage: Stage,
    heuristic: Heuristic,
    root: &mut Root,
    context: &mut Context,
) -> Result<(), Pruned> {
    context.run(stage, |context| {
        if let Some(values) = heuristic(root, context) {
            context.incumbent.propose(&root.sub, &values);
        }
        context.work += root.lp.take_work();
    });
    context.incumbent.prune(root.bound)
}

struct Running {
    stage: Stage,
    method: Box<dyn Method>,
    /// In hundredths of a unit of work.
    credit: i128,
}

/// The methods that run beside one search's tree.
#[derive(Default)]
pub(super) struct Scheduler {
    running: Vec<Running>,
    /// The methods with a shorter delay have had their chance to start.
    next_delay: Work,
    has_an_exclusive_one: bool,
}

impl Scheduler {
    /// Runs one method, if any is due. It may return a bound on what beats the incumbent.
    pub(super) fn run_next(
        &mut self,
        context: &mut Context,
    ) -> Option<Result<Option<Total>, Pruned>> {
        self.start_methods(context);
        let is_due = |running: &&mut Running| {
            running.method.next_work().is_some_and(|work| 100 * i128::from(work) <= running.credit)
        };
        let next = self.running.iter_mut().find(is_due)?;
        let work_before = context.work;
        let bound = context.run(next.stage, |context| next.method.run(context));
        // Each run costs something, so that the tree always gets its turn.
        next.credit -= 100 * i128::from(context.work - work_before).max(1);
        Some(bound)
    }

    /// Gives each method its share of this work of the tree's.
    pub(super) fn earn(&mut self, work: Work, is_ahead: bool) {
        for running in &mut self.running {
            running.credit += i128::from(work) * i128::from(running.method.share(is_ahead));
        }
    }

    /// The best of the methods' bounds on a node, where `bound` is one already.
    pub fn bound_node(
        &self,
        root: &Root,
        domain: &Domain,
        mut bound: Total,
        context: &mut Context,
    ) -> Result<Total, Pruned> {
        for running in self.running.iter().filter(|running| running.method.bounds_nodes(root)) {
            bound = context.run(running.stage, |context| {
                running.method.bound_node(root, domain, bound, context)
            })?;
        }
        Ok(bound)
    }

    fn start_methods(&mut self, context: &Context) {
        let delays = self.next_delay..=context.work;
        self.next_delay = context.work + 1;
        for (stage, timing) in plugins(context) {
            let Timing::BesideTheTree(schedule, start) = timing else { continue };
            let is_shut_out = schedule.is_exclusive && self.has_an_exclusive_one;
            if delays.contains(&schedule.delay)
                && !is_shut_out
                && let Some(method) = start(context)
            {
                self.has_an_exclusive_one |= schedule.is_exclusive;
                let credit = 100 * i128::from(schedule.head_start);
                self.running.push(Running { stage, method, credit });
            }
        }
    }
}
