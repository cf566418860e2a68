//! From a problem to small independent programs, and from their values back.

pub(super) mod components;
pub(super) mod dominance;
mod dual_fixing;
pub(super) mod plain;
pub(super) mod standard_form;
mod subproblem;

use std::time::Instant;

pub(super) use standard_form::Refusal;
pub(super) use subproblem::{Embedding, Subproblem, Total, common_factor};

use self::standard_form::Substitution;
use super::answer::Request;
use super::domain::Domain;
use super::log::{Log, Stage};
use super::program::Program;
use crate::solver::problem::Problem;

/// What it takes to put the components' values back together.
pub(super) struct Presolved<'a> {
    substitution: Substitution<'a>,
    embedding: Embedding,
    /// For each component, its columns among the presolved ones.
    members: Vec<Vec<usize>>,
    /// The rows allow no higher total cost.
    pub ceiling: i128,
}

impl<'a> Presolved<'a> {
    /// Also returns the components.
    pub fn new(
        problem: &'a Problem<'a>,
        request: &Request,
        log: &mut Log,
    ) -> Result<(Self, Vec<Program>), Refusal> {
        let started = Instant::now();
        let reduced =
            standard_form::convert(problem).and_then(|(program, domain, substitution)| {
                Ok((Subproblem::whole(program).restricted(domain)?, substitution))
            });
        log.add_time(Stage::Presolve, started);
        let (mut reduced, substitution) = reduced?;
        log.count(Stage::Presolve, problem.columns.len() - reduced.program.column_count());

        let dominated = match request.switches.is_on(Stage::Dominance) {
            true => {
                log.time(Stage::Dominance, || dominance::dominated(&reduced.program, request.stop))
            }
            false => Vec::new(),
        };
        log.count(Stage::Dominance, dominated.len());
        if !dominated.is_empty() {
            let mut domain = Domain::new(&reduced.program);
            dominated.into_iter().for_each(|column| domain.cap(&reduced.program, column, 0));
            reduced = log.time(Stage::Dominance, || reduced.restricted(domain))?;
        }

        let Subproblem { program, embedding, .. } = reduced;
        let (members, parts): (_, Vec<_>) =
            log.time(Stage::Components, || components::split(program));
        log.count(Stage::Components, parts.len());
        Ok((Self { ceiling: substitution.ceiling, substitution, embedding, members }, parts))
    }

    /// The problem's cost when the components' costs add up to this.
    pub fn total(&self, components: i128) -> i128 {
        self.embedding.total(components).0.saturating_add(self.substitution.offset)
    }

    /// The most that the components may cost together, if the problem may cost this much.
    pub fn components_within(&self, total: i128) -> i128 {
        self.embedding
            .below(Total(total.saturating_sub(self.substitution.offset).saturating_add(1)))
    }

    /// The problem's values, from those of each component.
    pub fn restore<'v>(&self, parts: impl Iterator<Item = &'v [i64]>) -> Vec<i64> {
        let mut values = vec![0; self.embedding.columns.len()];
        for (members, part) in self.members.iter().zip(parts) {
            members.iter().zip(part).for_each(|(&column, &value)| values[column] = value);
        }
        self.substitution.restore(self.embedding.lift(&values))
    }
}
