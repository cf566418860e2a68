//! The rows that break symmetry keep an optimum.

use fastrand::Rng;

use super::{DrawnRow, program, random_row, solutions};
use crate::solver::log::Work;
use crate::solver::presolve::Subproblem;
use crate::solver::program::{Program, RowKind};
use crate::solver::symmetry::Ordering;
use crate::stop::Stop;

const BLOCKS: usize = 3;
const COLUMNS_A_BLOCK: usize = 3;
const COLUMNS: usize = BLOCKS * COLUMNS_A_BLOCK;

/// Each row comes once for each turn of the blocks. One program in three has a flaw in that.
fn turning_program(random: &mut Rng) -> Program {
    let mut repeated = |most: std::ops::Range<i64>| {
        Vec::from_iter((0..COLUMNS_A_BLOCK).map(|_| random.i64(most.clone()))).repeat(BLOCKS)
    };
    let (mut cost, upper) = (repeated(-3..1), repeated(1..3));
    let mut rows: Vec<DrawnRow> = Vec::new();
    for _ in 0..random.usize(1..4) {
        let (terms, kind, rhs) = match random.bool() {
            true => random_row(random, 0..COLUMNS - 2, 2),
            false => (vec![(0, 1), (random.usize(1..COLUMNS), 1)], RowKind::Inequality, 1),
        };
        for shift in (0..COLUMNS).step_by(COLUMNS_A_BLOCK) {
            let turned = terms.iter().map(|term| ((term.0 + shift) % COLUMNS, term.1));
            rows.push((turned.collect(), kind, rhs));
        }
    }
    match random.u8(..6) {
        0 => cost[random.usize(..COLUMNS)] -= 1,
        1 => rows[0].2 += 1,
        _ => {}
    }
    program(cost, upper, rows)
}

fn least_cost(program: &Program, solutions: &[Vec<i64>]) -> Option<i128> {
    solutions.iter().map(|values| program.cost_of(values)).min()
}

#[test]
fn an_ordering_leaves_fewer_solutions_and_the_same_optimum_whatever_its_budget() {
    let mut reduced = 0;
    for seed in 0..400 {
        let program = turning_program(&mut Rng::with_seed(seed));
        let (all, budget) = (solutions(&program), [Work::MAX, seed % 40][seed as usize % 2]);
        let Ok(ordering) = Ordering::find(&program, budget, &Stop::default()) else {
            assert!(all.is_empty(), "seed {seed}");
            continue;
        };
        let ordered = Subproblem::whole(program.clone()).with_inequalities(&ordering.rows).program;
        let left = Vec::from_iter(all.iter().filter(|values| ordered.accepts(values)).cloned());
        assert_eq!(least_cost(&program, &left), least_cost(&program, &all), "seed {seed}");
        reduced += usize::from(left.len() < all.len());
    }
    assert!(reduced > 150, "only {reduced} had a symmetry");
}

#[test]
fn columns_that_only_look_alike_are_not_ordered() {
    // In a ring of three and a ring of four, each column has the same neighbourhood.
    let pairs = [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 6), (6, 3)];
    let rows = pairs.map(|(a, b)| (vec![(a, 1), (b, 1)], RowKind::Inequality, 3));
    let program = program(vec![-1; 7], vec![3; 7], rows);
    let found = Ordering::find(&program, Work::MAX, &Stop::default()).unwrap().rows;
    assert_eq!(found.len(), 7);
    assert!(found.iter().all(|row| (row.terms[0].0 < 3) == (row.terms[1].0 < 3)));
}
