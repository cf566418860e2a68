//! The order sheet: the rows to buy, as CSV.

use std::collections::HashMap;
use std::io::{self, BufWriter, Write};

use super::csv::as_cell;
use crate::pricing::Outcome;
use crate::shop::{Parcel, ParcelItem, Plan};

/// One thing to order.
struct Order {
    cells: Vec<Cell>,
    count: u64,
}

struct Cell {
    heading: String,
    text: String,
}

fn cell(heading: &str, text: &str) -> Cell {
    Cell { heading: heading.into(), text: text.into() }
}

impl Outcome {
    /// Writes what to order as CSV: each chosen listing's row with all its columns and a count,
    /// grouped by seller, and each seller's offers and discounts. The shop's own offers and singles
    /// follow. Without a plan it writes nothing.
    pub fn write_order_sheet(&self, out: impl Write) -> io::Result<()> {
        let Some(plan) = &self.plan else { return Ok(()) };
        let rows = self.rows_to_order(plan);
        let mut columns = Columns::default();
        let positions: Vec<Vec<usize>> = rows.iter().map(|row| columns.place(&row.cells)).collect();

        let mut out = BufWriter::new(out);
        let headings = columns.headings.iter().map(String::as_str);
        write_line(&mut out, headings.chain([&*columns.heading_of_the_count()]))?;
        for (row, positions) in rows.iter().zip(positions) {
            let mut texts = vec![""; columns.headings.len()];
            row.cells.iter().zip(positions).for_each(|(cell, at)| texts[at] = &cell.text);
            write_line(&mut out, texts.into_iter().chain([&*row.count.to_string()]))?;
        }
        out.flush()
    }

    fn rows_to_order(&self, plan: &Plan) -> Vec<Order> {
        let parcels = plan.parcels.iter().flat_map(|parcel| self.parcel_rows(parcel));
        let offers = plan
            .offers
            .iter()
            .map(|used| Order { cells: vec![cell("offer", &used.offer)], count: used.times });
        let singles = plan.singles.iter().map(|single| {
            let price = self.amount(single.paid / single.count as i64);
            let cells = vec![cell("product", &single.product), cell("price", &price)];
            Order { cells, count: single.count }
        });
        parcels.chain(offers).chain(singles).collect()
    }

    fn parcel_rows(&self, parcel: &Parcel) -> Vec<Order> {
        let mut rows =
            Vec::from_iter(parcel.items.iter().map(|item| self.listing_row(parcel, item)));
        let own = parcel.items.iter().flat_map(|item| &item.cells).find(|own| own.names_the_seller);
        let seller = || cell(own.map_or("seller", |own| &own.heading), &parcel.seller);
        for used in &parcel.offers {
            let price = cell("price", &self.amount(used.paid / used.times as i64));
            rows.push(Order {
                cells: vec![seller(), cell("offer", &used.offer), price],
                count: used.times,
            });
        }
        for taken in &parcel.discounts {
            rows.push(Order { cells: vec![seller(), cell("discount", &taken.discount)], count: 1 });
        }
        rows
    }

    fn listing_row(&self, parcel: &Parcel, item: &ParcelItem) -> Order {
        let mut cells: Vec<Cell> =
            item.cells.iter().map(|own| cell(&own.heading, &own.text)).collect();
        if cells.is_empty() {
            cells = vec![cell("product", &item.product), cell("price", &self.amount(item.price))];
        }
        // A shop file names the seller above its listings, and a table may in its file's name.
        if !item.cells.iter().any(|own| own.names_the_seller) {
            cells.insert(0, cell("seller", &parcel.seller));
        }
        Order { cells, count: item.count }
    }
}

/// The columns of all rows. Rows from different files share those with the same heading.
#[derive(Default)]
struct Columns {
    headings: Vec<String>,
    /// By heading in lower case. A file may repeat one.
    positions: HashMap<String, Vec<usize>>,
}

impl Columns {
    /// Each cell's column, which is added if it is new.
    fn place(&mut self, cells: &[Cell]) -> Vec<usize> {
        let mut repeats: HashMap<String, usize> = HashMap::new();
        let place = |cell: &Cell| {
            let key = cell.heading.to_lowercase();
            let repeat = repeats.entry(key.clone()).or_default();
            let positions = self.positions.entry(key).or_default();
            if *repeat == positions.len() {
                positions.push(self.headings.len());
                self.headings.push(cell.heading.clone());
            }
            *repeat += 1;
            positions[*repeat - 1]
        };
        cells.iter().map(place).collect()
    }

    fn heading_of_the_count(&self) -> String {
        let mut heading = String::from("count");
        while self.positions.contains_key(&heading) {
            heading += " to buy";
        }
        heading
    }
}

fn write_line<'a>(out: &mut impl Write, texts: impl Iterator<Item = &'a str>) -> io::Result<()> {
    writeln!(out, "{}", texts.map(as_cell).collect::<Vec<_>>().join(","))
}
