//! `shopilp check`, on files in each solver's layout.

use crate::support::case::{Shape, TINY};
use crate::support::{Run, SAMPLE, Scratch};

/// The sample's optimum from HiGHS in glpsol's layout, GLPK, CBC, HiGHS, SCIP, shopilp, HiGHS in
/// its sparse style, Gurobi and MIPLIB, and as a bare list.
pub const OPTIMAL_FILES: [&str; 10] = [
    "c Rows: 3\nc\ns mip 3 4 o 14\ni 1 3\ni 2 2\ni 3 14\nj 1 0\nj 2 1\nj 3 2\nj 4 0\ne o f\n",
    "c Problem:\nc\ns mip 2 4 o 14\ni 1 3\ni 2 2\nj 1 0\nj 2 1\nj 3 2\nj 4 0\ne o f\n",
    "Optimal - objective value 14.00000000\n  1 offer_2  1  10\n  2 single_7  2  2\n",
    "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 14\n# Columns 4\n\
     offer_1 0\noffer_2 0.9999999999\nsingle_7 2\nsingle_8 -0\n# Rows 2\nproduct_7 3\nproduct_8 2\n",
    "solution status: optimal solution found\nobjective value: 14\noffer_2 1 \t(obj:10)\nsingle_7 2 \t(obj:2)\n",
    r#"{"status": "optimal", "price": 14, "offers": [{"offer": "2", "times": 1}], "singles": [{"product": "7", "count": 2}]}"#,
    "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 14\nObjective_bound 14\n\
     # Columns -2 sparse\noffer_2 1 1\nsingle_7 2 2\n",
    "# Solution for model cost\n# Objective value = 1.4e+01\noffer_1 0\noffer_2 1\nsingle_7 2\nsingle_8 0\n",
    "=obj= 14\noffer_2 1\nsingle_7 2\n",
    "offer_2 1\nsingle_7 2\n",
];

fn check(solution: &str, flags: &[&str]) -> Run {
    let scratch = Scratch::with(&[("in", SAMPLE), ("solution", solution)]);
    scratch.run(&[&["check", "in", "--solution", "solution"], flags].concat())
}

#[test]
fn each_kind_of_file_is_detected_and_printed_as_solve_would() {
    for format in ["price", "receipt", "json"] {
        let solved = Scratch::sample().run(&["solve", "in", "--format", format]).stdout;
        for file in OPTIMAL_FILES {
            let run = check(&file.replace('\n', "\r\n"), &["--format", format]);
            assert_eq!((run.code, &run.stdout), (0, &solved), "{}", run.stderr);
        }
    }
}

#[test]
fn the_files_word_is_never_taken_for_a_proof() {
    let dearer = check(
        "Optimal - objective value 15\n0 offer_1 1 5\n3 single_8 2 5\n",
        &["--format", "json"],
    );
    let result = dearer.json();
    assert_eq!(
        (dearer.code, &result["status"], &result["price"]),
        (0, &"feasible".into(), &15.into())
    );
    assert_eq!(result["oracle"], serde_json::json!({"status": "cheaper", "price": 14}));
    assert!(dearer.stderr.contains("found a cheaper plan, at 14"), "{}", dearer.stderr);
    for file in OPTIMAL_FILES {
        assert_eq!(
            check(file, &["--format", "json", "--oracle", "off"]).json()["status"],
            "feasible"
        );
    }
}

#[test]
fn a_broken_row_or_a_fraction_is_exit_3_and_is_named() {
    for (file, name) in [
        ("objective value: 12\noffer_2 1\nsingle_7 1\n", "`product_7`"),
        ("objective value: 14\noffer_1 0.5\n", "`offer_1` is 0.5"),
        ("objective value: 14\noffer_1 nan\n", "`offer_1` is NaN"),
        ("objective value: 17\noffer_1 -1\nsingle_7 6\nsingle_8 2\n", "`offer_1` is -1"),
        (r#"{"offers": [{"offer": "2", "times": 1}], "singles": []}"#, "product `7`"),
        (r#"{"offers": [{"offer": "2", "times": 0.5}], "singles": []}"#, "offer `2`"),
        (
            r#"{"offers": [{"offer": "2", "times": 1, "items": {"7": 3, "8": 2}}], "singles": []}"#,
            "offer `2`",
        ),
    ] {
        check(file, &[]).assert_refused(3, &[name]);
    }
    for file in &OPTIMAL_FILES[4..] {
        check(file, &["--rule", "none: offer[2] = 0"]).assert_refused(3, &["`none`"]);
    }
}

#[test]
fn another_models_file_or_no_solution_is_exit_1() {
    for (file, cause) in [
        ("objective value: 14\noffer_9 1\n", "another model"),
        ("objective value: 99\noffer_2 1\nsingle_7 2\n", "another model"),
        ("s mip 2 5 o 14\nj 1 0\n", "another model"),
        (r#"{"regular_price": 17, "offers": [], "singles": []}"#, "another model"),
        ("s mip 2 4 o 14\nj 1 0\n", "expected 4 values"),
        ("s mip 3 4 o 14\ni 3 1\nj 1 0\n", "another model"),
        ("Model status\n# Columns -3 sparse\noffer_2 1 1\n", "expected 3 values"),
        ("=obj= 15\noffer_2 1\nsingle_7 2\n", "another model"),
        ("=infeas=\n", "no solution"),
        ("s mip 2 4 n 0\nj 1 0\n", "no solution"),
        ("Infeasible - objective value 14\n1 offer_2 1 10\n2 single_7 2 2\n", "no solution"),
        (
            "Stopped on time (no integer solution - continuous used) - objective value 14\n",
            "no solution",
        ),
        ("Model status\nInfeasible\n\n# Primal solution values\nNone\n", "no solution"),
        ("solution status: infeasible\nno solution available\n", "no solution"),
        (r#"{"status": "infeasible"}"#, "no solution"),
        ("Problem:    x\nRows: 2\n", "glpsol -w"),
        ("", "unknown kind"),
    ] {
        check(file, &[]).assert_refused(1, &["solution:", cause]);
    }
}

#[test]
fn every_json_result_checks_as_itself() {
    let shape = Shape { has_shop_features: true, may_allow_extra: true, rules: 0..=1, ..TINY };
    let (options, mut checked) = (shopilp::Options::new(), 0);
    for instance in shape.cases(400).map(|case| case.instance()) {
        let (outcome, mut json) = (instance.solve(&options).unwrap(), Vec::new());
        outcome.write_json(&mut json).unwrap();
        let read_back =
            instance.check(&shopilp::Source::read("result", &json[..]).unwrap(), &options);
        assert_eq!(read_back.ok(), outcome.plan.is_some().then_some(outcome.clone()));
        checked += usize::from(outcome.plan.is_some());
    }
    assert!(checked > 200);
}
