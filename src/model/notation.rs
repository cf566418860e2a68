//! The model as people write it: a symbol for each variable and a label for each row, with the
//! shop's real names.

use super::{ColumnRole, Model, Owner, RowRole};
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
        let in_place = |offer, place, product| {
            format!("{}, {}", self.owner(Owner::Place(offer, place)), self.product(product))
        };
        let (stem, index) = match self.model.formulation.columns[column].role {
            ColumnRole::Offer(offer) => ("x", self.owner(Owner::Offer(offer))),
            ColumnRole::Single(product) => ("s", self.product(product)),
            ColumnRole::Fill { offer, place, product } => ("f", in_place(offer, place, product)),
            ColumnRole::Cheapest { offer, place, product } => {
                ("c", in_place(offer, place, product))
            }
            ColumnRole::Arc { .. } => unreachable!("an exported model has no arcs"),
            ColumnRole::Used(offer) => ("u", self.owner(Owner::Offer(offer))),
            ColumnRole::Take(discount) => ("t", self.owner(Owner::Discount(discount))),
            ColumnRole::Variable(variable) => {
                ("v", self.short(&self.model.instance.variables[variable].name, variable))
            }
            ColumnRole::Subtotal => ("subtotal", String::new()),
            ColumnRole::Helper(helper, owner, number) => {
                (helper.prefix, self.numbered(owner, number))
            }
        };
        Symbol { stem: stem.into(), index }
    }

    pub fn label(&self, row: usize) -> String {
        match self.model.formulation.rows[row].role {
            RowRole::Product(product) => called("product", &self.product(product)),
            RowRole::Subtotal => "subtotal".into(),
            RowRole::Rule(rule) => match &self.model.rules[rule].label {
                Some(label) => format!("rule {}", self.short(label, rule)),
                None => format!("rule {}", rule + 1),
            },
            RowRole::Other(prefix, Owner::Basket | Owner::Column(_), _) => prefix.replace('_', " "),
            RowRole::Other(prefix, owner, number) => {
                format!("{} ({})", prefix.replace('_', " "), self.numbered(owner, number))
            }
        }
    }

    fn product(&self, product: usize) -> String {
        self.short(self.model.instance.shop.product_names.get(product), product)
    }

    fn owner(&self, owner: Owner) -> String {
        let shop = &self.model.instance.shop;
        match owner {
            Owner::Basket => String::new(),
            Owner::Offer(offer) => self.short(shop.offer_names.get(offer), offer),
            Owner::Place(offer, place) => self.numbered(Owner::Offer(offer), place + 1),
            Owner::Discount(discount) => self.short(shop.discount_names.get(discount), discount),
            Owner::Column(column) => {
                let Symbol { stem, index } = self.symbol(column);
                format!("{stem} {index}").trim_end().into()
            }
        }
    }

    fn numbered(&self, owner: Owner, number: usize) -> String {
        if number > 0 { format!("{}, {number}", self.owner(owner)) } else { self.owner(owner) }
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
