//! Price lists: their columns, their products' names, and the faults that stay with one row.

use fastrand::Rng;
use shopilp::{Reader, Source};

use crate::support::{Run, Scratch, utf16};

const OFFERS: &str = "[[offers]]\nitems = { A1 = 2 }\nprice = 2.00";

fn solve(offers: &str, basket: &str, prices: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    let scratch = Scratch::with(&[("offers", offers), ("basket", basket)]);
    scratch.write("prices", prices);
    scratch.run(&[&["solve", "offers", "basket", "--prices", "prices"], flags].concat())
}

fn with_prices(offers: &str, prices: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    solve(offers, "code,qty\nA1,3\nB2,1", prices, flags)
}

#[test]
fn a_price_list_stands_in_for_the_products() {
    for prices in [
        "product,price\nA1,1.20\nB2,10\n",
        "A1;1,20 €\nB2;10,00 €\n",
        "Prices for May\n\nName,SKU,Cost price,Retail price\nCola,A1,0.5,£1.20\nTea,B2,4,£10\n",
        "Code\tPrice (GBP)\nA1\t1.2\nB2\t10\na1\t1.20\n",
        "SKU,Price,Description\nA1,1.20,\"Cans of\n150, 330, 500 ml\"\nB2,10,\n",
        "SKU,Notes,Price\nA1,\"Sweet,\ncold, fizzy\",1.20\nB2,,10\n",
    ] {
        with_prices(OFFERS, prices, &["--strict"]).assert_price("13.20");
        with_prices(OFFERS, utf16(prices, u16::to_le_bytes), &[]).assert_price("13.20");
    }
    with_prices("", "sku,price\nA1,1\nB2,2", &[]).assert_price("5.00");
    with_prices("[products]\nB2 = 7", "sku,price\nA1,1", &[]).assert_price("10.00");
    let flags = ["--column", "product=קוד", "--column", "price=מחיר (₪)"];
    with_prices(OFFERS, "שם,קוד,משקל,מחיר (₪)\nא,A1,5,1.2\nב,B2,6,10", &flags)
        .assert_price("13.20");
}

#[test]
fn a_price_lists_mistakes_are_named() {
    for (offers, prices, parts) in [
        (OFFERS, "sku,price\nA1,1\nB2,2\nA1,1.10", ["prices:4", "two prices, 1.00 and 1.10"]),
        ("[products]\nA1 = 2", "sku,price\nA1,1\nB2,1", ["prices:2", "two prices"]),
        (OFFERS, "sku;price\nA1;1.200", ["prices:2", "--decimal-mark"]),
        (OFFERS, "sku,price\nA1,1,20", ["prices:2", "more cells"]),
        (OFFERS, "sku,price\nA1,", ["prices:2", "no price"]),
        (OFFERS, "sku,net,gross\nA1,1,2", ["prices:1:1", "--column price="]),
        (OFFERS, "sku,Cost price\nA1,1\nB2,2", ["prices:1:5", "--column price='Cost price'"]),
        (OFFERS, "sku,Price (cents)\nA1,100\nB2,200", ["prices:1:5", "`cents`"]),
        (OFFERS, "sku,price\nA1,€1\nB2,$2", ["prices:3", "earlier ones are in `€`"]),
        (OFFERS, "sku,note,price\nA1,\"x,1\nB2,y\",2", ["prices:2", "never closed"]),
        ("1\n7 3 2\n", "sku,price\nA1,1", ["offers:1:1", "needs a shop file"]),
    ] {
        with_prices(offers, prices, &[]).assert_refused(1, &parts);
    }
    with_prices(OFFERS, "", &["--column", "size=a"]).assert_refused(2, &["the roles are"]);
}

#[test]
fn a_bad_row_matters_only_to_a_basket_with_its_product() {
    let prices = "sku,price\nA1,1.20\nB2,10\nC3,\nD4,on request\nE5,1\nE5,2\nF6,1,50\n";
    with_prices(OFFERS, prices, &["--strict"]).assert_price("13.20");
    for (code, line) in [("C3", 4), ("D4", 5), ("E5", 7), ("F6", 8)] {
        solve(OFFERS, &format!("{code},1"), prices, &[])
            .assert_refused(1, &["basket:1:1", &format!("prices:{line}")]);
    }
    let free_gift = "[[offers]]\nitems = { A1 = 1, C3 = 1 }\nprice = 0.10";
    solve(free_gift, "A1,1", prices, &["--allow-extra"]).assert_price("1.20");
}

#[test]
fn a_product_answers_to_its_code_its_barcode_and_its_name() {
    let prices = "Name,SKU,EAN,Price\nCola,A1,4006381333931,1.20\nTea,B2,=\"0012345678905\",10\n\
                  Tea,B3,,11\n";
    for basket in ["A1,3\nB2,1", "cola,3\n0012345678905,1", "4006381333931,2\nCola,1\nB2,1"] {
        solve(OFFERS, basket, prices, &["--strict"]).assert_price("13.20");
        solve(&OFFERS.replace("A1", "Cola"), basket, prices, &[]).assert_price("13.20");
    }
    solve(OFFERS, "Tea,1", prices, &[]).assert_refused(1, &["basket:1:1", "`B2`", "`B3`"]);
    solve(OFFERS, "sku,name,qty\nB3,Tea,1", prices, &[]).assert_price("11.00");
    solve(OFFERS, "4.00638E+12,1", prices, &[]).assert_refused(1, &["has rounded"]);
}

#[test]
fn flags_settle_the_decimal_mark_and_one_files_column() {
    let prices = "sku;price\nA1;1.200\nB2;2.000,50";
    with_prices("", prices, &["--decimal-mark", ","]).assert_price("5600.50");
    with_prices("", "sku;price\nA1;1.200\nB2;2", &["--decimal-mark", "."]).assert_price("5.60");
    let (prices, basket) = ("Old,New,price\nA1,B2,1\nB2,A1,2", "Old,New,qty\nA1,B2,1");
    let flags = ["--column", "prices:product=New", "--column", "basket:product=Old"];
    solve("", basket, prices, &flags).assert_price("2.00");
}

#[test]
fn a_price_in_another_currency_is_never_used() {
    let (offers, prices) = ("currency = \"EUR\"", "sku,price\nA1,€1\nB2,$2");
    solve(offers, "A1,2", prices, &[]).assert_price("2.00");
    solve(offers, "B2,1", prices, &[]).assert_refused(1, &["prices:3", "`$`"]);
    solve(offers, "A1,1", "sku,price (USD)\nA1,1", &[]).assert_refused(1, &["`USD`"]);
}

#[test]
fn a_group_column_is_read_only_when_it_is_named() {
    let offers = "[[offers]]\nchoose = [{ count = 4, from = \"drinks\" }]\nprice = 3";
    let flags = ["--column", "group=group"];
    for prices in [
        "sku,price,group\nA1,1,Drinks\nB2,2,drinks\nC3,3,",
        "sku,price,group\nA1,1,Drinks > Cold\nB2,2,\"Sale, Drinks\"\nC3,3,C3",
    ] {
        with_prices(offers, prices, &flags).assert_price("3.00");
        with_prices(offers, prices, &[]).assert_refused(1, &["unknown product `drinks`"]);
    }
    with_prices(offers, "sku,price,group\nA1,1,drinks\nB2,1,x\ndrinks,1,x", &flags)
        .assert_refused(1, &["offers:2", "group"]);
}

/// A clean price list with decoy columns, other headings and perhaps a damaged delimiter.
fn disguised(random: &mut Rng) -> String {
    const PRICE: [&str; 6] = ["price", "Unit price", "Preis", "Our price", "Price (€)", "Each"];
    const DECOYS: [&str; 12] = [
        "Cost price",
        "Cost",
        "Wholesale price",
        "Old price",
        "Compare at price",
        "Price per kg",
        "Purchase price",
        "Stock",
        "Weight",
        "VAT",
        "Line",
        "",
    ];
    let product = random.choice(["sku", "Product", "Item no", "Thing"]).unwrap();
    let mut headings = vec![product, random.choice(PRICE).unwrap()];
    headings.extend((0..random.u8(..4)).map(|_| random.choice(DECOYS).unwrap()));
    let mut order: Vec<usize> = (0..headings.len()).collect();
    random.shuffle(&mut order);
    let mut rows = vec![headings.clone()];
    for row in [["A1", "1.20"], ["B2", "10"]] {
        let decoys = (2..headings.len()).map(|_| random.choice(["", "3", "0.75", "12"]).unwrap());
        rows.push(row.into_iter().chain(decoys).collect());
    }
    let delimiter = random.choice([",", ";", "\t"]).unwrap();
    let line =
        |row: &Vec<&str>| order.iter().map(|&at| row[at]).collect::<Vec<_>>().join(delimiter);
    let mut text: String = rows.iter().map(|row| line(row) + "\n").collect();
    if random.bool() {
        let places: Vec<usize> = text.match_indices(delimiter).map(|found| found.0).collect();
        let at = random.choice(places).unwrap();
        let doubled = delimiter.repeat(2);
        text.replace_range(at..=at, random.choice(["", " ", ".", ",", ";", &doubled]).unwrap());
    }
    text
}

#[test]
fn a_disguised_price_list_gives_its_prices_or_is_refused() {
    let (offers, basket) = (Source::new("offers", OFFERS), Source::new("basket", "A1,3\nB2,1"));
    let (mut read, mut refused, mut wrong) = (0, 0, Vec::new());
    for seed in 0..20_000 {
        let text = disguised(&mut Rng::with_seed(seed));
        let mut reader = Reader::new().strict(true).prices(Source::new("prices", &text));
        match reader.shop(&offers).and_then(|shop| reader.basket(shop, &basket)) {
            Ok(instance) if instance.regular_price() == 1360 => read += 1,
            Ok(_) => wrong.push(text),
            Err(_) => refused += 1,
        }
    }
    assert!(wrong.is_empty(), "{} misread: {:?}", wrong.len(), &wrong[..wrong.len().min(20)]);
    assert!(read > 2000 && refused > 2000, "{read} read, {refused} refused");
}
