//! Tables as shops export them: quoting and headings.

use fastrand::Rng;
use shopilp::{Column, Diagnostic, Options, Reader, Shop, Source};

use crate::support::Scratch;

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
        assert!(error.help().unwrap().contains(&format!("column(Column::{role:?}")), "{error}");
        assert_eq!(price_with(Reader::new().column(role, heading), text), Ok(3), "{text}");
    }
    let unseen = price_with(Reader::new().column(Column::Quantity, "many"), "product,qty\ncola,3");
    assert_eq!(unseen.unwrap_err().message(), "no CSV file has the heading `many`");
}

#[test]
fn solve_warns_of_several_orders_in_one_file() {
    let mut reader = Reader::new();
    let source = Source::new("orders", "order,product,qty\n1,cola,1\n1,milk,1\n2,cola,1\n3,cola,1");
    assert_eq!(reader.basket(shop(), &source).unwrap().regular_price(), 1_000_003);
    let [warning] = reader.warnings() else { panic!("{:?}", reader.warnings()) };
    assert!(warning.line() == Some(4) && warning.help().unwrap().contains("Batch"));
}

/// The first line of the error or the warning, and its help.
fn complaint(text: &str) -> String {
    let error = price(text).unwrap_err();
    format!("{}: {}; {}", error.line().unwrap(), error.message(), error.help().unwrap_or_default())
}

#[test]
fn a_guess_is_a_warning_and_a_doubt_is_an_error() {
    let mut reader = Reader::new();
    let source = Source::new("basket.csv", "product,Qty wanted\ncola,3\n");
    assert_eq!(reader.basket(shop(), &source).unwrap().regular_price(), 3);
    let [warning] = reader.warnings() else { panic!("{:?}", reader.warnings()) };
    assert!(warning.help().unwrap().contains(r#"Column::Quantity, "Qty wanted""#), "{warning}");

    for (text, parts) in [
        ("product,Qty in stock\ncola,3\n", ["1: `Qty in stock` speaks of", "Reader::column"]),
        ("product,Qty wanted,Qty sent\ncola,3,2\n", ["1: ambiguous", "Reader::column"]),
        ("No,product\n1,cola\n2,milk\n", ["1: this header has no quantity", "Reader::column"]),
        ("product,price,amount\ncola,1,3\n", ["1: `amount` is taken for", "Reader::column"]),
        ("product,qty\ncola,3\nqty,product\n1,milk\n", ["3: this is a second header", "file"]),
        ("product,qty,price\ncola,31\n", ["2: this row is not as wide", "delimiter"]),
        ("sku,name,qty\ncola,milk,3\n", ["2: this row names two products", "Reader::column"]),
    ] {
        let complaint = complaint(text);
        assert!(parts.iter().all(|part| complaint.contains(part)), "{text:?}: {complaint}");
    }
}

#[test]
fn line_numbers_are_neither_products_nor_quantities() {
    let shop = || Shop::parse("[products]\n1 = 5\n2 = 7\ncola = 100").unwrap();
    let read = |text| Reader::new().strict(true).basket(shop(), &Source::new("basket.csv", text));
    for text in ["No,product,qty\n1,cola,2\n2,cola,1\n", "#,item,units\n1,cola,2\n2,cola,1\n"] {
        assert_eq!(read(text).unwrap().regular_price(), 30_000, "{text}");
    }
    assert!(read("1,cola,2\n2,cola,1\n").is_err());
}

#[test]
fn the_reader_says_what_it_read() {
    let scratch = Scratch::with(&[
        ("shop", "[products]\ncola = 1"),
        ("basket", "Week 51\nNote,Item,Qty\n,cola,2\n# none\n,cola,1\n"),
    ]);
    let run = scratch.run(&["solve", "shop", "basket", "-v"]);
    let said = run.stderr.lines().find(|line| line.contains("basket")).unwrap();
    assert!(["`Item`", "`Qty`", "2 rows"].iter().all(|part| said.contains(part)), "{said}");
}

/// A clean basket with decoy columns, other headings and perhaps a damaged delimiter.
fn disguised(random: &mut Rng) -> (String, i64) {
    const PRODUCT: [&str; 7] = ["product", "Item", "SKU", "Name", "Artikel", "Thing", "Our item"];
    const QUANTITY: [&str; 9] =
        ["qty", "Quantity", "Menge", "count", "Amount", "Units", "No", "Qty wanted", "Zahl"];
    const DECOYS: [&str; 16] = [
        "Price",
        "Cost price",
        "Line",
        "#",
        "Stock",
        "Qty in stock",
        "Qty refunded",
        "Total",
        "Weight",
        "Pack size",
        "Line no",
        "Discount amount",
        "Aisle",
        "Substitute",
        "Instead of item",
        "",
    ];
    let mut headings = vec![random.choice(PRODUCT).unwrap(), random.choice(QUANTITY).unwrap()];
    headings.extend((0..random.u8(..4)).map(|_| random.choice(DECOYS).unwrap()));
    let mut order: Vec<usize> = (0..headings.len()).collect();
    random.shuffle(&mut order);
    let (mut rows, mut total) =
        (vec![headings.iter().map(|heading| heading.to_string()).collect()], 0);
    for line in 1..=random.u8(1..5) {
        let (product, count) = (random.choice([0, 3]).unwrap(), random.i64(1..30));
        total += count * 100_i64.pow(product as u32);
        let decoys = headings[2..].iter().map(|heading| match (*heading, random.u8(..3)) {
            ("Substitute" | "Instead of item", _) => PRODUCTS[3 - product].to_owned(),
            (_, 0) => line.to_string(),
            (_, 1) => random.u8(..).to_string(),
            _ => String::new(),
        });
        rows.push(
            [PRODUCTS[product].into(), count.to_string()].into_iter().chain(decoys).collect(),
        );
    }
    let delimiter = random.choice([",", ";", "\t"]).unwrap();
    let line = |row: &Vec<String>| order.iter().map(|&at| row[at].clone()).collect::<Vec<_>>();
    let mut text: String = rows.iter().map(|row| line(row).join(delimiter) + "\n").collect();
    if random.bool() {
        let places: Vec<usize> = text.match_indices(delimiter).map(|found| found.0).collect();
        let at = random.choice(places).unwrap();
        let doubled = delimiter.repeat(2);
        text.replace_range(at..=at, random.choice(["", " ", ".", ",", ";", &doubled]).unwrap());
    }
    (text, total)
}

#[test]
fn a_disguised_table_gives_its_price_or_is_refused() {
    let (mut read, mut refused, mut wrong) = (0, 0, Vec::new());
    for seed in 0..30_000 {
        let (text, total) = disguised(&mut Rng::with_seed(seed));
        match Reader::new().strict(true).basket(shop(), &Source::new("basket.csv", &text)) {
            Ok(instance) if instance.regular_price() == total => read += 1,
            Ok(_) => wrong.push(text),
            Err(_) => refused += 1,
        }
    }
    assert!(wrong.is_empty(), "{} misread: {:?}", wrong.len(), &wrong[..wrong.len().min(20)]);
    assert!(read > 3000 && refused > 3000, "{read} read, {refused} refused");
}
