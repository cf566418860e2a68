//! Where a table stands in its text: the sheet, the delimiter, the header and the first row.

use std::cmp::Reverse;

use super::columns::{Columns, Header};
use super::numbers::looks_like_a_number;
use super::rows::{Csv, DELIMITERS, LongCell, Row, never_lost, pieces};
use super::{Column, DecimalMark, Report, Settings, listings};
use crate::error::{Diagnostic, Fault};
use crate::input::Source;

/// A table starts within this many rows.
const MOST_ROWS_ABOVE: usize = 200;
/// The delimiter of a table without a header is judged by this many rows.
const ROWS_SAMPLED: usize = 50;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::input) enum Kind {
    Basket,
    Orders,
    Prices,
    Listings,
}

impl Kind {
    /// The role of the number beside each product.
    pub(super) fn number(self) -> Column {
        match self {
            Self::Basket | Self::Orders => Column::Quantity,
            Self::Prices | Self::Listings => Column::Price,
        }
    }

    /// The roles beside the product and the number.
    pub(super) fn other_roles(self) -> Vec<Column> {
        match self {
            Self::Basket | Self::Orders => vec![Column::Basket],
            Self::Prices => vec![Column::Group],
            Self::Listings => listings::headings::roles().collect(),
        }
    }
}

/// Whether some text is the name of a product, as far as those are known yet.
pub(in crate::input) type Knows<'a> = &'a dyn Fn(&str) -> bool;

/// A table with a product and a number on each row.
pub(in crate::input) struct Table<'a> {
    /// What messages call it.
    pub name: String,
    pub(super) kind: Kind,
    pub(super) csv: Csv<'a>,
    pub(super) header: Option<Row<'a>>,
    pub(super) columns: Columns,
    pub(super) mark: Option<DecimalMark>,
    /// Where its rows start.
    pub(super) start: usize,
}

impl<'a> Table<'a> {
    /// The table on a sheet that was named, or else on the first sheet that has one.
    pub fn find(
        source: &'a Source,
        kind: Kind,
        knows: Knows,
        settings: &mut Settings,
    ) -> Result<(Self, Report), Diagnostic> {
        let named = settings.named_sheets(source);
        let finder = Finder { source: source.name(), kind, knows, settings };
        let sheets = source.sheets();
        let read = |at: usize| {
            let (sheet, name) = (&sheets[at], source.name_of_sheet(at));
            let is_sheet = sheet.name.is_some();
            finder
                .table(&sheet.text, is_sheet, &name)
                .map_err(|fault| fault.locate(&name, &sheet.text))
        };
        let has_a_table = |&at: &usize| {
            !sheets[at].is_hidden
                && finder.has_a_table(Csv {
                    text: &sheets[at].text,
                    delimiter: b',',
                    is_sheet: true,
                })
        };
        let (table, report) = match named[..] {
            [] if sheets.len() == 1 => read(0)?,
            [] => read((0..sheets.len()).find(has_a_table).unwrap_or(0))?,
            // One workbook may hold both the prices and the basket.
            [first, ..] => {
                named.iter().find_map(|&at| read(at).ok()).map_or_else(|| read(first), Ok)?
            }
        };
        table.header.iter().for_each(|header| settings.note_header(source.name(), header));
        Ok((table, report))
    }

    pub fn locate(&self, fault: Fault) -> Diagnostic {
        fault.locate(&self.name, self.csv.text)
    }

    pub(super) fn text_of(&self, row: &Row) -> &'a str {
        &self.csv.text[row.span.clone()]
    }
}

/// Whether text that starts like this has the header of a list of orders or of a basket.
pub(super) fn has_a_header(start: &str, settings: &Settings) -> bool {
    let finder = Finder { source: "", kind: Kind::Orders, knows: &|_| false, settings };
    DELIMITERS.into_iter().any(|delimiter| {
        finder.header(Csv { text: start, delimiter, is_sheet: false }).is_some_and(|it| it.0.1 == 2)
    })
}

/// Whether the source has the header of a table of listings.
pub(in crate::input) fn has_listings(source: &Source) -> bool {
    let found = Table::find(source, Kind::Listings, &|_| false, &mut Settings::default());
    found.is_ok_and(|(_, report)| report.warnings.is_empty())
}

/// A line that starts with `#` is a comment, unless it could be a row such as `#1001,cola,2`.
pub(super) fn is_comment(line: &str, knows: Knows) -> bool {
    let Some(rest) = line.trim_start_matches([' ', '"']).strip_prefix('#') else { return false };
    let is_prose = rest.starts_with(' ') && rest.trim_start().starts_with(char::is_alphabetic);
    let mut pieces = pieces(line);
    !pieces.clone().any(knows) && (is_prose || !pieces.any(looks_like_a_number))
}

/// Whether the line is a product and a number, however they are separated.
fn is_a_product_and_a_number(line: &str, knows: Knows) -> bool {
    let is_filler = |c: char| c.is_whitespace() || ",;|:=*×\"-".contains(c);
    let line = line.trim_matches(is_filler);
    let is_a_number =
        |text: &str| looks_like_a_number(text.trim_matches(|c| is_filler(c) || c == 'x'));
    let is_a_product = |text: &str| knows(text.trim_matches(is_filler));
    let mut cuts = line
        .char_indices()
        .filter(|it| is_filler(it.1))
        .take(ROWS_SAMPLED)
        .map(|it| line.split_at(it.0));
    cuts.any(|(a, b)| (is_a_number(b) && is_a_product(a)) || (is_a_number(a) && is_a_product(b)))
}

struct Finder<'a> {
    source: &'a str,
    kind: Kind,
    knows: Knows<'a>,
    settings: &'a Settings,
}

impl Finder<'_> {
    fn table<'t>(
        &self,
        text: &'t str,
        is_sheet: bool,
        name: &str,
    ) -> Result<(Table<'t>, Report), Fault> {
        let (csv, mut report) = (self.with_its_delimiter(text, is_sheet), Report::default());
        let (header, columns, above, start) = match self.header(csv) {
            Some((_, row)) => {
                let header = Header::new(&row, self.kind, self.source, self.settings);
                let columns = header.columns(&mut report.warnings)?;
                self.check_quoting(csv, &row)?;
                let (above, start) = (row.span.start, row.span.end + 1);
                (Some(row), columns, above, start)
            }
            None => {
                let (start, number) = self.first_row(csv)?;
                (None, Columns { number, ..Columns::default() }, start, start)
            }
        };
        for row in csv.rows(0, never_lost).take_while(|row| row.span.start < above) {
            self.leave_out(csv, &row, header.is_some(), &mut report)?;
        }
        let (name, kind, mark) = (name.to_owned(), self.kind, self.settings.decimal_mark);
        Ok((Table { name, kind, csv, header, columns, mark, start }, report))
    }

    fn has_a_table(&self, csv: Csv) -> bool {
        let is_data =
            |row: Row| row.cells.iter().any(|it| it.is_number()) && self.names_a_product(&row);
        let mut rows = csv.rows(0, never_lost).take(MOST_ROWS_ABOVE);
        let has_numbers =
            |row: &Row| row.cells.len() > 1 && row.cells.iter().any(|it| it.is_number());
        let is_a_list = csv.rows(0, never_lost).take(ROWS_SAMPLED).filter(has_numbers).count() > 1;
        self.header(csv).is_some() || is_a_list || rows.any(is_data)
    }

    /// The text with the delimiter under which it has the best header, or else most rows of data.
    fn with_its_delimiter<'t>(&self, text: &'t str, is_sheet: bool) -> Csv<'t> {
        let with = |delimiter| Csv { text, delimiter, is_sheet };
        if is_sheet {
            return with(b',');
        }
        let fit = |&csv: &Csv| {
            let header = self
                .header(csv)
                .map(|(roles, row)| (roles, Reverse(row.span.start), row.cells.len()));
            let split: Vec<Row> = csv
                .rows(0, never_lost)
                .take(ROWS_SAMPLED)
                .filter(|it| it.cells.len() > 1)
                .collect();
            let named = split.iter().filter(|row| self.names_a_product(row)).count();
            (header.filter(|it| it.0.1 == 2), named, header, split.len())
        };
        DELIMITERS.map(with).into_iter().max_by_key(fit).unwrap_or(with(b','))
    }

    fn names_a_product(&self, row: &Row) -> bool {
        row.cells.iter().any(|cell| (self.knows)(cell.as_code()))
    }

    /// The row with the most headings above the first product, and its [`Header::roles_found`].
    fn header<'t>(&self, csv: Csv<'t>) -> Option<((usize, usize), Row<'t>)> {
        let mut best: Option<((usize, usize), Row)> = None;
        for row in csv.rows(0, never_lost).take(MOST_ROWS_ABOVE) {
            let roles = Header::new(&row, self.kind, self.source, self.settings).roles_found();
            if roles.0 == 2 {
                return Some((roles, row));
            }
            if roles.1 < 2 && self.names_a_product(&row) {
                break;
            }
            let line = &csv.text[row.span.clone()];
            let is_better = best
                .as_ref()
                .is_none_or(|best| roles > best.0 || (roles == best.0 && row.width > best.1.width));
            if roles.1 > 0 && is_better && !(roles.1 < 2 && is_comment(line, self.knows)) {
                best = Some((roles, row));
            }
        }
        best
    }

    /// Where the rows of a table without a header start, and the column of their numbers.
    fn first_row(&self, csv: Csv) -> Result<(usize, usize), Fault> {
        let (role, text) = (self.kind.number(), csv.text);
        let needed = match self.kind {
            Kind::Orders => Some((Column::Basket, "order,product,qty")),
            Kind::Listings => Some((Column::Seller, "seller,product,price")),
            Kind::Basket | Kind::Prices => None,
        };
        if let Some((third, example)) = needed {
            let first = csv.rows(0, never_lost).next().map_or(0..0, |row| row.span);
            let fault = Fault::syntax(format!(
                "expected a header with a {third}, a product and a {role}, such as `{example}`"
            ));
            return Err(fault.at(first).help(self.settings.advice(third, None)));
        }
        let rows = || {
            csv.rows(0, never_lost)
                .take(MOST_ROWS_ABOVE)
                .filter(|row| !is_comment(&text[row.span.clone()], self.knows))
        };
        rows().try_for_each(|row| {
            row.check_quoting()
                .or_else(|fault| if self.names_a_product(&row) { Err(fault) } else { Ok(()) })
        })?;
        let is_data = |row: &Row| {
            self.names_a_product(row)
                || (row.cells.len() > 1 && row.cells.iter().any(|it| it.is_number()))
        };
        let start = rows().find(is_data).map(|row| row.span.start);
        for row in rows().filter(|row| Some(row.span.start) >= start && row.cells.len() > 1) {
            if let Some((start, number)) = start.zip(number_without_header(&row, role, self.knows)?)
            {
                return Ok((start, number));
            }
        }
        let kind = if self.kind == Kind::Prices { "price list" } else { "basket" };
        let fault = Fault::syntax(format!(
            "expected a CSV {kind}, with a product and a {role} on each row"
        ));
        let fault = fault
            .at(rows().next().map_or(0..0, |row| row.span))
            .help(self.settings.advice(role, None));
        Err(rows().find_map(|row| row.damage).unwrap_or(fault))
    }

    /// No header or title of several lines has a product in it, unless a stray quote put it there.
    fn check_quoting(&self, csv: Csv, row: &Row) -> Result<(), Fault> {
        let is_a_product =
            |piece: &&str| (self.knows)(piece.replace("\"\"", "\"").trim_matches('"'));
        let is_lost = |cell: &LongCell| {
            self.names_a_product(row) || cell.lines.iter().flatten().any(is_a_product)
        };
        csv.row_at(row.span.start, is_lost).check_quoting()
    }

    /// Fails if a row above the table could be one of its rows.
    fn leave_out(
        &self,
        csv: Csv,
        row: &Row,
        has_header: bool,
        report: &mut Report,
    ) -> Result<(), Fault> {
        let line = &csv.text[row.span.clone()];
        report.left_out += 1;
        self.check_quoting(csv, row)?;
        if is_comment(line, self.knows) || line.trim_matches('"').starts_with("sep=") {
            return Ok(());
        }
        let has_both = pieces(line).any(self.knows) && pieces(line).any(looks_like_a_number);
        if has_both || is_a_product_and_a_number(line, self.knows) {
            let help = match has_header {
                true => "move it below the header",
                false => "separate its cells as in the rows below",
            };
            return Err(row
                .fault("this row has a product and a number, but stands above the table")
                .help(help));
        }
        if !has_header {
            let warning = row.fault("this row is above a table without a header, and is left out");
            report.warnings.push(
                warning
                    .help("start a comment with `# `, or add a header such as `product,quantity`"),
            );
        }
        Ok(())
    }
}

/// The column of the number in a row without a header. Of two numbers, the first is the product.
pub(super) fn number_without_header(
    row: &Row,
    role: Column,
    knows: Knows,
) -> Result<Option<usize>, Fault> {
    let numbers: Vec<usize> =
        (0..row.cells.len()).filter(|&at| row.cells[at].is_number()).collect();
    let is_named_in_words = || row.cells.iter().any(|it| !it.is_number() && knows(&it.text));
    let starts_the_row = |at: usize| row.cells[..at].iter().all(|it| it.text.is_empty());
    match numbers[..] {
        [] => Ok(None),
        [only] => Ok(Some(only)),
        [first, second] if starts_the_row(first) && !is_named_in_words() => Ok(Some(second)),
        [first, second, ..] => {
            let cause =
                format!("ambiguous: the {role} could be column {} or {}", first + 1, second + 1);
            let help = format!("add a header, and if need be `{}`", role.setting("HEADING"));
            Err(Fault::ambiguous(cause).at(row.span.clone()).help(help))
        }
    }
}
