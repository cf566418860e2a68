//! Shop files, and the faults that people have reported in checkout software.

use shopilp::{Instance, Options, Plan, Status};

use crate::support::{Scratch, solve_checked};

fn shop(products: &str, offers: &[&str], basket: &str) -> Instance {
    let offers: String = offers.iter().map(|offer| format!("{{ {offer} }}, ")).collect();
    Instance::parse(&format!(
        "products = {{ {products} }}\noffers = [{offers}]\nbasket = {{ {basket} }}"
    ))
    .unwrap()
}

fn plan(products: &str, offers: &[&str], basket: &str) -> Plan {
    solve_checked(&shop(products, offers, basket)).plan.unwrap()
}

fn paid_by_line(plan: &Plan) -> Vec<i64> {
    plan.lines.iter().map(|line| line.paid).collect()
}

#[test]
fn the_best_single_saving_is_not_taken_first() {
    let offers = ["items = { a = 2 }, price = 200", "items = { a = 1, b = 1, c = 1 }, price = 450"];
    assert_eq!(plan("a = 200, b = 300, c = 100", &offers, "a = 2, b = 2, c = 2").price, 90_000);
}

#[test]
fn a_small_offer_does_not_block_a_better_one() {
    let offers =
        ["items = { sauce = 1 }, price = 3", "items = { shirt = 1, sauce = 1 }, price = 20"];
    assert_eq!(plan("shirt = 20, sauce = 5", &offers, "shirt = 1, sauce = 1").price, 2000);
}

#[test]
fn a_multibuy_repeats_up_to_its_limit() {
    assert_eq!(plan("a = 10", &["items = { a = 3 }, price = 20"], "a = 9").price, 6000);
    assert_eq!(plan("a = 10", &["items = { a = 3 }, price = 20, limit = 2"], "a = 9").price, 7000);
}

#[test]
fn lines_add_up_to_the_offers_price() {
    let all = "a = 1, b = 1, c = 1";
    let combo =
        plan("a = 7.00, b = 2.50, c = 1.50", &[&format!("items = {{ {all} }}, price = 7.00")], all);
    assert_eq!((combo.price, paid_by_line(&combo)), (700, vec![446, 159, 95]));
    let bundle =
        plan("a = 100, b = 100, c = 100", &[&format!("items = {{ {all} }}, price = 290")], all);
    assert_eq!((bundle.price, paid_by_line(&bundle)), (29_000, vec![9667, 9667, 9666]));
}

#[test]
fn any_3_of_30_products_is_compact_and_proven() {
    let each = |value: &dyn Fn(i64) -> i64| {
        (0..30).map(|at| format!("p{at} = {}", value(at))).collect::<Vec<_>>().join(", ")
    };
    let from: Vec<String> = (0..30).map(|at| format!("p{at}")).collect();
    let offer = format!("choose = [{{ count = 3, from = {from:?} }}], price = 60");
    let instance = shop(&each(&|at| 10 + at), &[&offer], &each(&|_| 200));
    assert_eq!(instance.model().variables().len(), 1 + 30 + 30);
    // The 3,800 items above 20 and one at 20 go in threes; the rest are singles.
    let expected = 1267 * 60 + 199 * 20 + 200 * (10..20).sum::<i64>();
    let outcome = instance.solve(&Options::new()).unwrap();
    assert_eq!((outcome.status, outcome.price()), (Status::Optimal, Some(expected * 100)));
}

#[test]
fn a_multibuy_on_a_billion_units_is_proven() {
    let instance = shop("a = 0.99", &["items = { a = 3 }, price = 2.50"], "a = 1_000_000_000");
    let outcome = instance.solve(&Options::new()).unwrap();
    assert_eq!((outcome.status, outcome.price()), (Status::Optimal, Some(333_333_333 * 250 + 99)));
}

#[test]
fn percent_off_rounds_each_items_discount_half_up() {
    assert_eq!(plan("a = 0.05", &["items = { a = 3 }, percent_off = 10"], "a = 3").price, 12);
    assert_eq!(
        plan("a = 1.00", &["items = { a = 2 }, percent_off = \"12.5\""], "a = 2").price,
        174
    );
}

#[test]
fn an_item_fills_one_place_only() {
    let offer =
        "choose = [{ count = 1, from = [\"a\", \"b\"] }, { count = 1, from = [\"a\"] }], price = 1";
    assert_eq!(plan("a = 5, b = 5", &[offer], "a = 1").price, 500);
    assert_eq!(plan("a = 5, b = 5", &[offer], "a = 1, b = 1").price, 100);
}

#[test]
fn amounts_are_exact_and_print_with_the_shops_decimals() {
    for (text, price) in [
        ("[products]\na = 0.29\n[basket]\na = 1", "0.29"),
        ("[products]\na = 9999999999999.99\n[basket]\na = 1", "9999999999999.99"),
        ("decimals = 3\n[products]\na = \"10\"\n[basket]\na = 0", "0.000"),
        ("[products]\na\u{a0}= 2\n[basket]\na =\u{a0}1", "2.00"),
        ("decimals = 0\n[products]\na = 1_200\n[basket]\na = 2", "2400"),
        (r#"{"products": {"a": 1.10, "b": "2.2"}, "basket": {"A ": 3, "b": 1}}"#, "5.50"),
    ] {
        Scratch::with(&[("shop", text)]).run(&["solve", "shop"]).assert_price(price);
    }
}

#[test]
fn errors_point_into_the_file() {
    let offer = |body: &str| format!("[products]\ncola = 1\n[[offers]]\n{body}\n[basket]\n");
    for (text, place, cause) in [
        ("[products]\ncola = 1.205".into(), "2:8", "more than 2 decimals"),
        ("[products]\ncola = -1".into(), "2:8", "negative"),
        ("[products]\ncola = \"1,20\"".into(), "2:8", "as a number"),
        ("[products]\ncola = ".into(), "2:", "invalid TOML"),
        ("[products]\ncola = 1\nrules = []".into(), "3:9", "above the first table"),
        ("[products]\ncola = 1\n[baskt]".into(), "3:2", "the nearest is `basket`"),
        ("[products]\ncola = 1\n[basket]\ncolla = 1".into(), "4:1", "the nearest is `cola`"),
        ("[products]\ncola = 1\n[basket]\ncola = 1.5".into(), "4:8", "fraction"),
        (
            "rules = [\n  \"single[cola] <= ofer[1]\"]\n[products]\ncola = 1".into(),
            "2:20",
            "unknown term",
        ),
        (offer("items = { cola = 2 }\nprize = 1"), "5:1", "the nearest is `price`"),
        (offer("items = { cola = 2 }"), "3:1", "needs `price` or `percent_off`"),
        (offer("items = { cola = 2 }\nprice = 1\npercent_off = 5"), "6:15", "not both"),
        (offer("items = { cola = 2 }\npercent_off = 101"), "5:15", "between 0 and 100"),
        (offer("price = 1"), "3:1", "no items"),
        (
            offer("choose = [{ count = 1, from = [\"kola\"] }]\nprice = 1"),
            "4:32",
            "unknown product",
        ),
        ("{\"products\": {\"a\": 1,\n \"a\": 2}}".into(), "2:2", "given twice"),
        ("{\"products\": {\"a\": 1\n \"b\": 2}}".into(), "1:", "invalid JSON"),
    ] {
        let text: String = text;
        let place = format!("shop:{place}");
        Scratch::with(&[("shop", text)])
            .run(&["solve", "shop"])
            .assert_refused(1, &[&place, cause, "^"]);
    }
}

#[test]
fn names_stay_text_in_the_receipt_and_in_json() {
    let name = "a\\u001b[2J\\n\\u009b\\\"b";
    let text =
        format!("currency = \"{name}\"\n[products]\n\"{name}\" = 1\n[basket]\n\"{name}\" = 1");
    let scratch = Scratch::with(&[("shop", text)]);
    for format in ["receipt", "json"] {
        let run = scratch.run(&["solve", "shop", "--format", format]);
        assert!(run.code == 0 && !run.stdout.contains(['\u{1b}', '\u{9b}']), "{run:?}");
    }
    let result = scratch.run(&["solve", "shop", "--format", "json"]).json();
    assert_eq!(result["lines"][0]["product"], "a\u{1b}[2J\n\u{9b}\"b");
}
