//! Each technique alone against every whole point of small random programs. Through the public
//! API most small cases end at the first technique, and would never reach the others.

mod fixed_charges;
mod gap_closers;
mod presolve;
mod relaxations;
mod searches;
mod symmetries;

use fastrand::Rng;

use crate::solver::domain::Domain;
use crate::solver::lp::{self, DualBound, Failure, Lp};
use crate::solver::matrix::{Entry, Matrix};
use crate::solver::program::{Program, RowBound, RowKind};
use crate::stop::Stop;

type DrawnRow = (Vec<Entry>, RowKind, i64);

fn program(cost: Vec<i64>, upper: Vec<i64>, rows: impl IntoIterator<Item = DrawnRow>) -> Program {
    let (mut row_bounds, mut matrix) = (Vec::new(), Matrix::with_capacity(0, 0));
    for (terms, kind, rhs) in rows.into_iter().filter(|row| !row.0.is_empty()) {
        row_bounds.push(RowBound::new(rhs.into(), kind));
        matrix.push(terms);
    }
    Program::new(cost, upper, row_bounds, matrix)
}

/// Mostly a packing row, as offers make, and sometimes one with both signs, as rules make.
fn random_row(random: &mut Rng, columns: std::ops::Range<usize>, widest: i64) -> DrawnRow {
    let lowest = if random.u8(..4) == 0 { -4 } else { 0 };
    let mut terms: Vec<Entry> = columns.map(|column| (column, random.i64(lowest..=5))).collect();
    terms.retain(|term| term.1 != 0 && random.u8(..4) > 0);
    let kind = if random.u8(..10) == 0 { RowKind::Equality } else { RowKind::Inequality };
    (terms, kind, random.i64(lowest..=5 * widest))
}

pub(super) fn programs(
    count: u64,
    column_count: usize,
    widest: i64,
) -> impl Iterator<Item = Program> {
    (0..count).map(Rng::with_seed).map(move |mut random| {
        let upper = (0..column_count).map(|_| random.i64(1..=widest)).collect();
        let cost = (0..column_count).map(|_| random.i64(-90..20)).collect();
        let rows = 0..random.usize(2..6);
        program(cost, upper, rows.map(|_| random_row(&mut random, 0..column_count, widest)))
    })
}

pub(super) fn solutions(program: &Program) -> Vec<Vec<i64>> {
    let mut points = vec![Vec::new()];
    for &upper in &program.upper {
        let longer =
            |point: Vec<i64>| (0..=upper).map(move |value| [&point[..], &[value]].concat());
        points = points.into_iter().flat_map(longer).collect();
    }
    points.retain(|point| program.accepts(point));
    points
}

fn optimum(program: &Program) -> Option<i128> {
    solutions(program).iter().map(|values| program.cost_of(values)).min()
}

/// The first relaxation, as a search solves it.
pub(super) fn relaxed(program: &Program) -> Result<(DualBound, Lp), Failure> {
    let (domain, stop) = (Domain::new(program), Stop::default());
    let mut lp =
        Lp::first(program, &domain, lp::Vertex::find(program, &stop).as_ref(), None, &stop);
    Ok((lp.solve(program, &domain, i128::MAX)?, lp))
}
