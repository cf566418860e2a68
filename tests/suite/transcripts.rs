//! The manual's commands, typed into a shell as a reader would.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::support::markdown::{Block, blocks, page, pages};
use crate::support::{Run, Scratch, model_path, project_path};

/// A shell in a folder that looks like a clone, with shopilp installed.
struct Terminal {
    scratch: Scratch,
    folder: PathBuf,
}

impl Terminal {
    fn new() -> Self {
        let scratch = Scratch::with::<&str>(&[]);
        std::os::unix::fs::symlink(model_path(""), scratch.path("models")).unwrap();
        Self { folder: scratch.path(""), scratch }
    }

    /// What the command prints, on both streams.
    fn enter(&mut self, command: &str) -> String {
        if let Some(folder) = command.strip_prefix("cd ") {
            self.folder.push(folder);
            return String::new();
        }
        let installed = Path::new(env!("CARGO_BIN_EXE_shopilp")).parent().unwrap();
        let path = format!("{}:{}", installed.display(), env::var("PATH").unwrap());
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("({command}) 2>&1")]).env("PATH", path);
        Run::from(shell.current_dir(&self.folder).output().unwrap()).stdout
    }
}

/// Saves the page's files and runs the wanted transcripts. Returns how many commands ran.
fn follow(page: &str, is_wanted: impl Fn(&str) -> bool) -> usize {
    let (mut terminal, mut commands) = (Terminal::new(), 0);
    for Block { lead, language, text } in blocks(page) {
        if let Some((_, name)) = lead.rsplit_once("Save this as `") {
            terminal.scratch.write(name.split_once('`').unwrap().0, text);
        }
        if language == "console" && is_wanted(text) {
            for step in text.strip_prefix("$ ").unwrap().split("$ ") {
                let (command, shown) = step.split_once('\n').unwrap();
                assert_eq!(terminal.enter(command), shown, "{command}");
                commands += 1;
            }
        }
    }
    commands
}

fn needs_glpk(transcript: &str) -> bool {
    transcript.contains("$ glpsol")
}

fn needs_python(transcript: &str) -> bool {
    transcript.contains("$ python3")
}

#[test]
#[ignore = "needs python3"]
fn the_python_client_prices_each_customer() {
    let page = page("batches.md");
    assert!(page.contains(&fs::read_to_string(project_path("examples/client.py")).unwrap()));
    assert_eq!(follow(&page, |_| true), 2);
}

#[test]
fn the_tutorial_works_without_its_step_in_glpk() {
    assert!(follow(&page("tutorial.md"), |command| !needs_glpk(command)) >= 11);
}

#[test]
#[ignore = "needs glpsol"]
fn the_whole_tutorial_works() {
    assert!(follow(&page("tutorial.md"), |_| true) >= 14);
}

#[test]
fn the_other_pages_commands_print_what_they_show() {
    let others = pages().into_iter().filter(|(path, _)| !path.ends_with("tutorial.md"));
    assert!(
        others.map(|(_, page)| follow(&page, |steps| !needs_python(steps))).sum::<usize>() >= 20
    );
}

#[test]
fn the_readmes_commands_succeed() {
    let readme = fs::read_to_string(project_path("README.md")).unwrap();
    let tour = blocks(&readme).into_iter().find(|block| block.text.starts_with("shopilp")).unwrap();
    let mut terminal = Terminal::new();
    for command in tour.text.lines().map(|line| line.split("  #").next().unwrap().trim()) {
        let is_cd = command.starts_with("cd ");
        let shown = terminal.enter(&format!("{command}{}", if is_cd { "" } else { " && echo ok" }));
        assert!(is_cd || shown.ends_with("ok\n"), "{command}: {shown}");
    }
}
