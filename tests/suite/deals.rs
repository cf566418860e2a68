//! A seller's own offers and discounts, surcharges and alternatives, as users write them.

use serde_json::json;
use shopilp::{Discount, Instance, Listing, Offer, Seller, Shop};

use crate::support::{Run, Scratch, solve_checked};

const OWLS: &str = r#"
basket = { owl = 4, fox = 1 }

[sellers.north]
shipping = 2.00
free_from = 10.00
listings = [{ product = "owl", price = 2.50, stock = 1 }, { product = "fox", price = 1.50 }]
offers = [{ items = { owl = 3 }, price = 6.00, limit = 2 }]
discounts = [{ name = "north-10", spend = 10.00, percent_off = 10 }]

[sellers.south]
listings = [{ product = "owl", price = 2.20 }, { product = "fox", price = 1.00 }]
"#;

const CHIPS: &str = "seller,product,price,stock,grade
north,NE555,0.50,3,a
north,NE555,0.40,3,b
south,LM555,0.30,2,a
";

fn run(shop: &str, command: &str, flags: &[&str]) -> Run {
    Scratch::with(&[("shop.toml", shop)]).run(&[&[command, "shop.toml"], flags].concat())
}

fn buy(name: &str, wants: &str, flags: &[&str]) -> Run {
    let scratch = Scratch::with(&[("chips.csv", CHIPS), (name, wants)]);
    scratch.run(&[&["solve", name, "--listings", "chips.csv", "--ignore", "*"], flags].concat())
}

#[test]
fn a_parcel_has_its_offers_and_discounts_and_ships_free_on_its_goods() {
    let result = run(OWLS, "solve", &["--format", "json"]).json();
    let north = &result["sellers"][0];
    assert_eq!([&result["price"], &north["goods"], &north["shipping"]], [900, 1000, 0]);
    assert_eq!(
        north["offers"],
        json!([{"offer": "north/1", "times": 1, "paid": 600, "items": {"owl": 3}}])
    );
    assert_eq!(north["discounts"], json!([{"discount": "north-10", "amount": 100}]));
    assert_eq!(result["offers"], json!([]));

    let sheet = run(OWLS, "solve", &["--format", "csv"]).stdout;
    assert!(sheet.ends_with("north,,6.00,north/1,,1\nnorth,,,,north-10,1\n"), "{sheet}");
    for (command, format) in [("solve", "receipt"), ("explain", "text"), ("explain", "html")] {
        let text = run(OWLS, command, &["--format", format]).stdout;
        assert!(
            ["north-10", "-1.00", "north/1"]
                .iter()
                .all(|part| text.replace("&#x2f;", "/").contains(part)),
            "{text}"
        );
    }
}

#[test]
fn rules_name_a_sellers_deals() {
    run(OWLS, "solve", &["--rule", "not used[north-10]"]).assert_price("9.80");
    run(OWLS, "solve", &["--rule", "offer[north/1] = 0"]).assert_price("9.80");
    run(OWLS, "solve", &["--rule", "supplied[north][owl] = 3"]).assert_price("11.20");
    run(OWLS, "solve", &["--rule", "used[north-10] and not seller[north]"]).assert_refused(3, &[]);
}

#[test]
fn each_seller_has_tiers_of_its_own() {
    let seller = |name: &str| {
        format!(
            "[sellers.{name}]\nlistings = [{{ product = '{name}', price = 10 }}]\n\
             discounts = [{{ name = '{name}-1', amount_off = 1, tier = 'volume' }}]\n"
        )
    };
    run(&format!("basket = {{ a = 1, b = 1 }}\n{}{}", seller("a"), seller("b")), "solve", &[])
        .assert_price("18.00");
}

#[test]
fn a_seller_who_pays_only_by_a_deal_is_kept() {
    let south =
        "basket = { owl = 3 }\n[sellers.south]\nlistings = [{ product = 'owl', price = 2 }]";
    let north = "[sellers.north]\nshipping = 1\nlistings = [{ product = 'owl', price = 3 }]";
    for deal in [
        "discounts = [{ name = 'd', amount_off = 5, spend = 9 }]",
        "offers = [{ items = { owl = 3 }, price = 4 }]",
    ] {
        run(&format!("{south}\n{north}\n{deal}"), "solve", &["--oracle", "off"])
            .assert_price("5.00");
    }
}

#[test]
fn bad_deals_are_located() {
    for (from, to, causes) in [
        (
            "limit = 2",
            "choose = []",
            ["shop.toml:8", "`choose` is only for an offer of the shop itself"],
        ),
        (
            "spend = 10.00",
            "from = 'owl'",
            ["shop.toml:9", "`from` is only for a discount of the shop itself"],
        ),
        (", price = 6.00", "", ["shop.toml:8", "needs a `price`"]),
        ("{ items", "{ name = 'north-10', items", ["shop.toml:9", "both named `north-10`"]),
        (
            "basket",
            "offers = [{ items = { owl = 1 }, price = 1, weight = 1 }]\nbasket",
            ["shop.toml:2", "of a seller"],
        ),
    ] {
        run(&OWLS.replace(from, to), "solve", &[]).assert_refused(1, &causes);
    }
    let meal = "products = { a = 1, b = 1 }\nbasket = { a = 1 }\n\
        offers = [{ price = 1, choose = [{ from = 'a', surcharge = { b = 1 } }] }]";
    run(meal, "solve", &[]).assert_refused(1, &["shop.toml:3", "`b` has a surcharge"]);
}

#[test]
fn a_seller_with_a_bad_deal_adds_nothing() {
    let mut shop = Shop::new();
    let north = || Seller::new("north").listing(Listing::new("owl", 3));
    let pack = || Offer::for_price("pack", 4).item("owl", 2);
    assert!(shop.add_seller(north().offer(pack().spend(1))).is_err());
    assert!(
        shop.add_seller(north().offer(pack()).discount(Discount::amount_off("pack", 1))).is_err()
    );
    assert_eq!((shop.products().len(), shop.sellers().len()), (0, 0));
    shop.add_seller(north().offer(pack())).unwrap();
    assert_eq!(shop.offers().next().unwrap().seller, Some("north"));
    assert_eq!(solve_checked(&Instance::new(shop, [("owl", 3)]).unwrap()).price(), Some(7));
}

#[test]
fn each_item_serves_one_want_and_lines_say_which() {
    let result = buy("wants.txt", "4 NE555|LM555\n1 LM555", &["--format", "json"]).json();
    let lines = json!([
        {"product": "LM555", "count": 1, "regular": 0, "paid": 30},
        {"product": "LM555", "count": 1, "regular": 0, "paid": 30, "want": "NE555|LM555"},
        {"product": "NE555", "count": 3, "regular": 0, "paid": 120, "want": "NE555|LM555"}
    ]);
    assert_eq!(result["lines"], lines);
    let receipt = buy("wants.txt", "NE555 | LM555", &["--format", "receipt"]).stdout;
    assert!(receipt.contains("for NE555 | LM555"), "{receipt}");
    buy("wants.csv", "NE555|LM555,3\nNE555|LM555,1", &[]).assert_price("1.40");
}

#[test]
fn an_alternative_can_be_short_or_narrowed() {
    buy("wants.txt", "9 NE555|LM555", &[])
        .assert_refused(3, &["NE555|LM555: 8 of 9; that is all the stock"]);
    let result = buy("wants.txt", "9 NE555|LM555", &["--partial", "--format", "json"]).json();
    assert_eq!(result["short"], json!([{"product": "NE555|LM555", "wanted": 9, "supplied": 8}]));
    let graded = "product,quantity,grade\nNE555|LM555,3,a";
    let result = buy("wants.csv", graded, &["--match", "grade", "--format", "json"]).json();
    assert_eq!(
        (&result["price"], &result["lines"][0]["want"]),
        (&json!(110), &json!("NE555|LM555 (a)"))
    );
}

#[test]
fn a_name_of_an_alternative_that_nobody_has_is_named() {
    let misspelt = buy("wants.txt", "1 NE555|LM55", &[]);
    assert_eq!(misspelt.stdout, "0.40\n");
    assert!(
        misspelt
            .stderr
            .contains("nobody lists `LM55`, of the want `NE555|LM55`; the nearest is `LM555`"),
        "{misspelt:?}"
    );
    run("products = { tea = 1 }\nbasket = { 'tea|cofee' = 1 }", "solve", &[])
        .assert_refused(1, &["shop.toml:2", "`cofee`"]);
}

#[test]
fn a_group_is_a_want_in_any_kind_of_basket() {
    let shop = "products = { 7 = 1.50, 3 = 1.20 }\ngroups = { cola = [7, 3] }";
    for (name, basket, price) in [
        ("a.csv", "product,quantity\ncola,2", "2.40"),
        ("a.csv", "cola,2", "2.40"),
        ("a.txt", "cola", "1.20"),
        ("a.json", r#"{"basket": {"cola": 2, "7": 1}}"#, "3.90"),
        ("a.csv", "7|3", "4.50"),
    ] {
        Scratch::with(&[("shop.toml", shop), (name, basket)])
            .run(&["solve", "shop.toml", name])
            .assert_price(price);
    }
    let scratch =
        Scratch::with(&[("shop.toml", shop), ("orders.csv", "order,product,qty\n1,cola,2")]);
    let rows = scratch.run(&["batch", "shop.toml", "orders.csv", "--format", "csv"]).stdout;
    assert!(rows.ends_with("1,optimal,2.40,0.00,2.40,\n"), "{rows}");
}
