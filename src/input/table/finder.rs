//! Where a table stands in its text: the delimiter, the header and the first row.

use std::cmp::Reverse;
use std::sync::Arc;

use super::body::Table;
use super::columns::Columns;
use super::header::{Header, RolesFound};
use super::layout::{self, Layout};
use super::looks::{Knows, is_comment, names_a_product, number_without_header};
use super::role::{Column, Kind};
use super::rows::{Csv, DELIMITERS, ROWS_SAMPLED, Row, never_lost};
use super::settings::{Settings, Site};
use crate::error::Fault;
use crate::input::sheet::Sheet;
use crate::input::source::Source;
use crate::remarks::Remarks;

/// A table starts within this many rows.
const MOST_ROWS_ABOVE: usize = 200;

/// A row that could be the header.
pub(super) struct Candidate<'t> {
    pub row: Row<'t>,
    pub roles: RolesFound,
}

/// How well a delimiter fits. The fields count in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    whole_header: Option<HeaderFit>,
    rows_with_a_product: usize,
    has_a_product_and_a_number: bool,
    any_header: Option<HeaderFit>,
    rows_with_the_delimiter: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct HeaderFit {
    roles: RolesFound,
    earliness: Reverse<usize>,
    width: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Finder<'a> {
    pub site: Site<'a>,
    pub kind: Kind,
    pub knows: Knows<'a>,
    pub settings: &'a Arc<Settings>,
}

impl<'a> Finder<'a> {
    /// The same for one of its file's sheets.
    pub fn on(&self, sheet: &'a Sheet) -> Self {
        Self { site: Site { sheet: sheet.name.as_deref(), ..self.site }, ..*self }
    }

    /// The table on its site, which is that sheet of the source. Each guess draws a warning.
    pub fn table<'t>(
        &self,
        source: &'t Source,
        sheet: usize,
        remarks: &mut Remarks,
    ) -> Result<Table<'t>, Fault> {
        let (name, sheet) = (source.name_of_sheet(sheet), &source.sheets()[sheet]);
        let csv = self.csv(sheet);
        let mut table = Table {
            name,
            site: Site {
                file: source.name(),
                sheet: sheet.name.as_deref(),
                has_the_wants: self.site.has_the_wants,
            },
            kind: self.kind,
            csv,
            header: None,
            layout: None,
            columns: Columns::default(),
            settings: Arc::clone(self.settings),
            start: 0,
        };
        let header =
            self.header(csv).map(|found| found.row).or_else(|| self.header_by_position(csv));
        match header.ok_or_else(|| self.without_a_header(csv, remarks)) {
            Ok(header) => self.settle(&mut table, header, remarks)?,
            Err(Ok(found)) => (table.columns, table.start) = found,
            Err(Err(fault)) => {
                let header;
                (table.csv, header) = self.lone_heading(sheet).ok_or(fault)?;
                self.settle(&mut table, header, remarks)?;
            }
        }
        Ok(table)
    }

    /// Gives the table its header, its layout and its columns.
    fn settle<'t>(
        &self,
        table: &mut Table<'t>,
        row: Row<'t>,
        remarks: &mut Remarks,
    ) -> Result<(), Fault> {
        table.start = row.span.end + 1;
        let header = self.as_a_header(&row).with_positions();
        table.layout = Layout::new(&row, &header, table.csv, table.site, remarks)?;
        let rows = table.csv.rows(table.start, never_lost).take(ROWS_SAMPLED);
        let sample: Vec<Row> = rows.map(|row| table.long_rows(row).0).collect();
        let columns = match &table.layout {
            Some(layout) => layout.columns(self.as_a_header(&layout.header), &sample, remarks),
            None => header.columns(&sample, remarks),
        };
        table.columns = columns.map_err(|fault| layout::advise(fault, &header))?;
        table.header = Some(table.layout.as_ref().map_or(row, |layout| layout.header.clone()));
        Ok(())
    }

    /// The text as one column, with its heading, if that is the product's in a table of wants.
    pub fn lone_heading<'t>(&self, sheet: &'t Sheet) -> Option<(Csv<'t>, Row<'t>)> {
        // A name may have a comma.
        let csv =
            if sheet.name.is_some() { self.csv(sheet) } else { Csv::of_text(&sheet.text, b'\t') };
        let is_the_heading =
            |row: &Row| self.kind == Kind::Basket && self.as_a_header(row).is_sure(Column::Product);
        let mut rows = self
            .first_rows(csv)
            .take_while(|row| row.cells.iter().filter(|it| !it.text.is_empty()).count() == 1);
        let row = rows.find(is_the_heading)?;
        let mut below = self.first_rows(csv).filter(|other| other.span.start > row.span.start);
        below.all(|other| other.cells.len() == row.cells.len()).then_some((csv, row))
    }

    pub fn as_a_header<'r>(&'r self, row: &'r Row) -> Header<'r> {
        Header::new(row, self.kind, self.site, self.settings)
    }

    /// A workbook's sheet has its delimiter already. That of a text file has to be found.
    pub fn csv<'t>(&self, sheet: &'t Sheet) -> Csv<'t> {
        if sheet.name.is_some() {
            Csv::of_a_sheet(sheet)
        } else {
            self.with_its_delimiter(&sheet.text)
        }
    }

    /// The text with the delimiter under which it has the best header, or else most rows of data.
    pub fn with_its_delimiter<'t>(&self, text: &'t str) -> Csv<'t> {
        let fit = |&csv: &Csv| {
            let header = self.header(csv).map(|Candidate { row, roles }| HeaderFit {
                roles,
                earliness: Reverse(row.span.start),
                width: row.cells.len(),
            });
            let split: Vec<Row> =
                csv.typed_rows().take(ROWS_SAMPLED).filter(|row| row.cells.len() > 1).collect();
            Fit {
                whole_header: header.filter(|header| header.roles.any == 2),
                rows_with_a_product: split
                    .iter()
                    .filter(|row| names_a_product(row, self.knows))
                    .count(),
                has_a_product_and_a_number: split
                    .iter()
                    .any(|row| row.has_a_number() && names_a_product(row, self.knows)),
                any_header: header,
                rows_with_the_delimiter: split.len(),
            }
        };
        let with = |delimiter| Csv::of_text(text, delimiter);
        DELIMITERS.map(with).into_iter().max_by_key(fit).unwrap_or(with(b','))
    }

    /// The row with the most headings above the first product.
    pub fn header<'t>(&self, csv: Csv<'t>) -> Option<Candidate<'t>> {
        let mut best: Option<Candidate> = None;
        for row in csv.typed_rows().take(MOST_ROWS_ABOVE) {
            let roles = layout::roles_found(&self.as_a_header(&row));
            if roles.sure == 2 {
                return Some(Candidate { row, roles });
            }
            if roles.any < 2 && names_a_product(&row, self.knows) {
                break;
            }
            let is_better =
                best.as_ref().is_none_or(|best| (roles, row.width) > (best.roles, best.row.width));
            if roles.any > 0
                && is_better
                && (roles.any == 2 || !is_comment(csv.text_of(&row), self.knows))
            {
                best = Some(Candidate { row, roles });
            }
        }
        best
    }

    /// The first rows that are no comments.
    pub fn first_rows<'t>(&self, csv: Csv<'t>) -> impl Iterator<Item = Row<'t>> {
        let rows = csv.typed_rows().take(MOST_ROWS_ABOVE);
        rows.filter(move |row| !is_comment(csv.text_of(row), self.knows))
    }

    /// The column of the number, if it is named by its position.
    fn number_by_position(&self) -> Option<usize> {
        self.as_a_header(&Row::default()).with_positions().named(self.kind.number()).pop()
    }

    /// A header of unknown words: the row above the first number in the column that was named.
    fn header_by_position<'t>(&self, csv: Csv<'t>) -> Option<Row<'t>> {
        let number = self.number_by_position()?;
        let is_data = |row: &Row| row.get(number).is_some_and(|cell| cell.is_number());
        let above = self.first_rows(csv).take_while(|row| !is_data(row)).last();
        above.filter(|row| {
            row.cells.len() > 1 && !row.has_a_number() && !names_a_product(row, self.knows)
        })
    }

    /// The columns of a table without a header, and where its rows start.
    fn without_a_header(&self, csv: Csv, remarks: &mut Remarks) -> Result<(Columns, usize), Fault> {
        let blank = Row::default();
        let by_position = self.as_a_header(&blank).with_positions();
        if self.kind.third_role().is_some_and(|role| !by_position.has(role)) {
            return Err(self.no_table(csv));
        }
        for row in self.first_rows(csv).filter(|row| names_a_product(row, self.knows)) {
            row.check_quoting()?;
        }
        let is_data = |row: &Row| {
            names_a_product(row, self.knows) || (row.cells.len() > 1 && row.has_a_number())
        };
        let data = || self.first_rows(csv).skip_while(|row| !is_data(row));
        let start = data().next().ok_or_else(|| self.no_table(csv))?.span.start;
        if by_position.has(self.kind.number()) {
            return Ok((by_position.columns(&[], remarks)?, start));
        }
        for row in data().filter(|row| row.cells.len() > 1) {
            if let Some(number) = number_without_header(&row, self.kind.number(), self.knows)? {
                let mut products = by_position.named(Column::Product);
                products.retain(|&column| column != number);
                let named = products.iter().map(|&column| (Column::Product, column)).collect();
                return Ok((Columns { number, products, named, ..Columns::default() }, start));
            }
        }
        Err(self.no_table(csv))
    }

    fn no_table(&self, csv: Csv) -> Fault {
        let role = self.kind.number();
        let cause = match self.kind {
            Kind::Basket => "expected a CSV basket, with a product and a quantity on each row",
            Kind::Prices => "expected a CSV price list, with a product and a price on each row",
            Kind::Orders => {
                "expected a header with a basket, a product and a quantity, such as `order,product,qty`"
            }
            Kind::Listings => {
                "expected a header with a seller, a product and a price, such as `seller,product,price`"
            }
        };
        let rows: Vec<Row> = self.first_rows(csv).collect();
        let Some((first, sample)) = rows.split_first() else {
            return Fault::syntax(cause).at(0..0);
        };
        let mut fault = Fault::syntax(cause).at(first.span.clone());
        let header = self.as_a_header(first);
        // Naming a column helps only if there are columns.
        if first.cells.len() > 1 && !first.has_a_number() && sample.iter().any(Row::has_a_number) {
            let role = self.kind.third_role().unwrap_or(role);
            fault.help = Some(header.adviser(sample).to_name(role, &[]));
        }
        let fault = layout::advise(fault, &header);
        rows.iter().find_map(|row| row.damage.clone()).unwrap_or(fault)
    }
}
