//! A problem as a [`Program`]. A hinted column, or one that an equality alone defines,
//! becomes its row's slack, a row with one term becomes
//! a bound, and a cap on the cost becomes a test of the final total.

use num_integer::Integer;

use crate::solver::domain::{Domain, Empty};
use crate::solver::matrix::{Entry, Matrix};
use crate::solver::problem::{Problem, Row, Sense, total};
use crate::solver::program::{Program, RowBound, RowKind, wide};

/// Floats still hold a cost of this size exactly.
const LARGEST_MOVED_COST: i128 = 1 << 50;

/// What the conversion took out of the problem.
pub(in crate::solver) struct Substitution<'a> {
    /// Each term that became slack, with its row.
    slacks: Vec<(Entry, &'a Row<'a>)>,
    /// The cost of those columns when all others are 0.
    pub offset: i128,
    pub ceiling: i128,
}

impl Substitution<'_> {
    /// Fills in the slacks, which the program holds at 0.
    pub fn restore(&self, mut values: Vec<i64>) -> Vec<i64> {
        for &((slack, sign), row) in &self.slacks {
            let rest = i128::from(sign) * (i128::from(row.rhs) - total(&row.terms, &values));
            values[slack] = rest.try_into().expect("the slack is within its bounds");
        }
        values
    }
}

/// Why a problem gives no program.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::solver) enum Refusal {
    /// There is plainly no solution.
    Empty,
    /// Its sums could overflow.
    TooLarge,
}

impl From<Empty> for Refusal {
    fn from(_: Empty) -> Self {
        Self::Empty
    }
}

/// The signs that turn a row into one or two of the form `<=`.
fn signs(sense: Sense) -> &'static [i64] {
    match sense {
        Sense::AtMost => &[1],
        Sense::AtLeast => &[-1],
        Sense::Equal => &[1, -1],
    }
}

/// The sign that makes the row a `<=` or leaves it an equality.
pub(in crate::solver) fn sign_of(row: &Row) -> i64 {
    signs(row.sense)[0]
}

/// The row's bound, times [`sign_of`] it.
pub(in crate::solver) fn signed_bound(row: &Row) -> RowBound {
    let kind = if row.sense == Sense::Equal { RowKind::Equality } else { RowKind::Inequality };
    RowBound::new(wide(sign_of(row), row.rhs), kind)
}

/// The row's terms, times [`sign_of`] it.
pub(in crate::solver) fn signed_terms(row: &Row) -> impl Iterator<Item = Entry> {
    let sign = sign_of(row);
    row.terms.iter().map(move |&(column, coefficient)| (column, sign * coefficient))
}

pub(in crate::solver) fn convert<'a>(
    problem: &'a Problem<'a>,
) -> Result<(Program, Domain, Substitution<'a>), Refusal> {
    let columns = &problem.columns;
    let mut form = Form {
        cost: columns.iter().map(|column| column.cost).collect(),
        bounds: columns.iter().map(|column| (0, column.upper)).collect(),
        row_bounds: Vec::new(),
        rows: Matrix::with_capacity(problem.rows.len(), 2 * columns.len()),
        substitution: Substitution { slacks: Vec::new(), offset: 0, ceiling: i128::MAX },
    };
    let (mut kept, mut appearances) = (Vec::new(), vec![0_u32; columns.len()]);
    for row in &problem.rows {
        if let [(column, coefficient)] = row.terms[..] {
            bound_by(row, coefficient, &mut form.bounds[column])?;
        } else if let Some(ceiling) = cost_ceiling(row, &form.cost) {
            form.substitution.ceiling = form.substitution.ceiling.min(ceiling);
        } else {
            row.terms.iter().for_each(|&(column, _)| appearances[column] += 1);
            kept.push(row);
        }
    }
    for row in kept {
        let is_a_slack = |&(column, coefficient): &Entry| {
            row.sense == Sense::Equal && appearances[column] == 1 && coefficient.abs() == 1
        };
        let slacks = || row.terms.iter().copied().filter(is_a_slack);
        let only =
            || slacks().next().filter(|it| slacks().count() == 1 && form.hides_costs(row, it.0));
        match slacks().find(|term| row.slack == Some(term.0)).or_else(only) {
            Some(slack) => form.add_with_slack(row, slack)?,
            None => form.add(row),
        }
    }

    let Form { cost, bounds, row_bounds, rows, substitution } = form;
    let mut program =
        Program::new(cost, bounds.iter().map(|range| range.1).collect(), row_bounds, rows);
    program.is_implied_integer = columns.iter().map(|column| column.is_implied_integer).collect();
    if !program.is_within_reach() {
        return Err(Refusal::TooLarge);
    }
    let mut domain = Domain::new(&program);
    bounds.iter().enumerate().for_each(|(column, bounds)| domain.raise(&program, column, bounds.0));
    Ok((program, domain, substitution))
}

/// A program in the making.
struct Form<'a> {
    cost: Vec<i64>,
    bounds: Vec<(i64, i64)>,
    row_bounds: Vec<RowBound>,
    rows: Matrix,
    substitution: Substitution<'a>,
}

impl<'a> Form<'a> {
    /// Whether the column only adds up what the row's others cost, which is then better put on those.
    fn hides_costs(&self, row: &Row, column: usize) -> bool {
        let cost = self.cost[column];
        let is_modest = |term: &Entry| {
            wide(cost, term.1).abs() + i128::from(self.cost[term.0]).abs() <= LARGEST_MOVED_COST
        };
        cost != 0 && self.bounds[column].1 > 1 && row.terms.iter().all(is_modest)
    }

    fn add(&mut self, row: &Row) {
        self.row_bounds.push(signed_bound(row));
        self.rows.push(signed_terms(row));
    }

    /// Adds the row without its slack, whose cost moves into the others' costs.
    fn add_with_slack(&mut self, row: &'a Row<'a>, (slack, sign): Entry) -> Result<(), Refusal> {
        let others =
            || row.terms.iter().filter(|term| term.0 != slack).map(|term| (term.0, sign * term.1));
        let rhs = wide(sign, row.rhs);
        let price = std::mem::take(&mut self.cost[slack]);
        let (fewest, most) = std::mem::take(&mut self.bounds[slack]);
        // The most that the other columns can leave for the slack.
        let mut largest = rhs;
        for (column, coefficient) in others() {
            largest = largest.saturating_sub(wide(coefficient.min(0), self.bounds[column].1));
            let cost = i128::from(self.cost[column]) - wide(coefficient, price);
            self.cost[column] = cost.try_into().map_err(|_| Refusal::TooLarge)?;
        }
        self.substitution.offset += rhs * i128::from(price);
        self.substitution.slacks.push(((slack, sign), row));
        let kind = if fewest == most { RowKind::Equality } else { RowKind::Inequality };
        self.row_bounds.push(RowBound {
            rhs: rhs - i128::from(fewest),
            kind,
            price: price.max(0) as f64,
        });
        self.rows.push(others());
        if fewest < most && i128::from(most) < largest {
            self.row_bounds.push(RowBound::new(i128::from(most) - rhs, kind));
            self.rows.push(others().map(|(column, coefficient)| (column, -coefficient)));
        }
        Ok(())
    }
}

/// Narrows a variable's bounds by a row in which it stands alone.
fn bound_by(row: &Row, coefficient: i64, (lower, upper): &mut (i64, i64)) -> Result<(), Empty> {
    for &sign in signs(row.sense) {
        let (coefficient, rhs) = (sign * coefficient, sign * row.rhs);
        if coefficient > 0 {
            *upper = Integer::div_floor(&rhs, &coefficient).min(*upper);
        } else {
            *lower = Integer::div_ceil(&rhs, &coefficient).max(*lower);
        }
    }
    if lower > upper { Err(Empty) } else { Ok(()) }
}

/// The cap on the total, if the row says nothing but `cost <= cap`. Such a row changes which
/// answer is right only by forbidding the optimum, so it need not tie the components together.
fn cost_ceiling(row: &Row, cost: &[i64]) -> Option<i128> {
    let &[sign] = signs(row.sense) else { return None };
    let &(first, coefficient) = row.terms.first()?;
    let factor = coefficient.checked_div(cost[first]).filter(|factor| sign * factor > 0)?;
    let is_multiple = row
        .terms
        .iter()
        .all(|&(column, coefficient)| wide(factor, cost[column]) == coefficient.into())
        && row.terms.len() == cost.iter().filter(|&&cost| cost != 0).count();
    is_multiple.then(|| Integer::div_floor(&row.rhs, &factor).into())
}
