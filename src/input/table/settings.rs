//! What the user has said about the tables: columns, sheets and the decimal mark.

use std::collections::HashSet;
use std::path::Path;

use super::numbers::DecimalMark;
use super::role::{Column, Kind};
use super::rows::Row;
use crate::advice::advice;
use crate::error::Fault;
use crate::shop::attributes::attribute_key;
use crate::shop::names::folded;
use crate::shop::rule_syntax::attributes_in;
use crate::text::quoted;

/// No sheet has more columns.
const LAST_POSITION: usize = 1 << 14;

#[derive(Debug, Clone)]
pub(super) struct GivenColumn {
    /// `None` for every file.
    pub file: Option<String>,
    pub role: Column,
    pub heading: String,
    folded: String,
    /// From 0, if the heading is written like `#3`.
    position: Option<usize>,
}

impl GivenColumn {
    /// A file is named as it was opened, or without its folder.
    pub fn applies_to(&self, source: &str) -> bool {
        self.file
            .as_ref()
            .is_none_or(|file| Path::new(source).ends_with(file.trim_start_matches("./")))
    }

    /// The columns of `header` that have its heading.
    pub fn columns_in(&self, header: &Row) -> impl Iterator<Item = usize> {
        (0..header.cells.len()).filter(|&column| folded(&header.cells[column].text) == self.folded)
    }

    /// Its position, unless `header` has a heading that is spelled like that.
    pub fn position_in(&self, header: &Row) -> Option<usize> {
        self.position.filter(|_| self.columns_in(header).next().is_none())
    }

    /// The fault of a column that no file has had.
    pub fn unseen(&self) -> Fault {
        let named =
            self.file.as_ref().map(|file| format!(" named {}", quoted(file))).unwrap_or_default();
        let (role, heading) = (self.role, quoted(&self.heading));
        let setting = role.setting("HEADING");
        match self.position {
            Some(_) => Fault::unknown(format!("no table{named} has its {role} in the column {heading}"))
                .help("a position passes over a file whose headings say otherwise, unless that file is named with it"),
            None => Fault::unknown(format!("no CSV file{named} has the heading {heading}"))
                .help(advice!("check `{setting}`", setting)),
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct GivenSheet {
    pub name: String,
    /// The [`Kind::key`] of the table that it holds, if that was said.
    pub kind: Option<&'static str>,
}

#[derive(Debug, Clone, Default)]
pub(in crate::input) struct Settings {
    pub(super) columns: Vec<GivenColumn>,
    pub(super) sheets: Vec<GivenSheet>,
    /// The headings of the columns that are part of a product's identity.
    pub(super) matched: Vec<String>,
    /// Folded headings and names of sheets.
    ignored: Vec<String>,
    /// The keys of the attributes that rules name.
    pub(super) attributes: HashSet<String>,
    /// Whether rules may come that are not known yet, so that no column may be dropped.
    pub awaits_more_rules: bool,
    pub decimal_mark: Option<DecimalMark>,
}

impl Settings {
    pub fn add_column(&mut self, file: Option<String>, role: Column, heading: String) {
        let number = heading.trim().strip_prefix('#').and_then(|digits| digits.parse().ok());
        let position =
            number.filter(|number| (1..=LAST_POSITION).contains(number)).map(|number| number - 1);
        self.columns.push(GivenColumn { file, role, folded: folded(&heading), heading, position });
    }

    /// No sheet's own name has a colon.
    pub fn add_sheet(&mut self, text: &str) {
        let keys = [Kind::Basket, Kind::Prices, Kind::Listings].map(Kind::key);
        let with_a_kind = keys
            .into_iter()
            .find_map(|key| Some((Some(key), text.strip_prefix(key)?.strip_prefix(':')?)));
        let (kind, name) = with_a_kind.unwrap_or((None, text));
        self.sheets.push(GivenSheet { name: name.into(), kind });
    }

    pub fn add_match(&mut self, heading: String) {
        if self.matched.iter().all(|known| folded(known) != folded(&heading)) {
            self.matched.push(heading);
        }
    }

    pub fn keep_for(&mut self, rules: &str) {
        self.attributes.extend(attributes_in(rules).iter().map(|name| attribute_key(name)));
    }

    pub fn ignore(&mut self, name: &str) {
        self.ignored.push(folded(name));
    }

    /// Whether no note is wanted on the column or the sheet with this name.
    pub(super) fn ignores(&self, name: &str) -> bool {
        let name = folded(name);
        self.ignored.iter().any(|ignored| ignored == "*" || *ignored == name)
    }

    pub fn names_a_column(&self, role: Column) -> bool {
        self.columns.iter().any(|given| given.role == role)
    }

    /// What was named for this role in this source.
    pub(super) fn given(
        &self,
        source: &str,
        role: Column,
    ) -> impl Iterator<Item = &GivenColumn> + Clone {
        self.columns.iter().filter(move |given| given.role == role && given.applies_to(source))
    }
}
