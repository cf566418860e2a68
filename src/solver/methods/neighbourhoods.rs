//! Large-neighbourhood search: give back a connected part of the best solution, and solve what
//! that frees. It only ever proposes solutions, so it can't affect a proof.

use std::sync::Arc;

use crate::solver::domain::Domain;
use crate::solver::log::Work;
use crate::solver::presolve::{Subproblem, Total};
use crate::solver::program::Program;
use crate::solver::search::plugin::{Method, Plugin, Schedule, Timing};
use crate::solver::search::{Context, Pruned, Search};

pub(super) const PLUGIN: Plugin =
    Plugin { name: "neighbourhoods", timing: Timing::BesideTheTree(SCHEDULE, start) };

const SCHEDULE: Schedule = Schedule { delay: 140_000, head_start: 0, is_exclusive: false };
/// In percent of the tree's work.
const SHARE: Work = 33;
/// With fewer rows a neighbourhood is most of the program.
const FEWEST_ROWS: usize = 50;
const FIRST_SIZE: f64 = 8.0;
/// The size's factor after a part that was solved within its budget, and after one that wasn't.
const RESIZE: (f64, f64) = (1.02, 0.95);
const LONG_ROW: usize = 64;
const MOST_DRAWS_A_ROW: usize = 50;
const WORK_FOR_ONE: Work = 1_000;
const FAILURES_BEFORE_A_KICK: u64 = 40;

struct Neighbourhoods {
    /// What the incumbent cost after the last run.
    best_seen: Option<Total>,
    /// The solution being improved. After many failures it is a worse one, to get unstuck.
    current: Vec<i64>,
    random: fastrand::Rng,
    /// How many rows to free. It grows while parts are solved within their budget.
    size: f64,
    failures: u64,
}

fn start(context: &Context) -> Option<Box<dyn Method>> {
    let method = Neighbourhoods {
        best_seen: None,
        current: Vec::new(),
        random: fastrand::Rng::with_seed(0),
        size: FIRST_SIZE,
        failures: 0,
    };
    (context.incumbent.whole.program.rows.len() >= FEWEST_ROWS).then(|| Box::new(method) as _)
}

impl Method for Neighbourhoods {
    fn next_work(&self) -> Option<Work> {
        Some(WORK_FOR_ONE)
    }

    fn share(&self, _: bool) -> Work {
        SHARE
    }

    fn needs_a_solution(&self) -> bool {
        true
    }

    fn run(&mut self, context: &mut Context) -> Result<Option<Total>, Pruned> {
        let Some(best) = context.incumbent.values() else { return Ok(None) };
        if context.incumbent.cost() != self.best_seen {
            self.current = best.to_vec();
        }
        let program = &context.incumbent.whole.program;
        let copying = (program.rows.entry_count() + 4 * program.column_count()) as Work / 30 + 20;
        context.work += self.try_one(context) + copying;
        self.best_seen = context.incumbent.cost();
        Ok(None)
    }
}

impl Neighbourhoods {
    fn try_one(&mut self, context: &mut Context) -> Work {
        let whole = Arc::clone(&context.incumbent.whole);
        let program = &whole.program;
        let is_freed = self.pick(program);
        let mut domain = Domain::new(program);
        for (column, &value) in self.current.iter().enumerate().filter(|entry| !is_freed[entry.0]) {
            domain.raise(program, column, value);
        }
        let is_kick = self.failures >= FAILURES_BEFORE_A_KICK;
        if is_kick {
            // Forbidding what was there forces a different solution.
            let held = (0..program.column_count())
                .filter(|&column| is_freed[column] && self.current[column] > 0);
            held.for_each(|column| domain.cap(program, column, self.current[column] - 1));
        }
        self.failures = if is_kick { 0 } else { self.failures + 1 };
        let Ok(Subproblem { program: part, embedding, .. }) = whole.restricted(domain) else {
            return 0;
        };
        let before = program.cost_of(&self.current);
        // Solutions of equal cost are taken too, to drift along a plateau.
        let ceiling = if is_kick { i128::MAX } else { embedding.below(Total(before + 1)) };
        let mut search = Search::nested(part, ceiling, context);
        let work = search.advance(WORK_FOR_ONE);
        self.size = (self.size * if search.is_finished() { RESIZE.0 } else { RESIZE.1 })
            .clamp(2.0, program.rows.len().max(2) as f64);
        if let Some(values) = search.best_values().map(|values| embedding.lift(values)) {
            if program.cost_of(&values) < before {
                self.failures = 0;
            }
            self.current.clone_from(&values);
            context.incumbent.consider(values);
        }
        work
    }

    /// The variables in a random set of rows, connected as far as it can be.
    fn pick(&mut self, program: &Program) -> Vec<bool> {
        let mut is_freed = vec![false; program.column_count()];
        let (mut is_picked, mut picked) = (vec![false; program.rows.len()], 0);
        // A rule over everything, such as a cap on `offer[*]`, would free everything.
        let longest = LONG_ROW.max(program.column_count() / 4);
        let mut nearby = Vec::new();
        for _ in 0..MOST_DRAWS_A_ROW * self.size as usize {
            if picked == self.size as usize {
                break;
            }
            let row = match nearby.len() {
                0 => self.random.usize(..program.rows.len()),
                choices => nearby.swap_remove(self.random.usize(..choices)),
            };
            if std::mem::replace(&mut is_picked[row], true) || program.rows[row].len() > longest {
                continue;
            }
            picked += 1;
            for &(column, _) in &program.rows[row] {
                if !std::mem::replace(&mut is_freed[column], true) {
                    nearby.extend(program.columns[column].iter().map(|term| term.0));
                }
            }
        }
        is_freed
    }
}
