//! Where a table's data starts, and which columns hold what.

use super::rows::{Cell, Csv, IsLost, LongCell, Row, never_lost};
use super::{Column, GivenColumns, dialect, headings};
use crate::error::Fault;
use crate::shop::names::Names;
use crate::text::quoted;

/// The rows that the layout is judged by.
const ROWS_SAMPLED: usize = 20_000;

/// What kind of table is wanted.
#[derive(Clone, Copy)]
pub(super) struct Expected<'a> {
    /// The number beside each product: its quantity or its price.
    pub number: Column,
    /// The products that it is likely to name.
    pub known: &'a Names,
}

/// A table with a product and a number on each row.
pub(super) struct Table<'a> {
    pub csv: Csv<'a>,
    pub product: usize,
    pub number: usize,
    pub header: Option<Row<'a>>,
    /// A row of words above the data, none of them a known heading.
    unknown_header: Option<Row<'a>>,
    /// Where the data starts.
    start: usize,
}

fn is_number(cell: &Cell) -> bool {
    is_numeric(&cell.text)
}

fn is_numeric(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit()) && !text.contains(char::is_alphabetic)
}

/// Whether the cell holds a product's name, and a number or a row's worth of cells with it.
pub(super) fn holds_a_product_row(cell: &LongCell, known: &Names) -> bool {
    let pieces =
        || cell.lines.iter().flatten().map(|piece| piece.replace("\"\"", "\"")).enumerate();
    let has_other_number = |name: usize| pieces().any(|(at, it)| at != name && is_numeric(&it));
    let is_cut_into_cells = cell.lines.iter().any(|line| line.len() > 1);
    let mut names = pieces().filter(|(_, piece)| known.knows(piece.trim_matches('"')));
    is_cut_into_cells && names.any(|(at, _)| cell.is_as_wide_as_a_row || has_other_number(at))
}

impl<'a> Table<'a> {
    pub fn find(
        text: &'a str,
        expected: Expected,
        given: &mut GivenColumns,
    ) -> Result<Self, Fault> {
        let finder = Finder { expected, given };
        let csv =
            dialect::detect(text, |row| finder.is_header(row), |row| finder.names_a_product(row));
        let mut rows: Vec<Row> = csv.rows(0, never_lost).take(ROWS_SAMPLED).collect();
        let header = finder.header(&rows);
        let first_row = match header {
            Some(at) => at + 1,
            None => finder.first_row(&rows)?,
        };
        let data = rows.split_off(first_row);
        for row in &rows {
            // No row above the data has a product in it, unless a stray quote has put it there.
            let is_lost = |it: &LongCell| {
                finder.names_a_product(row) || holds_a_product_row(it, expected.known)
            };
            csv.row_at(row.span.start, is_lost).check_quoting()?;
        }
        let start = data.first().map_or(text.len(), |row| row.span.start);
        let above = rows.pop();
        let table = |(product, number), header, unknown_header| Self {
            csv,
            product,
            number,
            header,
            unknown_header,
            start,
        };
        if let (Some(row), Some(_)) = (&above, header) {
            given.note_header(row);
            let columns = Finder { expected, given }.under_header(row, &data)?;
            return Ok(table(columns, above, None));
        }
        let above =
            above.filter(|row| row.cells.iter().filter(|it| !it.text.is_empty()).count() > 1);
        Ok(table(finder.without_header(above.as_ref(), &data)?, None, above))
    }

    /// A warning if a row of words above the data is left out.
    pub fn skipped_header(&self) -> Option<Fault> {
        Some(self.unknown_header.as_ref()?.fault("this row is taken for a header, and skipped"))
    }

    /// The rows of data, without repeats of the header.
    pub fn rows(&self, is_lost: impl IsLost) -> impl Iterator<Item = Row<'a>> {
        self.csv.rows(self.start, is_lost).filter(|row| !self.is_header_again(row))
    }

    fn is_header_again(&self, row: &Row) -> bool {
        let fits = |column: usize, role: Column| {
            let given = self.header.as_ref().and_then(|header| header.get(column));
            row.get(column).is_some_and(|cell| given.is_some_and(|it| it.text == cell.text))
                || headings::all(row, role).contains(&column)
        };
        !row.get(self.number).is_some_and(is_number)
            && fits(self.product, Column::Product)
            && (fits(self.number, Column::Quantity) || fits(self.number, Column::Price))
    }

    /// Fails on broken quoting, and on a delimiter in a cell without quotes.
    pub fn check_shape(&self, row: &Row) -> Result<(), Fault> {
        row.check_quoting()?;
        match self.header.as_ref().and_then(|header| row.cells.get(header.cells.len())) {
            Some(surplus) => Err(Fault::new("this row has more cells than the header")
                .at(surplus.span.clone())
                .help("put a cell that holds the delimiter in double quotes")),
            None => Ok(()),
        }
    }

    /// The other column with this role, if there is one.
    pub fn column(&self, role: Column, given: &GivenColumns) -> Result<Option<usize>, Fault> {
        let Some(header) = &self.header else { return Ok(None) };
        let mut columns = headed(header, role, given);
        if columns.is_empty() && role == Column::Basket {
            columns.extend(headings::order_name(header).filter(|&it| it != self.product));
        }
        match columns[..] {
            [] => Ok(None),
            [only] => Ok(Some(only)),
            _ => Err(given.advise(role, ambiguous(header, role, &columns))),
        }
    }
}

/// The columns that were given for the role, or else those whose headings fit it best.
fn headed(row: &Row, role: Column, given: &GivenColumns) -> Vec<usize> {
    let columns = given.find(role, row);
    if columns.is_empty() { headings::best(row, role) } else { columns }
}

fn ambiguous(header: &Row, role: Column, columns: &[usize]) -> Fault {
    let names: Vec<_> = columns.iter().map(|&at| quoted(&header.cells[at].text)).collect();
    header.fault(format!("ambiguous: the {role} could be {}", names.join(" or ")))
}

struct Finder<'a> {
    expected: Expected<'a>,
    given: &'a GivenColumns,
}

impl Finder<'_> {
    fn names_a_product(&self, row: &Row) -> bool {
        row.cells.iter().any(|cell| self.expected.known.knows(&cell.text))
    }

    fn is_header(&self, row: &Row) -> bool {
        let roles = [Column::Product, self.expected.number];
        let is_given = |role| !self.given.find(role, row).is_empty();
        (!row.cells.iter().any(is_number) || roles.into_iter().any(is_given))
            && roles.into_iter().all(|role| !headed(row, role, self.given).is_empty())
    }

    /// The rows above the first that names a product.
    fn above_data<'r, 't>(&self, rows: &'r [Row<'t>]) -> &'r [Row<'t>] {
        let first = rows.iter().position(|row| self.names_a_product(row) && !self.is_header(row));
        &rows[..first.unwrap_or(rows.len())]
    }

    /// The first full header, or else the last row of words with a heading that is wanted.
    fn header(&self, rows: &[Row]) -> Option<usize> {
        let is_half_header = |row: &Row| {
            let is_given = !self.given.find(Column::Product, row).is_empty();
            row.cells.len() > 1
                && !row.cells.iter().any(is_number)
                && (is_given || !headed(row, self.expected.number, self.given).is_empty())
        };
        let above = self.above_data(rows);
        let header = above.iter().position(|row| self.is_header(row));
        header.or_else(|| above.iter().rposition(is_half_header))
    }

    /// Where the data starts if there is no header.
    fn first_row(&self, rows: &[Row]) -> Result<usize, Fault> {
        let above = self.above_data(rows);
        let has_number = |row: &Row| row.cells.len() > 1 && row.cells.iter().any(is_number);
        let first_product = Some(above.len()).filter(|&at| at < rows.len());
        above.iter().position(has_number).or(first_product).ok_or_else(|| {
            let number = self.expected.number;
            let kind = if number == Column::Price { "price list" } else { "basket" };
            let message =
                format!("expected a CSV {kind}, with a product and a {number} on each row");
            let fault = Fault::new(message).at(rows.first().map_or(0..0, |row| row.span.clone()));
            let damage = rows.iter().find_map(|row| row.damage.clone());
            damage.unwrap_or(self.given.advise(number, fault))
        })
    }

    fn no_number_column(&self, header: &Row) -> Fault {
        let number = self.expected.number;
        self.given.advise(number, header.fault(format!("this header has no {number} column")))
    }

    fn under_header(&self, header: &Row, data: &[Row]) -> Result<(usize, usize), Fault> {
        let role = self.expected.number;
        let number = match headed(header, role, self.given)[..] {
            [] => return Err(self.no_number_column(header)),
            [only] => only,
            ref several => return Err(self.given.advise(role, ambiguous(header, role, several))),
        };
        let mut candidates = self.given.find(Column::Product, header);
        if candidates.is_empty() {
            let taken =
                [Column::Basket, Column::Group].map(|role| self.given.find(role, header)).concat();
            let others = (0..header.cells.len()).filter(|it| *it != number && !taken.contains(it));
            let (headed, unheaded): (Vec<usize>, Vec<usize>) = {
                let fitting = headings::all(header, Column::Product);
                others.partition(|column| fitting.contains(column))
            };
            // A column of numbers can match product codes by chance, so it needs a fitting heading.
            let names_one = |&column: &usize| self.score(column, data).0 > 0;
            let has_words = |&column: &usize| self.score(column, data).1 > 0;
            let named = unheaded.iter().copied().filter(|it| names_one(it) && has_words(it));
            candidates = match &headed[..] {
                [] => unheaded,
                _ if role == Column::Price || headed.iter().any(names_one) => headed,
                _ => headed.into_iter().chain(named).collect(),
            };
        }
        Ok((self.product_column(&candidates, data, header)?, number))
    }

    fn without_header(&self, above: Option<&Row>, data: &[Row]) -> Result<(usize, usize), Fault> {
        if let Some(row) = above.filter(|row| headings::has_product_or_money(row)) {
            return Err(self.no_number_column(row));
        }
        data.iter().try_for_each(Row::check_quoting)?;
        let (role, blamed) = (self.expected.number, above.unwrap_or(&data[0]));
        let columns: Vec<usize> =
            (0..data.iter().map(|row| row.cells.len()).max().unwrap_or(0)).collect();
        let product = self.product_column(&columns, data, blamed)?;
        let holds_numbers = |&column: &usize| {
            column != product && data.iter().any(|row| row.get(column).is_some_and(is_number))
        };
        let cause = match columns.into_iter().filter(holds_numbers).collect::<Vec<_>>()[..] {
            [only] => return Ok((product, only)),
            [] => format!("expected a {role} beside the product, as a number"),
            [first, second, ..] => {
                format!("ambiguous: the {role} could be column {} or {}", first + 1, second + 1)
            }
        };
        Err(self.given.advise(role, blamed.fault(cause)))
    }

    /// How many of the column's cells name a known product, and how many are words.
    fn score(&self, column: usize, data: &[Row]) -> (usize, usize) {
        let cells = || data.iter().filter_map(move |row| row.get(column));
        let known = cells().filter(|cell| self.expected.known.knows(&cell.text));
        (known.count(), cells().filter(|cell| !is_number(cell)).count())
    }

    /// The candidate that names the most products. Two that name different ones are ambiguous.
    fn product_column(
        &self,
        candidates: &[usize],
        data: &[Row],
        blamed: &Row,
    ) -> Result<usize, Fault> {
        let refusal = |cause: String| self.given.advise(Column::Product, blamed.fault(cause));
        let scored: Vec<_> = candidates.iter().map(|&at| (self.score(at, data), at)).collect();
        let Some(&(score, best)) = scored.iter().rev().max_by_key(|it| it.0) else {
            return Err(refusal("there is no product column".into()));
        };
        let products = |column: usize| {
            data.iter()
                .filter_map(move |row| Some(self.expected.known.matches(&row.get(column)?.text)))
        };
        // A basket's unknown products are refused one by one. A price list's would become names.
        let is_a_guess = score.0 == 0 && self.expected.number == Column::Price;
        let is_rival = |&&(other, column): &&((usize, usize), usize)| match is_a_guess {
            true => column != best && (other.1 > 0 || !blamed.cells.iter().any(is_number)),
            false => score.0 > 0 && other.0 == score.0 && !products(column).eq(products(best)),
        };
        match scored.iter().find(is_rival) {
            Some(&(_, rival)) => {
                let (first, second) = (best.min(rival) + 1, best.max(rival) + 1);
                Err(refusal(format!("ambiguous: the product could be column {first} or {second}")))
            }
            None => Ok(best),
        }
    }
}
