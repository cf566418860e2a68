//! A price list: products with their regular prices, and perhaps their groups.

mod entries;
mod groups;
mod variants;

use std::collections::HashMap;

use self::entries::Entry;
use super::currency::Currencies;
use super::layout::Table;
use super::{Column, Report, Settings};
use crate::error::Fault;
use crate::shop::Shop;
use crate::shop::names::{Names, folded};

/// Adds price lists to a shop, one after another.
pub(in crate::input) struct PriceLists<'a> {
    /// The names that the shop file uses.
    mentioned: &'a Names,
}

impl<'a> PriceLists<'a> {
    pub fn new(mentioned: &'a Names) -> Self {
        Self { mentioned }
    }

    pub fn add(
        &self,
        table: &Table,
        shop: &mut Shop,
        currencies: &mut Currencies,
        settings: &Settings,
        report: &mut Report,
    ) -> Result<(), Fault> {
        let mut entries = entries::read(table, shop, self.mentioned, settings, currencies, report)?;
        variants::complete(table, &mut entries, report);
        let labels = self.label_column(table, &mut entries)?;
        entries.retain(|entry| {
            if entry.names.is_empty() {
                let warning = Fault::new("this row names no product, and is left out");
                report.warn_once(warning.at(entry.span.clone()));
                (report.read, report.left_out) = (report.read - 1, report.left_out + 1);
            }
            !entry.names.is_empty()
        });
        let clashes = clashing_names(&entries);
        for entry in &entries {
            // A name that stands for different things is no use as a label, if there is another.
            let names = entry.names.iter().map(|(_, name)| name);
            let wanted = entry.name_in(labels).into_iter().chain(names).map(|it| &**it);
            let label =
                wanted.clone().find(|name| !clashes[&folded(name)]).or(wanted.clone().next());
            let product = add_product(shop, label.unwrap_or_default(), entry)
                .map_err(|it| it.at(entry.span.clone()))?;
            for name in wanted.chain(entry.shared_names.iter().map(|it| &**it)) {
                shop.add_alias(name, product);
            }
            entry.groups.iter().for_each(|group| shop.add_to_listed_group(group, product));
        }
        Ok(())
    }

    /// The column whose names the results use: the one with most of the shop file's names, and of
    /// equals the first. Where no heading says which columns are products, it is the only one.
    fn label_column(&self, table: &Table, entries: &mut [Entry]) -> Result<usize, Fault> {
        let mut columns = table.columns.products.clone();
        if columns.is_empty() {
            columns.extend(entries.iter().flat_map(|entry| &entry.names).map(|name| name.0));
            columns.sort_unstable();
            columns.dedup();
        }
        let mentions = |column: usize| {
            let names = entries.iter().filter_map(|entry| entry.name_in(column));
            names.filter(|name| self.mentioned.knows(name)).count()
        };
        let counts: Vec<usize> =
            columns.iter().map(|&it| if columns.len() > 1 { mentions(it) } else { 1 }).collect();
        let Some((&best, &count)) = columns.iter().zip(&counts).rev().max_by_key(|it| it.1) else {
            return Ok(0);
        };
        if table.columns.products.is_empty() {
            if count == 0 {
                let cause = format!(
                    "ambiguous: the product could be column {} or {}",
                    columns[0] + 1,
                    columns[1] + 1
                );
                let span =
                    table.header.as_ref().map_or(entries[0].span.clone(), |it| it.span.clone());
                return Err(Fault::ambiguous(cause).at(span).help(Column::Product.advice(None)));
            }
            entries.iter_mut().for_each(|entry| entry.names.retain(|name| name.0 == best));
        }
        Ok(best)
    }
}

/// For each folded name, whether it stands on rows that differ in their price or groups.
fn clashing_names(entries: &[Entry]) -> HashMap<String, bool> {
    let mut seen: HashMap<String, (&Entry, bool)> = HashMap::new();
    for entry in entries {
        for name in entry.names.iter().map(|it| &it.1).chain(&entry.shared_names) {
            let (first, clashes) = seen.entry(folded(name)).or_insert((entry, false));
            let differs = first.price.as_ref().ok() != entry.price.as_ref().ok()
                || first.groups != entry.groups;
            *clashes |= differs && !first.has_the_names_of(entry);
        }
    }
    seen.into_iter().map(|(name, (_, clashes))| (name, clashes)).collect()
}

/// Adds the entry's product, or finds it if the shop has one with this label.
fn add_product(shop: &mut Shop, label: &str, entry: &Entry) -> Result<usize, Fault> {
    let price = entry.price.as_ref().copied();
    let known = shop.product_names.same(label);
    let product = match known {
        Some(product) => product,
        None => shop.add_listed_product(label.to_owned(), price.unwrap_or(0))?,
    };
    match price {
        Err(cause) => shop.leave_unpriced(product, &entry.place, cause),
        Ok(price) if price != shop.prices[product] => {
            let [first, second] = [shop.prices[product], price].map(|it| shop.format_amount(it));
            shop.leave_unpriced(
                product,
                &entry.place,
                &format!("it has two prices, {first} and {second}"),
            );
        }
        Ok(_) => {}
    }
    if known.is_some() && entry.names.iter().any(|(_, name)| !shop.answers_to(product, name)) {
        shop.note_several_codes(product);
    }
    Ok(product)
}
