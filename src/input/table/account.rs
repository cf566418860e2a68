//! The account of a table: what became of each of its rows and columns. The notes on it, and its
//! line in `-v`, are views of this.

use std::collections::BTreeMap;

use super::advice::{MOST_HEADINGS_LISTED, condition};
use super::body::{Table, lack_of_a_value};
use super::currency::Currency;
use super::layout::Shape;
use super::looks::Knows;
use super::no_data::{LeftOut, Sorter};
use super::role::Column;
use super::rows::{Cell, IsLost, Row};
use super::settings::{to_ignore, to_match};
use crate::advice::{advice, flag_or_call};
use crate::error::Fault;
use crate::input::sheet::Origin;
use crate::remarks::Remarks;
use crate::shop::names::folded;
use crate::text::{as_a_shell_word, counted, listed, printable, quoted};

/// What a table's reader made of a row of data.
pub(super) enum RowFate {
    Read,
    /// Its fault waits for a basket that needs the row.
    Faulty,
    LeftOut(LeftOut),
}

/// What became of a column, of those that hold anything.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ColumnFate {
    Read,
    Attribute,
    Harmless,
    Ignored,
    /// It is not read, although its heading resembles one for this role.
    Doubtful(Column),
    Unread,
}

#[derive(Default)]
pub(super) struct Account {
    pub remarks: Remarks,
    rows_read: usize,
    rows_left_out: BTreeMap<LeftOut, usize>,
    /// For each column, whether a row of data has a cell there that nothing was read from.
    has_unread_cells: Vec<bool>,
}

impl Account {
    /// `remarks` are those on the table's layout.
    pub fn new(remarks: Remarks) -> Self {
        Self { remarks, ..Self::default() }
    }

    /// Goes through all of the table's rows, and hands those with data to `read`.
    pub fn read_rows<'a>(
        &mut self,
        table: &Table<'a>,
        knows: Knows,
        is_lost: impl IsLost,
        mut read: impl FnMut(&Row<'a>, &mut Remarks) -> Result<RowFate, Fault>,
    ) -> Result<(), Fault> {
        let sorter = Sorter::new(table, knows);
        let top = table.header.as_ref().map_or(table.start, |header| header.span.start);
        table.header.iter().try_for_each(|header| sorter.check_quoting(header))?;
        for row in table.csv.typed_rows().take_while(|row| row.span.start < top) {
            let why = sorter.above(&row, &mut self.remarks)?;
            *self.rows_left_out.entry(why).or_default() += 1;
        }
        let mut is_read = Vec::new();
        for column in
            table.columns.beside_the_products().chain(table.columns.products.iter().copied())
        {
            set(&mut is_read, column);
        }
        for row in table.csv.rows(table.start, is_lost) {
            let (first, others) = table.long_rows(row);
            let why = sorter.below(&first, &mut self.remarks)?;
            let others = others.iter().filter(|row| {
                matches!(why, None | Some(LeftOut::Continuation)) && !sorter.is_a_continuation(row)
            });
            why.into_iter().for_each(|why| *self.rows_left_out.entry(why).or_default() += 1);
            for row in why.is_none().then_some(&first).into_iter().chain(others) {
                match read(row, &mut self.remarks)? {
                    RowFate::Read => self.look_at(row, table, &is_read),
                    RowFate::Faulty => {}
                    RowFate::LeftOut(why) => {
                        *self.rows_left_out.entry(why).or_default() += 1;
                        continue;
                    }
                }
                self.rows_read += 1;
            }
        }
        Ok(())
    }

    /// Some rows that were read turn out to be no data.
    pub fn leave_out(&mut self, rows: usize, why: LeftOut) {
        self.rows_read -= rows;
        *self.rows_left_out.entry(why).or_default() += rows;
    }

    /// A column that was searched for products turns out to hold something else.
    pub fn set_aside(&mut self, column: usize) {
        set(&mut self.has_unread_cells, column);
    }

    fn look_at(&mut self, row: &Row, table: &Table, is_read: &[bool]) {
        let is_searched = table.columns.products.is_empty();
        for (column, cell) in row.cells.iter().enumerate() {
            if is_read.get(column) == Some(&true)
                || (is_searched && table.product_cells(row).any(|(at, _)| at == column))
            {
                self.look_at_a_cell(cell, column, table);
            } else if !cell.text.is_empty() && cell.origin() != Origin::Merged
                || cell.origin() == Origin::FormulaWithoutValue
            {
                set(&mut self.has_unread_cells, column);
            }
        }
        if table.is_ragged(row) && may_have_shifted(row, table) {
            let warning =
                row.fault("this row is not as wide as the header, so its cells may have shifted");
            self.remarks.warn("ragged", warning.help("give it a delimiter for each heading"));
        }
    }

    /// Notes what is easily missed of a cell that was read.
    fn look_at_a_cell(&mut self, cell: &Cell, column: usize, table: &Table) {
        let mut note =
            |topic: String, cause: String| self.remarks.note(topic, cell.blame(Fault::new(cause)));
        let in_the_column = |topic: &str| format!("{topic} in column {column}");
        let columns = &table.columns;
        if let Some(fault) = lack_of_a_value(cell) {
            note(
                in_the_column("no value"),
                fault.message + ", so the row's other cells name its product",
            );
        }
        if columns.currency == Some(column)
            && !cell.text.is_empty()
            && !Currency::from_label(&cell.text).is_known()
        {
            note(
                "currency".into(),
                format!(
                    "the currency {} is not known, so it is not compared with known ones",
                    quoted(&cell.text)
                ),
            );
        }
        let is_the_price = column == columns.number && table.kind.number() == Column::Price;
        let is_zero =
            || cell.is_number() && !cell.text.contains(|c: char| c.is_numeric() && c != '0');
        if cell.origin() == Origin::Formula && cell.text == "0" {
            let role = columns.others.iter().find(|&&(_, at)| at == column).map(|&(role, _)| role);
            let role = role.or((column == columns.number).then_some(table.kind.number()));
            let what = role.map_or("value".into(), |role| role.to_string());
            note(
                in_the_column("formula"),
                format!("a formula gives this {what} of 0, as one does that was never worked out"),
            );
        } else if is_the_price && is_zero() {
            note("zero".into(), "this price is 0, so the product is free".into());
        }
        let Some(mark) = cell.mark else { return };
        let adds_up = columns.of(Column::Stock) == Some(column)
            || (column == columns.number && !is_the_price);
        if mark.origin == Origin::Merged && adds_up && cell.is_number() {
            note(
                "merged".into(),
                format!("this merged cell's {} counts again for each row", cell.text),
            );
        }
        if mark.is_in_a_hidden_row {
            note("hidden row".into(), "this cell is in a hidden row, which is read too".into());
        }
        if mark.is_in_a_hidden_column && table.is_added(column) {
            note(
                "hidden column".into(),
                "this cell is in a hidden column, which is read too".into(),
            );
        } else if mark.is_in_a_hidden_column
            && !columns.named.iter().any(|&(_, named)| named == column)
        {
            note(
                in_the_column("hidden column"),
                format!("the column {} is hidden, and is read too", quoted(&table.name_of(column))),
            );
        }
        let is_money = is_the_price
            || columns.others.iter().any(|&(role, at)| at == column && role.is_money());
        if let Some(label) =
            cell.label().filter(|label| !is_money || Currency::from_sign(label).is_none())
        {
            note(
                in_the_column("label"),
                format!(
                    "this cell is read as {}, without the {} that its format shows",
                    cell.text,
                    quoted(label)
                ),
            );
        }
    }

    fn fate_of(&self, column: usize, table: &Table) -> ColumnFate {
        let columns = &table.columns;
        let doubt = columns.doubtful.iter().find(|&&(_, doubtful)| doubtful == column);
        let heading = table.header.as_ref().and_then(|header| header.get(column));
        let names = [table.name_of(column), format!("#{}", column + 1)];
        let is_ignored = names
            .iter()
            .map(String::as_str)
            .chain(heading.map(|cell| &*cell.text))
            .any(|name| table.settings.ignores(name));
        match doubt {
            _ if self.has_unread_cells.get(column) != Some(&true) => ColumnFate::Read,
            _ if table.is_named_by_a_rule(column) => ColumnFate::Attribute,
            _ if columns.harmless.contains(&column) => ColumnFate::Harmless,
            _ if is_ignored => ColumnFate::Ignored,
            Some(&(role, _)) => ColumnFate::Doubtful(role),
            None => ColumnFate::Unread,
        }
    }

    fn columns_with(&self, table: &Table, is_wanted: impl Fn(ColumnFate) -> bool) -> Vec<usize> {
        (0..self.has_unread_cells.len())
            .filter(|&column| {
                self.has_unread_cells[column] && is_wanted(self.fate_of(column, table))
            })
            .collect()
    }

    /// All the warnings and notes. `to_agree_on` has the folded headings that could be matched.
    pub fn into_remarks(mut self, table: &Table, to_agree_on: &[String]) -> Remarks {
        let at_its_heading = |column: usize, fault: Fault| table.at_heading(Some(column), fault);
        for column in self.columns_with(table, |fate| matches!(fate, ColumnFate::Doubtful(_))) {
            let (name, ColumnFate::Doubtful(role)) =
                (table.name_of(column), self.fate_of(column, table))
            else {
                continue;
            };
            let fault = Fault::ambiguous(format!(
                "{} is not read, but it may be the {role}",
                quoted(&name)
            ));
            let (to_read, to_ignore) = (role.setting(&name), to_ignore(&name));
            let condition = condition(role);
            let help = advice!(
                "{condition}, say so with `{to_read}`, and if not, with `{to_ignore}`",
                to_read,
                to_ignore
            );
            self.remarks.warn(
                format!("doubt on column {column}"),
                at_its_heading(column, fault.help(help)),
            );
        }
        let unread = self.columns_with(table, |fate| fate == ColumnFate::Unread);
        let names: Vec<String> = unread.iter().map(|&column| table.name_of(column)).collect();
        let (cause, name, ignored) = match &names[..] {
            [] => return self.remarks,
            [name] => (format!("the column {} is not read", quoted(name)), &**name, &**name),
            _ => (format!("the columns {} are not read", all_of(&names)), "HEADING", "*"),
        };
        let to_read =
            flag_or_call(format!("--column ROLE={}", as_a_shell_word(name)), "Reader::column");
        let shared = names.iter().find(|name| to_agree_on.contains(&folded(name)));
        let remedy = match shared.map(|name| to_match(name)) {
            Some(to_match) => {
                advice!("to buy only listings that agree, give `{to_match}`", to_match)
            }
            None => advice!("read one with `{to_read}`", to_read),
        };
        let to_ignore = to_ignore(ignored);
        let help = advice!("{remedy}, or silence this with `{to_ignore}`", remedy, to_ignore);
        self.remarks.note("unread", at_its_heading(unread[0], Fault::new(cause).help(help)));
        self.remarks
    }

    /// One line with the table's columns and rows.
    pub fn summary(&self, table: &Table) -> String {
        let columns = &table.columns;
        let names = |columns: &[usize]| {
            all_of(&Vec::from_iter(columns.iter().map(|&column| table.name_of(column))))
        };
        let products = if columns.products.is_empty() {
            "in any other column".into()
        } else {
            names(&columns.products)
        };
        let mut parts = vec![
            format!("product {products}"),
            format!("{} {}", table.kind.number(), names(&[columns.number])),
        ];
        parts.retain(|_| table.shape() != Shape::Terms);
        parts.extend(
            columns.others.iter().map(|&(role, column)| format!("{role} {}", names(&[column]))),
        );
        parts.extend(
            columns.matched.iter().flatten().map(|&column| format!("match {}", names(&[column]))),
        );
        parts.extend(columns.currency.map(|column| format!("currency {}", names(&[column]))));
        if let Some(layout) =
            table.layout.as_ref().filter(|it| it.spread_headings().next().is_some())
        {
            let headings = listed(layout.spread_headings(), MOST_HEADINGS_LISTED);
            parts.push(format!("a column for each of {headings}"));
        }
        let named = self.columns_with(table, |fate| fate == ColumnFate::Attribute);
        parts.extend((!named.is_empty()).then(|| format!("for rules {}", names(&named))));
        let unread = self
            .columns_with(table, |fate| !matches!(fate, ColumnFate::Read | ColumnFate::Attribute));
        parts.extend((!unread.is_empty()).then(|| format!("not read {}", names(&unread))));
        let left_out = self.rows_left_out.iter().filter(|(_, rows)| **rows > 0);
        let left_out: String =
            left_out.map(|(why, rows)| format!(", {rows} left out as a {}", why.noun())).collect();
        let platform =
            columns.platform.map(|platform| format!("{}: ", platform.name)).unwrap_or_default();
        format!(
            "{}: {platform}{}; {} read{left_out}",
            printable(&table.name),
            parts.join("; "),
            counted(self.rows_read, "row")
        )
    }
}

/// Whether a ragged row could have lost or gained a delimiter and still be read.
fn may_have_shifted(row: &Row, table: &Table) -> bool {
    let (number, width) = (table.columns.number, table.width().unwrap_or(row.width));
    if row.width > width {
        return number + 1 < width;
    }
    // One digit, next to a name at the start of the row, has taken in no other cell.
    let is_one_digit = row.get(number).is_some_and(|cell| cell.text.len() == 1);
    let is_beside_a_name =
        number == 1 && table.columns.products == [0] && !row.cells[0].is_number();
    !(is_one_digit && is_beside_a_name)
}

fn set(flags: &mut Vec<bool>, at: usize) {
    flags.resize(flags.len().max(at + 1), false);
    flags[at] = true;
}

fn all_of(names: &[String]) -> String {
    listed(names.iter().map(String::as_str), MOST_HEADINGS_LISTED)
}
