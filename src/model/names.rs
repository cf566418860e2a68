//! Names for columns and rows that every solver reads alike: a prefix, then `[A-Za-z0-9_]`.

use std::borrow::Cow;
use std::collections::HashSet;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::{ColumnRole, Model, RowRole};

/// Two of these, with a prefix and suffixes, stay within the 100 characters that CBC reads.
const LONGEST_PART: usize = 32;

/// Unique names, in the order of the columns and of the rows.
#[derive(Debug)]
pub(crate) struct ModelNames {
    pub columns: Vec<String>,
    pub rows: Vec<String>,
}

/// Builds one name, and notes whether the user's text went into it unchanged.
struct Draft {
    name: String,
    is_faithful: bool,
}

impl Draft {
    fn new(prefix: &str) -> Self {
        Self { name: prefix.to_owned(), is_faithful: true }
    }

    fn text(mut self, text: &str) -> Self {
        let part = safe(text);
        self.is_faithful &= part == text;
        self.name.extend(["_", &part]);
        self
    }

    fn number(self, number: usize) -> Self {
        self.text(&number.to_string())
    }
}

fn safe(text: &str) -> Cow<'_, str> {
    let is_safe = |c: char| c.is_ascii_alphanumeric() || c == '_';
    if text.len() <= LONGEST_PART && text.chars().all(is_safe) {
        return Cow::Borrowed(text);
    }
    let unaccented = text.nfkd().filter(|&c| !is_combining_mark(c));
    unaccented.map(|c| if is_safe(c) { c } else { '_' }).take(LONGEST_PART).collect()
}

impl ModelNames {
    pub(super) fn new(model: &Model) -> Self {
        let shop = &model.instance.shop;
        let of_offer = |prefix, offer| Draft::new(prefix).text(shop.offer_names.get(offer));
        let product = |product| shop.product_names.get(product);
        let columns = model.formulation.columns.iter().map(|column| match column.role {
            ColumnRole::Offer(offer) => of_offer("offer", offer),
            ColumnRole::Single(single) => Draft::new("single").text(product(single)),
            ColumnRole::Fill { offer, place, product: filler } => {
                of_offer("fill", offer).number(place + 1).text(product(filler))
            }
            ColumnRole::Used(offer) => of_offer("used", offer),
            ColumnRole::Step { offer, level } => of_offer("step", offer).number(level),
            ColumnRole::Placeholder => Draft::new("nothing"),
        });
        let rows = model.formulation.rows.iter().map(|row| match row.role {
            RowRole::Product(wanted) => Draft::new("product").text(product(wanted)),
            RowRole::Place { offer, place } => of_offer("place", offer).number(place + 1),
            RowRole::UsedOnlyIf(offer) => of_offer("used_only_if", offer),
            RowRole::UsedIf { offer, level: 0 } => of_offer("used_if", offer),
            RowRole::UsedIf { offer, level } => of_offer("step_if", offer).number(level),
            RowRole::Rule(rule) => match &model.rules[rule].label {
                Some(label) => Draft::new("rule").text(label),
                None => Draft { is_faithful: false, ..Draft::new("rule").number(rule + 1) },
            },
            RowRole::Placeholder => Draft::new("no_rows"),
        });
        let mut names = unique(columns.chain(rows).collect());
        let rows = names.split_off(model.formulation.columns.len());
        Self { columns: names, rows }
    }
}

/// Of drafts that clash, a faithful one keeps its name and the others get their position added.
fn unique(drafts: Vec<Draft>) -> Vec<String> {
    let mut taken: HashSet<Cow<str>> = HashSet::with_capacity(drafts.len());
    let mut clashing = Vec::new();
    for is_faithful in [true, false] {
        let turn = drafts.iter().enumerate().filter(|(_, draft)| draft.is_faithful == is_faithful);
        clashing.extend(turn.filter(|(_, draft)| !taken.insert(Cow::Borrowed(&draft.name))));
    }
    let mut renamed = Vec::new();
    for (position, draft) in clashing {
        let mut number = position + 1;
        while !taken.insert(format!("{}__{number}", draft.name).into()) {
            number += drafts.len();
        }
        renamed.push((position, format!("{}__{number}", draft.name)));
    }
    let mut names: Vec<String> = drafts.into_iter().map(|draft| draft.name).collect();
    for (position, name) in renamed {
        names[position] = name;
    }
    names
}
