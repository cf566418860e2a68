//! A formulation as a [`Program`]. Singles become their product row's slack, a rule on one term
//! becomes a bound, and a cap on `cost` becomes a test of the final total.

use num_integer::Integer;

use crate::model::{ColumnRole, Formulation, Row};
use crate::shop::Relation;
use crate::solver::domain::{Domain, Empty};
use crate::solver::matrix::Matrix;
use crate::solver::program::{Program, RowHead, RowKind, wide};
use crate::solver::relax::ONE;

/// What the conversion took out of the formulation.
pub(super) struct Substitution<'a> {
    /// Each single that became slack, with its row.
    slacks: Vec<(usize, &'a Row)>,
    /// The cost of those singles when no offer is used.
    pub offset: i128,
    pub ceiling: i128,
}

impl Substitution<'_> {
    /// Fills in the singles, which the program holds at 0.
    pub fn restore(&self, mut values: Vec<i64>) -> Vec<i64> {
        for &(single, row) in &self.slacks {
            values[single] = (i128::from(row.constant) - row.total(&values)) as i64;
        }
        values
    }
}

/// The signs that turn a row into one or two of the form `<=`.
fn signs(relation: Relation) -> &'static [i64] {
    match relation {
        Relation::AtMost => &[1],
        Relation::AtLeast => &[-1],
        Relation::Equal => &[1, -1],
    }
}

pub(super) fn convert(
    formulation: &Formulation,
) -> Result<(Program, Domain, Substitution<'_>), Empty> {
    let mut cost: Vec<i64> = formulation.columns.iter().map(|column| column.cost).collect();
    let mut bounds: Vec<(i64, i64)> = formulation.columns.iter().map(|it| (0, it.upper)).collect();
    let mut substitution = Substitution { slacks: Vec::new(), offset: 0, ceiling: i128::MAX };
    let (mut kept, mut appearances) = (Vec::new(), vec![0_u32; cost.len()]);
    for row in &formulation.rows {
        if let [(column, size)] = row.terms[..] {
            bound_by(row, size, &mut bounds[column])?;
        } else if let Some(ceiling) = cost_ceiling(row, &cost) {
            substitution.ceiling = substitution.ceiling.min(ceiling);
        } else {
            row.terms.iter().for_each(|&(column, _)| appearances[column] += 1);
            kept.push(row);
        }
    }

    let entries = kept.iter().map(|row| row.terms.len()).sum();
    let (mut heads, mut rows) = (Vec::new(), Matrix::with_capacity(kept.len(), entries));
    for row in kept {
        let is_slack = |&&(column, _): &&(usize, i64)| {
            let is_single = matches!(formulation.columns[column].role, ColumnRole::Single(_));
            is_single && appearances[column] == 1 && row.relation == Relation::Equal
        };
        // A single that appears once does so in its product's row, last and with coefficient 1.
        let Some(&(single, _)) = row.terms.last().filter(is_slack).filter(|_| row.is_product())
        else {
            let kind = if row.relation == Relation::Equal {
                RowKind::Equality
            } else {
                RowKind::Inequality
            };
            for &sign in signs(row.relation) {
                heads.push(RowHead { limit: wide(sign, row.constant), kind, hint: 0 });
                rows.push(row.terms.iter().map(|&(column, size)| (column, sign * size)));
            }
            continue;
        };
        let (offers, price) =
            (&row.terms[..row.terms.len() - 1], std::mem::take(&mut cost[single]));
        let (fewest, most) = std::mem::take(&mut bounds[single]);
        // A usable offer's items are worth no more than the basket, so this fits.
        offers.iter().for_each(|&(column, size)| cost[column] -= size * price);
        substitution.offset += wide(row.constant, price);
        substitution.slacks.push((single, row));
        let kind = if fewest == most { RowKind::Equality } else { RowKind::Inequality };
        heads.push(RowHead {
            limit: (row.constant - fewest).into(),
            kind,
            hint: i128::from(price) * ONE,
        });
        rows.push(offers.iter().copied());
        if most < row.constant {
            heads.push(RowHead { limit: (most - row.constant).into(), kind, hint: 0 });
            rows.push(offers.iter().map(|&(column, size)| (column, -size)));
        }
    }

    let program = Program::new(cost, bounds.iter().map(|bounds| bounds.1).collect(), heads, rows);
    let mut domain = Domain::new(&program);
    bounds.iter().enumerate().for_each(|(column, bounds)| domain.raise(&program, column, bounds.0));
    Ok((program, domain, substitution))
}

/// Narrows a variable's bounds by a row in which it stands alone, with coefficient `size`.
fn bound_by(row: &Row, size: i64, (lower, upper): &mut (i64, i64)) -> Result<(), Empty> {
    for &sign in signs(row.relation) {
        let (size, limit) = (sign * size, sign * row.constant);
        if size > 0 {
            *upper = Integer::div_floor(&limit, &size).min(*upper);
        } else {
            *lower = Integer::div_ceil(&limit, &size).max(*lower);
        }
    }
    if lower > upper { Err(Empty) } else { Ok(()) }
}

/// The cap on the total, if the row says nothing but `cost <= cap`. Such a row changes which
/// answer is right only by forbidding the optimum, so it need not tie the components together.
fn cost_ceiling(row: &Row, cost: &[i64]) -> Option<i128> {
    let (&[sign], false) = (signs(row.relation), row.is_product()) else { return None };
    let &(first, size) = row.terms.first()?;
    let factor = size.checked_div(cost[first]).filter(|factor| sign * factor > 0)?;
    let is_multiple =
        row.terms.iter().all(|&(column, size)| wide(factor, cost[column]) == size.into())
            && row.terms.len() == cost.iter().filter(|&&cost| cost != 0).count();
    is_multiple.then(|| Integer::div_floor(&row.constant, &factor).into())
}
