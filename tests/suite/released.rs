//! The files of earlier releases, unchanged, still give their results.

use crate::support::{Run, Scratch, project_path};

fn run_in(version: u8, line: &str) -> Run {
    let args: Vec<&str> = line.split(' ').collect();
    let folder = project_path(format!("tests/released/version-{version}"));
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
        run_in(1, line).assert_price(price);
    }
    assert_eq!(run_in(1, "solve rules/cafe.toml --rules rules/impossible.rules").code, 3);
    let results = run_in(1, "batch grocery/shop.toml grocery/baskets.jsonl").stdout;
    let price = |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["price"].as_i64();
    assert_eq!(results.lines().map(price).collect::<Vec<_>>(), [555, 810, 1113].map(Some));
}

#[test]
fn version_1_models_are_exported_as_they_were() {
    let kept = include_str!("../released/version-1/sample/model.lp");
    assert_eq!(run_in(1, "export sample").stdout, kept);
}

#[test]
fn version_2_files_keep_their_prices() {
    let store = "--prices store/prices.csv --column group=Category";
    for (line, price) in [
        ("solve promotions.toml", "72.84"),
        ("check promotions.toml --solution promotions-result.json", "72.84"),
        ("check promotions.toml --solution promotions-glpk.sol", "72.84"),
        (&format!("solve store/offers.toml store/basket.csv {store}"), "12.70"),
    ] {
        run_in(2, line).assert_price(price);
    }
    let rows = run_in(2, &format!("batch store/offers.toml store/orders.csv {store} --format csv"));
    assert!(
        rows.stdout.ends_with("#1001,optimal,7.65,1.15,6.50,\n#1002,optimal,9.60,1.00,8.60,\n")
    );
}

#[test]
fn version_2_certificates_are_still_verified() {
    for (line, price) in [
        ("check sample.txt --certificate sample.vipr", "14"),
        ("check fractional.txt --certificate fractional.vipr", "22"),
        ("check promotions.toml --certificate promotions.vipr", "72.84"),
    ] {
        run_in(2, line).assert_price(price);
    }
    run_in(2, "check sample.txt --rule cost<=13 --certificate no-plan.vipr")
        .assert_refused(3, &["the certificate was verified"]);
}

#[test]
fn version_2_models_are_exported_as_they_were() {
    let kept = include_str!("../released/version-2/promotions.lp");
    assert_eq!(run_in(2, "export promotions.toml").stdout, kept);
}

#[test]
fn version_3_files_keep_their_prices() {
    let sellers = "wants.csv --listings listings.csv";
    for (line, price) in [
        ("solve coupons.toml", "171.53"),
        ("check coupons.toml --solution coupons-result.json", "171.53"),
        ("check coupons.toml --solution coupons-glpk.sol", "171.53"),
        ("check coupons.toml --certificate coupons.vipr", "171.53"),
        (&format!("solve {sellers}"), "28.50"),
        (&format!("check {sellers} --solution sellers-result.json"), "28.50"),
        (&format!("check {sellers} --certificate sellers.vipr"), "28.50"),
    ] {
        run_in(3, line).assert_price(price);
    }
}

#[test]
fn version_3_models_are_exported_as_they_were() {
    let kept = include_str!("../released/version-3/coupons.lp");
    assert_eq!(run_in(3, "export coupons.toml").stdout, kept);
}

#[test]
fn version_4_files_keep_their_prices() {
    let logic = "cafe.toml --rules logic.rules";
    let listings = "--listings listings.csv --match condition";
    let partial = format!("wants.txt {listings} --partial");
    for (line, price) in [
        (&*format!("solve {logic}"), "12.00"),
        (&format!("check {logic} --solution logic-result.json"), "12.00"),
        (&format!("check {logic} --certificate logic.vipr"), "12.00"),
        ("solve steps.toml", "7.70"),
        ("check steps.toml --solution steps-result.json", "7.70"),
        ("check steps.toml --solution steps-glpk.sol", "7.70"),
        ("check steps.toml --certificate steps.vipr", "7.70"),
        (&format!("solve graded.csv {listings}"), "12.97"),
        (&format!("solve {partial}"), "27.62"),
        (&format!("check {partial} --solution partial-result.json"), "27.62"),
    ] {
        let run = run_in(4, line);
        assert_eq!((run.code, run.stdout.trim_end()), (0, price), "{line}: {}", run.stderr);
    }
    let rows = run_in(4, "batch cafe.toml baskets.jsonl --format csv").stdout;
    assert!(rows.ends_with("a,optimal,13.00,4.00,9.00,\nb,optimal,13.00,0.00,13.00,\n"), "{rows}");
}

#[test]
fn version_4_models_are_exported_as_they_were() {
    let kept = include_str!("../released/version-4/logic.lp");
    assert_eq!(run_in(4, "export cafe.toml --rules logic.rules").stdout, kept);
    let kept = include_str!("../released/version-4/steps.lp");
    assert_eq!(run_in(4, "export steps.toml").stdout, kept);
}

const TENDER: &str = "parts.csv --listings quotes.csv --rules policy.rules";

#[test]
fn version_5_files_keep_their_prices() {
    let grid = "books.txt --listings grid.csv --column seller=@heading";
    for (line, price) in [
        (&*format!("solve {TENDER}"), "224.60"),
        (&format!("check {TENDER} --solution tender-result.json"), "224.60"),
        (&format!("check {TENDER} --certificate tender.vipr"), "224.60"),
        ("solve canteen.toml --prices foods.csv --rules day.rules", "10.00"),
        ("solve lunch.toml", "7.50"),
        ("solve deals.toml", "9.00"),
        ("check deals.toml --solution deals-result.json", "9.00"),
        ("check deals.toml --solution deals-glpk.sol", "9.00"),
        ("check deals.toml --certificate deals.vipr", "9.00"),
        (&format!("solve {grid}"), "8.50"),
        (&format!("solve {grid} --listings stocks.csv --column stocks.csv:stock=@cells"), "10.50"),
        ("solve bom.csv --listings breaks.csv --listings terms.csv --column min=@heading", "11.00"),
    ] {
        run_in(5, line).assert_price(price);
    }
}

#[test]
fn version_5_models_are_exported_as_they_were() {
    let kept = include_str!("../released/version-5/tender.lp");
    assert_eq!(run_in(5, &format!("export {TENDER}")).stdout, kept);
    let kept = include_str!("../released/version-5/deals.lp");
    assert_eq!(run_in(5, "export deals.toml").stdout, kept);
}
