//! Discounts and rules on the subtotal join every component, but only through that one number. So
//! the program is solved in two stages, as in logic-based Benders decomposition.
//!
//! The *head* is the offers and singles, and finds the least subtotal from some value on. The
//! *tail* is the rest, and finds which subtotal in a range would give the lowest price. If that is
//! the least one, as when a discount is sure or out of reach, the head is solved just once, and
//! falls apart into its components. Otherwise the head is asked for the subtotal that the tail
//! wants, and what it skips is taken out of the range.

use std::cell::{Cell, RefCell};
use std::time::Duration;

use super::answer::{Answer, Goal, Request, Verdict};
use super::log::Log;
use super::presolve::DisjointSets;
use super::turns;
use crate::model::{Column, ColumnRole, Formulation, Row, RowRole};
use crate::shop::Relation;
use crate::stop::Stop;

/// After the stop, the tail gets this long to turn the head's best into a plan and a bound.
const GRACE: Duration = Duration::from_millis(100);

/// Some of a formulation's columns, and the rows on them.
#[derive(Default)]
struct Part {
    columns: Vec<usize>,
    formulation: Formulation,
}

pub(super) struct Stages {
    head: Part,
    /// Its first column is the subtotal, at a cost of 1.
    tail: Part,
    width: usize,
}

/// Subtotals that are still to be looked at. None of them gives a price below `bound`, and
/// `wanted` is the least that the tail can give that price for.
struct Range {
    bound: i128,
    low: i64,
    wanted: i64,
    high: i64,
}

impl Stages {
    /// `None` if there is no subtotal, or a rule joins the two stages in another way.
    pub fn new(formulation: &Formulation) -> Option<Self> {
        let Formulation { columns, rows, .. } = formulation;
        let subtotal = columns.iter().position(|column| column.role == ColumnRole::Subtotal)?;
        let rows = || rows.iter().filter(|row| row.role != RowRole::Subtotal);
        let mut sets = DisjointSets::new(columns.len());
        for row in rows() {
            row.terms.windows(2).for_each(|pair| sets.join(pair[0].0, pair[1].0));
        }
        let is_in_head: Vec<bool> =
            (0..columns.len()).map(|at| sets.leader(at) < subtotal).collect();
        let adds_a_cost = |at: usize| is_in_head[at] && columns[at].cost != 0;
        if is_in_head[subtotal] || (subtotal..columns.len()).any(adds_a_cost) {
            return None;
        }
        let (mut parts, mut positions) = ([Part::default(), Part::default()], Vec::new());
        for (at, column) in columns.iter().enumerate() {
            let part = &mut parts[usize::from(is_in_head[at])];
            positions.push(part.columns.len());
            part.columns.push(at);
            part.formulation
                .columns
                .push(Column { cost: column.cost + i64::from(at == subtotal), ..*column });
        }
        for row in rows() {
            let part =
                &mut parts[usize::from(row.terms.first().is_some_and(|it| is_in_head[it.0]))];
            let terms = row.terms.iter().map(|&(column, size)| (positions[column], size)).collect();
            part.formulation.rows.push(Row { terms, ..*row });
        }
        let [tail, head] = parts;
        Some(Self { head, tail, width: columns.len() })
    }

    pub fn solve(&self, request: &Request) -> Answer {
        let mut search =
            Search { stages: self, request, open: Vec::new(), best: None, log: RefCell::default() };
        let verdict = search.run().unwrap_or_else(|verdict| verdict);
        Answer { values: search.best.map(|best| best.1), verdict, log: search.log.into_inner() }
    }
}

struct Search<'a> {
    stages: &'a Stages,
    request: &'a Request<'a>,
    open: Vec<Range>,
    best: Option<(i128, Vec<i64>)>,
    log: RefCell<Log>,
}

impl Search<'_> {
    /// An error is a verdict that came early.
    fn run(&mut self) -> Result<Verdict, Verdict> {
        let high = self.stages.tail.formulation.columns[0].upper;
        let mut range = Range { bound: 0, low: 0, wanted: 0, high };
        loop {
            let is_stopped = self.look_at(&range)?;
            let best = self.best.as_ref().map(|best| best.0);
            self.open.retain(|range| best.is_none_or(|best| range.bound < best));
            self.open.sort_by_key(|range| std::cmp::Reverse(range.bound));
            let Some(next) = self.open.pop() else {
                return Ok(best.map_or(Verdict::Infeasible, |bound| Verdict::Reached { bound }));
            };
            if best.is_some() && self.request.goal == Goal::AnyPlan {
                return Ok(Verdict::Reached { bound: next.bound });
            }
            if is_stopped {
                return Ok(Verdict::Stopped { bound: next.bound });
            }
            range = next;
        }
    }

    /// Asks the head for the range's wanted subtotal, and opens what is left. True if stopped.
    fn look_at(&mut self, range: &Range) -> Result<bool, Verdict> {
        let mut head = self.stages.head.formulation.clone();
        if range.wanted > 0 {
            head.rows.push(cost_row(&head, Relation::AtLeast, range.wanted));
        }
        head.rows.push(cost_row(&head, Relation::AtMost, range.high));
        // The head's costs are no prices, so its progress is shown through the tail.
        let report = |subtotal: Option<i128>, least: i128| {
            let price = subtotal.and_then(|it| self.lowest_price(it as i64, it as i64).ok()?);
            let best =
                price.map(|it| it.0).into_iter().chain(self.best.as_ref().map(|it| it.0)).min();
            let first = (range.wanted == 0)
                .then(|| self.lowest_price(least.max(0) as i64, range.high).ok()?);
            (self.request.report)(best, first.flatten().map_or(range.bound, |it| it.0));
        };
        let has_had_a_turn = Cell::new(false);
        let report = |best, least| {
            // Most heads need one turn, and then nobody is waiting.
            if has_had_a_turn.replace(true) {
                report(best, least);
            }
        };
        let answer =
            turns::solve(&head, &Request { goal: Goal::Lowest, report: &report, ..*self.request });
        self.log.get_mut().absorb(&answer.log);
        if let Some(values) = &answer.values {
            self.try_out(&head, values)?;
        }

        self.open_range(range.low, range.wanted - 1)?;
        let (next, is_stopped) = match answer.verdict {
            Verdict::Reached { bound } => (bound + 1, false),
            Verdict::Stopped { bound } => (bound.max(range.wanted.into()), true),
            Verdict::Infeasible => return Ok(false),
            Verdict::TooLarge => return Err(Verdict::TooLarge),
        };
        self.open_range(next as i64, range.high)?;
        Ok(is_stopped)
    }

    /// Keeps the head's values with the tail's best for their subtotal, if that is a better plan.
    fn try_out(&mut self, head: &Formulation, head_values: &[i64]) -> Result<(), Verdict> {
        let subtotal = cost_row(head, Relation::Equal, 0).total(head_values) as i64;
        let Some((price, tail_values)) = self.lowest_price(subtotal, subtotal)? else {
            return Ok(());
        };
        if self.best.as_ref().is_none_or(|best| price < best.0) {
            let Stages { head, tail, width } = self.stages;
            let mut values = vec![0; *width];
            let placed =
                head.columns.iter().zip(head_values).chain(tail.columns.iter().zip(&tail_values));
            placed.for_each(|(&column, &value)| values[column] = value);
            self.best = Some((price, values));
        }
        Ok(())
    }

    fn open_range(&mut self, low: i64, high: i64) -> Result<(), Verdict> {
        let Some((bound, _)) = self.lowest_price(low, high)? else { return Ok(()) };
        if self.best.as_ref().is_some_and(|best| best.0 <= bound) {
            return Ok(());
        }
        let mut tail = self.tail_within(low, high);
        tail.rows.push(cost_row(
            &tail,
            Relation::AtMost,
            bound.try_into().or(Err(Verdict::TooLarge))?,
        ));
        tail.columns[1..].iter_mut().for_each(|column| column.cost = 0);
        let wanted = self.solve_tail(&tail)?.map_or(low, |least| least.1[0]);
        self.open.push(Range { bound, low, wanted, high });
        Ok(())
    }

    /// The tail's optimum and its values, for a subtotal from `low` to `high`.
    fn lowest_price(&self, low: i64, high: i64) -> Result<Option<(i128, Vec<i64>)>, Verdict> {
        if low > high { Ok(None) } else { self.solve_tail(&self.tail_within(low, high)) }
    }

    fn tail_within(&self, low: i64, high: i64) -> Formulation {
        let mut tail = self.stages.tail.formulation.clone();
        tail.rows
            .extend([Row::bound(0, Relation::AtLeast, low), Row::bound(0, Relation::AtMost, high)]);
        tail
    }

    fn solve_tail(&self, tail: &Formulation) -> Result<Option<(i128, Vec<i64>)>, Verdict> {
        let grace = self.request.stop.is_due().then(|| Stop::new(Some(GRACE), None));
        let stop = grace.as_ref().unwrap_or(self.request.stop);
        let answer = turns::solve(
            tail,
            &Request { goal: Goal::Lowest, stop, threads: 1, report: &|_, _| {} },
        );
        self.log.borrow_mut().absorb(&answer.log);
        match answer.verdict {
            Verdict::Reached { bound } => Ok(answer.values.map(|values| (bound, values))),
            Verdict::Infeasible => Ok(None),
            Verdict::Stopped { .. } => Err(Verdict::Stopped { bound: 0 }),
            Verdict::TooLarge => Err(Verdict::TooLarge),
        }
    }
}

fn cost_row(formulation: &Formulation, relation: Relation, constant: i64) -> Row {
    Row { role: RowRole::Subtotal, terms: formulation.objective().collect(), relation, constant }
}
