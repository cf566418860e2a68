//! Seeded random instances: the ILP, the oracle, the plain model and brute force must agree.

use fastrand::Rng;
use shopilp::{CrossCheck, Instance, Options, OracleMode, Parcel, Plan, Source, Status};

use crate::support::brute_force::{best_scores, lowest_price};
use crate::support::case::{
    COUPONS, Case, CaseRule, CaseTerm, ORDERS, PROMOTIONS, SELLERS, Shape, TINY, with_alternatives,
    with_deals,
};
use crate::support::solve_checked;

const RULED: Shape = Shape { rules: 1..=3, may_allow_extra: true, offers: 1..=5, ..TINY };
const SHOPS: Shape = Shape {
    has_shop_features: true,
    products: 1..=3,
    counts: 0..=3,
    offers: 1..=4,
    rules: 0..=2,
    ..RULED
};

/// The model as formulated, left to microlp's own branch and bound.
fn plain_price(instance: &Instance) -> Option<i64> {
    instance.solve_with_microlp(&Options::new().oracle(OracleMode::Off)).unwrap().price()
}

fn assert_adds_up(plan: &Plan) {
    let fees: i64 = plan.variables.iter().map(|variable| variable.paid).sum();
    let off: i64 = plan.discounts.iter().map(|taken| taken.amount).sum();
    let parts =
        plan.offers.iter().map(|part| part.paid).chain(plan.singles.iter().map(|part| part.paid));
    assert_eq!(parts.sum::<i64>(), plan.subtotal, "{plan:?}");
    let parcels: i64 = plan.parcels.iter().map(Parcel::paid).sum();
    assert_eq!(plan.subtotal - off + parcels + fees, plan.price, "{plan:?}");
    assert_eq!(plan.lines.iter().map(|line| line.paid).sum::<i64>() + fees, plan.price, "{plan:?}");
    assert!(plan.lines.iter().all(|line| line.paid >= 0), "{plan:?}");
}

/// Returns how many cases an offer made cheaper, and how many had no plan.
fn agree_with_brute_force(cases: impl Iterator<Item = Case>) -> (usize, usize) {
    let (mut cheaper, mut infeasible) = (0, 0);
    for case in cases {
        let (expected, fillers) =
            best_scores(&case).first().map(|best| (best.price, best.fillers)).unzip();
        let instance = case.instance();
        let outcome = instance.solve(&Options::new()).unwrap();
        assert_eq!(outcome.cross_check, CrossCheck::Agreed, "{case:?}");
        assert_eq!((outcome.price(), outcome.bound), (expected, expected), "{case:?}");
        assert_eq!(outcome.status, expected.map_or(Status::Infeasible, |_| Status::Optimal));
        assert_eq!(plain_price(&instance), expected, "{case:?}");
        if let Some(plan) = &outcome.plan {
            assert_adds_up(plan);
            assert_eq!(
                Some(plan.fillers.iter().map(|filler| filler.count as i64).sum()),
                fillers,
                "{case:?}"
            );
            let mut json = Vec::new();
            outcome.write_json(&mut json).unwrap();
            let saved = Source::read("saved.json", &json[..]).unwrap();
            let checked = instance.check(&saved, &Options::new().oracle(OracleMode::Off));
            assert_eq!(checked.map(|outcome| outcome.price()), Ok(expected), "{case:?}");
        }
        cheaper += usize::from(expected.is_some_and(|price| price < case.regular_price()));
        infeasible += usize::from(expected.is_none());
    }
    (cheaper, infeasible)
}

#[test]
fn plain_offers_agree_with_brute_force() {
    let (cheaper, infeasible) = agree_with_brute_force(TINY.cases(1500));
    assert!(cheaper > 600 && infeasible == 0, "{cheaper} cheaper, {infeasible} infeasible");
}

#[test]
fn rules_and_extra_items_agree_with_brute_force() {
    let (cheaper, infeasible) = agree_with_brute_force(RULED.cases(2500));
    assert!(cheaper > 300 && infeasible > 300, "{cheaper} cheaper, {infeasible} infeasible");
}

#[test]
fn choose_limit_and_percent_off_agree_with_brute_force() {
    let (cheaper, infeasible) = agree_with_brute_force(SHOPS.cases(2500));
    assert!(cheaper > 500 && infeasible > 300, "{cheaper} cheaper, {infeasible} infeasible");
}

#[test]
fn promotions_and_variables_agree_with_brute_force() {
    let (cheaper, infeasible) = agree_with_brute_force(PROMOTIONS.cases(3000));
    assert!(cheaper > 1000 && infeasible > 300, "{cheaper} cheaper, {infeasible} infeasible");
}

#[test]
fn promotions_with_extra_items_agree_with_brute_force() {
    let shape =
        Shape { products: 1..=2, counts: 0..=2, prices: 6..=25, offers: 1..=2, ..PROMOTIONS };
    let cases = shape.cases(1500).map(|case| Case { allows_extra: true, ..case });
    let (cheaper, infeasible) = agree_with_brute_force(cases);
    assert!(cheaper > 400 && infeasible > 100, "{cheaper} cheaper, {infeasible} infeasible");
}

#[test]
fn sellers_and_fillers_agree_with_brute_force() {
    let (cheaper, infeasible) = agree_with_brute_force(SELLERS.cases(2500));
    assert!(cheaper > 400 && infeasible > 300, "{cheaper} cheaper, {infeasible} infeasible");
    let plans = SELLERS.cases(500).filter_map(|case| solve_checked(&case.instance()).plan);
    let plans: Vec<Plan> = plans.collect();
    assert!(plans.iter().filter(|plan| !plan.fillers.is_empty()).count() > 20);
    assert!(plans.iter().filter(|plan| plan.parcels.len() > 1).count() > 10);
}

#[test]
fn sellers_and_fillers_with_extra_items_agree_with_brute_force() {
    let shape =
        Shape { prices: 8..=25, offers: 1..=2, sellers: Some(0..=1), counts: 0..=1, ..SELLERS };
    let cases = shape.cases(1500).map(|case| Case { allows_extra: true, ..case });
    let (cheaper, infeasible) = agree_with_brute_force(cases);
    assert!(cheaper > 200 && infeasible > 100, "{cheaper} cheaper, {infeasible} infeasible");
}

#[test]
fn steps_multiples_lots_and_partial_plans_agree_with_brute_force() {
    let wider =
        Shape { products: 1..=2, counts: 0..=1, sellers: Some(1..=3), has_coupons: true, ..ORDERS };
    let extra = Shape { prices: 8..=25, counts: 0..=2, sellers: Some(1..=1), ..ORDERS };
    let extra = extra.cases(300).map(|case| Case { allows_extra: true, ..case });
    let (cheaper, infeasible) =
        agree_with_brute_force(ORDERS.cases(3000).chain(wider.cases(500)).chain(extra));
    assert!(cheaper > 400 && infeasible > 300, "{cheaper} cheaper, {infeasible} infeasible");
    let plans = ORDERS.cases(1500).filter_map(|case| solve_checked(&case.instance()).plan);
    let partial = plans.filter(|plan| !plan.missing.is_empty()).count();
    assert!(partial > 20, "{partial} partial plans");
}

#[test]
fn scopes_and_conditions_agree_with_brute_force() {
    let (cheaper, infeasible) = agree_with_brute_force(COUPONS.cases(3000));
    assert!(cheaper > 1000 && infeasible > 150, "{cheaper} cheaper, {infeasible} infeasible");
}

#[test]
fn scopes_over_products_at_one_price_agree_with_brute_force() {
    let (cheaper, _) =
        agree_with_brute_force(Shape { prices: 20..=21, products: 2..=3, ..COUPONS }.cases(600));
    assert!(cheaper > 100, "{cheaper}");
}

#[test]
fn scopes_and_conditions_with_extra_items_agree_with_brute_force() {
    let shape = Shape { counts: 0..=1, prices: 8..=25, offers: 1..=2, ..COUPONS };
    let cases = shape.cases(1500).map(|case| Case { allows_extra: true, ..case });
    let (cheaper, infeasible) = agree_with_brute_force(cases);
    assert!(cheaper > 400 && infeasible > 100, "{cheaper} cheaper, {infeasible} infeasible");
}

#[test]
fn scopes_and_conditions_with_sellers_and_fillers_agree_with_brute_force() {
    let shape = Shape { has_coupons: true, sellers: Some(0..=2), ..SELLERS };
    let extra = Shape { prices: 8..=25, sellers: Some(0..=1), counts: 0..=1, ..shape.clone() };
    let extra = extra.cases(500).map(|case| Case { allows_extra: true, ..case });
    let (cheaper, infeasible) = agree_with_brute_force(shape.cases(1500).chain(extra));
    assert!(cheaper > 400 && infeasible > 200, "{cheaper} cheaper, {infeasible} infeasible");
}

#[test]
fn surcharges_agree_with_brute_force() {
    let extra = Shape { products: 1..=2, counts: 0..=2, prices: 8..=25, offers: 1..=2, ..COUPONS };
    let extra = extra.cases(400).map(|case| Case { allows_extra: true, ..case });
    let cases = SHOPS.cases(600).chain(PROMOTIONS.cases(800)).chain(COUPONS.cases(600));
    let cases = cases.chain(extra).zip(0..).map(|(case, seed)| case.with_surcharges(seed));
    let (cheaper, _) = agree_with_brute_force(cases);
    assert!(cheaper > 600, "{cheaper} cheaper");
}

#[test]
fn sellers_offers_and_discounts_agree_with_brute_force() {
    let (_, infeasible) = agree_with_brute_force(with_deals(700));
    assert!(infeasible < 1200, "{infeasible} infeasible");
    let plans = with_deals(200).filter_map(|case| solve_checked(&case.instance()).plan);
    let parcels = Vec::from_iter(plans.flat_map(|plan| plan.parcels));
    assert!(parcels.iter().filter(|parcel| !parcel.offers.is_empty()).count() > 100);
    assert!(parcels.iter().filter(|parcel| parcel.discounts.len() > 1).count() > 20);
}

#[test]
fn alternatives_agree_with_brute_force() {
    let (_, infeasible) = agree_with_brute_force(with_alternatives(500));
    assert!(infeasible < 600, "{infeasible} infeasible");
    let plans = with_alternatives(150).filter_map(|case| solve_checked(&case.instance()).plan);
    let mixed =
        plans.filter(|plan| plan.lines.iter().filter(|line| line.want.is_some()).count() > 1);
    assert!(mixed.count() > 30);
}

#[test]
fn the_oracle_runs_on_any_ten_items() {
    let one_of_each =
        Shape { products: 10..=10, counts: 1..=1, prices: 50..=999, offers: 6..=10, ..PROMOTIONS };
    let alike = Shape { products: 2..=2, counts: 5..=5, ..one_of_each.clone() };
    let bundles =
        Shape { has_promotions: false, offers: 60..=60, rules: 0..=0, ..one_of_each.clone() };
    // A floor on the cost makes the tables keep every total.
    let with_a_floor = bundles.cases(3).map(|mut case| {
        let (terms, constant) = (vec![(1, CaseTerm::Cost)], case.regular_price() * 8 / 10);
        case.rules.push(CaseRule { terms, relation: ">=", constant });
        case
    });
    for case in one_of_each.cases(60).chain(alike.cases(60)).chain(with_a_floor) {
        let outcome = case.instance().solve(&Options::new()).unwrap();
        assert_eq!(outcome.cross_check, CrossCheck::Agreed, "{case:?}");
    }
}

#[test]
fn huge_prices_with_tiny_differences_are_exact_without_the_oracle() {
    let prices = 10_i64.pow(12)..=10_i64.pow(13);
    let shape = Shape {
        prices,
        counts: 2..=7,
        offers: 3..=6,
        offer_percent: 80..=80,
        rules: 0..=1,
        ..TINY
    };
    for case in shape.cases(300) {
        let outcome = case.instance().solve(&Options::new().oracle(OracleMode::Off)).unwrap();
        let expected = lowest_price(&case);
        assert_eq!((outcome.price(), outcome.bound), (expected, expected), "{case:?}");
    }
}

#[test]
fn larger_baskets_agree_with_the_oracle() {
    let base = Shape {
        prices: 20..=999,
        offer_percent: 65..=95,
        may_allow_extra: true,
        most_of_each: 3,
        ..TINY
    };
    let shapes = [
        Shape { products: 5..=5, counts: 5..=5, offers: 99..=99, ..base.clone() },
        Shape { products: 9..=9, counts: 1..=4, offers: 40..=40, ..base.clone() },
        Shape {
            products: 3..=3,
            counts: 40..=90,
            offers: 15..=15,
            most_of_each: 6,
            ..base.clone()
        },
        Shape {
            products: 2..=2,
            counts: 300..=600,
            offers: 8..=8,
            offer_percent: 80..=80,
            most_of_each: 9,
            ..base.clone()
        },
        Shape { products: 4..=4, counts: 2..=6, offers: 14..=14, has_shop_features: true, ..base },
    ];
    for case in shapes.into_iter().flat_map(|shape| shape.cases(25)) {
        assert_eq!(solve_checked(&case.instance()).status, Status::Optimal);
    }
}

#[test]
fn the_strengthened_path_matches_the_plain_model_under_rules() {
    let shape = Shape { products: 6..=8, counts: 1..=5, prices: 5..=60, offers: 12..=20, ..SHOPS };
    for case in shape.cases(120) {
        let instance = case.instance();
        assert_eq!(
            instance.solve(&Options::new()).unwrap().price(),
            plain_price(&instance),
            "{case:?}"
        );
    }
}

#[test]
fn shuffling_offers_and_products_keeps_the_price() {
    let mut random = Rng::with_seed(7);
    for case in (Shape { products: 3..=8, offers: 5..=30, counts: 1..=6, ..TINY }).cases(150) {
        let mut order: Vec<usize> = (0..case.products.len()).collect();
        random.shuffle(&mut order);
        let mut shuffled = case.clone();
        random.shuffle(&mut shuffled.offers);
        order
            .iter()
            .zip(&case.products)
            .for_each(|(&to, &product)| shuffled.products[to] = product);
        shuffled
            .offers
            .iter_mut()
            .flat_map(|offer| &mut offer.items)
            .for_each(|item| item.0 = order[item.0]);
        let price = |case: &Case| case.instance().solve(&Options::new()).unwrap().price();
        assert_eq!(price(&shuffled), price(&case), "{case:?}");
    }
}

#[test]
fn adding_a_rule_never_lowers_the_price() {
    let price = |case: &Case| solve_checked(&case.instance()).price().unwrap_or(i64::MAX);
    for mut case in RULED.cases(500) {
        let with_the_rule = price(&case);
        case.rules.pop();
        assert!(price(&case) <= with_the_rule, "{case:?}");
    }
}

#[test]
fn every_conflict_is_infeasible_and_minimal() {
    let mut of_several_rules = 0;
    let plain = Shape { rules: 3..=6, counts: 2..=4, ..RULED };
    for case in plain.cases(500).chain(Shape { rules: 3..=5, ..PROMOTIONS }.cases(200)) {
        let Some(conflict) = solve_checked(&case.instance()).conflict else { continue };
        let rules = conflict.rules.iter().filter(|rule| !rule.text.starts_with("var "));
        let numbers = rules.map(|rule| rule.name[1..].parse::<usize>().unwrap());
        let clash =
            Case { rules: numbers.map(|at| case.rules[at].clone()).collect(), ..case.clone() };
        assert!(conflict.is_minimal && lowest_price(&clash).is_none(), "{case:?}");
        for dropped in 0..clash.rules.len() {
            let mut rest = clash.clone();
            rest.rules.remove(dropped);
            assert!(lowest_price(&rest).is_some(), "{case:?}");
        }
        of_several_rules += usize::from(clash.rules.len() > 1);
    }
    assert!(of_several_rules > 30, "only {of_several_rules} conflicts of several rules");
}

#[test]
fn ties_resolve_alike_on_any_number_of_threads() {
    let ties =
        Shape { prices: 10..=10, offer_percent: 80..=80, counts: 1..=5, most_of_each: 3, ..TINY };
    let scattered = Shape { products: 600..=600, offers: 300..=300, ..ties.clone() };
    let connected = Shape { products: 30..=30, offers: 150..=150, ..ties };
    for case in scattered.cases(3).chain(connected.cases(3)) {
        let solve = |threads| case.instance().solve(&Options::new().threads(threads)).unwrap();
        let alone = solve(1);
        assert_eq!(alone.status, Status::Optimal);
        assert!([2, 5].into_iter().all(|threads| solve(threads) == alone));
    }
}
