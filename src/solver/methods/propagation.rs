//! Fix and propagate, for solutions where rounding finds none, as under equalities.
//!
//! The solution in the making is every variable at its lower bound. A step raises one and propagates,
//! or else gives up on that value. First come the variables that a guide wants. Then each broken row is
//! repaired by its cheapest variable.

use crate::solver::domain::{Domain, Move};
use crate::solver::lp::WHOLE;
use crate::solver::matrix::Entry;
use crate::solver::program::{Program, wide};
use crate::solver::search::plugin::{Plugin, Timing};
use crate::solver::search::{Context, Root};
use crate::stop::Stop;

pub(super) const BY_COST: Plugin = Plugin { name: "repair", timing: Timing::BeforeLp(by_cost) };
pub(super) const BY_POINT: Plugin =
    Plugin { name: "propagation", timing: Timing::AfterLp(by_point) };

/// It gives up after this many steps for each coefficient.
const STEPS_AN_ENTRY: usize = 200;
const WISHES_BETWEEN_LOOKS: usize = 256;
/// With fewer coefficients, the first relaxation is solved before anyone could stop it.
const LARGE: usize = 5_000;

fn is_needed(program: &Program, context: &Context) -> bool {
    program.has_equality() || context.incumbent.cutoff.is_none()
}

/// The guide is the cost: all of whatever saves, the best first.
fn by_cost(program: &Program, context: &Context) -> Option<Vec<i64>> {
    let wish = |column: usize| {
        let value = if program.cost[column] < 0 { program.upper[column] } else { 0 };
        Wish { column, value, rank: program.cost[column] as f64 }
    };
    (program.rows.entry_count() >= LARGE && is_needed(program, context))
        .then(|| build(program, wish, &context.stop))?
}

/// The guide is the relaxation's point, rounded. What needs the least rounding up comes first.
fn by_point(root: &mut Root, context: &Context) -> Option<Vec<i64>> {
    let (program, point) = (&root.sub.program, &root.lp.point);
    let wish = |column: usize| {
        let value = (point[column] + 0.5 + WHOLE) as i64;
        Wish { column, value, rank: (value as f64 - point[column]).max(0.0) }
    };
    is_needed(program, context).then(|| build(program, wish, &context.stop))?
}

fn build(program: &Program, wish: impl Fn(usize) -> Wish, stop: &Stop) -> Option<Vec<i64>> {
    let mut wishes =
        Vec::from_iter((0..program.column_count()).map(wish).filter(|wish| wish.value > 0));
    wishes.sort_by(|a, b| a.rank.total_cmp(&b.rank));

    let mut builder = Builder::new(program)?;
    for some in stop.until_due(wishes.chunks(WISHES_BETWEEN_LOOKS)) {
        some.iter().try_for_each(|wish| builder.raise(wish.column, wish.value))?;
    }
    while let Some(row) = builder.broken.pop() {
        builder.repair(row)?;
    }
    Some(builder.domain.lower)
}

struct Wish {
    column: usize,
    value: i64,
    rank: f64,
}

struct Builder<'a> {
    program: &'a Program,
    domain: Domain,
    /// At the lower bounds.
    slacks: Vec<i128>,
    /// It has every row that is broken, and perhaps others.
    broken: Vec<usize>,
}

impl<'a> Builder<'a> {
    fn new(program: &'a Program) -> Option<Self> {
        let mut domain = Domain::new(program);
        domain.propagate(program).ok()?;
        domain.moved.clear();
        let (slacks, broken) =
            (program.slacks(&domain.lower), (0..program.rows.len()).rev().collect());
        Some(Self { program, domain, slacks, broken })
    }

    /// Raises a variable towards `value`, or else keeps it below that. `None` at a dead end.
    fn raise(&mut self, column: usize, value: i64) -> Option<()> {
        let Self { program, domain, slacks, broken } = self;
        let value = value.min(domain.upper[column]);
        if domain.try_to_narrow(program, column, value, i64::MAX).is_err() {
            let lower = domain.lower[column];
            domain.try_to_narrow(program, column, 0, lower + (value - 1 - lower) / 2).ok()?;
        }
        // A wave along a chain of rows would cost each step its whole length.
        domain.give_up_propagating();
        for Move { column, step } in domain.moved.drain(..).filter(|moved| moved.step > 0) {
            for &(row, coefficient) in &program.columns[column] {
                let was_met = program.row_bounds[row].allows(slacks[row]);
                slacks[row] -= wide(coefficient, step);
                broken.extend(
                    (was_met && !program.row_bounds[row].allows(slacks[row])).then_some(row),
                );
            }
        }
        (domain.steps <= STEPS_AN_ENTRY * program.rows.entry_count()).then_some(())
    }

    /// Raises the row's variables, the cheapest first. It may be left broken, and is then listed again.
    fn repair(&mut self, row: usize) -> Option<()> {
        let (program, lack) = (self.program, self.slacks[row]);
        if program.row_bounds[row].allows(lack) {
            return Some(());
        }
        self.domain.steps += program.rows[row].len();
        let helps = |&&(column, coefficient): &&Entry| {
            (coefficient < 0) == (lack < 0) && self.domain.range(column) > 0
        };
        let price = |&(column, coefficient): &Entry| {
            program.cost[column] as f64 / lack.abs().min(coefficient.abs().into()) as f64
        };
        let mut helpers = Vec::from_iter(program.rows[row].iter().filter(helps).copied());
        helpers.sort_by(|a, b| price(a).total_cmp(&price(b)));
        helpers.first()?;
        for (column, coefficient) in helpers {
            if self.slacks[row].signum() != lack.signum() {
                break;
            }
            let step = (self.slacks[row] / i128::from(coefficient))
                .max(1)
                .min(self.domain.range(column).into());
            self.raise(column, self.domain.lower[column] + step as i64)?;
        }
        self.broken.push(row);
        Some(())
    }
}
