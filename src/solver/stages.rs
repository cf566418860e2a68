//! Discounts and rules on the subtotal join every component, but only through that one number. So
//! the program is solved in two stages, as in logic-based Benders decomposition.
//!
//! The *head* is the offers and singles, and finds the least subtotal from some value on. The
//! *tail* is the rest, and finds which subtotal in a range would give the lowest price. If that is
//! the least one, as when a discount is sure or out of reach, the head is solved just once, and
//! falls apart into its components. Otherwise the head is asked for the subtotal that the tail
//! wants, and what it skips is taken out of the range.

use std::time::Duration;

use super::answer::{Answer, Goal, Request, Verdict};
use super::log::Log;
use super::presolve::DisjointSets;
use super::turns;
use crate::model::{Column, ColumnRole, Formulation, Row, RowRole};
use crate::shop::Relation;
use crate::stop::Stop;

/// What the tail gets for a progress report, and after the stop for a plan or a bound.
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
        let mut search = Search {
            stages: self,
            request,
            open: Vec::new(),
            best: None,
            least_subtotal: None,
            log: Log::default(),
        };
        let verdict = search.run().unwrap_or(Verdict::TooLarge);
        let Search { best, least_subtotal, log, .. } = search;
        Answer { values: best.map(|best| best.1), least_subtotal, verdict, log }
    }

    fn joined(&self, head_values: &[i64], tail_values: &[i64]) -> Vec<i64> {
        let mut values = vec![0; self.width];
        for (part, own) in [(&self.head, head_values), (&self.tail, tail_values)] {
            part.columns.iter().zip(own).for_each(|(&column, &value)| values[column] = value);
        }
        values
    }

    fn tail_within(&self, low: i64, high: i64) -> Formulation {
        let mut tail = self.tail.formulation.clone();
        tail.rows
            .extend([Row::bound(0, Relation::AtLeast, low), Row::bound(0, Relation::AtMost, high)]);
        tail
    }
}

/// The formulation's sums could overflow.
struct TooLarge;

struct Search<'a> {
    stages: &'a Stages,
    request: &'a Request<'a>,
    open: Vec<Range>,
    best: Option<(i128, Vec<i64>)>,
    least_subtotal: Option<Vec<i64>>,
    log: Log,
}

impl Search<'_> {
    fn run(&mut self) -> Result<Verdict, TooLarge> {
        let high = self.stages.tail.formulation.columns[0].upper;
        let mut range = Range { bound: 0, low: 0, wanted: 0, high };
        loop {
            self.look_at(&range)?;
            let best = self.best_price();
            self.open.retain(|range| best.is_none_or(|best| range.bound < best));
            self.open.sort_by_key(|range| std::cmp::Reverse(range.bound));
            let Some(next) = self.open.pop() else {
                return Ok(best.map_or(Verdict::Infeasible, |bound| Verdict::Reached { bound }));
            };
            if best.is_some() && self.request.goal == Goal::AnyPlan {
                return Ok(Verdict::Reached { bound: next.bound });
            }
            if self.request.stop.is_due() {
                return Ok(Verdict::Stopped { bound: next.bound });
            }
            range = next;
        }
    }

    fn best_price(&self) -> Option<i128> {
        self.best.as_ref().map(|best| best.0)
    }

    /// Asks the head for the range's wanted subtotal, and opens what is left.
    fn look_at(&mut self, range: &Range) -> Result<(), TooLarge> {
        let mut head = self.stages.head.formulation.clone();
        if range.wanted > 0 {
            head.rows.push(cost_row(&head, Relation::AtLeast, range.wanted));
        }
        head.rows.push(cost_row(&head, Relation::AtMost, range.high));
        let report = |subtotal, least| self.report(range, subtotal, least);
        let report = self.request.report.map(|_| &report as _);
        let answer = turns::solve(&head, &Request { goal: Goal::Lowest, report, ..*self.request });
        self.log.absorb(&answer.log);

        let mut is_priced = true;
        if let Some(values) = &answer.values {
            self.least_subtotal.get_or_insert_with(|| self.stages.joined(values, &[]));
            is_priced = self.try_out(&head, values)?;
        }
        self.open_range(range.low, range.wanted - 1, range.bound)?;
        let next = match answer.verdict {
            Verdict::Reached { bound } => bound + i128::from(is_priced),
            Verdict::Stopped { bound } => bound.max(range.wanted.into()),
            Verdict::Infeasible => return Ok(()),
            Verdict::TooLarge => return Err(TooLarge),
        };
        self.open_range(next as i64, range.high, range.bound)
    }

    /// Reports progress as a price: maps the head's subtotal and bound through the discounts.
    fn report(&self, range: &Range, subtotal: Option<i128>, least: i128) {
        let solve = |low: i128, high: i128| {
            let tail = self.stages.tail_within(low.max(0) as i64, high as i64);
            let answer = solve_alone(&tail, &Stop::new(Some(GRACE), None));
            (answer.values.map(|values| cost_of(&tail, &values)), answer.verdict.bound())
        };
        let price = subtotal.and_then(|subtotal| solve(subtotal, subtotal).0);
        let best = price.into_iter().chain(self.best_price()).min();
        // Only the first range holds every subtotal.
        let bound = if range.wanted == 0 { solve(least, range.high.into()).1 } else { None };
        self.request.report.inspect(|report| report(best, bound.unwrap_or(range.bound)));
    }

    /// Keeps the head's values with the tail's best for their subtotal, if that is a better plan.
    /// False if the stop left that best unproven.
    fn try_out(&mut self, head: &Formulation, head_values: &[i64]) -> Result<bool, TooLarge> {
        let subtotal = cost_of(head, head_values) as i64;
        let tail = self.stages.tail_within(subtotal, subtotal);
        let (values, verdict) = self.solve_tail(&tail)?;
        if let Some(tail_values) = values {
            let price = cost_of(&tail, &tail_values);
            if self.best_price().is_none_or(|best| price < best) {
                self.best = Some((price, self.stages.joined(head_values, &tail_values)));
            }
        }
        Ok(!matches!(verdict, Verdict::Stopped { .. }))
    }

    /// Opens the range, unless it can't beat the best plan. `known` is a bound on its prices.
    fn open_range(&mut self, low: i64, high: i64, known: i128) -> Result<(), TooLarge> {
        let best = self.best_price();
        let is_beaten = |bound: i128| best.is_some_and(|best| best <= bound);
        if low > high || is_beaten(known) {
            return Ok(());
        }
        let mut tail = self.stages.tail_within(low, high);
        let Some(bound) = self.solve_tail(&tail)?.1.bound().filter(|&it| !is_beaten(it)) else {
            return Ok(());
        };
        let mut wanted = low;
        if !self.request.stop.is_due() {
            tail.rows.push(cost_row(&tail, Relation::AtMost, bound.try_into().or(Err(TooLarge))?));
            tail.columns[1..].iter_mut().for_each(|column| column.cost = 0);
            wanted = self.solve_tail(&tail)?.0.map_or(low, |values| values[0]);
        }
        self.open.push(Range { bound: bound.max(known), low, wanted, high });
        Ok(())
    }

    fn solve_tail(&mut self, tail: &Formulation) -> Result<(Option<Vec<i64>>, Verdict), TooLarge> {
        let grace = self.request.stop.is_due().then(|| Stop::new(Some(GRACE), None));
        let answer = solve_alone(tail, grace.as_ref().unwrap_or(self.request.stop));
        self.log.absorb(&answer.log);
        match answer.verdict {
            Verdict::TooLarge => Err(TooLarge),
            verdict => Ok((answer.values, verdict)),
        }
    }
}

fn solve_alone(formulation: &Formulation, stop: &Stop) -> Answer {
    turns::solve(formulation, &Request { goal: Goal::Lowest, stop, threads: 1, report: None })
}

fn cost_of(formulation: &Formulation, values: &[i64]) -> i128 {
    cost_row(formulation, Relation::Equal, 0).total(values)
}

fn cost_row(formulation: &Formulation, relation: Relation, constant: i64) -> Row {
    Row { role: RowRole::Subtotal, terms: formulation.objective().collect(), relation, constant }
}
