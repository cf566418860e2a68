//! The input formats, and telling them apart.

use std::ops::Range;

use super::{Source, shop_file};
use crate::advice::flag_or_call;
use crate::error::Fault;
use crate::remarks::Remarks;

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
    pub fn advice() -> &'static str {
        flag_or_call(
            "this file holds several cases: `solve --all-cases` solves each",
            "this file holds several cases: `Reader::cases` reads each",
        )
    }
}

/// The warning on what follows a file's first case.
pub(super) fn leftover(span: Range<usize>, is_more_cases: bool) -> Remarks {
    let mut fault = Fault::new("data after the end of the instance is ignored").at(span);
    fault.help = is_more_cases.then(|| Extent::advice().into());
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
        let is_leetcode = text.contains("special") && text.contains("needs");
        let is_shop = text.contains("\"products\"") || text.contains("\"sellers\"") || !is_leetcode;
        return Some(if is_shop { Format::Json } else { Format::Leetcode });
    }
    if has_extension(".toml") || text.lines().any(starts_with_shop_key) {
        return Some(Format::Toml);
    }
    let is_list = text.contains('[') && !has_extension(".csv");
    is_list.then_some(Format::Leetcode)
}

fn starts_with_shop_key(line: &str) -> bool {
    let line = line.trim_start_matches(|c: char| c.is_whitespace() || "[\"'".contains(c));
    shop_file::KEYS
        .iter()
        .filter_map(|key| line.strip_prefix(key))
        .any(|rest| rest.trim_start_matches([' ', '\t', '"', '\'']).starts_with([']', '=', '.']))
}
