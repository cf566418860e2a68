//! Which layout a header has. The user's flags say that, or the roles that it lacks.

use crate::advice::{Advice, advice};
use crate::error::Fault;
use crate::input::table::header::{Header, RolesFound};
use crate::input::table::looks::is_a_totals_label;
use crate::input::table::role::{Column, Kind};
use crate::input::table::rows::Cell;
use crate::input::table::settings::Place;

/// The roles that are a seller's, and no listing's.
pub(super) const TERMS: [Column; 3] = [Column::Shipping, Column::FreeFrom, Column::MinOrder];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::input::table) enum Shape {
    /// Each row has one product and one number.
    Long,
    /// Each row has a seller and its terms.
    Terms,
    /// A column for each price break.
    Breaks,
    /// A column for each seller, whose cells have this role.
    Grid(Column),
}

impl Shape {
    pub fn of(header: &Header) -> Self {
        if header.kind != Kind::Listings {
            return Self::Long;
        }
        let is_in_the_cells = |role: &&Column| header.place(**role) == Some(Place::Cells);
        if let Some(&role) = Place::Cells.roles().iter().find(is_in_the_cells) {
            return Self::Grid(role);
        }
        let is_in_the_headings = |role| header.place(role) == Some(Place::Heading);
        let has_a_price = || {
            header.is_sure(Column::Price)
                || (header.is_sure(Column::Seller) && header.has(Column::Price))
        };
        if is_in_the_headings(Column::Min) && has_counts(header) {
            Self::Breaks
        } else if has_only_terms(header) {
            Self::Terms
        } else if is_in_the_headings(Column::Seller)
            && !has_a_price()
            && without_a_role(header).next().is_some()
        {
            Self::Grid(Column::Price)
        } else {
            Self::Long
        }
    }

    /// Whether its cells are joined to the listings of other tables.
    pub fn is_joined(self) -> bool {
        matches!(self, Self::Grid(role) if role != Column::Price)
    }
}

/// How much the row is like a header, in the shape that it would have.
pub(in crate::input::table) fn roles_found(header: &Header) -> RolesFound {
    match Shape::of(header) {
        Shape::Long => header.roles_found(),
        _ if header.row.cells.len() < 2 => RolesFound::default(),
        Shape::Terms => RolesFound { sure: 2, any: 2 },
        _ if header.is_sure(Column::Product) => RolesFound { sure: 2, any: 2 },
        Shape::Breaks => RolesFound { sure: 1, any: 1 + usize::from(header.has(Column::Product)) },
        Shape::Grid(_) if header.row.has_a_number() => RolesFound::default(),
        Shape::Grid(_) => RolesFound { sure: 1, any: 2 },
    }
}

fn has_only_terms(header: &Header) -> bool {
    let is_an_attribute = |cell: &Cell| header.settings.has_a_rule_on(&cell.text);
    header.has(Column::Seller)
        && !header.row.has_a_number()
        && !header.has(Column::Product)
        && !header.has(Column::Price)
        && (TERMS.iter().any(|&term| header.has(term))
            || header.row.cells.iter().any(is_an_attribute))
}

fn has_counts(header: &Header) -> bool {
    header.row.cells.iter().any(|heading| count_in(&heading.text).is_some())
}

/// The 10 of the headings `10`, `10+`, `≥10` and `10-99`.
pub(super) fn count_in(heading: &str) -> Option<&str> {
    let is_a_count = |text: &&str| {
        text.starts_with(|c: char| c.is_ascii_digit())
            && text.chars().all(|c| c.is_ascii_digit() || c.is_whitespace() || ".,'".contains(c))
    };
    let text =
        heading.trim_start_matches(">=").trim_start_matches('≥').trim_end_matches('+').trim();
    let (first, last) = text.split_once(['-', '–']).unwrap_or((text, text));
    Some(first.trim()).filter(is_a_count).filter(|_| is_a_count(&last.trim()))
}

/// The columns that have a heading, and that nothing is known or said of.
pub(super) fn without_a_role(header: &Header) -> impl Iterator<Item = usize> {
    let Header { row, settings, site, .. } = header;
    let quantities =
        settings.given(*site, Column::Quantity).flat_map(|given| given.columns_in(row));
    let mut taken = Vec::from_iter(quantities.chain(header.matched.iter().flatten().copied()));
    taken.extend(header.named.iter().map(|&(_, column)| column));
    (0..row.cells.len()).filter(move |&column| {
        let (cell, heading) = (&row.cells[column], &header.headings[column]);
        // Sellers may be lettered, and then `N` is no number.
        let is_known = (heading.key.len() > 1 && heading.meaning().is_some())
            || heading.is_harmless()
            || header.likenesses[column].is_some_and(|it| it.is_known && it.role != Column::Seller);
        !(cell.text.is_empty()
            || is_known
            || is_a_totals_label(cell)
            || taken.contains(&column)
            || settings.ignores_by_name(&cell.text)
            || settings.has_a_rule_on(&cell.text))
    })
}

/// Adds the flag to a refusal of listings that would be whole in another layout.
pub(in crate::input::table) fn advise(fault: Fault, header: &Header) -> Fault {
    let hint = |condition: &str, role: Column, place: Place| -> Advice {
        let setting = role.setting(place.key());
        advice!("if {condition}, give `{setting}`", setting)
    };
    let lacks = |role| !header.is_sure(role) && header.place(role).is_none();
    let hint = match (lacks(Column::Seller), lacks(Column::Price)) {
        _ if header.kind != Kind::Listings || Shape::of(header) != Shape::Long => return fault,
        (_, true) if has_counts(header) => {
            hint("the counts are price breaks", Column::Min, Place::Heading)
        }
        (true, true) if without_a_role(header).nth(1).is_some() => {
            hint("each seller has a column", Column::Seller, Place::Heading)
        }
        (true, _) if header.site.sheet.is_some() => {
            hint("each sheet is one seller", Column::Seller, Place::Sheet)
        }
        (true, _) => hint("each file is one seller", Column::Seller, Place::File),
        (false, _) => return fault,
    };
    fault.with_a_first_hint(hint)
}
