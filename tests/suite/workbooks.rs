//! Workbooks as tables. `tests/workbooks` holds one shop in each format, with the sheets `Cover`,
//! `Prices` and `Basket`.

use crate::support::workbook::{FORMATS, Sheet, archive};
use crate::support::{Run, Scratch, project_path};

const SHOP: &str = "[products]\ncola = 1";

fn fixture(extension: &str) -> Vec<u8> {
    std::fs::read(project_path(format!("tests/workbooks/shop.{extension}"))).unwrap()
}

/// Solves with the sheets as `book`, in each format.
fn solve(sheets: &[Sheet], args: &str, check: impl Fn(Run)) {
    for write in FORMATS {
        let scratch = Scratch::with(&[
            ("offers", ""),
            ("euros", "currency = \"€\""),
            ("wants", "dune,1\nemma,2"),
        ]);
        scratch.write("book", write(sheets));
        check(scratch.run(&Vec::from_iter(["solve"].into_iter().chain(args.split(' ')))));
    }
}

fn listings() -> Sheet {
    Sheet::new("North", "seller,product,price,stock\nnorth,dune,7.50,1\nnorth,emma,3,2")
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
    let mut overlong = archive(&[("xl/sharedStrings.xml", "x")]);
    let directory = overlong.windows(4).position(|window| window == b"PK\x01\x02").unwrap();
    let mut understated = archive(&[("xl/sharedStrings.xml", " ".repeat(100_000))]);
    let other_directory =
        understated.windows(4).position(|window| window == b"PK\x01\x02").unwrap();
    // The unpacked size stands 24 bytes into a part's entry in the directory.
    overlong[directory + 24..][..4].copy_from_slice(&4_000_000_000_u32.to_le_bytes());
    understated[other_directory + 24..][..4].copy_from_slice(&9_u32.to_le_bytes());

    let scratch = Scratch::with(&[("shop", SHOP)]);
    for (book, cause) in [
        (archive(&[("content.xml", repeats)]), "limit"),
        (overlong, "limit"),
        (understated, "larger"),
    ] {
        scratch.write("book", book);
        scratch.run(&["solve", "shop", "book"]).assert_refused(1, &["book", cause]);
    }
}

#[test]
fn a_row_past_the_edge_of_an_ods_sheet_is_refused_and_not_dropped() {
    let content = r#"<table:table table:name="a"><table:table-row table:number-rows-repeated="1048576"/>
        <table:table-row><table:table-cell office:value="1"/></table:table-row></table:table>"#;
    let scratch = Scratch::with(&[("shop", SHOP)]);
    scratch.write("book", archive(&[("content.xml", content)]));
    scratch.run(&["solve", "shop", "book"]).assert_refused(1, &["1,048,576 rows"]);
}

#[test]
fn each_named_sheet_goes_to_the_table_whose_headings_it_has() {
    let prices = Sheet::new("Prices", "product,price,quantity\ncola,1.20,40");
    let basket = Sheet::new("Basket", "product,quantity\ncola,2");
    for sheets in [[prices.clone(), basket.clone()], [basket, prices]] {
        for flags in [
            "",
            " --sheet Prices --sheet Basket",
            " --sheet Basket --sheet Prices",
            " --sheet Basket",
        ] {
            solve(&sheets, &format!("offers book --prices book --ignore quantity{flags}"), |run| {
                run.assert_noted("2.40", &[])
            });
        }
    }
}

#[test]
fn a_sheet_that_could_be_either_table_is_refused_until_that_is_said() {
    let sheet =
        |name, count| Sheet::new(name, &format!("product,price,quantity\ncola,1.20,{count}"));
    let (sheets, args) = ([sheet("A", 40), sheet("B", 2)], "offers book --prices book --ignore *");
    solve(&sheets, &format!("{args} --sheet A --sheet B"), |run| {
        run.assert_refused(1, &["ambiguous", "prices:A"])
    });
    solve(&sheets, &format!("{args} --sheet prices:A --sheet B"), |run| {
        run.assert_noted("2.40", &[])
    });
}

#[test]
fn a_sheet_with_a_table_is_read_or_named() {
    let cover = Sheet::new("Cover", "Prices of May\nAsk us for more");
    let sheets = [cover, listings(), Sheet::new("South", "product,seller,price\ndune,south,2")];
    let args = "wants --listings book";
    solve(&sheets, args, |run| run.assert_noted("13.50", &["`South`", "--sheet"]));
    solve(&sheets, &format!("{args} --ignore south"), |run| run.assert_noted("13.50", &[]));
    solve(&sheets, &format!("{args} --sheet North --sheet South"), |run| {
        run.assert_noted("8.00", &[])
    });
    solve(&sheets, &format!("{args} --sheet North --sheet Cover"), |run| {
        run.assert_refused(1, &["`Cover`"])
    });
}

#[test]
fn a_merged_cell_gives_its_value_to_all_that_it_covers() {
    let mut sheet = Sheet::new(
        "A",
        "seller,product,price,min\nnorth,dune,1,2\n,emma,1,\nsouth,dune,5,\n,emma,5,",
    );
    for (row, column) in [(1, 0), (1, 3), (3, 0)] {
        sheet.rows[row][column].covers = 1;
    }
    solve(&[sheet.clone()], "wants --listings book", |run| {
        run.assert_noted("7.00", &["--filler dune=1"])
    });
    sheet.rows[1][3].text = "3".into();
    solve(&[sheet], "wants --listings book", |run| run.assert_price("15.00"));
}

#[test]
fn a_cell_without_a_value_is_an_error_only_where_it_is_read() {
    let with = |last: &str| {
        [Sheet::new(
            "A",
            &format!("seller,product,price,stock,url\nnorth,dune,7.50,1\nnorth,emma,{last}"),
        )]
    };
    for (last, cause) in [("3,=", "formula"), ("=,2", "formula"), ("3,=#N/A", "#N/A")] {
        solve(&with(last), "wants --listings book", |run| run.assert_refused(1, &[":3:", cause]));
    }
    for last in ["=3,=2", "3,2,=", "3,2,=#N/A"] {
        solve(&with(last), "wants --listings book", |run| run.assert_noted("13.50", &[]));
    }
    solve(&with("=0,2"), "wants --listings book", |run| {
        run.assert_noted("7.50", &["formula", ":3:"])
    });
}

#[test]
fn hidden_rows_and_columns_are_read_with_a_note() {
    let (row, column) = (
        Sheet { hidden_row: Some(2), ..listings() },
        Sheet { hidden_column: Some(3), ..listings() },
    );
    solve(&[row], "wants --listings book", |run| run.assert_noted("13.50", &["hidden row", ":3:"]));
    solve(&[column], "wants --listings book", |run| {
        run.assert_noted("13.50", &["hidden", "`stock`"])
    });
}

#[test]
fn a_label_in_a_format_is_a_currency_or_is_named() {
    let with = |column: usize, label| {
        let mut sheet = listings();
        sheet.rows[1][column].label = Some(label);
        [sheet]
    };
    let args = "euros wants --listings book";
    solve(&with(2, "€"), args, |run| run.assert_noted("13.50", &[]));
    solve(&with(2, "£"), args, |run| run.assert_refused(1, &["£", ":2:"]));
    solve(&with(3, "boxes"), args, |run| run.assert_noted("13.50", &["`boxes`"]));
}

#[test]
fn sheets_with_the_same_unread_column_draw_one_note() {
    let sheet = |name| {
        Sheet::new(name, &format!("seller,product,price,P&P\n{name},dune,1,4\n{name},emma,1,4"))
    };
    solve(&[sheet("A"), sheet("B")], "wants --listings book --sheet A --sheet B", |run| {
        run.assert_noted("3.00", &["`P&P`"])
    });
}
