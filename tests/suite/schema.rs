//! `shopilp schema` against the reader of shop files.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use serde_json::{Value, json};
use shopilp::Shop;

use crate::support::case::{COUPONS, SELLERS, with_deals};
use crate::support::{Scratch, files_under, markdown, project_path, run_tool};

fn schema() -> Value {
    Scratch::sample().run(&["schema"]).json()
}

/// A shop with one product, and these keys too.
fn shop_with(keys: &Value) -> Value {
    let mut shop = json!({"products": {"a": 1}});
    shop.as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
    shop
}

/// The list that ends the reader's advice on a mistake.
fn reader_lists(mistake: &Value, after: &str) -> BTreeSet<String> {
    let error = Shop::parse(&shop_with(mistake).to_string()).unwrap_err();
    error.help().unwrap().split_once(after).unwrap().1.split(", ").map(String::from).collect()
}

#[test]
fn it_has_the_readers_keys_and_describes_each() {
    let (schema, odd) = (schema(), json!({"odd": 1}));
    let tables = [
        ("", odd.clone()),
        ("/definitions/offer", json!({"offers": [odd]})),
        ("/definitions/place", json!({"offers": [{"choose": [odd]}]})),
        (
            "/definitions/condition",
            json!({"offers": [{"items": {"a": 1}, "price": 1, "requires": odd}]}),
        ),
        ("/definitions/discount", json!({"discounts": [odd]})),
        ("/definitions/seller", json!({"sellers": {"s": odd}})),
        ("/definitions/sellers_offer", json!({"sellers": {"s": {"offers": [odd]}}})),
        ("/definitions/sellers_discount", json!({"sellers": {"s": {"discounts": [odd]}}})),
        ("/definitions/step", json!({"sellers": {"s": {"steps": [odd]}}})),
        ("/definitions/listing", json!({"sellers": {"s": {"listings": [odd]}}})),
    ];
    assert_eq!(tables.len(), schema.to_string().matches("\"properties\"").count());
    for (place, mistake) in tables {
        let keys = schema.pointer(place).unwrap()["properties"].as_object().unwrap();
        let names: BTreeSet<String> = keys.keys().cloned().collect();
        assert_eq!(names, reader_lists(&mistake, "the keys are "), "{place}");
        assert!(keys.values().all(|key| key["description"].is_string()), "{place}");
    }
}

#[test]
fn it_has_the_readers_words() {
    let (schema, discount) = (schema(), json!({"name": "d", "amount_off": 1, "spend_on": "odd"}));
    let choices = [
        ("/properties/rounding", json!({"rounding": "odd"})),
        ("/properties/round_on", json!({"round_on": "odd"})),
        ("/definitions/discount/properties/spend_on", json!({"discounts": [discount]})),
    ];
    assert_eq!(choices.len(), schema.to_string().matches("\"enum\"").count());
    for (place, mistake) in choices {
        let words = schema.pointer(place).unwrap()["enum"].clone();
        let words: BTreeSet<String> = serde_json::from_value(words).unwrap();
        assert_eq!(words, reader_lists(&mistake, "it is one of "), "{place}");
    }
}

#[test]
fn a_shop_file_may_point_to_it() {
    for shop in [
        r#"{"$schema": "shop.schema.json", "products": {"a": 2}, "basket": {"a": 3}}"#,
        "#:schema shop.schema.json\nproducts = { a = 2 }\nbasket = { a = 3 }",
    ] {
        Scratch::sample().pipe(&["solve", "-"], shop).assert_price("6.00");
    }
}

/// Every shop in the models, the released files and the manual, and some seeded ones.
fn examples() -> Vec<Value> {
    let mut texts = Vec::new();
    for path in ["models", "tests/released", "docs"].into_iter().flat_map(files_under) {
        let read = || fs::read_to_string(&path).unwrap();
        match path.extension().and_then(|extension| extension.to_str()) {
            Some("toml") => texts.push(read()),
            Some("json") if path.ends_with("shop.json") => texts.push(read()),
            Some("md") => {
                let page = read();
                let shops =
                    markdown::blocks(&page).into_iter().filter(|block| block.language == "toml");
                texts.extend(shops.map(|block| block.text.to_owned()));
            }
            _ => {}
        }
    }
    texts.extend(
        COUPONS.cases(30).chain(SELLERS.cases(30)).chain(with_deals(8)).map(|case| case.to_toml()),
    );
    let parse = |text: &String| serde_json::from_str(text).or_else(|_| toml::from_str(text));
    texts.iter().map(|text| parse(text).unwrap()).collect()
}

fn mistakes() -> Vec<Value> {
    let place = |place: Value| json!({"offers": [{"choose": [place]}]});
    let mistakes = [
        json!({"ofers": []}),
        json!({"decimals": 10}),
        json!({"rounding": "nearest"}),
        json!({"products": {"a": -1}}),
        json!({"products": {"a": "1,20"}}),
        json!({"fillers": {"a": 1.5}}),
        json!({"offers": [{"items": {"a": 2}, "price": 1, "percent_off": 5}]}),
        json!({"offers": [{"items": {"a": 2}, "percent_off": 101}]}),
        json!({"offers": [{"items": {"a": 2}, "price": 1, "requires": [{"form": "a"}]}]}),
        place(json!({"count": 2, "each": 1})),
        place(json!({"from": "a", "count": 2, "max": 3, "each": 1})),
        place(json!({"from": "a", "cheapest": 1, "percent_off": 50})),
        json!({"discounts": [{"percent_off": 5}]}),
        json!({"discounts": [{"name": "d"}]}),
        json!({"sellers": {"s": {"listings": [{"product": "a"}]}}}),
    ];
    mistakes.iter().map(shop_with).collect()
}

#[test]
#[ignore = "needs Python's jsonschema"]
fn a_validator_accepts_every_example_and_refuses_what_the_reader_does() {
    let (examples, mistakes) = (examples(), mistakes());
    assert!(examples.len() > 90);
    assert!(mistakes.iter().all(|shop| Shop::parse(&shop.to_string()).is_err()));
    let cases = json!({"schema": schema(), "valid": examples, "invalid": mistakes});
    let scratch = Scratch::with(&[("cases.json", cases.to_string())]);
    let script = project_path("tests/validate.py");
    run_tool(Command::new("python3").arg(script).arg(scratch.path("cases.json")));
}
