//! The library as a Rust user meets it. The doctests show the main paths.

use shopilp::good_lp::Variable;
use shopilp::{Expression, Instance, Offer, Shop, Term, Violation};

use crate::support::{SAMPLE, solve_checked};

#[test]
fn typed_rules_mean_what_their_text_means() {
    let both: Expression = ["1", "2"].map(Term::used).into_iter().sum();
    for (rule, price) in [
        (Term::offer("2").equals(0), Some(15)),
        (Term::AllOffers.at_most(0), Some(16)),
        ((2 * Term::offer("1") - Term::offer("2") * 3).at_least(-Term::AllUsed + 1), Some(15)),
        ((Term::Cost - Term::single("8")).at_most(13), Some(15)),
        (both.at_least(2), None),
    ] {
        let (mut typed, mut written) =
            (Instance::parse(SAMPLE).unwrap(), Instance::parse(SAMPLE).unwrap());
        written.add_rule_text(&rule.to_string()).unwrap();
        typed.add_rule(rule).unwrap();
        assert_eq!([&typed, &written].map(|instance| solve_checked(instance).price()), [price; 2]);
    }
}

#[test]
fn mistakes_are_errors_and_leave_things_as_they_were() {
    let mut shop = Shop::new();
    shop.add_product("cola", 120).unwrap();
    for (result, cause) in [
        (shop.add_product("cola", 1), "two products"),
        (shop.add_product("tea", -1), "negative"),
        (shop.add_offer(Offer::for_price("x", 1).item("colla", 2)), "unknown product"),
        (shop.add_offer(Offer::for_price("x", -1).item("cola", 2)), "negative"),
        (shop.add_offer(Offer::for_price("x", 1).item("cola", u64::MAX)), "10^9"),
        (shop.add_offer(Offer::percent_off("x", 101).item("cola", 2)), "between 0 and 100"),
        (shop.add_offer(Offer::for_price("x", 1).choose(0, ["cola"])), "count of 1 or more"),
        (shop.add_rule(Term::offer("x").at_most(1)), "unknown offer"),
        (shop.add_rule((Term::Cost * i64::MAX * i64::MAX * 9).at_most(1)), "overflow"),
    ] {
        assert!(result.as_ref().unwrap_err().message().contains(cause), "{result:?}");
    }
    shop.add_offer(Offer::basis_points_off("x", 1250).item("cola", 2).limit(1)).unwrap();
    let mut instance = Instance::new(shop, [("cola", 3), ("Cola", 1)]).unwrap();
    assert!(instance.add_rule_text("offer[x] = 0\nnonsense").is_err());
    assert_eq!(solve_checked(&instance).price(), Some(450));
}

#[test]
fn a_solution_from_another_back_end_is_rechecked() {
    let instance = Instance::parse(SAMPLE).unwrap();
    let model = instance.model();
    let map = model.to_good_lp().map;
    let plan = |values: [f64; 4]| {
        let solution: std::collections::HashMap<Variable, f64> =
            map.all().iter().copied().zip(values).collect();
        map.plan(&solution).map(|plan| plan.price)
    };
    assert_eq!(
        (map.offer("2"), map.single("7"), map.offer("3")),
        (Some(map.all()[1]), Some(map.all()[2]), None)
    );
    assert_eq!(plan([0.0, 1.000_000_1, 2.0, 0.0]), Ok(14));
    assert!(matches!(plan([0.5, 1.0, 0.5, 0.0]), Err(Violation::Value(_))));
    assert!(matches!(plan([1.0, 1.0, 0.0, 0.0]), Err(Violation::Row(_))));
}
