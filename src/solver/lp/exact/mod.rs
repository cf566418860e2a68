//! A problem's linear relaxation, solved in exact fractions.

mod elimination;
mod simplex;

use dashu_ratio::RBig;

use self::simplex::End;
use crate::solver::domain::Domain;
use crate::solver::lp::simplex::BasisStatus;
use crate::solver::lp::{self, Lp};
use crate::solver::presolve::plain::{self, PlainComponent};
use crate::solver::problem::Problem;
use crate::solver::program::Program;
use crate::stop::Stop;

pub(crate) enum Relaxed {
    /// The value of each column, and what a unit more of each row's constant adds to the cost.
    Optimal {
        values: Vec<RBig>,
        duals: Vec<RBig>,
    },
    Infeasible,
    /// The stop came first, or the problem's sums could overflow.
    Unsolved,
}

pub(crate) fn relax_exactly(problem: &Problem, stop: &Stop) -> Relaxed {
    if plain::absurd_row(problem).is_some() {
        return Relaxed::Infeasible;
    }
    let Some(parts) = plain::parts(problem) else { return Relaxed::Unsolved };
    let mut values = vec![RBig::ZERO; problem.columns.len()];
    let mut duals = vec![RBig::ZERO; problem.rows.len()];
    for PlainComponent { program, columns, rows } in parts {
        let slacks = BasisStatus::all_slacks(columns.len(), rows.len());
        let near = (!rows.is_empty()).then(|| float_basis(&program, stop));
        match near
            .iter()
            .chain([&slacks])
            .find_map(|statuses| simplex::solve(&program, statuses, stop))
        {
            Some(End::Optimal(own_values, own_duals)) => {
                columns.iter().zip(own_values).for_each(|(&column, value)| values[column] = value);
                rows.iter()
                    .zip(own_duals)
                    .for_each(|(&(row, sign), dual)| duals[row] = dual * RBig::from(sign));
            }
            Some(End::Infeasible) => return Relaxed::Infeasible,
            None => return Relaxed::Unsolved,
        }
    }
    Relaxed::Optimal { values, duals }
}

fn float_basis(program: &Program, stop: &Stop) -> Vec<BasisStatus> {
    let domain = Domain::new(program);
    let mut lp = Lp::first(program, &domain, lp::Vertex::find(program, stop).as_ref(), None, stop);
    // Wherever the floats end, it is a good place to start.
    let _ = lp.solve(program, &domain, i128::MAX);
    lp.statuses().to_vec()
}
