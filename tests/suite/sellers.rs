//! Sellers and fillers, as users write them.

use serde_json::json;
use shopilp::{Instance, Listing, Seller, Shop, Term};

use crate::support::{Run, Scratch, solve_checked};

const BOOKS: &str = r#"
basket = { dune = 1, emma = 2 }

[sellers.north]
shipping = 4.00
free_from = 14.00
listings = [{ product = "dune", price = 7.50, stock = 1 }, { product = "emma", price = 3.00 }]

[sellers.south]
shipping = 1.00
listings = [{ product = "emma", price = 1.00, stock = 2 }]
"#;

const HARDWARE: &str = r#"
products = { board = 48.00, washer = 1.00 }
basket = { board = 1 }
discounts = [{ name = "10-off-50", spend = 50.00, amount_off = 10.00 }]
"#;

fn run(shop: &str, command: &str, flags: &[&str]) -> Run {
    Scratch::with(&[("shop.toml", shop)]).run(&[&[command, "shop.toml"], flags].concat())
}

#[test]
fn the_result_has_each_parcel_and_lines_that_add_up() {
    let result = run(BOOKS, "solve", &["--format", "json"]).json();
    let north = json!({
        "seller": "north", "goods": 750, "shipping": 400, "offers": [], "discounts": [],
        "items": [{"product": "dune", "count": 1, "price": 750, "listing": 1, "file": "shop.toml", "line": 7}]
    });
    assert_eq!((&result["price"], &result["sellers"][0]), (&json!(1450), &north));
    assert_eq!([&result["lines"][0]["paid"], &result["lines"][1]["paid"]], [1150, 300]);
    assert_eq!(result["regular_price"], 0);

    let receipt = run(BOOKS, "solve", &["--format", "receipt"]).stdout;
    assert!(receipt.contains("From south") && !receipt.contains("Saving"), "{receipt}");
}

#[test]
fn rules_count_sellers_and_what_is_spent() {
    run(BOOKS, "solve", &["--rule", "seller[*] <= 1"]).assert_price("17.50");
    run(BOOKS, "solve", &["--rule", "spent[south] <= 1.00"]).assert_price("16.50");
    let clash = ["--rule", "one: seller[*] <= 1", "--rule", "local: seller[south] = 1"];
    run(BOOKS, "solve", &clash).assert_refused(3, &["one:", "local:"]);
    run(BOOKS, "solve", &["--rule", "seller[nort] = 0"]).assert_refused(1, &["`north`"]);
}

#[test]
fn variables_may_still_be_called_seller_and_spent() {
    let rules = ["var seller in 1..1 costs 2", "var spent in 0..3 costs 1", "spent >= seller"];
    let flags: Vec<&str> = rules.iter().flat_map(|rule| ["--rule", rule]).collect();
    run(HARDWARE, "solve", &flags).assert_price("51.00");
}

#[test]
fn a_basket_that_cannot_be_supplied_names_what_is_short() {
    let shop = BOOKS.replace("dune = 1,", "dune = 3, emme = 1,");
    let causes = ["dune: 1 of 3", "emme: 0 of 1; nobody lists it, and the nearest is `emma`"];
    run(&shop, "solve", &[]).assert_refused(3, &causes);
    let short = &run(&shop, "solve", &["--format", "json"]).json()["short"];
    assert_eq!(short[0], json!({"product": "dune", "wanted": 3, "supplied": 1}));

    let shop = BOOKS.replace("free_from", "min_order");
    run(&shop, "solve", &[]).assert_refused(3, &["dune: 0 of 1", "`min_order`"]);
    run(&shop, "solve", &["--filler", "emma=1"]).assert_price("20.50");
}

#[test]
fn fillers_reach_a_discount_where_extra_items_do_not() {
    run(HARDWARE, "solve", &["--allow-extra"]).assert_price("48.00");
    let result = run(HARDWARE, "solve", &["--filler", "washer=5", "--format", "json"]).json();
    assert_eq!(result["price"], 4000);
    assert_eq!(result["fillers"], json!([{"product": "washer", "count": 2}]));
    run(HARDWARE, "solve", &["--filler", "washer=1"]).assert_price("48.00");
    run(HARDWARE, "solve", &["--filler", "wahser=1"]).assert_refused(1, &["`washer`"]);
    run(HARDWARE, "solve", &["--filler", "washer"]).assert_refused(2, &["PRODUCT=COUNT"]);
}

#[test]
fn explain_gives_the_price_without_each_seller() {
    let costs = &run(BOOKS, "explain", &["--format", "json"]).json()["seller_costs"];
    let expected = json!([
        {"seller": "north", "price_without": null},
        {"seller": "south", "price_without": 1750}
    ]);
    assert_eq!(costs, &expected);
    let page =
        run(&BOOKS.replace("sellers.south", "sellers.'<b>'"), "explain", &["--format", "html"]);
    assert!(page.stdout.contains("Goods 2.00, shipping 1.00") && !page.stdout.contains("<b>"));
}

#[test]
fn check_refuses_a_parcel_beyond_the_stock() {
    let saved = run(BOOKS, "solve", &["--format", "json"]).stdout;
    let scarce = BOOKS.replace("stock = 2", "stock = 1");
    let scratch = Scratch::with(&[("a.toml", BOOKS), ("b.toml", &scarce), ("saved.json", &saved)]);
    scratch.run(&["check", "a.toml", "--solution", "saved.json"]).assert_price("14.50");
    scratch.run(&["check", "b.toml", "--solution", "saved.json"]).assert_refused(3, &["`stock`"]);
}

#[test]
fn a_batch_prices_each_order_and_makes_up_no_saving() {
    let orders = "order,product,quantity\n1,emma,2\n2,dune,2\n3,zorba,1\n";
    let scratch = Scratch::with(&[("shop.toml", BOOKS), ("orders.csv", orders)]);
    let run = scratch.run(&["batch", "shop.toml", "orders.csv", "--format", "csv"]);
    let rows: Vec<&str> = run.stdout.lines().skip(1).collect();
    assert_eq!((run.code, rows[0]), (3, "1,optimal,,,3.00,"));
    assert!(rows[1].contains("dune: 1 of 2") && rows[2].contains("zorba: 0 of 1"), "{rows:?}");
    assert!(run.stderr.ends_with("0 failed\npaid 3.00\n"), "{run:?}");
}

#[test]
fn a_batch_keeps_its_saving_if_each_basket_has_regular_prices() {
    let shop = "products = { tea = 3 }\n[sellers.farm]\n\
        listings = [{ product = 'tea', price = 2 }, { product = 'jam', price = 4 }]";
    let scratch =
        Scratch::with(&[("shop.toml", shop), ("orders.csv", "order,product,qty\n1,tea,1")]);
    let run = scratch.run(&["batch", "shop.toml", "orders.csv", "--format", "csv"]);
    assert!(run.stderr.ends_with("regular 3.00, saved 1.00, paid 2.00\n"), "{run:?}");
}

#[test]
fn a_price_break_is_built_from_rust() {
    let mut shop = Shop::new();
    let parts = Seller::new("parts").listing(Listing::new("screw", 10));
    shop.add_seller(parts.listing(Listing::new("screw", 6).min(10))).unwrap();
    assert!(shop.add_seller(Seller::new("Parts")).is_err());
    let mut instance = Instance::new(shop, [("screw", 8)]).unwrap();
    assert_eq!(solve_checked(&instance).price(), Some(80));
    instance.set_filler("screw", 5).unwrap();
    assert_eq!(solve_checked(&instance).price(), Some(60));
    instance.add_rule(Term::spent("parts").at_least(70)).unwrap();
    assert_eq!(solve_checked(&instance).price(), Some(70));
}
