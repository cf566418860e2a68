//! `--solver microlp`.

use crate::support::case::hard_case;
use crate::support::{Run, Scratch};

fn solve(scratch: &Scratch, options: &[&str]) -> Run {
    scratch.run(&[&["solve", "in", "--solver", "microlp", "--format", "json"], options].concat())
}

#[test]
fn only_the_oracles_agreement_makes_a_proof() {
    let scratch = Scratch::sample();
    for (options, code, status, price) in [
        (&[][..], 0, "optimal", Some(14)),
        (&["--rule", "offer[2] = 0"], 0, "optimal", Some(15)),
        (&["--rule", "cost <= 13"], 3, "infeasible", None),
        (&["--oracle", "off"], 4, "feasible", Some(14)),
        (&["--oracle", "off", "--rule", "cost <= 13"], 4, "unknown", None),
    ] {
        let run = solve(&scratch, options);
        let result = run.json();
        assert_eq!(
            (run.code, &result["status"], result["price"].as_i64()),
            (code, &status.into(), price)
        );
    }
}

#[test]
fn a_basket_too_large_for_the_oracle_is_unproven() {
    let scratch = Scratch::with(&[("in", "2\n1 900000 5\n2 900000 7\n1\n2 1 3 2 2 25\n")]);
    let run = solve(&scratch, &[]);
    let result = run.json();
    assert_eq!((run.code, &result["oracle"]["status"]), (4, &"skipped".into()));
    assert_eq!((&result["price"], &result["bound"]), (&9_600_000.into(), &0.into()));
}

#[test]
fn the_time_limit_holds() {
    let run = solve(&Scratch::with(&[("in", hard_case().to_toml())]), &["--time-limit", "0.05"]);
    assert_eq!((run.code, &run.json()["oracle"]["status"]), (4, &"skipped".into()));
}

#[test]
fn a_variable_may_pass_32_bits() {
    let scratch = Scratch::with(&[("in", "1\n7 900000000 10\n0\n")]);
    let run = solve(&scratch, &["--rule", "subtotal >= 1"]);
    assert_eq!(run.json()["price"], 9_000_000_000_i64);
}

#[test]
fn a_certificate_is_refused() {
    solve(&Scratch::sample(), &["--certificate", "proof"]).assert_refused(2, &["--solver exact"]);
}
