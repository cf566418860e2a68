//! The plans that could still be listed, as *regions*: sets of plans that meet some more rules.

use std::iter;
use std::rc::Rc;

use super::difference::Difference;
use crate::pricing::task::Found;
use crate::pricing::{SolveError, goals};
use crate::shop::{CheckedRule, Instance, Plan};
use crate::solver::{Log, Request};

#[derive(Default)]
struct Region {
    /// The region that it is a part of, whose best plan is listed.
    parent: Option<Rc<Solved>>,
    rules: Vec<CheckedRule>,
}

struct Solved {
    region: Region,
    /// Those of its best plan, goal by goal.
    losses: Vec<i64>,
}

impl Region {
    fn all_rules(&self) -> impl Iterator<Item = &CheckedRule> {
        let regions = iter::successors(Some(self), |region| Some(&region.parent.as_ref()?.region));
        regions.flat_map(|region| &region.rules)
    }

    /// No plan in it has lower losses.
    fn least(&self) -> &[i64] {
        self.parent.as_ref().map_or(&[], |parent| &parent.losses)
    }
}

/// No plan is in two of them.
pub(super) struct Regions<'a> {
    instance: &'a Instance,
    unsolved: Vec<Region>,
    /// Each with its best plan, and the best of those first.
    solved: Vec<(Solved, Found)>,
    /// The region whose plan was taken last.
    taken: Option<Rc<Solved>>,
}

impl<'a> Regions<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        Self { instance, unsolved: vec![Region::default()], solved: Vec::new(), taken: None }
    }

    /// The best plan that is left. `wanted` counts it and those that may be asked for after it.
    pub fn take_the_best(&mut self, wanted: usize, request: &Request) -> Result<Found, SolveError> {
        let mut log = Log::default();
        while let Some(region) = self.next_to_solve() {
            // An easy region is proven without a look at the stop.
            if region.parent.is_some() && request.stop.is_due() {
                return Ok(Found { log, ..self.after_a_stop(region.least()[0]) });
            }
            let rules = self.instance.all_rules().into_iter().chain(region.all_rules());
            let request = Request {
                ceiling: self.solved.get(wanted - 1).map(|(last, _)| last.losses[0].into()),
                // A part's bound says nothing of the other parts.
                report: request.report.filter(|_| region.parent.is_none()),
                ..*request
            };
            let found = goals::solve(self.instance, &Vec::from_iter(rules), &request)?;
            log.absorb(&found.log);
            if !found.is_proven {
                let Some(&least) = region.least().first() else { return Ok(found) };
                self.keep(region, found);
                return Ok(Found { log, ..self.after_a_stop(least) });
            }
            self.keep(region, found);
            self.solved.truncate(wanted);
        }
        let none =
            Found { best: None, choices: None, bound: None, is_proven: true, log: Log::default() };
        Ok(Found { log, ..self.take_the_first().unwrap_or(none) })
    }

    /// Brings back the rest of the region whose plan was taken last.
    pub fn split(&mut self, difference: &Difference) {
        let parts = difference.regions().into_iter();
        self.unsolved.extend(parts.map(|rules| Region { parent: self.taken.clone(), rules }));
    }

    /// One that could beat the best plan in hand. The latest have the most rules, so they are quick.
    fn next_to_solve(&mut self) -> Option<Region> {
        let best = self.solved.first().map(|(best, _)| &best.losses[..]);
        let could_win = |region: &Region| best.is_none_or(|best| region.least() < best);
        let at = self.unsolved.iter().rposition(could_win)?;
        Some(self.unsolved.remove(at))
    }

    fn losses(&self, plan: &Plan) -> Vec<i64> {
        (0..self.instance.all_goals().len()).map(|goal| plan.loss(goal)).collect()
    }

    fn keep(&mut self, region: Region, found: Found) {
        let Some(losses) = found.best.as_ref().map(|best| self.losses(&best.plan)) else { return };
        let at = self.solved.partition_point(|(other, _)| other.losses <= losses);
        self.solved.insert(at, (Solved { region, losses }, found));
    }

    fn take_the_first(&mut self) -> Option<Found> {
        let (solved, found) = (!self.solved.is_empty()).then(|| self.solved.remove(0))?;
        self.taken = Some(Rc::new(solved));
        Some(found)
    }

    /// The best plan in hand. All that is known of the rest is that none beats the last one listed,
    /// whose first loss is at least `least`.
    fn after_a_stop(&mut self, least: i64) -> Found {
        let bound = Some(if self.instance.all_goals()[0].is_the_cost() { least } else { 0 });
        let best = self.take_the_first().and_then(|found| found.best);
        Found { best, choices: None, bound, is_proven: false, log: Log::default() }
    }
}
