//! What `-o` does to links, owners and open files, and what signals leave behind.

use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::Command;
use std::thread::sleep;
use std::time::Duration;

use crate::support::{SAMPLE, Scratch, send_signal};

fn solve_to(scratch: &Scratch, output: &str) {
    scratch.run(&["solve", "in", "-o", output]).assert_silent();
}

#[test]
fn links_stay_links_even_if_they_dangle() {
    let scratch = Scratch::with(&[("in", SAMPLE), ("first", "old")]);
    symlink("nowhere", scratch.path("dangling")).unwrap();
    fs::hard_link(scratch.path("first"), scratch.path("second")).unwrap();
    solve_to(&scratch, "dangling");
    solve_to(&scratch, "second");
    assert!(scratch.path("dangling").is_symlink());
    assert_eq!(["nowhere", "first"].map(|name| scratch.read(name)), ["14\n"; 2]);
    symlink("loop", scratch.path("loop")).unwrap();
    scratch.run(&["solve", "in", "-o", "loop"]).assert_refused(1, &["loop"]);
}

#[test]
fn the_owner_and_mode_are_kept_and_a_read_only_file_is_refused() {
    let scratch = Scratch::with(&[("in", SAMPLE), ("out", "old")]);
    let path = scratch.path("out");
    if path.metadata().unwrap().uid() == 0 {
        chown(&path, Some(1234), Some(5678)).unwrap();
    }
    fs::set_permissions(&path, Permissions::from_mode(0o640)).unwrap();
    let marks = || {
        path.metadata().map(|metadata| (metadata.uid(), metadata.gid(), metadata.mode())).unwrap()
    };
    let before = marks();
    solve_to(&scratch, "out");
    assert_eq!((marks(), &*scratch.read("out")), (before, "14\n"));

    fs::set_permissions(&path, Permissions::from_mode(0o444)).unwrap();
    scratch.run(&["export", "in", "-o", "out"]).assert_refused(1, &["read-only"]);
    assert_eq!(scratch.read("out"), "14\n");
}

#[test]
fn a_log_that_the_caller_has_open_is_added_to() {
    let mut targets = vec![("/dev/fd/3", 3), ("/dev/fd/1", 1), ("/dev/stderr", 2)];
    targets.extend(cfg!(target_os = "linux").then_some(("/proc/self/fd/4", 4)));
    for (target, number) in targets {
        let scratch = Scratch::with(&[("in", SAMPLE), ("log", "earlier\n")]);
        let script = format!("\"$0\" solve in -o {target} {number}>>log");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_shopilp")]).current_dir(scratch.path(""));
        assert!(shell.output().unwrap().status.success());
        assert_eq!(scratch.read("log"), "earlier\n14\n", "{target}");
    }
}

#[test]
fn termination_leaves_the_old_file_and_no_other() {
    let scratch = Scratch::with(&[("shop", "[products]\na = 1"), ("out", "old")]);
    let mut child = scratch.command(&["batch", "shop", "-", "-o", "out"]).spawn().unwrap();
    // This is more than the pipe and the buffers hold, so pricing has begun when it returns.
    let baskets = "{\"basket\": {}}\n".repeat(40_000);
    let mut input = child.stdin.take().unwrap();
    input.write_all(baskets.as_bytes()).unwrap();
    send_signal(&child, "TERM");
    assert_eq!(child.wait().unwrap().signal(), Some(15));
    assert_eq!(
        (fs::read_dir(scratch.path("")).unwrap().count(), &*scratch.read("out")),
        (2, "old")
    );
}

#[test]
fn a_second_ctrl_c_ends_a_process_that_is_blocked_on_a_pipe() {
    let id = "x".repeat(1 << 20);
    let baskets = format!("{{\"id\": \"{id}\", \"basket\": {{}}}}");
    let scratch = Scratch::with(&[("shop", "[products]\na = 1"), ("baskets", &baskets)]);
    let mut child = scratch.command(&["batch", "shop", "baskets"]).spawn().unwrap();
    let mut results = BufReader::new(child.stdout.take().unwrap());
    assert!(!results.fill_buf().unwrap().is_empty());
    let ended = (0..200).find_map(|_| {
        send_signal(&child, "INT");
        sleep(Duration::from_millis(50));
        child.try_wait().unwrap()
    });
    drop(results);
    child.wait().unwrap();
    assert_eq!(ended.and_then(|status| status.signal()), Some(2));
}
