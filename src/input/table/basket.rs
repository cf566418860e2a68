//! A basket as a table of products and quantities.

use super::exports::is_default_option;
use super::layout::{Knows, Table};
use super::numbers::{Number, is_rounded_code, looks_like_a_number};
use super::rows::{Cell, IsLost, LongCell, Row};
use super::{Column, Report, Settings};
use crate::advice::flag_or_call;
use crate::error::Fault;
use crate::shop::{Basket, Shop};
use crate::text::quoted;

pub(in crate::input) fn read(
    table: &Table,
    shop: &Shop,
    settings: &Settings,
    report: &mut Report,
) -> Result<Basket, Fault> {
    let knows = |name: &str| shop.knows_product(name);
    let mut basket = Basket::default();
    let mut first_ids = vec![None; table.columns.baskets.len()];
    for row in table.csv.rows(table.start, is_lost(shop)) {
        let sum = || Some(basket.size());
        if table.is_no_data(&row, &knows, settings)? || is_total(&row, table, shop, sum) {
            report.left_out += 1;
            continue;
        }
        add_row(&row, table, shop, &mut basket)?;
        table.note_row(&row, report);
        if table.header.is_none()
            && table.product_cells(&row).next().is_some_and(|it| !knows(it.1.as_code()))
            && short_product(&row, table, shop).is_none()
        {
            let warning =
                row.fault("this row's product is not its first name, and there is no header");
            report.warn_once(warning.help("add a header, such as `code,product,quantity`"));
        }
        for (&column, first_id) in table.columns.baskets.iter().zip(&mut first_ids) {
            if let Some(id) = row.get(column)
                && *first_id.get_or_insert_with(|| id.text.clone()) != id.text
            {
                let fault =
                    Fault::new("this file holds several baskets, and they are priced as one");
                report.warn_once(fault.at(id.span.clone()).help(format!(
                    "`{}` prices each on its own",
                    flag_or_call("shopilp batch", "Batch::run_file")
                )));
            }
        }
    }
    Ok(basket)
}

pub(super) fn is_lost(shop: &Shop) -> impl IsLost + Copy {
    |cell: &LongCell| holds_a_product_row(cell, &|name| shop.knows_product(name))
}

/// Whether the cell holds a product's name, and a number or a row's worth of cells with it.
fn holds_a_product_row(cell: &LongCell, knows: Knows) -> bool {
    let pieces =
        || cell.lines.iter().flatten().map(|piece| piece.replace("\"\"", "\"")).enumerate();
    let has_other_number =
        |name: usize| pieces().any(|(at, it)| at != name && looks_like_a_number(&it));
    let is_cut_into_cells = cell.lines.iter().any(|line| line.len() > 1);
    let mut names = pieces().filter(|(_, piece)| knows(piece.trim_matches('"')));
    is_cut_into_cells && names.any(|(at, _)| cell.is_as_wide_as_a_row || has_other_number(at))
}

/// Whether the row is a spreadsheet's total, which matches the `sum` above it or has no quantity.
pub(super) fn is_total(
    row: &Row,
    table: &Table,
    shop: &Shop,
    sum: impl Fn() -> Option<i64>,
) -> bool {
    const LABELS: [&str; 5] = ["total", "totals", "grand total", "sum", "summe"];
    let Some(label) = table.product_cells(row).map(|it| it.1).next().or(row.get(0)) else {
        return false;
    };
    let is_sum = |cell: &Cell| quantity(cell, table).ok().zip(sum()).is_some_and(|it| it.0 == it.1);
    LABELS.iter().any(|word| word.eq_ignore_ascii_case(label.text.trim_end_matches(':')))
        && row.get(table.columns.number).is_none_or(is_sum)
        && row.damage.is_none()
        && !row.cells.iter().any(|cell| !cell.is_number() && shop.knows_product(&cell.text))
}

pub(super) fn quantity(cell: &Cell, table: &Table) -> Result<i64, Fault> {
    if table.columns.may_be_money && cell.text.contains(['.', ',']) {
        let fault = Fault::new(format!("{} looks like money, and no quantity", quoted(&cell.text)));
        return Err(fault.help(Column::Quantity.advice(None)));
    }
    Number::in_cell(cell, table.mark).quantity()
}

pub(super) fn add_row(
    row: &Row,
    table: &Table,
    shop: &Shop,
    basket: &mut Basket,
) -> Result<(), Fault> {
    table.check_shape(row, &|name| shop.knows_product(name))?;
    let count = |name: &Cell| {
        let cell = row.get(table.columns.number);
        let cell =
            cell.ok_or_else(|| row.fault(format!("{} has no quantity", quoted(&name.text))))?;
        Ok((quantity(cell, table).map_err(|fault| fault.at(cell.span.clone()))?, cell))
    };
    if let Some(name) = short_product(row, table, shop) {
        let added = basket.add_unknown(shop, name.as_code(), count(name)?.0);
        return added.map_err(|fault| fault.at(name.span.clone()));
    }
    let (product, name) = product(row, table, shop)?;
    let (count, cell) = count(name)?;
    let blamed = if shop.check_priced(product).is_ok() { cell } else { name };
    basket.add(shop, product, count).map_err(|fault| fault.at(blamed.span.clone()))
}

/// The row's product, if the shop has sellers and no cell of the row names anything that they list.
fn short_product<'r>(row: &'r Row, table: &Table<'r>, shop: &Shop) -> Option<&'r Cell<'r>> {
    let is_unknown = |(column, cell): (usize, &Cell)| {
        column == table.columns.number
            || (shop.may_be_short(cell.as_code()) && !is_rounded_code(&cell.text))
    };
    let is_plain = table.columns.options.is_empty();
    let first = table.product_cells(row).next().map(|(_, cell)| cell);
    first.filter(|_| is_plain && row.cells.iter().enumerate().all(is_unknown))
}

/// The one product that the row's cells name between them, and the first cell that names it.
pub(super) fn product<'r>(
    row: &'r Row,
    table: &Table<'r>,
    shop: &Shop,
) -> Result<(usize, &'r Cell<'r>), Fault> {
    let mut found: Option<(Vec<usize>, &Cell)> = None;
    for (column, cell) in table.product_cells(row) {
        let named =
            products_named(row, column, table, shop).map_err(|it| it.at(cell.span.clone()))?;
        match &mut found {
            _ if named.is_empty() => {}
            None => found = Some((named, cell)),
            Some((products, first)) => {
                products.retain(|product| named.contains(product));
                if products.is_empty() {
                    return Err(two_products(row, first, (column, cell), table));
                }
            }
        }
    }
    let (products, cell) = found.ok_or_else(|| unknown_product(row, table, shop))?;
    let product =
        shop.one_for_a_basket(&cell.text, &products).map_err(|it| it.at(cell.span.clone()))?;
    Ok((product, cell))
}

/// What one cell could mean. A title goes with the row's options.
fn products_named(
    row: &Row,
    column: usize,
    table: &Table,
    shop: &Shop,
) -> Result<Vec<usize>, Fault> {
    let cell = &row.cells[column];
    let options =
        if table.columns.title == Some(column) { table.options(row) } else { String::new() };
    if !options.is_empty() {
        let variant = shop.products_named(&format!("{} - {options}", cell.text))?;
        if !variant.is_empty() || !is_default_option(&options) {
            return Ok(variant);
        }
    }
    let named = shop.products_named(&cell.text)?;
    if named.is_empty() && cell.as_code() != cell.text {
        shop.products_named(cell.as_code())
    } else {
        Ok(named)
    }
}

fn two_products(row: &Row, first: &Cell, (column, second): (usize, &Cell), table: &Table) -> Fault {
    let (first, second) = (quoted(&first.text), quoted(&second.text));
    let help = match &table.header {
        Some(header) => format!(
            "name the right column, as with `{}`",
            Column::Product.setting(&header.cells[column].text)
        ),
        None => "add a header".into(),
    };
    let cause = format!("this row names two products: {first} and {second}");
    Fault::ambiguous(cause).at(row.span.clone()).help(help)
}

fn unknown_product(row: &Row, table: &Table, shop: &Shop) -> Fault {
    let cells: Vec<(usize, &Cell)> = table.product_cells(row).collect();
    let Some(&(first_column, first)) = cells.first() else {
        return row.fault("this row has no product");
    };
    if is_rounded_code(&first.text) {
        return rounded_code(first);
    }
    let mut name = first.as_code().to_owned();
    if table.columns.title == Some(first_column) && !table.options(row).is_empty() {
        name = format!("{name} - {}", table.options(row));
    }
    let mut fault = shop.unknown_product(&name).at(first.span.clone());
    fault.message.extend(cells[1..].iter().map(|(_, cell)| format!(", or {}", quoted(&cell.text))));
    let is_another_product = |&at: &usize| {
        at != table.columns.number
            && cells.iter().all(|it| it.0 != at)
            && shop.knows_product(&row.cells[at].text)
    };
    let elsewhere = (0..row.cells.len()).find(is_another_product);
    match elsewhere.and_then(|at| table.header.as_ref()?.get(at)) {
        Some(heading) => {
            let hint = fault.help.take().map(|hint| hint + "; ").unwrap_or_default();
            let setting = Column::Product.setting(&heading.text);
            fault.help(format!(
                "{hint}if the products are under {}, add `{setting}`",
                quoted(&heading.text)
            ))
        }
        None => fault,
    }
}

pub(super) fn rounded_code(cell: &Cell) -> Fault {
    let fault =
        Fault::new(format!("a spreadsheet has rounded a long number to {}", quoted(&cell.text)));
    fault.at(cell.span.clone()).help("export the table again, or open it with that column as text")
}
