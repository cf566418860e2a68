//! `shopilp batch`.

use std::io::{BufRead, BufReader, Write};

use serde_json::{Value, json};

use crate::support::{Run, Scratch, utf16};

const SHOP: &str = "rules = [\"cap: single[tea] <= 5\"]\n[products]\ncola = 1.20\ntea = 1\n\
                    [[offers]]\nitems = { cola = 3 }\nprice = 2";

fn batch(baskets: impl AsRef<[u8]>, flags: &[&str]) -> (Run, Vec<Value>) {
    let scratch = Scratch::with(&[("shop", SHOP.as_bytes()), ("baskets", baskets.as_ref())]);
    let run = scratch.run(&[&["batch", "shop", "baskets"], flags].concat());
    let results = run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    (run, results)
}

#[test]
fn results_keep_the_input_order_on_any_number_of_threads() {
    let lines: String = (0..2000)
        .map(|id| format!("{}\n", json!({"id": id, "basket": {"cola": id % 50}})))
        .collect();
    let (alone, results) = batch(&lines, &["--threads", "1"]);
    assert_eq!((alone.code, results.len()), (0, 2000));
    for (id, result) in results.iter().enumerate() {
        assert_eq!(
            (&result["id"], &result["price"]),
            (&json!(id), &json!(id % 50 / 3 * 200 + id % 50 % 3 * 120))
        );
    }
    assert_eq!(batch(&lines, &["--threads", "7"]).0.stdout, alone.stdout);
}

#[test]
fn a_bad_line_gives_an_error_and_the_rest_go_on() {
    let lines = "{\"id\": 1, \"basket\": {\"colla\": 1}}\n\nnonsense\r\n{\"basket\": {\"cola\": 0.5}}\n{\"id\": [2], \"basket\": {}}";
    let (run, results) = batch(lines, &[]);
    let errors: Vec<_> =
        results[..3].iter().map(|it| (it["status"].as_str(), it["line"].as_i64())).collect();
    assert_eq!(errors, [1, 3, 4].map(|line| (Some("error"), Some(line))));
    assert!(results[0]["id"] == 1 && results[0]["message"].as_str().unwrap().contains("`cola`"));
    assert_eq!((run.code, &results[3]["id"], &results[3]["price"]), (1, &json!([2]), &json!(0)));
}

#[test]
fn the_exit_code_is_the_highest_among_the_lines() {
    let (run, results) =
        batch("nonsense\n{\"basket\": {\"tea\": 6}}\n{\"basket\": {\"tea\": 5}}\n", &[]);
    assert_eq!(
        (run.code, &results[1]["conflict"], &results[2]["price"]),
        (3, &json!(["cap"]), &json!(500))
    );
}

#[test]
fn rules_and_extra_items_apply_to_every_basket() {
    let line = "{\"basket\": {\"cola\": 2}}";
    assert_eq!(batch(line, &["--allow-extra"]).1[0]["price"], 200);
    assert_eq!(batch(line, &["--allow-extra", "--rule", "offer[1] = 0"]).1[0]["price"], 240);
    assert_eq!(batch("{\"basket\": {\"tea\": 1}}", &["--rule", "offer[1] >= 1"]).0.code, 3);
}

#[test]
fn ids_come_back_as_written_from_any_encoding() {
    let text = "\u{feff}{\"id\": 12345678901234567890123, \"basket\": {}}\r{\"id\": \"é\", \"basket\": {}}\r\n\x1a";
    for bytes in [text.into(), utf16(text, u16::to_be_bytes)] {
        let (run, results) = batch(bytes, &[]);
        assert!(run.stdout.starts_with("{\"id\":12345678901234567890123,"), "{run:?}");
        assert_eq!((run.code, results.len(), &results[1]["id"]), (0, 2, &json!("é")));
    }
}

#[test]
fn each_result_comes_before_the_next_basket_is_sent() {
    let scratch = Scratch::with(&[("shop", SHOP)]);
    let mut child = scratch.command(&["batch", "shop", "-"]).spawn().unwrap();
    let (mut baskets, results) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let mut results = BufReader::new(results).lines();
    for id in 0..3 {
        writeln!(baskets, "{}", json!({"id": id, "basket": {"tea": 1}})).unwrap();
        assert!(results.next().unwrap().unwrap().starts_with(&format!("{{\"id\":{id},")));
    }
    drop(baskets);
    assert!(child.wait().unwrap().success());
}
