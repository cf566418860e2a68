//! Turns each layout into *long rows*, which have one product and one number.
//!
//! A long row has the *kept* cells of its row, and then those that are added: the ones that are the
//! same throughout, such as the seller that a file is named after; the heading and the cell of one
//! *spread* column, which is a seller's or a price break's; and one for each label of a grid's rows.
//! Every cell keeps its place in the text.

mod labels;
mod one_of_each;
mod shape;

use std::borrow::Cow;
use std::ops::Range;
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::one_of_each::{lacks_a_quantity, refuse_a_possible_quantity};
pub(super) use self::shape::{Shape, advise, roles_found};
use self::shape::{count_in, without_a_role};
use super::columns::Columns;
use super::currency::Currency;
use super::header::Header;
use super::headings::Heading;
use super::looks::is_a_totals_label;
use super::numbers::DecimalMark;
use super::role::Column;
use super::rows::{Cell, Csv, ROWS_SAMPLED, Row, never_lost};
use super::settings::{Place, Site};
use crate::error::Fault;
use crate::input::sheet::Origin;
use crate::remarks::Remarks;
use crate::shop::names::folded;
use crate::text::quoted;

struct Spread<'a> {
    column: usize,
    /// The seller, or the count.
    heading: Cell<'a>,
}

pub(super) struct Layout<'a> {
    pub shape: Shape,
    /// That of the long rows.
    pub header: Row<'a>,
    /// The header as it is written, and the columns that the user has named in it.
    pub own_header: Row<'a>,
    pub own_named: Vec<(Column, usize)>,
    /// The roles that have their value from a place.
    pub places: Vec<(Column, Place)>,
    /// The seller of all rows, if a file or a sheet names one.
    pub seller: Option<&'a str>,
    /// The roles of the long rows' columns, as far as they are settled.
    roles: Vec<(Column, usize)>,
    kept: Vec<usize>,
    constants: Vec<Cow<'a, str>>,
    spread: Vec<Spread<'a>>,
    /// Beside price breaks, the column with the fewest that can be bought at any of them.
    least: Option<usize>,
    /// By folded label, its column in the long rows.
    labels: FxHashMap<String, usize>,
    decimal_mark: Option<DecimalMark>,
}

fn made<'a>(text: impl Into<Cow<'a, str>>, span: &Range<usize>) -> Cell<'a> {
    Cell { text: text.into(), span: span.clone(), is_stored_as_a_number: false, mark: None }
}

fn is_filled(cell: &Cell) -> bool {
    !cell.text.chars().all(|c| "-–—−".contains(c)) || cell.origin() == Origin::FormulaWithoutValue
}

impl<'a> Layout<'a> {
    /// `None` if the rows are long as they stand. `header` is `row`, looked at as one.
    pub fn new(
        row: &Row<'a>,
        header: &Header,
        csv: Csv<'a>,
        site: Site<'a>,
        remarks: &mut Remarks,
    ) -> Result<Option<Self>, Fault> {
        let (shape, rows) = (Shape::of(header), || csv.rows(row.span.end + 1, never_lost));
        let seller = match (shape, header.place(Column::Seller)) {
            (Shape::Terms | Shape::Grid(_), _) => None,
            (_, Some(Place::File)) => {
                Path::new(site.file).file_stem().and_then(|stem| stem.to_str())
            }
            (_, Some(Place::Sheet)) => site.sheet,
            _ => None,
        };
        let counts_one = lacks_a_quantity(header);
        if counts_one {
            refuse_a_possible_quantity(header, &Vec::from_iter(rows().take(ROWS_SAMPLED)))?;
        } else if shape == Shape::Long && seller.is_none() {
            return Ok(None);
        }
        let mut layout = Self {
            shape,
            header: Row { span: row.span.clone(), ..Row::default() },
            own_header: row.clone(),
            own_named: header.named.clone(),
            places: Vec::new(),
            seller,
            roles: Vec::new(),
            kept: Vec::new(),
            constants: Vec::new(),
            spread: Vec::new(),
            least: None,
            labels: FxHashMap::default(),
            decimal_mark: header.settings.decimal_mark,
        };
        let mut named = header.named.clone();
        match shape {
            Shape::Long | Shape::Terms => {}
            Shape::Breaks => layout.spread_the_breaks(header),
            Shape::Grid(_) => {
                let first = rows().filter_map(|row| row.cells.iter().position(is_filled)).min();
                let product = layout.spread_the_sellers(header, first.unwrap_or(0))?;
                named.extend(product.map(|column| (Column::Product, column)));
            }
        }
        // A sheet's rows may be wider than its header.
        let widths = rows().take_while(|_| csv.is_sheet).map(|row| row.cells.len());
        layout.keep(widths.fold(row.width.max(header.headings.len()), usize::max), &named);
        layout.add_columns(header, counts_one);
        if matches!(shape, Shape::Grid(_)) {
            rows().for_each(|row| layout.add_label(&row, header, remarks));
        }
        layout.header.width = layout.header.cells.len();
        Ok(Some(layout))
    }

    fn spread_the_breaks(&mut self, header: &Header) {
        let price = Some(header.sure(Column::Price)).filter(|columns| columns.len() == 1);
        for (column, cell) in self.own_header.cells.iter().enumerate() {
            let is_named = header.named.iter().any(|&(_, named)| named == column);
            let of_one = (price == Some(vec![column])).then_some("1");
            if let Some(count) = count_in(&cell.text).filter(|_| !is_named).or(of_one) {
                let heading = Cell { text: count.to_owned().into(), ..cell.clone() };
                self.spread.push(Spread { column, heading });
            }
        }
        self.least = header.sure(Column::Min).first().copied();
    }

    /// Unless a heading is known as the product's, returns the first column from `start` on that is free.
    fn spread_the_sellers(
        &mut self,
        header: &Header,
        start: usize,
    ) -> Result<Option<usize>, Fault> {
        let (cells, mut free) = (&self.own_header.cells, Vec::from_iter(without_a_role(header)));
        let is_free = |&column: &usize| cells[column].text.is_empty() || free.contains(&column);
        let product =
            (start..cells.len()).find(is_free).filter(|_| !header.is_sure(Column::Product));
        free.retain(|&column| Some(column) != product);
        let mut sellers = FxHashSet::default();
        for column in free {
            let heading = cells[column].clone();
            if !sellers.insert(folded(&heading.text)) {
                let cause = format!("two columns are the seller {}", quoted(&heading.text));
                return Err(heading
                    .blame(Fault::ambiguous(cause))
                    .help("give each seller one column"));
            }
            self.spread.push(Spread { column, heading });
        }
        Ok(product)
    }

    /// Keeps the columns that are not spread.
    fn keep(&mut self, width: usize, named: &[(Column, usize)]) {
        let spread = self.spread.iter().map(|spread| spread.column);
        let dropped: FxHashSet<usize> = spread.chain(self.least).collect();
        self.kept = (0..width).filter(|column| !dropped.contains(column)).collect();
        for (at, &column) in self.kept.iter().enumerate() {
            let role = named.iter().find(|&&(_, own)| own == column).map(|&(role, _)| role);
            self.roles.extend(role.map(|role| (role, at)));
            let name = || role.map_or(format!("#{}", column + 1), |role| role.to_string());
            let heading = self.own_header.get(column).cloned();
            self.header.cells.push(heading.unwrap_or_else(|| made(name(), &self.header.span)));
        }
    }

    fn add_columns(&mut self, header: &Header, counts_one: bool) {
        let (constant_roles, spread_roles): (&[Column], &[Column]) = match self.shape {
            Shape::Long => (&[], &[]),
            Shape::Terms => (&[Column::Product, Column::Price], &[]),
            Shape::Breaks => (&[], &[Column::Min, Column::Price]),
            Shape::Grid(Column::Price) => (&[], &[Column::Seller, Column::Price]),
            Shape::Grid(role) => (&[Column::Price], &[Column::Seller, role]),
        };
        let constants = constant_roles.iter().map(|&role| (role, ""));
        let constants = constants
            .chain(self.seller.map(|seller| (Column::Seller, seller)))
            .chain(counts_one.then_some((Column::Quantity, "1")));
        let (roles, texts): (Vec<Column>, Vec<&str>) = constants.unzip();
        self.constants = texts.into_iter().map(Cow::from).collect();
        for &role in roles.iter().chain(spread_roles) {
            self.roles.push((role, self.header.cells.len()));
            self.header.cells.push(made(role.key(), &self.header.span));
            self.places.extend(header.place(role).map(|place| (role, place)));
        }
    }

    /// If the row has a new label, adds a column with that as its heading.
    fn add_label(&mut self, row: &Row<'a>, header: &Header, remarks: &mut Remarks) {
        let Some(cell) = self.first_kept(row) else { return };
        let label = folded(&cell.text);
        if !self.labels.contains_key(&label) && labels::is_a_label(cell, header, remarks) {
            self.labels.insert(label, self.header.cells.len());
            self.header.cells.push(cell.clone());
        }
    }

    fn first_kept<'r>(&self, row: &'r Row<'a>) -> Option<&'r Cell<'a>> {
        self.kept.iter().find_map(|&column| row.get(column))
    }

    /// The columns of the long rows, whose header and first rows these are.
    pub fn columns(
        &self,
        mut header: Header,
        sample: &[Row],
        remarks: &mut Remarks,
    ) -> Result<Columns, Fault> {
        let sellers = header.sure(Column::Seller).into_iter().filter(|_| self.seller.is_some());
        let passed_over = sellers.filter(|&column| !self.is_added(column));
        header.named.retain(|&(_, column)| self.labels.values().any(|&label| label == column));
        header.named.extend(&self.roles);
        if matches!(self.shape, Shape::Grid(_)) {
            // The user has said what each other column is, so nothing is guessed.
            header.likenesses.iter_mut().for_each(|like| *like = like.filter(|like| like.is_known));
        }
        let mut columns = header.columns(sample, remarks)?;
        columns.doubtful.extend(passed_over.map(|column| (Column::Seller, column)));
        Ok(columns)
    }

    pub fn is_added(&self, column: usize) -> bool {
        column >= self.kept.len()
    }

    /// Whether the column's cells come from a heading or a name, and not from their row.
    pub fn repeats(&self, column: usize) -> bool {
        (self.kept.len()..=self.kept.len() + self.constants.len()).contains(&column)
    }

    /// The sellers or the counts.
    pub fn spread_headings(&self) -> impl Iterator<Item = &str> {
        self.spread.iter().map(|spread| &*spread.heading.text)
    }

    /// The currency of a long row whose seller's heading is like `North (EUR)` or `North €`.
    pub fn currency_of(&self, row: &Row) -> Option<Currency> {
        let seller = row.get(self.kept.len() + self.constants.len())?;
        let has_a_sign = !self.spread.is_empty() && !seller.text.ends_with(char::is_alphanumeric);
        has_a_sign.then(|| Heading::new(&seller.text).currency)?
    }

    /// One for each spread cell that is filled. Without any there is one, which has no such cell.
    pub fn long_rows(&self, row: &Row<'a>) -> Vec<Row<'a>> {
        let empty = || made("", &row.span);
        let first = self.first_kept(row).filter(|_| matches!(self.shape, Shape::Grid(_)));
        let label = first.and_then(|cell| self.labels.get(&folded(&cell.text))).copied();
        let kept =
            self.kept.iter().map(|&column| row.cells.get(column).filter(|_| label.is_none()));
        let mut cells = Vec::from_iter(kept.map(|cell| cell.cloned().unwrap_or_else(empty)));
        cells.extend(self.constants.iter().map(|text| made(text.clone(), &row.span)));
        let heading_at = cells.len();
        cells.resize_with(self.header.width, empty);
        let own_width = self.kept.len() + self.spread.len() + usize::from(self.least.is_some());
        cells.extend(row.cells.iter().skip(own_width).take(1).cloned());
        let width = (self.header.width + row.width).saturating_sub(own_width);
        let plain = Row { cells, width, span: row.span.clone(), damage: row.damage.clone() };

        let long_row = |spread: &Spread<'a>| {
            let cell = row.cells.get(spread.column)?;
            let cell = match self.shape {
                _ if is_filled(cell) => cell.clone(),
                // In stocks, a dash is none and an empty cell is any number.
                Shape::Grid(Column::Stock) if label.is_none() && !cell.text.is_empty() => {
                    made("0", &cell.span)
                }
                _ => return None,
            };
            let mut long = plain.clone();
            long.cells[heading_at] = self.larger_min(row, &spread.heading).clone();
            long.cells[label.unwrap_or(heading_at + 1)] = cell;
            Some(long)
        };
        let spread = self.spread.iter().take_while(|_| !first.is_some_and(is_a_totals_label));
        let rows: Vec<Row> = spread.filter_map(long_row).collect();
        if rows.is_empty() { vec![plain] } else { rows }
    }

    /// The heading, unless the row's own minimum is larger or can't be read.
    fn larger_min<'r>(&self, row: &'r Row<'a>, heading: &'r Cell<'a>) -> &'r Cell<'a> {
        let count = |cell: &Cell| cell.number(self.decimal_mark).quantity().unwrap_or(i64::MAX);
        let least = self.least.and_then(|column| row.get(column));
        least.filter(|least| count(least) > count(heading)).unwrap_or(heading)
    }
}
