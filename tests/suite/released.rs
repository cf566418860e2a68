//! The files of earlier releases, unchanged, still give their results.

use crate::support::{Run, Scratch};

fn run(line: &str) -> Run {
    let args: Vec<&str> = line.split(' ').collect();
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/version-1");
    Scratch::sample().command(&args).current_dir(folder).output().unwrap().into()
}

#[test]
fn version_1_files_keep_their_prices() {
    for (line, price) in [
        ("solve sample/shop.toml", "14"),
        ("solve sample/shop.json", "14"),
        ("solve rules/cafe.toml --rules rules/cap.rules", "13.00"),
        ("solve rules/cafe.toml --rules rules/exclusion.rules", "12.00"),
        ("solve rules/cafe.toml --rules rules/prerequisite.rules", "13.80"),
        ("solve grocery/shop.toml grocery/basket.csv", "41.68"),
        ("check grocery/shop.toml grocery/basket.csv --solution grocery-result.json", "41.68"),
        ("check extra-is-cheaper.txt --allow-extra --solution extra-result.json", "5"),
    ] {
        run(line).assert_price(price);
    }
    assert_eq!(run("solve rules/cafe.toml --rules rules/impossible.rules").code, 3);
    let results = run("batch grocery/shop.toml grocery/baskets.jsonl").stdout;
    let price = |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["price"].as_i64();
    assert_eq!(results.lines().map(price).collect::<Vec<_>>(), [555, 810, 1113].map(Some));
}

#[test]
fn version_1_models_are_exported_as_they_were() {
    let kept = include_str!("../released/version-1/sample/model.lp");
    assert_eq!(run("export sample").stdout, kept);
}
