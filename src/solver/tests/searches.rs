//! The tree, neighbourhoods and the decomposition.

use fastrand::Rng;

use super::{optimum, program, programs, random_row};
use crate::solver::methods::decomposition::Decomposition;
use crate::solver::methods::neighbourhoods::Neighbourhoods;
use crate::solver::program::{Program, RowKind};
use crate::solver::tree::Search;
use crate::stop::Stop;

#[test]
fn branch_and_cut_reaches_the_optimum_with_a_valid_bound_on_the_way() {
    let mut branched = 0;
    // An equality keeps enumeration from closing the root.
    for program in programs(3000, 7, 3).filter(Program::has_equality) {
        let (mut search, optimum) =
            (Search::new(program.clone(), &Stop::default()), optimum(&program));
        let mut neighbourhoods = Neighbourhoods::new(&search);
        while !search.is_finished() {
            assert!(search.bound() <= optimum.or(search.bound()));
            search.advance(1);
            neighbourhoods.exchange(&mut search);
            neighbourhoods.advance(1, &Stop::default());
        }
        assert_eq!(search.best_cost(), optimum);
        branched += search.log().phases().iter().filter(|phase| phase.0 == "branching").count();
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
fn the_decomposition_alone_proves_what_branch_and_cut_does() {
    let (stop, mut proven) = (Stop::default(), 0);
    for program in (0..100).map(|seed| linked_program(&mut Rng::with_seed(seed))) {
        let [mut search, mut idle] = [(); 2].map(|()| Search::new(program.clone(), &stop));
        search.advance(u64::MAX);
        let Some(mut decomposition) = Decomposition::new(&idle) else { continue };
        for _ in (0..200).take_while(|_| search.best_cost().is_some()) {
            decomposition.exchange(&mut idle);
            assert!(idle.bound() <= search.best_cost());
            decomposition.advance(500, &stop);
        }
        if idle.is_finished() {
            assert_eq!(idle.best_cost(), search.best_cost());
            proven += 1;
        }
    }
    assert!(proven > 60, "only {proven} proven");
}
