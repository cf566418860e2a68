//! The bounded dual simplex method in exact fractions, with Bland's rule. It solves each basis
//! afresh, which is slow, but the floats' basis that it starts from is nearly always optimal.

use dashu_base::Abs;
use dashu_ratio::RBig;

use super::elimination::{self, Equation};
use crate::solver::lp::simplex::BasisStatus;
use crate::solver::matrix::Entry;
use crate::solver::program::Program;
use crate::stop::Stop;

pub(super) enum End {
    /// The value of each column, and the dual of each row.
    Optimal(Vec<RBig>, Vec<RBig>),
    Infeasible,
}

/// Variables are the columns and then the slacks.
struct Variable {
    column: Vec<Entry>,
    cost: RBig,
    upper: RBig,
    status: BasisStatus,
}

impl Variable {
    fn times(&self, weights: &[RBig]) -> RBig {
        self.column.iter().fold(RBig::ZERO, |sum, &(row, coefficient)| {
            sum + &weights[row] * RBig::from(coefficient)
        })
    }
}

struct Simplex<'a> {
    program: &'a Program,
    variables: Vec<Variable>,
    basic: Vec<usize>,
    stop: &'a Stop,
}

/// `None` if `statuses` is no basis, or the stop is due.
pub(super) fn solve(program: &Program, statuses: &[BasisStatus], stop: &Stop) -> Option<End> {
    let columns = (0..program.column_count())
        .map(|at| (program.columns[at].to_vec(), program.cost[at], program.upper[at].into()));
    let slacks = program.row_bounds.iter().enumerate().map(|(row, row_bound)| {
        // The variables' own bounds keep the slack below this one, so it never binds in the end.
        let most = program.reach(program.rows[row].iter().copied(), row_bound.rhs) + 1;
        (vec![(row, 1)], 0, if row_bound.is_equality() { 0 } else { most })
    });
    let variables = columns.chain(slacks).zip(statuses).map(|((column, cost, upper), &status)| {
        Variable { column, cost: RBig::from(cost), upper: RBig::from(upper), status }
    });
    let basic: Vec<usize> =
        (0..statuses.len()).filter(|&at| statuses[at] == BasisStatus::Basic).collect();
    if basic.len() != program.rows.len() {
        return None;
    }
    Simplex { program, variables: variables.collect(), basic, stop }.run()
}

impl Simplex<'_> {
    fn run(mut self) -> Option<End> {
        loop {
            let duals = self.row_weights(|at| self.variables[at].cost.clone())?;
            let reduced: Vec<RBig> = self
                .variables
                .iter()
                .map(|variable| &variable.cost - variable.times(&duals))
                .collect();
            for (variable, cost) in
                self.variables.iter_mut().zip(&reduced).filter(|entry| !entry.1.is_zero())
            {
                variable.status =
                    if *cost < RBig::ZERO { BasisStatus::Upper } else { BasisStatus::Lower };
            }
            let mut values = self.values()?;
            let is_outside =
                |&at: &usize| values[at] < RBig::ZERO || values[at] > self.variables[at].upper;
            let Some(leaving) = self.basic.iter().copied().filter(is_outside).min() else {
                values.truncate(self.program.column_count());
                return Some(End::Optimal(values, duals));
            };

            let status =
                if values[leaving] < RBig::ZERO { BasisStatus::Lower } else { BasisStatus::Upper };
            let weights = self.row_weights(|at| RBig::from(u8::from(at == leaving)))?;
            let ratios = self.variables.iter().enumerate().filter_map(|(at, variable)| {
                let entry = variable.times(&weights);
                let can_move = variable.status != BasisStatus::Basic && !variable.upper.is_zero();
                let helps = !entry.is_zero() && (entry < RBig::ZERO) == (variable.status == status);
                (can_move && helps).then(|| ((&reduced[at] / entry).abs(), at))
            });
            let Some((_, entering)) = ratios.min() else { return Some(End::Infeasible) };
            (self.variables[leaving].status, self.variables[entering].status) =
                (status, BasisStatus::Basic);
            self.basic.retain(|&at| at != leaving);
            self.basic.push(entering);
        }
    }

    /// The weights on the rows whose sum gives each basic variable this coefficient.
    fn row_weights(&self, coefficient: impl Fn(usize) -> RBig) -> Option<Vec<RBig>> {
        let equations = self.basic.iter().map(|&at| Equation {
            terms: self.variables[at]
                .column
                .iter()
                .map(|&(row, coefficient)| (row, coefficient.into()))
                .collect(),
            right: coefficient(at),
        });
        elimination::solve(equations.collect(), self.stop)
    }

    fn values(&self) -> Option<Vec<RBig>> {
        let resting = |variable: &Variable| {
            if variable.status == BasisStatus::Upper { variable.upper.clone() } else { RBig::ZERO }
        };
        let mut values: Vec<RBig> = self.variables.iter().map(resting).collect();
        let rhs_values = self.program.row_bounds.iter().map(|row_bound| row_bound.rhs.into());
        let mut equations: Vec<_> =
            rhs_values.map(|right| Equation { right, ..Equation::default() }).collect();
        for (variable, value) in
            self.variables.iter().zip(&values).filter(|entry| !entry.1.is_zero())
        {
            variable.column.iter().for_each(|&(row, coefficient)| {
                equations[row].right -= value * RBig::from(coefficient)
            });
        }
        for (position, &at) in self.basic.iter().enumerate() {
            for &(row, coefficient) in &self.variables[at].column {
                equations[row].terms.insert(position, coefficient.into());
            }
        }
        for (&at, value) in self.basic.iter().zip(elimination::solve(equations, self.stop)?) {
            values[at] = value;
        }
        Some(values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::lp::to_float;
    use crate::solver::tests::{programs, relaxed};

    #[test]
    fn from_the_slacks_it_reaches_the_floats_optimum() {
        let mut solved = 0;
        for program in programs(300, 7, 4) {
            let slacks = BasisStatus::all_slacks(program.column_count(), program.rows.len());
            match (solve(&program, &slacks, &Stop::default()).unwrap(), relaxed(&program)) {
                (End::Optimal(values, _), Ok((dual_bound, _))) => {
                    let costs = values
                        .iter()
                        .zip(&program.cost)
                        .map(|(value, &cost)| value.to_f64().value() * cost as f64);
                    assert!(
                        (costs.sum::<f64>() - to_float(dual_bound.bound)).abs() < 0.01,
                        "{program:?}"
                    );
                    solved += 1;
                }
                (end, floats) => {
                    assert!(matches!(end, End::Infeasible) && floats.is_err(), "{program:?}")
                }
            }
        }
        assert!(solved > 100, "only {solved} have a solution");
    }
}
