//! A table of listings: a seller, a product and a price on each row, with any of their terms.

mod doubts;
mod joined;
pub(super) mod near_misses;
mod newcomers;
mod products;
mod weights;
mod words;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::doubts::Doubts;
use self::joined::Joined;
use self::newcomers::{Mention, Newcomers};
use self::products::FirstName;
use super::account::{Account, RowFate};
use super::body::{Amount, Table, lack_of_a_value};
use super::currency::Currencies;
use super::layout::Shape;
use super::looks::is_a_totals_label;
use super::no_data::LeftOut;
use super::numbers::is_rounded_code;
use super::origins::Origins;
use super::product::rounded_code;
use super::role::Column;
use super::rows::{Cell, LongCell, Row};
use super::settings::to_ignore;
use crate::advice::advice;
use crate::error::Fault;
use crate::remarks::Remarks;
use crate::shop::attributes::Owner;
use crate::shop::names::folded;
use crate::shop::{CheckedListing, Measure, SellerTerm, Shop, Step};
use crate::text::quoted;

const TERMS: [(Column, SellerTerm); 3] = [
    (Column::Shipping, SellerTerm::Shipping),
    (Column::FreeFrom, SellerTerm::FreeFrom),
    (Column::MinOrder, SellerTerm::MinOrder),
];

const STEPS: [(Column, Measure); 3] = [
    (Column::FromGoods, Measure::Goods),
    (Column::FromItems, Measure::Items),
    (Column::FromWeight, Measure::Weight),
];

/// What the earlier tables have had.
#[derive(Default)]
pub(super) struct SoFar {
    /// The folded names of the sellers that a file or a sheet has named.
    sellers_by_place: FxHashSet<String>,
    /// By product: its first name beside its code, and its first common code.
    other_names: FxHashMap<usize, FirstName>,
    common_codes: FxHashMap<usize, String>,
    doubts: Doubts,
}

/// Adds the table's sellers and listings to the shop. A row that can't be read is an error, since
/// it may have been the cheapest.
pub(super) fn add(
    table: &Table,
    shop: &mut Shop,
    currencies: &mut Currencies,
    so_far: &mut SoFar,
    account: &mut Account,
) -> Result<Newcomers, Fault> {
    if let Some(name) = table.layout.as_ref().and_then(|layout| layout.seller)
        && !so_far.sellers_by_place.insert(folded(name))
    {
        let cause =
            format!("an earlier table is named {} too, so both are one seller's", quoted(name));
        let fault = Fault::ambiguous(cause).help("if they are two sellers, rename one");
        account.remarks.warn("same name", table.at_heading(None, fault));
    }
    let (own_names, newcomers) = Default::default();
    let origins = Origins::new(table);
    Arc::make_mut(&mut shop.attributes).add_headings(Owner::Listing, &origins.file);
    let attributes =
        (0..origins.file.columns.len()).filter(|&at| table.is_named_by_a_rule(at)).collect();
    let mut reader =
        RowReader { table, shop, currencies, so_far, own_names, newcomers, origins, attributes };
    // No listing has a note that is as wide as a row, unless stray quotes have joined rows.
    let is_lost = |cell: &LongCell| cell.is_as_wide_as_a_row;
    account.read_rows(table, &|_| false, is_lost, |row, remarks| reader.add(row, remarks))?;
    Ok(reader.newcomers)
}

struct RowReader<'a> {
    table: &'a Table<'a>,
    shop: &'a mut Shop,
    currencies: &'a mut Currencies,
    so_far: &'a mut SoFar,
    /// By product and column, what its first seller has called it in this table.
    own_names: FxHashMap<(usize, usize), String>,
    newcomers: Newcomers,
    origins: Origins<'a>,
    /// The columns that rules name.
    attributes: Vec<usize>,
}

impl RowReader<'_> {
    fn add(&mut self, row: &Row, remarks: &mut Remarks) -> Result<RowFate, Fault> {
        let table = self.table;
        let cell = |role: Column| table.columns.of(role).and_then(|column| row.get(column));
        let (name, price) = (cell(Column::Seller), row.get(table.columns.number));
        let has_a_product = table.product_cells(row).next().is_some();
        let is_a_step = STEPS.iter().any(|&(role, _)| cell(role).is_some());
        let has_a_term = is_a_step
            || TERMS.iter().any(|&(role, _)| cell(role).is_some())
            || self
                .attributes
                .iter()
                .any(|&at| Some(at) != table.columns.of(Column::Seller) && row.get(at).is_some());
        let has_only_terms =
            name.is_some() && price.is_none() && (has_a_term || table.shape() == Shape::Terms);
        let is_incomplete = name.is_none() || (!has_a_product && !has_only_terms);
        if is_incomplete && row.damage.is_none() && row.cells.iter().any(is_a_totals_label) {
            return Ok(RowFate::LeftOut(LeftOut::Total));
        }
        table.check(row, &|_| false)?;
        if name.is_none() && matches!(table.shape(), Shape::Grid(_)) {
            return Ok(RowFate::LeftOut(LeftOut::NotForSale));
        }
        if let (Shape::Grid(role), Some(name), true) = (table.shape(), name, has_a_product)
            && let Some(value) = cell(role).filter(|_| table.shape().is_joined())
        {
            let value =
                if role == Column::Stock { self.stock(value)? } else { Some(table.count(value)?) };
            self.newcomers.joined.push(Joined::new(table, row, name, role, value));
            return Ok(RowFate::Read);
        }
        let seller =
            self.seller(name.ok_or_else(|| row.fault("this row names no seller"))?, remarks)?;
        if is_a_step {
            self.add_step(row, seller)?;
        }
        // A step's shipping is its own.
        for (role, term) in
            TERMS.into_iter().filter(|&(role, _)| !is_a_step || role != Column::Shipping)
        {
            self.add_term(row, seller, (role, term), remarks)?;
        }
        match (has_a_product, has_only_terms) {
            (true, _) => {}
            (false, true) => {
                let row = self.origins.of(row);
                Arc::make_mut(&mut self.shop.attributes).add_row(Owner::Seller, seller, row);
                return Ok(RowFate::Read);
            }
            (false, false) => return Err(row.fault("this row has no product")),
        }

        let stock = cell(Column::Stock).map(|cell| self.stock(cell)).transpose()?.flatten();
        let is_sold_out =
            stock == Some(0) || price.is_some_and(|cell| words::is_no_stock(&cell.text));
        if is_sold_out && !price.is_some_and(Cell::is_number) {
            self.product(row, seller, remarks)?;
            return Ok(RowFate::LeftOut(LeftOut::NotForSale));
        }
        if !price.is_some_and(|cell| {
            cell.text.contains(char::is_numeric) && lack_of_a_value(cell).is_none()
        }) {
            return self.leave_out(row, seller, remarks);
        }
        let count = |role| cell(role).map(|cell| table.count(cell)).transpose();
        let (min, multiple) =
            (count(Column::Min)?.unwrap_or(0), count(Column::Multiple)?.unwrap_or(1));
        let weight =
            self.newcomers.weights.read(table, row, seller, self.shop.sellers.listings.len());
        let (price, product) =
            (self.amount(row, table.columns.number)?.value, self.product(row, seller, remarks)?);
        if self.shop.sellers.listings_of(product).is_empty() {
            self.newcomers.products.push(Mention { index: product, span: row.span.clone() });
        }
        let listing = CheckedListing {
            stock,
            min,
            multiple,
            weight,
            ..CheckedListing::new(seller, product, price)
        };
        let (lot, origin) = (cell(Column::Lot).map(Cell::as_code), self.origins.of(row));
        // The price breaks of one row share its stock.
        let place = (table.shape() == Shape::Breaks).then(|| origin.place()).flatten();
        let added = self.shop.push_listing(listing, lot.or(place.as_deref()), Some(origin));
        added.map_err(|fault| fault.at(row.span.clone()))?;
        self.so_far.doubts.on_the_last_listing(self.shop, table, row, remarks);
        Ok(RowFate::Read)
    }

    /// A row without a price is an error only for a basket with its product.
    fn leave_out(
        &mut self,
        row: &Row,
        seller: usize,
        remarks: &mut Remarks,
    ) -> Result<RowFate, Fault> {
        let (table, number) = (self.table, self.table.columns.number);
        let cause = match (row.cells.get(number).and_then(lack_of_a_value), row.get(number)) {
            (Some(fault), _) => fault,
            (None, Some(cell)) => {
                let fault = Fault::syntax(format!(
                    "expected a price as a number, found {}",
                    quoted(&cell.text)
                ));
                let heading = table.columns.of(Column::Seller).map(|at| &*row.cells[at].text);
                match heading.filter(|_| matches!(table.shape(), Shape::Grid(_))).map(to_ignore) {
                    Some(setting) => cell
                        .blame(fault)
                        .help(advice!("if this column is no seller, give `{setting}`", setting)),
                    None => cell.blame(fault),
                }
            }
            (None, None) => row.fault("this row has no price"),
        };
        let (product, place) = (self.product(row, seller, remarks)?, self.origins.of(row).place());
        self.shop.leave_unlisted(product, &place.unwrap_or_default(), &cause);
        let message =
            format!("{}, which is an error only for a basket with this product", cause.message);
        remarks.note("no price", Fault { message, ..cause });
        Ok(RowFate::LeftOut(LeftOut::NotForSale))
    }

    fn seller(&mut self, name: &Cell, remarks: &mut Remarks) -> Result<usize, Fault> {
        if is_rounded_code(&name.text) {
            return Err(rounded_code(name));
        }
        let known_sellers = self.shop.sellers.terms.len();
        let seller = self.shop.seller_named(name.as_code()).map_err(|fault| name.blame(fault))?;
        if seller == known_sellers {
            self.so_far.doubts.on_a_new_seller(self.shop, seller, name, remarks);
            self.newcomers.sellers.push(Mention { index: seller, span: name.span.clone() });
            if name.text.strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_alphabetic))
            {
                let fault = Fault::ambiguous(format!(
                    "{} is read as a seller, and not as a comment",
                    quoted(&name.text)
                ));
                remarks.note(
                    "no comment",
                    name.blame(fault).help("a comment starts with `#` and a space"),
                );
            }
        }
        Ok(seller)
    }

    fn add_step(&mut self, row: &Row, seller: usize) -> Result<(), Fault> {
        let table = self.table;
        let filled = |role| table.columns.of(role).filter(|&column| row.get(column).is_some());
        if table.product_cells(row).next().is_some() || row.get(table.columns.number).is_some() {
            let fault = row.fault("this row is both a listing and a step of shipping");
            return Err(fault
                .help("give the step a row of its own; a price break has its count under `min`"));
        }
        let sizes = STEPS.into_iter().filter_map(|(role, measure)| Some((measure, filled(role)?)));
        let (&[(measure, column)], Some(shipping)) =
            (&Vec::from_iter(sizes)[..], filled(Column::Shipping))
        else {
            return Err(row.fault(Step::NEEDS));
        };
        let from = match measure {
            Measure::Goods => self.amount(row, column)?.value,
            Measure::Items | Measure::Weight => table.count(&row.cells[column])?,
        };
        let shipping = self.shipping(row, shipping)?.value;
        if self.shop.sellers.terms[seller].steps.is_empty() {
            self.newcomers.steps.push(Mention { index: seller, span: row.span.clone() });
        }
        self.shop
            .add_step(seller, Step { measure, from, shipping })
            .map_err(|fault| fault.at(row.span.clone()))
    }

    fn add_term(
        &mut self,
        row: &Row,
        seller: usize,
        (role, term): (Column, SellerTerm),
        remarks: &mut Remarks,
    ) -> Result<(), Fault> {
        let Some(column) = self.table.columns.of(role) else { return Ok(()) };
        let Some(cell) = row.get(column) else { return Ok(()) };
        let amount = match term {
            SellerTerm::Shipping => self.shipping(row, column)?,
            SellerTerm::FreeFrom | SellerTerm::MinOrder => self.amount(row, column)?,
        };
        self.shop.set_seller_term(seller, term, amount.value).map_err(|fault| cell.blame(fault))?;
        let terms = &self.shop.sellers.terms[seller];
        if terms.free_from() == Some(0) && terms.shipping() > 0 {
            let warning = row.fault("shipping is free from 0, so this seller never charges it");
            remarks.warn(
                "always free",
                warning.help("leave the cell empty if shipping is never free"),
            );
        }
        let looks_like_a_count =
            amount.value > 0 && amount.currencies.is_empty() && !cell.text.contains(['.', ',']);
        if self.table.columns.money_or_count == Some(column) && looks_like_a_count {
            remarks.note("count", cell.blame(self.money_or_count(column)));
        }
        Ok(())
    }

    fn shipping(&mut self, row: &Row, column: usize) -> Result<Amount, Fault> {
        if words::is_no_shipping(&row.cells[column].text) {
            return Ok(Amount { value: 0, currencies: Vec::new() });
        }
        self.amount(row, column)
    }

    fn money_or_count(&self, column: usize) -> Fault {
        let heading = self.table.name_of(column);
        let [as_money, as_a_count] =
            [Column::MinOrder, Column::Min].map(|role| role.setting(&heading));
        Fault::ambiguous(format!(
            "{} is read as a sum of money, but it may count pieces",
            quoted(&heading)
        ))
        .help(advice!(
            "say which with `{as_money}` or `{as_a_count}`",
            as_money,
            as_a_count
        ))
    }

    /// `None` for any number.
    fn stock(&self, cell: &Cell) -> Result<Option<i64>, Fault> {
        match &*cell.text {
            text if words::is_no_stock(text) => Ok(Some(0)),
            text if words::is_any_stock(text) => Ok(None),
            text => self
                .table
                .count(&Cell { text: words::sure_stock(text).into(), ..cell.clone() })
                .map(Some),
        }
    }

    fn amount(&mut self, row: &Row, column: usize) -> Result<Amount, Fault> {
        let (cell, amount) =
            (&row.cells[column], self.table.amount(row, column, self.shop.decimals())?);
        for sign in &amount.currencies {
            self.currencies.check_against_the_shop(sign).map_err(|fault| cell.blame(fault))?;
            self.currencies
                .note(sign)
                .map_err(|fault| cell.blame(fault).help("give all amounts in one currency"))?;
        }
        Ok(amount)
    }
}
