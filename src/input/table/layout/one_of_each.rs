//! Wants without a quantity, which is then 1.

use crate::advice::advice;
use crate::error::Fault;
use crate::input::table::header::Header;
use crate::input::table::headings::Heading;
use crate::input::table::known_headings::Meaning;
use crate::input::table::role::{Column, Kind};
use crate::input::table::rows::{Cell, Row};
use crate::input::table::settings::to_ignore;

/// Whether it heads wants with products and no quantity.
pub(in crate::input::table) fn lacks_a_quantity(header: &Header) -> bool {
    header.kind == Kind::Basket
        && header.is_sure(Column::Product)
        && !header.has(Column::Quantity)
        && !header.is_a_platform_table()
}

/// Fails on a column of numbers that nothing is said of, since each want would silently be one.
pub(in crate::input::table) fn refuse_a_possible_quantity(
    header: &Header,
    sample: &[Row],
) -> Result<(), Fault> {
    let (Header { row, settings, .. }, products) = (header, header.sure(Column::Product));
    let is_possible = |&column: &usize| {
        let (name, heading) = (row.name_of(column), header.headings.get(column));
        let is_another =
            |heading: &Heading| heading.is_harmless() || heading.meaning() == Some(Meaning::Basket);
        sample.iter().any(|row| row.get(column).is_some_and(Cell::is_number))
            && !products.contains(&column)
            && !header.matched.contains(&Some(column))
            && !heading.is_some_and(is_another)
            && !settings.ignores(&name)
            && !settings.has_a_rule_on(&name)
    };
    let width = sample.iter().fold(0, |width, row| row.cells.len().max(width));
    let Some(column) = (0..width).find(is_possible) else { return Ok(()) };
    let to_name = header.adviser(sample).to_name(Column::Quantity, &[]);
    let to_ignore = to_ignore(&row.name_of(column));
    let help =
        advice!("{to_name}; for one of each product, give `{to_ignore}`", to_name, to_ignore);
    Err(row.fault("this header has no quantity column").help(help))
}
