//! Each technique alone against every whole point of small random programs. Through the public
//! API most small cases end at the first technique, and would never reach the others.

use fastrand::Rng;

use super::domain::Domain;
use super::matrix::Matrix;
use super::presolve::Subproblem;
use super::program::{Program, RowHead, RowKind, wide};
use super::relax::{self, Certificate, Failure, Findings, ONE};
use super::search::{Neighbourhoods, Search};
use super::{cuts, enumeration, group};
use crate::stop::Stop;

/// Mostly packing rows, as offers make, and some with both signs, as rules make.
fn random_program(random: &mut Rng, width: usize, widest: i64) -> Program {
    let upper: Vec<i64> = (0..width).map(|_| random.i64(1..=widest)).collect();
    let cost = (0..width).map(|_| random.i64(-90..20)).collect();
    let (mut heads, mut rows) = (Vec::new(), Matrix::with_capacity(0, 0));
    for _ in 0..random.usize(2..6) {
        let lowest = if random.u8(..4) == 0 { -4 } else { 0 };
        let mut terms: Vec<_> = (0..width).map(|column| (column, random.i64(lowest..=5))).collect();
        terms.retain(|term| term.1 != 0 && random.u8(..4) > 0);
        let limit = random.i64(lowest..=5 * widest);
        let is_equality = random.u8(..10) == 0;
        let kind = if is_equality { RowKind::Equality } else { RowKind::Inequality };
        for sign in [1, -1].into_iter().take(1 + usize::from(is_equality)) {
            heads.push(RowHead { limit: wide(sign, limit), kind, hint: 0 });
            rows.push(terms.iter().map(|&(column, size)| (column, sign * size)));
        }
    }
    Program::new(cost, upper, heads, rows)
}

fn solutions(program: &Program) -> Vec<Vec<i64>> {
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

fn programs(count: u64, width: usize, widest: i64) -> impl Iterator<Item = Program> {
    (0..count).map(move |seed| random_program(&mut Rng::with_seed(seed), width, widest))
}

#[test]
fn any_duals_give_a_valid_bound_and_valid_fixing() {
    let mut random = Rng::with_seed(1);
    for program in programs(200, 5, 3) {
        let duals = program.heads.iter().map(|_| random.i128(-5 * ONE..30 * ONE)).collect();
        let certificate = Certificate::new(&program, &program.cost, duals).unwrap();
        for values in solutions(&program) {
            let (cost, mut domain) = (program.cost_of(&values), Domain::new(&program));
            assert!(certificate.whole_bound() <= cost);
            certificate.tighten(&program, &mut domain, cost).unwrap();
            domain.propagate(&program).unwrap();
            assert!((0..5).all(|at| (domain.lower[at]..=domain.upper[at]).contains(&values[at])));
        }
    }
}

#[test]
fn the_certified_bound_is_the_relaxations_own_and_infeasibility_is_proven() {
    let mut infeasible = 0;
    for program in programs(500, 5, 3) {
        match relax::solve(&program, &Stop::default()) {
            Ok(relaxation) => {
                let terms = program.cost.iter().zip(&relaxation.point);
                let value: f64 = terms.map(|(&cost, value)| cost as f64 * value).sum();
                assert!((relax::to_float(relaxation.certificate.bound) - value).abs() < 1e-3);
            }
            Err(failure) => {
                assert_eq!((failure, optimum(&program)), (Failure::Infeasible, None));
                infeasible += 1;
            }
        }
    }
    assert!(infeasible > 10, "only {infeasible} infeasible programs");
}

#[test]
fn restriction_keeps_an_optimum() {
    for program in programs(400, 5, 3) {
        let restricted = Subproblem::whole(program.clone()).restricted(Domain::new(&program));
        let lifted = restricted.iter().flat_map(|sub| {
            solutions(&sub.program).into_iter().map(|values| sub.embedding.lift(&values))
        });
        let costs =
            lifted.inspect(|it| assert!(program.accepts(it))).map(|it| program.cost_of(&it));
        assert_eq!(costs.min(), optimum(&program));
    }
}

#[test]
fn no_cut_removes_a_solution() {
    let mut made = 0;
    for program in programs(400, 6, 3) {
        let Ok(relaxation) = relax::solve(&program, &Stop::default()) else { continue };
        let solutions = solutions(&program);
        for cut in cuts::separate(&program, &relaxation) {
            let left =
                |values: &[i64]| cut.terms.iter().map(|it| wide(it.1, values[it.0])).sum::<i128>();
            assert!(solutions.iter().all(|values| left(values) <= cut.limit));
            made += 1;
        }
    }
    assert!(made > 200, "only {made} cuts");
}

/// Checks findings against the truth. True if they settle the program.
fn is_settled_by(found: &Findings, program: &Program) -> bool {
    let optimum = optimum(program).unwrap_or(program.dearest() + 1);
    assert!(found.bound <= optimum, "{} is above {optimum} in {program:?}", found.bound);
    found.bound == optimum
}

#[test]
fn enumeration_never_overstates_its_bound() {
    let (mut settled, mut cut_short) = (0, 0);
    for program in programs(300, 7, 4) {
        let Ok(relaxation) = relax::solve(&program, &Stop::default()) else { continue };
        let (certificate, target) = (&relaxation.certificate, program.dearest());
        for (width, sweeps) in [(1, 0), (2, 4), (1000, 0), (1000, 4)] {
            let effort = enumeration::Effort { width, sweeps };
            let found =
                enumeration::run(&program, certificate, target, effort, &Stop::default()).unwrap();
            assert!(found.values.iter().all(|values| program.accepts(values)));
            *if is_settled_by(&found, &program) { &mut settled } else { &mut cut_short } += 1;
        }
    }
    assert!(settled > 100 && cut_short > 10, "{settled} settled, {cut_short} cut short");
}

#[test]
fn the_group_relaxation_never_overstates_its_bound() {
    let mut lifted = 0;
    for program in programs(200, 3, 40) {
        let Ok(relaxation) = relax::solve(&program, &Stop::default()) else { continue };
        let found = group::relax(
            &program,
            &relaxation,
            program.loosest_bound(),
            program.dearest(),
            0,
            &Stop::default(),
        )
        .unwrap();
        let is_above_the_relaxation = found.bound > relaxation.certificate.whole_bound();
        lifted += u32::from(is_settled_by(&found, &program) && is_above_the_relaxation);
    }
    assert!(lifted > 50, "only {lifted} settled by the group");
}

#[test]
fn branching_alone_reaches_the_optimum() {
    for Program { cost, upper, mut heads, mut rows, .. } in programs(400, 6, 3) {
        // A cut keeps enumeration from closing the root. This one is a copy of the first row.
        heads.push(RowHead { kind: RowKind::Cut, ..heads[0] });
        rows.push(rows[0].to_vec());
        let program = Program::new(cost, upper, heads, rows);
        let mut search = Search::new(program.clone());
        let mut neighbourhoods = Neighbourhoods::new(&search);
        while !search.is_finished() {
            assert!(search.bound() <= optimum(&program).or(search.bound()));
            search.advance(300, &Stop::default());
            neighbourhoods.exchange(&mut search);
            neighbourhoods.advance(1, &Stop::default());
        }
        assert_eq!(search.best_cost(), optimum(&program));
    }
}
