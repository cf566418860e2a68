//! The product that a listing is of.

use super::RowReader;
use crate::advice::advice;
use crate::error::Fault;
use crate::input::table::numbers::is_rounded_code;
use crate::input::table::product::{self, rounded_code};
use crate::input::table::role::Column;
use crate::input::table::rows::{Cell, Row};
use crate::remarks::Remarks;
use crate::shop::names::folded;
use crate::text::quoted;

impl RowReader<'_> {
    /// The shop's own product, if the row names one. Otherwise the row's first product cell decides.
    pub(super) fn product(&mut self, row: &Row, remarks: &mut Remarks) -> Result<usize, Fault> {
        let cells: Vec<(usize, &Cell)> = self.table.product_cells(row).collect();
        let is_the_shops = |(_, cell): &(usize, &Cell)| {
            let named = self.shop.products_named(cell.as_code());
            named.is_ok_and(|products| products.iter().any(|&product| self.shop.sells(product)))
        };
        if cells.iter().any(is_the_shops) {
            return self.shops_product(row, &cells, remarks);
        }
        let (first, label) = (cells[0].1, cells[0].1.as_code());
        if is_rounded_code(label) {
            return Err(rounded_code(first));
        }
        let known = self.shop.product_names.same(label);
        let product = known.map_or_else(|| self.shop.add_without_a_price(label), Ok);
        let product = product.map_err(|fault| first.blame(fault))?;
        for &(column, cell) in &cells[1..] {
            let name = cell.as_code();
            let known = self.other_names.entry((product, column)).or_insert_with(|| name.into());
            if folded(known) != folded(name) {
                let [label, here, before] = [label, name, known].map(quoted);
                let fault = Fault::new(format!("{label} is {here} here, and {before} before"));
                let [one, other] = [cells[0].0, column]
                    .map(|column| Column::Product.setting(&self.table.name_of(column)));
                let help = advice!(
                    "say which column tells products apart, with `{one}` or `{other}`",
                    one,
                    other
                );
                return Err(cell.blame(fault).help(help));
            }
            self.shop.add_alias(name, product);
        }
        Ok(product)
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
