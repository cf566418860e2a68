//! Shapes on which plain branching stalls. The time limit only keeps a fault from hanging the tests.

use fastrand::Rng;
use good_lp::SolverModel;
use serde_json::{Value, json};
use shopilp::{GoodLpModel, Instance, Options, OracleMode, Status};

use crate::support::{Scratch, proven_price, solve_checked};

/// Products with few different prices, under cheapest-free offers that overlap.
pub fn bookshop(random: &mut Rng, lines: usize, offers: usize, largest_group: u8) -> Value {
    let names: Vec<String> = (0..lines).map(|at| format!("p{at}")).collect();
    let (mut products, mut basket) = (json!({}), json!({}));
    for name in &names {
        products[name] = json!(random.u32(1..40) * 25);
        basket[name] = json!(if random.u8(..8) == 0 { random.u8(4..16) } else { random.u8(1..4) });
    }
    let offer = |_| {
        let (count, listed) = (random.u8(2..=largest_group), random.usize(2..=lines / 2));
        let from = random.choose_multiple(&names, listed);
        let (cheapest, percent_off) = (random.u8(1..count), random.choice([50, 100]));
        json!({ "choose": [{ "count": count, "from": from, "cheapest": cheapest, "percent_off": percent_off }] })
    };
    let offers: Vec<Value> = (0..offers).map(offer).collect();
    json!({ "decimals": 0, "products": products, "basket": basket, "offers": offers })
}

#[test]
fn overlapping_cheapest_free_offers_agree_with_the_oracle() {
    for (seeds, lines, offers, largest_group) in [(150, 8, 3, 7), (20, 30, 6, 4)] {
        for seed in 0..seeds {
            let shop = bookshop(&mut Rng::with_seed(seed), lines, offers, largest_group);
            let outcome = solve_checked(&Instance::parse(&shop.to_string()).unwrap());
            assert_eq!(outcome.status, Status::Optimal, "{shop}");
        }
    }
}

/// Something on money that is near the least subtotal, where a worse grouping may pay.
fn add_a_threshold(shop: &mut Value, least: i64, random: &mut Rng) {
    let near = least + random.i64(-100..400);
    let (voucher, scope) = (json!({"name": "a", "spend": near, "amount_off": 300}), ["p0", "p1"]);
    let scoped =
        json!({"name": "b", "from": scope, "spend": random.i64(0..1500), "percent_off": 60});
    let rule =
        [format!("cost >= {near}"), format!("subtotal >= {near}"), format!("cost <= {near}")];
    shop["discounts"] =
        random.choose_multiple([voucher, scoped], random.clone().usize(..=2)).into();
    shop["rules"] = random.choose_multiple(rule, random.clone().usize(..2)).into();
}

#[test]
fn a_worse_grouping_is_found_where_it_pays() {
    let mut dearer = 0;
    for mut random in (0..400).map(Rng::with_seed) {
        let mut shop = bookshop(&mut random, 5, 3, 3);
        shop["basket"]
            .as_object_mut()
            .unwrap()
            .values_mut()
            .for_each(|count| *count = json!(random.u8(1..3)));
        let least = proven_price(&Instance::parse(&shop.to_string()).unwrap());
        add_a_threshold(&mut shop, least, &mut random);
        let outcome = solve_checked(&Instance::parse(&shop.to_string()).unwrap());
        dearer += usize::from(outcome.plan.is_some_and(|plan| plan.subtotal > least));
    }
    assert!(dearer > 60, "only {dearer} plans had more than the least subtotal");
}

#[test]
fn what_every_good_plan_meets_leaves_the_search_as_it_is() {
    let shop = bookshop(&mut Rng::with_seed(1), 30, 6, 4);
    let nodes = |shop: &Value| {
        let options = Options::new().oracle(OracleMode::Off).record_phases(true);
        let phases = Instance::parse(&shop.to_string()).unwrap().solve(&options).unwrap().phases;
        let searching = phases
            .into_iter()
            .filter(|phase| ["cuts", "branching", "enumeration"].contains(&phase.name));
        Vec::from_iter(searching.map(|phase| phase.summary))
    };
    assert!(!nodes(&shop).is_empty());
    for (key, addition) in [
        ("rules", json!(["cost <= 1000000", "cost >= 100"])),
        ("rules", json!(["single[*] <= 60", "used[*] + single[p1] >= 1"])),
        ("discounts", json!([{"name": "a", "spend": 2000, "amount_off": 500}])),
    ] {
        let mut changed = shop.clone();
        changed[key] = addition;
        assert_eq!(nodes(&changed), nodes(&shop), "{}", changed[key]);
    }
}

#[test]
fn the_tight_export_has_the_same_lowest_price() {
    let mut with_paths = 0;
    for mut random in (0..60).map(Rng::with_seed) {
        let mut shop = bookshop(&mut random, 5, 3, 3);
        let least = proven_price(&Instance::parse(&shop.to_string()).unwrap());
        add_a_threshold(&mut shop, least, &mut random);
        let instance = Instance::parse(&shop.to_string()).unwrap();
        let model = instance.tight_model().unwrap();
        with_paths +=
            usize::from(model.variables().any(|variable| variable.name.starts_with("arc_")));
        let GoodLpModel { variables, objective, constraints, map, .. } = model.to_good_lp();
        let solution =
            variables.minimise(objective).using(good_lp::microlp).with_all(constraints).solve();
        let price = solution.ok().map(|solution| map.plan(&solution).unwrap().price);
        assert_eq!(price, instance.solve(&Options::new()).unwrap().price(), "{shop}");
    }
    assert!(with_paths > 10, "only {with_paths} had paths");
}

#[test]
fn a_solution_of_the_tight_export_is_checked_only_as_one() {
    let offer = r#"{ choose = [{ count = 2, from = "*", cheapest = 1, percent_off = 100 }] }"#;
    let shop = format!(
        "products = {{ a = 3, b = 2 }}\nbasket = {{ a = 1, b = 1 }}\noffers = [{offer}, {offer}]"
    );
    let values = "objective value: 300\noffer_1 1\narc_1_1_a_2 1\narc_1_1_b_2 1\narc_2_1_a_1 1\narc_2_1_b_1 1";
    let scratch = Scratch::with(&[("shop", &*shop), ("values", values)]);
    assert!(
        scratch
            .run(&["export", "shop", "--tight"])
            .stdout
            .contains("0 full-price and 1 reduced items of \"b\"")
    );
    assert!(!scratch.run(&["export", "shop"]).stdout.contains("arc_"));
    scratch.run(&["check", "shop", "--solution", "values", "--tight"]).assert_price("3.00");
    scratch.run(&["check", "shop", "--solution", "values"]).assert_refused(1, &["`--tight`"]);
}

#[test]
fn a_plan_from_the_tighter_formulation_is_certified_against_the_exported_one() {
    for seed in 0..5 {
        let shop = bookshop(&mut Rng::with_seed(seed), 8, 3, 3).to_string();
        let scratch = Scratch::with(&[("shop", &shop)]);
        let solved = scratch.run(&["solve", "shop", "--certificate", "proof"]);
        let checked = scratch.run(&["check", "shop", "--certificate", "proof"]);
        assert_eq!((solved.code, checked.code), (0, 0), "{}{}", solved.stderr, checked.stderr);
    }
}

#[test]
fn a_threshold_that_the_savings_step_over_is_proven_among_huge_counts() {
    // Each item in the offer saves 100 or 150, so every subtotal is a multiple of 50.
    let shop = r#"decimals = 0
        products = { a = 400, b = 400, c = 600 }
        basket = { a = 70000000, b = 50000000, c = 90000000 }
        rules = ["var member in 0..1 costs 1000", "used[*] <= member"]
        offers = [{ choose = [{ count = 1, from = ["a", "b", "c"] }], percent_off = 25 }]
        discounts = [{ name = "big", percent_off = 20, spend = 80000000001 }]"#;
    assert_eq!(proven_price(&Instance::parse(shop).unwrap()), 80_000_000_050 / 5 * 4 + 1000);
}
