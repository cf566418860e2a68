//! What a reader says of a table that it has read.

use super::Column;
use super::layout::Table;
use crate::error::Fault;
use crate::text::{counted, printable, quoted};

/// Warnings, and counts of rows. Empty rows and the header are in neither count.
#[derive(Default)]
pub(in crate::input) struct Report {
    pub warnings: Vec<Fault>,
    pub(super) read: usize,
    pub(super) left_out: usize,
}

impl Report {
    /// Keeps a warning, unless it has one with the same words.
    pub(super) fn warn_once(&mut self, warning: Fault) {
        if self.warnings.iter().all(|known| known.message != warning.message) {
            self.warnings.push(warning);
        }
    }

    /// One line with the table's columns and the counts.
    pub fn summary(&self, table: &Table) -> String {
        let (columns, kind) = (&table.columns, table.kind);
        let heading = |&column: &usize| match &table.header {
            Some(header) => quoted(&header.cells[column].text),
            None => format!("column {}", column + 1),
        };
        let listed = |columns: &[usize]| columns.iter().map(heading).collect::<Vec<_>>().join(", ");
        let products = if columns.products.is_empty() {
            "in any other column".into()
        } else {
            listed(&columns.products)
        };
        let mut parts = vec![
            format!("product {products}"),
            format!("{} {}", kind.number(), listed(&[columns.number])),
        ];
        for (role, others) in [(Column::Basket, &columns.baskets), (Column::Group, &columns.groups)]
        {
            if !others.is_empty() && kind.other_roles().contains(&role) {
                parts.push(format!("{role} {}", listed(others)));
            }
        }
        parts.extend(columns.listings.iter().map(|(role, at)| format!("{role} {}", heading(at))));
        let export = columns.export.map(|export| format!("{}: ", export.name)).unwrap_or_default();
        format!(
            "{}: {export}{}; {} read, {} left out",
            printable(&table.name),
            parts.join("; "),
            counted(self.read, "row"),
            self.left_out
        )
    }
}
