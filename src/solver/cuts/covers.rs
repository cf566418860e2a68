//! Weights for knapsack covers under a switch.
//!
//! Take `3a + 4b + 2c >= 5y`, where `a`, `b` and `c` are each linked to the switch `y`. Even with `b`
//! at its limit, the others must bring 1 more, so `a + c >= y`. Adding `b`'s link takes `b` out of
//! the row, and rounding what is left gives that cut.

use super::mir::{Origin, Weights};
use crate::solver::lp::WHOLE;
use crate::solver::matrix::Entry;
use crate::solver::program::{Link, Program, RowKind};

/// A column counts as at its limit from each of these parts of it on.
const SHARES: [f64; 3] = [1.0 - WHOLE, 0.7, 0.3];
/// A divisor this many times what is left only clips the coefficients to that.
const CLIPPING: i64 = 50;

/// A term whose column is linked to the row's switch.
struct Linked {
    coefficient: i64,
    link: Link,
    /// How much of its limit it has at the point.
    share: f64,
}

pub(super) fn weights(program: &Program, point: &[f64]) -> Vec<Weights> {
    let mut links = vec![None; program.column_count()];
    for (column, link) in (0..program.rows.len()).filter_map(|row| program.as_link(row)) {
        links[column].get_or_insert(link);
    }
    let mut found = Vec::new();
    for (row, terms) in program.rows.lines().enumerate() {
        let row_bound = &program.row_bounds[row];
        if row_bound.kind != RowKind::Inequality || row_bound.rhs != 0 || program.largest[row] == 1
        {
            continue;
        }
        let Some(switch) = odd_one_out(terms).filter(|term| point[term.0] > WHOLE) else {
            continue;
        };
        let linked = terms.iter().filter_map(|&(column, coefficient)| {
            let link = links[column].filter(|link| link.switch == switch.0 && link.row != row)?;
            let share = point[column] / (link.most as f64 * point[link.switch]);
            Some(Linked { coefficient, link, share })
        });
        found.extend(of_a_row(row, switch, &Vec::from_iter(linked)));
    }
    found
}

/// The term whose sign no other has.
fn odd_one_out(terms: &[Entry]) -> Option<Entry> {
    [1, -1].into_iter().find_map(|sign| {
        let mut alike = terms.iter().filter(|term| term.1.signum() == sign);
        alike.next().filter(|_| alike.next().is_none()).copied()
    })
}

fn of_a_row(row: usize, (switch, size): Entry, linked: &[Linked]) -> Vec<Weights> {
    let is_between = |term: &&Linked| (WHOLE..1.0 - WHOLE).contains(&term.share);
    let mut sizes =
        Vec::from_iter(linked.iter().filter(is_between).map(|term| term.coefficient.abs()));
    sizes.sort_unstable();
    sizes.dedup();
    let (mut found, mut last_length) = (Vec::new(), 0);
    for least_share in SHARES.into_iter().filter(|_| !sizes.is_empty()) {
        let full = || linked.iter().filter(|term| term.share >= least_share);
        let links = full().map(|term| (term.link.row, -term.coefficient));
        let rows: Vec<Entry> = [(row, 1)].into_iter().chain(links).collect();
        if std::mem::replace(&mut last_length, rows.len()) == rows.len() {
            continue;
        }
        let taken_out = full().map(|term| term.coefficient.saturating_mul(term.link.most));
        let left = taken_out.fold(size, i64::saturating_add).saturating_abs();
        let divisors = sizes.iter().copied().chain([left.saturating_mul(CLIPPING)]);
        found.extend(divisors.filter(|&divisor| divisor > 1).map(|divisor| Weights {
            rows: rows.clone(),
            divisor,
            origin: Origin::Switch(switch),
        }));
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::cuts::mir::Rounder;
    use crate::solver::matrix::Matrix;
    use crate::solver::program::RowBound;

    #[test]
    fn the_example_above_gives_its_cut() {
        let [a, b, c, y] = [0, 1, 2, 3];
        let mut rows = Matrix::with_capacity(0, 0);
        rows.push([(a, -3), (b, -4), (c, -2), (y, 5)]);
        [a, b, c].into_iter().for_each(|column| rows.push([(column, 1), (y, -1)]));
        let row_bounds = vec![RowBound::new(0, RowKind::Inequality); 4];
        let program = Program::new(vec![0; 4], vec![1; 4], row_bounds, rows);
        let point = [0.0, 0.5, 0.25, 0.5];

        let mut rounder = Rounder::new(&program, &point);
        let suggested = weights(&program, &point);
        let mut cuts = suggested.iter().filter_map(|weights| rounder.round(weights));
        assert!(cuts.any(|(mut cut, _)| {
            cut.terms.sort_unstable();
            cut.terms == [(a, -1), (c, -1), (y, 1)] && cut.rhs == 0
        }));
    }
}
