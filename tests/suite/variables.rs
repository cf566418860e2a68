//! Users' own variables, name patterns, and money in rules.

use serde_json::json;

use crate::support::{Run, Scratch};

const SHOP: &str = r#"
products = { oil = 9, rice = 6, salt = 1 }
groups = { pantry = ["oil", "rice"] }
basket = { oil = 2, rice = 1, salt = 1 }
offers = [
  { name = "club-oil", choose = [{ from = "oil", each = 6.50 }] },
  { name = "club-rice", items = { rice = 1 }, price = 4 },
  { name = "club-*", items = { salt = 1 }, price = 0.50 },
]
"#;

fn run(command: &[&str], rules: &str) -> Run {
    let scratch = Scratch::with(&[("shop.toml", SHOP), ("my.rules", rules)]);
    scratch.run(&[command, &["shop.toml", "--rules", "my.rules"]].concat())
}

fn solve(rules: &str) -> Run {
    run(&["solve", "--oracle", "require"], rules)
}

#[test]
fn a_fee_is_paid_only_where_it_pays() {
    let rules = |fee| format!("only: used[c*] <= 3 member\nvar member in 0..1 costs {fee}");
    solve(&rules("5.00")).assert_price("22.50");
    solve(&rules("8")).assert_price("25.00");
    let result = run(&["solve", "--format", "json"], &rules("5")).json();
    assert_eq!(result["variables"], json!([{"name": "member", "value": 1, "paid": 500}]));
    assert!(run(&["solve", "--format", "receipt"], &rules("5")).stdout.contains("member"));
    assert!(run(&["export"], &rules("5")).stdout.contains("+ 500 var_member"));
}

#[test]
fn a_name_as_written_wins_over_a_pattern() {
    solve("used[club-*] = 0").assert_price("18.00");
    solve("used[*-oil] + used[*r*e] = 0").assert_price("24.50");
    solve("used[staff-*] = 0").assert_refused(1, &["my.rules:1:", "staff-*"]);
}

#[test]
fn the_new_terms_count_items_groups_and_the_subtotal() {
    solve("items[club-oil] <= 1").assert_price("20.00");
    solve("single[pantry] >= 1").assert_price("19.50");
    solve("subtotal >= 19.51").assert_price("20.00");
}

#[test]
fn a_decimal_point_is_money_only_beside_money() {
    solve("cost >= 18").assert_price("17.50");
    solve("cost >= 18.00").assert_price("18.00");
    solve("offer[club-oil] <= 0.99").assert_price("22.50");
    solve("cost >= 17.501").assert_price("18.00");
}

#[test]
fn var_is_still_a_name_for_a_rule() {
    solve("var: offer[club-oil] = 0").assert_price("22.50");
}

#[test]
fn bad_declarations_are_located() {
    for (rules, cause) in [
        ("var x in 2..1", "empty"),
        ("var x in 0..1000000001", "limit"),
        ("var x in 0..1 costs -1", "negative"),
        ("var cost in 0..1", "can't be a variable's name"),
        ("var x in 0..1\nvar X in 0..2", "twice"),
        ("var member in 0..1\nmembr <= 1", "member"),
    ] {
        let place = format!("my.rules:{}:", rules.lines().count());
        solve(rules).assert_refused(1, &[&place, "^", cause]);
    }
}

#[test]
fn rules_on_variables_can_clash() {
    let rules = "var x in 0..5 costs 1\nsome: x >= 2\nfree: offer[*] >= 0\nbudget: cost <= 19.00";
    let run = run(&["solve", "--format", "json"], rules);
    assert_eq!((run.code, &run.json()["conflict"]), (3, &json!(["some", "budget"])));
}

#[test]
fn a_conflict_has_the_variables_whose_bounds_are_part_of_it() {
    let declarations = "var a in 0..1\nvar b in 2..3 costs 1\nvar c in 0..5\n";
    for (rules, expected) in [
        ("a >= 2\nc <= 4", &["var a in 0..1", "a >= 2"][..]),
        ("cost <= 15", &["var b in 2..3", "cost <= 15"]),
        ("cost <= 13", &["cost <= 13"]),
        ("2 a = 2 c + 1", &["2 a = 2 c + 1"]),
        ("a + c >= 7", &["var a in 0..1", "var c in 0..5", "a + c >= 7"]),
    ] {
        let mut instance = shopilp::Instance::parse(crate::support::SAMPLE).unwrap();
        instance.add_rule_text(&format!("{declarations}{rules}")).unwrap();
        let conflict = crate::support::solve_checked(&instance).conflict.unwrap();
        assert_eq!(Vec::from_iter(conflict.rules.iter().map(|rule| &*rule.name)), expected);
        assert!(conflict.is_minimal && conflict.rules.iter().all(|rule| rule.line.is_some()));
    }
}
