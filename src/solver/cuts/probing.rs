//! Implied-bound cuts, found by probing.
//!
//! To *probe* a variable is to hold it at one of its bounds and propagate. Take `x + y = 3u` and
//! `u <= 4s`, where `x <= 2`. With `s` at 0, `x` is 0 too. So `x <= 2s` holds for whole numbers,
//! although the rows let `s = 1/6` do for both units of `x`.

use super::mir::LARGEST_COEFFICIENT;
use crate::solver::domain::{Domain, Empty};
use crate::solver::lp::WHOLE;
use crate::solver::program::{Cut, Program, wide};
use crate::stop::Stop;

/// One round's probes may take this many steps for each coefficient of the program.
const STEPS_AN_ENTRY: usize = 100;

#[derive(Default)]
pub(in crate::solver) struct Probed {
    pub cuts: Vec<Cut>,
    /// About how many numbers the probes have touched.
    pub steps: usize,
}

/// A variable that the point has less than one unit from a bound.
struct Probe {
    column: usize,
    bound: i64,
    /// 1 at its lower bound, and -1 at its upper one.
    inwards: i64,
    distance: f64,
}

/// Cuts that the point breaks.
pub(in crate::solver) fn cuts(program: &Program, point: &[f64], stop: &Stop) -> Probed {
    let (mut probed, mut domain) = (Probed::default(), Domain::new(program));
    if domain.propagate(program).is_err() {
        return probed;
    }
    domain.moved.clear();
    let own = domain.clone();
    for probe in stop.until_due(probes(program, point)) {
        if domain.steps > STEPS_AN_ENTRY * program.rows.entry_count() {
            break;
        }
        let Probe { column, bound, inwards, .. } = probe;
        match domain.try_to_narrow(program, column, bound, bound) {
            Ok(()) => probed.cuts.extend(probe.implied_bounds(&own, &domain, point)),
            Err(Empty) => probed
                .cuts
                .push(Cut { terms: vec![(column, -inwards)], rhs: wide(-inwards, bound) - 1 }),
        }
        domain.undo(program, 0);
    }
    probed.steps = domain.steps;
    probed
}

fn probes(program: &Program, point: &[f64]) -> impl Iterator<Item = Probe> {
    let columns = (0..program.column_count()).filter(|&column| !program.is_implied_integer[column]);
    let at_both_bounds = columns.flat_map(move |column| {
        [(0, 1), (program.upper[column], -1)].map(|(bound, inwards)| Probe {
            column,
            bound,
            inwards,
            distance: (point[column] - bound as f64).abs(),
        })
    });
    at_both_bounds.filter(|probe| (WHOLE..1.0 - WHOLE).contains(&probe.distance))
}

impl Probe {
    /// Each implied bound holds at the probe's bound, and gives way to the variable's own one unit
    /// further in.
    fn implied_bounds(&self, own: &Domain, implied: &Domain, point: &[f64]) -> Vec<Cut> {
        let mut cuts = Vec::new();
        let mut moved = Vec::from_iter(implied.moved.iter().map(|moved| moved.column));
        moved.sort_unstable();
        moved.dedup();
        for column in moved.into_iter().filter(|&column| column != self.column) {
            for sign in [1, -1] {
                let most = |domain: &Domain| {
                    (sign * domain.lower[column]).max(sign * domain.upper[column])
                };
                let room = most(own) - most(implied);
                let allowed = most(implied) as f64 + room as f64 * self.distance;
                if room <= LARGEST_COEFFICIENT && sign as f64 * point[column] > allowed + WHOLE {
                    let coefficient = -self.inwards * room;
                    let mut terms = vec![(column, sign)];
                    terms.extend((room > 0).then_some((self.column, coefficient)));
                    cuts.push(Cut {
                        terms,
                        rhs: wide(coefficient, self.bound) + i128::from(most(implied)),
                    });
                }
            }
        }
        cuts
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::matrix::Matrix;
    use crate::solver::program::{RowBound, RowKind};

    #[test]
    fn the_example_above_gives_its_cut() {
        let [x, y, u, s] = [0, 1, 2, 3];
        let mut rows = Matrix::with_capacity(0, 0);
        rows.push([(x, 1), (y, 1), (u, -3)]);
        rows.push([(u, 1), (s, -4)]);
        let row_bounds =
            [RowKind::Equality, RowKind::Inequality].map(|kind| RowBound::new(0, kind));
        let program = Program::new(vec![0; 4], vec![2, 10, 4, 1], row_bounds.to_vec(), rows);

        let found = cuts(&program, &[2.0, 0.0, 2.0 / 3.0, 1.0 / 6.0], &Stop::default()).cuts;
        assert!(found.contains(&Cut { terms: vec![(x, 1), (s, -2)], rhs: 0 }), "{found:?}");
    }
}
