//! An *alternative* is a want that any mix of some products serves: `NE555|LM555`, a group, or a
//! code that is common to products which sellers list under codes of their own.

use super::{Member, Shop};
use crate::error::Fault;
use crate::text::{nearest, quoted};

#[derive(Debug, Clone)]
pub(crate) struct Alternative {
    pub name: String,
    /// In order, and not empty.
    pub products: Vec<usize>,
    pub count: i64,
    /// Its names that nobody lists.
    unlisted: Vec<String>,
    /// A caution on those, once a basket holds it.
    pub note: Option<String>,
    /// Its cells under the matched headings, if there are any.
    pub(super) cells: Vec<String>,
}

/// What a name in a basket stands for.
pub(crate) enum Want<'a> {
    Product(usize),
    /// A product that nobody lists.
    Unknown(&'a str),
    Alternative(Alternative),
}

fn parts(name: &str) -> impl Iterator<Item = &str> + Clone {
    name.split('|').map(str::trim)
}

impl Shop {
    pub(crate) fn want<'a>(&self, name: &'a str) -> Result<Want<'a>, Fault> {
        Ok(match self.alternative(name)? {
            Some(alternative) => Want::Alternative(alternative),
            None if self.may_be_short(name) => Want::Unknown(name),
            None => Want::Product(self.wanted_product(name)?),
        })
    }

    /// From now on, any product that answers to the name serves a want with it.
    pub(crate) fn share_name(&mut self, name: &str) {
        if !self.listed.shared_names.knows(name) {
            self.listed.shared_names.push(name.to_owned());
        }
    }

    /// The products with this shared name, if there are several.
    fn sharing(&self, name: &str) -> Result<Vec<usize>, Fault> {
        let shared = &self.listed.shared_names;
        if shared.len() == 0 || !shared.knows(name) {
            return Ok(Vec::new());
        }
        self.products_named(name).map(|all| if all.len() > 1 { all } else { Vec::new() })
    }

    pub(crate) fn knows_product_or_group(&self, name: &str) -> bool {
        self.knows_product(name) || (!self.groups.is_empty() && self.group_names.knows(name))
    }

    /// Whether it is a product, or several with `|`. With a number in it, it could be a table's row.
    pub(crate) fn knows_products(&self, name: &str) -> bool {
        let is_a_name = |part: &str| self.knows_product(part) && part.parse::<f64>().is_err();
        self.knows_product(name) || (name.contains('|') && parts(name).all(is_a_name))
    }

    /// `None` for one product's name, and for one with no part that the shop knows.
    pub(crate) fn alternative(&self, name: &str) -> Result<Option<Alternative>, Fault> {
        if self.knows_product(name) && self.sharing(name)?.is_empty() {
            return Ok(None);
        }
        let names =
            if self.knows_product_or_group(name) { vec![name] } else { parts(name).collect() };
        if names.contains(&"") || !names.iter().any(|name| self.knows_product_or_group(name)) {
            return Ok(None);
        }
        let (mut members, mut unlisted) = (Vec::new(), Vec::new());
        for name in names {
            match self.group_names.same(name).filter(|_| !self.knows_product(name)) {
                Some(group) => members.push(Member::Group(group)),
                None if self.may_be_short(name) => unlisted.push(name.to_owned()),
                None => match self.sharing(name)? {
                    shared if shared.is_empty() => {
                        members.push(Member::Product(self.wanted_product(name)?))
                    }
                    shared => members.extend(shared.into_iter().map(Member::Product)),
                },
            }
        }
        let products = self.products_of(members);
        if products.is_empty() {
            return Err(Fault::new(format!("the group {} has no products", quoted(name))));
        }
        let (name, cells) = (name.trim().to_owned(), Vec::new());
        Ok(Some(Alternative { name, products, count: 0, unlisted, note: None, cells }))
    }
}

impl Alternative {
    /// Its product with the lowest regular price, if any has one.
    pub fn cheapest(&self, shop: &Shop) -> Option<usize> {
        let priced = self.products.iter().copied().filter(|&product| shop.is_priced(product));
        priced.min_by_key(|&product| shop.prices[product])
    }

    pub(super) fn note_on_unlisted(&self, shop: &Shop, gets_hints: bool) -> Option<String> {
        let first = self.unlisted.first()?;
        let hint = gets_hints.then(|| nearest(first, shop.product_names_near(first))).flatten();
        let hint = hint.filter(|&near| parts(&self.name).all(|part| part != near));
        let hint =
            hint.map(|near| format!("; the nearest is {}", quoted(near))).unwrap_or_default();
        let names = Vec::from_iter(self.unlisted.iter().map(|name| quoted(name))).join(" or ");
        Some(format!("nobody lists {names}, of the want {}{hint}", quoted(&self.name)))
    }
}
