//! The rows that are no data: titles, comments, headers and totals.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::body::Table;
use super::headings::Heading;
use super::layout::roles_found;
use super::looks::{
    Knows, has_a_product_and_a_number, is_a_totals_label, is_comment, names_a_product,
};
use super::role::{Column, Kind};
use super::rows::{Cell, Csv, DELIMITERS, LongCell, Row, never_lost};
use crate::error::Fault;
use crate::input::sheet::Origin;
use crate::remarks::Remarks;

/// Why a row is not read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum LeftOut {
    Title,
    Comment,
    Header,
    Total,
    /// In the columns that are read, it has only what merged cells above give it.
    Continuation,
    /// In a price list, a picture or the parent of some variants. In listings, one without stock.
    NotForSale,
    Nameless,
}

impl LeftOut {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Title => "title",
            Self::Comment => "comment",
            Self::Header => "repeated header",
            Self::Total => "total",
            Self::Continuation => "continued row",
            Self::NotForSale => "row with nothing for sale",
            Self::Nameless => "row without a product",
        }
    }
}

/// Tells a table's rows of data from the others.
pub(super) struct Sorter<'s, 'a> {
    table: &'s Table<'a>,
    knows: Knows<'s>,
    /// Where each row starts whose quantity is the sum of those above it, or of all.
    sums: OnceCell<FxHashSet<usize>>,
}

impl<'s, 'a> Sorter<'s, 'a> {
    pub fn new(table: &'s Table<'a>, knows: Knows<'s>) -> Self {
        Self { table, knows, sums: OnceCell::new() }
    }

    /// For a row above the table. Fails if it could be one of the table's.
    pub fn above(&self, row: &Row<'a>, remarks: &mut Remarks) -> Result<LeftOut, Fault> {
        let (table, line) = (self.table, self.table.csv.text_of(row));
        self.check_quoting(row)?;
        let (long, _) = table.long_rows(row.clone());
        if self.is_comment(&long, remarks) || line.trim_matches('"').starts_with("sep=") {
            return Ok(LeftOut::Comment);
        }
        if has_a_product_and_a_number(line, self.knows)
            || (table.kind == Kind::Listings && self.looks_like_data(&long))
        {
            let help = match table.header {
                Some(_) => "move it below the header",
                None => "separate its cells as in the rows below",
            };
            return Err(row
                .fault("this row has a product and a number, but stands above the table")
                .help(help));
        }
        if table.header.is_none() {
            let warning = row.fault("this row is above a table without a header, and is left out");
            remarks.warn(
                "above",
                warning
                    .help("start a comment with `# `, or add a header such as `product,quantity`"),
            );
        } else if row.has_a_number()
            && row.cells.iter().filter(|cell| !cell.text.is_empty()).count() > 1
        {
            let note = row.fault("this row is above the header, and is not read");
            remarks.note("above", note.help("start it with `# ` if it is only a title"));
        }
        Ok(LeftOut::Title)
    }

    /// No header or title of several lines has a product in it, unless a stray quote put it there.
    pub fn check_quoting(&self, row: &Row) -> Result<(), Fault> {
        let is_a_product =
            |piece: &&str| (self.knows)(piece.replace("\"\"", "\"").trim_matches('"'));
        let is_lost = |cell: &LongCell| {
            names_a_product(row, self.knows) || cell.lines.iter().flatten().any(is_a_product)
        };
        self.table.csv.row_at(row.span.start, is_lost).check_quoting()
    }

    /// For a row below the header. `None` if it is data.
    pub fn below(&self, row: &Row, remarks: &mut Remarks) -> Result<Option<LeftOut>, Fault> {
        if self.is_a_continuation(row) {
            return Ok(Some(LeftOut::Continuation));
        }
        let row = &*row.as_typed();
        if self.is_comment(row, remarks) {
            return Ok(row.damage.is_none().then_some(LeftOut::Comment));
        }
        if self.is_the_header_again(row)? {
            return Ok(Some(LeftOut::Header));
        }
        let is_a_sum = || {
            row.get(self.table.columns.number).is_none()
                || self.sums.get_or_init(|| self.sums()).contains(&row.span.start)
        };
        Ok((self.has_a_totals_label(row) && is_a_sum()).then_some(LeftOut::Total))
    }

    /// A comment that would pass for data draws a note.
    fn is_comment(&self, row: &Row, remarks: &mut Remarks) -> bool {
        let is_comment = is_comment(self.table.csv.text_of(row), self.knows);
        if is_comment && self.looks_like_data(row) {
            remarks.note(
                "comment",
                row.fault("this row starts with `#`, so it is left out as a comment"),
            );
        }
        is_comment
    }

    fn looks_like_data(&self, row: &Row) -> bool {
        let Table { kind, columns, .. } = self.table;
        row.get(columns.number).is_some_and(Cell::is_number)
            && self.table.product_cells(row).next().is_some()
            && kind
                .third_role()
                .is_none_or(|role| columns.all_of(role).all(|column| row.get(column).is_some()))
    }

    pub fn is_a_continuation(&self, row: &Row) -> bool {
        let is_filled_in =
            |cell: &Cell| matches!(cell.origin(), Origin::Merged | Origin::FormulaWithoutValue);
        if !row.cells.iter().any(is_filled_in) {
            return false;
        }
        let columns = &self.table.columns;
        let searched = self.table.product_cells(row).map(|(column, _)| column);
        let read =
            columns.beside_the_products().chain(columns.products.iter().copied()).chain(searched);
        let is_its_own = |cell: &Cell| match cell.origin() {
            Origin::Merged => false,
            Origin::FormulaWithoutValue => true,
            Origin::Typed | Origin::Formula => !cell.text.is_empty(),
        };
        let read = read.filter(|&at| !self.table.layout.as_ref().is_some_and(|it| it.repeats(at)));
        !read.filter_map(|column| row.cells.get(column)).any(is_its_own)
    }

    /// Fails on a header with other columns, since the rows below it would be misread.
    fn is_the_header_again(&self, row: &Row) -> Result<bool, Fault> {
        let (Table { csv, header, columns: own, .. }, line) =
            (self.table, self.table.csv.text_of(row));
        if header.as_ref().is_some_and(|header| csv.text_of(header) == line) {
            return Ok(true);
        }
        // Price breaks have numbers for headings.
        let is_a_heading = |(_, cell): (usize, &Cell)| Heading::new(&cell.text).names_products();
        let may_have_numbers =
            self.table.layout.is_some() && self.table.product_cells(row).any(is_a_heading);
        if row.has_a_number() && !may_have_numbers {
            return Ok(false);
        }
        for delimiter in
            DELIMITERS.into_iter().filter(|delimiter| line.as_bytes().contains(delimiter))
        {
            let other = Csv::of_text(line, delimiter).row_at(0, never_lost);
            let other = self.table.as_a_header(&other);
            if roles_found(&other).sure < 2 {
                continue;
            }
            let is_alike = delimiter == csv.delimiter
                && self.table.layout.is_none()
                && other.with_positions().columns(&[], &mut Remarks::default()).is_ok_and(
                    |other| {
                        (other.number, &other.others) == (own.number, &own.others)
                            && (other.products == own.products || header.is_none())
                    },
                );
            if is_alike {
                return Ok(true);
            }
            let fault = row.fault("this is a second header, with other columns than the table has");
            return Err(fault.help("put each table in a file of its own"));
        }
        Ok(false)
    }

    /// Whether a row of quantities has a word such as `Total` for its product, or has one elsewhere
    /// and no product.
    fn has_a_totals_label(&self, row: &Row) -> bool {
        let has_the_label = || match self.table.product_cells(row).next() {
            Some((_, product)) => is_a_totals_label(product),
            None => row.cells.iter().any(is_a_totals_label),
        };
        self.table.kind.number() == Column::Quantity
            && has_the_label()
            && row.damage.is_none()
            && !row.cells.iter().any(|cell| !cell.is_number() && (self.knows)(&cell.text))
    }

    fn sums(&self) -> FxHashSet<usize> {
        struct Claim {
            start: usize,
            quantity: i64,
            sum_above: i64,
        }
        let (table, mut sum, mut claims) = (self.table, 0_i64, Vec::new());
        for (row, _) in table.csv.rows(table.start, never_lost).map(|row| table.long_rows(row)) {
            let quantity = row.get(table.columns.number).and_then(|cell| table.quantity(cell).ok());
            let Some(quantity) = quantity else { continue };
            if self.has_a_totals_label(&row.as_typed()) {
                claims.push(Claim { start: row.span.start, quantity, sum_above: sum });
            } else if !self.is_a_continuation(&row)
                && !is_comment(table.csv.text_of(&row), self.knows)
            {
                sum += quantity;
            }
        }
        let right =
            claims.into_iter().filter(|claim| [claim.sum_above, sum].contains(&claim.quantity));
        right.map(|claim| claim.start).collect()
    }
}
