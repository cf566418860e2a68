//! Tables as shops export them: quoting, headings and price lists.

use fastrand::Rng;
use shopilp::{Column, Diagnostic, Options, Reader, Shop, Source};

use crate::support::{Run, Scratch, utf16};

/// Each price is a digit of its own, so that a total shows every count.
const PRODUCTS: [&str; 4] = ["cola", "6\" nail", "tea, green", "milk"];

fn shop() -> Shop {
    let mut shop = Shop::new();
    PRODUCTS.iter().zip([1, 100, 10_000, 1_000_000]).for_each(|(name, price)| {
        shop.add_product(*name, price).unwrap();
    });
    shop
}

fn price_with(mut reader: Reader, text: &str) -> Result<i64, Diagnostic> {
    let instance = reader.basket(shop(), &Source::new("basket.csv", text))?;
    Ok(instance.solve(&Options::new()).unwrap().price().unwrap())
}

fn price(text: &str) -> Result<i64, Diagnostic> {
    price_with(Reader::new().strict(true), text)
}

/// A basket as a CSV writer writes it, with awkward notes, and its price.
fn written(random: &mut Rng) -> (String, i64) {
    let pieces = ["a", "12", " ", "\"", "\"\"", ",", ";", "\n", "\r\n", "\t", "6\" can", "é", "'"];
    let note = |random: &mut Rng| -> String {
        (0..random.usize(..5)).map(|_| pieces[random.usize(..pieces.len())]).collect()
    };
    let mut order = [0, 1, 2, 3];
    random.shuffle(&mut order);
    let style = [csv::QuoteStyle::Necessary, csv::QuoteStyle::Always][random.usize(..2)];
    let mut builder = csv::WriterBuilder::new();
    builder.delimiter(b",;\t|"[random.usize(..4)]).quote_style(style);
    let (mut writer, mut total) = (builder.from_writer(Vec::new()), 0);
    writer.write_record(order.map(|at| ["product", "size", "qty", "note"][at])).unwrap();
    for _ in 0..random.usize(1..6) {
        let (product, count) = (random.usize(..4), random.i64(1..10));
        let cells = [PRODUCTS[product].into(), note(random), count.to_string(), note(random)];
        writer.write_record(order.map(|at| &cells[at])).unwrap();
        total += count * 100_i64.pow(product as u32);
    }
    (String::from_utf8(writer.into_inner().unwrap()).unwrap(), total)
}

#[test]
fn whatever_a_csv_writer_writes_is_read_back() {
    for seed in 0..3000 {
        let (text, total) = written(&mut Rng::with_seed(seed));
        assert_eq!(price(&text), Ok(total), "{text:?}");
    }
}

#[test]
fn no_damage_to_quoting_loses_a_row_silently() {
    let (mut read, mut refused, mut wrong) = (0, 0, Vec::new());
    for seed in 0..10_000 {
        let mut random = Rng::with_seed(seed);
        let (mut text, total) = written(&mut random);
        for _ in 0..random.u8(1..=3) {
            let quotes: Vec<usize> = text.match_indices('"').map(|found| found.0).collect();
            match random.choice(quotes).filter(|_| random.bool()) {
                Some(at) => drop(text.remove(at)),
                None => text.insert(text.floor_char_boundary(random.usize(..=text.len())), '"'),
            }
        }
        match price(&text) {
            Ok(price) if price == total => read += 1,
            Ok(price) => wrong.push((text, price, total)),
            Err(_) => refused += 1,
        }
    }
    assert!(wrong.is_empty(), "{wrong:?}");
    assert!(read > 500 && refused > 500, "{read} read, {refused} refused");
}

#[test]
fn an_inch_mark_is_text_and_a_broken_quote_is_named() {
    assert_eq!(price("product,size,qty,note\ncola,2\" tall,3,\"a\nb\"\n6\" nail,,1,\n"), Ok(103));
    assert_eq!(price("product,qty,note\ncola,3,\"Big\" one\n"), Ok(3));
    assert_eq!(price("note,product,qty\n\"no\nmilk, thanks\",cola,3\n"), Ok(3));
    for (text, place, cause) in [
        ("product,size,qty,note\ncola,2\" tall,3,\"cold\nmilk,,1,\n", (2, 16), "never closed"),
        ("product,qty,note\ncola,3,\"cold\nmilk,1,12\"\n", (2, 8), "never closed"),
        ("product,qty,\"note\ncola,3,12\"\nmilk,1,\n", (1, 13), "never closed"),
        ("cola,3,\"cold\nmilk,1,tall\"\n", (1, 8), "never closed"),
        ("product,qty\ncola,\"4\"5\n", (2, 6), "expected a quantity"),
    ] {
        let error = price(text).unwrap_err();
        assert_eq!(error.line().zip(error.column()), Some(place), "{error}");
        assert!(error.message().contains(cause), "{error}");
    }
}

#[test]
fn the_headings_of_order_exports_are_found() {
    for text in [
        "Name,Total,Lineitem quantity,Lineitem name,Lineitem sku\n#7,9.99,3,cola,X\n#7,,1,milk,Y",
        "order-id\tsku\tproduct-name\tquantity-purchased\tquantity-shipped\n1\tcola\tFizz\t3\t0\n1\tmilk\tMoo\t1\t0",
        "InvoiceNo,StockCode,Description,Quantity,UnitPrice\n5,cola,FIZZ,3,1\n5,milk,MOO,1,2",
        "Ref,Description,Qty Ordered,Qty Refunded\ncola,Fizz,3,1\nmilk,Moo,1,0",
    ] {
        assert_eq!(price(text), Ok(1_000_003), "{text}");
    }
}

#[test]
fn a_named_column_settles_the_rest_and_each_refusal_suggests_it() {
    for (text, role, heading) in [
        ("product,qty,count\ncola,3,9\n", Column::Quantity, "QTY"),
        ("product,price,wanted\ncola,9,3\n", Column::Quantity, "wanted"),
        ("Was,Preis,Wieviel\ncola,9,3\n", Column::Quantity, "Wieviel"),
        ("a,b,c\ncola,9,3\n", Column::Quantity, "c"),
        ("item,product,qty\nmilk,cola,3\n", Column::Product, "product"),
    ] {
        let error = price(text).unwrap_err();
        assert!(error.help().unwrap().contains(&format!("--column {role}=")), "{error}");
        assert_eq!(price_with(Reader::new().column(role, heading), text), Ok(3), "{text}");
    }
    let unseen = price_with(Reader::new().column(Column::Quantity, "many"), "product,qty\ncola,3");
    assert_eq!(unseen.unwrap_err().message(), "no CSV file has the heading `many`");
}

const OFFERS: &str = "[[offers]]\nitems = { A1 = 2 }\nprice = 2.00";

fn with_prices(offers: &str, prices: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    let scratch = Scratch::with(&[("offers", offers), ("basket", "code,qty\nA1,3\nB2,1")]);
    scratch.write("prices", prices);
    scratch.run(&[&["solve", "offers", "basket", "--prices", "prices"], flags].concat())
}

#[test]
fn a_price_list_stands_in_for_the_products() {
    for prices in [
        "product,price\nA1,1.20\nB2,10\n",
        "A1;1,20 €\nB2;10,00 €\n",
        "Prices for May\n\nName,SKU,Cost price,Retail price\nCola,A1,0.5,£1.20\nTea,B2,4,£10\n",
        "Code\tPrice (GBP)\nA1\t1.2\nB2\t10\na1\t1.20\n",
    ] {
        with_prices(OFFERS, prices, &[]).assert_price("13.20");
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
        (OFFERS, "sku,price\nA1,1\nB2,2\nA1,1.10", ["prices:4:4", "two prices, 1.00 and 1.10"]),
        ("[products]\nA1 = 2", "sku,price\nA1,1", ["prices:2:4", "two prices"]),
        (OFFERS, "sku;price\nA1;1.200", ["prices:2:4", "ambiguous"]),
        (OFFERS, "sku,price\nA1,1,20", ["prices:2:6", "more cells"]),
        (OFFERS, "sku,price\nA1,", ["prices:2:1", "no price"]),
        (OFFERS, "sku,net,gross\nA1,1,2", ["prices:1:1", "--column price="]),
        ("", "sku,name,price\nA1,Cola,2", ["prices:1:1", "--column product="]),
        (OFFERS, "sku,price,note\nA1,1,\"x\nB2,2,y\"", ["prices:2:6", "never closed"]),
        ("1\n7 3 2\n", "sku,price\nA1,1", ["offers:1:1", "needs a shop file"]),
    ] {
        with_prices(offers, prices, &[]).assert_refused(1, &parts);
    }
    with_prices(OFFERS, "", &["--column", "size=a"]).assert_refused(2, &["the roles are"]);
}

#[test]
fn a_group_column_is_read_only_when_it_is_named() {
    let offers = "[[offers]]\nchoose = [{ count = 4, from = \"drinks\" }]\nprice = 3";
    let prices = "sku,price,group\nA1,1,Drinks\nB2,2,drinks\nC3,3,";
    with_prices(offers, prices, &["--column", "group=group"]).assert_price("3.00");
    with_prices(offers, prices, &[]).assert_refused(1, &["unknown product `drinks`"]);
    with_prices(offers, "sku,price,kind\nA1,1,B2\nB2,1,x", &["--column", "group=kind"])
        .assert_refused(1, &["prices:2:6", "a product's name"]);
}

#[test]
fn solve_warns_of_several_orders_in_one_file() {
    let mut reader = Reader::new();
    let source = Source::new("orders", "order,product,qty\n1,cola,1\n1,milk,1\n2,cola,1\n3,cola,1");
    assert_eq!(reader.basket(shop(), &source).unwrap().regular_price(), 1_000_003);
    let [warning] = reader.warnings() else { panic!("{:?}", reader.warnings()) };
    assert!(warning.line() == Some(4) && warning.help().unwrap().contains("batch"));
}
