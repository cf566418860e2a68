//! Names for columns and rows that every solver reads alike: a prefix, then `[A-Za-z0-9_]`.

use std::borrow::Cow;
use std::collections::HashSet;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::roles::{Description, NamePart};
use super::{ColumnRole, Formulation, Owner, RowRole};
use crate::shop::{CheckedRule, Instance};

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
        rules: &[&CheckedRule],
        formulation: &Formulation,
    ) -> Self {
        let namer = Namer { instance, formulation };
        let columns = formulation.columns.iter().map(|column| namer.column(column.role));
        let rows = formulation.rows.iter().map(|row| match row.role {
            RowRole::Product(product) => namer.owned("product", Owner::Product(product), 0),
            RowRole::Subtotal => Draft::new("sum_subtotal"),
            RowRole::Rest => Draft::new("sum_rest"),
            RowRole::Rule(rule, number) => {
                let draft = match rules[rule].label() {
                    Some(label) => Draft::new("rule").text(label),
                    None => Draft { is_faithful: false, ..Draft::new("rule").number(rule + 1) },
                };
                if number == 0 { draft } else { draft.number(number) }
            }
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
        let Description { prefix, owner, number, .. } = role.description();
        self.owned(prefix, owner, number)
    }

    fn owned(&self, prefix: &str, owner: Owner, number: usize) -> Draft {
        let mut draft = Draft::new(prefix);
        if let Owner::Column(column) = owner {
            let inner = self.column(self.formulation.columns[column.0].role);
            draft = Draft { name: format!("{prefix}_{}", inner.name), ..inner };
        }
        owner.parts(number, self.instance).into_iter().fold(draft, |draft, part| match part {
            NamePart::Name(name, _) => draft.text(name),
            NamePart::Number(number) => draft.number(number),
        })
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
