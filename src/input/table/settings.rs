//! What the user has said about the tables: columns, sheets and the decimal mark.

use std::collections::HashSet;
use std::path::Path;

use super::headings::Heading;
use super::numbers::DecimalMark;
use super::role::{Column, Kind};
use super::rows::Row;
use crate::advice::{Advice, advice, flag_or_call};
use crate::error::Fault;
use crate::shop::attributes::attribute_key;
use crate::shop::names::folded;
use crate::shop::rule_syntax::attributes_in;
use crate::text::{as_a_shell_word, quoted};

/// No sheet has more columns.
const LAST_POSITION: usize = 1 << 14;

/// Where a table stands.
#[derive(Clone, Copy, Default)]
pub(super) struct Site<'a> {
    pub file: &'a str,
    pub sheet: Option<&'a str>,
    /// Whether the same table is read as the wants too.
    pub has_the_wants: bool,
}

/// What gives a role its value, where no column does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    File,
    Sheet,
    Heading,
    Cells,
}

impl Place {
    const ALL: [Self; 4] = [Self::File, Self::Sheet, Self::Heading, Self::Cells];

    pub fn key(self) -> &'static str {
        ["@file", "@sheet", "@heading", "@cells"][self as usize]
    }

    /// The roles that it can give.
    pub fn roles(self) -> &'static [Column] {
        use Column::*;
        match self {
            Self::File | Self::Sheet => &[Seller],
            Self::Heading => &[Seller, Min],
            Self::Cells => &[Price, Stock, Min, Multiple, Weight],
        }
    }

    fn needs(self) -> &'static str {
        match self {
            Self::File => "it is for a table of listings",
            Self::Sheet => "it is for listings in a workbook",
            Self::Heading => "it is for listings with a column for each seller, or for each count",
            Self::Cells => "name the grid's sheet or file, as in `stocks.csv:stock=@cells`",
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct GivenColumn {
    /// A file or a sheet. `None` for every table.
    pub file: Option<String>,
    pub role: Column,
    pub heading: String,
    folded: String,
    /// From 0, if the heading is written like `#3`.
    position: Option<usize>,
    pub place: Option<Place>,
}

impl GivenColumn {
    /// A file is named as it was opened, or without its folder.
    pub fn applies_to(&self, site: Site) -> bool {
        let is_the_file =
            |name: &str| Path::new(site.file).ends_with(name.trim_start_matches("./"));
        let is_the_sheet = |name: &str| site.sheet.is_some_and(|own| folded(own) == folded(name));
        let are_both = |name: &str| {
            let both = name.strip_suffix(']').and_then(|start| start.rsplit_once('['));
            both.is_some_and(|(file, sheet)| is_the_file(file) && is_the_sheet(sheet))
        };
        self.file
            .as_deref()
            .is_none_or(|name| is_the_file(name) || is_the_sheet(name) || are_both(name))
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
        if let Some(place) = self.place {
            let roles = Vec::from_iter(place.roles().iter().map(Column::to_string)).join(", ");
            let fault = Fault::unknown(format!("no table{named} takes its {role} from {heading}"));
            return match place.roles().contains(&role) {
                true => fault.help(place.needs()),
                false => fault.help(format!("{heading} can give only these roles: {roles}")),
            };
        }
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
        let folded = folded(&heading);
        let place = Place::ALL.into_iter().find(|place| place.key() == folded);
        self.columns.push(GivenColumn { file, role, folded, heading, position, place });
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
        self.ignores_by_name("*") || self.ignores_by_name(name)
    }

    pub(super) fn ignores_by_name(&self, name: &str) -> bool {
        !self.ignored.is_empty() && self.ignored.contains(&folded(name))
    }

    /// Whether a rule names the attribute with this heading.
    pub(super) fn has_a_rule_on(&self, heading: &str) -> bool {
        !self.attributes.is_empty()
            && Heading::attribute_keys(heading).iter().any(|key| self.attributes.contains(key))
    }

    pub fn names_a_column(&self, role: Column) -> bool {
        self.columns.iter().any(|given| given.role == role)
    }

    /// What was named for this role in this table.
    pub(super) fn given<'a>(
        &'a self,
        site: Site<'a>,
        role: Column,
    ) -> impl Iterator<Item = &'a GivenColumn> + Clone {
        self.columns.iter().filter(move |given| given.role == role && given.applies_to(site))
    }

    /// The place that gives the role in this table. One for this table alone beats one for all.
    pub(super) fn place(&self, site: Site, role: Column) -> Option<Place> {
        let is_possible = |given: &&GivenColumn| match given.place {
            Some(Place::Sheet) => site.sheet.is_some(),
            Some(Place::Cells) => given.file.is_some(),
            place => place.is_some(),
        };
        let given = self.given(site, role).filter(is_possible);
        let place = given.min_by_key(|given| given.file.is_none())?.place;
        place.filter(|place| place.roles().contains(&role))
    }
}

/// What silences the note on a column or a sheet: the flag as a shell takes it, or the call.
pub(super) fn to_ignore(name: &str) -> Advice {
    flag_or_call(format!("--ignore {}", as_a_shell_word(name)), format!("Reader::ignore({name:?})"))
}

/// What makes a column part of a product's identity: the flag as a shell takes it, or the call.
pub(super) fn to_match(name: &str) -> Advice {
    flag_or_call(
        format!("--match {}", as_a_shell_word(name)),
        format!("Reader::matching({name:?})"),
    )
}
