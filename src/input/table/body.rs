//! A table whose columns are settled, and what its rows' cells say.

use std::sync::Arc;

use super::columns::Columns;
use super::currency::Currency;
use super::header::Header;
use super::headings::Heading;
use super::known_headings::Meaning;
use super::layout::{Layout, Shape};
use super::looks::{Knows, is_an_error_value, number_without_header};
use super::role::{Column, Kind};
use super::rows::{Cell, Csv, Row};
use super::settings::{Settings, Site};
use crate::advice::advice;
use crate::error::{Diagnostic, Fault};
use crate::input::sheet::Origin;
use crate::text::quoted;

/// A table with a product and a number on each row.
pub(super) struct Table<'a> {
    /// What messages call it.
    pub name: String,
    pub site: Site<'a>,
    pub kind: Kind,
    pub csv: Csv<'a>,
    /// That of its long rows.
    pub header: Option<Row<'a>>,
    /// `None` if its rows are long as they stand.
    pub layout: Option<Layout<'a>>,
    pub columns: Columns,
    pub settings: Arc<Settings>,
    /// Where its rows start.
    pub start: usize,
}

/// An amount in minor units, with each currency that its cell, its heading and its row give it.
pub(super) struct Amount {
    pub value: i64,
    pub currencies: Vec<Currency>,
}

impl<'a> Table<'a> {
    pub fn locate(&self, fault: Fault) -> Diagnostic {
        fault.locate(&self.name, self.csv.text)
    }

    pub fn as_a_header<'r>(&'r self, row: &'r Row) -> Header<'r> {
        Header::new(row, self.kind, self.site, &self.settings)
    }

    /// A column's heading, or else `#` and its position.
    pub fn name_of(&self, column: usize) -> String {
        self.header.as_ref().unwrap_or(&Row::default()).name_of(column)
    }

    pub fn is_named_by_a_rule(&self, column: usize) -> bool {
        !self.settings.attributes.is_empty() && self.settings.has_a_rule_on(&self.name_of(column))
    }

    /// Whether its first product column has names, and no codes.
    pub fn has_names_first(&self) -> bool {
        let first =
            self.columns.products.first().map(|&column| Heading::new(&self.name_of(column)));
        first.is_some_and(|heading| heading.meaning() == Some(Meaning::Name))
    }

    pub fn shape(&self) -> Shape {
        self.layout.as_ref().map_or(Shape::Long, |layout| layout.shape)
    }

    /// Whether its layout has made the column.
    pub fn is_added(&self, column: usize) -> bool {
        self.layout.as_ref().is_some_and(|layout| layout.is_added(column))
    }

    /// The first of the long rows that a row of its text stands for, and the others.
    pub fn long_rows(&self, row: Row<'a>) -> (Row<'a>, Vec<Row<'a>>) {
        let Some(layout) = &self.layout else { return (row, Vec::new()) };
        let mut rows = layout.long_rows(&row);
        (rows.remove(0), rows)
    }

    /// Fails on a row that can't be read as it stands.
    pub fn check(&self, row: &Row, knows: Knows) -> Result<(), Fault> {
        row.check_quoting()?;
        self.check_shape(row, knows)?;
        self.check_values(row)
    }

    /// Fails on a cell that is read and has no value.
    pub fn check_values(&self, row: &Row) -> Result<(), Fault> {
        if !row.cells.iter().any(|cell| cell.mark.is_some() || is_an_error_value(&cell.text)) {
            return Ok(());
        }
        // One product cell is enough.
        let products = self.columns.products.iter().copied();
        let products = products.filter(|_| self.product_cells(row).next().is_none());
        // A weight is checked only where a step needs it, and a listing's price where a basket does.
        let needed = self
            .columns
            .beside_the_products()
            .filter(|&at| self.kind != Kind::Listings || at != self.columns.number)
            .filter(|&at| self.columns.all_of(Column::Weight).all(|weight| weight != at));
        let mut cells = needed.chain(products).filter_map(|at| row.cells.get(at));
        cells.find_map(lack_of_a_value).map_or(Ok(()), Err)
    }

    /// Fails on a delimiter in a cell without quotes, and where a row without a header has its
    /// number in another column than the first row has.
    fn check_shape(&self, row: &Row, knows: Knows) -> Result<(), Fault> {
        let (role, Columns { number, named, .. }) = (self.kind.number(), &self.columns);
        match self.width() {
            Some(width) => match row.cells.get(width) {
                Some(surplus) => Err(surplus
                    .blame(Fault::syntax("this row has more cells than the header"))
                    .help("put a cell that holds the delimiter in double quotes")),
                None => Ok(()),
            },
            None if self.header.is_some() || named.contains(&(role, *number)) => Ok(()),
            None => match number_without_header(row, role, knows)? {
                Some(column) if column != *number && row.cells.len() > 1 => {
                    let (usual, own) = (number + 1, column + 1);
                    let cause = format!(
                        "the {role} is in column {usual}, but this row has it in column {own}"
                    );
                    Err(row.fault(cause).help("add a header"))
                }
                _ => Ok(()),
            },
        }
    }

    /// How many cells each row should have. A sheet has no delimiters to go astray.
    pub fn width(&self) -> Option<usize> {
        let header = self.header.as_ref().filter(|_| !self.csv.is_sheet)?;
        Some(
            self.columns
                .named
                .iter()
                .fold(header.width, |width, &(_, column)| width.max(column + 1)),
        )
    }

    /// Whether the row has more or fewer delimiters than it should.
    pub fn is_ragged(&self, row: &Row) -> bool {
        let may_be_short = self.columns.platform.is_some_and(|platform| platform.has_short_rows);
        self.width().is_some_and(|width| row.width > width || (row.width < width && !may_be_short))
    }

    /// The cells that may name the row's product. Where no heading says which, they are the first
    /// beside the number, and any others with words.
    pub fn product_cells<'r>(
        &self,
        row: &'r Row<'a>,
    ) -> impl Iterator<Item = (usize, &'r Cell<'a>)> {
        let (columns, mut is_first) = (&self.columns, true);
        let searched = 0..if columns.products.is_empty() { row.cells.len() } else { 0 };
        let searched = searched.filter(move |&at| {
            columns.beside_the_products().all(|other| other != at)
                && row
                    .get(at)
                    .is_some_and(|cell| std::mem::take(&mut is_first) || !cell.is_number())
        });
        let cells = columns
            .products
            .iter()
            .copied()
            .chain(searched)
            .filter_map(|at| Some((at, row.get(at)?)));
        cells.filter(|(_, cell)| !is_an_error_value(&cell.text))
    }

    /// The row's cell under each matched heading. It is empty where the table has no such column.
    pub fn matched_cells(&self, row: &Row) -> Vec<String> {
        let cell = |at: usize| row.get((*self.columns.matched.get(at)?)?).map(Cell::as_code);
        (0..self.settings.matched.len()).map(|at| cell(at).unwrap_or_default().to_owned()).collect()
    }

    /// The matched headings that it lacks.
    pub fn unmatched_headings(&self) -> impl Iterator<Item = &str> {
        let is_lacking = |at: &usize| self.columns.matched.get(*at).is_none_or(Option::is_none);
        (0..self.settings.matched.len()).filter(is_lacking).map(|at| &*self.settings.matched[at])
    }

    /// Points `fault` at a column's heading, or else at the header.
    pub fn at_heading(&self, column: Option<usize>, fault: Fault) -> Fault {
        let Some(header) = &self.header else { return fault };
        let heading = column.and_then(|column| header.cells.get(column));
        fault.at(heading.map_or(&header.span, |cell| &cell.span).clone())
    }

    /// The options of the row's variant, as in `Large / Blue`.
    pub fn options(&self, row: &Row) -> String {
        let options = self.columns.options.iter().filter_map(|&at| row.get(at));
        options.map(|cell| &*cell.text).collect::<Vec<_>>().join(" / ")
    }

    /// The quantity in a cell of the column for it.
    pub fn quantity(&self, cell: &Cell) -> Result<i64, Fault> {
        let Columns { money_or_count, has_a_price_heading, .. } = self.columns;
        if money_or_count.is_some() && has_a_price_heading && cell.text.contains(['.', ',']) {
            let fault =
                Fault::new(format!("{} looks like money, and no quantity", quoted(&cell.text)));
            let setting = Column::Quantity.setting("HEADING");
            let help = advice!("name the quantity's column with `{setting}`", setting);
            return Err(cell.blame(fault).help(help));
        }
        self.count(cell)
    }

    pub fn count(&self, cell: &Cell) -> Result<i64, Fault> {
        cell.number(self.settings.decimal_mark).quantity().map_err(|fault| cell.blame(fault))
    }

    /// The amount in a cell that is not empty.
    pub fn amount(&self, row: &Row, column: usize, decimals: u32) -> Result<Amount, Fault> {
        let (cell, columns) = (&row.cells[column], &self.columns);
        if cell.label().is_some_and(|label| label.contains('%')) {
            return Err(cell.blame(Fault::syntax(
                "expected an amount, but this cell's format shows a percentage",
            )));
        }
        let price = cell.number(self.settings.decimal_mark).price(decimals);
        let (value, in_the_text) = price.map_err(|fault| cell.blame(fault))?;
        let in_the_format = cell.label().and_then(Currency::from_sign);
        let in_the_heading = columns.heading_currencies.get(column).cloned().flatten();
        let in_the_heading = in_the_heading.or_else(|| self.layout.as_ref()?.currency_of(row));
        let in_the_row = columns
            .currency
            .and_then(|at| row.get(at))
            .map(|cell| Currency::from_label(&cell.text));
        let currencies = [in_the_text, in_the_format, in_the_heading, in_the_row];
        Ok(Amount { value, currencies: currencies.into_iter().flatten().collect() })
    }
}

/// The fault of a cell whose formula has failed, or was never worked out.
pub(super) fn lack_of_a_value(cell: &Cell) -> Option<Fault> {
    let fault = match cell.origin() {
        Origin::FormulaWithoutValue => Fault::new("this cell has a formula without a stored value")
            .help("open the workbook in a spreadsheet, and save it again"),
        _ if is_an_error_value(&cell.text) => {
            Fault::new(format!("this cell has the error value {}", quoted(&cell.text)))
        }
        _ => return None,
    };
    Some(cell.blame(fault))
}
