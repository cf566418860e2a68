//! Columns that the user names, where detection can't tell.

use std::fmt;

use super::rows::Row;
use crate::error::Fault;
use crate::shop::names::folded;
use crate::text::quoted;

/// What a column of a CSV file holds. See [`Reader::column`](crate::Reader::column).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Column {
    /// The product's name or code.
    Product,
    /// How many are wanted.
    Quantity,
    /// The regular unit price, in a price list.
    Price,
    /// The basket that a row belongs to, in a list of orders.
    Basket,
    /// A group that the product is in, in a price list.
    Group,
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Product => "product",
            Self::Quantity => "quantity",
            Self::Price => "price",
            Self::Basket => "basket",
            Self::Group => "group",
        })
    }
}

#[derive(Debug, Clone)]
struct Given {
    role: Column,
    heading: String,
    folded: String,
    is_seen: bool,
}

#[derive(Debug, Clone, Default)]
pub(in crate::input) struct GivenColumns(Vec<Given>);

impl GivenColumns {
    pub fn add(&mut self, role: Column, heading: String) {
        self.0.push(Given { role, folded: folded(&heading), heading, is_seen: false });
    }

    pub fn has(&self, role: Column) -> bool {
        self.0.iter().any(|given| given.role == role)
    }

    /// The columns of `row` whose headings were given for this role.
    pub(super) fn find(&self, role: Column, row: &Row) -> Vec<usize> {
        let given = || self.0.iter().filter(|given| given.role == role);
        let is_given =
            |&column: &usize| given().any(|it| it.folded == folded(&row.cells[column].text));
        (0..row.cells.len()).filter(is_given).collect()
    }

    pub(super) fn note_header(&mut self, header: &Row) {
        for given in &mut self.0 {
            given.is_seen |= header.cells.iter().any(|cell| folded(&cell.text) == given.folded);
        }
    }

    /// Fails on a heading that no file has had.
    pub fn check_all_seen(&self) -> Result<(), Fault> {
        self.0.iter().find(|given| !given.is_seen).map_or(Ok(()), |given| {
            let message = format!("no CSV file has the heading {}", quoted(&given.heading));
            Err(Fault::new(message).help(format!("check `--column {}=HEADING`", given.role)))
        })
    }

    /// Adds to a refusal about a column how to settle it.
    pub(super) fn advise(&self, role: Column, fault: Fault) -> Fault {
        let advice = format!("name the column with `--column {role}=HEADING`");
        match self.0.iter().find(|given| given.role == role && !given.is_seen) {
            Some(given) => {
                fault.help(format!("there is no heading {}: {advice}", quoted(&given.heading)))
            }
            None => fault.help(advice),
        }
    }
}
