//! What people type without reading the manual.

use std::fs::File;

use crate::support::{BASKET, OFFERS, Run, SAMPLE, Scratch};

/// In USACO's order. They cost 11 and 24.
const CASES: [&str; 2] = ["1\n1 3 2 7\n1\n3 3 4\n", "1\n1 4 2 9\n1\n4 5 6\n"];

#[test]
fn without_a_command_the_arguments_are_solves() {
    let scratch = Scratch::with(&[("in", SAMPLE), ("cheek", SAMPLE)]);
    scratch.run(&["in"]).assert_price("14");
    scratch.run(&["cheek"]).assert_price("14");
    assert_eq!(scratch.run(&["--format", "json", "in"]).json()["price"], 14);
    scratch.run(&["gone.txt"]).assert_refused(1, &["can't read gone.txt"]);
    scratch.run(&["slove", "in"]).assert_refused(2, &["'solve'"]);
    scratch.run(&["--strict", "export", "in"]).assert_refused(2, &["--strict"]);
    assert!(scratch.run(&["--help"]).stdout.contains("completions"));
}

#[test]
fn piped_input_is_read_unless_the_folder_has_the_pair() {
    let scratch = Scratch::with(&[("other", CASES[0])]);
    scratch.pipe(&[], SAMPLE).assert_price("14");
    assert!(!scratch.path("OUTPUT.TXT").exists());
    scratch.run(&[]).assert_refused(1, &["no INPUT.TXT"]);

    scratch.write("INPUT.TXT", BASKET);
    scratch.write("OFFER.TXT", OFFERS);
    let redirected = File::open(scratch.path("other")).unwrap();
    let run = Run::from(scratch.command(&[]).stdin(redirected).output().unwrap());
    run.assert_price("14");
    assert!(run.stderr.starts_with("note: standard input is not read"), "{run:?}");
}

#[test]
fn every_case_of_a_file_is_solved() {
    let (plain, leetcode) = (CASES.concat(), "[4]\n[[2,7]]\n[3]\n[6]\n[[2,9]]\n[5]");
    let one_line = plain.replace('\n', " ");
    for text in [&plain, &format!("2\n{plain}"), &CASES.join("\n\n"), &one_line, leetcode] {
        let scratch = Scratch::with(&[("in", text)]);
        let run = scratch.run(&[
            "in",
            "--all-cases",
            "--from",
            if text == leetcode { "leetcode" } else { "usaco" },
        ]);
        run.assert_price("11\n24");
        assert_eq!(run.stderr, "");
    }
    for text in [&plain, &format!("2\n{plain}"), leetcode] {
        let scratch = Scratch::with(&[("in", text)]);
        scratch.run(&["in", "--all-cases"]).assert_price("11\n24");
        assert!(scratch.run(&["in"]).stderr.contains("--all-cases"), "{text}");
    }
    let pair = [("INPUT.TXT", "1\n3 3 4\n1\n4 5 6\n"), ("OFFER.TXT", "1\n1 3 2 7\n1\n1 4 2 9\n")];
    let scratch = Scratch::with(&pair);
    scratch.run(&["--all-cases"]).assert_price("11\n24");
    assert_eq!(scratch.read("OUTPUT.TXT"), "11\n24\n");
    scratch.write("OFFER.TXT", "0");
    scratch.run(&["--all-cases"]).assert_refused(1, &["1 case, and the first file has 2"]);
}

#[test]
fn each_case_keeps_its_line_and_the_exit_code_is_the_highest() {
    let scratch = Scratch::with(&[("in", CASES.concat())]);
    let run = scratch.run(&["in", "--all-cases", "--rule", "cost >= 20"]);
    assert_eq!((run.code, &*run.stdout), (3, "infeasible\n24\n"));
    assert!(run.stderr.starts_with("case 1: infeasible"), "{run:?}");
    assert_eq!(scratch.run(&["in", "--all-cases", "--format", "json"]).stdout.lines().count(), 2);

    scratch.write("in", format!("{}1\n1 4 2 9\n1\n4 x 6\n", CASES[0]));
    scratch.run(&["in", "--all-cases"]).assert_refused(1, &["in:8:3"]);
    assert!(!scratch.run(&["in"]).stderr.contains("--all-cases"));
}

#[test]
fn a_decimal_price_in_a_contest_file_is_exact() {
    for (text, price) in [
        ("2\n4 4 7\n6 5 1.5\n2\n1 6 4 5\n1 4 2 12\n", "30.5"),
        ("1\n7 3 0.10\n1\n1 7 2 .195\n", "0.295"),
        ("1\n7 3 2.00\n0\n", "6"),
        ("[0.10], [[2, 0.15]], [3]", "0.25"),
    ] {
        let scratch = Scratch::with(&[("in", text)]);
        scratch.run(&["in", "--oracle", "require"]).assert_price(price);
        scratch.run(&["in", "--strict"]).assert_refused(1, &["whole number"]);
    }
}

#[test]
fn a_basket_may_be_json() {
    let listings = "seller,product,price\nnorth,cola,1.00";
    let scratch =
        Scratch::with(&[("shop", "products = { cola = 1.20 }"), ("listings.csv", listings)]);
    for basket in [
        r#"{"basket": {"cola": 3}}"#,
        "{\n\"id\": 7,\n\"basket\": {\"cola\": 3}}",
        r#"{"cola": 3}"#,
    ] {
        scratch.write("basket", basket);
        scratch.run(&["shop", "basket"]).assert_price("3.60");
    }
    scratch.write("basket", r#"{"id": 7, "basket": {"cola": 3}}"#);
    scratch.run(&["basket", "--listings", "listings.csv"]).assert_price("3.00");
    scratch.run(&["basket", "shop"]).assert_refused(1, &["wrong order"]);
    scratch.write("basket", "{\"basket\": {}}\n{\"basket\": {}}\n");
    scratch.run(&["shop", "basket"]).assert_refused(1, &["shopilp batch"]);
}

#[test]
fn listings_that_are_given_as_an_input_are_told_apart() {
    let scratch = Scratch::with(&[
        ("wants.csv", "product,quantity\nDune,1"),
        ("listings.csv", "seller,product,price\nnorth,Dune,7.50"),
        ("shop", "products = { Dune = 9 }"),
    ]);
    for files in
        [["wants.csv", "listings.csv"], ["listings.csv", "wants.csv"], ["shop", "listings.csv"]]
    {
        scratch.run(&files).assert_refused(1, &["listings.csv", "--listings"]);
    }
    assert!(!scratch.run(&["wants.csv", "wants.csv"]).stderr.contains("--listings"));
}
