//! What the oracle checks by default, and where it gives up.

use shopilp::{CrossCheck, Instance, Options, Status};

use crate::support::case::{Case, CaseDiscount, CaseOffer, CasePlace, Shape, TINY};

fn cross_check(instance: &Instance) -> CrossCheck {
    let outcome = instance.solve(&Options::new()).unwrap();
    assert_eq!(outcome.status, Status::Optimal);
    outcome.cross_check
}

/// The most passes that LeetCode's limits allow: every offer fits ten times.
#[test]
fn the_hardest_contest_input_is_checked_with_and_without_extra_items() {
    let special = (0..100).map(|at| {
        let mut offer: Vec<i64> = (0..6).map(|product| (1 + at % 7) >> product & 1).collect();
        offer.push(9 * offer.iter().sum::<i64>() - at / 12);
        offer
    });
    let special: Vec<_> = special.collect();
    let mut instance = Instance::parse(&format!("{0:?} {special:?} {0:?}", [10; 6])).unwrap();
    for allows_extra in [false, true] {
        instance.set_allow_extra(allows_extra);
        assert_eq!(cross_check(&instance), CrossCheck::Agreed);
    }
}

#[test]
fn long_baskets_under_a_storewide_3_for_2_are_checked() {
    let shape = Shape {
        products: 20..=40,
        counts: 1..=4,
        prices: 100..=3000,
        offers: 0..=5,
        has_shop_features: true,
        ..TINY
    };
    for mut case in shape.cases(60) {
        let from = (0..case.products.len()).collect();
        let (max, percent_off, cheapest) = (Some(3), Some(100), Some(1));
        let place = CasePlace { from, min: 3, max, percent_off, cheapest, ..CasePlace::default() };
        case.offers.push(CaseOffer { choose: vec![place], ..CaseOffer::default() });
        // One `spend` is reached, and the other is too far off to be worth spending more for.
        for spend in [Some(500), Some(2 * case.regular_price())] {
            case.discounts.push(CaseDiscount { spend, amount_off: Some(99), ..Default::default() });
        }
        assert_eq!(cross_check(&case.instance()), CrossCheck::Agreed, "{case:?}");
    }
}

/// Each seller's rule and variable multiply the states, although there are only ten items.
#[test]
fn few_items_are_no_excuse_from_the_budget() {
    let listing = |at: usize| {
        let price = Some(10 + (at * at % 11) as i64);
        CaseOffer { items: vec![(at % 10, 1)], price, ..CaseOffer::default() }
    };
    let (products, offers) = (vec![(1, 99); 10], (0..100).map(listing).collect());
    let case = Case { products, offers, variables: vec![(0, 1, 4); 10], ..Case::default() };
    let mut instance = case.instance();
    for seller in 0..10 {
        let sold: Vec<_> = (0..10).map(|book| format!("items[o{}]", 10 * seller + book)).collect();
        instance.add_rule_text(&format!("{} <= 10 v{seller}", sold.join(" + "))).unwrap();
    }
    assert!(matches!(cross_check(&instance), CrossCheck::Skipped { .. }));
}
