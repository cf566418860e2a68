//! What the tests share.

pub mod brute_force;
pub mod case;
pub mod markdown;
mod scratch;
pub mod workbook;

use std::path::{Path, PathBuf};
use std::process::Command;

pub use scratch::{Run, Scratch};
use shopilp::{CrossCheck, Instance, Options, OracleMode, Outcome, Status};

pub const BASKET: &str = "2\n7 3 2\n8 2 5\n";
pub const OFFERS: &str = "2\n1 7 3 5\n2 7 1 8 2 10\n";
/// The task's sample, which costs 14.
pub const SAMPLE: &str = "2\n7 3 2\n8 2 5\n2\n1 7 3 5\n2 7 1 8 2 10\n";

pub fn project_path(name: impl AsRef<Path>) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

pub fn model_path(name: &str) -> String {
    format!("{}/models/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// Runs an outside program, and insists that it succeeds. Returns what it printed.
pub fn run_tool(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("can't run {command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {output:?}");
    String::from_utf8_lossy(&output.stdout).into_owned()
}

/// Every file below a folder of the project.
pub fn files_under(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in project_path(folder).read_dir().unwrap() {
        let path = entry.unwrap().path();
        files.extend(if path.is_dir() { files_under(path) } else { vec![path] });
    }
    files.sort();
    files
}

/// Solves, and insists that the oracle ran and agreed.
#[track_caller]
pub fn solve_checked(instance: &Instance) -> Outcome {
    let outcome = instance.solve(&Options::new().oracle(OracleMode::Require)).unwrap();
    assert_eq!(outcome.cross_check, CrossCheck::Agreed);
    outcome
}

pub fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[cfg(unix)]
pub fn send_signal(child: &std::process::Child, name: &str) {
    let kill = format!("kill -{name} {}", child.id());
    run_tool(Command::new("sh").args(["-c", &kill]));
}

/// Solves without the oracle, and insists on a proof.
#[track_caller]
pub fn proven_price(instance: &Instance) -> i64 {
    let outcome = instance.solve(&Options::new().oracle(OracleMode::Off)).unwrap();
    assert_eq!(outcome.status, Status::Optimal);
    outcome.price().unwrap()
}
