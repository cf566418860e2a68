//! What the user has said about the tables: columns, sheets and the decimal mark.

use std::fmt;
use std::path::Path;

use super::rows::Row;
use crate::advice::flag_or_call;
use crate::error::Fault;
use crate::input::Source;
use crate::shop::names::folded;
use crate::text::quoted;

/// What a column of a table holds. See [`Reader::column`](crate::Reader::column).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Column {
    /// The product's name or code.
    Product,
    /// How many are wanted.
    Quantity,
    /// The unit price, in a price list or a table of listings.
    Price,
    /// The basket that a row belongs to, in a list of orders.
    Basket,
    /// A group that the product is in, in a price list.
    Group,
    /// Who has the listing. This and the next five are for a table of listings.
    Seller,
    /// How many the listing has.
    Stock,
    /// The fewest that can be bought of the listing.
    Min,
    /// What the seller charges for a parcel.
    Shipping,
    /// The goods' cost from which the seller charges no shipping.
    FreeFrom,
    /// The least that the goods from the seller may cost.
    MinOrder,
}

impl Column {
    /// Every role. `Display` gives the name of each.
    pub const ALL: &[Self] = &[
        Self::Product,
        Self::Quantity,
        Self::Price,
        Self::Basket,
        Self::Group,
        Self::Seller,
        Self::Stock,
        Self::Min,
        Self::Shipping,
        Self::FreeFrom,
        Self::MinOrder,
    ];

    /// The advice to give this role to a heading.
    pub(super) fn advice(self, heading: Option<&str>) -> String {
        format!("name the column with `{}`", self.setting(heading.unwrap_or("HEADING")))
    }

    /// What gives this role to a heading: the flag as a shell takes it, or the call.
    pub(super) fn setting(self, heading: &str) -> String {
        let heading = heading.split_whitespace().collect::<Vec<_>>().join(" ");
        let is_plain = heading.chars().all(|c| c.is_alphanumeric() || "-_.".contains(c));
        let word = if is_plain {
            heading.clone()
        } else {
            format!("'{}'", heading.replace('\'', r"'\''"))
        };
        flag_or_call(
            format!("--column {self}={word}"),
            format!("Reader::column(Column::{self:?}, {heading:?})"),
        )
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Product => "product",
            Self::Quantity => "quantity",
            Self::Price => "price",
            Self::Basket => "basket",
            Self::Group => "group",
            Self::Seller => "seller",
            Self::Stock => "stock",
            Self::Min => "min",
            Self::Shipping => "shipping",
            Self::FreeFrom => "free_from",
            Self::MinOrder => "min_order",
        })
    }
}

/// What stands before the fraction in a table's numbers. The other mark then groups thousands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,200.50`
    Point,
    /// `1.200,50`
    Comma,
}

#[derive(Debug, Clone)]
struct GivenColumn {
    /// `None` for every file.
    file: Option<String>,
    role: Column,
    heading: String,
    folded: String,
    is_seen: bool,
}

impl GivenColumn {
    /// A file is named as it was opened, or without its folder.
    fn applies_to(&self, source: &str) -> bool {
        self.file
            .as_ref()
            .is_none_or(|file| Path::new(source).ends_with(file.trim_start_matches("./")))
    }
}

#[derive(Debug, Clone, Default)]
pub(in crate::input) struct Settings {
    columns: Vec<GivenColumn>,
    /// Each sheet's name, and whether some workbook has had it.
    sheets: Vec<(String, bool)>,
    pub decimal_mark: Option<DecimalMark>,
}

impl Settings {
    pub fn add_column(&mut self, file: Option<String>, role: Column, heading: String) {
        self.columns.push(GivenColumn {
            file,
            role,
            folded: folded(&heading),
            heading,
            is_seen: false,
        });
    }

    pub fn add_sheet(&mut self, name: String) {
        self.sheets.push((name, false));
    }

    pub fn names_a_column(&self, role: Column) -> bool {
        self.columns.iter().any(|given| given.role == role)
    }

    /// The columns of `row` that were named for this role: for this file, or else for every file.
    pub(super) fn columns(&self, source: &str, role: Column, row: &Row) -> Vec<usize> {
        let named = |is_for_one_file: bool| -> Vec<usize> {
            let given = self.columns.iter().filter(|it| it.role == role && it.applies_to(source));
            let given = given.filter(|it| it.file.is_some() == is_for_one_file);
            let has = |&column: &usize| {
                given.clone().any(|it| it.folded == folded(&row.cells[column].text))
            };
            (0..row.cells.len()).filter(has).collect()
        };
        Some(named(true)).filter(|columns| !columns.is_empty()).unwrap_or_else(|| named(false))
    }

    pub(super) fn note_header(&mut self, source: &str, header: &Row) {
        for given in self.columns.iter_mut().filter(|given| given.applies_to(source)) {
            given.is_seen |= header.cells.iter().any(|cell| folded(&cell.text) == given.folded);
        }
    }

    /// The source's sheets that were named, in the order of their naming.
    pub(super) fn named_sheets(&mut self, source: &Source) -> Vec<usize> {
        let mut found = Vec::new();
        for (name, is_seen) in &mut self.sheets {
            let has_the_name =
                |it: &Option<String>| it.as_deref().map(folded) == Some(folded(name));
            let sheet = source.sheets().iter().position(|sheet| has_the_name(&sheet.name));
            *is_seen |= sheet.is_some();
            found.extend(sheet);
        }
        found
    }

    /// Fails on a heading or a sheet that no file has had.
    pub fn check_all_seen(&self) -> Result<(), Fault> {
        if let Some((name, _)) = self.sheets.iter().find(|sheet| !sheet.1) {
            let fault = Fault::unknown(format!("no workbook has the sheet {}", quoted(name)));
            return Err(fault.help(flag_or_call("check `--sheet NAME`", "check `Reader::sheet`")));
        }
        let Some(given) = self.columns.iter().find(|given| !given.is_seen) else { return Ok(()) };
        let named = given.file.as_ref().map(|file| format!(" named {}", quoted(file)));
        let (named, heading) = (named.unwrap_or_default(), quoted(&given.heading));
        let fault = Fault::unknown(format!("no CSV file{named} has the heading {heading}"));
        Err(fault.help(format!("check `{}`", given.role.setting("HEADING"))))
    }

    /// How to settle a column, by one of its possible headings.
    pub(super) fn advice(&self, role: Column, heading: Option<&str>) -> String {
        let advice = role.advice(heading);
        match self.columns.iter().find(|given| given.role == role && !given.is_seen) {
            Some(given) => format!("there is no heading {}: {advice}", quoted(&given.heading)),
            None => advice,
        }
    }
}
