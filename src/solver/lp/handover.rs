//! A program's relaxation as a good_lp problem, and microlp's answer in the program's terms.

use good_lp::solvers::microlp::MicroLpProblem;
use good_lp::{Expression, ProblemVariables, SolverModel, variable};

use super::Vertex;
use crate::solver::matrix::{Entry, dot};
use crate::solver::program::{Link, Program, wide};

/// How a program is restated for microlp, so that it needs fewer pivots.
pub(super) struct Handover {
    /// For each row, a variable that is left out because the row defines it, and its coefficient.
    /// It is only in that equality, and the others can't push it below 0.
    defined: Vec<Option<Entry>>,
    /// Multiples of the rows that are added to the cost. With the slacks' own prices put back no
    /// cost is negative, which is a dual feasible start.
    shifts: Vec<f64>,
    /// For each row, a link that is left out, and its column. Nothing else lifts its switch, so the
    /// relaxation has the switch at the column's share of its limit.
    folded: Vec<Option<(usize, Link)>>,
}

/// Whether the link alone keeps its switch above 0, and never pushes it past 1.
fn decides_its_switch(program: &Program, &(column, link): &(usize, Link)) -> bool {
    let is_unpriced = |row: usize| program.row_bounds[row].price == 0.0;
    let holds_it_down = |&(row, coefficient): &Entry| {
        coefficient > 0 && !program.row_bounds[row].is_equality() && program.as_link(row).is_none()
    };
    let mut terms = program.columns[link.switch].iter();
    program.cost[link.switch] >= 0
        && program.upper[column] <= link.most
        && terms.all(|term| is_unpriced(term.0) && (term.0 == link.row || holds_it_down(term)))
}

impl Handover {
    pub fn new(program: &Program) -> Self {
        let defined_by =
            |row| program.defined_column(row).filter(|_| program.row_bounds[row].rhs <= 0);
        let defined: Vec<_> = (0..program.rows.len()).map(defined_by).collect();
        let shifts =
            program.row_bounds.iter().zip(&defined).map(|(row_bound, defined)| match *defined {
                Some((column, coefficient)) => program.cost[column] as f64 / -coefficient as f64,
                None => row_bound.price,
            });
        let folded = (0..program.rows.len())
            .map(|row| program.as_link(row).filter(|link| decides_its_switch(program, link)));
        Self { shifts: shifts.collect(), defined, folded: folded.collect() }
    }

    /// The program's columns come first, and then the slacks that have a price.
    pub fn problem(&self, program: &Program) -> MicroLpProblem {
        let mut variables = ProblemVariables::new();
        let mut add = |upper: f64| variables.add(variable().min(0).max(upper));
        let costs = program.columns.lines().zip(&program.cost);
        let costs =
            Vec::from_iter(costs.map(|(terms, &cost)| cost as f64 + dot(terms, &self.shifts)));
        // Each column is some variable times a factor.
        let mut columns = Vec::with_capacity(program.column_count());
        for (column, terms) in program.columns.lines().enumerate() {
            let (cost, upper) = (costs[column], program.upper[column]);
            // A bound that a priced row implies would only cost pivots.
            let implies_it = |&(row, coefficient): &Entry| {
                let row_bound = &program.row_bounds[row];
                coefficient > 0
                    && row_bound.price > 0.0
                    && wide(coefficient, upper) >= row_bound.rhs
            };
            let is_implied = cost >= 0.0 && terms.iter().any(implies_it);
            columns.push((add(if is_implied { f64::INFINITY } else { upper as f64 }), 1.0));
        }
        for &(column, link) in self.folded.iter().flatten() {
            columns[link.switch] = (columns[column].0, 1.0 / link.most as f64);
        }
        let mut total = Expression::with_capacity(program.column_count());
        for (&(variable, factor), cost) in columns.iter().zip(costs) {
            total.add_mul(cost * factor, variable);
        }
        let mut rows = Vec::with_capacity(program.rows.len());
        for row in self.kept_rows() {
            let (terms, row_bound, defined) =
                (&program.rows[row], &program.row_bounds[row], self.defined[row]);
            let mut left = Expression::with_capacity(terms.len() + 1);
            for &(column, coefficient) in terms.iter().filter(|&&term| Some(term) != defined) {
                let (variable, factor) = columns[column];
                left.add_mul(coefficient as f64 * factor, variable);
            }
            rows.push(match defined {
                Some((column, coefficient)) => {
                    left.leq((row_bound.rhs - wide(coefficient, program.upper[column])) as f64)
                }
                None if row_bound.is_equality() => left.eq(row_bound.rhs as f64),
                None if row_bound.price == 0.0 => left.leq(row_bound.rhs as f64),
                None => {
                    let slack = add(f64::INFINITY);
                    total.add_mul(row_bound.price, slack);
                    (left + slack).eq(row_bound.rhs as f64)
                }
            });
        }
        variables.minimise(total).using(good_lp::microlp).with_all(rows)
    }

    fn kept_rows(&self) -> impl Iterator<Item = usize> {
        (0..self.folded.len()).filter(|&row| self.folded[row].is_none())
    }

    /// microlp's vertex in the program's own terms.
    pub fn take_back(&self, program: &Program, Vertex { mut point, duals }: Vertex) -> Vertex {
        point.truncate(program.column_count());
        for (row, defined) in self.defined.iter().enumerate() {
            let Some((column, coefficient)) = *defined else { continue };
            point[column] = 0.0;
            point[column] = (program.row_bounds[row].rhs as f64 - dot(&program.rows[row], &point))
                / coefficient as f64;
        }
        let mut all_duals = self.shifts.clone();
        self.kept_rows().zip(duals).for_each(|(row, dual)| all_duals[row] -= dual);
        for &(column, Link { row, switch, most }) in self.folded.iter().flatten() {
            point[switch] = point[column] / most as f64;
            let cost = program.cost[switch] as f64 + dot(&program.columns[switch], &all_duals);
            all_duals[row] = cost / most as f64;
        }
        Vertex { point, duals: all_duals }
    }
}
