//! A price list: products with their regular prices, and perhaps their groups.

mod entries;
mod groups;
mod variants;

use std::collections::HashMap;
use std::sync::Arc;

use self::entries::Entry;
use super::account::Account;
use super::body::Table;
use super::currency::Currencies;
use super::no_data::LeftOut;
use super::origins::Origins;
use super::role::Column;
use crate::advice::advice;
use crate::error::Fault;
use crate::shop::Shop;
use crate::shop::attributes::Owner;
use crate::shop::names::{Names, folded};

/// Adds a price list to the shop. `mentioned` are the names that the shop file uses.
pub(super) fn add(
    table: &Table,
    shop: &mut Shop,
    mentioned: &Names,
    currencies: &mut Currencies,
    account: &mut Account,
) -> Result<(), Fault> {
    let mut origins = Origins::new(table);
    Arc::make_mut(&mut shop.attributes).add_headings(Owner::Product, &origins.file);
    let mut entries = entries::read(table, shop, mentioned, currencies, &mut origins, account)?;
    variants::complete(table, &mut entries, account);
    let labels = label_column(table, &entries, mentioned)?;
    if table.columns.products.is_empty() {
        let others = entries
            .iter_mut()
            .flat_map(|entry| entry.names.extract_if(.., |(column, _)| *column != labels));
        others.for_each(|(column, _)| account.set_aside(column));
    }
    for entry in entries.extract_if(.., |entry| entry.names.is_empty()) {
        account.remarks.warn(
            "nameless",
            Fault::new("this row names no product, and is left out").at(entry.span),
        );
        account.leave_out(1, LeftOut::Nameless);
    }
    let clashes = clashing_names(&entries);
    for entry in &entries {
        // A name that stands for different things is no use as a label, if there is another.
        let names = entry.names.iter().map(|(_, name)| name);
        let wanted = entry.name_in(labels).into_iter().chain(names).map(|name| &**name);
        let label = wanted.clone().find(|name| !clashes[&folded(name)]).or(wanted.clone().next());
        let product = add_product(shop, label.unwrap_or_default(), entry);
        let product = product.map_err(|fault| fault.at(entry.span.clone()))?;
        for name in wanted.chain(entry.shared_names.iter().map(|name| &**name)) {
            shop.add_alias(name, product);
        }
        if let Some(row) = entry.attributes.clone() {
            Arc::make_mut(&mut shop.attributes).add_row(Owner::Product, product, row);
        }
        entry.groups.iter().for_each(|group| shop.add_to_listed_group(group, product));
    }
    Ok(())
}

/// The column whose names the results use: the one with most of the shop file's names, and of
/// equals the first. Where no heading says which columns are products, it is the only one.
fn label_column(table: &Table, entries: &[Entry], mentioned: &Names) -> Result<usize, Fault> {
    let (mut columns, is_searched) =
        (table.columns.products.clone(), table.columns.products.is_empty());
    if is_searched {
        columns.extend(entries.iter().flat_map(|entry| &entry.names).map(|&(column, _)| column));
        columns.sort_unstable();
        columns.dedup();
    }
    let [first, second, ..] = columns[..] else { return Ok(columns.pop().unwrap_or(0)) };
    let mentions = |column: usize| {
        entries
            .iter()
            .filter_map(|entry| entry.name_in(column))
            .filter(|name| mentioned.knows(name))
            .count()
    };
    let counted = columns.iter().rev().map(|&column| (column, mentions(column)));
    match counted.max_by_key(|&(_, mentions)| mentions) {
        Some((best, mentions)) if mentions > 0 || !is_searched => Ok(best),
        _ => {
            let cause =
                format!("ambiguous: the product could be column {} or {}", first + 1, second + 1);
            let span = table.header.as_ref().map_or(&entries[0].span, |header| &header.span);
            let [one, other] =
                [first, second].map(|column| Column::Product.setting(&table.name_of(column)));
            Err(Fault::ambiguous(cause).at(span.clone()).help(advice!(
                "say which with `{one}` or `{other}`",
                one,
                other
            )))
        }
    }
}

/// For each folded name, whether it stands on rows that differ in their price or groups.
fn clashing_names(entries: &[Entry]) -> HashMap<String, bool> {
    let mut seen: HashMap<String, (&Entry, bool)> = HashMap::new();
    for entry in entries {
        for name in entry.names.iter().map(|named| &named.1).chain(&entry.shared_names) {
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
            let [first, second] =
                [shop.prices[product], price].map(|amount| shop.format_amount(amount));
            shop.leave_unpriced(
                product,
                &entry.place,
                &Fault::new(format!("it has two prices, {first} and {second}")),
            );
        }
        Ok(_) => {}
    }
    if known.is_some() && entry.names.iter().any(|(_, name)| !shop.answers_to(product, name)) {
        shop.note_several_codes(product);
    }
    Ok(product)
}
