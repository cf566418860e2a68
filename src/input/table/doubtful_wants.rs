//! Rows of wants that may not mean what they are read as.

use super::body::Table;
use super::product::Match;
use super::role::Column;
use super::rows::Row;
use crate::advice::advice;
use crate::error::Fault;
use crate::remarks::Remarks;
use crate::shop::Shop;
use crate::text::quoted;

/// Whether the row only heads a section of a bill of materials, as `Resistors` does. A note says so.
pub(super) fn is_a_section(row: &Row, table: &Table, shop: &Shop, remarks: &mut Remarks) -> bool {
    let Some(mpn) = table.columns.mpn.filter(|_| row.damage.is_none()) else { return false };
    let row = row.as_typed();
    let mut filled = row
        .cells
        .iter()
        .enumerate()
        .filter(|&(at, cell)| !cell.text.is_empty() && !table.is_added(at));
    let (Some((column, title)), None) = (filled.next(), filled.next()) else { return false };
    // A title stands in the first column, even if that is the MPN's.
    let is_a_title = column != mpn || (column == 0 && !table.is_added(table.columns.number));
    if !is_a_title || title.is_number() || shop.knows_products(title.as_code()) {
        return false;
    }
    let cause = format!("{} is left out as the title of a section", quoted(&title.text));
    remarks.note("section", title.blame(Fault::new(cause)));
    true
}

pub(super) fn note_doubts(
    found: &Match,
    row: &Row,
    table: &Table,
    shop: &Shop,
    remarks: &mut Remarks,
) {
    if let Some(doubt) = shop.doubt_on_a_unit(found.cell.as_code()) {
        remarks.note("unit", found.cell.blame(doubt));
    }
    let Some(doubt) = found.doubt() else { return };
    if table.header.is_none()
        && found.unmatched.is_some_and(|cell| cell.span.start < found.cell.span.start)
    {
        let warning = row.fault("this row's product is not its first name, and there is no header");
        remarks.warn("first name", warning.help("add a header, such as `code,product,quantity`"));
    } else {
        remarks.note("in part", doubt);
    }
}

/// Watches for products' codes that count 1, 2, 3 beside descriptions which don't bear them out.
#[derive(Default)]
pub(super) struct LineNumbers {
    rows: usize,
    is_ruled_out: bool,
    doubt: Option<Fault>,
}

impl LineNumbers {
    pub fn look_at(&mut self, row: &Row, found: Option<&Match>, table: &Table, shop: &Shop) {
        self.rows += 1;
        let first = table.product_cells(row).next();
        self.is_ruled_out |= first.is_none_or(|(_, cell)| cell.text.parse() != Ok(self.rows));
        let Some(found) = found.filter(|_| !self.is_ruled_out && self.doubt.is_none()) else {
            return;
        };
        let mut descriptions =
            table.columns.descriptions.iter().filter_map(|&at| Some((at, row.get(at)?)));
        let Some((column, description)) =
            descriptions.find(|(_, cell)| !shop.answers_to(found.product, &cell.text))
        else {
            return;
        };
        let [code, description] = [found.cell, description].map(|cell| quoted(&cell.text));
        let cause = format!(
            "{code} is read as the code of {description}, but it may be the number of the line"
        );
        let setting = Column::Product.setting(&table.name_of(column));
        let help = advice!("to go by the description, give `{setting}`", setting);
        self.doubt = Some(found.cell.blame(Fault::ambiguous(cause)).help(help));
    }

    pub fn doubt(self) -> Option<Fault> {
        self.doubt.filter(|_| !self.is_ruled_out)
    }
}
