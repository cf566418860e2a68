//! Everything under `models/` gives the result that the docs state.

use crate::support::{Run, Scratch, model_path};

/// Runs the binary with every argument that holds a dot or is `sample` taken from `models/`.
fn run(line: &str) -> Run {
    let resolve = |word: &str| {
        if word.contains('.') || word == "sample" { model_path(word) } else { word.into() }
    };
    let args: Vec<String> = line.split(' ').map(resolve).collect();
    Scratch::sample().run(&args.iter().map(String::as_str).collect::<Vec<_>>())
}

#[test]
fn each_model_has_its_price() {
    for (input, price) in [
        ("sample", "14"),
        ("sample/INPUT.TXT sample/OFFER.TXT --strict", "14"),
        ("sample/usaco.txt", "14"),
        ("sample/poj.txt", "14"),
        ("sample/leetcode.txt", "14"),
        ("sample/shop.toml", "14"),
        ("sample/shop.json", "14"),
        ("greedy-fails.txt", "900"),
        ("fractional.txt", "22"),
        ("extra-is-cheaper.txt", "6"),
        ("extra-is-cheaper.txt --allow-extra", "5"),
        ("rules/cafe.toml", "11.00"),
        ("rules/cafe.toml --rules rules/cap.rules", "13.00"),
        ("rules/cafe.toml --rules rules/exclusion.rules", "12.00"),
        ("rules/cafe.toml --rules rules/prerequisite.rules", "13.80"),
        ("grocery/shop.toml grocery/basket.csv", "41.68"),
        ("sellers/deals.toml", "9.00"),
        ("sellers/wants.txt --listings sellers/listings.csv --match condition --partial", "27.62"),
    ] {
        run(&format!("solve {input} --oracle require")).assert_price(price);
    }
}

#[test]
fn the_impossible_rules_clash() {
    let run = run("solve rules/cafe.toml --rules rules/impossible.rules --format json");
    assert_eq!((run.code, &run.json()["conflict"]), (3, &serde_json::json!(["once", "budget"])));
}

#[test]
fn the_grocerys_batch_is_priced() {
    let results = run("batch grocery/shop.toml grocery/baskets.jsonl").stdout;
    let price = |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["price"].as_i64();
    assert_eq!(results.lines().map(price).collect::<Vec<_>>(), [555, 810, 1113].map(Some));
}

#[test]
fn the_stores_orders_are_priced() {
    let flags = "--prices store/prices.csv --column group=Category --format csv";
    let run = run(&format!("batch store/offers.toml store/orders.csv {flags}"));
    assert!(run.stdout.ends_with("#1001,optimal,7.65,1.15,6.50,\n#1002,optimal,9.60,1.00,8.60,\n"));
    assert!(run.stderr.ends_with("regular 17.25, saved 2.15, paid 15.10\n"), "{run:?}");
}

#[test]
fn the_samples_exports_are_current() {
    for format in ["lp", "mps"] {
        let kept = std::fs::read_to_string(model_path(&format!("sample/model.{format}"))).unwrap();
        let hint = format!("run: shopilp export models/sample -o models/sample/model.{format}");
        assert_eq!(run(&format!("export sample --format {format}")).stdout, kept, "{hint}");
    }
}
