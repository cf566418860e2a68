//! The parts of a manual's page that tests read.

use std::fs;
use std::path::PathBuf;

use super::{files_under, project_path};

pub fn page(name: &str) -> String {
    fs::read_to_string(project_path("docs").join(name)).unwrap()
}

pub fn pages() -> Vec<(PathBuf, String)> {
    let paths = files_under("docs").into_iter().chain([project_path("README.md")]);
    let paths = paths.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

/// A fenced block.
pub struct Block<'a> {
    /// The prose between the block before and this one.
    pub lead: &'a str,
    pub language: &'a str,
    pub text: &'a str,
}

pub fn blocks(page: &str) -> Vec<Block<'_>> {
    let parts: Vec<&str> = page.split("```").collect();
    let mut blocks = Vec::new();
    for pair in parts.chunks_exact(2) {
        let (language, text) = pair[1].split_once('\n').unwrap();
        blocks.push(Block { lead: pair[0], language, text });
    }
    blocks
}

/// Where its links and images point.
pub fn links(page: &str) -> impl Iterator<Item = &str> {
    page.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0))
}

/// The anchors of its headings, as GitHub makes them.
pub fn anchors(page: &str) -> Vec<String> {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        words.replace(|c: char| !c.is_alphanumeric() && c != '-', "")
    };
    page.lines().filter(|line| line.starts_with('#')).map(anchor).collect()
}
