//! Rules on several lines.

use shopilp::Instance;

use crate::support::{SAMPLE, Scratch};

/// The texts of the rules and then the goals that are read, and how many notes they draw.
fn read(text: &str) -> (Vec<String>, usize) {
    let mut instance = Instance::parse(SAMPLE).unwrap();
    instance.add_rule_text(text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    let texts = instance.rules().map(|rule| rule.text).chain(instance.goals());
    (texts.map(str::to_owned).collect(), instance.rule_notes().count())
}

#[test]
fn a_statement_goes_on_where_it_cannot_end_or_the_next_line_cannot_start_one() {
    for (text, joined) in [
        ("offer[1] +\noffer[2] <= 1", "offer[1] + offer[2] <= 1"),
        ("offer[1] <=  # at most\r\n\r\n# why\r\n1\r\n", "offer[1] <= 1"),
        ("cap:\noffer[1] <= 1", "offer[1] <= 1"),
        ("(used[1] or\n2\noffer[2] >= 1\n)", "(used[1] or 2 offer[2] >= 1 )"),
        ("if used[1]  # not both\nthen\nnot\nused[2]", "if used[1] then not used[2]"),
        ("used[1]\nand used[2]\nOR cost\n>= 3", "used[1] and used[2] OR cost >= 3"),
        ("offer[1] >= 2\n- offer[2]", "offer[1] >= 2 - offer[2]"),
        ("minimize offer[1]\n+ offer[2]\n* 3", "minimize offer[1] + offer[2] * 3"),
        ("one: offer[1]\n\t+ offer[2] <= 1", "offer[1] + offer[2] <= 1"),
        ("cost > 1 or offer[1]\n  − offer[2] = 1", "cost > 1 or offer[1] − offer[2] = 1"),
        ("var n\n  in 0..\n  3\n  costs 2\nn >= 1", "n >= 1"),
    ] {
        assert_eq!(read(text), (vec![joined.to_owned()], 0), "{text:?}");
    }
}

#[test]
fn lines_that_are_rules_of_their_own_stay_so() {
    for (text, notes) in [
        ("offer[1] <= 1\n- offer[2] >= 0", 0),
        ("offer[1] <= 1\n    - offer[2] >= 0", 0),
        ("minimize offer[1]\n    - offer[2] >= 0", 0),
        ("used[1]\n(used[2])", 0),
        ("used[1]\n  +1 rule: offer[2] <= 1", 0),
        ("used[1]\nand: offer[2] <= 1", 0),
        ("used[1]\nor >= 1\nvar or in 0..1", 0),
        ("1 <= not\nused[1]\nvar not in 0..1", 0),
        ("5\" nails (all: used[1]  # or\nused[2]", 0),
        ("used[1]\n- offer[2] >= 0", 1),
        ("    used[1]\n    - offer[2] >= 0", 1),
    ] {
        let (texts, found) = read(text);
        assert_eq!((texts.len(), found), (2, notes), "{text:?}");
    }
}

#[test]
fn a_name_in_brackets_is_no_comment_and_no_operator() {
    let shop = "products = { '#1 (' = 1, 'a]+' = 2 }\nbasket = { '#1 (' = 1 }";
    let mut instance = Instance::parse(shop).unwrap();
    instance.add_rule_text("single[#1 (]\nsingle[\"a]+\"]\n  + single[#1 (] = 1").unwrap();
    assert_eq!(instance.rules().len(), 2);
}

#[test]
fn flags_and_entries_never_join_and_errors_keep_their_line() {
    let scratch = Scratch::with(&[
        ("in", SAMPLE),
        ("wrapped", "used[1]\n\noffer[1] +  # one\n  offer[3] <= 1"),
        ("shop.toml", "products = { a = 1 }\nbasket = { a = 1 }\nrules = ['cost', 'and cost']"),
    ]);
    scratch
        .run(&["solve", "in", "--rule", "offer[1] +", "--rule", "1 <= 2"])
        .assert_refused(1, &["#1"]);
    scratch.run(&["solve", "shop.toml"]).assert_refused(1, &["found `and`"]);
    scratch.run(&["solve", "in", "--rules", "wrapped"]).assert_refused(1, &["wrapped:4:9"]);
}
