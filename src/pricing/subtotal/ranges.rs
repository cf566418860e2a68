//! The search through the subtotals, range by range.

use std::cmp::Reverse;
use std::time::Duration;

use super::split::Decomposition;
use crate::model::Choices;
use crate::pricing::SolveError;
use crate::pricing::direct::Watch;
use crate::solver::{self, Aim, Answer, Log, Problem, Request, Sense, Verdict};
use crate::stop::Stop;

/// What the master gets for a progress report, and after the stop for a plan or a bound.
const GRACE: Duration = Duration::from_millis(100);

/// Subtotals that are still to be looked at. None of them gives a price below `bound`, and
/// `wanted` is the least that the master can give that price for.
struct Range {
    bound: i128,
    low: i64,
    wanted: i64,
    high: i64,
}

pub(super) struct Best {
    price: i128,
    pub choices: Choices,
}

pub(super) struct RangeSearch<'a> {
    request: &'a Request<'a>,
    watch: Option<Watch<'a>>,
    has_begun: bool,
    /// The one with the lowest bound is last.
    open: Vec<Range>,
    pub best: Option<Best>,
    pub least_subtotal: Option<Choices>,
    pub log: Log,
}

impl<'a> RangeSearch<'a> {
    pub fn new(request: &'a Request<'a>, watch: Option<Watch<'a>>) -> Self {
        Self {
            request,
            watch,
            has_begun: false,
            open: Vec::new(),
            best: None,
            least_subtotal: None,
            log: Log::default(),
        }
    }

    /// Prices the least subtotal, and opens the higher ones that could give a lower price.
    pub fn find_the_least(&mut self, split: &Decomposition) -> Result<(), SolveError> {
        self.has_begun = true;
        self.look_at(split, &Range { bound: 0, low: 0, wanted: 0, high: split.highest_subtotal() })
    }

    pub fn run(&mut self, split: &Decomposition) -> Result<Verdict, SolveError> {
        if !self.has_begun {
            self.find_the_least(split)?;
        }
        loop {
            if let Some(verdict) = self.verdict() {
                return Ok(verdict);
            }
            let range = self.open.pop().expect("without an open range there is a verdict");
            self.look_at(split, &range)?;
        }
    }

    /// `None` while the search has to go on.
    pub fn verdict(&self) -> Option<Verdict> {
        match (self.open.last(), self.best_price()) {
            _ if !self.has_begun => None,
            (None, None) => Some(Verdict::Infeasible),
            (None, Some(bound)) => Some(Verdict::Reached { bound }),
            (Some(next), Some(_)) if self.request.aim == Aim::AnyPlan => {
                Some(Verdict::Reached { bound: next.bound })
            }
            (Some(next), _) => {
                self.request.stop.is_due().then_some(Verdict::Stopped { bound: next.bound })
            }
        }
    }

    fn best_price(&self) -> Option<i128> {
        self.best.as_ref().map(|best| best.price)
    }

    /// Asks the subproblem for the range's wanted subtotal, and opens what is left.
    fn look_at(&mut self, split: &Decomposition, range: &Range) -> Result<(), SolveError> {
        let mut subproblem = split.subproblem.problem.borrowed();
        if range.wanted > 0 {
            subproblem.bound_cost(Sense::AtLeast, range.wanted);
        }
        subproblem.bound_cost(Sense::AtMost, range.high);
        let report = |subtotal, least| self.report(split, range, subtotal, least);
        let report = self.request.report.map(|_| &report as _);
        let show =
            |values: &[i64]| self.watch.iter().for_each(|watch| watch(split.choices(values, &[])));
        let watch = self.watch.map(|_| &show as _);
        let answer = solver::solve(
            &subproblem,
            &Request { aim: Aim::Lowest, report, watch, ..*self.request },
        );
        self.log.absorb(&answer.log);

        let mut is_priced = true;
        if let Some(values) = &answer.values {
            self.least_subtotal.get_or_insert_with(|| split.choices(values, &[]));
            is_priced = self.try_out(split, values)?;
        }
        self.open_range(split, range.low, range.wanted - 1, range.bound)?;
        // The subtotals from the wanted one up to the subproblem's bound can't be had.
        let next = match answer.verdict {
            Verdict::Reached { bound: found } if is_priced => Some(found + 1),
            // The stop came before its discounts were settled, so it stays open.
            Verdict::Reached { bound: found } => Some(found),
            Verdict::Stopped { bound } => Some(bound.max(range.wanted.into())),
            Verdict::Infeasible => None,
            Verdict::TooLarge => return Err(SolveError::Overflow),
        };
        if let Some(next) = next {
            self.open_range(split, next as i64, range.high, range.bound)?;
        }
        let best = self.best_price();
        self.open.retain(|range| best.is_none_or(|best| range.bound < best));
        self.open.sort_by_key(|range| Reverse(range.bound));
        Ok(())
    }

    /// Reports progress as a price: maps the subproblem's subtotal and bound through the discounts.
    fn report(&self, split: &Decomposition, range: &Range, subtotal: Option<i128>, least: i128) {
        let solve = |low: i128, high: i128| {
            let master = split.master_within(low.max(0) as i64, high as i64);
            solver::solve(&master, &Request::new(Aim::Lowest, &Stop::new(Some(GRACE), None)))
        };
        let values = subtotal.and_then(|subtotal| solve(subtotal, subtotal).values);
        let price = values.map(|values| split.master.problem.cost_of(&values));
        let best = price.into_iter().chain(self.best_price()).min();
        // Only the first range holds every subtotal.
        let bound =
            if range.wanted == 0 { solve(least, range.high.into()).verdict.bound() } else { None };
        self.request.report.inspect(|report| report(best, bound.unwrap_or(range.bound)));
    }

    /// Keeps the subproblem's values with the master's best for their subtotal, if that is a better
    /// plan. False if the stop left that best unproven.
    fn try_out(
        &mut self,
        split: &Decomposition,
        subproblem_values: &[i64],
    ) -> Result<bool, SolveError> {
        let subtotal = split.subproblem.problem.cost_of(subproblem_values) as i64;
        let master = split.master_within(subtotal, subtotal);
        let watch = self.watch;
        let show = |values: &[i64]| {
            watch.iter().for_each(|watch| watch(split.choices(subproblem_values, values)));
        };
        let answer = self.solve_master(&master, watch.map(|_| &show as _))?;
        if let Some(master_values) = answer.values {
            let price = master.cost_of(&master_values);
            if self.best_price().is_none_or(|best| price < best) {
                self.best =
                    Some(Best { price, choices: split.choices(subproblem_values, &master_values) });
            }
        }
        Ok(!matches!(answer.verdict, Verdict::Stopped { .. }))
    }

    /// Opens the range, unless it can't beat the best plan. `known` is a bound on its prices.
    fn open_range(
        &mut self,
        split: &Decomposition,
        low: i64,
        high: i64,
        known: i128,
    ) -> Result<(), SolveError> {
        let best = self.best_price();
        let is_beaten = |bound: i128| best.is_some_and(|best| best <= bound);
        if low > high || is_beaten(known) {
            return Ok(());
        }
        let mut master = split.master_within(low, high);
        let Some(bound) =
            self.solve_master(&master, None)?.verdict.bound().filter(|&bound| !is_beaten(bound))
        else {
            return Ok(());
        };
        let mut wanted = low;
        if !self.request.stop.is_due() {
            master.bound_cost(Sense::AtMost, bound.try_into().or(Err(SolveError::Overflow))?);
            for (at, column) in master.columns.iter_mut().enumerate() {
                column.cost = (at == split.subtotal).into();
            }
            wanted = self
                .solve_master(&master, None)?
                .values
                .map_or(low, |values| values[split.subtotal]);
        }
        self.open.push(Range { bound: bound.max(known), low, wanted, high });
        Ok(())
    }

    fn solve_master(
        &mut self,
        master: &Problem,
        watch: Option<solver::Watch>,
    ) -> Result<Answer, SolveError> {
        let Request { stop, meter, .. } = *self.request;
        let grace = (stop.is_due() && !stop.is_given_up()).then(|| Stop::new(Some(GRACE), None));
        let alone = Request::new(Aim::Lowest, grace.as_ref().unwrap_or(stop));
        let answer = solver::solve(master, &Request { watch, meter, ..alone });
        self.log.absorb(&answer.log);
        if answer.verdict == Verdict::TooLarge { Err(SolveError::Overflow) } else { Ok(answer) }
    }
}
