//! What `-o` does to links, owners and open files, and what signals leave behind.

use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus, Stdio};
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

/// Sends the signal to a batch that writes to `out`, once it is at work. Its input then ends.
fn signal_a_batch(mut batch: Command, signal: &str) -> ExitStatus {
    let mut child = batch.stdin(Stdio::piped()).spawn().unwrap();
    // This is more than the pipe and the buffers hold, so pricing has begun when it returns.
    let baskets = "{\"basket\": {}}\n".repeat(40_000);
    let mut input = child.stdin.take().unwrap();
    input.write_all(baskets.as_bytes()).unwrap();
    send_signal(&child, signal);
    // This fails if the signal has ended it.
    let _ = input.write_all(baskets.as_bytes());
    drop(input);
    child.wait().unwrap()
}

const BATCH: [&str; 5] = ["batch", "shop", "-", "-o", "out"];

#[test]
fn termination_and_a_hangup_leave_the_old_file_and_no_other() {
    for (signal, number) in [("TERM", 15), ("HUP", 1)] {
        let scratch = Scratch::with(&[("shop", "[products]\na = 1"), ("out", "old")]);
        assert_eq!(signal_a_batch(scratch.command(&BATCH), signal).signal(), Some(number));
        let files = fs::read_dir(scratch.path("")).unwrap().count();
        assert_eq!((files, &*scratch.read("out")), (2, "old"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_signal_that_the_parent_ignores_stays_ignored() {
    for signal in ["HUP", "INT", "TERM"] {
        let scratch = Scratch::with(&[("shop", "[products]\na = 1")]);
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("trap '' {signal}; exec \"$0\" \"$@\"")]);
        shell.arg(env!("CARGO_BIN_EXE_shopilp")).args(BATCH).current_dir(scratch.path(""));
        shell.stderr(Stdio::null());
        assert!(signal_a_batch(shell, signal).success(), "{signal}");
        assert_eq!(scratch.read("out").lines().count(), 80_000);
    }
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
