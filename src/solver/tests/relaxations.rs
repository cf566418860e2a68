//! Certificates, the dual simplex and cuts.

use fastrand::Rng;

use super::{optimum, program, programs, random_row, relaxed, solutions};
use crate::solver::cuts::{self, Choice, Round};
use crate::solver::domain::Domain;
use crate::solver::lp::simplex::BasisStatus;
use crate::solver::lp::{DualBound, Failure, Lp, Vertex, dual_estimate, to_float};
use crate::solver::matrix::dot;
use crate::solver::program::{Cut, Program, RowKind, wide};
use crate::stop::Stop;

#[test]
fn any_duals_give_a_valid_bound_and_valid_fixing() {
    let mut random = Rng::with_seed(1);
    for program in programs(200, 5, 3) {
        let duals = program.row_bounds.iter().map(|_| random.i128(-5 << 56..30 << 56)).collect();
        let whole = Domain::new(&program);
        let dual_bound = DualBound::new(&program, &whole, &program.cost, duals).unwrap();
        for values in solutions(&program) {
            let (cost, mut domain) = (program.cost_of(&values), whole.clone());
            assert!(dual_bound.whole_bound() <= cost);
            dual_bound.tighten(&program, &mut domain, cost).unwrap();
            domain.propagate(&program).unwrap();
            assert!((0..5).all(|at| (domain.lower[at]..=domain.upper[at]).contains(&values[at])));
        }
    }
}

#[test]
fn duals_that_would_overflow_give_no_certificate() {
    let huge = program(vec![1], vec![1], [(vec![(0, 1 << 62)], RowKind::Inequality, 0)]);
    let dual_bound = |dual| DualBound::new(&huge, &Domain::new(&huge), &huge.cost, vec![dual]);
    assert!(dual_bound(1 << 56).is_some() && dual_bound(1 << 66).is_none());
}

/// A feasible point that costs what the dual bound says is optimal.
fn assert_optimal(program: &Program, domain: &Domain, dual_bound: &DualBound, point: &[f64]) {
    let value: f64 = program.cost.iter().zip(point).map(|(&cost, value)| cost as f64 * value).sum();
    assert!((to_float(dual_bound.bound) - value).abs() < 1e-3);
    for (at, value) in point.iter().enumerate() {
        assert!((domain.lower[at] as f64 - 1e-6..domain.upper[at] as f64 + 1e-6).contains(value));
    }
    for (terms, row_bound) in program.rows.lines().zip(&program.row_bounds) {
        let slack = row_bound.rhs as f64 - dot(terms, point);
        assert!(slack > -1e-6 && (slack < 1e-6 || !row_bound.is_equality()));
    }
}

#[test]
fn the_first_relaxation_is_optimal_or_its_infeasibility_is_proven() {
    let mut infeasible = 0;
    for program in programs(500, 5, 3) {
        match relaxed(&program) {
            Ok((dual_bound, lp)) => {
                assert_optimal(&program, &Domain::new(&program), &dual_bound, &lp.point);
            }
            Err(failure) => {
                assert_eq!((failure, optimum(&program)), (Failure::Infeasible, None));
                infeasible += 1;
            }
        }
    }
    assert!(infeasible > 10, "only {infeasible} are infeasible");
}

/// Five columns with a switch each. Some rows and costs hold switches down, and some lift them.
fn program_with_links(random: &mut Rng) -> Program {
    let costs =
        (0..10).map(|column| random.i64(if column < 5 { -40..5 } else { -2..20 })).collect();
    let mut rows = Vec::from_iter((0..5).map(|column| {
        (vec![(column, 1), (column + 5, -random.i64(2..=4))], RowKind::Inequality, 0)
    }));
    rows.extend([0..5, 5..10, 0..10].map(|columns| random_row(random, columns, 2)));
    program(costs, [[3; 5], [1; 5]].concat(), rows)
}

/// Packing rows in a band, with links. So many rows are tight that the optimum is degenerate.
fn degenerate_program(random: &mut Rng) -> Program {
    let costs = (0..60).map(|column| random.i64(if column < 40 { -40..5 } else { 0..9 })).collect();
    let mut rows = Vec::from_iter((0..30).map(|first| {
        let terms = (first..first + 10).filter(|_| random.bool()).map(|column| (column, 1));
        let terms = terms.collect();
        let kind = if first % 10 == 0 { RowKind::Equality } else { RowKind::Inequality };
        (terms, kind, random.i64(1..4))
    }));
    let link = |column| (vec![(column, 1), (40 + column / 2, -3)], RowKind::Inequality, 0);
    rows.extend((0..40).map(link));
    program(costs, [vec![3; 40], vec![1; 20]].concat(), rows)
}

#[test]
fn microlps_vertex_is_optimal_and_the_crossover_leaves_no_pivot_to_do() {
    let (mut solved, mut pushed) = (0, 0);
    let small = (0..300).map(|seed| program_with_links(&mut Rng::with_seed(seed)));
    let degenerate = (0..100).map(|seed| degenerate_program(&mut Rng::with_seed(seed)));
    for program in programs(500, 5, 3).chain(small).chain(degenerate) {
        let Some(vertex) = Vertex::find(&program, &Stop::default()) else { continue };
        let domain = Domain::new(&program);
        let mut lp = Lp::first(&program, &domain, Some(&vertex), None, &Stop::default());
        let pushes = lp.pivots();
        let optimal = lp.solve(&program, &domain, i128::MAX).unwrap();
        assert_eq!(lp.pivots(), pushes, "{program:?}");
        assert_optimal(&program, &domain, &optimal, &lp.point);
        let bound = vertex.dual_bound(&program).unwrap().bound;
        assert!(to_float(optimal.bound - bound).abs() < 1e-3, "{program:?}");
        if let Some(values) = vertex.whole_point() {
            assert!(program.accepts(&values), "{program:?}");
            assert_eq!(program.cost_of(&values), optimal.whole_bound());
        }
        (solved, pushed) = (solved + 1, pushed + pushes);
    }
    assert!(solved > 700 && pushed > 500, "{solved} solved with {pushed} pushes");
}

#[test]
fn the_estimated_duals_close_most_of_the_gap_to_the_relaxation() {
    let (mut whole_gap, mut gap_left) = (0, 0);
    for program in (0..50).map(|seed| degenerate_program(&mut Rng::with_seed(seed))) {
        let Ok((optimal, _)) = relaxed(&program) else { continue };
        let estimated = DualBound::from_floats(&program, &dual_estimate::duals(&program)).unwrap();
        whole_gap += optimal.whole_bound() - program.loosest_bound();
        gap_left += optimal.whole_bound() - estimated.whole_bound();
    }
    assert!(whole_gap > 0 && 50 * gap_left < whole_gap, "{gap_left} of {whole_gap} is left");
}

#[test]
fn the_estimated_duals_are_usable_whatever_the_numbers() {
    let mut random = Rng::with_seed(1);
    let mut sized = move || random.i64(-9..10) * 10_i64.pow(random.u32(..18));
    for _ in 0..100 {
        let rows = Vec::from_iter((0..12).map(|first| {
            let terms = (first..first + 4).map(|column| (column, sized()));
            (terms.filter(|term| term.1 != 0).collect(), RowKind::Inequality, sized())
        }));
        let costs = (0..16).map(|_| sized()).collect();
        let program = program(costs, (0..16).map(|_| sized().abs()).collect(), rows);
        let duals = dual_estimate::duals(&program);
        assert!(duals.iter().all(|dual| (0.0..f64::INFINITY).contains(dual)), "{duals:?}");
    }
}

#[test]
fn warm_solves_stay_optimal_through_many_updates_and_from_any_basis() {
    let (mut solved, mut pivots) = (0, 0);
    for mut random in (0..30).map(Rng::with_seed) {
        let cost = (0..60).map(|_| random.i64(-9..2)).collect();
        let rows = (0..40).map(|first| {
            let (terms, _, rhs) = random_row(&mut random, first..first + 20, 20);
            (terms, RowKind::Inequality, rhs.abs())
        });
        let program = program(cost, vec![9; 60], rows);
        let statuses = [BasisStatus::Lower, BasisStatus::Basic, BasisStatus::Upper];
        let any: Vec<BasisStatus> =
            (0..60 + program.rows.len()).map(|_| statuses[random.usize(..3)]).collect();
        let mut lp = Lp::new(&program, &Domain::new(&program), &any, &Stop::default());
        for _ in 0..30 {
            let mut domain = Domain::new(&program);
            (0..20).for_each(|_| domain.cap(&program, random.usize(..60), random.i64(0..2)));
            domain.raise(&program, random.usize(..60), 1);
            lp.set_all_bounds(&domain);
            match lp.solve(&program, &domain, i128::MAX) {
                Ok(dual_bound) => assert_optimal(&program, &domain, &dual_bound, &lp.point),
                Err(failure) => {
                    assert_eq!(failure, Failure::Infeasible);
                    continue;
                }
            }
            solved += 1;
        }
        pivots += lp.pivots();
    }
    assert!(solved > 600 && pivots > 5000, "{solved} solved in {pivots} pivots");
}

#[test]
fn no_cut_removes_a_solution() {
    let mut made = 0;
    for (mut program, scale) in programs(600, 6, 3).zip([1, 1, 100_003].into_iter().cycle()) {
        // Large coefficients without a common factor make the cuts need scaling down.
        let rows = program.rows.map(|row, column, coefficient| {
            coefficient * scale + (scale > 1) as i64 * (row * column) as i64
        });
        program.row_bounds.iter_mut().for_each(|row_bound| row_bound.rhs *= i128::from(scale));
        let program = Program::new(program.cost, program.upper, program.row_bounds, rows);
        let Ok((_, mut lp)) = relaxed(&program) else { continue };
        let solutions = solutions(&program);
        for choice in [Choice::Few, Choice::Many] {
            for cut in separated(&program, &mut lp, choice).cuts {
                assert!(solutions.iter().all(|values| meets(values, &cut)));
                made += 1;
            }
        }
    }
    assert!(made > 800, "only {made} cuts");
}

fn separated(program: &Program, lp: &mut Lp, choice: Choice) -> Round {
    let request =
        cuts::Request { choice, aggregates: choice == Choice::Many, needs_reasons: false };
    cuts::separate(program, lp, request, &Stop::default())
}

/// Three periods, each with a purchase, a fixed charge for it, and a stock that is carried on.
fn lot_sizing(random: &mut Rng) -> Program {
    let costs =
        (0..9).map(|column| if column % 3 == 1 { random.i64(5..30) } else { random.i64(0..4) });
    let (costs, mut rows) = (costs.collect(), Vec::new());
    for [bought, switch, stock] in [[0, 1, 2], [3, 4, 5], [6, 7, 8]] {
        let carried = (bought > 0).then(|| (bought - 1, 1));
        let balance = carried.into_iter().chain([(bought, 1), (stock, -1)]);
        rows.push((balance.collect(), RowKind::Equality, random.i64(1..3)));
        rows.push((vec![(bought, 1), (switch, -random.i64(3..6))], RowKind::Inequality, 0));
    }
    program(costs, [5, 1, 3].repeat(3), rows)
}

#[test]
fn sums_of_rows_give_valid_cuts_for_fixed_charges() {
    let mut sums = 0;
    for program in (0..30).map(|seed| lot_sizing(&mut Rng::with_seed(seed))) {
        let (round, solutions) = (
            separated(&program, &mut relaxed(&program).unwrap().1, Choice::Many),
            solutions(&program),
        );
        assert!(round.cuts.iter().all(|cut| solutions.iter().all(|values| meets(values, cut))));
        sums += round.sums;
    }
    assert!(sums > 30, "only {sums} sums");
}

#[test]
fn a_pivot_on_a_long_band_touches_little_of_it() {
    let work = |length: usize| {
        let mut random = Rng::with_seed(1);
        let rows =
            (0..length).map(|at| (vec![(at, 2), (at + 1, 3), (at + 2, 1)], RowKind::Inequality, 7));
        let program = program(
            (0..length + 2).map(|_| random.i64(-90..0)).collect(),
            vec![3; length + 2],
            rows,
        );
        let domain = Domain::new(&program);
        let mut lp = Lp::first(&program, &domain, None, None, &Stop::default());
        let dual_bound = lp.solve(&program, &domain, i128::MAX).unwrap();
        assert_optimal(&program, &domain, &dual_bound, &lp.point);
        lp.take_work() as f64 / lp.pivots() as f64
    };
    assert!(work(3000) < 10.0 * work(100), "{} against {}", work(3000), work(100));
}

#[test]
fn undoing_moves_leaves_a_domain_that_propagates_as_a_new_one_does() {
    let mut random = Rng::with_seed(1);
    for program in programs(500, 6, 4) {
        let mut start = Domain::new(&program);
        if start.propagate(&program).is_err() {
            continue;
        }
        start.moved.clear();
        let mut reused = start.clone();
        for _ in 0..10 {
            let (column, value, mut new) = (random.usize(..6), random.i64(0..3), start.clone());
            let found = [&mut reused, &mut new].map(|domain| {
                let narrowed = domain.try_to_narrow(&program, column, value, value);
                (narrowed, domain.lower.clone(), domain.upper.clone())
            });
            assert_eq!(found[0], found[1], "{program:?}");
            reused.undo(&program, 0);
        }
    }
}

#[test]
fn no_probe_removes_a_solution() {
    let (mut random, mut made) = (Rng::with_seed(1), 0);
    for program in programs(600, 6, 3) {
        let point = Vec::from_iter(program.upper.iter().map(|&upper| random.f64() * upper as f64));
        let solutions = solutions(&program);
        for cut in cuts::probing::cuts(&program, &point, &Stop::default()).cuts {
            assert!(dot(&cut.terms, &point) > cut.rhs as f64);
            assert!(solutions.iter().all(|values| meets(values, &cut)), "{cut:?} in {program:?}");
            made += 1;
        }
    }
    assert!(made > 1000, "only {made} cuts");
}

fn meets(values: &[i64], cut: &Cut) -> bool {
    cut.terms.iter().map(|&(column, coefficient)| wide(coefficient, values[column])).sum::<i128>()
        <= cut.rhs
}
