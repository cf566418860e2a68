//! Priced and open places, thresholds, rounding and discounts, as users write them.

use serde_json::json;
use shopilp::{Instance, Options};

use crate::support::{Scratch, solve_checked};

const WINE: &str = r#"
products = { wine = 17, bread = 3 }
basket = { wine = 3, bread = 3 }
offers = [
  { name = "pair", items = { wine = 2 }, price = 27 },
  { name = "3-for-2", choose = [{ count = 3, from = "bread", cheapest = 1, percent_off = 100 }] },
]
discounts = [{ name = "10-off-55", spend = 55, amount_off = 10 }]
"#;

fn price(shop: &str) -> Option<i64> {
    solve_checked(&Instance::parse(&format!("decimals = 0\n{shop}")).unwrap()).price()
}

#[test]
fn two_cheapest_of_three_need_a_dearer_paid_item_in_each_use() {
    // Three free items at 9 need two uses, and so two paid items at 9 or more.
    let shop = "products = { dear = 9, cheap = 1 }\nbasket = { dear = 4, cheap = 2 }\n\
        offers = [{ choose = [{ count = 3, from = '*', cheapest = 2, percent_off = 100 }] }]";
    assert_eq!(price(shop), Some(18));
}

#[test]
fn each_rounding_mode_rounds_the_discount() {
    // Half off 5 and off 7 is 2.5 and 3.5, and 10% off 12 is 1.2.
    let modes = [("half-up", 16), ("half-down", 18), ("half-even", 17), ("down", 18), ("up", 15)];
    for (mode, expected) in modes {
        let shop = format!(
            "rounding = '{mode}'\nproducts = {{ a = 5, b = 7, c = 12 }}\nbasket = {{ a = 1, b = 1, c = 1 }}\n\
            offers = [{{ items = {{ a = 1, b = 1 }}, percent_off = 50 }}, {{ items = {{ c = 1 }}, percent_off = 10 }}]"
        );
        assert_eq!(price(&shop), Some(expected), "{mode}");
    }
}

#[test]
fn the_model_does_not_grow_with_quantities() {
    let size = |count: u64| {
        let instance = Instance::parse(
            &WINE.replace("bread = 3 }\noffers", &format!("bread = {count} }}\noffers")),
        )
        .unwrap();
        assert!(instance.solve(&Options::new()).unwrap().plan.is_some());
        instance.model().variables().filter(|variable| !variable.name.starts_with("times_")).count()
    };
    assert_eq!(size(30), size(900_000_000));
}

#[test]
fn a_sure_or_unreachable_discount_keeps_the_components() {
    let aisle = |at: usize| {
        let pair = |a, b| format!("{{ items = {{ {a}{at} = 1, {b}{at} = 1 }}, price = 12 }},");
        (
            format!("a{at} = 10\nb{at} = 10\nc{at} = 10\n"),
            [pair('a', 'b'), pair('b', 'c'), pair('a', 'c')].concat(),
        )
    };
    let (products, offers): (String, String) = (0..7).map(aisle).unzip();
    for (spend, expected) in [(100, 13_860), (900, 15_400)] {
        let shop = format!(
            "offers = [{offers}]\ndiscounts = [{{ name = 'd', spend = {spend}, percent_off = 10 }}]\n\
            [products]\n{products}[basket]\n{}",
            products.replace("= 10", "= 1")
        );
        let options = Options::new().record_phases(true);
        let outcome = Instance::parse(&shop).unwrap().solve(&options).unwrap();
        assert_eq!(outcome.price(), Some(expected));
        let components = |phase: &shopilp::Phase| {
            phase.summary.strip_prefix("independent parts: ")?.parse::<u32>().ok()
        };
        assert!(outcome.phases.iter().find_map(components) >= Some(7), "{:?}", outcome.phases);
    }
}

#[test]
fn the_receipt_and_json_show_free_items_the_subtotal_and_discounts() {
    let scratch = Scratch::with(&[("shop.toml", WINE)]);
    let receipt = scratch.run(&["solve", "shop.toml", "--format", "receipt"]).stdout;
    let lines: Vec<String> =
        receipt.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    for line in
        ["2 x bread", "1 x bread, free", "Subtotal 57.00", "10-off-55 -10.00", "Total 47.00"]
    {
        assert!(lines.iter().any(|shown| shown == line), "no {line:?} in:\n{receipt}");
    }
    let result = scratch.run(&["solve", "shop.toml", "--format", "json"]).json();
    assert_eq!(result["subtotal"], 5700);
    assert_eq!(result["discounts"], json!([{"discount": "10-off-55", "amount": 1000}]));
    assert_eq!(
        result["offers"][0]["places"],
        json!([{"items": {"bread": 3}, "reduced": {"bread": 1}}])
    );
    // 51.00 and 6.00 share the 10.00 as 8.95 and 1.05.
    assert_eq!([&result["lines"][0]["paid"], &result["lines"][1]["paid"]], [4205, 495]);
}

#[test]
fn a_batch_takes_discounts_basket_by_basket() {
    let orders = "order,product,quantity\n1,wine,4\n2,wine,2\n";
    let scratch = Scratch::with(&[("shop.toml", WINE), ("orders.csv", orders)]);
    let run = scratch.run(&["batch", "shop.toml", "orders.csv", "--format", "csv"]);
    assert!(
        run.stdout.ends_with("1,optimal,68.00,17.00,51.00,\n2,optimal,34.00,7.00,27.00,\n"),
        "{run:?}"
    );
}

#[test]
fn check_refuses_a_result_that_breaks_a_promotion() {
    let scratch = Scratch::with(&[("shop.toml", WINE)]);
    let saved = scratch.run(&["solve", "shop.toml", "--format", "json"]).stdout;
    scratch.write("saved.json", &saved);
    scratch.run(&["check", "shop.toml", "--solution", "saved.json"]).assert_price("47.00");

    scratch.write("higher.toml", WINE.replace("spend = 55", "spend = 58"));
    scratch
        .run(&["check", "higher.toml", "--solution", "saved.json"])
        .assert_refused(3, &["10-off-55"]);
    scratch.write(
        "greedy.json",
        saved.replace(r#""reduced":{"bread":1}"#, r#""reduced":{"bread":2}"#),
    );
    scratch
        .run(&["check", "shop.toml", "--solution", "greedy.json"])
        .assert_refused(3, &["3-for-2"]);
}

#[test]
fn contradictory_keys_get_a_caret_and_a_cause() {
    let place =
        |keys: &str| format!("offers = [{{ price = 1, choose = [{{ from = 'a', {keys} }}] }}]");
    for (line, cause) in [
        (place("count = 2, min = 1"), "`count` or `min`, not both"),
        (place("min = 3, max = 2"), "above `max`"),
        (place("count = 2, cheapest = 2, percent_off = 50"), "below `count`"),
        (place("min = 2, cheapest = 1, percent_off = 50"), "needs `count`"),
        (place("count = 2, cheapest = 1"), "needs `percent_off`"),
        (place("each = 1, percent_off = 50"), "`each` or `percent_off`, not both"),
        ("groups = { a = ['a'] }".into(), "product"),
        ("offers = [{ items = { a = 1 }, price = 1, amount_off = 1 }]".into(), "not both"),
        ("discounts = [{ name = 'd' }]".into(), "needs `percent_off` or `amount_off`"),
        ("discounts = [{ name = 'd', percent_off = 101 }]".into(), "100"),
        ("rounding = 'halfup'".into(), "half-up"),
    ] {
        let scratch = Scratch::with(&[(
            "shop.toml",
            format!("products = {{ a = 2 }}\n{line}\nbasket = {{ a = 1 }}\n"),
        )]);
        scratch.run(&["solve", "shop.toml"]).assert_refused(1, &["shop.toml:2:", "^", cause]);
    }
}
