//! Names for columns and rows that every solver reads alike: a prefix, then `[A-Za-z0-9_]`.

use std::borrow::Cow;
use std::collections::HashSet;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::{ColumnRole, Formulation, Owner, RowRole};
use crate::shop::{Constraint, Instance};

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
    pub(super) fn new(
        instance: &Instance,
        rules: &[&Constraint],
        formulation: &Formulation,
    ) -> Self {
        let namer = Namer { instance, formulation };
        let columns = formulation.columns.iter().map(|column| namer.column(column.role));
        let rows = formulation.rows.iter().map(|row| match row.role {
            RowRole::Product(product) => {
                Draft::new("product").text(instance.shop.product_names.get(product))
            }
            RowRole::Subtotal => Draft::new("sum_subtotal"),
            RowRole::Rule(rule) => match &rules[rule].label {
                Some(label) => Draft::new("rule").text(label),
                None => Draft { is_faithful: false, ..Draft::new("rule").number(rule + 1) },
            },
            RowRole::Other(prefix, owner, number) => namer.owned(prefix, owner, number),
        });
        let mut names = unique(columns.chain(rows).collect());
        let rows = names.split_off(formulation.columns.len());
        Self { columns: names, rows }
    }
}

struct Namer<'a> {
    instance: &'a Instance,
    formulation: &'a Formulation,
}

impl Namer<'_> {
    fn column(&self, role: ColumnRole) -> Draft {
        let product = |product| self.instance.shop.product_names.get(product);
        let in_place = |prefix, offer, place| self.owned(prefix, Owner::Place(offer, place), 0);
        match role {
            ColumnRole::Offer(offer) => self.owned("offer", Owner::Offer(offer), 0),
            ColumnRole::Single(single) => Draft::new("single").text(product(single)),
            ColumnRole::Fill { offer, place, product: it } => {
                in_place("fill", offer, place).text(product(it))
            }
            ColumnRole::Cheapest { offer, place, product: it } => {
                in_place("cheapest", offer, place).text(product(it))
            }
            ColumnRole::Arc { .. } => unreachable!("an exported model has no arcs"),
            ColumnRole::Used(offer) => self.owned("used", Owner::Offer(offer), 0),
            ColumnRole::Take(discount) => self.owned("take", Owner::Discount(discount), 0),
            ColumnRole::Variable(variable) => {
                Draft::new("var").text(&self.instance.variables[variable].name)
            }
            ColumnRole::Subtotal => Draft::new("subtotal"),
            ColumnRole::Helper(helper, owner, number) => self.owned(helper.prefix, owner, number),
        }
    }

    fn owned(&self, prefix: &str, owner: Owner, number: usize) -> Draft {
        let (shop, draft) = (&self.instance.shop, Draft::new(prefix));
        let draft = match owner {
            Owner::Basket => draft,
            Owner::Offer(offer) => draft.text(shop.offer_names.get(offer)),
            Owner::Place(offer, place) => draft.text(shop.offer_names.get(offer)).number(place + 1),
            Owner::Discount(discount) => draft.text(shop.discount_names.get(discount)),
            Owner::Column(column) => {
                let inner = self.column(self.formulation.columns[column].role);
                Draft { name: format!("{prefix}_{}", inner.name), ..inner }
            }
        };
        if number > 0 { draft.number(number) } else { draft }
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
