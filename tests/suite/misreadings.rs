//! Input that could be taken for something that it is not.

use crate::support::Scratch;

#[test]
fn a_warning_on_one_column_hides_none_on_another() {
    let scratch = Scratch::with(&[
        ("wants.csv", "product,qty,colour,size\ndune,1,,"),
        ("listings.csv", "seller,product,price\nnorth,dune,3"),
        ("more.csv", "seller,product,price,colour,size\nsouth,dune,4,red,big"),
    ]);
    let listings = ["--listings", "listings.csv", "--listings", "more.csv"];
    let matched = ["--match", "colour", "--match", "size"];
    let run = scratch.run(&[&["solve", "wants.csv"], &listings[..], &matched].concat());
    run.assert_price("3.00");
    for heading in ["no column `colour`", "no column `size`"] {
        assert!(run.stderr.contains(heading), "{}", run.stderr);
    }
}

#[test]
fn json_is_leetcode_only_by_its_keys() {
    let scratch = Scratch::with(&[
        ("prices.csv", "product,price\nspecial needs guide,5.00\nspecial,1\nneeds,2"),
        ("named.json", r#"{"basket": {"special needs guide": 1}}"#),
        ("groups.json", r#"{"groups": {"needs": ["special"], "special": []}, "basket": {}}"#),
        ("case.json", r#"{"price": [2], "special": [[2, 3]], "needs": [3], "note": "products"}"#),
    ]);
    scratch.run(&["solve", "named.json", "--prices", "prices.csv"]).assert_price("5.00");
    let groups = scratch.run(&["solve", "groups.json", "--prices", "prices.csv"]);
    groups.assert_refused(1, &["the group `needs` has a product's name"]);
    scratch.run(&["solve", "case.json"]).assert_price("5");
}

#[test]
fn a_contest_product_without_a_price_comes_only_in_offers() {
    let scratch = Scratch::with(&[("in", "1\n7 2 3\n1\n2 7 2 9 1 5\n")]);
    let solve = |rule: &str| {
        scratch.run(&["solve", "in", "--filler", "9=1", "--oracle", "require", "--rule", rule])
    };
    solve("bought[9] = 1").assert_price("5");
    solve("offer[1] = 0").assert_price("6");
    solve("bought[9] = 1 and offer[1] = 0").assert_refused(3, &["the oracle agreed"]);
    scratch.run(&["solve", "in", "--allow-extra"]).assert_price("5");
}
