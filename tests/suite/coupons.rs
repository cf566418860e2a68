//! Scoped discounts, conditions and `except`, as users write them.

use serde_json::json;
use shopilp::{Condition, Discount, Instance, Offer, Options, OracleMode, Place, Shop};

use crate::support::{Run, Scratch, solve_checked};

const CLOTHES: &str = r#"
products = { jacket = 75.00, shirt = 20.00, tote = 30.00, "gift card" = 50.00 }
groups = { clothes = ["jacket", "shirt"] }
basket = { jacket = 1, tote = 1 }
"#;

fn run(more: &str, command: &str, flags: &[&str]) -> Run {
    let scratch = Scratch::with(&[("shop.toml", format!("{CLOTHES}{more}\n"))]);
    scratch.run(&[&[command, "shop.toml"], flags].concat())
}

#[test]
fn a_scoped_discount_comes_first_and_off_its_own_lines() {
    let discounts = "discounts = [{ name = 'all', percent_off = 50 }, \
        { name = 'bags', amount_off = 40, from = 'tote' }]";
    let result = run(discounts, "solve", &["--format", "json"]).json();
    let taken = json!([{"discount": "bags", "amount": 3000}, {"discount": "all", "amount": 3750}]);
    assert_eq!((&result["subtotal"], &result["discounts"]), (&json!(10500), &taken));
    assert_eq!([&result["lines"][0]["paid"], &result["lines"][1]["paid"]], [3750, 0]);
}

#[test]
fn scopes_that_share_a_product_outside_the_basket_still_exclude_each_other() {
    let discounts = "discounts = [{ name = 'a', amount_off = 5, from = 'clothes' }, \
        { name = 'b', amount_off = 7, from = ['tote', 'shirt'] }]";
    run(discounts, "solve", &[]).assert_price("98.00");
    run(discounts, "solve", &["--rule", "used[a] + used[b] = 2"]).assert_refused(3, &["used[a]"]);
}

#[test]
fn a_joint_price_that_is_partly_in_scope_counts_nothing_and_draws_a_warning() {
    let more = "offers = [{ name = 'set', items = { jacket = 1, tote = 1 }, price = 99 }]\n\
        discounts = [{ name = 'ten', percent_off = 10, from = 'clothes' }]";
    let solved = run(more, "solve", &[]);
    solved.assert_price("97.50");
    assert!(solved.stderr.contains("the discount `ten` takes nothing off the offer `set`"));
    run(more, "solve", &["--strict"]).assert_refused(1, &["shop.toml:6:"]);
    run(&more.replace("from = 'clothes'", "except = 'gift card'"), "solve", &["--strict"])
        .assert_price("89.10");
}

#[test]
fn explain_says_what_a_condition_or_a_spend_lacks() {
    let more = "offers = [{ name = 'free-tote', choose = [{ from = 'tote', each = 0 }], \
        requires = { except = 'tote', spend = 99 } }]\n\
        discounts = [{ name = 'two', percent_off = 5, requires = { from = 'clothes', count = 2 } }, \
        { name = 'bags', amount_off = 5, from = 'tote', spend = 40 }]";
    let result = run(more, "explain", &["--format", "json"]).json();
    let reason = |list: &str, at: usize| result[list][at]["reason"].as_str().unwrap().to_owned();
    assert!(reason("unused", 0).ends_with("24.00 more is needed"), "{result}");
    assert!(reason("untaken", 0).ends_with("1 more is needed"), "{result}");
    assert!(reason("untaken", 1).ends_with("10.00 more is needed"), "{result}");
    assert!(run(more, "explain", &[]).stdout.contains("Discounts that are not taken"));
}

#[test]
fn fillers_meet_a_condition_and_extra_items_do_not() {
    let more = "offers = [{ items = { jacket = 1, shirt = 1 }, price = 75 }]\n\
        discounts = [{ name = 'd', amount_off = 30, requires = { from = 'shirt' } }]";
    run(more, "solve", &["--allow-extra"]).assert_price("105.00");
    run(more, "solve", &["--filler", "shirt=1"]).assert_price("75.00");
}

#[test]
fn check_refuses_a_result_whose_condition_is_not_met() {
    let shop = |spend: u32| {
        format!(
            "{CLOTHES}discounts = [{{ name = 'd', amount_off = 5, requires = {{ spend = {spend} }} }}]"
        )
    };
    let scratch = Scratch::with(&[("low.toml", shop(105)), ("high.toml", shop(106))]);
    scratch.write("saved.json", scratch.run(&["solve", "low.toml", "--format", "json"]).stdout);
    scratch.run(&["check", "low.toml", "--solution", "saved.json"]).assert_price("100.00");
    scratch
        .run(&["check", "high.toml", "--solution", "saved.json"])
        .assert_refused(3, &["1.00 more"]);
}

#[test]
fn a_batch_holds_each_basket_against_the_conditions() {
    let shop = format!(
        "{CLOTHES}discounts = [{{ name = 'd', percent_off = 10, from = 'tote', requires = {{ from = 'clothes' }} }}]"
    );
    let orders = "order,product,quantity\n1,tote,1\n2,tote,1\n2,shirt,1\n";
    let scratch = Scratch::with(&[("shop.toml", &*shop), ("orders.csv", orders)]);
    let run = scratch.run(&[
        "batch",
        "shop.toml",
        "orders.csv",
        "--format",
        "csv",
        "--oracle",
        "require",
    ]);
    assert!(
        run.stdout.ends_with("1,optimal,30.00,0.00,30.00,\n2,optimal,50.00,3.00,47.00,\n"),
        "{run:?}"
    );
}

#[test]
fn products_with_one_name_are_told_apart_by_a_scope() {
    let prices = "sku,name,price\nA1,tea,2.00\nA2,tea,2.00\n";
    let shop = "discounts = [{ name = 'd', percent_off = 50, from = 'A1' }]";
    let scratch =
        Scratch::with(&[("prices.csv", prices), ("shop.toml", shop), ("basket.csv", "tea,1")]);
    let run = scratch.run(&["solve", "shop.toml", "basket.csv", "--prices", "prices.csv"]);
    run.assert_refused(1, &["ambiguous"]);
}

#[test]
fn mistakes_get_a_caret_and_a_cause() {
    for (keys, cause) in [
        ("from = 'cloths'", "the nearest is `clothes`"),
        ("from = 'shirt', except = 'clothes'", "leave no product"),
        ("requires = 'shirt'", "expected a condition"),
        ("requires = { min = 2 }", "unknown key `min`"),
        ("requires = [{ spend = -1 }]", "negative"),
    ] {
        let discount = format!("discounts = [{{ name = 'd', amount_off = 1, {keys} }}]");
        run(&discount, "solve", &[]).assert_refused(1, &["shop.toml:5:", "^", cause]);
    }
}

#[test]
fn the_builders_mean_what_the_keys_mean() {
    let mut shop = Shop::new();
    for (name, price) in [("stove", 200), ("pan", 30), ("lid", 10)] {
        shop.add_product(name, price).unwrap();
    }
    let sale = Place::at_least(1, ["*"]).except(["pan", "lid"]).percent_off(50);
    shop.add_offer(Offer::named("sale").place(sale)).unwrap();
    let pans = Discount::percent_off("pans", 10).on(["pan", "lid"]).except(["lid"]);
    shop.add_discount(pans.requires(Condition::new().on(["stove"]).count(1))).unwrap();
    assert!(shop.add_discount(Discount::amount_off("typo", 1).on(["pot"])).is_err());
    let price = |stoves| {
        let basket = [("stove", stoves), ("pan", 1), ("lid", 1)];
        solve_checked(&Instance::new(shop.clone(), basket).unwrap()).price()
    };
    assert_eq!([price(0), price(1)], [Some(40), Some(137)]);
}

#[test]
fn many_overlapping_scopes_take_one_row() {
    let mut shop = Shop::new();
    shop.add_product("tea", 1000).unwrap();
    for amount in 1..=200 {
        shop.add_discount(Discount::amount_off(format!("d{amount}"), amount).on(["tea"])).unwrap();
    }
    let instance = Instance::new(shop, [("tea", 1)]).unwrap();
    assert_eq!(instance.model().rows().filter(|row| row.name.starts_with("overlap")).count(), 1);
    assert_eq!(
        instance.solve(&Options::new().oracle(OracleMode::Require)).unwrap().price(),
        Some(800)
    );
}

#[test]
fn a_warning_that_many_discounts_draw_is_shown_once() {
    let discount = |at| format!("{{ name = 'd{at}', percent_off = 5, from = 'a' }}");
    let discounts: Vec<String> = (0..25).map(discount).collect();
    let shop = format!(
        "products = {{ a = 1, b = 1 }}\nbasket = {{ b = 1 }}\ndiscounts = [{}]
        offers = [{{ items = {{ a = 1, b = 1 }}, price = 1 }}]",
        discounts.join(", ")
    );
    let run = Scratch::with(&[("in", shop)]).run(&["solve", "in"]);
    run.assert_price("1.00");
    assert_eq!(run.stderr.matches("warning:").count(), 1);
    assert!(run.stderr.contains("and 24 more like this"), "{}", run.stderr);
}

#[test]
fn of_two_items_at_one_price_the_one_outside_a_scope_may_be_the_free_one() {
    for scope in ["a", "b"] {
        let shop = format!(
            r#"products = {{ a = 8, b = 8 }}
            basket = {{ a = 1, b = 1 }}
            offers = [{{ choose = [{{ count = 2, from = "*", cheapest = 1, percent_off = 100 }}] }}]
            discounts = [{{ name = "half", from = "{scope}", percent_off = 50 }}]"#
        );
        assert_eq!(solve_checked(&Instance::parse(&shop).unwrap()).price(), Some(400));
    }
}
