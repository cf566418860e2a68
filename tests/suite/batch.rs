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
    let errors: Vec<_> = results[..3]
        .iter()
        .map(|result| (result["status"].as_str(), result["line"].as_i64()))
        .collect();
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

#[test]
fn a_table_of_orders_is_priced_in_the_order_of_first_appearance() {
    let orders =
        "Invoice No;Item;Qty\r\n07;cola;2\r\n\"b;1\";tea;1\r\n7;tea;2\r\n07;cola;1\r\nTotal;;6\r\n";
    for bytes in [orders.into(), utf16(orders, u16::to_le_bytes)] {
        let (run, results) = batch(bytes, &[]);
        let priced: Vec<_> =
            results.iter().map(|result| json!([result["id"], result["price"]])).collect();
        assert_eq!(json!(priced), json!([["07", 200], ["b;1", 100], ["7", 200]]), "{run:?}");
    }
}

#[test]
fn scattered_rows_give_the_same_results_as_json_lines() {
    let mut random = fastrand::Rng::with_seed(1);
    let (mut table, mut counts) = (String::from("order,product,quantity\n"), vec![0; 500]);
    for row in 0..3000 {
        let id = if row < 500 { row } else { random.usize(..500) };
        table += &format!("{id},cola,2\n");
        counts[id] += 2;
    }
    let line =
        |(id, count): (usize, &i32)| json!({"id": id.to_string(), "basket": {"cola": count}});
    let lines: String =
        counts.iter().enumerate().map(|count| format!("{}\n", line(count))).collect();
    let (run, results) = batch(table, &[]);
    assert_eq!((results.len(), run.stdout), (500, batch(lines, &[]).0.stdout));
}

#[test]
fn a_bad_row_costs_only_its_own_basket() {
    let orders = "order,product,qty,note\nA,cola,1,\nB,colla,1,\nC,tea,1,\"open\nD,tea,2,\nE,tea,1,12\"\n\
                  ,tea,1,\nA,cola,1,\nF,tea,1,\n\"F,tea,1,\nB,cola,1,\n";
    let (run, results) = batch(orders, &[]);
    let ends: Vec<_> = results
        .iter()
        .map(|result| json!([result["id"], result["price"], result["line"]]))
        .collect();
    let expected = json!([
        ["A", 240, null],
        ["B", null, 3],
        ["C", null, 4],
        ["D", 200, null],
        ["E", null, 7],
        [null, null, 7],
        ["F", null, 10]
    ]);
    assert_eq!((run.code, json!(ends)), (1, expected));
}

#[test]
fn csv_results_keep_ids_as_text_and_end_with_the_totals() {
    let orders = "ref,product,qty\n=1+1,cola,4\n\"a,\"\"b\",tea,6\n-3,milk,1\n@x\u{1b},tea,1\n";
    let scratch = Scratch::with(&[("shop", SHOP)]);
    let args = ["batch", "shop", "-", "--format", "csv", "--column", "basket=ref"];
    let run = scratch.pipe(&args, orders);
    let expected = "id,status,regular,saving,price,message\n\
        '=1+1,optimal,4.80,1.60,3.20,\n\
        \"a,\"\"b\",infeasible,6.00,,,\"infeasible: no plan meets the rules; the oracle agreed / \
        no plan meets this rule: / cap: single[tea] <= 5  (shop:1)\"\n\
        '-3,error,,,,line 4: unknown product `milk` (the shop has `cola` and `tea`)\n\
        '@x\\u{1b},optimal,1.00,0.00,1.00,\n";
    assert_eq!((run.code, &*run.stdout), (3, expected));
    assert!(run.stderr.ends_with("regular 5.80, saved 1.60, paid 4.20\n"), "{}", run.stderr);
    let lines = scratch.pipe(&args[..5], "{\"id\": 5, \"basket\": {}}\n{\"basket\": {}}");
    assert!(lines.stdout.ends_with("\n5,optimal,0.00,0.00,0.00,\n,optimal,0.00,0.00,0.00,\n"));
}

#[test]
fn a_table_that_cannot_be_read_leaves_the_output_as_it_was() {
    let scratch =
        Scratch::with(&[("shop", SHOP), ("orders", "product,qty\ncola,1"), ("out", "old")]);
    scratch
        .run(&["batch", "shop", "orders", "--format", "csv", "-o", "out"])
        .assert_refused(1, &["orders:1:1", "--column basket="]);
    assert_eq!(scratch.read("out"), "old");
}

#[test]
fn a_panic_during_a_solve_costs_only_its_own_basket() {
    use shopilp::{Batch, BatchFormat, Options, Shop};

    let shop = "decimals = 0
        products = { a = 10, b = 10, c = 10 }
        offers = [
            { items = { a = 1, b = 1 }, price = 12 },
            { items = { b = 1, c = 1 }, price = 12 },
            { items = { a = 1, c = 1 }, price = 12 },
        ]";
    // Only the second basket needs a search, and so reports any progress.
    let baskets = r#"{"basket": {"a": 1}}
        {"basket": {"a": 3, "b": 3, "c": 3}}
        {"basket": {"c": 2}}"#;
    let options = Options::new().on_progress(|_| panic!("out of\u{1b} order"));
    let batch = Batch::new(Shop::parse(shop).unwrap(), options).format(BatchFormat::Csv);
    let mut rows = Vec::new();
    let summary = batch.run(baskets.as_bytes(), &mut rows).unwrap();
    assert_eq!((summary.optimal, summary.failed, summary.paid), (2, 1, 30));
    let rows = String::from_utf8(rows).unwrap();
    assert!(rows.contains(r"which is a bug: out of\u{1b} order"), "{rows}");
}

#[test]
fn a_cell_with_another_delimiter_is_quoted() {
    let scratch = Scratch::with(&[("shop", SHOP), ("orders", "order,product,qty\na;=1+1,tea,1")]);
    let run = scratch.run(&["batch", "shop", "orders", "--format", "csv"]);
    assert!(run.stdout.ends_with("\n\"a;=1+1\",optimal,1.00,0.00,1.00,\n"), "{}", run.stdout);
}

#[test]
fn an_output_whose_name_suggests_another_format_is_kept_with_a_hint() {
    let scratch = Scratch::with(&[("shop", SHOP), ("orders", "order,product,qty\nA,tea,1")]);
    for (command, file, format) in [("batch", "out.csv", "csv"), ("solve", "r.json", "json")] {
        let run = scratch.run(&[command, "shop", "orders", "-o", file]);
        assert!(run.stderr.contains(&format!("--format {format}")), "{}", run.stderr);
        assert_eq!(
            (run.code, scratch.read(file)),
            (0, scratch.run(&[command, "shop", "orders"]).stdout)
        );
        let run = scratch.run(&[command, "shop", "orders", "-o", file, "--format", format]);
        assert!(!run.stderr.contains("--format"), "{}", run.stderr);
    }
}

#[test]
fn the_oracle_has_a_smaller_budget_for_one_basket_of_many() {
    let offers = "offers = [{ items = { a = 2, b = 1 }, price = 2 }, { items = { b = 3, c = 2 }, price = 4 }, { items = { a = 1, c = 3 }, price = 3 }]";
    let shop = format!("products = {{ a = 1, b = 1, c = 1 }}\n{offers}");
    let scratch = Scratch::with(&[
        ("shop", &*shop),
        ("basket", r#"{"basket": {"a": 190, "b": 190, "c": 190}}"#),
    ]);
    let check = |args: &str| scratch.run(&Vec::from_iter(args.split(' '))).stdout;
    assert!(check("batch shop basket").contains("3 million steps"));
    assert!(check("batch shop basket --oracle require").contains("agreed"));
    assert!(check("solve shop basket --format json").contains("agreed"));
}

#[test]
fn every_on_a_line_goes_through_what_its_basket_can_use_and_one_other_name() {
    use serde_json::{Value, json};

    let pair = |at| json!({"name": format!("o{at}"), "items": {format!("p{at}"): 2}, "price": 15});
    let products = Value::from_iter((0..3000).map(|at| (format!("p{at}"), 10)));
    let offers = Vec::from_iter((0..3000).map(pair));
    let shop = json!({"decimals": 0, "products": products, "offers": offers});
    let lines = [
        // For all of the shop's offers, these would be beyond the limit of 200,000 rules.
        (vec!["every offer[*] <= 1"; 100], json!(35)),
        (vec!["every not used[*7]"], json!(40)),
        (vec!["every not used[*8]"], json!(30)),
        (vec!["var fee in 0..1 costs 3", "every used[o*] or fee"], json!(33)),
        (vec!["every single[*] >= 1"], Value::Null),
    ];
    let line = |rules| json!({"basket": {"p7": 4}, "rules": rules}).to_string();
    let baskets = Vec::from_iter(lines.iter().map(|(rules, _)| line(rules))).join("\n");
    let scratch = Scratch::with(&[("shop.json", shop.to_string()), ("lines", baskets)]);
    let results = scratch.run(&["batch", "shop.json", "lines"]).stdout;
    let results = Vec::from_iter(results.lines().map(|line| line.parse::<Value>().unwrap()));
    let prices = Vec::from_iter(results.iter().map(|result| result["price"].clone()));
    assert_eq!(prices, lines.map(|(_, price)| price));
    assert_eq!(results[4]["status"], "infeasible");
}
