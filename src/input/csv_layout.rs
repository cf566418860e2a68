//! Where a CSV basket's data starts, and which columns hold the product and the quantity.

use unicode_normalization::UnicodeNormalization;

use super::basket_csv::{Cell, Row};
use crate::error::Fault;
use crate::shop::Shop;
use crate::text::quoted;

const PRODUCT_HEADINGS: &str = "product products productname productcode productid item items \
    itemname itemcode itemid name article sku code barcode description title produkt artikel \
    bezeichnung produit producto articulo prodotto produto";
const QUANTITY_HEADINGS: &str = "quantity quantities qty qnty count itemcount orderquantity \
    quantityordered pieces pcs menge anzahl stuck quantite qte cantidad quantita quantidade aantal";
/// These can also head money or row numbers, so they count only where no clearer heading does.
const VAGUE_QUANTITY_HEADINGS: &str = "amount units number num no n";
const MONEY_HEADINGS: &str = "price unitprice cost total value preis prix precio";

pub(super) struct Layout {
    pub first_row: usize,
    pub product: usize,
    pub quantity: usize,
    /// The number of columns, if a header says it.
    pub width: Option<usize>,
    /// A row of words above the data, none of them a known heading.
    pub unknown_header: Option<usize>,
}

/// The columns of `row` with one of the `headings`, whatever their case, accents or unit.
fn headed(row: &Row, headings: &str) -> Vec<usize> {
    let is_heading = |cell: &Cell| {
        let word = cell.text.split('(').next().unwrap_or_default().nfkd();
        let word: String = word.filter(|c| c.is_alphanumeric()).collect();
        headings.split(' ').any(|heading| heading.eq_ignore_ascii_case(&word))
    };
    (0..row.cells.len()).filter(|&column| is_heading(&row.cells[column])).collect()
}

fn quantity_columns(row: &Row) -> Vec<usize> {
    let clear = headed(row, QUANTITY_HEADINGS);
    if clear.is_empty() { headed(row, VAGUE_QUANTITY_HEADINGS) } else { clear }
}

fn is_number(cell: &Cell) -> bool {
    cell.text.contains(|c: char| c.is_ascii_digit()) && !cell.text.contains(char::is_alphabetic)
}

pub(super) fn is_header(row: &Row) -> bool {
    !row.cells.iter().any(is_number)
        && !quantity_columns(row).is_empty()
        && !headed(row, PRODUCT_HEADINGS).is_empty()
}

impl Layout {
    pub fn find(rows: &[Row], shop: &Shop) -> Result<Self, Fault> {
        let has_quantity = |row: &Row| row.cells.len() > 1 && row.cells.iter().any(is_number);
        let first_product =
            rows.iter().position(|row| row.names_a_product(shop) && !is_header(row));
        let above_data = &rows[..first_product.unwrap_or(rows.len())];
        let is_half_header = |row: &Row| {
            row.cells.len() > 1 && !has_quantity(row) && !quantity_columns(row).is_empty()
        };
        let header = above_data.iter().position(is_header);
        if let Some(at) = header.or_else(|| above_data.iter().rposition(is_half_header)) {
            return Self::under_header(&rows[at], at + 1, &rows[at + 1..], shop);
        }
        let Some(first_row) = above_data.iter().position(has_quantity).or(first_product) else {
            let fault =
                Fault::new("expected a CSV basket, with a product and a quantity on each row");
            return Err(fault.at(rows.first().map_or(0..0, |row| row.span.clone())));
        };
        let above = first_row
            .checked_sub(1)
            .filter(|&at| rows[at].cells.iter().filter(|cell| !cell.text.is_empty()).count() > 1);
        if let Some(row) = above.map(|at| &rows[at])
            && !(headed(row, PRODUCT_HEADINGS).is_empty() && headed(row, MONEY_HEADINGS).is_empty())
        {
            let fault = row.fault("this header has no quantity column");
            return Err(fault.help("head it `quantity`, `qty` or `count`"));
        }
        let data = &rows[first_row..];
        let columns = 0..data.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let product = product_column(columns.clone().collect(), data, shop, &data[0])?;
        let holds_numbers = |&column: &usize| {
            column != product && data.iter().any(|row| row.get(column).is_some_and(is_number))
        };
        let quantity = match columns.filter(holds_numbers).collect::<Vec<_>>()[..] {
            [only] => only,
            [] => return Err(data[0].fault("expected a quantity beside the product, as a number")),
            [first, second, ..] => {
                let (first, second) = (first + 1, second + 1);
                let cause = format!("ambiguous: the quantity could be column {first} or {second}");
                return Err(data[0].fault(cause).help("add a header: `product`, `quantity`"));
            }
        };
        Ok(Self { first_row, product, quantity, width: None, unknown_header: above })
    }

    fn under_header(
        header: &Row,
        first_row: usize,
        data: &[Row],
        shop: &Shop,
    ) -> Result<Self, Fault> {
        let quantity = match quantity_columns(header)[..] {
            [only] => only,
            ref several => {
                let names: Vec<_> =
                    several.iter().map(|&at| quoted(&header.cells[at].text)).collect();
                let cause = format!("ambiguous: the quantity could be {}", names.join(" or "));
                return Err(header.fault(cause).help("rename or remove one of these columns"));
            }
        };
        let mut candidates = headed(header, PRODUCT_HEADINGS);
        if candidates.is_empty() {
            candidates = (0..header.cells.len()).filter(|&column| column != quantity).collect();
        }
        let product = product_column(candidates, data, shop, header)?;
        let width = Some(header.cells.len());
        Ok(Self { first_row, product, quantity, width, unknown_header: None })
    }
}

/// The candidate that names the most products. Two that name different ones are ambiguous.
fn product_column(
    candidates: Vec<usize>,
    data: &[Row],
    shop: &Shop,
    blamed: &Row,
) -> Result<usize, Fault> {
    let cells = |column: usize| data.iter().filter_map(move |row| row.get(column));
    let known = |column| cells(column).filter(|cell| shop.product_names.knows(&cell.text)).count();
    let words = |column| cells(column).filter(|cell| !is_number(cell)).count();
    let scored: Vec<_> = candidates.iter().map(|&at| (known(at), words(at), at)).collect();
    let Some(&(most, _, best)) = scored.iter().rev().max_by_key(|score| (score.0, score.1)) else {
        return Err(blamed.fault("there is no product column"));
    };
    let products = |column| cells(column).map(|cell| shop.product_names.matches(&cell.text));
    let is_rival = |score: &&(usize, usize, usize)| {
        most > 0 && score.0 == most && !products(score.2).eq(products(best))
    };
    match scored.iter().find(is_rival) {
        Some(rival) => {
            let (first, second) = (best.min(rival.2) + 1, best.max(rival.2) + 1);
            let cause = format!("ambiguous: the product could be column {first} or {second}");
            Err(blamed.fault(cause).help("head just one column `product`, and one `quantity`"))
        }
        None => Ok(best),
    }
}
