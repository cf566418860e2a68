//! Counts and totals at which floats alone call dearer plans optimal.

use shopilp::{Instance, Options, OracleMode, SolveError, Status};

use crate::support::case::{Case, CaseOffer, Shape, TINY};
use crate::support::solve_checked;

fn proven_price(instance: &Instance) -> i64 {
    let outcome = instance.solve(&Options::new().oracle(OracleMode::Off)).unwrap();
    assert_eq!(outcome.status, Status::Optimal);
    outcome.price().unwrap()
}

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
            (a.price * b.items[0].1).cmp(&(b.price * a.items[0].1))
        };
        let best = case.offers.iter().min_by(rate).unwrap();
        let (lot, (count, price)) = (best.items[0].1, case.products[0]);
        let lots = 999_000_000 / lot;
        let large = Case { products: vec![(count + lots * lot, price)], ..case.clone() };
        let small_price = solve_checked(&case.instance()).price().unwrap();
        assert_eq!(proven_price(&large.instance()), small_price + lots * best.price, "{case:?}");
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
