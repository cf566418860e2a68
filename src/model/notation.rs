//! The model as people write it: a symbol for each variable and a label for each row, with the
//! shop's real names.

use super::roles::{Description, NamePart};
use super::{Model, Owner, RowRole};
use crate::text::{called, printable};

/// Longer names are cut, so that a term fits a line.
const LONGEST_NAME: usize = 22;

/// A letter or a word, with a subscript that may be empty.
#[derive(Debug, serde::Serialize)]
pub(crate) struct Symbol {
    pub stem: String,
    pub index: String,
}

/// Tells which characters the typesetter can show.
pub(crate) struct Notation<'a> {
    pub model: &'a Model<'a>,
    pub can_show: fn(char) -> bool,
}

impl Notation<'_> {
    pub fn symbol(&self, column: usize) -> Symbol {
        let role = self.model.formulation.columns[column].role;
        let Description { symbol, owner, number, .. } = role.description();
        Symbol { stem: symbol.into(), index: self.index(owner, number) }
    }

    pub fn label(&self, row: usize) -> String {
        match self.model.formulation.rows[row].role {
            RowRole::Product(product) => called("product", &self.index(Owner::Product(product), 0)),
            RowRole::Subtotal => "subtotal".into(),
            RowRole::Rest => "rest".into(),
            RowRole::Rule(rule, _) => match self.model.rules[rule].label() {
                Some(label) => format!("rule {}", self.short(label, rule)),
                None => format!("rule {}", rule + 1),
            },
            RowRole::Other(prefix, Owner::Basket | Owner::Column(_), _) => prefix.replace('_', " "),
            RowRole::Other(prefix, owner, number) => {
                format!("{} ({})", prefix.replace('_', " "), self.index(owner, number))
            }
        }
    }

    fn index(&self, owner: Owner, number: usize) -> String {
        let mut parts = Vec::new();
        if let Owner::Column(column) = owner {
            let Symbol { stem, index } = self.symbol(column.0);
            parts.push(format!("{stem} {index}").trim_end().into());
        }
        parts.extend(owner.parts(number, self.model.instance).into_iter().map(|part| match part {
            NamePart::Name(name, position) => self.short(name, position),
            NamePart::Number(number) => number.to_string(),
        }));
        parts.join(", ")
    }

    /// A name that has to be cut gets its position in the shop, which keeps it apart from others.
    fn short(&self, name: &str, position: usize) -> String {
        let name = printable(name);
        if name.chars().count() <= LONGEST_NAME && name.chars().all(self.can_show) {
            return name.into_owned();
        }
        let start: String =
            name.chars().take_while(|&c| (self.can_show)(c)).take(LONGEST_NAME - 6).collect();
        format!("{start}...#{}", position + 1)
    }
}
