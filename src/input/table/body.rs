//! The rows below the header: which are data, and whether each has the table's shape.

use super::columns::Header;
use super::layout::{Knows, Table, is_comment, number_without_header};
use super::rows::{Cell, Csv, DELIMITERS, Row, never_lost};
use super::{Report, Settings};
use crate::error::Fault;

impl<'a> Table<'a> {
    /// Whether the row is a comment or the header again. Fails on a header with other columns,
    /// since the rows below it would be misread.
    pub(super) fn is_no_data(
        &self,
        row: &Row,
        knows: Knows,
        settings: &Settings,
    ) -> Result<bool, Fault> {
        let line = self.text_of(row);
        if self.header.as_ref().is_some_and(|header| self.text_of(header) == line) {
            return Ok(true);
        }
        if is_comment(line, knows) {
            return Ok(row.damage.is_none());
        }
        if row.get(self.columns.number).is_some_and(Cell::is_number)
            || row.cells.iter().any(Cell::is_number)
        {
            return Ok(false);
        }
        for delimiter in DELIMITERS.into_iter().filter(|it| line.as_bytes().contains(it)) {
            let other = Csv { text: line, delimiter, ..self.csv }.row_at(0, never_lost);
            let header = Header::new(&other, self.kind, &self.name, settings);
            if header.roles_found().0 < 2 {
                continue;
            }
            let own = &self.columns;
            let is_alike = delimiter == self.csv.delimiter
                && header.columns(&mut Vec::new()).is_ok_and(|it| {
                    (it.number, &it.baskets, &it.groups) == (own.number, &own.baskets, &own.groups)
                        && it.listings == own.listings
                        && (it.products == own.products || self.header.is_none())
                });
            if is_alike {
                return Ok(true);
            }
            let fault = row.fault("this is a second header, with other columns than the table has");
            return Err(fault.help("put each table in a file of its own"));
        }
        Ok(false)
    }

    /// Fails on broken quoting, on a delimiter in a cell without quotes, and where a row without a
    /// header has its number in another column than the first row has.
    pub(super) fn check_shape(&self, row: &Row, knows: Knows) -> Result<(), Fault> {
        row.check_quoting()?;
        let Some(header) = &self.header else {
            let role = self.kind.number();
            return match number_without_header(row, role, knows)? {
                Some(column) if column != self.columns.number && row.cells.len() > 1 => {
                    let cause = format!(
                        "the {role} is in column {}, but this row has it in column {}",
                        self.columns.number + 1,
                        column + 1
                    );
                    Err(row.fault(cause).help("add a header"))
                }
                _ => Ok(()),
            };
        };
        // A sheet has no delimiters to go astray.
        match row.cells.get(header.width..).and_then(<[_]>::first).filter(|_| !self.csv.is_sheet) {
            Some(surplus) => Err(Fault::syntax("this row has more cells than the header")
                .at(surplus.span.clone())
                .help("put a cell that holds the delimiter in double quotes")),
            None => Ok(()),
        }
    }

    /// Whether the row has more or fewer delimiters than the header.
    pub(super) fn is_ragged(&self, row: &Row) -> bool {
        !self.csv.is_sheet && self.header.as_ref().is_some_and(|header| header.width != row.width)
    }

    /// Warns of a row that could have lost or gained a delimiter and still be read.
    pub(super) fn note_row(&self, row: &Row, report: &mut Report) {
        report.read += 1;
        let Some(header) = self.header.as_ref().filter(|_| self.is_ragged(row)) else { return };
        let number = self.columns.number;
        let may_be_shifted = if row.width > header.width {
            number + 1 < header.width
        } else {
            // One digit, next to a name at the start of the row, has taken in no other cell.
            let is_one_digit = row.get(number).is_some_and(|it| it.text.len() == 1);
            let is_beside_a_name =
                number == 1 && self.columns.products == [0] && !row.cells[0].is_number();
            !(is_one_digit && is_beside_a_name)
        };
        if may_be_shifted {
            let warning =
                row.fault("this row is not as wide as the header, so its cells may have shifted");
            report.warn_once(warning.help("give it a delimiter for each heading"));
        }
    }

    /// The cells that may name the row's product. Where no heading says which, they are the first
    /// beside the number, and any others with words.
    pub(super) fn product_cells<'r>(
        &self,
        row: &'r Row<'a>,
    ) -> impl Iterator<Item = (usize, &'r Cell<'a>)> {
        let (columns, mut is_first) = (&self.columns, true);
        let headed = columns.products.iter().copied();
        let unheaded =
            (0..if columns.products.is_empty() { row.cells.len() } else { 0 }).filter(move |&at| {
                let has_a_role = at == columns.number
                    || columns.baskets.contains(&at)
                    || columns.groups.contains(&at);
                !has_a_role
                    && row
                        .get(at)
                        .is_some_and(|it| std::mem::take(&mut is_first) || !it.is_number())
            });
        headed.chain(unheaded).filter_map(|at| Some((at, row.get(at)?)))
    }

    /// The options of the row's variant, as in `Large / Blue`.
    pub(super) fn options(&self, row: &Row) -> String {
        let options = self.columns.options.iter().filter_map(|&at| row.get(at));
        options.map(|cell| &*cell.text).collect::<Vec<_>>().join(" / ")
    }
}
