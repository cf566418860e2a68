//! The method for fixed charges, on programs far smaller than those that it starts on by itself.

use fastrand::Rng;

use super::{DrawnRow, optimum, program, programs};
use crate::solver::Switches;
use crate::solver::methods::PLUGINS;
use crate::solver::methods::fixed_charge::FixedCharge;
use crate::solver::program::{Program, RowKind};
use crate::solver::search::plugin::Replacement;
use crate::solver::search::{Context, Search};
use crate::stop::Stop;

/// Twelve switches that can each supply most of 14 rows. `has_own_rows` adds minimum sums, and
/// switches below switches.
fn location(random: &mut Rng, has_own_rows: bool) -> Program {
    let (mut cost, mut upper, mut rows) = (Vec::new(), Vec::new(), Vec::<DrawnRow>::new());
    let mut column = |price: i64, most: i64| {
        cost.push(price);
        upper.push(most);
        cost.len() - 1
    };
    let demands: Vec<i64> = (0..14).map(|_| random.i64(1..=2)).collect();
    let mut supplies = vec![Vec::new(); demands.len()];
    for _ in 0..12 {
        let (top, mut goods) = (column(random.i64(60..120), 1), Vec::new());
        for (supply, &demand) in supplies.iter_mut().zip(&demands) {
            let mut switch = top;
            if random.u8(..4) == 0 {
                continue;
            }
            if has_own_rows && random.u8(..8) == 0 {
                switch = column(random.i64(-9..9), 1);
                rows.push((vec![(top, -1), (switch, 1)], RowKind::Inequality, 0));
            }
            let (price, most) = (random.i64(1..60), random.i64(1..=demand));
            let bought = column(price, most);
            rows.push((vec![(switch, -most), (bought, 1)], RowKind::Inequality, 0));
            supply.push((bought, 1));
            goods.push((bought, -price));
        }
        if has_own_rows && random.bool() {
            goods.insert(0, (top, random.i64(50..200)));
            rows.push((goods, RowKind::Inequality, 0));
        }
    }
    rows.extend(
        supplies.into_iter().zip(demands).map(|(terms, rhs)| (terms, RowKind::Equality, rhs)),
    );
    program(cost, upper, rows)
}

/// Runs it to its end, and holds each bound against the optimum. Returns the number of runs.
fn assert_reaches(program: &Program, optimum: Option<i128>) -> usize {
    let mut context =
        Context::new(program.clone(), i128::MAX, PLUGINS, Switches::default(), &Stop::default());
    let (mut method, mut runs) = (FixedCharge::new(&context), 0);
    while let Ok(bound) = method.run(&mut context) {
        let best = context.incumbent.cost().map_or(i128::MAX, |best| best.0);
        assert!(bound.0.min(best) <= optimum.unwrap_or(i128::MAX), "{program:?}");
        runs += 1;
    }
    assert_eq!(context.incumbent.cost().map(|best| best.0), optimum, "{program:?}");
    runs
}

#[test]
fn it_reaches_what_the_tree_does() {
    let mut branched = 0;
    for seed in 0..160 {
        let program = location(&mut Rng::with_seed(seed), seed % 2 == 1);
        let mut tree =
            Search::new(program.clone(), i128::MAX, &[], Switches::default(), &Stop::default());
        tree.advance(u64::MAX);
        branched += usize::from(assert_reaches(&program, tree.best_cost()) > 6 && seed % 2 == 0);
    }
    assert!(branched > 10, "only {branched} needed branching");
}

/// At most `cap` of 200 cheap switches, which each supply 16 of 40 rows, and one that supplies all
/// dearly. Three cheap ones would do in fractions, but not as a whole. With `has_owners`, the cap
/// is on columns that the switches raise, as bands raise a seller's order.
fn capped(random: &mut Rng, cap: i64, has_owners: bool) -> Program {
    let (mut cost, mut rows, mut switches) = (Vec::new(), Vec::<DrawnRow>::new(), Vec::new());
    let mut supplies = vec![Vec::new(); 40];
    for (size, prices) in [(40, 300..400)].into_iter().chain(vec![(16, 20..60); 200]) {
        let switch = cost.len();
        switches.push((switch, 1));
        cost.push(50);
        for row in random.choose_multiple(0..supplies.len(), size) {
            rows.push((vec![(switch, -1), (cost.len(), 1)], RowKind::Inequality, 0));
            supplies[row].push((cost.len(), 1));
            cost.push(random.i64(prices.clone()));
        }
    }
    rows.extend(supplies.into_iter().map(|terms| (terms, RowKind::Equality, 1)));
    if has_owners {
        let mut owners = Vec::new();
        for pair in switches.chunks(2) {
            rows.push(([pair, &[(cost.len(), -1)]].concat(), RowKind::Equality, 0));
            owners.push((cost.len(), 1));
            cost.push(0);
        }
        switches = owners;
    }
    rows.push((switches, RowKind::Inequality, cap));
    program(cost.clone(), vec![1; cost.len()], rows)
}

#[test]
fn its_first_run_finds_a_solution_under_a_cap_on_the_switches() {
    for seed in 0..4 {
        let program = capped(&mut Rng::with_seed(seed), 3, seed >= 2);
        let mut context =
            Context::new(program, i128::MAX, PLUGINS, Switches::default(), &Stop::default());
        assert!(FixedCharge::new(&context).run(&mut context).is_ok());
        // The dear switch alone costs over 12,000.
        assert!(context.incumbent.cost().is_some_and(|best| best.0 < 7_000), "{seed}");
    }
}

#[test]
fn it_is_exact_on_programs_without_any_links() {
    for program in programs(300, 6, 3) {
        assert_reaches(&program, optimum(&program));
    }
}
