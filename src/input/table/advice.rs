//! Advice on naming a column. People paste it, so it names a column only if that could be right.

use super::headings::Heading;
use super::role::Column;
use super::rows::{Cell, Row};
use super::settings::{GivenColumn, Settings, Site};
use crate::advice::{Advice, advice};
use crate::text::{listed, quoted};

const MOST_SUGGESTED: usize = 3;
pub(super) const MOST_HEADINGS_LISTED: usize = 20;

/// When it is right to give a column this role.
pub(super) fn condition(role: Column) -> &'static str {
    match role {
        Column::Stock => "if it is how many the seller has, and not how many you want",
        _ => "if it is",
    }
}

pub(super) struct Adviser<'a> {
    pub header: &'a Row<'a>,
    /// The first rows below it.
    pub sample: &'a [Row<'a>],
    pub site: Site<'a>,
    pub settings: &'a Settings,
}

impl Adviser<'_> {
    /// How to name the role's column. `candidates` are in groups, the likeliest first.
    pub fn to_name(&self, role: Column, candidates: &[&[usize]]) -> Advice {
        let possible = |group: &&[usize]| -> Vec<usize> {
            group.iter().copied().filter(|&column| self.could_hold(role, column)).collect()
        };
        let suggested = candidates.iter().map(possible).find(|group| !group.is_empty());
        let suggested = suggested.filter(|group| group.len() <= MOST_SUGGESTED).unwrap_or_default();
        let (names, headings) =
            (suggested.iter().map(|&column| self.header.name_of(column)), self.headings());
        let advice = match &Vec::from_iter(names)[..] {
            [] => {
                let setting = role.setting("HEADING");
                advice!("name the column with `{setting}`; {headings}", setting)
            }
            [only] => {
                let (setting, only) = (role.setting(only), quoted(only));
                advice!("if it is {only}, say so with `{setting}`; {headings}", setting)
            }
            [first, others @ ..] => {
                let either = |all: Advice, next: Advice| advice!("{all}` or `{next}", all, next);
                let settings =
                    others.iter().map(|name| role.setting(name)).fold(role.setting(first), either);
                advice!("say which with `{settings}`", settings)
            }
        };
        let is_absent = |given: &&GivenColumn| {
            given.columns_in(self.header).next().is_none() && !given.heading.starts_with(['#', '@'])
        };
        match self.settings.given(self.site, role).find(is_absent).map(|it| quoted(&it.heading)) {
            Some(absent) => advice!("there is no heading {absent}: {advice}", advice),
            None => advice,
        }
    }

    /// How to say that a guess is right.
    pub fn to_confirm(&self, role: Column, column: usize) -> Advice {
        if !self.could_hold(role, column) {
            return self.to_name(role, &[]);
        }
        let setting = role.setting(&self.header.name_of(column));
        let condition = condition(role);
        advice!("{condition}, say so with `{setting}`", setting)
    }

    fn headings(&self) -> String {
        let width = self
            .sample
            .iter()
            .fold(self.header.cells.len(), |width, row| width.max(row.cells.len()));
        let names: Vec<String> = (0..width).map(|column| self.header.name_of(column)).collect();
        format!(
            "the headings are {}",
            listed(names.iter().map(String::as_str), MOST_HEADINGS_LISTED)
        )
    }

    /// A price or a quantity is a number above 0 in at least four of five cells, and a price is that of one.
    fn could_hold(&self, role: Column, column: usize) -> bool {
        let cells: Vec<&Cell> = self.sample.iter().filter_map(|row| row.get(column)).collect();
        let is_above_zero = |cell: &&&Cell| {
            cell.is_number()
                && !cell.text.starts_with('-')
                && cell.text.contains(|c: char| c.is_numeric() && c != '0')
        };
        let is_a_number = matches!(role, Column::Price | Column::Quantity);
        let heading = self.header.get(column).map(|cell| Heading::new(&cell.text));
        if role == Column::Price && heading.is_some_and(|heading| heading.pack.is_some()) {
            return false;
        }
        self.sample.is_empty()
            || (!cells.is_empty()
                && (!is_a_number
                    || 5 * cells.iter().filter(is_above_zero).count() >= 4 * cells.len()))
    }
}
