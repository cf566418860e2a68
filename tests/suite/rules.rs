//! The rule language, conflicts and `--allow-extra`.

use serde_json::json;
use shopilp::{CrossCheck, Instance, Options};

use crate::support::case::{Shape, TINY};
use crate::support::{SAMPLE, Scratch, solve_checked, utf16};

#[test]
fn rules_change_the_samples_price() {
    for (rule, price) in [
        ("offer[2] = 0", Some(15)),
        ("offer[*] = 0", Some(16)),
        ("cost <= 13", None),
        ("cost <= 14", Some(14)),
        ("cost > 14", Some(15)),
        ("used[1] + used[2] >= 2", None),
        ("needs: used[2] <= used[1]  # a comment", Some(15)),
        ("offer[2] == 0", Some(15)),
        ("offer[2] ≤ 0", Some(15)),
        ("0 ≥ offer[2]", Some(15)),
        ("offer[2] < 1", Some(15)),
        ("−offer[ \"2\" ] >= 0", Some(15)),
        ("2 offer[1] + 3 * offer[2] >= single[7] * 2 - 1", Some(14)),
        ("2 (offer[1] - offer[2]) >= 1", Some(15)),
        ("single[*] = 5", Some(16)),
        ("offer[1] - offer[1] = 0", Some(14)),
        ("1 <= 0", None),
    ] {
        let mut instance = Instance::parse(SAMPLE).unwrap();
        instance.add_rule_text(rule).unwrap();
        assert_eq!(solve_checked(&instance).price(), price, "{rule}");
    }
}

#[test]
fn an_unusable_offer_has_terms_that_are_zero() {
    let scratch = Scratch::with(&[("in", "1\n7 3 2\n2\n1 7 4 1\n1 9 1 1\n")]);
    scratch.run(&["solve", "in", "--rule", "offer[1] + used[2] + single[9] = 0"]).assert_price("6");
    scratch.run(&["solve", "in", "--rule", "used[1] = 1"]).assert_refused(3, &["used[1] = 1"]);
}

#[test]
fn a_mistake_gets_a_caret_and_a_cause() {
    for (rule, column, cause) in [
        ("offer[3] <= 1", 7, "the shop has `1` and `2`"),
        ("ofer[1] <= 1", 1, "the nearest is `offer`"),
        ("single[9] <= 1", 8, "unknown product `9`"),
        ("offer[1] * used[2] <= 1", 1, "product of two terms"),
        ("0,5 offer[1] <= 1", 2, "fraction"),
        ("offer[1] / 2 <= 1", 10, "fraction"),
        ("99999999999999999999 offer[1] <= 1", 1, "overflow"),
        ("9999999999 * 9999999999 * offer[1] <= 1", 1, "overflow"),
        ("999999999999999999 cost <= 1", 1, "overflow"),
        ("2 offer[1]", 11, "comparison"),
        ("if used[1] used[2]", 4, "product of two terms"),
        ("if used[1] used[2]", 4, "a word such as `and` or `then`"),
        ("if used[1] >= 1", 16, "expected `then`"),
        ("if used[1] then used[2] else used[1]", 25, "there is no `else`"),
        ("used[1] or if used[2] then used[1]", 12, "needs parentheses"),
        ("(used[1] or used[3])", 18, "the shop has `1` and `2`"),
        ("(used[1] or used[2]", 20, "expected `)`"),
        ("used[1] and", 12, "a number or a term"),
        ("used[1] or every used[*]", 12, "at the start of a rule"),
        ("every offer[1] <= 1", 1, "needs a pattern"),
        ("every offer[*] <= used[1*]", 1, "must be the same"),
        ("items[1][9] = 0", 10, "unknown product `9`"),
        ("minimize 3", 1, "no term"),
        ("minimize cost <= 3", 15, "the end of the goal"),
        ("0 <= offer[1] != 1", 15, "one way"),
        ("used[1] && used[2]", 9, "written in words"),
        ("offer[1 <= 1", 9, "expected `]`"),
        ("offer[\"1] <= 1", 7, "never closed"),
    ] {
        let scratch = Scratch::with(&[("in", SAMPLE), ("rules", &format!("# first\n{rule}\n"))]);
        let place = format!("rules:2:{column}\n");
        scratch.run(&["solve", "in", "--rules", "rules"]).assert_refused(1, &[&place, cause, "^"]);
    }
}

#[test]
fn rule_files_saved_on_windows_work() {
    let scratch = Scratch::sample();
    let text = "\u{feff}# caps\r\n\r\nnone:\u{a0}offer[2] ≤ 0\r\n";
    for bytes in [text.into(), utf16(text, u16::to_le_bytes)] {
        scratch.write("rules", bytes);
        scratch.run(&["solve", "in", "--rules", "rules"]).assert_price("15");
        scratch
            .run(&["solve", "in", "--rules", "rules", "--rule", "-offer[1] >= 0"])
            .assert_price("16");
    }
}

#[test]
fn a_conflict_names_its_rules_and_their_lines() {
    let scratch =
        Scratch::with(&[("in", SAMPLE), ("rules", "fine: offer[*] <= 9\n\nnone: offer[2] = 0\n")]);
    let args = ["solve", "in", "--rules", "rules", "--rule", "cost <= 14 # why"];
    scratch
        .run(&args)
        .assert_refused(3, &["none: offer[2] = 0  (rules:3)", "cost <= 14  (--rule #1:1)"]);
    let result = scratch.run(&[&args[..], &["--format", "json"]].concat()).json();
    assert_eq!(result["status"], "infeasible");
    assert_eq!(result["conflict"], json!(["none", "cost <= 14"]));
    assert_eq!(result["oracle"]["status"], "agreed");
}

#[test]
fn extra_items_are_taken_where_cheaper_and_listed() {
    let scratch =
        Scratch::with(&[("in", "1\n7 2 3\n1\n1 7 3 5\n"), ("other", "1\n7 2 3\n1\n2 7 2 9 1 4\n")]);
    let solve = |file, format| scratch.run(&["solve", file, "--allow-extra", "--format", format]);
    scratch.run(&["solve", "in"]).assert_price("6");
    solve("in", "price").assert_price("5");
    assert_eq!(solve("in", "json").json()["extra"], json!([{"product": "7", "count": 1}]));
    assert_eq!(solve("other", "json").json()["extra"], json!([{"product": "9", "count": 1}]));
    assert!(
        solve("other", "receipt")
            .stdout
            .contains("Extra items        count\n  product 9            1\n")
    );
}

#[test]
fn a_rule_can_demand_a_dominated_offer_or_cap_its_replacement() {
    // Offer 2 is dearer than offer 1 twice.
    for (rule, price) in
        [("0 = 0", 20), ("used[2] = 1", 21), ("offer[1] <= 1", 22), ("offer[*] <= 2", 22)]
    {
        let mut instance = Instance::parse("1\n7 8 4\n2\n1 7 2 5\n1 7 4 11\n").unwrap();
        instance.add_rule_text(rule).unwrap();
        assert_eq!(solve_checked(&instance).price(), Some(price), "{rule}");
    }
}

#[test]
fn past_its_budget_the_oracle_skips_and_never_checks_a_weaker_problem() {
    let shape =
        Shape { products: 5..=5, counts: 5..=5, prices: 100..=999, offers: 99..=99, ..TINY };
    let case = shape.cases(1).next().unwrap();
    let mut instance = case.instance();
    instance.add_rule_text("offer[*] <= 3\nused[o1] + used[o2] = 1").unwrap();
    assert_eq!(instance.solve(&Options::new()).unwrap().cross_check, CrossCheck::Agreed);
    let mut instance = case.instance();
    let weighted: Vec<_> = (0..99).map(|at| format!("{} offer[o{at}]", 1000 + at * at)).collect();
    instance.add_rule_text(&format!("{} <= 40000", weighted.join(" + "))).unwrap();
    instance.add_rule_text(&format!("cost >= {}", instance.regular_price() / 2)).unwrap();
    assert!(matches!(
        instance.solve(&Options::new()).unwrap().cross_check,
        CrossCheck::Skipped { .. }
    ));
}

#[test]
fn what_may_not_mean_what_it_looks_like_draws_a_note_that_strict_lets_pass() {
    let shop = "products = { a = 17 }\nbasket = { a = 1 }\nrules = ['var x in 0..1']";
    let scratch = Scratch::with(&[("in", shop)]);
    for (rule, note) in [
        ("single[a] => x", "--rule #1:1:11: `=>` means `>=`"),
        ("cost >= 50", "--rule #1:1:9: 50 is 0.50 here; write 50.00 for 50 whole units"),
        ("subtotal + 50 x >= 0.50", "50 is 0.50 here"),
        ("cost >= 2 * (1.00 + 5 x)", "5 is 0.05 here"),
        ("cost >= 0", ""),
        ("2 cost >= 3 * 5.00", ""),
        ("(1 + 2) * cost >= 5.00 x", ""),
        ("single[a] <= 50", ""),
    ] {
        let run = scratch.run(&["solve", "in", "--strict", "--rule", rule]);
        run.assert_price("17.00");
        assert!(run.stderr.contains(note) && run.stderr.is_empty() == note.is_empty(), "{run:?}");
    }
    assert_eq!(Scratch::sample().run(&["solve", "in", "--rule", "cost <= 50"]).stderr, "");
}

#[test]
fn a_file_has_one_note_of_each_kind() {
    let rules = "rules = [\n'cost >= 1',\n'cost => 2',\n'cost >= 3',\n]";
    let scratch = Scratch::with(&[("in", format!("{rules}\nproducts = {{ a = 1 }}"))]);
    let notes = scratch.pipe(&["batch", "in", "-"], "").stderr;
    let notes: Vec<&str> = notes.lines().collect();
    assert_eq!(notes.len(), 2, "{notes:?}");
    assert!(
        notes[0].starts_with("note: in:2:10: 1 is 0.01") && notes[0].contains("2 more like this")
    );
    assert!(notes[1].starts_with("note: in:3:7: `=>`"), "{notes:?}");
}
