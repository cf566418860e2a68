//! The goals in turn. Once a goal's least loss is proven, it becomes a limit for the later ones.
//!
//! A goal after the cost is a *tie-break*. A limit on the cost would leave its search with few plans
//! and no guide to them. So the cost stays in the objective instead.

use super::task::{Checked, Found, Task, failed};
use super::{SolveError, lazy_rules};
use crate::model::{Purpose, formulate};
use crate::shop::{CheckedExpression, CheckedGoal, CheckedRule, Instance, Quantity};
use crate::solver::Request;

/// A weighted price stays below this, where the floats that guide the search still see a unit.
const LARGEST_WEIGHTED: i128 = 1 << 44;

const FILLERS_UNPROVEN: &str =
    "the search for the fewest fillers was stopped, so fewer may give the same price";

/// The best plan by the instance's goals, and of those one with the fewest fillers. Its bound is on
/// the price. The request's ceiling is on the first goal's loss.
pub(super) fn solve(
    instance: &Instance,
    rules: &[&CheckedRule],
    request: &Request,
) -> Result<Found, SolveError> {
    let mut solver = GoalSolver { instance, rules, limits: Vec::new(), lowest_price: None };
    let goals = instance.all_goals();
    let mut found = solver.first(&goals[0], request)?;
    let request = &Request { ceiling: None, ..*request };
    for goal in &goals[1..] {
        solver.improve(goal, &mut found, request)?;
    }
    if found.is_proven && found.best.as_ref().is_some_and(|best| !best.plan.fillers.is_empty()) {
        // Nobody wrote this goal, so the answer stands if it is not reached.
        let fewest = CheckedGoal::least(CheckedExpression::of([Quantity::AllFillers]));
        let is_reached = match solver.improve(&fewest, &mut found, request) {
            Ok(()) => found.is_proven,
            Err(SolveError::Overflow) => false,
            Err(error) => return Err(error),
        };
        found.is_proven = true;
        if let Some(best) = found.best.as_mut().filter(|_| !is_reached) {
            best.plan.notes.push(FILLERS_UNPROVEN.into());
        }
    }
    Ok(found)
}

struct GoalSolver<'a> {
    instance: &'a Instance,
    rules: &'a [&'a CheckedRule],
    /// From the goals so far, but for the cost.
    limits: Vec<CheckedRule>,
    /// Once the cost has had its turn.
    lowest_price: Option<i64>,
}

impl GoalSolver<'_> {
    fn loss(&self, goal: &CheckedGoal, checked: &Checked) -> Result<i64, SolveError> {
        checked.values(self.instance).loss(goal).map_err(failed)
    }

    /// The least loss, or else the lowest price, under the limits so far and one more.
    fn search(
        &self,
        goal: Option<&CheckedGoal>,
        limit: Option<&CheckedRule>,
        request: &Request,
    ) -> Result<Found, SolveError> {
        let rules: Vec<&CheckedRule> =
            self.rules.iter().copied().chain(&self.limits).chain(limit).collect();
        // Progress is told as a price.
        let report = request.report.filter(|_| goal.is_none() && self.lowest_price.is_none());
        let mut found = lazy_rules::solve(
            Task { instance: self.instance, rules: &rules, goal },
            &Request { report, ..*request },
        )?;
        found.bound = found.bound.map(|bound| if goal.is_some() { 0 } else { bound });
        Ok(found)
    }

    fn first(&mut self, goal: &CheckedGoal, request: &Request) -> Result<Found, SolveError> {
        let found = self.search(Some(goal).filter(|goal| !goal.is_the_cost()), None, request)?;
        self.settle(goal, &found)?;
        Ok(found)
    }

    fn settle(&mut self, goal: &CheckedGoal, found: &Found) -> Result<(), SolveError> {
        match &found.best {
            Some(best) if goal.is_the_cost() => self.lowest_price = Some(best.plan.price),
            Some(best) => self.limits.push(goal.at_most(self.loss(goal, best)?)),
            None => {}
        }
        Ok(())
    }

    /// Improves a proven plan by one more goal. It stays proven only if that goal's best is reached.
    fn improve(
        &mut self,
        goal: &CheckedGoal,
        found: &mut Found,
        request: &Request,
    ) -> Result<(), SolveError> {
        if !found.is_proven || found.best.is_none() {
            return Ok(());
        }
        // An easy goal would be proven without a look at the stop, and there may be dozens.
        if request.stop.is_due() {
            found.is_proven = false;
        } else if self.lowest_price.is_some() {
            found.is_proven = self.break_the_tie(goal, found, request)?;
        } else {
            let other =
                self.search(Some(goal).filter(|goal| !goal.is_the_cost()), None, request)?;
            (found.is_proven, found.bound) = (other.is_proven, other.bound);
            self.keep_the_better(goal, found, other)?;
        }
        if found.bound.is_none() {
            return Err(SolveError::Recheck(
                "a later goal has lost the plan of an earlier one".into(),
            ));
        }
        self.settle(goal, found)
    }

    /// Takes the other's plan if it has less loss, and keeps to any lowest price. True if so.
    fn keep_the_better(
        &self,
        goal: &CheckedGoal,
        found: &mut Found,
        other: Found,
    ) -> Result<bool, SolveError> {
        found.log.absorb(&other.log);
        let (Some(known), Some(new)) = (&found.best, other.best) else { return Ok(false) };
        let is_better = self.lowest_price.is_none_or(|price| price == new.plan.price)
            && self.loss(goal, &new)? < self.loss(goal, known)?;
        if is_better {
            (found.best, found.choices) = (Some(new), other.choices);
        }
        Ok(is_better)
    }

    /// True if the plan is then proven to be the best of the cheapest.
    fn break_the_tie(
        &self,
        goal: &CheckedGoal,
        found: &mut Found,
        request: &Request,
    ) -> Result<bool, SolveError> {
        let loss_of =
            |found: &Found| found.best.as_ref().map_or(Ok(0), |best| self.loss(goal, best));
        // No plan at the lowest price has a loss below `least`.
        let (mut least, mut loss) = (self.loosest_bound(goal)?, loss_of(found)?);
        if least >= loss {
            return Ok(true);
        }
        if let Some(weighted) = self.weighted(goal, i128::from(loss) - i128::from(least) + 1) {
            let known = found.best.as_ref().map(|best| self.loss(&weighted, best)).transpose()?;
            let better = Request { ceiling: known.map(|known| i128::from(known) - 1), ..*request };
            match self.search(Some(&weighted), None, &better) {
                Ok(other) => {
                    let is_proven = other.is_proven;
                    return self.keep_the_better(goal, found, other).map(|_| is_proven);
                }
                Err(error) if error.is_beyond_a_limit() => {}
                Err(error) => return Err(error),
            }
        }
        // Mostly there is no better plan, which one try shows. Otherwise it bisects.
        let mut cap = loss - 1;
        let as_cheap = Request { ceiling: self.lowest_price.map(i128::from), ..*request };
        while least < loss {
            let other = self.search(None, Some(&goal.at_most(cap)), &as_cheap)?;
            let is_proven = other.is_proven;
            if !self.keep_the_better(goal, found, other)? {
                least = cap + 1;
            }
            if !is_proven || request.stop.is_due() {
                return Ok(false);
            }
            loss = loss_of(found)?;
            cap = least + ((i128::from(loss) - 1 - i128::from(least)) / 2) as i64;
        }
        Ok(true)
    }

    /// The least loss that the columns' bounds allow.
    fn loosest_bound(&self, goal: &CheckedGoal) -> Result<i64, SolveError> {
        let model = formulate(self.instance, &[], Some(goal), Purpose::Solve)?;
        let each = model
            .columns
            .iter()
            .map(|column| i128::from(column.cost.min(0)) * i128::from(column.upper));
        let least = each.fold(model.objective_constant, i128::saturating_add);
        let is_exact = model.caps.price_beyond.is_none()
            || goal.loss.kinds().all(|(_, coefficient)| coefficient > 0);
        least.try_into().ok().filter(|_| is_exact).ok_or(SolveError::Overflow)
    }

    /// `weight * cost + loss`, whose least is the best of the cheapest plans if no two losses that matter
    /// are `weight` apart. `None` beside discounts, which are solved quickly only for the price itself.
    fn weighted(&self, goal: &CheckedGoal, weight: i128) -> Option<CheckedGoal> {
        let largest = weight.checked_mul(i128::from(self.lowest_price?) + 1)?;
        if largest > LARGEST_WEIGHTED || !self.instance.shop.own_discounts.is_empty() {
            return None;
        }
        goal.loss.plus(Quantity::Cost, weight).map(CheckedGoal::least)
    }
}
