//! The manual, as a reader would follow it.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::support::markdown::{Block, anchors, blocks, links};
use crate::support::{Run, SAMPLE, Scratch, files_under, model_path, project_path};

fn page(name: &str) -> String {
    fs::read_to_string(project_path("docs").join(name)).unwrap()
}

fn pages() -> Vec<(PathBuf, String)> {
    let paths = files_under("docs").into_iter().chain([project_path("README.md")]);
    let paths = paths.filter(|path| path.extension().is_some_and(|it| it == "md"));
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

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

/// Saves the page's files and runs the transcripts that `is_wanted`. Returns how many commands ran.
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

#[test]
fn the_tutorial_works_without_its_step_in_glpk() {
    assert!(follow(&page("tutorial.md"), |it| !needs_glpk(it)) >= 11);
}

#[test]
#[ignore = "needs glpsol"]
fn the_whole_tutorial_works() {
    assert!(follow(&page("tutorial.md"), |_| true) >= 14);
}

#[test]
fn the_other_pages_commands_print_what_they_show() {
    let others = pages().into_iter().filter(|(path, _)| !path.ends_with("tutorial.md"));
    assert!(others.map(|(_, page)| follow(&page, |_| true)).sum::<usize>() >= 20);
}

#[test]
fn the_readmes_commands_succeed() {
    let readme = fs::read_to_string(project_path("README.md")).unwrap();
    let tour = blocks(&readme).into_iter().find(|it| it.text.starts_with("shopilp")).unwrap();
    let mut terminal = Terminal::new();
    for name in ["INPUT.TXT", "OFFER.TXT"] {
        fs::copy(model_path(&format!("sample/{name}")), terminal.scratch.path(name)).unwrap();
    }
    for command in tour.text.lines().map(|line| line.split("  #").next().unwrap().trim()) {
        let is_cd = command.starts_with("cd ");
        let shown = terminal.enter(&format!("{command}{}", if is_cd { "" } else { " && echo ok" }));
        assert!(is_cd || shown.ends_with("ok\n"), "{command}: {shown}");
    }
}

#[test]
fn each_shop_costs_what_it_says() {
    let mut shops = 0;
    for (_, page) in pages() {
        for Block { text, .. } in blocks(&page) {
            if let Some((_, price)) = text.split_once("# This basket costs ") {
                let run = Scratch::sample().pipe(&["solve", "-", "--oracle", "require"], text);
                run.assert_price(price.trim_end_matches(".\n"));
                shops += 1;
            }
        }
    }
    let recipes = page("recipes.md");
    assert_eq!(recipes.matches("# This basket costs").count(), recipes.matches("\n## \"").count());
    assert!(shops >= 30, "{shops}");
}

#[test]
fn the_formulations_rows_are_those_of_the_exports() {
    let (page, mut shop, mut rows) = (page("formulation.md"), SAMPLE, 0);
    for Block { language, text, .. } in blocks(&page) {
        match language {
            "toml" => shop = text,
            "lp" => {
                let export = Scratch::sample().pipe(&["export", "-"], shop).stdout;
                for row in text.lines() {
                    assert!(export.lines().any(|line| line == row), "no {row} in:\n{export}");
                    rows += 1;
                }
            }
            _ => {}
        }
    }
    assert!(rows >= 20, "{rows}");
}

#[test]
fn every_link_leads_somewhere() {
    for (path, page) in pages() {
        for link in links(&page) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            assert!(target.is_file(), "{path:?}: {link}");
            if !anchor.is_empty() {
                let known = anchors(&fs::read_to_string(target).unwrap());
                assert!(known.iter().any(|it| it == anchor), "{path:?}: {link}");
            }
        }
    }
}

#[test]
fn every_source_file_that_the_contributors_page_names_exists() {
    let page = page("contributing.md");
    let is_path = |code: &&str| code.starts_with("src/") || code.starts_with("tests/");
    let paths: Vec<&str> = page.split('`').filter(is_path).collect();
    assert!(paths.len() > 10);
    for path in paths {
        assert!(project_path(path).exists(), "{path}");
    }
}
