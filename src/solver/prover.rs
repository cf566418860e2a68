//! Proving a known optimum for a problem as it stands.
//!
//! The usual branch and cut searches each component for something cheaper, with a recorder. It
//! then leaves out presolve, propagation and the plugins, whose reasons have no short steps.

use dashu_int::IBig;

use super::presolve::plain::{self, PlainComponent};
use crate::solver::log::Work;
use crate::solver::presolve::common_factor;
use crate::solver::problem::Problem;
use crate::solver::proof::{ABSURD, Conclusion, Label, Recorder, Steps, statement};
use crate::solver::search::Search;
use crate::stop::Stop;

const WORK_BETWEEN_LOOKS: Work = 1000;

/// Why there is no proof.
#[derive(Debug)]
pub(crate) enum Unproven {
    Stopped,
    TooLong,
    /// The problem's sums could overflow.
    TooLarge,
    /// The first search erred, or the proof did.
    Wrong(String),
}

/// Steps which show that nothing costs less than `optimum`, or without one that there is no
/// solution; and their number. They take constraints `2j` and `2j + 1` for the lower and upper
/// bound of column `j`, with the rows after those.
pub(crate) fn prove(
    problem: &Problem,
    optimum: Option<&[i64]>,
    most_bytes: usize,
    stop: &Stop,
) -> Result<(String, usize), Unproven> {
    let first_row = 2 * problem.columns.len();
    let first_step = first_row + problem.rows.len();
    let mut prover = Prover {
        steps: Steps { text: String::new(), next: first_step },
        first_row,
        most_bytes,
        stop,
    };
    let mut parts = plain::parts(problem).ok_or(Unproven::TooLarge)?;
    parts.sort_by_key(|part| part.program.rows.entry_count());
    match (optimum, plain::absurd_row(problem)) {
        (Some(values), _) => prover.bound(parts, values)?,
        (None, None) => prover.refute(parts)?,
        (None, Some(row)) => {
            prover.steps.combine(ABSURD, "lin", &[(first_row + row, 1.into())], &IBig::ONE);
        }
    }
    Ok((prover.steps.text, prover.steps.next - first_step))
}

struct Prover<'a> {
    steps: Steps,
    first_row: usize,
    most_bytes: usize,
    stop: &'a Stop,
}

impl Prover<'_> {
    /// Bounds each part's cost, in units of its prices' common factor, and adds the bounds up.
    fn bound(&mut self, parts: Vec<PlainComponent>, values: &[i64]) -> Result<(), Unproven> {
        let own_values = |part: &PlainComponent| {
            part.columns.iter().map(|&column| values[column]).collect::<Vec<_>>()
        };
        let total: i128 = parts.iter().map(|part| part.program.cost_of(&own_values(part))).sum();
        let (whole_claim, last) = (format!("G {total} OBJ"), parts.len() - 1);
        let (mut bounds, mut idle) = (Vec::new(), Vec::new());
        for (index, mut part) in parts.into_iter().enumerate() {
            if part.rows.is_empty() {
                let (column, cost) = (part.columns[0], part.program.cost[0]);
                idle.extend((cost != 0).then_some((2 * column + usize::from(cost < 0), cost)));
                continue;
            }
            let unit = common_factor(part.program.cost.iter().copied());
            if unit == 0 {
                continue;
            }
            part.program.cost.iter_mut().for_each(|cost| *cost /= unit);
            let least = part.program.cost_of(&own_values(&part));
            // The largest part has the most nodes, and `OBJ` is the shortest thing they can state.
            if index == last && unit == 1 && bounds.len() + idle.len() <= part.columns.len() {
                let goal =
                    Conclusion { least, claim: whole_claim, additions: [bounds, idle].concat() };
                return self.search(part, goal, least - 1)?.map(drop).ok_or_else(cheaper_plan);
            }
            let costs = part.columns.iter().copied().zip(part.program.cost.iter().copied());
            let goal =
                Conclusion { least, claim: statement('G', least, costs), additions: Vec::new() };
            bounds.push((self.search(part, goal, least - 1)?.ok_or_else(cheaper_plan)?, unit));
        }
        let weights: Vec<_> =
            bounds.into_iter().chain(idle).map(|(at, value)| (at, value.into())).collect();
        self.steps.combine(&whole_claim, "lin", &weights, &IBig::ONE);
        Ok(())
    }

    /// Finds a part without a solution.
    fn refute(&mut self, parts: Vec<PlainComponent>) -> Result<(), Unproven> {
        let first_step = self.steps.next;
        for part in parts.into_iter().filter(|part| !part.rows.is_empty()) {
            if self
                .search(
                    part,
                    Conclusion { claim: ABSURD.into(), ..Conclusion::default() },
                    i128::MAX,
                )?
                .is_some()
            {
                return Ok(());
            }
            self.steps = Steps { text: String::new(), next: first_step };
        }
        Err(Unproven::Wrong("the exported model has a solution".into()))
    }

    /// The step that states the goal, or `None` if a solution costs at most `ceiling`.
    fn search(
        &mut self,
        part: PlainComponent,
        goal: Conclusion,
        ceiling: i128,
    ) -> Result<Option<usize>, Unproven> {
        let rows = part.rows.iter().map(|&(row, sign)| Label { index: self.first_row + row, sign });
        let recorder =
            Recorder::new(std::mem::take(&mut self.steps), goal, part.columns, rows.collect());
        let mut search = Search::recorded(part.program, ceiling, recorder, self.stop);
        while !search.is_finished() && search.best_cost().is_none() {
            if self.stop.is_due() {
                return Err(Unproven::Stopped);
            }
            if search.recorder().is_some_and(|recorder| recorder.steps.text.len() > self.most_bytes)
            {
                return Err(Unproven::TooLong);
            }
            search.advance(WORK_BETWEEN_LOOKS);
        }
        let has_a_solution = search.best_cost().is_some();
        let Some(recorder) = search.recorder().filter(|_| !has_a_solution) else { return Ok(None) };
        self.steps = std::mem::take(&mut recorder.steps);
        recorder.conclusion.map(Some).ok_or_else(|| Unproven::Wrong("a node was left open".into()))
    }
}

fn cheaper_plan() -> Unproven {
    Unproven::Wrong("the exported model has a cheaper solution".into())
}
