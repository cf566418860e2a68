//! Rules that forbid must make a solve easier.

use shopilp::{Instance, Options, OracleMode, Outcome, Status};

use crate::support::case::{Case, CaseDiscount, hard_case};

/// Its plans' subtotal can be brought down by 50 coupons in more ways than a search can try.
fn with_coupons(rules: &str) -> Instance {
    let coupon = |at: i64| CaseDiscount {
        percent_off: (at % 3 > 0).then_some(3 + at % 7),
        amount_off: (at % 3 == 0).then_some(500),
        spend: Some(2000 + 1000 * (at % 2)),
        ..CaseDiscount::default()
    };
    let discounts = (0..50).map(coupon).collect();
    let mut instance = Case { products: vec![(7, 9973)], discounts, ..Case::default() }.instance();
    instance.add_rule_text(rules).unwrap();
    instance
}

fn solve(instance: &Instance) -> Outcome {
    let options = Options::new().oracle(OracleMode::Off).record_phases(true);
    let outcome = instance.solve(&options).unwrap();
    assert_eq!(outcome.status, Status::Optimal);
    outcome
}

fn relaxations(outcome: &Outcome) -> usize {
    outcome.phases.iter().filter(|phase| ["microlp", "relaxations"].contains(&phase.name)).count()
}

#[test]
fn what_a_rule_forbids_is_never_searched_however_it_is_spelt() {
    for rules in [
        "used[d*] = 0",
        "not used[d*]",
        "2 used[d*] < 2",
        "0 >= used[d*] + single[*] - 7 or cost < 0",
        "every not used[d*]",
        "var member in 0..0\nevery if used[d*] then member",
        "var member in 0..1\nused[d*] <= 50 member\nmember = 0",
        "every if used[d*] then bought[p0] > 7",
    ] {
        let outcome = solve(&with_coupons(rules));
        assert_eq!(outcome.price(), Some(7 * 9973), "{rules}");
        assert!(relaxations(&outcome) == 0 || rules.contains("single"), "{rules}: {outcome:?}");
    }
}

#[test]
fn forbidden_offers_are_never_searched() {
    for rule in
        ["offer[*] = 0", "used[o*] <= 0", "items[o*] < 1", "every items[*][p0] + used[*] = 0"]
    {
        let case = hard_case();
        let mut instance = case.instance();
        instance.add_rule_text(rule).unwrap();
        let outcome = solve(&instance);
        assert_eq!(
            (outcome.price(), relaxations(&outcome)),
            (Some(case.regular_price()), 0),
            "{rule}"
        );
    }
}

#[test]
fn a_rule_that_only_thins_the_choice_is_not_left_out_for_long() {
    // 9% of 69,811, rounded.
    assert_eq!(solve(&with_coupons("used[d*] <= 1")).price(), Some(69_811 - 6283));
}
