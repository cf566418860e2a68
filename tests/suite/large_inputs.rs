//! Small files that ask for much get a price, or a refusal that names the limit.

use serde_json::{Value, json};
use shopilp::{CrossCheck, Instance, Options, Shortage, SolveError};

use crate::support::Scratch;

/// Two each of the first `lines` products, which cost 100.
fn shop(products: usize, lines: usize, offers: Vec<Value>, rules: Vec<String>) -> String {
    let table =
        |count, value: i64| Value::from_iter((0..count).map(|at| (format!("p{at}"), value)));
    let (products, basket) = (table(products, 100), table(lines, 2));
    json!({"decimals": 0, "products": products, "basket": basket, "offers": offers, "rules": rules})
        .to_string()
}

fn pairs(count: usize) -> Vec<Value> {
    let pair = |at| json!({"name": format!("o{at}"), "items": {format!("p{at}"): 2}, "price": 150});
    (0..count).map(pair).collect()
}

fn checked_price(shop: &str) -> i64 {
    let outcome = Instance::parse(shop).unwrap().solve(&Options::new()).unwrap();
    assert_eq!(outcome.cross_check, CrossCheck::Agreed);
    outcome.price().unwrap()
}

#[test]
fn a_name_that_is_repeated_in_a_place_counts_once() {
    let offer = json!({"choose": [{"count": 3, "from": vec!["*"; 10_000]}], "price": 250});
    assert_eq!(checked_price(&shop(10_000, 3, vec![offer], vec![])), 500);
}

#[test]
fn too_many_products_in_places_are_refused_at_their_offer() {
    let offer = json!({"choose": vec![json!({"from": "*"}); 5001], "price": 1});
    let error = Instance::parse(&shop(10_000, 3, vec![offer], vec![])).unwrap_err();
    assert!(error.message().contains("50,000,000 products in places") && error.line().is_some());
}

#[test]
fn wide_patterns_cost_only_what_the_basket_meets() {
    let rules = (0..1000).map(|at| format!("used[o*] + used[*{at}] - used[o{at}*] <= 2")).collect();
    assert_eq!(checked_price(&shop(20_000, 3, pairs(20_000), rules)), 500);
}

#[test]
fn a_model_beyond_the_limit_is_refused_by_every_command() {
    let rules =
        (0..1300).map(|at| format!("single[p*] + offer[o*] >= 5000 + used[o{at}]")).collect();
    let text = shop(4000, 4000, pairs(4000), rules);
    let solved = Instance::parse(&text).unwrap().solve(&Options::new());
    assert!(matches!(solved, Err(SolveError::TooLarge(_))), "{solved:?}");
    let scratch = Scratch::with(&[("in", &*text), ("plan", "objective value: 1\nsingle_p0 2")]);
    for args in [&["export", "in"][..], &["check", "in", "--solution", "plan"], &["explain", "in"]]
    {
        scratch.run(args).assert_refused(1, &["limit of 10 million entries"]);
    }
}

#[test]
fn many_variables_are_found_whatever_their_spelling() {
    let declared = (0..10_000).map(|at| format!("var größe{at} in 0..1 costs 1"));
    let rules = declared.chain((0..10_000).map(|at| format!("GRÖSSE{at} >= {}", at % 2))).collect();
    let instance = Instance::parse(&shop(3, 3, vec![], rules)).unwrap();
    assert_eq!(instance.solve(&Options::new()).unwrap().price(), Some(5600));
}

#[test]
fn a_condition_counts_only_its_own_products_towards_the_limit() {
    let mut offers = pairs(60_000);
    for (at, offer) in offers.iter_mut().enumerate() {
        offer["requires"] = json!({"from": [format!("p{at}"), "p99999"]});
    }
    assert_eq!(checked_price(&shop(100_000, 3, offers, vec![])), 450);
}

#[test]
fn only_the_first_short_products_get_a_hint() {
    let basket = Value::from_iter((0..300).map(|at| (format!("article {at}x"), 1)));
    let listing = |at| json!({"product": format!("article {at}"), "price": 1});
    let listings: Vec<Value> = (0..300).map(listing).collect();
    let shop = json!({"basket": basket, "sellers": {"s": {"listings": listings}}}).to_string();
    let outcome = Instance::parse(&shop).unwrap().solve(&Options::new()).unwrap();
    let has_a_hint = |short: &&Shortage| short.to_string().contains("the nearest is");
    assert_eq!(outcome.shortages.len(), 300);
    assert_eq!(outcome.shortages.iter().filter(has_a_hint).count(), 100);
}
