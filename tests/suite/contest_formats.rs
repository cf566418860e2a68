//! The contest formats as people really save and paste them.

use shopilp::{Format, Reader, Source};

use crate::support::case::TINY;
use crate::support::{BASKET, OFFERS, SAMPLE, Scratch, brute_force, solve_checked, utf16};

/// The price, and the line of each warning.
#[track_caller]
fn read(bytes: impl AsRef<[u8]>) -> (i64, Vec<usize>) {
    let mut reader = Reader::new();
    let instance = Source::read("in", bytes.as_ref()).and_then(|source| reader.instance(&source));
    let text = String::from_utf8_lossy(bytes.as_ref());
    let price =
        solve_checked(&instance.unwrap_or_else(|error| panic!("{text:?}: {error}"))).price();
    (price.unwrap(), reader.warnings().iter().map(|warning| warning.line().unwrap()).collect())
}

#[test]
fn ordinary_differences_change_nothing() {
    for clean in [SAMPLE.to_owned(), format!("{OFFERS}{BASKET}")] {
        for text in [
            clean.replace('\n', "\r\n"),
            clean.replace('\n', "\r"),
            clean.replace('\n', "\n\n  "),
            clean.replace('\n', " "),
            clean.replace(' ', "\n"),
            clean.replace(' ', "\t"),
            clean.replace(' ', "\u{a0}"),
            clean.replace("7 3 5", "7 3\n5"),
            clean.replace("8 2", "8\n2"),
            clean.trim_end().to_owned(),
            format!("{clean}\x1a"),
            format!("\u{feff}{clean}"),
        ] {
            assert_eq!(read(&text), (14, vec![]), "{text:?}");
            for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
                assert_eq!(read(utf16(&text, to_bytes)), (14, vec![]), "{text:?}");
            }
        }
    }
    assert_eq!(read(b"1\n7\xa02\xa03\n0\n"), (6, vec![]));
}

#[test]
fn odd_but_legal_instances_are_priced() {
    for (text, price) in [
        ("0\n0\n", 0),
        ("0\n1\n7 3 2\n", 6),
        ("0\n1\n1 7 3 2\n", 0),
        ("1\n7 3 2\n0\n", 6),
        ("1\n1 7 3 2\n0\n", 0),
        ("2\n7 0 2\n8 2 0\n1\n1 8 1 0\n", 0),
        ("1\n7 3 2\n3\n1 7 4 1\n2 7 1 9 1 1\n1 7 3 6\n", 6),
        ("1\n7 3 2\n1\n2 7 1 7 2 5\n", 5),
        ("1\n7 3 2\n2\n2 7 3 9 0 4\n0 0\n", 4),
    ] {
        assert_eq!(read(text), (price, vec![]), "{text:?}");
    }
}

#[test]
fn a_repeated_code_and_trailing_data_draw_warnings() {
    assert_eq!(read("2\n7 1 2\n7 2 2\n1\n1 7 3 5\n"), (5, vec![3]));
    for trailer in ["14", "the end", "\n1\n7 3 2\n0\n"] {
        let line = if trailer.starts_with('\n') { 8 } else { 7 };
        assert_eq!(read(format!("{SAMPLE}{trailer}")), (14, vec![line]));
    }
    assert_eq!(read("Input: [2,5], [[3,0,5],[1,2,10]], [3,2]\nOutput: 14"), (14, vec![2]));
}

#[test]
fn leetcode_is_read_as_pasted() {
    for text in [
        "[2,5]\n[[3,0,5],[1,2,10]]\n[3,2]",
        "[[2, 5], [[3, 0, 5], [1, 2, 10]], [3, 2]]",
        "price =\n[2,5]\nspecial =\n[[3,0,5],[1,2,10]]\nneeds =\n[3,2]",
        r#"{"needs": [3,2], "price": [2,5], "special": [[3,0,5],[1,2,10]]}"#,
        "输入：price = [2,5]，special = [[3,0,5],[1,2,10]]，needs = [3,2]",
        r"**Input:** price = \[2,5\], special = \[\[3,0,5\],\[1,2,10\]\], needs = \[3,2\]",
        "[Example](link) 1:\n```\nprice = [2,5]; special = [[3,0,5],[1,2,10],]; needs = [3,2];\n```",
    ] {
        assert_eq!(read(text), (14, vec![]), "{text}");
    }
}

#[test]
fn random_files_are_detected_in_either_order() {
    for case in TINY.cases(400) {
        let products = case
            .products
            .iter()
            .enumerate()
            .map(|(at, product)| format!("{} {} {}\n", at + 1, product.0, product.1));
        let offers = case.offers.iter().map(|offer| {
            let pairs: String =
                offer.items.iter().map(|item| format!("{} {} ", item.0 + 1, item.1)).collect();
            format!("{} {pairs}{}\n", offer.items.len(), offer.price.unwrap())
        });
        let basket = format!("{}\n{}", case.products.len(), products.collect::<String>());
        let offers = format!("{}\n{}", case.offers.len(), offers.collect::<String>());
        let expected = (brute_force::lowest_price(&case).unwrap(), vec![]);
        assert_eq!(read(format!("{basket}{offers}")), expected);
        assert_eq!(read(format!("{offers}{basket}")), expected);
    }
}

#[test]
fn a_file_with_two_readings_needs_from() {
    let scratch = Scratch::with(&[("in", "1 1 1 1 1 1 1 2 3")]);
    scratch.run(&["solve", "in"]).assert_refused(1, &["USACO", "POJ", "--from"]);
    scratch.run(&["solve", "in", "--from", "usaco"]).assert_price("2");
    scratch.run(&["solve", "in", "--from", "poj"]).assert_price("1");
}

#[test]
fn strict_enforces_the_contests_limits() {
    let strict =
        |text: &str| Reader::new().strict(true).instance(&Source::new("in", text)).map(drop);
    assert_eq!(strict(SAMPLE), Ok(()));
    assert_eq!(strict("1\n7 3 2\n1\n2 7 1 9 1 9999\n"), Ok(()));
    for (text, cause) in [
        ("1\n7 6 2\n0\n", "1 to 5 for a count"),
        ("1\n1000 1 2\n0\n", "1 to 999 for a product code"),
        ("1\n7 1 0\n0\n", "1 to 999 for a unit price"),
        ("6\n1 1 1\n2 1 1\n3 1 1\n4 1 1\n5 1 1\n6 1 1\n0\n", "0 to 5"),
        ("1\n7 3 2\n1\n1 7 3 6\n", "below its regular sum"),
        ("2\n7 1 2\n7 1 2\n0\n", "repeated"),
        ("1\n7 1 2\n0\nmore\n", "after the end"),
        ("[11], [[1,1]], [1]", "LeetCode allows 0 to 10"),
    ] {
        assert!(strict(text).unwrap_err().message().contains(cause), "{text:?}");
        assert!(Reader::new().instance(&Source::new("in", text)).is_ok(), "{text:?}");
    }
}

#[test]
fn a_given_format_is_not_second_guessed() {
    let read = |format| Reader::new().format(format).instance(&Source::new("in", SAMPLE)).is_ok();
    assert_eq!(
        [Format::Poj, Format::Usaco, Format::Ioi, Format::Toml].map(read),
        [true, false, false, false]
    );
}
