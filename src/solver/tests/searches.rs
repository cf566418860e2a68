//! The tree, neighbourhoods and the decomposition.

use fastrand::Rng;

use super::{optimum, program, programs, random_row};
use crate::solver::Switches;
use crate::solver::log::Work;
use crate::solver::methods::{PLUGINS, basis_reduction, decomposition};
use crate::solver::program::{Program, RowKind};
use crate::solver::search::plugin::Timing;
use crate::solver::search::{Context, Search};
use crate::stop::Stop;

fn search(program: &Program, switches: Switches) -> Search {
    Search::new(program.clone(), i128::MAX, PLUGINS, switches, &Stop::default())
}

fn context(program: &Program) -> Context {
    Context::new(program.clone(), i128::MAX, PLUGINS, Switches::default(), &Stop::default())
}

#[test]
fn branch_and_cut_reaches_the_optimum_with_a_valid_bound_on_the_way() {
    let mut branched = 0;
    // An equality keeps enumeration from closing the root.
    for program in programs(3000, 7, 3).filter(Program::has_equality) {
        // Cuts close most of these at the root.
        let switches = Switches::default().without("cuts").filter(|_| program.cost[0] % 2 == 0);
        let mut search = search(&program, switches.unwrap_or_default());
        let optimum = optimum(&program);
        while !search.is_finished() {
            assert!(search.bound() <= optimum.or(search.bound()));
            search.advance(1);
        }
        assert_eq!(search.best_cost(), optimum);
        branched += search.log().summaries().filter(|summary| summary.name == "branching").count();
    }
    assert!(branched > 20, "only {branched} needed a tree");
}

/// Eight blocks of three variables, and up to three rows over all of them.
fn linked_program(random: &mut Rng) -> Program {
    let cost = (0..24).map(|_| random.i64(-90..5)).collect();
    let mut rows = Vec::new();
    for first in (0..24).step_by(3) {
        let (terms, _, rhs) = random_row(random, first..first + 3, 3);
        rows.push((terms, RowKind::Inequality, rhs.abs()));
    }
    for _ in 0..random.usize(1..=3) {
        let (terms, kind, _) = random_row(random, 0..24, 3);
        rows.push((terms, kind, random.i64(10..60)));
    }
    program(cost, vec![3; 24], rows)
}

#[test]
fn the_decomposition_alone_proves_what_branch_and_cut_does_however_often_it_pauses() {
    let [at_one_go, with_pauses] = [1_000_000, 1].map(runs_of_the_decomposition);
    assert!(with_pauses > 2 * at_one_go, "{with_pauses} runs against {at_one_go}");
}

/// How many runs it takes on some programs, if it pauses after each `slice` of work.
fn runs_of_the_decomposition(slice: Work) -> usize {
    let (mut proven, mut runs) = (0, 0);
    for program in (0..100).map(|seed| linked_program(&mut Rng::with_seed(seed))) {
        let mut search = search(&program, Switches::default());
        search.advance(u64::MAX);
        let mut context = context(&program);
        let Some(optimum) = search.best_cost() else { continue };
        let Some(mut method) = decomposition::in_slices(slice, &context) else { continue };
        while method.next_work().is_some() {
            let Ok(Some(bound)) = method.run(&mut context) else { panic!("it gives a bound") };
            let best = context.incumbent.cost().map_or(i128::MAX, |best| best.0);
            assert!(bound.0.min(best) <= optimum);
            runs += 1;
            if context.incumbent.rules_out(bound) {
                proven += 1;
                break;
            }
        }
    }
    assert!(proven > 60, "only {proven} proven");
    runs
}

#[test]
fn no_switch_changes_the_optimum() {
    let one_off = Switches::names().map(|name| Switches::default().without(name).unwrap());
    let settings: Vec<Switches> =
        one_off.chain(Switches::names().try_fold(Switches::default(), Switches::without)).collect();
    for program in programs(150, 6, 4).chain(programs(50, 3, 40)) {
        let optimum = optimum(&program);
        for &switches in &settings {
            let mut search = search(&program, switches);
            search.advance(u64::MAX);
            assert_eq!(search.best_cost(), optimum, "{switches:?} {program:?}");
        }
    }
}

#[test]
fn neighbourhoods_improve_a_poor_solution_of_a_long_chain() {
    let rows = (0..60).map(|at| (vec![(at, 2), (at + 1, 3)], RowKind::Inequality, 7));
    let program = program(vec![-5; 61], vec![3; 61], rows);
    let mut context = context(&program);
    context.incumbent.consider(vec![0; 61]);
    let plugin = PLUGINS.iter().find(|plugin| plugin.name == "neighbourhoods").unwrap();
    let Timing::BesideTheTree(_, start) = plugin.timing else { panic!("it is a method") };
    let mut method = start(&context).unwrap();
    assert!((0..50).all(|_| matches!(method.run(&mut context), Ok(None))));
    assert!(context.incumbent.cost().unwrap().0 < -200);
}

#[test]
fn basis_reduction_alone_reaches_the_optimum_with_a_valid_bound_on_the_way() {
    for program in programs(400, 3, 40).chain(programs(400, 7, 3)) {
        let (mut context, optimum) = (context(&program), optimum(&program));
        let mut method = basis_reduction::start(&context);
        while let Ok(bound) = method.run(&mut context) {
            let best = context.incumbent.cost().map_or(i128::MAX, |best| best.0);
            assert!(bound.unwrap().0.min(best) <= optimum.unwrap_or(i128::MAX), "{program:?}");
        }
        assert_eq!(context.incumbent.cost().map(|best| best.0), optimum, "{program:?}");
    }
}
