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

const SELLERS: &str = "basket = { dune = 2 }
    sellers.north.listings = [{ product = 'dune', price = 20.00 }]
    sellers.south.listings = [{ product = 'dune', price = 22.00 }]";

#[test]
fn what_is_for_the_shop_alone_draws_a_note_where_only_sellers_have_the_products() {
    let own = "products = { gum = 1 }\n";
    for (more, note) in [
        ("offers = [{ name = 'pair', items = { dune = 2 }, price = 1 }]", &["`pair`"][..]),
        ("offers = [{ choose = [{ from = '*' }], percent_off = 5 }]", &["`1`"]),
        ("discounts = [{ name = 'ten', percent_off = 10 }]", &["`ten`"]),
        ("rules = ['subtotal <= 10.00']", &["`spent[*]`"]),
        (
            &format!("{own}discounts = [{{ name = 'ten', percent_off = 10, from = 'dune' }}]"),
            &["`ten`"],
        ),
        (&format!("{own}discounts = [{{ name = 'ten', percent_off = 10 }}]"), &[]),
        (&format!("{own}rules = ['subtotal <= 10.00']"), &[]),
    ] {
        let scratch = Scratch::with(&[("shop.toml", format!("{more}\n{SELLERS}"))]);
        scratch.run(&["solve", "shop.toml", "--strict"]).assert_noted("40.00", note);
    }
}

#[test]
fn the_factor_of_a_wide_variable_is_not_taken_for_money() {
    let scratch = Scratch::with(&[("shop.toml", SELLERS)]);
    let solve = |rules: &str| scratch.run(&["solve", "shop.toml", "--rule", rules]);
    solve("var total in 0..9999\ntotal = spent[*]\nevery 10 spent[*] <= 6 total")
        .assert_noted("42.00", &[]);
    solve("var member in 0..1\ncost >= 6 member").assert_noted("40.00", &["6 is 0.06"]);
    solve("var total in 0..9999\ncost >= 2 total + 6").assert_noted("40.00", &["6 is 0.06"]);
}
