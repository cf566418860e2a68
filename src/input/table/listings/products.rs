//! The product that a listing is of.

use super::RowReader;
use crate::advice::advice;
use crate::error::Fault;
use crate::input::table::numbers::is_rounded_code;
use crate::input::table::product::{self, rounded_code};
use crate::input::table::role::Column;
use crate::input::table::rows::{Cell, Row};
use crate::remarks::Remarks;
use crate::shop::names::{folded, nearly};
use crate::text::quoted;

/// What a product was first called beside its code.
pub(super) struct FirstName {
    seller: usize,
    name: String,
}

impl RowReader<'_> {
    /// The shop's own product, if the row names one. Otherwise the row's first product cell decides.
    pub(super) fn product(
        &mut self,
        row: &Row,
        seller: usize,
        remarks: &mut Remarks,
    ) -> Result<usize, Fault> {
        let cells: Vec<(usize, &Cell)> = self.table.product_cells(row).collect();
        let is_the_shops = |(_, cell): &(usize, &Cell)| {
            let named = self.shop.products_named(cell.as_code());
            named.is_ok_and(|products| products.iter().any(|&product| self.shop.sells(product)))
        };
        for (_, cell) in &cells {
            self.shop
                .doubt_on_a_unit(cell.as_code())
                .into_iter()
                .for_each(|it| remarks.note("unit", cell.blame(it)));
        }
        if cells.iter().any(is_the_shops) {
            return self.shops_product(row, &cells, remarks);
        }
        let ((first_column, first), others) = (cells[0], &cells[1..]);
        if is_rounded_code(first.as_code()) {
            return Err(rounded_code(first));
        }
        let is_common = |column: &usize| self.table.columns.common_codes.contains(column);
        let common =
            others.iter().find(|(column, _)| is_common(column)).map(|(_, cell)| cell.as_code());
        let common = common.filter(|&code| !is_rounded_code(code) && !is_common(&first_column));
        let product = self.labelled(first, common).map_err(|fault| first.blame(fault))?;
        for &(column, cell) in others {
            if !is_common(&first_column) && !is_common(&column) {
                self.compare_names(product, seller, [cells[0], (column, cell)], remarks)?;
            }
            self.shop.add_alias(cell.as_code(), product);
        }
        if cells.len() > 1 {
            let common = cells
                .iter()
                .filter(|(column, cell)| is_common(column) && !is_rounded_code(&cell.text));
            common.for_each(|(_, cell)| self.shop.share_name(cell.as_code()));
        }
        Ok(product)
    }

    /// The product with this label, which is added if it is new. Another `common` code than it has
    /// had so far shows another product.
    fn labelled(&mut self, label: &Cell, common: Option<&str>) -> Result<usize, Fault> {
        let label = label.as_code();
        let product = self.named_or_new(label)?;
        let Some(common) = common else { return Ok(product) };
        // Barcodes come with and without their leading zeros.
        if *self.so_far.common_codes.entry(product).or_insert_with(|| nearly(common))
            == nearly(common)
        {
            return Ok(product);
        }
        let other = self.named_or_new(&format!("{label} ({common})"))?;
        self.shop.add_alias(label, other);
        if self.table.has_names_first() {
            self.shop.share_name(label);
        }
        Ok(other)
    }

    fn named_or_new(&mut self, name: &str) -> Result<usize, Fault> {
        self.shop.product_names.same(name).map_or_else(|| self.shop.add_without_a_price(name), Ok)
    }

    /// Two sellers may describe one code differently, but one seller doesn't.
    fn compare_names(
        &mut self,
        product: usize,
        seller: usize,
        [(code_column, code), (column, cell)]: [(usize, &Cell); 2],
        remarks: &mut Remarks,
    ) -> Result<(), Fault> {
        let name = cell.as_code();
        let first = || FirstName { seller, name: name.into() };
        let known = self.so_far.other_names.entry(product).or_insert_with(first);
        let is_by_the_same = known.seller == seller;
        let known = match is_by_the_same {
            true => self.own_names.entry((product, column)).or_insert_with(|| name.into()),
            false => &known.name,
        };
        if folded(known) == folded(name) || self.so_far.common_codes.contains_key(&product) {
            return Ok(());
        }
        let [label, here, before] = [code.as_code(), name, known].map(quoted);
        let fault = cell.blame(Fault::new(format!("{label} is {here} here, and {before} before")));
        let [one, other] = [code_column, column]
            .map(|column| Column::Product.setting(&self.table.name_of(column)));
        if is_by_the_same {
            let help = advice!(
                "say which column tells products apart, with `{one}` or `{other}`",
                one,
                other
            );
            return Err(fault.help(help));
        }
        let help = advice!(
            "they are read as one product; if each seller has its own codes, give `{other}`",
            other
        );
        remarks.note("other words", fault.help(help));
        Ok(())
    }

    /// The one product that the cells name between them.
    fn shops_product(
        &self,
        row: &Row,
        cells: &[(usize, &Cell)],
        remarks: &mut Remarks,
    ) -> Result<usize, Fault> {
        let found = product::find(row, self.table, self.shop)?;
        // A basket may take any of several that are alike, but a listing tells them apart.
        let is_only_one = |(_, cell): &(usize, &Cell)| self.shop.product(cell.as_code()).is_ok();
        if !cells.iter().any(is_only_one) {
            self.shop.product(found.cell.as_code()).map_err(|fault| found.cell.blame(fault))?;
        }
        found.doubt().into_iter().for_each(|doubt| remarks.note("in part", doubt));
        Ok(found.product)
    }
}
