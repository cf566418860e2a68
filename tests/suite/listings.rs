//! Tables of sellers' listings.

use crate::support::{Run, Scratch};

const WANTS: &str = "product,quantity\ndune,1\nemma,2\n";

fn solve(listings: &str, flags: &[&str]) -> Run {
    let scratch = Scratch::with(&[("wants.csv", WANTS), ("listings.csv", listings)]);
    scratch.run(&[&["solve", "wants.csv", "--listings", "listings.csv"], flags].concat())
}

#[test]
fn listings_are_read_however_they_are_saved() {
    for table in [
        "seller,product,price,shipping\nnorth,dune,7.50,4\nnorth,emma,3,\n",
        "seller,product,price,shipping\nNorth,Dune,7.50,\nnorth ,emma,3,4.00\n",
        "seller,product,price,shipping\nnorth,,,4\nnorth,dune,7.50,\nnorth,emma,3,\n",
        "Versand;Händler;Artikel;Preis\r\n4,00 €;north;dune;7,50 €\r\n4,00 €;north;emma;3 €\r\n",
        "Offers of May\n\nVendor\tItem\tUnit price\tPostage\nnorth\tdune\t7.5\t4\nnorth\temma\t3\t4\n",
    ] {
        let run = solve(table, &["--strict"]);
        run.assert_price("17.50");
    }
}

#[test]
fn a_row_that_cannot_be_read_is_an_error_with_its_line() {
    for (row, cause) in [
        ("north,emma,3,,5", "`shipping` of `north` is 5.00 here, and 4.00 before"),
        ("north,emma,,,", "no price"),
        (",emma,3,,", "names no seller"),
        ("north,,3,,", "no product"),
        ("north,emma,3,-1,", "negative"),
        ("north,emma,call us,,", "call us"),
        ("north,emma,$3,,", "currency"),
    ] {
        let table = format!("seller,product,price,stock,shipping\nnorth,dune,€7.50,,4\n{row}\n");
        solve(&table, &[]).assert_refused(1, &["listings.csv:3:", cause]);
    }
}

#[test]
fn a_misspelt_seller_does_not_ship_free_in_silence() {
    let table = "seller,product,price,shipping\nnorth,dune,7.50,4\nnorht,emma,3,\n";
    let run = solve(table, &[]);
    assert!(run.stderr.contains("no shipping is given for `norht`"), "{run:?}");
    solve(table, &["--strict"]).assert_refused(1, &["listings.csv:3:", "`north`"]);
    solve(&table.replace("3,\n", "3,0\n"), &["--strict"]).assert_price("17.50");
}

#[test]
fn a_heading_that_could_be_the_stock_draws_a_warning_until_it_is_named() {
    let table = "seller,product,price,quantity\na,dune,1,1\na,emma,1,1\nb,emma,5,9\n";
    solve(table, &["--strict"]).assert_refused(1, &["stock=quantity"]);
    solve(table, &["--strict", "--column", "listings.csv:stock=quantity"]).assert_price("7.00");
}

#[test]
fn terms_may_stand_in_the_shop_file_and_must_agree() {
    let shop = "products = { emma = 2.00 }\nsellers.north.shipping = 4.00\n";
    let scratch = Scratch::with(&[
        ("shop.toml", shop),
        ("wants.csv", WANTS),
        ("bare.csv", "seller,product,price\nnorth,dune,7.50\nnorth,emma,3\n"),
        ("other.csv", "seller,product,price,shipping\nnorth,dune,7.50,3\n"),
    ]);
    let solve = |table| scratch.run(&["solve", "shop.toml", "wants.csv", "--listings", table]);
    solve("bare.csv").assert_price("15.50");
    solve("other.csv").assert_refused(1, &["other.csv:2:", "3.00 here, and 4.00 before"]);
}

const CLEAN: &str = "seller,product,price\nnorth,dune,7.50\nnorth,emma,3\n";

#[test]
fn one_note_names_the_columns_that_hold_something_and_are_not_read() {
    let table = "seller,product,price,P&P,Colour,Empty,URL,\nnorth,dune,7.50,4,red,,x,\nnorth,emma,3,4,,,y,7\n";
    let run = solve(table, &["--strict"]);
    run.assert_noted("13.50", &["`P&P`, `Colour` and `#8` are not read", "--ignore '*'"]);
    solve(table, &["--ignore", "*"]).assert_noted("13.50", &[]);
    solve(table, &["--ignore", "colour", "--ignore", "#8"])
        .assert_noted("13.50", &["column `P&P` is"]);
    let named = ["--column", "shipping=P&P", "--column", "stock=#8", "--ignore", "Colour"];
    solve(table, &named).assert_noted("17.50", &[]);
}

#[test]
fn a_position_passes_over_a_file_whose_headings_say_otherwise() {
    solve("seller,,price\nnorth,dune,7.50\nnorth,emma,3\n", &["--column", "product=#2"])
        .assert_noted("13.50", &[]);
    solve(CLEAN, &["--column", "stock=#3"]).assert_refused(1, &["`#3`"]);
}

#[test]
fn advice_never_names_a_column_that_would_make_all_free() {
    let run = solve("seller,product,cost price,each\nnorth,dune,0,7.50\nnorth,emma,0.00,3\n", &[]);
    run.assert_refused(1, &["the headings are", "`each`"]);
    assert!(!run.stderr.contains("price='cost price'"), "{run:?}");
}

#[test]
fn a_row_means_the_same_wherever_it_stands() {
    for position in 0..=3 {
        let with = |row| {
            let mut rows: Vec<&str> = CLEAN.lines().collect();
            rows.insert(position, row);
            solve(&rows.join("\n"), &[])
        };
        with("# south,dune,2.00").assert_noted("13.50", &["comment"]);
        with("# Prices of May, with tax").assert_noted("13.50", &[]);
        match position {
            0 => with("south,dune,2.00").assert_refused(1, &[":1:", "above"]),
            _ => with("south,dune,2.00").assert_noted("8.00", &[]),
        }
    }
}

#[test]
fn words_stand_for_numbers() {
    for (cells, price) in [
        ("1,10+,0", "9.50"),
        ("1,1+,Free shipping", "11.50"),
        ("1,In stock,FREE", "9.50"),
        ("1,Out of stock,0", "13.50"),
        (",0,0", "13.50"),
        ("sold out,,0", "13.50"),
    ] {
        let table = format!(
            "seller,product,price,stock,shipping\nnorth,dune,7.50,,0\nnorth,emma,3,,\nsouth,emma,{cells}\nTotal:,,11.50,,\n"
        );
        solve(&table, &["--strict"]).assert_noted(price, &[]);
    }
}

#[test]
fn a_listing_that_nearly_matches_a_want_is_named() {
    solve(&format!("{CLEAN}south,Du-ne,1\n"), &[])
        .assert_noted("13.50", &[":4:", "`Du-ne`", "`dune`"]);
    solve(&format!("{CLEAN}south,Dunes,1\n"), &[]).assert_noted("13.50", &[]);
    let scratch = Scratch::with(&[
        ("wants", "sku,qty\n123,1"),
        ("zeros", "seller,sku,price\na,123,5\nb,0123,1"),
        ("names", "seller,sku,name,price\na,123,Dune,5\nb,,Dune!,1"),
    ]);
    scratch.run(&["solve", "wants", "--listings", "zeros"]).assert_noted("5.00", &["`0123`"]);
    scratch
        .run(&["solve", "wants", "--listings", "names"])
        .assert_noted("5.00", &["`Dune!`", "`123`"]);
}
