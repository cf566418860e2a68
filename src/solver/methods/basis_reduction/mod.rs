//! Lattice basis reduction, for few variables with large ranges.
//!
//! The solutions within a small gap of the relaxation form a slab that is thin in some directions
//! and very long in others. Branching on a variable walks along it one unit at a time. In a reduced
//! basis the thin directions are the coordinates, so a nested search crosses it in a few nodes
//! (Lenstra; Krishnamoorthy and Pataki). For `1001x - 1002y = 1`, one coordinate is that sum, and
//! the other steps from one solution to the next.
//!
//! 0/1 variables change the slab's shape, so the program is first split into cases on those.
//!
//! Invariant: every solution that beats the incumbent is matched by one in an open case.

mod lll;
mod reformulation;

use self::reformulation::Reformulation;
use crate::solver::domain::Domain;
use crate::solver::log::Work;
use crate::solver::lp::{DualBound, Failure, Lp, first_basis};
use crate::solver::presolve::{Subproblem, Total};
use crate::solver::program::{Cut, LARGEST_REACH, Program};
use crate::solver::search::plugin::{Method, Plugin, Schedule, Timing};
use crate::solver::search::{Context, Pruned, Search};

pub(super) const PLUGIN: Plugin =
    Plugin { name: "basis-reduction", timing: Timing::BesideTheTree(SCHEDULE, start_if_suited) };

const SCHEDULE: Schedule = Schedule { delay: 10_000, head_start: 2_000, is_exclusive: false };
/// In percent of the tree's work.
const SHARE: Work = 50;
const SHARE_WHILE_AHEAD: Work = 200;
const MOST_COLUMNS: usize = 200;
const MOST_ROWS: usize = 200;
/// Without a variable of at least this range, no walk is long.
const LARGE_RANGE: i64 = 50;
/// The factor on the gap, after a slab that held no solution.
const GAP_GROWTH: i128 = 4;
/// What a nested search gets at first. It doubles whenever that was not enough.
const FIRST_WORK: Work = 1_000;
/// Beside a large coefficient, even this much of a 0/1 variable matters.
const LEAST_FRACTION: f64 = 1e-12;

/// The program with some 0/1 variables fixed.
struct Case {
    sub: Subproblem,
    /// None of its solutions costs less.
    bound: Total,
    /// The next slab reaches this far above the bound, in the subproblem's units.
    gap: i128,
    work: Work,
}

struct BasisReduction {
    open: Vec<Case>,
    /// About what a reformulation takes. `None` once it has given up.
    next_work: Option<Work>,
}

fn start_if_suited(context: &Context) -> Option<Box<dyn Method>> {
    let program = &context.incumbent.whole.program;
    let is_suited = program.column_count() <= MOST_COLUMNS
        && program.rows.len() <= MOST_ROWS
        && program.upper.iter().any(|&range| range >= LARGE_RANGE);
    is_suited.then(|| start(context))
}

pub(in crate::solver) fn start(context: &Context) -> Box<dyn Method> {
    let sub = Subproblem::clone(&context.incumbent.whole);
    let bound = Total(sub.program.loosest_bound());
    let lines = sub.program.column_count() + sub.program.rows.len();
    let whole = Case { sub, bound, gap: 0, work: FIRST_WORK };
    Box::new(BasisReduction { open: vec![whole], next_work: Some(lines.pow(2) as Work) })
}

impl Method for BasisReduction {
    fn next_work(&self) -> Option<Work> {
        self.next_work
    }

    fn share(&self, is_ahead: bool) -> Work {
        if is_ahead { SHARE_WHILE_AHEAD } else { SHARE }
    }

    fn run(&mut self, context: &mut Context) -> Result<Option<Total>, Pruned> {
        let case = self.open.pop().ok_or(Pruned)?;
        match case.advance(context) {
            Ok(cases) => self.open.extend(cases),
            Err(Failure::Infeasible) => {}
            Err(Failure::Unsolved) => {
                self.next_work = None;
                return Ok(None);
            }
        }
        self.open.retain(|case| !context.incumbent.rules_out(case.bound));
        self.open.sort_by_key(|case| std::cmp::Reverse(case.bound));
        Ok(Some(self.open.last().ok_or(Pruned)?.bound))
    }
}

impl Case {
    /// Splits the case, or searches its next slab. Returns what is left of it.
    fn advance(mut self, context: &mut Context) -> Result<Vec<Self>, Failure> {
        let (program, embedding) = (&self.sub.program, &self.sub.embedding);
        let domain = Domain::new(program);
        let slacks = first_basis(program, None);
        let mut lp = Lp::new(program, &domain, &slacks, &context.stop);
        let solved = lp.solve(program, &domain, i128::MAX);
        context.work += lp.take_work() + 10;
        let dual_bound = solved?;
        self.bound = self.bound.max(embedding.total(dual_bound.whole_bound()));
        let least = embedding.below(self.bound) + 1;
        let most = context.incumbent.target(&self.sub).min(program.dearest());
        if least > most {
            return Ok(Vec::new());
        }

        let fraction = |&column: &usize| lp.point[column].min(1.0 - lp.point[column]);
        let binaries = (0..program.column_count()).filter(|&column| program.upper[column] == 1);
        let binary = binaries.max_by(|a, b| fraction(a).total_cmp(&fraction(b)));
        if let Some(column) = binary.filter(|column| fraction(column) > LEAST_FRACTION) {
            return Ok(self.split(column));
        }
        let target = most.min(least.saturating_add(self.gap));
        match (search_slab(&self.sub, &dual_bound, target, self.work, context), binary) {
            (Slab::Settled, _) => {
                self.bound = embedding.total(target + 1);
                self.gap = self.gap.saturating_add(1).saturating_mul(GAP_GROWTH);
            }
            (_, Some(column)) => return Ok(self.split(column)),
            (Slab::Unfinished, None) => self.work *= 2,
            (Slab::TooLarge, None) => return Err(Failure::Unsolved),
        }
        Ok(vec![self])
    }

    fn split(&self, column: usize) -> Vec<Self> {
        let fixed_at = |value: i64| {
            let mut domain = Domain::new(&self.sub.program);
            domain.narrow(&self.sub.program, column, value, value).ok()?;
            let sub = self.sub.restricted(domain).ok()?;
            Some(Self { sub, bound: self.bound, gap: 0, work: self.work })
        };
        [0, 1].into_iter().filter_map(fixed_at).collect()
    }
}

enum Slab {
    /// The incumbent is as good as any solution in it.
    Settled,
    Unfinished,
    TooLarge,
}

/// Searches the solutions that cost at most `target`.
fn search_slab(
    case: &Subproblem,
    dual_bound: &DualBound,
    target: i128,
    work: Work,
    context: &mut Context,
) -> Slab {
    let Program { cost, rows, .. } = &case.program;
    let terms: Vec<_> = cost.iter().copied().enumerate().filter(|term| term.1 != 0).collect();
    if case.program.reach(terms.iter().copied(), target) > LARGEST_REACH {
        return Slab::TooLarge;
    }
    let mut domain = Domain::new(&case.program);
    let cap = [Cut { terms, rhs: target }];
    let slab = dual_bound
        .tighten(&case.program, &mut domain, target)
        .and_then(|()| case.revised(domain, vec![true; rows.len()], &cap));
    let Ok(slab) = slab else { return Slab::Settled };
    let reformulation = match Reformulation::new(&slab.program, context) {
        Ok(reformulation) => reformulation,
        Err(Failure::Infeasible) => return Slab::Settled,
        Err(Failure::Unsolved) => return Slab::TooLarge,
    };
    let Ok(sub) = Subproblem::whole(reformulation.program.clone()).presolved() else {
        return Slab::Settled;
    };
    let highest = slab.embedding.below(case.embedding.total(target + 1)) - reformulation.offset;
    let mut search = Search::nested(sub.program, sub.embedding.below(Total(highest + 1)), context);
    context.work += search.advance(work);
    if let Some(coordinates) = search.best_values() {
        let values = slab.embedding.lift(&reformulation.restore(&sub.embedding.lift(coordinates)));
        assert!(context.incumbent.consider(values), "a solution in the slab beats the incumbent");
    }
    if search.is_finished() { Slab::Settled } else { Slab::Unfinished }
}
