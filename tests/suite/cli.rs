//! Inputs, outputs and exit codes of `solve`.

use serde_json::json;

use crate::support::case::{Shape, TINY};
use crate::support::{BASKET, OFFERS, SAMPLE, Scratch};

#[test]
fn with_no_arguments_it_is_the_contest_program() {
    for args in [&[][..], &["solve"]] {
        let scratch = Scratch::with(&[("input.txt", BASKET), ("Offer.TXT", OFFERS)]);
        let run = scratch.run(args);
        run.assert_price("14");
        assert_eq!((&*run.stderr, &*scratch.read("OUTPUT.TXT")), ("", "14\n"));
    }
}

#[test]
fn output_txt_is_written_only_on_success_and_only_without_inputs() {
    let scratch =
        Scratch::with(&[("INPUT.TXT", BASKET), ("OFFER.TXT", OFFERS), ("OUTPUT.TXT", "old")]);
    scratch.run(&["solve", "."]).assert_price("14");
    scratch.run(&["solve", "--rule", "cost <= 13"]).assert_refused(3, &["cost <= 13"]);
    scratch.write("OFFER.TXT", "1\n1 7 x 5\n");
    scratch.run(&[]).assert_refused(1, &["OFFER.TXT:2:5"]);
    assert_eq!(scratch.read("OUTPUT.TXT"), "old");
}

#[test]
fn standard_input_is_read_once() {
    let scratch = Scratch::sample();
    scratch.pipe(&["solve", "-"], SAMPLE).assert_price("14");
    scratch.pipe(&["solve", "in", "--rules", "-"], "offer[2] = 0").assert_price("15");
    scratch.pipe(&["solve", "-", "--rules", "-"], SAMPLE).assert_refused(2, &["only one input"]);
}

#[test]
fn the_json_result_is_the_documented_one() {
    let expected = json!({
        "status": "optimal", "price": 14, "bound": 14, "regular_price": 16, "decimals": 0,
        "offers": [{"offer": "2", "times": 1, "paid": 10, "items": {"7": 1, "8": 2}}],
        "singles": [{"product": "7", "count": 2, "paid": 4}],
        "lines": [{"product": "7", "count": 3, "regular": 6, "paid": 6},
                  {"product": "8", "count": 2, "regular": 10, "paid": 8}],
        "oracle": {"status": "agreed"}
    });
    assert_eq!(Scratch::sample().run(&["solve", "in", "--format", "json"]).json(), expected);
}

#[test]
fn the_receipt_is_aligned_and_ends_with_the_proof_status() {
    let expected = "\
Offers             times           paid
  offer 2              1             10
    1 x product 7
    2 x product 8

Singles            count           paid
  product 7            2              4

Products           count  regular  paid
  product 7            3        6     6
  product 8            2       10     8

Regular price                        16
Saving                                2
Total                                14

Status: proven lowest price; the oracle agreed
";
    assert_eq!(Scratch::sample().run(&["solve", "in", "--format", "receipt"]).stdout, expected);
}

#[test]
fn an_output_file_is_replaced_but_an_input_never_is() {
    let scratch = Scratch::with(&[("in", SAMPLE), ("out", "old"), ("rules", "")]);
    assert_eq!(scratch.run(&["solve", "in", "-o", "out"]).stdout, "");
    assert_eq!(scratch.read("out"), "14\n");
    std::fs::hard_link(scratch.path("in"), scratch.path("link")).unwrap();
    for target in ["in", "./in", "link", "rules"] {
        for command in ["solve", "export"] {
            scratch
                .run(&[command, "in", "--rules", "rules", "-o", target])
                .assert_refused(1, &["input file"]);
        }
    }
    scratch.run(&["solve", "in", "-o", "no/such"]).assert_refused(1, &["no/such"]);
    assert_eq!(scratch.read("in"), SAMPLE);
    assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 4);
}

#[test]
fn a_skipped_oracle_says_why_and_require_makes_it_exit_5() {
    let scratch = Scratch::with(&[
        ("medium", "2\n1 5000 5\n2 5000 7\n1\n2 1 3 2 2 25\n"),
        ("huge", "2\n1 900000 5\n2 900000 7\n1\n2 1 3 2 2 25\n"),
    ]);
    let oracle = |file, mode| scratch.run(&["solve", file, "--format", "json", "--oracle", mode]);
    assert_eq!(oracle("medium", "off").json()["oracle"], json!({"status": "off"}));
    assert_eq!(oracle("medium", "require").json()["oracle"], json!({"status": "agreed"}));
    let skipped = &oracle("medium", "auto").json()["oracle"];
    assert_eq!(skipped["status"], "skipped");
    assert!(skipped["reason"].as_str().unwrap().contains("MiB"));
    oracle("huge", "require").assert_refused(5, &["required", "2048 MiB"]);
}

#[test]
fn the_oracle_always_runs_at_leetcodes_limits() {
    let shape = Shape { products: 6..=6, counts: 10..=10, offers: 100..=100, ..TINY };
    let scratch = Scratch::with(&[("in", shape.cases(1).next().unwrap().to_toml())]);
    assert_eq!(
        scratch.run(&["solve", "in", "--format", "json"]).json()["oracle"]["status"],
        "agreed"
    );
}

#[test]
fn verbose_lists_the_phases_on_standard_error() {
    let run = Scratch::sample().run(&["solve", "in", "-v"]);
    run.assert_price("14");
    for phase in ["read", "presolve", "microlp", "oracle", "proven lowest price"] {
        assert!(run.stderr.lines().any(|line| line.starts_with(phase)), "{}", run.stderr);
    }
    assert!(
        !run.stderr.contains("relaxations  "),
        "microlp alone solves the sample: {}",
        run.stderr
    );
}

#[test]
fn a_bad_command_line_is_exit_2() {
    let scratch = Scratch::sample();
    for args in [
        &["solve", "in", "--time-limit=-1"][..],
        &["solve", "in", "--time-limit", "nan"],
        &["solve", "in", "--format", "lp"],
        &["solve", "in", "in", "in"],
        &["check", "in"],
        &["price"],
    ] {
        scratch.run(args).assert_refused(2, &["error"]);
    }
}

#[test]
fn completions_name_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(Scratch::sample().run(&["completions", shell]).stdout.contains("allow-extra"));
    }
}

#[test]
fn advice_on_a_basket_names_flags_and_commands() {
    for (basket, advice) in [
        ("product,Qty wanted\ncola,3", "--column quantity='Qty wanted'"),
        ("product,qty,count\ncola,3,9", "--column quantity=qty"),
        ("product,price,amount\ncola,1,3", "--column quantity=amount"),
        ("sku,name,qty\ncola,milk,3", "--column product=name"),
        ("order,product,qty\n1,cola,1\n2,cola,1", "shopilp batch"),
    ] {
        let files = [("shop", "products = { cola = 1, milk = 2 }"), ("basket", basket)];
        let run = Scratch::with(&files).run(&["solve", "shop", "basket", "--strict"]);
        run.assert_refused(1, &[advice]);
    }
}

#[test]
fn the_manual_page_has_every_command_flag_and_exit_code() {
    let help = |args: &[&str]| Scratch::sample().run(args).stdout;
    let (page, overview) = (help(&["man"]).replace("\\-", "-"), help(&["--help"]));
    let commands = overview.split_once("Commands:\n").unwrap().1.split_once("  help ").unwrap().0;
    assert!(page.contains(".TH SHOPILP 1") && commands.lines().count() >= 8, "{commands}");
    for command in commands.lines().filter_map(|line| line.split_whitespace().next()) {
        let heading = format!(".SH \"SHOPILP {}\"", command.to_uppercase());
        let section = page.split_once(&heading).unwrap().1.split(".SH ").next().unwrap();
        let usage = help(&[command, "-h"]);
        let words = usage.split(|c: char| !c.is_alphanumeric() && c != '-');
        for flag in words.filter(|word| word.starts_with("--")) {
            assert!(section.contains(flag), "{command} {flag}");
        }
    }
    assert!((0..=5).all(|code| page.contains(&format!(".TP\n{code}\n"))));
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let scratch = Scratch::with(&[
        ("in", SAMPLE),
        ("shop", "[products]\na = 1"),
        ("baskets", "{\"basket\":{}}"),
    ]);
    for args in [
        &["solve", "in"][..],
        &["export", "in"],
        &["completions", "bash"],
        &["schema"],
        &["man"],
        &["batch", "shop", "baskets"],
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = crate::support::Run::from(scratch.command(args).stdout(writer).output().unwrap());
        assert_eq!((run.code, &*run.stderr), (0, ""));
    }
}

#[test]
fn a_name_that_suggests_a_format_which_the_command_lacks_draws_a_note() {
    let scratch = Scratch::sample();
    for (command, file) in [("solve", "x.xlsx"), ("explain", "x.CSV"), ("export", "x.json")] {
        let run = scratch.run(&[command, "in", "-o", file]);
        assert!(run.code == 0 && run.stderr.contains("this command writes no ."), "{run:?}");
    }
    scratch.run(&["solve", "in", "-o", "x.txt"]).assert_silent();
}
