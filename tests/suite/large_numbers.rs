//! Counts and totals at which floats alone call dearer plans optimal.

use std::collections::BTreeSet;
use std::time::Duration;

use shopilp::{Format, Instance, Options, Reader, SolveError, Source};

use crate::support::case::{Case, CaseOffer, Shape, TINY};
use crate::support::{proven_price, solve_checked};

/// With one product, some optimum takes the best offer for all but a few hundred items. So adding
/// whole lots of that offer to a small basket adds exactly their price.
#[test]
fn a_billion_items_cost_the_small_optimum_plus_lots_of_the_best_offer() {
    let shape = Shape {
        products: 1..=1,
        counts: 400..=500,
        prices: 500_000..=999_999,
        offers: 3..=8,
        offer_percent: 80..=80,
        most_of_each: 13,
        ..TINY
    };
    for case in shape.cases(100) {
        let rate = |a: &&CaseOffer, b: &&CaseOffer| {
            (a.price.unwrap() * b.items[0].1).cmp(&(b.price.unwrap() * a.items[0].1))
        };
        let best = case.offers.iter().min_by(rate).unwrap();
        let (lot, (count, price)) = (best.items[0].1, case.products[0]);
        let lots = 999_000_000 / lot;
        let large = Case { products: vec![(count + lots * lot, price)], ..case.clone() };
        let small_price = solve_checked(&case.instance()).price().unwrap();
        assert_eq!(
            proven_price(&large.instance()),
            small_price + lots * best.price.unwrap(),
            "{case:?}"
        );
    }
}

#[test]
fn flat_discounts_on_huge_counts_are_proven_whatever_the_order() {
    let shape = Shape {
        products: 2..=4,
        counts: 10_000_000..=1_000_000_000,
        prices: 1000..=200_000,
        offers: 4..=12,
        offer_percent: 80..=80,
        most_of_each: 7,
        ..TINY
    };
    for mut case in shape.cases(100) {
        let price = proven_price(&case.instance());
        case.offers.reverse();
        assert_eq!(proven_price(&case.instance()), price, "{case:?}");
    }
}

/// Flat faces along which plain branching walks a unit at a time. SCIP proves the same prices.
#[test]
fn degenerate_flat_faces_are_proven() {
    for (text, price) in [
        (
            "4 938 895852 509 500 263372 593 767 981032 654 170 726737 396 12 4 500 6 767 7 \
             170 1 938 1 7233 1 767 2 1046 3 938 6 170 2 500 4 4974 1 500 2 949 4 500 4 938 3 \
             767 7 170 1 7098 1 170 3 950 3 170 3 938 7 767 6 6940 3 500 6 767 5 938 5 7498 3 \
             767 5 170 3 500 2 4515 2 767 7 938 7 6513 3 767 7 500 2 938 3 5833 2 938 2 500 3 \
             2238",
            1_233_053_422,
        ),
        (
            "4 559 708798 258 189 809228 52 448 615244 642 359 759755 941 12 4 448 2 359 7 \
             189 7 559 2 7001 2 359 2 189 7 1797 2 559 4 359 3 3084 4 359 3 189 5 559 4 448 7 \
             6887 2 359 6 448 6 7598 1 559 5 1032 2 359 3 559 5 3290 4 359 5 189 1 559 4 448 \
             6 7713 2 448 7 359 5 7359 3 189 6 559 2 448 2 1690 1 448 6 3082 2 189 3 559 1 \
             331",
            1_067_778_443,
        ),
        (
            "4 471 560468 734 275 99581 319 149 188674 474 26 340627 435 12 1 471 7 4110 3 26 \
             2 275 7 471 7 6593 3 26 5 275 3 149 7 5160 2 149 7 471 2 3829 4 149 1 275 7 26 7 \
             471 1 5189 1 471 6 3523 2 471 7 275 2 4621 2 149 7 471 1 3242 3 149 6 275 1 26 1 \
             2878 1 275 3 766 2 26 4 275 2 1902 2 149 4 275 1 1772",
            556_867_589,
        ),
    ] {
        let instance =
            Reader::new().format(Format::Poj).instance(&Source::new("in", text)).unwrap();
        assert_eq!(proven_price(&instance), price);
    }
}

#[test]
fn used_is_exact_for_an_offer_that_fits_300_million_times() {
    // 900 million items at 10. Offer 1 is 3 for 20, and offer 2 is 2 for 19.
    let price = |rule: &str| {
        let mut instance = Instance::parse("1\n7 900000000 10\n2\n1 7 3 20\n1 7 2 19\n").unwrap();
        instance.add_rule_text(rule).unwrap();
        proven_price(&instance)
    };
    assert_eq!(price("used[1] = 1"), 6_000_000_000);
    assert_eq!(price("used[1] = 0"), 8_550_000_000);
    assert_eq!(price("used[2] = 1"), 6_000_000_009);
    assert_eq!(price("used[1] <= used[2]"), 6_000_000_009);
    assert_eq!(price("used[1] + used[2] <= 1\noffer[2] >= 1"), 8_550_000_000);
    assert_eq!(price("offer[1] <= 100\n1000 used[1] <= single[7]"), 8_549_999_650);
}

#[test]
fn a_total_of_exactly_the_limit_is_priced() {
    let instance = Instance::parse("1\n7 1000000000 1000000\n1\n1 7 7 6999999\n").unwrap();
    assert_eq!(proven_price(&instance), 10_i64.pow(15) - 142_857_142);
}

#[test]
fn a_forced_total_beyond_64_bits_is_an_error() {
    let mut instance = Instance::parse("1\n7 1000000000 1\n1\n1 7 1 1000000000000000\n").unwrap();
    instance.add_rule_text("single[7] = 0").unwrap();
    assert_eq!(instance.solve(&Options::new()), Err(SolveError::Overflow));
}

/// The largest count that packs of `a` and `b` can't make up is `ab - a - b`.
#[test]
fn large_packs_of_one_product_are_proven() {
    let (a, b) = (20_011_i64, 30_013);
    for (count, singles) in [(a * b - a - b, 1), (a * b - a - b + 1, 0)] {
        let packs = [a, b, a + b, 3 * a + b, 2 * a + 5 * b].map(|size| format!("1 7 {size} 0\n"));
        let instance = Instance::parse(&format!("1\n7 {count} 1\n5\n{}", packs.concat())).unwrap();
        assert_eq!(proven_price(&instance), singles);
    }
}

/// An equality leaves few of the points near the relaxation's. Reordering the offers changes every
/// choice that the search makes, and must not change the price.
#[test]
fn an_equality_rule_on_huge_counts_is_proven() {
    let shape = Shape {
        products: 2..=3,
        counts: 500_000..=90_000_000,
        prices: 5..=50_000,
        offers: 12..=12,
        offer_percent: 60..=95,
        most_of_each: 20,
        ..TINY
    };
    for mut case in shape.cases(30) {
        let price = |case: &Case, [a, b, c]: [usize; 3]| {
            let mut instance = case.instance();
            instance
                .add_rule_text(&format!("5 offer[o{a}] - 5 offer[o{b}] - 2 offer[o{c}] = 2"))
                .unwrap();
            proven_price(&instance)
        };
        let forwards = price(&case, [0, 1, 2]);
        case.offers.reverse();
        assert_eq!(price(&case, [11, 10, 9]), forwards, "{case:?}");
    }
}

#[test]
fn a_limited_pack_that_would_fill_the_basket_is_priced() {
    let shop = "decimals = 0
        products = { screw = 10 }
        basket = { screw = 9000 }
        offers = [
            { items = { screw = 3000 }, price = 21000, limit = 1 },
            { items = { screw = 701 }, price = 5600 },
            { items = { screw = 450 }, price = 3700 },
        ]";
    assert_eq!(solve_checked(&Instance::parse(shop).unwrap()).price(), Some(69530));
}

/// Packs, places and discounts with counts of every size from ten to 10^8, which reach the
/// knapsack methods, the group relaxation and each of the oracle's methods. Not all are proven in
/// the time, but none may fail, and a stop's bound must hold for the price of any other run.
#[test]
fn numbers_of_every_size_give_a_plan_and_a_bound() {
    let options = Options::new().threads(1).time_limit(Some(Duration::from_millis(30)));
    let mut phases = BTreeSet::new();
    for (digits, most_of_each) in (1..=8).flat_map(|digits| [(digits, 7), (digits, 4000)]) {
        let most = 10_i64.pow(digits);
        let packs = Shape {
            products: 1..=3,
            counts: most / 10..=most,
            prices: 5..=100_000,
            offers: 2..=6,
            most_of_each: most_of_each.min(most / 3),
            has_shop_features: true,
            may_allow_extra: true,
            ..TINY
        };
        let one_product = Shape { products: 1..=1, ..packs.clone() };
        let promotions =
            Shape { has_promotions: true, rules: 0..=1, may_allow_extra: false, ..packs.clone() };
        for case in packs.cases(12).chain(one_product.cases(40)).chain(promotions.cases(6)) {
            let solve = |case: &Case| {
                let solved = case.instance().solve(&options.clone().record_phases(true));
                solved.unwrap_or_else(|error| panic!("{error}: {case:?}"))
            };
            let mut reversed = case.clone();
            if case.rules.is_empty() {
                reversed.offers.reverse();
            }
            let (first, second) = (solve(&case), solve(&reversed));
            if let Some(price) = first.price() {
                assert!(second.bound.is_some_and(|bound| bound <= price), "{case:?}");
            }
            phases.extend(first.phases.iter().map(|phase| phase.name));
        }
    }
    assert!(phases.is_superset(&["knapsack", "group", "branching"].into()), "{phases:?}");
}
