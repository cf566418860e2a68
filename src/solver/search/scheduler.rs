//! Deciding when each plugin runs. It counts work and never seconds, so runs repeat exactly.
//!
//! Each method has a credit. It starts at the method's head start, grows by its share of the tree's
//! work, and pays for its runs. A method is due when the credit covers its next run. If its bound
//! shows little promise, it loses what is left of the credit.
//!
//! The share follows what the method has achieved in this search. It is high while its bound is above
//! the tree's. Otherwise it falls with the work since its last success, which is a better solution or
//! a much better bound. Bounding nodes has a credit of its own, which the gaps that it closes pay back.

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
        context.run(stage, |context| {
            let values = heuristic(&context.incumbent.whole.program, context);
            values.map(|values| context.incumbent.consider(values))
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

/// A method's share falls to half once it has done this much work in vain, and as much again as it had
/// done at its last success.
const PATIENCE: Work = 5_000;
/// It keeps this part, since the tree may be getting nowhere either.
const LEAST_PART: f64 = 0.25;
/// In percent of the tree's work.
const SHARE_AT_NODES: Work = 5;
/// In percent of the work that has improved on a solution, and of that which has closed all of a node's gap.
const REWARD: Work = 300;
const REWARD_AT_NODES: f64 = 1000.0;

/// Of the gap between a bound and the incumbent.
const GOOD_PART: f64 = 0.125;
const PROMISING_PART: f64 = 0.2;

/// How much of its gap a bound has closed by rising from `old` to `new`.
fn part_closed(old: Total, new: Total, context: &Context) -> f64 {
    let above = |total: Total| total.0.saturating_sub(old.0) as f64;
    context.incumbent.cutoff.map_or(0.0, |cutoff| above(new) / above(cutoff).max(1.0))
}

/// Whether the bound has closed little of the gap that the first relaxation left.
fn shows_little_promise(bound: Total, context: &Context) -> bool {
    let first = context.first_relaxation.as_ref().filter(|_| context.incumbent.cutoff.is_some());
    first.is_some_and(|it| {
        part_closed(Total(it.dual_bound.whole_bound()), bound, context) < PROMISING_PART
    })
}

struct Running {
    stage: Stage,
    method: Box<dyn Method>,
    /// In hundredths of a unit of work.
    credit: i128,
    credit_at_nodes: i128,
    /// The best that it has given.
    bound: Option<Total>,
    work: Work,
    work_at_its_last_success: Work,
}

impl Running {
    /// In percent of the tree's work.
    fn share(&mut self, trees_bound: Option<Total>) -> f64 {
        let is_ahead = self.bound > trees_bound;
        if is_ahead {
            self.work_at_its_last_success = self.work;
        }
        let patience = (PATIENCE + self.work_at_its_last_success) as f64;
        let in_vain = (self.work - self.work_at_its_last_success) as f64;
        self.method.share(is_ahead) as f64 * (patience / (patience + in_vain)).max(LEAST_PART)
    }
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
                && (context.incumbent.cost().is_some() || !running.method.needs_a_solution())
        };
        let next = self.running.iter_mut().find(is_due)?;
        let (work_before, cutoff_before) = (context.work, context.incumbent.cutoff);
        let bound = context.run(next.stage, |context| next.method.run(context));
        // Each run costs something, so that the tree always gets its turn.
        let work = (context.work - work_before).max(1);
        next.credit -= 100 * i128::from(work);
        next.work += work;
        let (old, new) = (next.bound, bound.as_ref().ok().copied().flatten());
        next.bound = old.max(new);
        if next.bound.is_some_and(|bound| shows_little_promise(bound, context)) {
            next.credit = next.credit.min(0);
        }
        let has_risen =
            old.zip(new).is_some_and(|(old, new)| part_closed(old, new, context) > GOOD_PART);
        if has_risen || context.incumbent.cutoff != cutoff_before {
            next.work_at_its_last_success = next.work;
            if next.method.needs_a_solution() {
                next.credit += i128::from(REWARD) * i128::from(work);
            }
        }
        Some(bound)
    }

    /// Gives each method its share of this work of the tree's.
    pub(super) fn earn(&mut self, work: Work, trees_bound: Option<Total>) {
        for running in &mut self.running {
            running.credit += (work as f64 * running.share(trees_bound)) as i128;
            running.credit_at_nodes += i128::from(work) * i128::from(SHARE_AT_NODES);
        }
    }

    /// The best of the methods' bounds on a node, where `bound` is one already.
    pub fn bound_node(
        &mut self,
        root: &Root,
        domain: &Domain,
        mut bound: Total,
        context: &mut Context,
    ) -> Result<Total, Pruned> {
        let is_due = |it: &&mut Running| it.credit_at_nodes > 0 && it.method.bounds_nodes(root);
        for running in self.running.iter_mut().filter(is_due) {
            let work_before = context.work;
            let found = context.run(running.stage, |context| {
                running.method.bound_node(root, domain, bound, context)
            });
            let part = found.as_ref().map_or(1.0, |&new| part_closed(bound, new, context));
            running.credit_at_nodes +=
                ((context.work - work_before) as f64 * (part * REWARD_AT_NODES - 100.0)) as i128;
            bound = found?;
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
                self.running.push(Running {
                    stage,
                    method,
                    credit,
                    credit_at_nodes: credit,
                    bound: None,
                    work: 0,
                    work_at_its_last_success: 0,
                });
            }
        }
    }
}
