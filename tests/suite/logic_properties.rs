//! Seeded random formulas, goals and lists of plans: the ILP, the oracle, the exported model and
//! brute force must agree.

use shopilp::{CrossCheck, Options, OracleMode, Outcome, Plan, Status};

use crate::support::brute_force::{Score, best_scores};
use crate::support::case::data::UNIT;
use crate::support::case::{
    COUPONS, Case, ORDERS, PROMOTIONS, SELLERS, Shape, TINY, with_alternatives, with_deals,
};

/// `count` cases of each of several shapes, with up to so many formulas and goals.
pub fn cases(count: u64, most_formulas: usize, most_goals: usize) -> impl Iterator<Item = Case> {
    let bundles = Shape { offers: 1..=4, counts: 1..=4, may_allow_extra: true, ..TINY };
    let shops =
        Shape { has_shop_features: true, products: 1..=3, counts: 1..=3, ..bundles.clone() };
    let extra = Shape {
        products: 1..=2,
        counts: 0..=1,
        prices: 8..=25,
        offers: 1..=2,
        may_allow_extra: true,
        ..SELLERS
    };
    let shapes = [bundles, shops, PROMOTIONS, COUPONS, SELLERS, extra, ORDERS];
    let drawn =
        shapes.into_iter().flat_map(move |shape| Shape { rules: 0..=0, ..shape }.cases(count));
    let with_deals = with_deals(count / 8)
        .chain(with_alternatives(count / 8))
        .map(|case| Case { rules: Vec::new(), ..case });
    drawn.chain(with_deals).zip(0..).map(move |(case, seed)| {
        let up_to = |most: usize| if most == 0 { 0 } else { 1 + seed as usize % most };
        case.with_logic(up_to(most_formulas), up_to(most_goals), seed)
    })
}

/// The same shapes with rules over their data, a goal on those, or both.
pub fn data_cases(count: u64) -> impl Iterator<Item = Case> {
    cases(count, 0, 0).zip(0..).map(|(case, seed)| {
        case.with_data([1, 0, 1, 2][seed % 4], seed % 4 == 1 || seed % 8 == 2, seed as u64)
    })
}

pub fn score(case: &Case, plan: &Plan) -> Score {
    let losses = case
        .goals
        .iter()
        .zip(&plan.goals)
        .map(|(goal, reached)| if goal.is_maximized { -reached.value } else { reached.value });
    let last = case.data_goal.iter().zip(plan.goals.last()).map(|((is_maximized, _), reached)| {
        reached.value * (UNIT / 10_i64.pow(reached.decimals)) * if *is_maximized { -1 } else { 1 }
    });
    let losses = losses.chain(last);
    let fillers = plan.fillers.iter().map(|filler| filler.count as i64).sum();
    let missing = plan.missing.iter().map(|missing| missing.count as i64).sum();
    Score { missing, losses: losses.collect(), price: plan.price, fillers }
}

/// Without the fillers, which only break ties in a solve.
fn ranking(case: &Case, outcome: &Outcome) -> Option<Score> {
    outcome.plan.as_ref().map(|plan| without_fillers(score(case, plan)))
}

fn without_fillers(score: Score) -> Score {
    Score { fillers: 0, ..score }
}

/// Returns in how many cases the formulas and goals changed the price, and how many had no plan.
fn agree_with_brute_force(cases: impl Iterator<Item = Case>) -> (usize, usize) {
    let (mut changed, mut infeasible, mut skipped) = (0, 0, 0);
    let unchecked = Options::new().oracle(OracleMode::Off);
    for case in cases {
        let (instance, best) = (case.instance(), best_scores(&case).into_iter().next());
        let outcome = instance
            .solve(&Options::new())
            .unwrap_or_else(|error| panic!("{error}\n{}", case.to_toml()));
        skipped += usize::from(outcome.cross_check != CrossCheck::Agreed);
        assert_eq!(
            outcome.plan.as_ref().map(|plan| score(&case, plan)),
            best,
            "{}",
            case.to_toml()
        );
        assert_eq!(outcome.status, best.as_ref().map_or(Status::Infeasible, |_| Status::Optimal));
        let exported = instance.solve_with_microlp(&unchecked).unwrap();
        assert_eq!(ranking(&case, &exported), ranking(&case, &outcome), "{}", case.to_toml());
        let plain = Case {
            formulas: Vec::new(),
            goals: Vec::new(),
            data_rules: Vec::new(),
            data_goal: None,
            ..case
        }
        .instance();
        changed += usize::from(
            best.is_some() && outcome.price() != plain.solve(&unchecked).unwrap().price(),
        );
        infeasible += usize::from(best.is_none());
    }
    assert!(skipped < 10, "the oracle skipped {skipped}");
    (changed, infeasible)
}

#[test]
fn formulas_agree_with_brute_force() {
    let (changed, infeasible) = agree_with_brute_force(cases(700, 3, 0));
    assert!(changed > 400 && infeasible > 400, "{changed} changed, {infeasible} infeasible");
}

#[test]
fn goals_agree_with_brute_force() {
    let (changed, _) = agree_with_brute_force(cases(400, 0, 3).chain(cases(150, 1, 2)));
    assert!(changed > 500, "{changed} changed");
}

#[test]
fn rules_over_data_agree_with_brute_force() {
    let (changed, infeasible) = agree_with_brute_force(data_cases(800));
    assert!(changed > 400 && infeasible > 400, "{changed} changed, {infeasible} infeasible");
}

#[test]
fn lists_of_plans_agree_with_brute_force() {
    const PLANS: usize = 5;
    let mut full_lists = 0;
    for case in cases(80, 0, 0).chain(cases(40, 1, 0)).chain(cases(40, 0, 2)) {
        let outcomes = case.instance().best_plans(PLANS, &Options::new());
        let outcomes = outcomes.unwrap_or_else(|error| panic!("{error}\n{}", case.to_toml()));
        let found: Vec<_> = outcomes.iter().filter_map(|outcome| ranking(&case, outcome)).collect();
        let expected = best_scores(&case).into_iter().take(PLANS).map(without_fillers);
        assert_eq!(found, Vec::from_iter(expected), "{}", case.to_toml());
        assert!(
            outcomes.iter().all(|outcome| outcome.status == Status::Optimal) || found.is_empty()
        );
        assert!(
            (1..outcomes.len())
                .all(|at| outcomes[..at].iter().all(|earlier| earlier.plan != outcomes[at].plan))
        );
        full_lists += usize::from(found.len() == PLANS);
    }
    assert!(full_lists > 150, "{full_lists}");
}

#[test]
fn certificates_prove_the_first_goal() {
    let options = Options::new().threads(1);
    for case in cases(100, 2, 0).chain(cases(100, 1, 2)).chain(data_cases(100)) {
        let instance = case.instance();
        let (_, text) = instance
            .certify(&options)
            .unwrap_or_else(|error| panic!("{error}\n{}", case.to_toml()));
        let checked =
            instance.check_certificate("proof", text.unwrap().as_bytes(), &options).unwrap();
        let best = best_scores(&case).into_iter().next().map(without_fillers);
        assert_eq!(ranking(&case, &checked), best, "{}", case.to_toml());
        assert_eq!(checked.status, best.map_or(Status::Infeasible, |_| Status::Optimal));
    }
}
