//! `--certificate` on the command line, and strangers' files.

use serde_json::json;
use shopilp::Options;

use crate::support::case::{PROMOTIONS, Shape, TINY, hard_case};
use crate::support::{Run, Scratch, model_path, utf16};

/// The sample's proof as another program might write it: other names and order, and fractions.
const FOREIGN: &str = "\
% made elsewhere
VER 1.0
VAR 4 single_8 single_7 offer_2 offer_1
INT 4 3 2 1 0
OBJ min 4 3 5 2 10 1 2 0 5
CON 10 8
a G 0 1 0 1  b G 0 1 1 1  c G 0 1 2 1  d G 0 1 3 1
e L 2 1 0 1  f L 3 1 1 1  g L 1 1 2 1  h L 1 1 3 1
vases E 2 2 2 2 0 1
flowers E 3 3 3 3 2 1 1 1
RTP range 14 14
SOL 1 best 2 2 1 1 2
DER 2
relaxed G 40/3 OBJ { lin 4 9 5/3 8 25/6 1 1/3 0 5/6 } 11
whole G 1.4e1 OBJ { rnd 1 10 1 } -1
";

fn check(text: impl AsRef<[u8]>) -> Run {
    let scratch = Scratch::sample();
    scratch.write("proof", text);
    scratch.run(&["check", "in", "--certificate", "proof"])
}

#[test]
fn the_sample_gets_the_manuals_one_step_proof() {
    let scratch = Scratch::sample();
    let solved = scratch.run(&["solve", "in", "--certificate", "proof", "--format", "json"]);
    assert_eq!(solved.json()["certificate"], json!({"status": "verified", "steps": 1}));
    let proof = scratch.read("proof");
    assert!(include_str!("../../docs/certificates.md").contains(&proof), "{proof}");

    let checked = scratch.run(&["check", "in", "--certificate", "proof", "--format", "json"]);
    assert_eq!((checked.code, checked.json()), (0, solved.json()));
    let receipt =
        scratch.pipe(&["check", "in", "--certificate", "-", "--format", "receipt"], &proof);
    assert!(
        receipt
            .stdout
            .contains("proven lowest price; the oracle agreed; the certificate was verified")
    );
}

#[test]
fn a_proof_that_there_is_no_plan_is_exit_3() {
    let (shop, rules, scratch) =
        (model_path("rules/cafe.toml"), model_path("rules/impossible.rules"), Scratch::sample());
    for command in ["solve", "check"] {
        let run = scratch.run(&[command, &shop, "--rules", &rules, "--certificate", "proof"]);
        run.assert_refused(3, &["no plan meets the rules", "the certificate was verified"]);
    }
    scratch
        .run(&["check", &shop, "--certificate", "proof"])
        .assert_refused(1, &["proof:", "another model"]);
}

#[test]
fn out_of_time_no_file_is_written() {
    let scratch = Scratch::with(&[("hard.toml", hard_case().to_toml()), ("proof", "kept".into())]);
    let run = scratch.run(&[
        "solve",
        "hard.toml",
        "--certificate",
        "proof",
        "--time-limit",
        "0.000001",
        "--format",
        "json",
    ]);
    assert_eq!((run.code, &run.json()["certificate"]["status"]), (4, &json!("unfinished")));
    assert_eq!(scratch.read("proof"), "kept");
}

#[test]
fn the_certificate_replaces_no_input_and_no_result() {
    let scratch = Scratch::sample();
    scratch.run(&["solve", "in", "--certificate", "in"]).assert_refused(1, &["input file"]);
    scratch
        .run(&["solve", "in", "--certificate", "out", "-o", "./out"])
        .assert_refused(1, &["the result goes there"]);
    scratch
        .run(&["check", "in", "--certificate", "a", "--solution", "b"])
        .assert_refused(2, &["cannot be used"]);
}

#[test]
fn another_programs_proof_is_accepted_however_it_was_saved() {
    check(FOREIGN).assert_price("14");
    check(utf16(&format!("\u{feff}{FOREIGN}"), u16::to_le_bytes)).assert_price("14");
    check(format!("\u{feff}{}", FOREIGN.replace('\n', "\r\n"))).assert_price("14");
    check(FOREIGN.replace('\n', "\r").replace(' ', "\t").trim_end()).assert_price("14");
}

#[test]
fn each_fault_is_refused_with_its_line() {
    let long = "9".repeat(2000);
    for (from, to, line, cause) in [
        ("VAR 4", "VAR 99999999999999999999", 3, "from 0 to 2^30"),
        ("VAR 4", "VAR 1000000000", 15, "ends early"),
        ("single_7", "single_8", 3, "stands twice"),
        ("INT 4 3", "INT 3", 3, "not an integer"),
        ("min", "max", 5, "expected `min`"),
        ("2 10 1", "2 11 1", 5, "other prices"),
        ("h L 1", "h L 0", 8, "another model"),
        ("range 14 14", "range 13 14", 11, "leaves a gap"),
        ("range 14 14", "range 13 13", 11, "no solution"),
        ("range 14 14", "infeas", 15, "doesn't prove the claim"),
        ("best 2 2 1 1 2", "best 2 2 1 1 1", 12, "breaks the constraint on line 10"),
        ("best 2 2 1 1 2", "best 2 2 1 3 2/3", 12, "a fraction"),
        ("DER 2", "DER 3", 15, "ends early"),
        ("DER 2", "DER 1", 15, "the end of the file"),
        ("40/3", "41/3", 14, "the step `relaxed` fails"),
        ("40/3", "40/0", 14, "expected a number"),
        ("40/3", &long, 14, "1,000 characters"),
        ("1.4e1", "1e999999999", 15, "exponent"),
        ("9 5/3", "11 5/3", 14, "out of range"),
        ("9 5/3", "8 5/3", 14, "twice"),
        ("} 11", "} 10", 15, "last use"),
        ("rnd", "lin", 15, "the step `whole` fails"),
        ("rnd", "sol", 15, "expected `asm`"),
        ("VER", "\u{1b}[2J", 2, r"\u{1b}"),
    ] {
        check(FOREIGN.replacen(from, to, 1)).assert_refused(1, &[&format!("proof:{line}:"), cause]);
    }
    check("").assert_refused(1, &["proof:1:", "ends early"]);
}

/// The format's own checker reads neither decimals nor a fraction such as `2/4`.
#[test]
fn every_number_is_an_integer_or_in_lowest_terms() {
    let mut fractions = 0;
    let bundles = Shape { counts: 2..=9, offers: 8..=12, prices: 50..=999, ..TINY };
    for case in bundles.cases(100).chain(PROMOTIONS.cases(100)) {
        let proof = case.instance().certify(&Options::new()).unwrap().1.unwrap();
        for word in proof.split_once("\nOBJ").unwrap().1.split_whitespace() {
            assert!(!word.contains('.'), "{word}");
            if let Some((top, bottom)) = word.split_once('/') {
                let [top, bottom] = [top, bottom].map(|digits| digits.parse::<i128>().unwrap());
                assert!(bottom > 1 && num_integer::gcd(top, bottom) == 1, "{word}");
                fractions += 1;
            }
        }
    }
    assert!(fractions > 500, "only {fractions} fractions");
}
