//! Enumeration, the group relaxation and the knapsack methods.

use fastrand::Rng;

use super::{optimum, program, programs, relaxed};
use crate::solver::lp::Relaxation;
use crate::solver::methods::gap_closer::Findings;
use crate::solver::methods::{enumeration, group, knapsack};
use crate::solver::program::{Program, RowKind};
use crate::stop::Stop;

/// Checks findings against the truth. True if they settle the program.
fn is_settled_by(found: &Findings, program: &Program) -> bool {
    // Any bound holds where there is no solution.
    let Some(optimum) = optimum(program) else { return found.bound > program.dearest() };
    assert!(found.bound <= optimum, "{} is above {optimum} in {program:?}", found.bound);
    found.bound == optimum
}

#[test]
fn enumeration_never_overstates_its_bound() {
    let (mut settled, mut unsettled) = ([0; 2], [0; 2]);
    for mut program in programs(300, 7, 4).chain(programs(1500, 8, 2)) {
        let kind = usize::from(program.has_equality());
        // The last variable is then often a counter.
        if program.has_equality() {
            *program.cost.last_mut().unwrap() = 0;
        }
        let Ok((dual_bound, lp)) = relaxed(&program) else { continue };
        let relaxation = Relaxation::new(dual_bound, &lp);
        let targets = [program.dearest(), optimum(&program).unwrap_or(program.dearest())];
        for (width, sweeps, target) in [(1, 0, 0), (2, 4, 0), (1000, 0, 1), (1000, 4, 0)] {
            let (effort, stop) = (enumeration::Effort { width, sweeps }, Stop::default());
            let found = enumeration::run(&program, &relaxation, targets[target], effort, &stop);
            let found = found.unwrap();
            assert!(found.values.iter().all(|values| program.accepts(values)));
            if is_settled_by(&found, &program) {
                settled[kind] += 1;
            } else {
                unsettled[kind] += 1;
            }
        }
    }
    assert!(settled.iter().all(|&count| count > 500), "{settled:?}");
    assert!(unsettled.iter().all(|&count| count > 10), "{unsettled:?}");
}

#[test]
fn the_group_relaxation_never_overstates_its_bound() {
    let mut lifted = 0;
    for program in programs(200, 3, 40) {
        let Ok((dual_bound, lp)) = relaxed(&program) else { continue };
        let (relaxed_bound, relaxation) =
            (dual_bound.whole_bound(), Relaxation::new(dual_bound, &lp));
        let found =
            group::run(&program, &relaxation, program.dearest(), 0, &Stop::default()).unwrap();
        lifted += u32::from(is_settled_by(&found, &program) && found.bound > relaxed_bound);
    }
    assert!(lifted > 50, "only {lifted} settled by the group");
}

#[test]
fn the_knapsack_methods_settle_packing_and_covering_with_and_without_limits() {
    for mut random in (0..1200).map(Rng::with_seed) {
        let (goal, sign, has_limits) =
            (random.i64(20..70), [1, -1][random.usize(..2)], random.bool());
        let weights: Vec<i64> = (0..4).map(|_| random.i64(7..20)).collect();
        let cost = weights.iter().map(|weight| -sign * (10 * weight + random.i64(0..9))).collect();
        let most = |weight: &i64| {
            if has_limits {
                random.i64(1..5)
            } else {
                (goal + i64::from(sign < 0) * (weight - 1)) / weight
            }
        };
        let upper = weights.iter().map(most).collect();
        let is_exact = !has_limits && random.u8(..4) == 0;
        let kind = if is_exact { RowKind::Equality } else { RowKind::Inequality };
        let terms = weights.iter().map(|weight| sign * weight).enumerate().collect();
        let program = program(cost, upper, [(terms, kind, sign * goal)]);

        assert!(knapsack::applies(&program));
        let found = knapsack::run(&program, program.dearest(), 0, &Stop::default()).unwrap();
        let values = found.values.as_ref().inspect(|values| assert!(program.accepts(values)));
        assert_eq!(values.map(|values| program.cost_of(values)), optimum(&program), "{program:?}");
        assert!(is_settled_by(&found, &program), "{program:?}");
    }
}
