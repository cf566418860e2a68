//! Workbooks as tables. `tests/workbooks` holds one shop in each format, with the sheets `Cover`,
//! `Prices` and `Basket`.

use std::io::{Cursor, Write};

use zip::write::{SimpleFileOptions, ZipWriter};

use crate::support::{Scratch, project_path};

const SHOP: &str = "[products]\ncola = 1";

fn fixture(extension: &str) -> Vec<u8> {
    std::fs::read(project_path(format!("tests/workbooks/shop.{extension}"))).unwrap()
}

fn archive(name: &str, pieces: impl IntoIterator<Item: AsRef<[u8]>>) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file(name, SimpleFileOptions::default()).unwrap();
    pieces.into_iter().for_each(|piece| archive.write_all(piece.as_ref()).unwrap());
    archive.finish().unwrap().into_inner()
}

#[test]
fn floats_are_prices_and_barcodes_keep_their_digits() {
    for extension in ["xlsx", "ods", "xls"] {
        let scratch = Scratch::with(&[("offers", ""), ("basket", "7290112005649,3\nTea,1")]);
        scratch.write("book", fixture(extension));
        let solve = |basket, flags: &[&str]| {
            scratch.run(
                &[&["solve", "offers", basket, "--prices", "book", "--strict"], flags].concat(),
            )
        };
        solve("basket", &[]).assert_price("5.70");
        solve("book", &["--sheet", "Prices", "--sheet", "Basket"]).assert_price("7.40");
        solve("basket", &["--sheet", "Stock"]).assert_refused(1, &["`Stock`"]);
    }
}

#[test]
fn a_damaged_workbook_is_refused_without_a_panic() {
    for extension in ["xlsx", "ods", "xls"] {
        let (scratch, whole) = (Scratch::with(&[("shop", SHOP)]), fixture(extension));
        for eighths in 1..8 {
            scratch.write("book", &whole[..whole.len() * eighths / 8]);
            scratch.run(&["solve", "shop", "book"]).assert_refused(1, &["book"]);
        }
    }
}

#[test]
fn a_workbook_that_unpacks_past_the_limits_is_refused() {
    let repeats = r#"<table:table><table:table-row table:number-rows-repeated="1000000">
        <table:table-cell table:number-columns-repeated="16000" office:value="1"/>
        </table:table-row></table:table>"#;
    let mut overlong = archive("xl/sharedStrings.xml", ["x"]);
    let directory = overlong.windows(4).position(|it| it == b"PK\x01\x02").unwrap();
    let mut understated = archive("xl/sharedStrings.xml", [" ".repeat(100_000)]);
    let other_directory = understated.windows(4).position(|it| it == b"PK\x01\x02").unwrap();
    // The unpacked size stands 24 bytes into a part's entry in the directory.
    overlong[directory + 24..][..4].copy_from_slice(&4_000_000_000_u32.to_le_bytes());
    understated[other_directory + 24..][..4].copy_from_slice(&9_u32.to_le_bytes());

    let scratch = Scratch::with(&[("shop", SHOP)]);
    for (book, cause) in
        [(archive("content.xml", [repeats]), "limit"), (overlong, "limit"), (understated, "larger")]
    {
        scratch.write("book", book);
        scratch.run(&["solve", "shop", "book"]).assert_refused(1, &["book", cause]);
    }
}
