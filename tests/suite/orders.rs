//! A buyer's order from end to end: lists, steps, lots, matched columns, and what is written.

use serde_json::json;
use shopilp::{Instance, Listing, Options, Seller, Shop, Step};

use crate::support::{Run, Scratch, solve_checked};

fn run(command: &str, wants: &str, listings: &str, flags: &[&str]) -> Run {
    let name = if wants.starts_with("product,") { "wants.csv" } else { "wants.txt" };
    let scratch = Scratch::with(&[(name, wants), ("listings.csv", listings)]);
    scratch.run(&[&[command, name, "--listings", "listings.csv"], flags].concat())
}

fn solve(wants: &str, listings: &str, flags: &[&str]) -> Run {
    run("solve", wants, listings, flags)
}

fn assert_holds(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no {part:?} in\n{text}"));
}

const BIRDS: &str = "seller,product,price\nnorth,Grey Owl,1.00\nnorth,Heron,10.00\n";

#[test]
fn a_text_list_is_read_however_it_is_pasted() {
    for list in [
        "3 Grey Owl\nHeron\n",
        "3x Grey Owl\r\n1 Heron",
        "\u{feff}Deck:\n  2 grey owl\n\nSide:\n1 x Grey Owl\nHeron\n",
    ] {
        solve(list, BIRDS, &["--strict"]).assert_price("13.00");
    }
}

#[test]
fn the_dearest_of_the_steps_reached_applies_unless_shipping_is_free() {
    let table = "seller,product,price,weight,shipping,from_items,from_weight,from_goods,free_from
north,,,,1.00,,,,20.00
north,,,,2.00,3,,,
north,,,,0.50,8,,,
north,,,,4.00,,50,,
north,,,,1.50,,,6.00,
north,owl,1.00,5,,,,,
";
    for (count, price) in [(2, "3.00"), (3, "5.00"), (8, "9.50"), (10, "14.00"), (20, "20.00")] {
        solve(&format!("{count} owl\n"), table, &["--strict"]).assert_price(price);
    }
}

#[test]
fn a_step_that_cannot_be_read_is_an_error_with_its_line() {
    let heading = "seller,product,price,shipping,from_items,from_goods\nnorth,owl,1.00,1.00,,\n";
    for rows in ["north,,,,5,", "north,,,2.00,5,9.00", "north,,,2.00,-1,", "north,,,2.00,many,"] {
        solve("owl\n", &format!("{heading}{rows}\n"), &[]).assert_refused(1, &["listings.csv:3:"]);
    }
}

#[test]
fn a_multiple_needs_a_filler_to_round_up() {
    let table = "seller,product,price,order multiple\nnorth,owl,0.10,5\nsouth,owl,0.40,\n";
    solve("7 owl\n", table, &[]).assert_price("1.30");
    solve("7 owl\n", table, &["--filler", "*=3"]).assert_price("1.00");
}

#[test]
fn price_breaks_of_one_lot_share_its_stock() {
    let table = "seller,product,price,min,stock,lot
north,owl,2.00,,10,a
north,owl,1.00,5,10,a
south,owl,9.00,,,
";
    solve("12 owl\n", table, &[]).assert_price("28.00");
    solve("12 owl\n", &table.replace(",a\n", ",\n"), &[]).assert_noted("14.00", &["owl", "lot"]);
}

const GRADED: &str = "seller,product,condition,price
north,owl,PL,1.00
north,owl,EX,2.00
north,owl,NM,3.00
";

#[test]
fn a_matched_column_is_part_of_the_product() {
    let matched = |rows: &str| {
        solve(&format!("product,quantity,condition\n{rows}"), GRADED, &["--match", "condition"])
    };
    matched("owl,1,NM\n").assert_price("3.00");
    matched("owl,1,NM|EX\n").assert_price("2.00");
    matched("owl,1,\n").assert_price("1.00");
    matched("owl,1,NM\nowl,2,PL\n").assert_price("5.00");
    matched("owl,1,NM|EX\nowl,1,EX|PL\n").assert_refused(1, &["wants.csv:3:", "owl"]);
    matched("owl,1,MINT\n").assert_refused(3, &["owl", "MINT"]);
}

#[test]
fn prices_finer_than_a_cent_need_decimals() {
    let table = "seller,product,price\nnorth,washer,0.0125\n";
    solve("4 washer\n", table, &[]).assert_refused(1, &["listings.csv:2:", "--decimals"]);
    solve("4 washer\n", table, &["--decimals", "4"]).assert_price("0.0500");
}

const SHORT: &str =
    "seller,product,price,stock,link\nnorth,owl,1.00,2,=SUM(1)\nsouth,fox,2.00,,f\n";
const TOO_MUCH: &str = "3 owl\nfox\ncarp\n";

#[test]
fn a_partial_plan_says_what_is_missing_and_which_rows_to_buy() {
    solve(TOO_MUCH, SHORT, &[]).assert_refused(3, &["owl: 2 of 3", "carp", "--partial"]);
    let run = solve(TOO_MUCH, SHORT, &["--partial", "--format", "json"]);
    let result = run.json();
    assert_eq!((run.code, &result["price"]), (0, &json!(400)));
    let short = json!([
        { "product": "owl", "wanted": 3, "supplied": 2 },
        { "product": "carp", "wanted": 1, "supplied": 0 },
    ]);
    assert_eq!(result["short"], short);
    let fox = &result["sellers"][1]["items"][0];
    assert_eq!((&fox["file"], &fox["line"]), (&json!("listings.csv"), &json!(3)));

    let receipt = solve(TOO_MUCH, SHORT, &["--partial", "--format", "receipt"]).stdout;
    assert_holds(&receipt, &["link: f, listings.csv:3", "carp: 0 of 1"]);
}

#[test]
fn an_order_sheet_has_the_chosen_rows_and_keeps_text_as_text() {
    let sheet = solve(TOO_MUCH, SHORT, &["--partial", "--format", "csv"]).stdout;
    let rows = [
        "seller,product,price,stock,link,count",
        "north,owl,1.00,2,'=SUM(1),2",
        "south,fox,2.00,,f,1",
    ];
    assert_eq!(Vec::from_iter(sheet.lines()), rows);
    solve("fox\n", SHORT, &["--format", "csv", "--plans", "2"]).assert_refused(2, &["one plan"]);
}

#[test]
fn an_explanation_gives_no_price_for_a_change_that_leaves_more_missing() {
    let mut shop = Shop::new();
    shop.add_seller(Seller::new("north").listing(Listing::new("owl", 100).stock(2))).unwrap();
    shop.add_seller(Seller::new("south").listing(Listing::new("fox", 200))).unwrap();
    let mut instance = Instance::new(shop, [("owl", 3), ("fox", 1)]).unwrap();
    instance.set_allow_partial(true);
    let explanation = instance.explain(&Options::new()).unwrap();

    let one_more = explanation.one_more.iter().map(|what_if| (&*what_if.name, what_if.price));
    assert_eq!(Vec::from_iter(one_more), [("owl", None), ("fox", Some(600))]);
    assert!(explanation.seller_costs.iter().map(|what_if| what_if.price).eq([None, None]));
    let shadow_prices = explanation.relaxation.unwrap().shadow_prices;
    assert!(shadow_prices.iter().map(|shadow| &shadow.product).eq(["fox"]));
}

#[test]
fn a_page_shows_each_purchase_once() {
    let page = run("explain", TOO_MUCH, SHORT, &["--partial", "--format", "html"]).stdout;
    assert_eq!(page.matches("link: f").count(), 1, "{page}");
}

#[test]
fn the_library_builds_steps_and_multiples() {
    let north = Seller::new("north").shipping(100).step(Step::from_items(5, 300));
    let mut shop = Shop::new();
    shop.add_seller(north.listing(Listing::new("owl", 10).multiple(2))).unwrap();
    let price =
        |count| solve_checked(&Instance::new(shop.clone(), [("owl", count)]).unwrap()).price();
    assert_eq!([4, 5, 6].map(price), [Some(140), None, Some(360)]);
}
