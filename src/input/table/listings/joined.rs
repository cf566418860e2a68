//! A grid whose cells are no prices. Each joins the listings of its seller and product.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::error::Fault;
use crate::input::table::body::Table;
use crate::input::table::role::Column;
use crate::input::table::rows::{Cell, Row};
use crate::remarks::Remarks;
use crate::shop::{CheckedListing, Shop};
use crate::text::quoted;

/// One of its cells.
pub(super) struct Joined {
    seller: String,
    product: String,
    role: Column,
    /// `None` for a stock of any number.
    value: Option<i64>,
    span: Range<usize>,
}

impl Joined {
    pub fn new(table: &Table, row: &Row, seller: &Cell, role: Column, value: Option<i64>) -> Self {
        let product = table.product_cells(row).next().map_or("", |(_, cell)| cell.as_code());
        let span = table.columns.of(role).map_or(&row.span, |column| &row.cells[column].span);
        Self {
            seller: seller.as_code().into(),
            product: product.into(),
            role,
            value,
            span: span.clone(),
        }
    }

    /// Fails if the listing has another value already.
    fn given_to(&self, mut listing: CheckedListing) -> Result<CheckedListing, Fault> {
        let Some(value) = self.value else { return Ok(listing) };
        let before = match self.role {
            Column::Stock => listing.stock.replace(value),
            Column::Weight => listing.weight.replace(value),
            Column::Multiple => {
                Some(std::mem::replace(&mut listing.multiple, value)).filter(|&it| it != 1)
            }
            // A price break has its own minimum too.
            _ => return Ok(CheckedListing { min: listing.min.max(value), ..listing }),
        };
        let Some(before) = before.filter(|&before| before != value) else { return Ok(listing) };
        let (role, [product, seller]) =
            (self.role, [&self.product, &self.seller].map(|it| quoted(it)));
        Err(Fault::new(format!(
            "the {role} of {product} at {seller} is {value} here, and {before} before"
        )))
    }
}

pub(super) fn join(
    cells: Vec<Joined>,
    table: &Table,
    shop: &mut Shop,
    remarks: &mut Remarks,
) -> Result<(), Fault> {
    let mut listings: FxHashMap<(usize, usize), Vec<usize>> = FxHashMap::default();
    for (at, listing) in shop.sellers.listings.iter().enumerate().take_while(|_| !cells.is_empty())
    {
        listings.entry((listing.seller, listing.product)).or_default().push(at);
    }
    for cell in cells {
        let blame = |fault: Fault| fault.at(cell.span.clone());
        let products = shop.products_named(&cell.product).map_err(blame)?;
        let Some(seller) = shop.sellers.names.same(&cell.seller).filter(|_| !products.is_empty())
        else {
            let name = if products.is_empty() { &cell.product } else { &cell.seller };
            let cause =
                format!("no listing has {}, so this {} is not used", quoted(name), cell.role);
            // A product that nobody has may well stand in both grids.
            if cell.value != Some(0) || !products.is_empty() {
                remarks.warn(
                    "not joined",
                    blame(Fault::unknown(cause).help("spell it as the listings do")),
                );
            }
            continue;
        };
        for product in products {
            let own = listings.get(&(seller, product)).map_or(&[][..], Vec::as_slice);
            let lot = (cell.role == Column::Stock && own.len() > 1).then_some(&*table.name);
            for &at in own {
                let listing = cell.given_to(shop.sellers.listings[at]).map_err(blame)?;
                shop.replace_listing(at, listing, lot).map_err(blame)?;
            }
        }
    }
    Ok(())
}
