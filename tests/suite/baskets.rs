//! CSV baskets as spreadsheets save them.

use shopilp::{Diagnostic, Options, Reader, Shop, Source};

use crate::support::{Scratch, utf16};

const SHOP: &str =
    "[products]\ncola = 1\n\"café, large\" = 10\nMars = 100\nmars = 1000\n7 = 0\n9 = 0";

fn price(bytes: impl AsRef<[u8]>) -> Result<i64, Diagnostic> {
    let source = Source::read("basket.csv", bytes.as_ref())?;
    let instance = Reader::new().strict(true).basket(Shop::parse(SHOP)?, &source)?;
    Ok(instance.solve(&Options::new()).unwrap().price().unwrap() / 100)
}

#[test]
fn every_usual_layout_gives_the_same_basket() {
    for text in [
        "product,quantity\ncola,3\n\"café, large\",2\n",
        "cola,3\n\"café, large\",2",
        "3;cola\r\n2;café, large\r\n",
        "Item\tQty\ncola\t3\ncafé, large\t2\n",
        "sep=;\nAnzahl;Artikel\n3,0;cola\n2;café, large\n",
        "Weekly shop,,\nWeek,51,\n,,\nQty,Notes,Product Name\n3,\"cold,\nplease\",cola\n,,\n2,,\"café, large\"\n",
        "```csv\nproduct,qty\ncola,3\n\"café, large\",2\nTotal,5\n```\n",
        "# My basket\n\ncola,3\n\"café, large\",2\n",
        "SKU,Name,Unit price,Amount,Quantity\nA1,cola,1.00,3.00,3\nA2,\"café, large\",10,20,2\n",
        ",product,count\n0,cola,1\n1,\"café, large\",2\n2,cola,2\n",
        "product, quantity\n  COLA\u{a0}, \"3\"\n\"CAFE\u{301}, Large\",2.00\nMars,0\n",
    ] {
        assert_eq!(price(text), Ok(23), "{text:?}");
        assert_eq!(price(utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)), Ok(23), "{text:?}");
    }
    assert_eq!(price(b"cola;3\ncaf\xe9, large;2\n"), Ok(23));
    assert_eq!(
        price([&b"# Caf\xe9 list\ncola;3\n"[..], "café, large;2".as_bytes()].concat()),
        Ok(23)
    );
    assert_eq!(price("product,quantity\n"), Ok(0));
    assert_eq!(price("Mars,1\nmars,2\n"), Ok(2100));
    assert_eq!(price("7,9\n"), Ok(0));
}

#[test]
fn what_is_wrong_or_ambiguous_is_named() {
    for (text, line, cause) in [
        ("product,qty\ncola,1.5\n", 2, "fraction"),
        ("cola;1,5\n", 1, "fraction"),
        ("product,qty\ncola,1,5\n", 2, "more cells than the header"),
        ("cola;1.000\n", 1, "ambiguous"),
        ("cola,-1\n", 1, "negative"),
        ("product,qty\ncola,\n", 2, "no quantity"),
        ("cola,1\nTotal,2\n", 2, "unknown product `Total`"),
        ("product,qty\n,2\n", 2, "no product"),
        ("colla,1\ncola,1\n", 1, "unknown product `colla`"),
        ("cola,1\nMARS,1\n", 2, "could be `Mars` or `mars`"),
        ("cola,3,1.00\n", 1, "column 2 or 3"),
        ("My basket\ncola,3\n", 1, "is left out"),
        ("cola 3\nMars,1\n", 1, "stands above the table"),
        ("product,qty,count\ncola,1,2\n", 1, "`qty` or `count`"),
        ("product,price\ncola,1\n", 1, "no quantity column"),
        ("product,qty,note\ncola,1,\"open\nMars,1,\n", 2, "never closed"),
        ("", 1, "expected a CSV basket"),
    ] {
        let error = price(text).unwrap_err();
        assert!(error.line() == Some(line) && error.message().contains(cause), "{text:?}: {error}");
    }
}

#[test]
fn the_order_of_rows_never_decides_between_equal_plans() {
    let shop = "products = { a = 1, b = 1, c = 1 }\n[[offers]]\nchoose = [{ count = 2, from = [\"a\", \"b\", \"c\"] }]\nprice = 1";
    let scratch =
        Scratch::with(&[("shop", shop), ("up", "a,1\nb,1\nc,1"), ("down", "c,1\nb,1\na,1")]);
    let [up, down] = ["up", "down"]
        .map(|basket| scratch.run(&["solve", "shop", basket, "--format", "json"]).json());
    assert_eq!((&up["price"], &up), (&200.into(), &down));
}

#[test]
fn a_basket_file_replaces_the_shops_own() {
    let scratch = Scratch::with(&[
        ("shop", "[products]\ncola = 1.20\n[basket]\ncola = 9"),
        ("basket", "cola,2"),
    ]);
    scratch.run(&["solve", "shop", "basket"]).assert_price("2.40");
}
