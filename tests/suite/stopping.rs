//! The time limit and Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use shopilp::{Options, Status};

use crate::support::Scratch;
use crate::support::case::hard_case;

#[test]
fn with_no_time_at_all_there_is_still_a_plan_and_a_valid_bound() {
    let scratch = Scratch::sample();
    let run = scratch.run(&["solve", "in", "--time-limit", "1e-9", "--format", "json"]);
    let result = run.json();
    assert_eq!((run.code, &result["status"]), (4, &"feasible".into()));
    assert!(result["bound"].as_i64() <= Some(14) && result["price"].as_i64() >= Some(14));
    assert_eq!(result["oracle"]["status"], "skipped");
    assert!(
        run.stderr.contains("unproven") && run.stderr.contains("lower bound"),
        "{}",
        run.stderr
    );
}

#[test]
fn stopped_under_rules_before_any_plan_is_unknown() {
    let scratch = Scratch::with(&[("in", hard_case().to_toml())]);
    let rule = "7 offer[*] + 11 used[*] = 1001";
    let run =
        scratch.run(&["solve", "in", "--time-limit", "1e-9", "--format", "json", "--rule", rule]);
    let result = run.json();
    assert_eq!((run.code, &result["status"], &result["price"]), (4, &"unknown".into(), &().into()));
}

#[test]
fn cancelling_returns_the_best_plan_and_progress_only_improves() {
    let (flag, seen) = (Arc::new(AtomicBool::new(false)), Arc::new(Mutex::new(Vec::new())));
    let (cancel, log) = (Arc::clone(&flag), Arc::clone(&seen));
    let options = Options::new().time_limit(None).cancel_on(flag).on_progress(move |progress| {
        let mut log = log.lock().unwrap();
        log.push((progress.best.unwrap(), progress.bound));
        cancel.store(log.len() == 4, Ordering::Relaxed);
    });
    let outcome = hard_case().instance().solve(&options).unwrap();
    let mut seen = seen.lock().unwrap().clone();
    seen.push((outcome.price().unwrap(), outcome.bound.unwrap()));
    assert_eq!((outcome.status, seen.len()), (Status::Feasible, 5));
    assert!(seen.is_sorted_by(|a, b| a.0 >= b.0 && a.1 <= b.1 && b.1 < b.0), "{seen:?}");
    assert!(seen[4].0 < seen[0].0 && seen[4].1 > seen[0].1, "{seen:?}");
}

#[cfg(unix)]
#[test]
fn ctrl_c_prints_the_best_plan_with_exit_4() {
    use std::io::{BufRead, BufReader};

    let scratch = Scratch::with(&[("in", hard_case().to_toml())]);
    let mut child = scratch.command(&["solve", "in", "-v", "--format", "json"]).spawn().unwrap();
    // The first phase is reported once the handler is in place.
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    crate::support::send_signal(&child, "INT");
    let run = crate::support::Run::from(child.wait_with_output().unwrap());
    assert_eq!((run.code, &run.json()["status"]), (4, &"feasible".into()));
}
