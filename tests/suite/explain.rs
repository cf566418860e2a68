//! `explain`: each figure against brute force, and each format as users see it.

use serde_json::json;
use shopilp::good_lp::{Expression, ProblemVariables, Solution, SolverModel, microlp, variable};
use shopilp::{Instance, Options, WhatIf};

use crate::logic_properties;
use crate::support::brute_force::{best_scores, lowest_price};
use crate::support::case::{
    Case, CaseRule, CaseTerm, PROMOTIONS, SELLERS, Shape, TINY, hard_case, with_alternatives,
    with_deals,
};
use crate::support::{Scratch, model_path};

fn cases() -> impl Iterator<Item = Case> {
    let ruled = Shape { rules: 0..=2, may_allow_extra: true, offers: 1..=4, counts: 0..=3, ..TINY };
    ruled.cases(300).chain(PROMOTIONS.cases(300))
}

fn cases_with_fillers_sellers_or_goals() -> impl Iterator<Item = Case> {
    let with_fillers = cases().step_by(2).zip(0..).map(|(case, turn)| {
        let fillers = (turn % 2..case.products.len()).step_by(2).map(|product| (product, 3));
        let products = case.products.iter().map(|&(count, price)| (count.min(2), price));
        Case {
            fillers: fillers.take(1).collect(),
            products: products.collect(),
            allows_extra: false,
            ..case
        }
    });
    let with_goals = logic_properties::cases(25, 0, 2);
    with_fillers
        .chain(SELLERS.cases(150))
        .chain(with_deals(40))
        .chain(with_alternatives(30))
        .chain(with_goals)
}

#[test]
fn with_fillers_sellers_and_goals_each_what_if_is_the_best_plan_of_its_case() {
    let mut changed_goals = 0;
    for case in cases_with_fillers_sellers_or_goals() {
        let found = case.instance().explain(&Options::new().threads(1));
        let found = found.unwrap_or_else(|error| panic!("{error}\n{}", case.to_toml()));
        assert!(found.is_proven() && found.write_html(std::io::sink()).is_ok());
        let Some(plan) = &found.outcome.plan else { continue };
        let least = found.relaxation.as_ref().unwrap().value.to_f64();
        assert!(least <= plan.price as f64, "{}", case.to_toml());
        let used = found.unused.iter().map(|it| (it, CaseTerm::Offer as fn(_) -> _, ">=", 1));
        let avoided = found.seller_costs.iter().map(|it| (it, CaseTerm::Seller as _, "<=", 0));
        for (what_if, term, relation, constant) in used.chain(avoided) {
            let mut changed = case.clone();
            let terms = vec![(1, term(what_if.name[1..].parse().ok()))];
            changed.rules.push(CaseRule { terms, relation, constant });
            let missing: u64 = plan.missing.iter().map(|items| items.count).sum();
            let best = best_scores(&changed).into_iter().next();
            let best = best.filter(|best| best.missing <= missing as i64);
            assert_eq!(what_if.price, best.as_ref().map(|best| best.price), "{}", case.to_toml());
            let signs = case.goals.iter().map(|goal| if goal.is_maximized { -1 } else { 1 });
            let losses = what_if.goals.iter().zip(signs).map(|(goal, sign)| sign * goal.value);
            assert_eq!(Vec::from_iter(losses), best.map(|best| best.losses).unwrap_or_default());
            changed_goals += usize::from(what_if.price.is_some() && what_if.goals != plan.goals);
        }
    }
    assert!(changed_goals > 20, "{changed_goals}");
}

const BOOKS: &str = "rules = ['cost <= 20.00', 'most: maximize bought[*]']
    products = { novel = 9.00, atlas = 20.00, comic = 4.00, poems = 8.00 }
    basket = {}
    fillers = { novel = 1, atlas = 1, comic = 1, poems = 1 }
    offers = [{ choose = [{ count = 3, from = '*', cheapest = 1, percent_off = 100 }] }]";

#[test]
fn a_plan_is_compared_with_the_regular_price_of_what_it_buys() {
    let scratch = Scratch::with(&[("in.toml", BOOKS)]);
    let words =
        |args: &[&str]| Vec::from_iter(scratch.run(args).stdout.split_whitespace()).join(" ");
    let receipt = words(&["solve", "in.toml", "--format", "receipt"]);
    assert!(receipt.contains("Regular price 21.00 Saving 4.00 Total 17.00"), "{receipt}");
    assert!(receipt.contains("novel 1 9.00") && receipt.contains("most: maximize"), "{receipt}");
    let text = words(&["explain", "in.toml"]);
    assert!(text.contains("what is bought costs 21.00. The plan saves 4.00."), "{text}");
    assert!(text.contains("cost <= 20.00 33.00 +16.00 most: 4 (+1)"), "{text}");
    let result = scratch.run(&["explain", "in.toml", "--format", "json"]).json();
    assert_eq!(
        (&result["regular_price"], &result["rule_costs"][0]["goals"][0]["value"]),
        (&json!(0), &json!(4))
    );
}

/// Compares each what-if with brute force on the case that `change` makes, given its name's number.
fn assert_what_ifs(what_ifs: &[WhatIf], case: &Case, change: impl Fn(&mut Case, usize)) {
    for what_if in what_ifs {
        let mut changed = case.clone();
        change(&mut changed, what_if.name[1..].parse().unwrap());
        assert_eq!(
            (what_if.price, what_if.is_proven),
            (lowest_price(&changed), true),
            "{what_if:?} {case:?}"
        );
    }
}

#[test]
fn every_what_if_agrees_with_brute_force() {
    let (mut usable, mut unusable) = (0, 0);
    for case in cases() {
        let found = case.instance().explain(&Options::new().threads(1)).unwrap();
        assert_what_ifs(&found.one_more, &case, |case, product| case.products[product].0 += 1);
        assert_what_ifs(&found.rule_costs, &case, |case, rule| drop(case.rules.remove(rule)));
        assert_what_ifs(&found.unused, &case, |case, offer| {
            let terms = vec![(1, CaseTerm::Offer(Some(offer)))];
            case.rules.push(CaseRule { terms, relation: ">=", constant: 1 });
        });
        assert_what_ifs(&found.untaken, &case, |case, discount| {
            let terms = vec![(1, CaseTerm::Taken(discount))];
            case.rules.push(CaseRule { terms, relation: ">=", constant: 1 });
        });
        assert_eq!(found.rule_costs.len(), case.rules.len());
        assert!(
            found.one_more.len() >= case.products.iter().filter(|product| product.0 > 0).count()
        );
        assert!(
            found.unused.iter().all(|unused| unused.reason.is_some() == unused.price.is_none())
        );

        let Some(plan) = &found.outcome.plan else { continue };
        let touching = case.offers.iter().filter(|offer| {
            let chosen = offer.choose.iter().flat_map(|place| place.from.clone());
            chosen.chain(offer.items.iter().map(|item| item.0)).any(|at| case.products[at].0 > 0)
        });
        assert_eq!(found.unused.len() + plan.offers.len(), touching.count(), "{case:?}");
        assert_eq!(found.untaken.len() + plan.discounts.len(), case.discounts.len(), "{case:?}");
        usable += found.unused.iter().filter(|unused| unused.price.is_some()).count();
        unusable += found.unused.iter().filter(|unused| unused.price.is_none()).count();
    }
    assert!(usable > 50 && unusable > 50, "{usable} usable, {unusable} not");
}

/// The model in fractions, by microlp alone. The first rows are dropped, and paid for at `duals`.
fn relaxed_cost(instance: &Instance, duals: &[f64]) -> Option<f64> {
    let (model, mut problem) = (instance.model(), ProblemVariables::new());
    let columns: Vec<_> = model
        .variables()
        .map(|column| problem.add(variable().clamp(0, column.upper as f64)))
        .collect();
    let mut cost: Expression = model
        .variables()
        .zip(&columns)
        .map(|(variable, &column)| variable.cost as f64 * column)
        .sum();
    let mut rows = Vec::new();
    for (index, row) in model.rows().enumerate() {
        let sum: Expression = row.terms.iter().map(|&(at, size)| size as f64 * columns[at]).sum();
        if let Some(&dual) = duals.get(index) {
            cost += dual * (row.lower.unwrap() as f64 - sum);
            continue;
        }
        rows.extend(row.lower.map(|lower| sum.clone().geq(lower as f64)));
        rows.extend(row.upper.map(|upper| sum.leq(upper as f64)));
    }
    let solution = problem.minimise(&cost).using(microlp).with_all(rows).solve().ok()?;
    Some(solution.eval(cost))
}

#[test]
fn the_relaxation_and_its_shadow_prices_are_optimal() {
    let mut below_the_price = 0;
    for case in cases() {
        let (instance, lowest) = (case.instance(), lowest_price(&case));
        let Some(found) = instance.explain(&Options::new().threads(1)).unwrap().relaxation else {
            assert_eq!((relaxed_cost(&instance, &[]), lowest), (None, None), "{case:?}");
            continue;
        };
        // Only optimal duals can stand in for their rows without changing the optimum.
        let duals: Vec<f64> =
            found.shadow_prices.iter().map(|price| price.value.to_f64()).collect();
        for duals in [&[], &duals[..]] {
            let expected = relaxed_cost(&instance, duals).unwrap();
            assert!(
                (found.value.to_f64() - expected).abs() < 1e-5,
                "not {expected}: {found:?} {case:?}"
            );
        }
        assert!(lowest.is_none_or(|price| found.value.to_f64() <= price as f64));
        below_the_price +=
            usize::from(lowest.is_some_and(|price| found.value.to_f64() < price as f64));
    }
    assert!(below_the_price > 20, "only {below_the_price} have a gap");
}

#[test]
fn the_samples_json_is_the_result_with_four_more_keys() {
    let scratch = Scratch::sample();
    let mut expected = scratch.run(&["solve", "in", "--format", "json"]).json();
    let prices = json!([{"product": "7", "value": "5/3"}, {"product": "8", "value": "25/6"}]);
    expected["relaxation"] = json!({"value": "40/3", "shadow_prices": prices, "values": {"offer_1": "2/3", "offer_2": "1"}});
    expected["unused"] = json!([{"offer": "1", "price_if_used": 15, "break_even": 4}]);
    expected["one_more"] = json!([{"product": "7", "price": 15}, {"product": "8", "price": 19}]);
    expected["rule_costs"] = json!([]);
    assert_eq!(scratch.run(&["explain", "in", "--format", "json"]).json(), expected);
}

#[test]
fn an_offer_that_cannot_be_used_gets_its_reason() {
    let shop = r#"
        products = { a = 2, b = 3, c = 4 }
        basket = { a = 2, b = 1 }
        rules = ["never: offer[5] = 0"]
        offers = [
          { items = { a = 3 }, price = 1 },
          { items = { a = 1, c = 1 }, price = 1 },
          { choose = [{ count = 4, from = "*" }], price = 1 },
          { choose = [{ from = "*" }], spend = 8, amount_off = 1 },
          { items = { a = 1 }, price = 1 },
          { items = { a = 1 }, price = 1, limit = 0 },
          { items = { b = 1 }, choose = [{ count = 1, from = "b" }], price = 1 },
        ]"#;
    let unused = Instance::parse(shop).unwrap().explain(&Options::new()).unwrap().unused;
    let reasons: Vec<String> = unused.into_iter().map(|offer| offer.reason.unwrap()).collect();
    let expected = [
        "it needs 3 x a, and the basket has only 2",
        "it needs 1 x c, and the basket has none",
        "it needs 4 items, and of those that fit the basket has only 3",
        "the basket can't fill it with items worth 8.00",
        "the rule \"never\" forbids it",
        "its limit is 0",
        "the basket can't fill all its places at once",
    ];
    assert_eq!(reasons, expected);
}

#[test]
fn the_saving_is_the_receipts_and_a_coupon_out_of_reach_is_listed() {
    let shop = "products = { wine = 20 }
        basket = { wine = 2 }
        rules = ['var delivery in 1..1 costs 4.95']
        discounts = [{ name = 'five', amount_off = 5 }, { name = 'big', amount_off = 9, spend = 50 }]";
    let scratch = Scratch::with(&[("in", shop)]);
    let text = scratch.run(&["explain", "in"]).stdout.replace('\n', " ");
    assert!(text.contains("The plan saves 5.00. Its variables add 4.95."), "{text}");
    assert!(text.contains("a spend of 50.00, so 10.00"), "{text}");
    let receipt = scratch.run(&["solve", "in", "--format", "receipt"]).stdout;
    assert!(receipt.lines().any(|line| line.starts_with("Saving") && line.ends_with(" 5.00")));
}

#[test]
fn without_a_plan_it_says_what_would_give_one() {
    let (shop, rules) = (model_path("rules/cafe.toml"), model_path("rules/impossible.rules"));
    let run = Scratch::sample().run(&["explain", &shop, "--rules", &rules, "--format", "json"]);
    let costs =
        json!([{"rule": "once", "price_without": 1100}, {"rule": "budget", "price_without": 1300}]);
    let found = run.json()["rule_costs"].as_array().unwrap().clone();
    assert_eq!(run.code, 3);
    assert!(costs.as_array().unwrap().iter().all(|cost| found.contains(cost)), "{found:?}");
}

#[test]
fn what_the_time_limit_leaves_open_is_marked() {
    let scratch = Scratch::with(&[("hard.toml", hard_case().to_toml())]);
    let run =
        scratch.run(&["explain", "hard.toml", "--time-limit", "0.000001", "--format", "json"]);
    let result = run.json();
    assert_eq!((run.code, &result["one_more"][0]["proven"]), (4, &json!(false)));
    assert_eq!(result["relaxation"]["proven"], false);
    let page =
        scratch.run(&["explain", "hard.toml", "--time-limit", "0.000001", "--format", "html"]);
    assert!(page.stdout.contains("unproven") && page.stdout.contains("it is cut short here"));
}

#[test]
fn the_extension_picks_the_format() {
    let scratch = Scratch::sample();
    scratch.run(&["explain", "in", "-o", "why.html"]).assert_silent();
    scratch.run(&["export", "in", "-o", "model.tex"]).assert_silent();
    assert!(scratch.read("why.html").starts_with("<!DOCTYPE html>"));
    assert!(scratch.read("model.tex").starts_with(r"\documentclass"));
}
