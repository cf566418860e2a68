//! The input formats, and telling them apart.

use std::ops::Range;

use super::document::{Node, parse_json};
use super::{Source, shop_file};
use crate::advice::{Advice, flag_or_call};
use crate::error::Fault;
use crate::remarks::Remarks;

const LEETCODE_KEYS: [&str; 2] = ["special", "needs"];

/// A layout of input files.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// IOI'95: a basket file and an offers file.
    Ioi,
    /// One file: the offers, then the basket.
    Usaco,
    /// One file: the basket, then the offers.
    Poj,
    /// The arrays `price`, `special` and `needs` of LeetCode 638.
    Leetcode,
    /// A shop file in TOML.
    Toml,
    /// A shop file in JSON.
    Json,
}

/// How much of a contest file is read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    First,
    AllCases,
}

impl Extent {
    pub fn advice() -> Advice {
        flag_or_call(
            "this file holds several cases: `solve --all-cases` solves each",
            "this file holds several cases: `Reader::cases` reads each",
        )
    }
}

/// The warning on what follows a file's first case.
pub(super) fn leftover(span: Range<usize>, is_more_cases: bool) -> Remarks {
    let mut fault = Fault::new("data after the end of the instance is ignored").at(span);
    fault.help = is_more_cases.then(Extent::advice);
    let mut remarks = Remarks::default();
    remarks.warn("leftover", fault);
    remarks
}

/// The format that the name or the punctuation gives away. `None` leaves the contest formats,
/// which are bare numbers.
pub(super) fn detect(source: &Source) -> Option<Format> {
    let text = source.text().trim_start();
    let first_line = text.lines().next().unwrap_or_default();
    let is_numeric = |c: char| c.is_ascii_digit() || c.is_whitespace();
    if !text.is_empty() && first_line.chars().take(200).all(is_numeric) {
        return None;
    }
    let has_extension = |extension| source.name().to_lowercase().ends_with(extension);
    let code = text.lines().map(str::trim_start).find(|line| !line.starts_with("//"));
    if code.is_some_and(|line| line.starts_with('{') || line.starts_with("/*")) {
        return Some(if is_leetcode_object(text) { Format::Leetcode } else { Format::Json });
    }
    if has_extension(".toml") || text.lines().any(starts_with_shop_key) {
        return Some(Format::Toml);
    }
    let is_list = text.contains('[') && !has_extension(".csv");
    is_list.then_some(Format::Leetcode)
}

/// Whether text in braces has LeetCode's arrays. As pasted from a page, it may be no valid JSON.
fn is_leetcode_object(text: &str) -> bool {
    if !LEETCODE_KEYS.iter().all(|key| text.contains(key)) {
        return false;
    }
    match parse_json(text) {
        Ok(root) => has_leetcode_keys(&root),
        Err(_) => !shop_file::KEYS.iter().any(|key| text.contains(&format!("\"{key}\""))),
    }
}

fn has_leetcode_keys(node: &Node) -> bool {
    let is_an_array = |key: &&str| node.get(key).is_some_and(|node| node.list("").is_ok());
    let mut entries = node.table("").unwrap_or_default().iter();
    LEETCODE_KEYS.iter().all(is_an_array)
        || entries
            .any(|entry| !shop_file::KEYS.contains(&&*entry.key) && has_leetcode_keys(&entry.node))
}

fn starts_with_shop_key(line: &str) -> bool {
    let line = line.trim_start_matches(|c: char| c.is_whitespace() || "[\"'".contains(c));
    shop_file::KEYS
        .iter()
        .filter_map(|key| line.strip_prefix(key))
        .any(|rest| rest.trim_start_matches([' ', '\t', '"', '\'']).starts_with([']', '=', '.']))
}
