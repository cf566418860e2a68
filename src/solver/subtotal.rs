//! Discounts and rules on the subtotal join every component, but only through that one number. So
//! the program is solved in two parts, as in logic-based Benders decomposition.
//!
//! The *subproblem* is the offers and singles, and finds the least subtotal from some value on. The
//! *master* is the rest, and finds which subtotal in a range would give the lowest price. If that
//! is the least one, as when a discount is sure or out of reach, the subproblem is solved just
//! once, and falls apart into its components. Otherwise it is asked for the subtotal that the
//! master wants, and what it skips is taken out of the range.
//!
//! Scoped discounts belong to the subproblem. The subtotal here is then what they leave.

use std::time::Duration;

use super::answer::{Answer, Goal, Request, Verdict};
use super::components;
use super::log::Log;
use super::presolve::DisjointSets;
use crate::model::{Column, Formulation, Row, RowRole};
use crate::shop::Relation;
use crate::stop::Stop;

/// What the master gets for a progress report, and after the stop for a plan or a bound.
const GRACE: Duration = Duration::from_millis(100);

/// Some of a formulation's columns, and the rows on them.
#[derive(Default)]
struct Submodel {
    columns: Vec<usize>,
    formulation: Formulation,
}

pub(super) struct Split {
    subproblem: Submodel,
    /// Its first column is the subtotal, at a cost of 1.
    master: Submodel,
    column_count: usize,
}

/// Subtotals that are still to be looked at. None of them gives a price below `bound`, and
/// `wanted` is the least that the master can give that price for.
struct Range {
    bound: i128,
    low: i64,
    wanted: i64,
    high: i64,
}

impl Split {
    /// `None` if there is no subtotal, or a rule joins the two in another way.
    pub fn new(formulation: &Formulation) -> Option<Self> {
        let Formulation { columns, rows, .. } = formulation;
        let sums_up = |row: &&Row| matches!(row.role, RowRole::Subtotal | RowRole::Rest);
        let definition = rows.iter().rfind(sums_up)?;
        let (&(subtotal, _), summands) = definition.terms.split_last()?;
        let rows = || rows.iter().filter(|row| row.role != definition.role);
        let mut sets = DisjointSets::new(columns.len());
        for row in rows() {
            row.terms.windows(2).for_each(|pair| sets.join(pair[0].0, pair[1].0));
        }
        let is_in_subproblem: Vec<bool> =
            (0..columns.len()).map(|at| sets.leader(at) < subtotal).collect();
        let costs = formulation.objective().filter(|term| is_in_subproblem[term.0]);
        if is_in_subproblem[subtotal] || !costs.eq(summands.iter().copied()) {
            return None;
        }
        let (mut parts, mut positions) = ([Submodel::default(), Submodel::default()], Vec::new());
        for (at, column) in columns.iter().enumerate() {
            let part = &mut parts[usize::from(is_in_subproblem[at])];
            positions.push(part.columns.len());
            part.columns.push(at);
            part.formulation
                .columns
                .push(Column { cost: column.cost + i64::from(at == subtotal), ..*column });
        }
        for row in rows() {
            let part =
                &mut parts[usize::from(row.terms.first().is_some_and(|it| is_in_subproblem[it.0]))];
            let terms = row
                .terms
                .iter()
                .map(|&(column, coefficient)| (positions[column], coefficient))
                .collect();
            part.formulation.rows.push(Row { terms, ..*row });
        }
        let [master, subproblem] = parts;
        Some(Self { subproblem, master, column_count: columns.len() })
    }

    pub fn solve(&self, request: &Request) -> Answer {
        let mut search = RangeSearch {
            split: self,
            request,
            open: Vec::new(),
            best: None,
            least_subtotal: None,
            log: Log::default(),
        };
        let verdict = search.run().unwrap_or(Verdict::TooLarge);
        let RangeSearch { best, least_subtotal, log, .. } = search;
        Answer { values: best.map(|best| best.1), least_subtotal, verdict, log }
    }

    fn joined(&self, subproblem_values: &[i64], master_values: &[i64]) -> Vec<i64> {
        let mut values = vec![0; self.column_count];
        for (part, own) in [(&self.subproblem, subproblem_values), (&self.master, master_values)] {
            part.columns.iter().zip(own).for_each(|(&column, &value)| values[column] = value);
        }
        values
    }

    fn master_within(&self, low: i64, high: i64) -> Formulation {
        let mut master = self.master.formulation.clone();
        master
            .rows
            .extend([Row::bound(0, Relation::AtLeast, low), Row::bound(0, Relation::AtMost, high)]);
        master
    }
}

/// The formulation's sums could overflow.
struct TooLarge;

struct RangeSearch<'a> {
    split: &'a Split,
    request: &'a Request<'a>,
    open: Vec<Range>,
    best: Option<(i128, Vec<i64>)>,
    least_subtotal: Option<Vec<i64>>,
    log: Log,
}

impl RangeSearch<'_> {
    fn run(&mut self) -> Result<Verdict, TooLarge> {
        let high = self.split.master.formulation.columns[0].upper;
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

    /// Asks the subproblem for the range's wanted subtotal, and opens what is left.
    fn look_at(&mut self, range: &Range) -> Result<(), TooLarge> {
        let mut subproblem = self.split.subproblem.formulation.clone();
        if range.wanted > 0 {
            subproblem.rows.push(cost_row(&subproblem, Relation::AtLeast, range.wanted));
        }
        subproblem.rows.push(cost_row(&subproblem, Relation::AtMost, range.high));
        let report = |subtotal, least| self.report(range, subtotal, least);
        let report = self.request.report.map(|_| &report as _);
        let answer = components::solve(
            &subproblem,
            &Request { goal: Goal::Lowest, report, ..*self.request },
        );
        self.log.absorb(&answer.log);

        let mut is_priced = true;
        if let Some(values) = &answer.values {
            self.least_subtotal.get_or_insert_with(|| self.split.joined(values, &[]));
            is_priced = self.try_out(&subproblem, values)?;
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

    /// Reports progress as a price: maps the subproblem's subtotal and bound through the discounts.
    fn report(&self, range: &Range, subtotal: Option<i128>, least: i128) {
        let solve = |low: i128, high: i128| {
            let master = self.split.master_within(low.max(0) as i64, high as i64);
            let answer = solve_alone(&master, &Stop::new(Some(GRACE), None));
            (answer.values.map(|values| cost_of(&master, &values)), answer.verdict.bound())
        };
        let price = subtotal.and_then(|subtotal| solve(subtotal, subtotal).0);
        let best = price.into_iter().chain(self.best_price()).min();
        // Only the first range holds every subtotal.
        let bound = if range.wanted == 0 { solve(least, range.high.into()).1 } else { None };
        self.request.report.inspect(|report| report(best, bound.unwrap_or(range.bound)));
    }

    /// Keeps the subproblem's values with the master's best for their subtotal, if that is a better
    /// plan. False if the stop left that best unproven.
    fn try_out(
        &mut self,
        subproblem: &Formulation,
        subproblem_values: &[i64],
    ) -> Result<bool, TooLarge> {
        let subtotal = cost_of(subproblem, subproblem_values) as i64;
        let master = self.split.master_within(subtotal, subtotal);
        let (values, verdict) = self.solve_master(&master)?;
        if let Some(master_values) = values {
            let price = cost_of(&master, &master_values);
            if self.best_price().is_none_or(|best| price < best) {
                self.best = Some((price, self.split.joined(subproblem_values, &master_values)));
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
        let mut master = self.split.master_within(low, high);
        let Some(bound) = self.solve_master(&master)?.1.bound().filter(|&it| !is_beaten(it)) else {
            return Ok(());
        };
        let mut wanted = low;
        if !self.request.stop.is_due() {
            master.rows.push(cost_row(
                &master,
                Relation::AtMost,
                bound.try_into().or(Err(TooLarge))?,
            ));
            master.columns[1..].iter_mut().for_each(|column| column.cost = 0);
            wanted = self.solve_master(&master)?.0.map_or(low, |values| values[0]);
        }
        self.open.push(Range { bound: bound.max(known), low, wanted, high });
        Ok(())
    }

    fn solve_master(
        &mut self,
        master: &Formulation,
    ) -> Result<(Option<Vec<i64>>, Verdict), TooLarge> {
        let grace = self.request.stop.is_due().then(|| Stop::new(Some(GRACE), None));
        let answer = solve_alone(master, grace.as_ref().unwrap_or(self.request.stop));
        self.log.absorb(&answer.log);
        match answer.verdict {
            Verdict::TooLarge => Err(TooLarge),
            verdict => Ok((answer.values, verdict)),
        }
    }
}

fn solve_alone(formulation: &Formulation, stop: &Stop) -> Answer {
    components::solve(formulation, &Request::new(Goal::Lowest, stop))
}

fn cost_of(formulation: &Formulation, values: &[i64]) -> i128 {
    cost_row(formulation, Relation::Equal, 0).total(values)
}

fn cost_row(formulation: &Formulation, relation: Relation, constant: i64) -> Row {
    Row { role: RowRole::Subtotal, terms: formulation.objective().collect(), relation, constant }
}
