//! Gives each variant what only its product's row says: the title and the groups.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::entries::Entry;
use crate::input::table::account::Account;
use crate::input::table::body::Table;
use crate::input::table::no_data::LeftOut;

/// Also drops the rows that are not for sale themselves: pictures, and products that have variants.
pub(super) fn complete(table: &Table, entries: &mut Vec<Entry>, account: &mut Account) {
    let before = entries.len();
    if table.columns.handle.is_some() {
        inherit_by_handle(table.columns.title, entries);
    }
    if table.columns.parent.is_some() {
        inherit_from_parents(entries);
    }
    if let Some(title) = table.columns.title.filter(|_| !table.columns.options.is_empty()) {
        add_options_to_titles(title, entries);
    }
    account.leave_out(before - entries.len(), LeftOut::NotForSale);
}

/// Shopify: the first row with a handle speaks for the later ones.
fn inherit_by_handle(title: Option<usize>, entries: &mut Vec<Entry>) {
    let mut firsts = HashMap::new();
    entries.retain_mut(|entry| {
        let Some(handle) = entry.handle.clone() else { return true };
        let own_title = title.and_then(|column| entry.name_in(column)).cloned();
        let is_a_picture =
            entry.names.is_empty() && entry.options.is_empty() && !entry.has_a_price_cell;
        let (first_title, groups) =
            firsts.entry(handle).or_insert_with(|| (own_title.clone(), entry.groups.clone()));
        if own_title.is_none() {
            entry.names.extend(title.zip(first_title.clone()));
        }
        if entry.groups.is_empty() {
            entry.groups.clone_from(groups);
        }
        !is_a_picture
    });
}

/// WooCommerce: a variant names its parent, which has a row of its own and no price.
fn inherit_from_parents(entries: &mut Vec<Entry>) {
    let mut rows: HashMap<String, usize> = HashMap::new();
    for (at, entry) in entries.iter().enumerate() {
        rows.extend(entry.names.first().map(|(_, code)| (code.to_string(), at)));
        rows.extend(entry.id.as_ref().map(|id| (format!("id:{id}"), at)));
    }
    let mut parents = HashSet::new();
    for at in 0..entries.len() {
        let Some(&parent) = entries[at].parent.as_ref().and_then(|name| rows.get(&**name)) else {
            continue;
        };
        let groups = entries[parent].groups.clone();
        entries[at].groups.extend(groups);
        if !entries[parent].has_a_price_cell && parent != at {
            entries[at].shared_names =
                entries[parent].names.iter().map(|name| name.1.clone()).collect();
            parents.insert(entries[parent].span.start);
        }
    }
    entries.retain(|entry| !parents.contains(&entry.span.start));
}

/// A variant is called `Title - Option`. It shares the title with the others, and has it for its
/// own name if there is no other.
fn add_options_to_titles(title: usize, entries: &mut [Entry]) {
    let mut variants: HashMap<String, usize> = HashMap::new();
    for name in entries.iter().filter_map(|entry| entry.name_in(title)) {
        *variants.entry(name.to_string()).or_default() += 1;
    }
    for Entry { names, shared_names, options, .. } in entries {
        let Some((_, name)) = names.iter_mut().find(|name| name.0 == title) else { continue };
        if options.is_empty() {
            continue;
        }
        let mut other = Cow::from(format!("{name} - {options}"));
        if variants[&**name] > 1 {
            std::mem::swap(name, &mut other);
        }
        shared_names.push(other);
    }
}
